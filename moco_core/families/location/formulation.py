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
    def __init__(
        self,
        instance: Instance,
        measures: Sequence[Measure],
        counts: range,
        box: Point,
        bounds: Sequence[Bound],
    ) -> None:
        super().__init__(instance, IntegerModel(needs_cuts=True))
        self.measures, self.fewest, self.has_fixed_size = measures, counts[0], len(counts) == 1
        self._staircases: dict[tuple[int, int], list[_Staircase]] = {}
        self.sites = [self.model.variable() for _ in range(measures[0].matrix.shape[1])]
        self.model.require(summed(self.sites), counts[0], counts[-1])
        limited = [(m, limit) for m, limit, top in zip(measures, box, instance.ceiling) if limit < top]
        self._farthest: dict[int, int] = {}
        # For a set of sites, a flag that says none is open. Many clients and radii have the same set.
        self._all_closed: dict[bytes, Linear] = {}
        for measure, most in (*limited, *bounds):
            if measure.is_cover:
                self._farthest[id(measure.matrix)] = min(most, self._farthest.get(id(measure.matrix), most))
                for row in self._clients(measure.matrix):
                    if (key := np.packbits(row <= most).tobytes()) not in self._all_closed:
                        self.model.require(summed(np.flatnonzero(row <= most).tolist()), at_least=1)
                        self._all_closed[key] = Linear({})
        self.limit(
            tuple(top if m.is_cover else limit for m, limit, top in zip(measures, box, instance.ceiling))
        )
        for measure, most in bounds:
            if not measure.k:
                self.model.require(self._total(measure), at_most=most)
            elif not measure.is_cover:
                for row in self._clients(measure.matrix):
                    self.model.require(self._client_exceeds(measure, row, most), at_most=0)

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
        if (key := np.packbits(row <= value).tobytes()) not in self._all_closed:
            near = np.flatnonzero(row <= value).tolist()
            if len(near) > len(self.sites) - self.fewest:
                return Linear({})
            self._all_closed[key] = self.flag_above(Linear(dict.fromkeys(near, -1)), -1)
        return self._all_closed[key]

    def exceeds(self, objective: int, value: int) -> Linear:
        measure = self.measures[objective]
        if value < self.instance.floor[objective]:
            return Linear({}, 1)
        if measure.own is not None:
            return self.flag_above(summed(np.flatnonzero(measure.own > value).tolist()), measure.k - 1)
        count = combined(
            (1, self._client_exceeds(measure, row, value)) for row in self._clients(measure.matrix)
        )
        return count if len(measure.matrix) == measure.k == 1 else self.flag_above(count, measure.k - 1)

    def _staircase(self, measure: Measure, row: Array) -> _Staircase:
        farthest = min(np.sort(row)[-self.fewest], self._farthest.get(id(measure.matrix), UNREACHED))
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

    def _distances(self, measure: Measure, scale: Callable[[Array], Array]) -> list[Linear]:
        """Each client's signed distance, put on a scale that keeps their order."""
        if (key := (id(measure.matrix), measure.sign)) not in self._staircases:
            self._staircases[key] = [self._staircase(measure, row) for row in self._clients(measure.matrix)]
        clients = []
        for radii, flags in self.instance.run.checking(self._staircases[key]):
            heights = scale(radii).tolist()
            clients.append(Linear({f: b - a for f, (a, b) in zip(flags, pairwise(heights))}, heights[0]))
        return clients

    def _total(self, measure: Measure) -> Linear:
        if measure.radius is None:
            clients = self._distances(measure, lambda distances: distances)
        else:
            # A client that is wanted out of reach counts -1, and 1 more if it is within.
            edge, base = (measure.radius, 0) if measure.sign > 0 else (-measure.radius - 1, -1)
            flags = (self._client_exceeds(measure, row, edge) for row in self._clients(measure.matrix))
            clients = [combined([(1, flag)], base) for flag in flags]
        weights = [1] * len(clients) if measure.weights is None else measure.weights.tolist()
        own = Linear({} if measure.own is None else dict(enumerate(measure.own.tolist())))
        return combined(self.instance.run.checking([*zip(weights, clients), (1, own)]))

    def _ranked(self, measure: Measure, scale: Callable[[Array], Array]) -> Linear:
        """The k-th largest value, on the scale."""
        model, run = self.model, self.instance.run
        if measure.own is None:
            clients = self._distances(measure, scale)
        else:
            least, *heights = scale(np.append(measure.extremes[0], measure.own)).tolist()
            clients = [Linear({site: height - least}, least) for site, height in enumerate(heights)]
        if len(clients) == measure.k == 1:
            return clients[0]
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
        measure = self.measures[objective]
        return self._ranked(measure, lambda values: values) if measure.k else self._total(measure)

    def ordinal(self, objective: int) -> Linear:
        measure = self.measures[objective]
        return self._ranked(measure, measure.levels.searchsorted) if measure.k else self.objective(objective)
