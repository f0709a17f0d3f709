"""Steiner trees as a feasible set: trees that hold the terminals, and have no other leaf."""

from collections.abc import Sequence

import numpy as np

from moco_core.engine.integer_model import IntegerModel, Linear, combined, summed
from moco_core.engine.run import Run
from moco_core.engine.vectors import in_order
from moco_core.families.cut_set import CutSet
from moco_core.families.tree.joining import Joining
from moco_core.families.tree.kernels import forest
from moco_core.families.tree.steiner_polytope import SteinerPolytope, polytope_of
from moco_core.model.errors import quoted
from moco_core.model.network import Network
from moco_core.model.numbers import Array

MOST_TABLE_CELLS = 20_000_000
# Steps of dynamic programming that take about as long as the least branch and cut, and as one of its steps.
_STEPS_TO_START, _STEPS_A_PAIR_OF_LINKS = 3_000_000, 20
_STEPS_A_LINK = 30


class SteinerTrees(CutSet):
    def __init__(self, network: Network, terminals: Array, run: Run) -> None:
        super().__init__(len(network.tails), run)
        self.names, self.nodes, self.terminals = network.nodes, len(network.nodes), terminals
        self.tails, self.heads = network.tails, network.heads

    def _trimmed(self, rows: Array) -> Array:
        """Without the branches that lead to no terminal."""
        while True:
            degrees = np.bincount(np.append(self.tails[rows], self.heads[rows]), minlength=self.nodes)
            degrees[self.terminals] = 2
            if (kept := (degrees[self.tails[rows]] > 1) & (degrees[self.heads[rows]] > 1)).all():
                return rows
            rows = rows[kept]

    def _tree_in(self, rows: list[int] | None) -> Array | None:
        if rows is None:
            return None
        return self._trimmed(
            forest(np.unique(np.array(rows, np.int64)), self.tails, self.heads, self.nodes)[0]
        )

    def is_feasible(self, rows: Array) -> bool:
        kept, pieces = forest(rows, self.tails, self.heads, self.nodes)
        is_joined = len(set(pieces[self.terminals].tolist())) == 1
        return is_joined and len(kept) == len(rows) == len(self._trimmed(rows))

    def why_infeasible(self) -> str:
        pieces = forest(np.arange(self.size), self.tails, self.heads, self.nodes)[1][self.terminals]
        first, other = (quoted(self.names[self.terminals[k]]) for k in (0, np.argmax(pieces != pieces[0])))
        return f"No tree holds all the terminals: nothing joins {first} to {other}."

    def _joining(self, cost: Array, allowed: Array) -> Joining:
        return Joining(self.nodes, self.tails, self.heads, cost, allowed, self.run)

    def _suits_table(self, cost: Array, allowed: Array, terminals: int) -> bool:
        links = int(allowed.sum())
        steps = 3**terminals * self.nodes // 2 + 2**terminals * links * _STEPS_A_LINK
        steps *= 100 if cost.dtype.hasobject else 1
        return (
            2**terminals * self.nodes <= MOST_TABLE_CELLS
            and steps <= _STEPS_TO_START + _STEPS_A_PAIR_OF_LINKS * links**2
            and cost[allowed].min(initial=0) >= 0
        )

    def minimise(self, costs: Sequence[Array], allowed: Array) -> Array | None:
        if len(self.terminals) > 1 and not self.limits:
            cost = in_order(costs)
            if self._suits_table(cost, allowed, len(self.terminals) - 1):
                return self._tree_in(self._joining(cost, allowed).cheapest(self.terminals))
        return super().minimise(costs, allowed)

    def guess(self, cost: Array, allowed: Array) -> Array | None:
        return self._tree_in(self._joining(np.maximum(cost, 0), allowed).nearest_first(self.terminals))

    def usable(self, cost: Array, allowed: Array, cutoff: int) -> Array:
        rows = np.flatnonzero(allowed & (self.tails != self.heads) & (len(self.terminals) > 1))
        if self._suits_table(cost, allowed, len(self.terminals)):
            rows = np.intersect1d(rows, self._joining(cost, allowed).within(self.terminals, cutoff))
        return np.isin(np.arange(self.size), self._trimmed(rows))

    def _arcs(self, allowed: Array) -> tuple[Array, Array, Array]:
        """Each way that a link can lead away from the first terminal: the row, and its two ends."""
        rows = np.flatnonzero(allowed & (self.tails != self.heads))
        tails, heads = (
            np.append(self.tails[rows], self.heads[rows]),
            np.append(self.heads[rows], self.tails[rows]),
        )
        kept = heads != self.terminals[0]
        return np.tile(rows, 2)[kept], tails[kept], heads[kept]

    def polytope(self, allowed: Array) -> SteinerPolytope:
        return polytope_of(self.terminals, *self._arcs(allowed))

    def constrain(self, model: IntegerModel) -> None:
        """A node in the tree has one parent, and takes one unit of a flow from the first terminal."""
        ways: list[dict[int, int]] = [{row: -1} for row in range(self.size)]
        entering: list[list[int]] = [[] for _ in range(self.nodes)]
        leaving: list[list[int]] = [[] for _ in range(self.nodes)]
        balances: list[dict[int, int]] = [{} for _ in range(self.nodes)]
        arcs = (part.tolist() for part in self._arcs(np.array(model.upper[: self.size]) > 0))
        for row, tail, head in self.run.checking(zip(*arcs)):
            arc, flow = model.variable(), model.variable(0, self.nodes - 1)
            model.require(Linear({arc: self.nodes - 1, flow: -1}), at_least=0)
            ways[row][arc], balances[tail][flow] = 1, -1
            balances[head] |= {flow: 1, arc: -1}
            entering[head].append(arc)
            leaving[tail].append(arc)
        for terms in self.run.checking(ways):
            model.require(Linear(terms), 0, 0)
        root, terminals = int(self.terminals[0]), set(self.terminals.tolist())
        for node in self.run.checking(node for node in range(self.nodes) if node != root):
            parents = summed(entering[node])
            model.require(parents, int(node in terminals), 1)
            model.require(Linear(balances[node]), 0, 0)
            if node not in terminals:
                model.require(combined([(1, summed(leaving[node])), (-1, parents)]), at_least=0)
                for arc in leaving[node]:
                    model.require(combined([(1, parents), (-1, summed([arc]))]), at_least=0)
