"""Weighted sums find the hull; ranking then searches the triangles that they cannot see into.

Ehrgott and Skriver, Solving Biobjective Combinatorial Max-Ordering Problems by Ranking Methods and a
Two-Phases Approach, 2001.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise

from moco_core.engine.vectors import dot, nondominated, normal, within
from moco_core.engine.zones import Zones
from moco_core.methods.dichotomic import has_two_sums, supported_chain, weighted_step
from moco_core.methods.task import Method, Task
from moco_core.model.scale import Point
from moco_core.model.steps import Bounds, Ranked, Triangle


def _triangle(task: Task, weights: Point, line: int, x: Fraction | int, y: Fraction | int) -> Triangle:
    """The triangle between the hull's line and the corner (x, y)."""
    corners = [
        (Fraction(line - weights[1] * y, weights[0]), y),
        (x, Fraction(line - weights[0] * x, weights[1])),
        (x, y),
    ]
    axes = task.instance.axes
    return Triangle(tuple(tuple(a.ratio(v) for a, v in zip(axes, corner)) for corner in corners))


def _ranked(
    task: Task, rank: int, point: Point, verdict: str, weights: Point, corners: Callable[[], Sequence[Point]]
) -> Ranked:
    """``corners`` gives the worst points that are still worth finding."""
    instance = task.instance
    per_unit = [weight * 10**axis.places for weight, axis in zip(weights, instance.axes)]
    shares = tuple(Fraction(weight, sum(per_unit)) for weight in per_unit)
    last = max(corners(), key=lambda corner: dot(weights, corner), default=None)
    return Ranked(rank, instance.solution(point), verdict, shares, instance.values(last) if last else None)


def bounds_at(task: Task, best: Point) -> Bounds:
    ratio = task.outcomes.ratio
    return Bounds(ratio(task.run.bound or 0), ratio(task.outcomes.worst(best)), task.instance.solution(best))


class _MaxOrdering:
    def __init__(self, task: Task, best: Point) -> None:
        self.task, self.outcomes, self.best = task, task.outcomes, best

    def lean(self, point: Point) -> int:
        """Positive on the side of the halving line where the first outcome is the worse."""
        return self.outcomes.of(0, point[0]) - self.outcomes.of(1, point[1])

    def offer(self, point: Point) -> bool:
        # Whole sorted vectors are compared, or a tie could end in a dominated answer.
        is_better = self.outcomes.worst_first(point) < self.outcomes.worst_first(self.best)
        self.best = point if is_better else self.best
        return is_better

    def on_halving_line(self, level: int | Fraction) -> list[Fraction]:
        return [
            Fraction(level + offset, slope)
            for slope, offset in zip(self.outcomes.slopes, self.outcomes.offsets)
        ]

    def prove(self, level: int | Fraction) -> None:
        run, worst = self.task.run, self.outcomes.worst(self.best)
        run.raise_bound(min(level, worst))
        run.report(bounds_at, self.task, self.best)

    def prove_line(self, weights: Point, value: int) -> None:
        """Nothing new lies below the line, so nothing beats the level at which it meets the halving line."""
        start, step = (sum(w * v for w, v in zip(weights, self.on_halving_line(level))) for level in (0, 1))
        self.prove(Fraction(value - start, step - start))

    def bracket(self, left: Point, right: Point) -> tuple[Point, int] | None:
        """Phase 1: the weights and the value of the hull's edge that crosses the halving line.

        None when it lands on that line: a Pareto optimal point there is the optimum (Lemma 3).
        """
        while True:
            weights = normal(left, right)
            point = weighted_step(self.task, weights, left, right)
            self.offer(point)
            self.prove_line(weights, dot(weights, point))
            if self.lean(point) == 0:
                return None
            if dot(weights, point) == dot(weights, left):
                return weights, dot(weights, point)
            left, right = (point, right) if self.lean(point) < 0 else (left, point)

    def rank(self, weights: Point, line: int) -> None:
        """Phase 2: a better solution lies in the triangle, so its weighted sum is below the corner's.

        The corner follows the best solution, which keeps the triangle inside that of Remark 1.
        """
        task, outcomes = self.task, self.outcomes

        def triangle() -> Triangle:
            return _triangle(task, weights, line, *self.on_halving_line(outcomes.worst(self.best)))

        def corners() -> list[Point]:
            return [tuple(outcomes.limit(q, outcomes.worst(self.best) - 1) for q in (0, 1))]

        task.run.report(triangle)
        for rank, point in enumerate(task.instance.ranked(weights), 1):
            is_better = self.offer(point)
            is_last = dot(weights, point) > dot(weights, corners()[0])
            verdict = "better" if is_better else "beyond" if is_last else "no better"
            task.run.report(_ranked, task, rank, point, verdict, weights, corners)
            if is_better:
                task.run.report(triangle)
            if is_last:
                return
            self.prove_line(weights, dot(weights, point))


def _max_ordering(task: Task) -> list[Point]:
    if not (extremes := task.extremes()):
        return []
    left, right = extremes
    search = _MaxOrdering(task, left)
    search.offer(right)
    search.prove(task.outcomes.worst(task.ideal))
    # Lemma 2: an extreme whose own objective is its worst cannot be beaten.
    if search.lean(left) < 0 < search.lean(right) and (edge := search.bracket(left, right)):
        search.rank(*edge)
    search.prove(task.outcomes.worst(search.best))
    return [search.best]


def _pareto(task: Task) -> list[Point]:
    front = supported_chain(task)
    for left, right in pairwise(list(front)):
        weights = normal(left, right)
        zones = Zones([(right[0] - 1, left[1] - 1)], (left[0] + 1, right[1] + 1))
        task.run.report(_triangle, task, weights, dot(weights, left), right[0], left[1])
        for rank, point in enumerate(task.instance.ranked(weights) if len(zones) else (), 1):
            corners = zones.corners.tolist()
            is_new = any(within(point, corner) for corner in corners)
            if is_new:
                front.append(point)
                zones.exclude([point])
            is_last = all(dot(weights, corner) < dot(weights, point) for corner in zones.corners.tolist())
            verdict = "new" if is_new else "beyond" if is_last else "not new"
            task.run.report(_ranked, task, rank, point, verdict, weights, zones.corners.tolist)
            if is_last:
                break
    return nondominated(front)


def _solve(task: Task) -> list[Point]:
    return _pareto(task) if task.concept == "pareto" else _max_ordering(task)


TWO_PHASE = Method("two-phase", ("max-ordering", "pareto"), _solve, "two sums", has_two_sums)
