"""Steiner trees as 0-1 points: arcs that lead away from the first terminal, and Wong's directed cuts."""

from dataclasses import dataclass

import numpy as np

from moco_core.engine.cutting.flows import SHORTFALL, thin_cuts
from moco_core.engine.cutting.program import Row, row_of
from moco_core.families.tree.dual_ascent import ascent_cuts
from moco_core.model.numbers import Array

_NESTED, _MOST_CUTS = 8, 100
_ENTRIES_AN_ARC, _MOST_FIRST_CUTS = 50, 2000


@dataclass(frozen=True, eq=False)
class SteinerPolytope:
    """The terminals are the nodes below ``terminals``, and the root is 0. No arc leads to the root."""

    terminals: int
    nodes: int
    elements: Array
    tails: Array
    heads: Array

    def among(self, kept: Array) -> "SteinerPolytope":
        return polytope_of(np.arange(self.terminals), self.elements[kept], self.tails[kept], self.heads[kept])

    def rows(self) -> list[Row]:
        return [row_of(self.heads == node, 1, 1) for node in range(1, self.terminals)]

    def first_cuts(self, cost: Array) -> list[Row]:
        arcs = np.argsort(self.heads, kind="stable")
        first = np.searchsorted(self.heads[arcs], np.arange(self.nodes + 1))
        found = np.empty(_ENTRIES_AN_ARC * len(arcs), dtype=np.int64)
        starts = ascent_cuts(first, arcs, self.tails, cost.astype(float), self.terminals, found)
        cuts = np.split(found, starts[1:])[:-1][:_MOST_FIRST_CUTS]
        return [Row(np.sort(cut), np.ones(len(cut), dtype=np.int64), 1, None) for cut in cuts]

    def cuts(self, values: Array) -> list[Row]:
        tails, heads = self.tails, self.heads
        entering, leaving = (np.bincount(ends, values, self.nodes) for ends in (heads, tails))
        is_optional = np.arange(self.nodes) >= self.terminals
        rows = [row_of(heads == node, most=1) for node in np.flatnonzero(entering > 1 + SHORTFALL)]
        # Only a terminal may be a leaf.
        for node in np.flatnonzero(is_optional & (entering > leaving + SHORTFALL))[:_MOST_CUTS]:
            rows.append(row_of((tails == node).astype(np.int64) - (heads == node), least=0))
        # An arc leaves only a node that is entered, and from elsewhere.
        for arc in np.flatnonzero((tails > 0) & (values > entering[tails] + SHORTFALL))[:_MOST_CUTS]:
            factors = ((heads == tails[arc]) & (tails != heads[arc])).astype(np.int64)
            factors[arc] = -1
            rows.append(row_of(factors, least=0))
        masks = thin_cuts(tails, heads, values, 0, 1.0 * ~is_optional, _NESTED, _MOST_CUTS)[0]
        rows += [row_of(mask[heads] & ~mask[tails], least=1) for mask in masks]
        if not rows:
            # Negative costs and limits from below would gain by a cycle that is not joined to the tree.
            used = values > 0
            found = thin_cuts(
                tails[used], heads[used], values[used], 0, entering * is_optional, 1, _MOST_CUTS
            )
            for mask, node in zip(*found):
                rows.append(row_of((mask[heads] & ~mask[tails]).astype(np.int64) - (heads == node), least=0))
        return rows


def polytope_of(terminals: Array, elements: Array, tails: Array, heads: Array) -> SteinerPolytope:
    """Numbers anew the nodes that are left."""
    nodes = np.append(terminals, np.setdiff1d(np.append(tails, heads), terminals))
    numbers = np.zeros(nodes.max() + 1, dtype=np.int64)
    numbers[nodes] = np.arange(len(nodes))
    return SteinerPolytope(len(terminals), len(nodes), elements, numbers[tails], numbers[heads])
