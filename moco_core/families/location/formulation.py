"""Facility location as an integer model: a variable a site, and a flag for each client and radius."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

import numpy as np

from moco_core.engine.integer_model import IntegerModel, Linear, combined, summed
from moco_core.engine.run import Chosen
from moco_core.families.instance import Formulation, Instance
from moco_core.families.location.measure import UNREACHED, Bound, Measure
from moco_core.model.numbers import Array
from moco_core.model.scale import Point

# A client's signed radii, and between each two a flag that says: nothing is open up to the smaller.
_Staircase = tuple[Array, list[int]]


class LocationFormulation(Formulation):
    has_fixed_size = True

    def __init__(
        self,
        instance: Instance,
        measures: Sequence[Measure],
        count: int,
        reach: Array,
        box: Point,
        bounds: Sequence[Bound],
    ) -> None:
        super().__init__(instance, IntegerModel(needs_cuts=True))
        self.measures, self.count, self.box = measures, count, box
        self._staircases: dict[tuple[int, int], list[_Staircase]] = {}
        self.sites = [self.model.variable() for _ in range(reach.shape[1])]
        self.model.require(summed(self.sites), count, count)
        for reached in self._clients(reach[~reach.all(axis=1)]):
            self.model.require(summed(np.flatnonzero(reached).tolist()), at_least=1)
        for measure, limit, ceiling in zip(measures, box, instance.ceiling):
            if limit < ceiling and measure.k == 1 and measure.sign > 0:
                for row in self._clients(measure.matrix):
                    self.model.require(summed(np.flatnonzero(row <= limit).tolist()), at_least=1)
        covered = [m.k == 1 and m.sign > 0 for m in measures]
        self.limit(tuple(top if done else limit for limit, top, done in zip(box, instance.ceiling, covered)))
        for measure, most in bounds:
            if measure.k:
                for row in self._clients(measure.matrix):
                    self.model.require(self._client_exceeds(measure, row, most), at_most=0)
            else:
                self.model.require(self._measured(measure, lambda distances: distances), at_most=most)

    def _clients(self, matrix: Array) -> Iterator[Array]:
        for row in matrix:
            self.instance.run.check()
            yield row

    def exclude(self, chosen: Chosen) -> None:
        self.exclude_among(chosen, len(self.sites))

    def decode(self, values: list[int]) -> Chosen:
        return np.flatnonzero(values[: len(self.sites)])

    def _client_exceeds(self, measure: Measure, row: Array, value: int) -> Linear:
        if measure.sign < 0:
            return self.flag_above(summed(np.flatnonzero(row < -value).tolist()), 0)
        near = np.flatnonzero(row <= value).tolist()
        if len(near) > len(self.sites) - self.count:
            return Linear({})
        return self.flag_above(Linear(dict.fromkeys(near, -1)), -1)

    def exceeds(self, objective: int, value: int) -> Linear:
        measure = self.measures[objective]
        if value < self.instance.floor[objective]:
            return Linear({}, 1)
        count = combined(
            (1, self._client_exceeds(measure, row, value)) for row in self._clients(measure.matrix)
        )
        return count if len(measure.matrix) == measure.k == 1 else self.flag_above(count, measure.k - 1)

    def _staircase(self, measure: Measure, row: Array) -> _Staircase:
        farthest = np.sort(row)[len(row) - self.count]
        for other, limit in zip(self.measures, self.box):
            if other.matrix is measure.matrix and other.k == 1 and other.sign > 0:
                farthest = min(farthest, limit)
        radii = np.unique(row[(row <= farthest) & (row < UNREACHED)]).tolist() or [0]
        flags, before = [], Linear({}, 1)
        for radius in radii[:-1]:
            unserved, ring = self.model.variable(), np.flatnonzero(row == radius).tolist()
            flag = Linear({unserved: 1})
            if measure.sign > 0:
                self.model.require(combined([(1, flag), (1, summed(ring)), (-1, before)]), at_least=0)
            else:
                self.model.require(combined([(1, flag), (-1, before)]), at_most=0)
                for site in ring:
                    self.model.require(summed([unserved, site]), at_most=1)
            flags.append(unserved)
            before = flag
        return measure.sign * np.array(radii), flags

    def _measured(self, measure: Measure, scale: Callable[[Array], Array]) -> Linear:
        """The measure, with the signed distances put on a scale that keeps their order."""
        model, run = self.model, self.instance.run
        if (key := (id(measure.matrix), measure.sign)) not in self._staircases:
            self._staircases[key] = [self._staircase(measure, row) for row in self._clients(measure.matrix)]
        clients = []
        for radii, flags in run.checking(self._staircases[key]):
            heights = scale(radii).tolist()
            clients.append(Linear({f: b - a for f, (a, b) in zip(flags, pairwise(heights))}, heights[0]))
        if not measure.k or len(clients) == measure.k == 1:
            return combined((1, client) for client in run.checking(clients))
        level = Linear({model.variable(*scale(np.array(measure.extremes)).tolist()): 1})
        above = (combined([(1, client), (-1, level)]) for client in run.checking(clients))
        if measure.k == 1:
            for excess in above:
                model.require(excess, at_most=0)
        else:
            model.require(
                combined((1, self.flag_above(excess, 0)) for excess in above), at_most=measure.k - 1
            )
        return level

    def _express(self, objective: int) -> Linear:
        return self._measured(self.measures[objective], lambda distances: distances)

    def ordinal(self, objective: int) -> Linear:
        measure = self.measures[objective]
        return (
            self._measured(measure, measure.levels.searchsorted) if measure.k else self.objective(objective)
        )
