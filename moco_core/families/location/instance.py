"""Facility location. Every measure follows from which clients have an open site within some radius."""

from collections.abc import Sequence
from functools import cached_property
from itertools import chain, combinations

import numpy as np

from moco_core.engine.run import Chosen, Run
from moco_core.engine.vectors import replaced, within
from moco_core.families.conditions import SideLimits
from moco_core.families.instance import Formulation, Instance
from moco_core.families.location import median
from moco_core.families.location.distances import Places
from moco_core.families.location.formulation import LocationFormulation
from moco_core.families.location.measure import Bound, Measure
from moco_core.families.ruled import under_limits
from moco_core.families.scan import Scanned
from moco_core.families.thresholded import Thresholded
from moco_core.model.errors import counted
from moco_core.model.numbers import Array
from moco_core.model.result import Elements
from moco_core.model.scale import Axis, Point


class Location(Instance):
    def __init__(
        self,
        measures: Sequence[Measure],
        axes: Sequence[Axis],
        places: Places,
        count: int,
        reach: Array,
        run: Run,
        bounds: Sequence[Bound] = (),
    ) -> None:
        sizes = [1 if measure.k else len(measure.matrix) for measure in measures]
        floor, ceiling = (tuple(m.extremes[end] * size for m, size in zip(measures, sizes)) for end in (0, 1))
        super().__init__(axes, floor, ceiling, run)
        self.measures, self.places, self.count, self.reach, self.bounds = (
            measures,
            places,
            count,
            reach,
            bounds,
        )

    def under(self, limits: SideLimits) -> Instance:
        return under_limits(self, limits)

    def evaluate(self, chosen: Chosen) -> Point:
        return tuple(measure.at(chosen) for measure in self.measures)

    def is_feasible(self, chosen: Chosen) -> bool:
        return (
            len(set(chosen.tolist())) == len(chosen) == self.count
            and bool(self.reach[:, chosen].any(axis=1).all())
            and all(measure.at(chosen) <= most for measure, most in self.bounds)
        )

    def why_infeasible(self) -> str:
        return (
            f"No choice of {counted(self.count, 'site')} can be reached by every client: the graph is split."
        )

    def elements(self, chosen: Chosen) -> Elements:
        return tuple(self.places.names[place] for place in self.places.sites[chosen].tolist())

    def chosen(self, elements: Elements) -> Chosen | None:
        sites = {self.places.names[place]: site for site, place in enumerate(self.places.sites.tolist())}
        if not elements or not sites.keys() >= set(elements):
            return None
        chosen = np.array([sites[str(name)] for name in elements])
        return chosen if self.reach[:, chosen].any(axis=1).all() else None

    def levels(self, objective: int) -> Array:
        return self.measures[objective].levels

    def formulate(self, box: Point) -> Formulation:
        return LocationFormulation(self, self.measures, self.count, self.reach, box, self.bounds)


class ListedLocation(Scanned, Location):
    _limits: SideLimits | None = None

    def under(self, limits: SideLimits) -> Instance:
        self._limits = limits
        return self

    def is_feasible(self, chosen: Chosen) -> bool:
        return super().is_feasible(chosen) and not (self._limits and self._limits.broken_by(chosen))

    def formulate(self, box: Point) -> Formulation:
        formulation = super().formulate(box)
        if self._limits:
            self._limits.constrain(formulation.model, self.run)
        return formulation

    @cached_property
    def sets(self) -> Array:
        sets = combinations(range(len(self.places.sites)), self.count)
        listed = np.fromiter(chain.from_iterable(sets), dtype=np.int64).reshape(-1, self.count)
        if not self.reach.all():
            listed = listed[np.all(self.reach.T[listed].any(axis=1), axis=1)]
        for measure, most in self.run.checking(self.bounds):
            listed = listed[measure.at_each(listed) <= most]
        return listed[self._limits.kept_by(listed, self.run)] if self._limits else listed

    @cached_property
    def points(self) -> Array:  # type: ignore[override]
        return np.column_stack([measure.at_each(self.sets) for measure in self.run.checking(self.measures)])

    def chosen_at(self, index: int) -> Chosen:
        return self.sets[index]


class MedianLocation(Thresholded, Location):
    """One total distance under limits on the largest, all minimised and all of one column."""

    def _best_sums(self, sums: Sequence[int], box: Point) -> Point | None:
        (total,) = self.sums
        covering = replaced(box, total, self.ceiling[total])
        known = min((p for p in self.run.found if within(p, covering)), key=lambda p: p[total], default=None)
        if (point := known or Location.best_within(self, (), covering)) is None or not sums:
            return point
        self.run.begin_subproblem()
        matrix = self.measures[total].matrix
        allowed = self.reach & (matrix <= min(box[q] for q in self.others) if self.others else True)
        point = self.record(median.least_total(matrix, allowed, self.run.found[point], self.run))
        return point if point[total] <= box[total] else None
