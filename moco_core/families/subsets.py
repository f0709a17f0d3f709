"""Any mix of kinds over a feasible set, reduced to sum problems.

A limit on a bottleneck hides rows. A limit on a k-max is a quota: fewer than k rows above it.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from moco_core.engine.bound_set import BoundSet
from moco_core.engine.factors import Factors
from moco_core.engine.integer_model import Linear, summed
from moco_core.engine.run import Chosen, Run
from moco_core.engine.thresholds import sweep_thresholds
from moco_core.engine.vectors import dot, envelope, nondominated_rows, replaced, total, weighted, within
from moco_core.families.conditions import Conditions, Limit
from moco_core.families.criterion import Criterion
from moco_core.families.feasible_set import FeasibleSet, as_linear
from moco_core.families.instance import Formulation, Instance
from moco_core.families.ruled import under_limits
from moco_core.families.thresholded import Thresholded
from moco_core.model.numbers import Array
from moco_core.model.scale import Axis, Point


class Subsets(Thresholded):
    """``limits`` are side limits. One on an objective's own column caps the boxes instead."""

    def __init__(
        self,
        feasible: FeasibleSet,
        criteria: Sequence[Criterion],
        axes: Sequence[Axis],
        limits: Sequence[Limit] = (),
    ) -> None:
        floor, ceiling = zip(*((criterion.floor, criterion.ceiling) for criterion in criteria))
        super().__init__(axes, floor, ceiling, feasible.run)
        self.criteria, self.caps, others = criteria, self.ceiling, []
        for column, most in limits:
            if same := [q for q in self.sums if np.array_equal(column, criteria[q].costs)]:
                self.caps = replaced(self.caps, same[0], min(most, self.caps[same[0]]))
            else:
                others.append((column, most))
        self.feasible, self.limits = feasible.absorbing(others)
        self.feasible.salvage = self.record
        self._last_bound_set: tuple[Point, BoundSet] | None = None

    def under(self, conditions: Conditions) -> Instance:
        def narrow(limits: Sequence[Limit]) -> Instance | None:
            narrowed = type(self)(self.feasible, self.criteria, self.axes, limits)
            return narrowed if len(narrowed.limits) <= self.feasible.most_limits else None

        self.feasible.obey(conditions)
        return under_limits(self, conditions.limits, narrow)

    def factors(self) -> dict[int, Factors]:
        return {q: criterion.factors for q, criterion in enumerate(self.criteria) if criterion.factors}

    def relaxed_with(self, costs: Mapping[int, Array], run: Run) -> Instance | None:
        # Paths on a graph with cycles take no negative costs.
        if any(column.min() < 0 <= self.criteria[q].costs.min() for q, column in costs.items()):
            return None
        criteria = [Criterion(costs[q]) if q in costs else self.criteria[q] for q in self.objectives]
        capped = [(self.criteria[q].costs, self.caps[q]) for q in self.sums if self.caps[q] < self.ceiling[q]]
        other = type(self)(self.feasible, criteria, self.axes, [*self.limits, *capped])
        other.run = run
        return other

    def _capped(self, box: Point) -> Point:
        return tuple(map(min, box, self.caps))

    def record(self, chosen: Chosen) -> Point:
        """Bounds come from solutions that may break the limits. Those are not kept."""
        if self.limits or self.caps != self.ceiling:
            point = self.evaluate(chosen)
            if not within(point, self.caps) or any(total(c, chosen) > most for c, most in self.limits):
                return point
        return super().record(chosen)

    def evaluate(self, chosen: Chosen) -> Point:
        return tuple(criterion.value(chosen) for criterion in self.criteria)

    def is_feasible(self, chosen: Chosen) -> bool:
        return self.feasible.is_feasible(chosen) and bool(self.feasible.allowed[chosen].all())

    def why_infeasible(self) -> str:
        return self.feasible.why_infeasible()

    def levels(self, objective: int) -> Array:
        return self.criteria[objective].levels

    def formulate(self, box: Point) -> Formulation:
        formulation = _SubsetFormulation(self, self.restrictions(box)[0])
        formulation.limit(box)
        return formulation

    def restrictions(self, box: Point) -> tuple[Array, list[Limit]]:
        """The rows, and the quotas and side limits, that keep the box's limits on all but the sums."""
        allowed, quotas = self.feasible.allowed.copy(), []
        for q in self.others:
            criterion = self.criteria[q]
            if box[q] < criterion.ceiling and criterion.k == 1:
                allowed[criterion.above(box[q])] = False
            elif box[q] < criterion.ceiling:
                quotas.append(((criterion.costs > box[q]).astype(np.int64), criterion.k - 1))
        return allowed, quotas + self.limits

    def _costs(self, sums: Sequence[int]) -> list[Array]:
        return [self.criteria[q].costs for q in sums] or [np.ones(self.feasible.size, dtype=np.int64)]

    def _best_sums(self, sums: Sequence[int], box: Point) -> Point | None:
        self.run.begin_subproblem()
        if not within(self.floor, box):
            return None
        allowed, limits = self.restrictions(box)
        if (rows := self.feasible.minimise_within(self._costs(sums), allowed, limits)) is None:
            return None
        if within(point := self.record(rows), box):
            return point
        if [point[q] for q in sums] > [box[q] for q in sums]:
            return None
        limits += [(self.criteria[q].costs, box[q]) for q in sums if box[q] < self.ceiling[q]]
        rows = self.feasible.minimise_within(self._costs(sums), allowed, limits)
        return None if rows is None else self.record(rows)

    def best_within(self, order: Sequence[int], box: Point) -> Point | None:
        return super().best_within(order, self._capped(box))

    def front_within(self, boxes: Sequence[Point]) -> list[Point]:
        return super().front_within([self._capped(box) for box in boxes])

    def _weighted_within(self, weights: Point, box: Point) -> Point | None:
        self.run.begin_subproblem()
        allowed, limits = self.restrictions(box := self._capped(box))
        limits += [(self.criteria[q].costs, box[q]) for q in self.sums if box[q] < self.ceiling[q]]
        rows = self.feasible.minimise_within([weighted(self._costs(self.sums), weights)], allowed, limits)
        return None if rows is None else self.record(rows)

    def ranked(self, weights: Point) -> Iterator[Point]:
        if self.limits or self.caps != self.ceiling:
            yield from super().ranked(weights)
            return
        for rows in self.feasible.rank(weighted(self._costs(self.sums), weights)):
            self.run.begin_subproblem()
            yield self.record(rows)

    def listed_within(self, box: Point) -> Iterator[Chosen]:
        box = tuple(map(min, self._capped(box), self.ceiling))
        if not within(self.floor, box) or not (bound_set := self.bound_set_under(box)).extremes:
            return iter(())
        corner = self.corner_for(box, box) if self.sums else (self.feasible.size, *bound_set.side_limits)
        weights = bound_set.facing(corner) if len(corner) > 1 else (1,)
        if dot(weights, corner) < bound_set.least(weights):
            return iter(())
        guide = weighted(bound_set.columns, weights), dot(weights, corner)
        listed = self.feasible.listed([*zip(bound_set.columns, corner), guide], self.restrictions(box)[0])
        return (rows for rows in listed if within(self.evaluate(rows), box))

    def bound_set_under(self, box: Point) -> BoundSet:
        """Over the sums and then the quotas, for the rows that the box allows."""
        key = tuple(int(np.searchsorted(self.levels(q), box[q], side="right")) for q in self.others)
        if self._last_bound_set is None or self._last_bound_set[0] != key:
            allowed, quotas = self.restrictions(box)

            def minimise(costs: Sequence[Array]) -> Array | None:
                self.run.begin_subproblem()
                if (rows := self.feasible.minimise(costs, allowed)) is not None:
                    self.record(rows)
                return rows

            columns = self._costs(self.sums) + [column for column, _ in quotas]
            self._last_bound_set = key, BoundSet(columns, minimise, tuple(most for _, most in quotas))
        return self._last_bound_set[1]

    def corner_for(self, box: Point, limits: Point) -> Point:
        """The box in the columns of ``bound_set_under(limits)``."""
        own = (min(box[q], self.ceiling[q]) for q in self.sums)
        return (*own, *self.bound_set_under(limits).side_limits)

    def rule_out(self, box: Point) -> bool:
        box = self._capped(box)
        if len(self.sums) <= 1:
            return super().rule_out(box)
        return not within(self.floor, box) or self.bound_set_under(box).rule_out(self.corner_for(box, box))

    def _explore(self, boxes: Sequence[Point]) -> None:
        if len(self.sums) <= 1:
            return super()._explore(boxes)

        def solve(limits: Point) -> list[Point]:
            bound_set = self.bound_set_under(limits)
            if bound_set.extremes:
                corners = [self.corner_for(box, limits) for box in boxes]
                self.feasible.explore(bound_set, corners, self.restrictions(limits)[0], self.record)
            return self.best_known(limits, self.sums) if self.others else []

        sweep_thresholds(envelope(boxes), self.floor, self.others, solve, self.run)

    def best_known(self, limits: Point, among: list[int]) -> list[Point]:
        """The points found within the limits that are nondominated in some of the objectives."""
        points = np.array(list(self.run.found), dtype=np.int64).reshape(-1, len(limits))
        points = points[(points <= np.array(limits)).all(axis=1)]
        return list(map(tuple, points[nondominated_rows(points[:, among])].tolist())) if len(points) else []


