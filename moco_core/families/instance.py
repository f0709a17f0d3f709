"""What every family offers the methods. All values are integers, and all are minimised."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from heapq import heappop, heappush

import numpy as np

from moco_core.engine import cpsat
from moco_core.engine.factors import Factors
from moco_core.engine.integer_model import IntegerModel, Linear, combined, summed
from moco_core.engine.model_front import ModelFront
from moco_core.engine.parallel import CORES, side_by_side
from moco_core.engine.run import Chosen, Run, Stopped
from moco_core.engine.vectors import dot, nondominated, replaced, within
from moco_core.engine.zones import Zones
from moco_core.model.numbers import LARGEST_TOTAL, Array
from moco_core.model.result import Elements, Solution, Values
from moco_core.model.scale import Axis, Point


class CannotList(Exception):
    """The family has no quick way to list these solutions. The integer model can, one at a time."""


class Instance(ABC):
    """One problem during one solve. Every point returned has its solution in ``run.found``.

    No solution lies below `floor` or above `ceiling`. The abilities fall back on the integer model;
    a family overrides those that its structure makes faster.
    """

    # Whether `rule_out` is a cheap and telling test.
    has_relaxation = False
    # Values that differ by no more than this cannot be told apart.
    resolution = 0

    def __init__(self, axes: Sequence[Axis], floor: Point, ceiling: Point, run: Run) -> None:
        self.axes, self.floor, self.ceiling, self.run = tuple(axes), floor, ceiling, run
        self.objectives = range(len(axes))
        # Sees each solution before it is kept, and may end the search by raising.
        self.vet: Callable[[Chosen], None] = lambda chosen: None

    @abstractmethod
    def evaluate(self, chosen: Chosen) -> Point: ...

    @abstractmethod
    def is_feasible(self, chosen: Chosen) -> bool: ...

    @abstractmethod
    def formulate(self, box: Point) -> "Formulation":
        """The integer model of the solutions in the box."""

    @abstractmethod
    def why_infeasible(self) -> str: ...

    def elements(self, chosen: Chosen) -> Elements:
        return tuple(chosen.tolist())

    def chosen(self, elements: Elements) -> Chosen | None:
        """The reverse of `elements`. None for what cannot be evaluated."""
        return np.array(elements, dtype=np.int64)

    def accepts(self, chosen: Chosen) -> bool:
        """Whether what `chosen` made of a user's elements is feasible."""
        return self.is_feasible(chosen)

    def levels(self, objective: int) -> Array:
        """A sorted list that holds every value of an objective that is no sum."""
        raise NotImplementedError

    def require_bounded(self, concept: str) -> None:  # noqa: B027 - only programs can be unbounded
        """Raise `Unbounded` if the concept has no answer."""

    def doubt(self) -> str:
        """Why a finished search is still no proof, if it is not."""
        return ""

    def factors(self) -> dict[int, Factors]:
        """For each objective that only adds up the logarithms of a product. `Products` makes those exact."""
        return {}

    def relaxed_with(self, costs: Mapping[int, Array], run: Run) -> "Instance | None":
        """These solutions and perhaps more, with other costs for some sums; None if that is no faster."""
        return None

    def record(self, chosen: Chosen) -> Point:
        self.vet(chosen)
        point = self.evaluate(chosen)
        self.run.keep(point, chosen)
        return point

    def values(self, point: Point) -> Values:
        return tuple(axis.value(value) for axis, value in zip(self.axes, point))

    def solution(self, point: Point, supported: bool | None = None) -> Solution:
        return Solution(self.values(point), self.elements(self.run.found[point]), supported)

    def starting_with(self, *first: int) -> list[int]:
        """All objectives: a lexicographic optimum over them is Pareto optimal."""
        return [*first, *(q for q in self.objectives if q not in first)]

    def known_front(self, boxes: Sequence[Point]) -> list[Point]:
        return [point for point in nondominated(self.run.found) if any(within(point, box) for box in boxes)]

    def best_within(self, order: Sequence[int], box: Point) -> Point | None:
        """The lexicographic optimum of the objectives in ``order``."""
        self.run.begin_subproblem()
        formulation = self.formulate(box)
        return formulation.minimise([formulation.ordinal(q) for q in order])

    def least_first(self, box: Point, ideal: Point, leeway: int) -> int | None:
        """A value that the first objective cannot beat in the box, or None if that is empty.

        A Pareto point of the box that is at most ``leeway`` above this value is recorded.
        """
        point = self.best_within(self.objectives, box)
        return None if point is None else point[0]

    def best_weighted(self, weights: Point) -> Point | None:
        """The optimum of a weighted sum of objectives that are sums themselves."""
        return self._weighted_within(weights, self.ceiling)

    def _weighted_within(self, weights: Point, box: Point) -> Point | None:
        self.run.begin_subproblem()
        formulation = self.formulate(box)
        return formulation.minimise([combined(zip(weights, map(formulation.objective, self.objectives)))])

    def ranked(self, weights: Point) -> Iterator[Point]:
        """Points of two sums by rising weighted sum. Dominated ones may be left out, or come too."""
        heap: list[tuple[int, Point, Point]] = []
        boxes = [self.ceiling]
        while True:
            for box in boxes:
                if (best := self._weighted_within(weights, box)) is not None:
                    heappush(heap, (dot(weights, best), best, box))
            if not heap:
                return
            _, point, box = heappop(heap)
            yield point
            boxes = [replaced(box, q, point[q] - 1) for q in self.objectives]

    def listed_within(self, box: Point) -> Iterator[Chosen]:
        """Every solution in the box, once. They are not recorded. `CannotList` may come at any time."""
        raise CannotList

    def rule_out(self, box: Point) -> bool:
        """True only if the box is empty."""
        return not within(self.floor, box)

    def front_within(self, boxes: Sequence[Point]) -> list[Point]:
        """The nondominated points that lie in one of the boxes."""
        formulation = self.formulate(self.ceiling) if all(axis.is_sum for axis in self.axes) else None
        if formulation is None or formulation.model.needs_cuts:
            for _ in self.search_zones(boxes, min(CORES, len(self.axes))):
                pass
        else:
            formulation.explore([formulation.objective(q) for q in self.objectives], Zones(boxes, self.floor))
        return self.known_front(boxes)

    def search_zones(self, boxes: Sequence[Point], lanes: int = 1) -> Iterator[tuple[Point, Point | None]]:
        """Meet every nondominated point in the boxes; yields each subproblem's limits and answer.

        One objective is minimised with no limit of its own. The answer then also empties the zone that
        it was asked for, which keeps the count near two solves a point for three objectives. Each lane
        minimises another objective, on a core of its own.
        """
        zones = Zones(boxes, self.floor)

        def solve(q: int) -> tuple[Point, Point | None]:
            limits = replaced(zones.widest_across(q), q, max(box[q] for box in boxes))
            return limits, self.best_within(self.starting_with(q), limits)

        while len(zones):
            for q, (limits, point) in enumerate(side_by_side([partial(solve, q) for q in range(lanes)])):
                yield limits, point
                if point is not None:
                    zones.exclude([point])
                zones.close(zones.inside(limits if point is None else replaced(limits, q, point[q] - 1)))


