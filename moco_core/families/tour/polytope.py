"""Tours as 0-1 points: a degree for each node, no subtours, and blossoms."""

from dataclasses import dataclass, replace

import numpy as np

from moco_core.engine.cutting.flows import SHORTFALL, thin_cuts
from moco_core.engine.cutting.program import Row, row_of
from moco_core.families.tree.kernels import forest
from moco_core.model.numbers import Array

_NOTHING = 1e-6
_MOST_CUTS = 16


@dataclass(frozen=True, eq=False)
class TourPolytope:
    nodes: int
    is_directed: bool
    elements: Array
    tails: Array
    heads: Array

    def among(self, kept: Array) -> "TourPolytope":
        return replace(self, elements=self.elements[kept], tails=self.tails[kept], heads=self.heads[kept])

    def rows(self) -> list[Row]:
        """Two links at each node; of one-way links, one out and one in."""
        ends = np.column_stack([self.tails, self.heads + self.nodes * self.is_directed]).ravel()
        counts = np.bincount(ends, minlength=self.nodes * (1 + self.is_directed))
        degree, groups = (
            2 - self.is_directed,
            np.split(np.argsort(ends, kind="stable") // 2, counts.cumsum()[:-1]),
        )
        return [Row(group, np.ones(len(group), dtype=np.int64), degree, degree) for group in groups]

    def first_cuts(self, cost: Array) -> list[Row]:
        return []

    def _inside(self, mask: Array) -> tuple[Array, int]:
        """The links within the smaller side of a cut, and that side's size. Either side says the same."""
        mask = mask if 2 * mask.sum() <= self.nodes else ~mask
        return mask[self.tails] & mask[self.heads], int(mask.sum())

    def cuts(self, values: Array) -> list[Row]:
        used = np.flatnonzero(values > _NOTHING)
        tails, heads, flows = self.tails[used], self.heads[used], values[used]
        pieces = forest(np.arange(len(used)), tails, heads, self.nodes)[1]
        masks = np.unique(pieces)[:, None] == pieces
        if len(masks) == 1:
            masks = self._thin_cuts(tails, heads, flows)
        elif len(masks) == 2:
            masks = masks[:1]
        rows = [row_of(links, most=size - 1) for links, size in map(self._inside, masks)]
        rows = rows or self._blossoms(tails, heads, flows)
        return [row for row in rows if values[row.variables] @ row.factors > (row.most or 0) + SHORTFALL / 4]

    def _thin_cuts(self, tails: Array, heads: Array, flows: Array) -> Array:
        """If any cut is too thin, one is that parts no whole link. So chains of those count as one node."""
        chains = forest(np.flatnonzero(flows > 1 - _NOTHING), tails, heads, self.nodes)[1]
        leaders, chain = np.unique(chains, return_inverse=True)
        apart = chain[tails] != chain[heads]
        tails, heads, flows = chain[tails[apart]], chain[heads[apart]], flows[apart]
        both = np.append(tails, heads), np.append(heads, tails), np.append(flows, flows)
        return thin_cuts(*both, 0, np.full(len(leaders), 2.0), 1, _MOST_CUTS)[0][:, chain]

    def _pairs(self, tails: Array, heads: Array) -> Array:
        return np.minimum(tails, heads) * self.nodes + np.maximum(tails, heads)

    def _blossoms(self, tails: Array, heads: Array, flows: Array) -> list[Row]:
        """A handle is a piece of the fractional links, and its teeth are an odd number of whole ones.

        All links between two nodes count as one, since a tour takes at most one of them.
        """
        pairs, own = np.unique(self._pairs(tails, heads), return_inverse=True)
        (tails, heads), is_whole = np.divmod(pairs, self.nodes), np.bincount(own, flows) > 1 - _NOTHING
        pieces = forest(np.flatnonzero(~is_whole), tails, heads, self.nodes)[1]
        rows = []
        for piece in np.flatnonzero(np.bincount(pieces) > 2):
            handle = pieces == piece
            teeth = is_whole & (handle[tails] != handle[heads])
            # Two teeth that meet outside do better as part of the handle.
            handle |= np.bincount(np.append(tails[teeth], heads[teeth]), minlength=self.nodes) > 1
            teeth = pairs[is_whole & (handle[tails] != handle[heads])]
            if len(teeth) % 2:
                links, size = self._inside(handle)
                on_teeth = (teeth[:, None] == self._pairs(self.tails, self.heads)).any(axis=0)
                rows.append(row_of(links | on_teeth, most=size + len(teeth) // 2))
        return rows
