"""An objective of facility location, or one side of a rule, in minimised integers."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from moco_core.engine.factors import Factors
from moco_core.model.numbers import Array

UNREACHED = 2**61


@dataclass(frozen=True, eq=False)
class Measure:
    """The total of some signed values if ``k`` is 0, else the k-th largest.

    The values are each client's distance to the nearest open site, and the open sites' ``own``. Only a total
    has both.
    """

    # A row a client, a column a site; no rows if only the sites are measured.
    matrix: Array
    sign: int
    k: int
    # What bounds the column's signed values, and 0. The lower end is the k-th largest of fewer than k.
    extremes: tuple[int, int] = (0, 0)
    # Of a total: each client's weight, and the distance beyond which it counts as 1, and else as 0.
    weights: Array | None = None
    radius: int | None = None
    own: Array | None = None
    # Of a product over the open sites, whose logarithms ``own`` stands for.
    factors: Factors | None = None

    @classmethod
    def of_sites(cls, own: Array, k: int = 0, extremes: tuple[int, int] = (0, 0)) -> "Measure":
        return cls(np.zeros((0, len(own)), dtype=np.int64), 1, k, extremes, own=own)

    @classmethod
    def of_product(cls, factors: Factors) -> "Measure":
        return replace(cls.of_sites(factors.costs), factors=factors)

    @property
    def is_cover(self) -> bool:
        """Whether a limit on it says that every client has an open site within that distance."""
        return self.k == 1 and self.sign > 0 and self.own is None

    def costs(self, distances: Array) -> Array:
        """The signed values of distances whose last axis runs over the clients."""
        values = distances if self.radius is None else (distances > self.radius).astype(np.int64)
        return values * (self.sign if self.weights is None else self.sign * self.weights)

    @cached_property
    def span(self) -> tuple[int, int]:
        """No solution lies outside."""
        if self.k:
            return self.extremes
        farthest = self.matrix.max(axis=1, initial=0, where=self.matrix < UNREACHED)
        values = np.append(self.costs(farthest), np.zeros(0, np.int64) if self.own is None else self.own)
        return int(values[values < 0].sum()), int(values[values > 0].sum())

    @cached_property
    def levels(self) -> Array:
        values = self.sign * self.matrix[self.matrix < UNREACHED] if self.own is None else self.own
        # Sorting first is many times faster than the hashing that numpy's `unique` would choose.
        ordered = np.sort(np.append(values, self.extremes))
        return ordered[np.append(True, ordered[1:] > ordered[:-1])]

    def count_above(self, value: int) -> "Measure":
        """For a k-th largest that is minimised: it is at most the value if this total is below k."""
        if self.own is not None:
            return Measure.of_sites((self.own > value).astype(np.int64))
        return replace(self, k=0, radius=value)

    def at(self, sites: Array) -> int:
        return int(self._of(self.matrix[:, sites].min(axis=1), sites))

    def at_each(self, sets: Array) -> Array:
        nearest = self.matrix.T[sets[:, 0]]
        for sites in sets.T[1:]:
            np.minimum(nearest, self.matrix.T[sites], out=nearest)
        return self._of(nearest, sets)

    def _of(self, nearest: Array, sites: Array) -> Array:
        if not self.k:
            return self.costs(nearest).sum(axis=-1) + (
                0 if self.own is None else self.own[sites].sum(axis=-1)
            )
        values = self.costs(nearest) if self.own is None else self.own[sites]
        if self.k > values.shape[-1]:
            return np.full(values.shape[:-1], self.extremes[0])
        return values.max(axis=-1) if self.k == 1 else np.sort(values, axis=-1)[..., -self.k]


# The most that a measure may be.
Bound = tuple[Measure, int]