class _SubsetFormulation(Formulation):
    def __init__(self, subsets: Subsets, allowed: Array) -> None:
        super().__init__(subsets, subsets.feasible.model(allowed))
        self.subsets, self.allowed = subsets, allowed
        self.has_fixed_size = any(criterion.scope is not None for criterion in subsets.criteria)

    def decode(self, values: list[int]) -> Chosen:
        return self.subsets.feasible.decode(values)

    def exclude(self, chosen: Chosen) -> None:
        if self.subsets.feasible.can_nest:
            self.exclude_among(chosen, self.subsets.feasible.size)
        else:
            super().exclude(chosen)

    def _above(self, criterion: Criterion, limit: int) -> list[int]:
        rows = criterion.above(limit)
        return rows[self.allowed[rows]].tolist()

    def _express(self, objective: int) -> Linear:
        criterion, model = self.subsets.criteria[objective], self.model
        if not criterion.k:
            return as_linear(criterion.costs)
        floor = criterion.floor
        rises = {row: int(criterion.costs[row]) - floor for row in self._above(criterion, floor)}
        if criterion.scope is not None:
            return Linear(rises, floor)
        level = model.variable(0, max(rises.values(), default=0))
        excused = {row: model.variable() for row in rises} if criterion.k > 1 else {}
        model.require(summed(excused.values()), at_most=criterion.k - 1)
        for row, rise in self.instance.run.checking(rises.items()):
            model.require(
                Linear({level: 1, row: -rise} | ({excused[row]: rise} if excused else {})), at_least=0
            )
        return Linear({level: 1}, floor)

    def exceeds(self, objective: int, value: int) -> Linear:
        criterion = self.subsets.criteria[objective]
        if value < criterion.floor:
            return Linear({}, 1)
        count = summed(self._above(criterion, value))
        return count if criterion.scope is not None else self.flag_above(count, criterion.k - 1)