class Formulation(ABC):
    """An instance as an integer model. Expressions may overstate, so only ever push them down."""

    # Whether every solution sets equally many of the first variables, those that `Chosen` lists.
    has_fixed_size = False

    def __init__(self, instance: Instance, model: IntegerModel) -> None:
        self.instance, self.model = instance, model
        self._objectives: dict[int, Linear] = {}

    @abstractmethod
    def _express(self, objective: int) -> Linear: ...

    @abstractmethod
    def decode(self, values: list[int]) -> Chosen: ...

    def objective(self, objective: int) -> Linear:
        if objective not in self._objectives:
            self._objectives[objective] = self._express(objective)
        return self._objectives[objective]

    def ordinal(self, objective: int) -> Linear:
        """Ranks solutions as the objective does, in smaller numbers if there are any."""
        return self.objective(objective)

    def exceeds(self, objective: int, value: int) -> Linear:
        """At least 1 when the objective is above the value; 0 is possible otherwise."""
        return self.flag_above(self.objective(objective), value)

    def flag_above(self, linear: Linear, value: int) -> Linear:
        least, most = self.model.span(linear)
        if most <= value or least > value:
            return Linear({}, int(least > value))
        flag = Linear({self.model.variable(): 1})
        self.model.require(combined([(1, linear), (value - most, flag)]), at_most=value)
        return flag

    def limit(self, box: Point) -> None:
        for q, (limit, ceiling) in enumerate(zip(box, self.instance.ceiling)):
            if limit < ceiling and self.instance.axes[q].is_sum:
                self.model.require(self.objective(q), at_most=limit)
            elif limit < ceiling:
                self.model.require(self.exceeds(q, limit), at_most=0)

    def exclude(self, chosen: Chosen) -> None:
        """Leave out this solution and no other. Here that is right where no solution holds another."""
        self.model.require(summed(chosen.tolist()), at_most=len(chosen) - 1)

    def exclude_among(self, chosen: Chosen, count: int) -> None:
        """As `exclude`, where a solution may be any set of the first ``count`` variables."""
        terms = dict.fromkeys(range(count), -1) | dict.fromkeys(chosen.tolist(), 1)
        self.model.require(Linear(terms), at_most=len(chosen) - 1)

    def is_only_solution(self, point: Point, guide: Linear) -> bool:
        """True only if the model has no other solution. Minimising ``guide`` steers the search."""
        if not self.has_fixed_size:
            return False
        self.instance.run.begin_subproblem()
        model, chosen = self.model.copy(), self.instance.run.found[point].tolist()
        model.require(summed(chosen), at_most=len(chosen) - 1)
        return cpsat.minimise(model, [guide], self.instance.run) is None

    def explore(self, goals: Sequence[Linear], zones: Zones) -> list[tuple[Point, Point]]:
        """Meet the front of the goals in the zones. Returns the goals' values and the point of all met."""
        met = []

        def record(values: list[int]) -> None:
            met.append((tuple(goal.at(values) for goal in goals), self.instance.record(self.decode(values))))

        ModelFront(self.model, goals, record, self.instance.run).explore(zones)
        return met

    def least(self, goal: Linear) -> Point | None:
        """As `minimise`, for a solve that may be long enough to be worth trying two solvers on."""
        if self.model.needs_cuts or self.model.reach(goal.terms) + abs(goal.constant) >= LARGEST_TOTAL:
            return self.minimise([goal])
        least, most = self.model.span(goal)
        met = self.explore([goal], Zones([(most,)], (least,)))
        return min(met)[1] if met else None

    def minimise(self, goals: Sequence[Linear], known: Point | None = None) -> Point | None:
        """``known`` is a point that the model is known to hold."""

        def record(values: list[int]) -> Point:
            return self.instance.record(self.decode(values))

        hint = None
        if known is not None and self.has_fixed_size:
            hint = np.bincount(self.instance.run.found[known]).tolist()
        values = cpsat.minimise(self.model, goals, self.instance.run, record, hint)
        if values is None and known is not None:
            raise Stopped("Stopped because the integer solver lost a solution that it had found.")
        return None if values is None else record(values)
