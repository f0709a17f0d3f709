"""Facility location. Every measure follows from which clients have an open site within some radius."""

from collections.abc import Sequence
from functools import cached_property
from itertools import chain, combinations
from math import comb

import numpy as np

from moco_core.engine.run import Chosen, Run
from moco_core.engine.vectors import replaced, within
from moco_core.families.criterion import axis_for
from moco_core.families.instance import Formulation, Instance
from moco_core.families.location import median
from moco_core.families.location.distances import Places, distances, places_of
from moco_core.families.location.formulation import LocationFormulation
from moco_core.families.location.measure import UNREACHED, Measure
from moco_core.families.scan import Scanned
from moco_core.families.thresholded import Thresholded
from moco_core.model.errors import InputError, counted
from moco_core.model.kinds import kind_named
from moco_core.model.numbers import Array
from moco_core.model.problem import Problem, objectives_of
from moco_core.model.result import Elements
from moco_core.model.scale import Axis, Point

# Up to this many distances over all sets of sites, listing the sets beats the integer model.
MOST_LISTED = 4_000_000


class Location(Instance):
    def __init__(
        self,
        measures: Sequence[Measure],
        axes: Sequence[Axis],
        places: Places,
        count: int,
        reach: Array,
        run: Run,
    ) -> None:
        sizes = [1 if measure.k else len(measure.matrix) for measure in measures]
        floor, ceiling = (tuple(m.extremes[end] * size for m, size in zip(measures, sizes)) for end in (0, 1))
        super().__init__(axes, floor, ceiling, run)
        self.measures, self.places, self.count, self.reach = measures, places, count, reach

    def evaluate(self, chosen: Chosen) -> Point:
        return tuple(int(measure.of(measure.matrix[:, chosen].min(axis=1))) for measure in self.measures)

    def is_feasible(self, chosen: Chosen) -> bool:
        return len(set(chosen.tolist())) == len(chosen) == self.count and bool(
            self.reach[:, chosen].any(axis=1).all()
        )

    def why_infeasible(self) -> str:
        return (
            f"No choice of {counted(self.count, 'site')} can be reached by every client: the graph is split."
        )

    def elements(self, chosen: Chosen) -> Elements:
        return tuple(self.places.names[place] for place in self.places.sites[chosen].tolist())

    def levels(self, objective: int) -> Array:
        return self.measures[objective].levels

    def formulate(self, box: Point) -> Formulation:
        return LocationFormulation(self, self.measures, self.count, self.reach, box)


class ListedLocation(Scanned, Location):
    @cached_property
    def sets(self) -> Array:
        sets = combinations(range(len(self.places.sites)), self.count)
        listed = np.fromiter(chain.from_iterable(sets), dtype=np.int64).reshape(-1, self.count)
        return listed if self.reach.all() else listed[np.all(self.reach.T[listed].any(axis=1), axis=1)]

    @cached_property
    def points(self) -> Array:  # type: ignore[override]
        columns = []
        for measure in self.run.checking(self.measures):
            nearest = measure.matrix.T[self.sets[:, 0]]
            for sites in self.sets.T[1:]:
                np.minimum(nearest, measure.matrix.T[sites], out=nearest)
            columns.append(measure.of(nearest))
        return np.column_stack(columns)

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


def location_instance(problem: Problem, run: Run) -> Location:
    places, count = places_of(problem), problem.facilities
    if not isinstance(count, int) or not 1 <= count <= len(places.sites):
        raise InputError(
            f"Give the number of sites to open with facilities=P: from 1 to {len(places.sites):,}, "
            "the number of candidate sites."
        )
    columns = {o.column: distances(problem, o.column, places, run) for o in objectives_of(problem)}
    matrices = {name: np.where(c.integers < 0, UNREACHED, c.integers) for name, c in columns.items()}
    measures, axes = [], []
    for objective in objectives_of(problem):
        column, matrix = columns[objective.column], matrices[objective.column]
        kind = kind_named(objective.kind)
        members = places.names if kind.is_per_member else [""]
        for client, member in enumerate(members):
            axes.append(axis_for(objective, column, member))
            rows = matrix[client : client + 1] if kind.is_per_member else matrix
            measures.append(Measure(rows, axes[-1].sign, kind.k))
    listable = comb(len(places.sites), count) * max(len(places.names), count) * len(columns) <= MOST_LISTED
    reach, kinds = matrix < UNREACHED, sorted(axis.kind for axis in axes if axis.kind != "bottleneck")
    is_median = kinds == ["sum"] and len(columns) == 1 and all(axis.sign > 0 for axis in axes)
    family = MedianLocation if is_median and median.fits(matrix, reach) else Location
    location = (ListedLocation if listable else family)(measures, axes, places, count, reach, run)
    run.notes += [note for column in columns.values() for note in column.notes]
    return location
