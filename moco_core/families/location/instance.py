"""Facility location: a set of sites, from which each client takes the nearest."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import chain, combinations

import numpy as np

from moco_core.engine.factors import Factors
from moco_core.engine.run import Chosen, Run
from moco_core.engine.thresholds import sweep_thresholds
from moco_core.engine.vectors import dot, envelope, replaced, within
from moco_core.families.conditions import SideLimits
from moco_core.families.instance import Formulation, Instance
from moco_core.families.location.formulation import LocationFormulation
from moco_core.families.location.lagrangian import Search, TooLarge
from moco_core.families.location.measure import UNREACHED, Bound, Measure
from moco_core.families.location.places import Places
from moco_core.families.scan import Scanned
from moco_core.families.thresholded import Thresholded
from moco_core.model.errors import counted
from moco_core.model.numbers import Array
from moco_core.model.result import Elements
from moco_core.model.scale import Axis, Point


class Location(Instance):
    """``counts`` are the numbers of sites that may open. ``bounds`` and ``limits`` are the rules."""

    def __init__(
        self,
        measures: Sequence[Measure],
        axes: Sequence[Axis],
        places: Places,
        counts: range,
        bounds: Sequence[Bound],
        limits: SideLimits,
        run: Run,
    ) -> None:
        floor, ceiling = zip(*(measure.span for measure in measures))
        super().__init__(axes, floor, ceiling, run)
        self.measures, self.places, self.counts = measures, places, counts
        self.bounds, self.limits = bounds, limits

    def evaluate(self, chosen: Chosen) -> Point:
        return tuple(measure.at(chosen) for measure in self.measures)

    def is_feasible(self, chosen: Chosen) -> bool:
        return (
            len(set(chosen.tolist())) == len(chosen)
            and len(chosen) in self.counts
            and all(measure.at(chosen) <= most for measure, most in self.bounds)
            and not self.limits.broken_by(chosen)
        )

    def why_infeasible(self) -> str:
        cause = "too many pairs are absent" if self.places.data.has_pairs else "the graph is split"
        return f"No choice of {counted(self.counts[-1], 'site')} can be reached by every client: {cause}."

    def elements(self, chosen: Chosen) -> Elements:
        return tuple(self.places.site_names[site] for site in self.places.candidates[chosen].tolist())

    def chosen(self, elements: Elements) -> Chosen | None:
        sites = {
            self.places.site_names[row]: site for site, row in enumerate(self.places.candidates.tolist())
        }
        if not elements or not sites.keys() >= set(elements):
            return None
        chosen = np.array([sites[str(name)] for name in elements])
        is_reached = all(measure.at(chosen) < UNREACHED for measure, _ in self.bounds if measure.is_cover)
        return chosen if is_reached else None

    def levels(self, objective: int) -> Array:
        return self.measures[objective].levels

    def factors(self) -> dict[int, Factors]:
        return {q: measure.factors for q, measure in enumerate(self.measures) if measure.factors}

    def relaxed_with(self, costs: Mapping[int, Array], run: Run) -> Instance:
        measures = [Measure.of_sites(costs[q]) if q in costs else self.measures[q] for q in self.objectives]
        return type(self)(measures, self.axes, self.places, self.counts, self.bounds, self.limits, run)

    def formulate(self, box: Point) -> Formulation:
        formulation = LocationFormulation(self, self.measures, self.counts, box, self.bounds)
        self.limits.constrain(formulation.model, self.run)
        return formulation


class ListedLocation(Scanned, Location):
    @cached_property
    def sets(self) -> list[Array]:
        """For each number of sites, the solutions as rows."""
        return [self._sets_of(count) for count in self.counts]

    def _sets_of(self, count: int) -> Array:
        sets = combinations(range(len(self.places.candidates)), count)
        listed = np.fromiter(chain.from_iterable(sets), dtype=np.int64).reshape(-1, count)
        for measure, most in self.run.checking(self.bounds):
            listed = listed[measure.at_each(listed) <= most]
        return listed[self.limits.kept_by(listed, self.run)]

    @cached_property
    def points(self) -> Array:  # type: ignore[override]
        measures = self.run.checking(self.measures)
        return np.column_stack([np.concatenate([m.at_each(sets) for sets in self.sets]) for m in measures])

    def chosen_at(self, index: int) -> Chosen:
        for sets in self.sets:
            if index < len(sets):
                break
            index -= len(sets)
        return sets[index]


class BoundedLocation(Thresholded, Location):
    """No distance is wanted long, so every subproblem is a total under limits on other totals."""

    @cached_property
    def _search(self) -> Search:
        return Search(len(self.places.candidates), self.counts, self.record, self.run)

    @cached_property
    def _empty(self) -> list[Point]:
        """Boxes that are proved to hold no solution."""
        return []

    @cached_property
    def _served(self) -> list[int]:
        """The totals over the clients. A search is quickest when one of them leads it."""
        return [q for q in self.sums if len(self.measures[q].matrix)]

    def _bounds(self, box: Point, first: Sequence[int] = ()) -> list[Bound]:
        """The objectives in ``first`` come first, whether the box limits them or not."""
        limited = dict.fromkeys([*first, *(q for q in self.objectives if box[q] < self.ceiling[q])])
        sides = map(self.limits.limit, range(len(self.limits)))
        return [
            *((self.measures[q], min(box[q], self.ceiling[q])) for q in limited),
            *self.bounds,
            *((Measure.of_sites(column), most) for column, most in sides),
        ]

    def _known(self, box: Point) -> list[Point]:
        return [point for point in list(self.run.found) if within(point, box)]

    def _is_empty(self, box: Point) -> bool:
        return not within(self.floor, box) or any(within(box, empty) for empty in self._empty)

    def _any_within(self, box: Point) -> Point | None:
        if self._is_empty(box):
            return None
        if known := self._known(box):
            return self.record(self.run.found[known[0]])
        if limited := [q for q in self._served if box[q] < self.ceiling[q]]:
            return self._best_sums(limited[:1], box)
        self.run.begin_subproblem()
        try:
            sites = self._search.any_set(self._bounds(box))
            point = None if sites is None else self.record(sites)
        except TooLarge:
            point = Location.best_within(self, (), box)
        if point is None:
            self._empty.append(box)
        return point

    def _least(self, q: int, lead: int, box: Point) -> Point | None:
        """The best in the box; there must be a known solution in it, or beyond it in ``q`` alone."""
        point = min(self._known(replaced(box, q, self.ceiling[q])), key=lambda known: known[q])
        if not self._is_empty(better := replaced(box, q, min(box[q], point[q] - 1))):
            self.run.begin_subproblem()
            try:
                sites = self._search.least(
                    self._bounds(better, [lead, q]), int(q != lead), self.run.found[point]
                )
                point = point if sites is None else self.record(sites)
            except TooLarge:
                point = Location.best_within(self, [q], better) or point
            self._empty.append(replaced(box, q, min(box[q], point[q] - 1)))
        return self.record(self.run.found[point]) if point[q] <= box[q] else None

    def _best_sums(self, sums: Sequence[int], box: Point) -> Point | None:
        if self._is_empty(box):
            return None
        point = self._any_within(replaced(box, sums[0], self.ceiling[sums[0]]) if sums else box)
        for place, q in enumerate(sums if point is not None else ()):
            lead = next((earlier for earlier in sums[: place + 1] if earlier in self._served), sums[0])
            if (point := self._least(q, lead, box)) is None:
                return None
            box = replaced(box, q, point[q])
        return point

    def rule_out(self, box: Point) -> bool:
        return self._any_within(box) is None

    def _explore(self, boxes: Sequence[Point]) -> None:
        """With several totals, all but one are thresholds too."""
        if len(self.sums) <= 1:
            return super()._explore(boxes)
        goal = (self._served or self.sums)[0]

        def solve(limits: Point) -> list[Point]:
            return list(filter(None, [self._best_sums([goal], limits)]))

        limited = [q for q in self.objectives if q != goal]
        sweep_thresholds(envelope(boxes), self.floor, limited, solve, self.run)

    def _weighted_within(self, weights: Point, box: Point) -> Point | None:
        if self._any_within(box) is None:
            return None
        self.run.begin_subproblem()
        point = min(self._known(box), key=lambda known: dot(weights, known))
        blend = list(zip(weights, self.measures))
        try:
            sites = self._search.least(
                [(blend, dot(weights, point) - 1), *self._bounds(box)], 0, self.run.found[point]
            )
        except TooLarge:
            return super()._weighted_within(weights, box)
        return point if sites is None else self.record(sites)
