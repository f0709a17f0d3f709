"""An objective of facility location, in minimised integers."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from moco_core.model.numbers import Array

UNREACHED = 2**61


@dataclass(frozen=True, eq=False)
class Measure:
    """Of the clients' signed distances: the total if ``k`` is 0, else the k-th largest."""

    # A row a client, a column a site.
    matrix: Array
    sign: int
    k: int

    @cached_property
    def extremes(self) -> list[int]:
        return sorted([0, self.sign * int(self.matrix.max(initial=0, where=self.matrix < UNREACHED))])

    @cached_property
    def levels(self) -> Array:
        # Sorting first is many times faster than the hashing that numpy's `unique` would choose.
        ordered = np.sort(np.append(self.sign * self.matrix[self.matrix < UNREACHED], 0))
        return ordered[np.append(True, ordered[1:] > ordered[:-1])]

    def at(self, sites: Array) -> int:
        return int(self._of(self.matrix[:, sites].min(axis=1)))

    def at_each(self, sets: Array) -> Array:
        nearest = self.matrix.T[sets[:, 0]]
        for sites in sets.T[1:]:
            np.minimum(nearest, self.matrix.T[sites], out=nearest)
        return self._of(nearest)

    def _of(self, nearest: Array) -> Array:
        """For rows of distances to the nearest open site."""
        signed = self.sign * nearest
        if not self.k:
            return signed.sum(axis=-1)
        if self.k > signed.shape[-1]:
            return np.full(signed.shape[:-1], self.extremes[0])
        return signed.max(axis=-1) if self.k == 1 else np.sort(signed, axis=-1)[..., -self.k]


# A rule about the clients: the most that a measure may be.
Bound = tuple[Measure, int]
