"""Tours as a feasible set."""

from collections.abc import Sequence

import numpy as np

from moco_core.engine.integer_model import IntegerModel, Linear, summed
from moco_core.engine.run import Run
from moco_core.families.cut_set import CutSet
from moco_core.families.tour.local_search import good_order
from moco_core.families.tour.obstacles import FEWEST_NODES, obstacle
from moco_core.families.tour.polytope import TourPolytope
from moco_core.model.network import Network
from moco_core.model.numbers import Array

_MOST_GUESSED_NODES = 3000


class Tours(CutSet):
    def __init__(self, network: Network, is_directed: bool, run: Run) -> None:
        super().__init__(len(network.tails), run)
        self.network, self.is_directed, self.nodes = network, is_directed, len(network.nodes)
        self.tails, self.heads = network.tails, network.heads

    def links(self, allowed: Array) -> Array:
        """The rows that a tour could take."""
        return np.flatnonzero(allowed & (self.tails != self.heads) & (self.nodes >= FEWEST_NODES))

    def arcs(self, allowed: Array) -> tuple[Array, Array, Array]:
        """Each way to travel one of them: the row, and where it leads from and to."""
        rows = self.links(allowed)
        tails, heads = self.tails[rows], self.heads[rows]
        if self.is_directed:
            return rows, tails, heads
        return np.append(rows, rows), np.append(tails, heads), np.append(heads, tails)

    def in_order(self, rows: Array) -> list[int]:
        """As far as the rows lead from the first node. Of two ways round, the one to the earlier node."""
        onward: dict[int, list[tuple[int, int]]] = {}
        for row, tail, head in zip(rows.tolist(), self.tails[rows].tolist(), self.heads[rows].tolist()):
            onward.setdefault(tail, []).append((head, row))
            if not self.is_directed:
                onward.setdefault(head, []).append((tail, row))
        node, order = 0, list[int]()
        while ways := [way for way in onward.pop(node, []) if [way[1]] != order[-1:]]:
            node, row = min(ways)
            order.append(row)
        return order

    def is_feasible(self, rows: Array) -> bool:
        degrees = np.bincount(np.append(self.tails[rows], self.heads[rows]), minlength=self.nodes)
        return bool((degrees == 2).all()) and len(self.in_order(rows)) == self.nodes >= FEWEST_NODES

    def why_infeasible(self) -> str:
        return obstacle(self.network, self.is_directed) or "No round trip visits every node exactly once."

    def polytope(self, allowed: Array) -> TourPolytope:
        rows = self.links(allowed)
        return TourPolytope(self.nodes, self.is_directed, rows, self.tails[rows], self.heads[rows])

    def minimise(self, costs: Sequence[Array], allowed: Array) -> Array | None:
        rows = self.links(allowed)
        # In a large sparse graph this saves a long search.
        if len(rows) < self.nodes**2 // 8:
            left = Network(self.network.nodes, self.tails[rows], self.heads[rows])
            if obstacle(left, self.is_directed):
                return None
        return super().minimise(costs, allowed)

    def cheapest(self, cost: Array, allowed: Array) -> Array:
        """For each ordered pair of nodes, its cheapest row, or -1."""
        rows, tails, heads = self.arcs(allowed)
        order = np.argsort(cost[rows], kind="stable")
        pairs, first = np.unique((tails * self.nodes + heads)[order], return_index=True)
        matrix = np.full(self.nodes**2, -1)
        matrix[pairs] = rows[order[first]]
        return matrix.reshape(self.nodes, self.nodes)

    def guess(self, cost: Array, allowed: Array) -> Array | None:
        if not FEWEST_NODES <= self.nodes <= _MOST_GUESSED_NODES:
            return None
        rows, shares = self.cheapest(cost, allowed), (cost - cost.min()).astype(float)
        costs = np.where(rows < 0, float(self.nodes), (shares / (shares.max() or 1))[rows])
        order = good_order(costs, not self.is_directed, self.run)
        legs = rows[order, np.roll(order, -1)]
        return np.sort(legs) if legs.min() >= 0 else None

    def constrain(self, model: IntegerModel) -> None:
        rows, tails, heads = (part.tolist() for part in self.arcs(np.array(model.upper[: self.size]) > 0))
        ways: list[dict[int, int]] = [{row: -1} for row in range(self.size)]
        degrees: list[list[int]] = [[] for _ in range(2 * self.nodes)]
        circuit = []
        for row, tail, head in self.run.checking(zip(rows, tails, heads)):
            arc = model.variable()
            ways[row][arc] = 1
            degrees[tail].append(arc)
            degrees[self.nodes + head].append(arc)
            circuit.append((tail, head, arc))
        for terms in self.run.checking(ways):
            model.require(Linear(terms), 0, 0)
        for arcs in self.run.checking(degrees):
            model.require(summed(arcs), 1, 1)
        model.circuits.append(circuit)
        model.needs_cuts = True
