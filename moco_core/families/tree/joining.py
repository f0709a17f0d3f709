"""Joining terminals by shortest paths, where no cost is negative: exactly if they are few, or quickly."""

from heapq import heapify, heappop, heappush

import numpy as np

from moco_core.engine.kernel import kernel
from moco_core.engine.run import Run
from moco_core.engine.vectors import beyond
from moco_core.model.numbers import Array


@kernel
def _spread(
    first: Array, rows: Array, ends: Array, cost: Array, labels: Array, via: Array, starts: Array
) -> None:
    """Dijkstra's algorithm from many nodes, each with a label of its own."""
    heap = [(labels[node], node) for node in starts]
    heapify(heap)
    while heap:
        label, node = heappop(heap)
        for arc in range(first[node], first[node + 1] if label == labels[node] else 0):
            if label + cost[rows[arc]] < labels[ends[arc]]:
                labels[ends[arc]], via[ends[arc]] = label + cost[rows[arc]], rows[arc]
                heappush(heap, (labels[ends[arc]], ends[arc]))


@kernel
def _meet(table: Array, group: int) -> None:
    """At each node, the cheapest two trees that share out the group."""
    part = (group - 1) & group
    while part > group ^ part:
        for node in range(table.shape[1]):
            table[group, node] = min(table[group, node], table[part, node] + table[group ^ part, node])
        part = (part - 1) & group


class Joining:
    """The rows that it returns join the terminals, but links that cost nothing may close cycles."""

    def __init__(self, nodes: int, tails: Array, heads: Array, cost: Array, allowed: Array, run: Run) -> None:
        self.nodes, self.tails, self.heads, self.cost, self.run = nodes, tails, heads, cost, run
        self.rows, self.far = np.flatnonzero(allowed), beyond(cost) // 2
        starts, ends = (
            np.append(tails[self.rows], heads[self.rows]),
            np.append(heads[self.rows], tails[self.rows]),
        )
        order = np.argsort(starts, kind="stable")
        first = np.searchsorted(starts[order], np.arange(nodes + 1))
        self._star = first, np.tile(self.rows, 2)[order], ends[order], cost

    def _back(self, via: Array, node: int, rows: list[int]) -> list[int]:
        """The nodes from this one to where its label started. Their rows are added."""
        nodes = [node]
        while (row := int(via[nodes[-1]])) >= 0:
            rows.append(row)
            nodes.append(int(self.tails[row] + self.heads[row]) - nodes[-1])
        return nodes

    def nearest_first(self, terminals: Array) -> list[int] | None:
        """Takahashi and Matsuyama: the tree grows by the path to the nearest terminal."""
        labels, via = np.full(self.nodes, self.far, dtype=self.cost.dtype), np.full(self.nodes, -1)
        rows, new, left = list[int](), terminals[:1], terminals[1:]
        while len(left):
            self.run.check()
            labels[new], via[new] = 0, -1
            _spread(*self._star, labels, via, new)
            nearest = int(left[labels[left].argmin()])
            if labels[nearest] == self.far:
                return None
            new, left = np.array(self._back(via, nearest, rows)), left[left != nearest]
        return rows

    def _table(self, terminals: Array) -> tuple[Array, Array]:
        """Dreyfus and Wagner: the cheapest tree for each group of terminals with each node."""
        table = np.full((2 ** len(terminals), self.nodes), self.far, dtype=self.cost.dtype)
        via = np.full(table.shape, -1)
        table[1 << np.arange(len(terminals)), terminals] = 0
        for group in range(1, len(table)):
            self.run.check()
            _meet(table, group)
            if len(starts := np.flatnonzero(table[group] < self.far)):
                _spread(*self._star, table[group], via[group], starts)
        return table, via

    def cheapest(self, terminals: Array) -> list[int] | None:
        table, via = self._table(terminals[1:])
        rows, waiting = list[int](), [(len(table) - 1, int(terminals[0]))]
        if table[waiting[0]] == self.far:
            return None
        while waiting:
            group, node = waiting.pop()
            node = self._back(via[group], node, rows)[-1]
            parts = np.flatnonzero(np.arange(group) | group == group)[1:]
            if len(parts):
                part = int(parts[(table[parts, node] + table[group ^ parts, node]).argmin()])
                waiting += [(part, node), (group ^ part, node)]
        return rows

    def within(self, terminals: Array, cutoff: int) -> Array:
        """The rows of all trees up to the cutoff, or more. A tree's link has terminals on both sides."""
        table, rows = self._table(terminals)[0], self.rows
        tails, heads, least = (
            self.tails[rows],
            self.heads[rows],
            np.full(len(rows), self.far, dtype=table.dtype),
        )
        for group in self.run.checking(range(1, len(table) - 1)):
            least = np.minimum(least, table[group, tails] + table[len(table) - 1 - group, heads])
        return rows[least + self.cost[rows] <= min(cutoff, self.far // 2)]
