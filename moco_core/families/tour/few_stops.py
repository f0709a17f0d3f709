"""Tours of few nodes, by Held and Karp's dynamic programming over the sets of nodes visited.

Tours start at node 0, and node v is bit v - 1 of a set. Where links run both ways, node 1 comes before
node 2, so each tour is met once. The exact cost to finish keeps a diagram as narrow as it can be.
"""

from collections.abc import Callable, Sequence

import numpy as np

from moco_core.engine.diagram import Core, Layers, Parts, Steps, add_layers
from moco_core.engine.kernel import kernel, subroutine
from moco_core.engine.vectors import beyond, in_order
from moco_core.families.conditions import Limit
from moco_core.families.feasible_set import DiagramSet, FeasibleSet
from moco_core.families.tour.tours import Tours
from moco_core.model.numbers import Array

MOST_NODES = 16


@kernel
def _fill(rest: Array, costs: Array, is_directed: bool, far: int) -> None:
    """``rest[visited, node]`` becomes the least cost to finish; from ``far // 2`` up there is no way."""
    nodes = len(costs)
    others, onward = np.empty(nodes, dtype=np.int64), np.empty(nodes, dtype=rest.dtype)
    for node in range(nodes):
        rest[len(rest) - 1, node] = costs[node, 0]
    for visited in range(len(rest) - 2, -1, -1):
        if not is_directed and visited & 3 == 2:
            continue
        count = 0
        for node in range(1, nodes):
            if not visited >> (node - 1) & 1:
                others[count], onward[count] = node, rest[visited | 1 << (node - 1), node]
                count += 1
        for node in range(nodes):
            if (visited >> (node - 1) & 1) if node else visited == 0:
                least = far
                for k in range(count):
                    least = min(least, costs[node, others[k]] + onward[k])
                rest[visited, node] = least


@kernel
def _grow(states: Array, spent: Array, progress: Array, parts: Parts) -> Layers:
    return add_layers(_expand, states, spent, progress, parts)


@subroutine
def _expand(
    _: int,
    states: Array,
    spent: Array,
    rest: Array,
    first: Array,
    rows: Array,
    heads: Array,
    cost: Array,
    bound: int,
) -> Steps:
    """A state is the set visited and the last node. The leg home leads to the state (0, 0)."""
    most = 0
    for state in range(len(states)):
        most += first[states[state, 1] + 1] - first[states[state, 1]]
    parents, elements = np.empty(most, dtype=np.int64), np.empty(most, dtype=np.int64)
    children = np.empty((most, 2), dtype=np.int64)
    costs, estimates, filled = np.empty(most, dtype=cost.dtype), np.empty(most, dtype=cost.dtype), 0
    for state in range(len(states)):
        visited, last = states[state, 0], states[state, 1]
        for arc in range(first[last], first[last + 1]):
            head = heads[arc]
            if (visited >> (head - 1) & 1) if head else visited != len(rest) - 1:
                continue
            following, so_far = visited | 1 << (head - 1) if head else 0, spent[state] + cost[rows[arc]]
            estimate = so_far + (rest[following, head] if head else 0)
            if estimate <= bound:
                parents[filled], elements[filled] = state, rows[arc]
                children[filled, 0], children[filled, 1] = following, head
                costs[filled], estimates[filled] = so_far, estimate
                filled += 1
    return parents[:filled], elements[:filled], children[:filled], costs[:filled], estimates[:filled]


class FewStops(Tours, DiagramSet):
    listed, explore = DiagramSet.listed, DiagramSet.explore

    def absorbing(self, limits: Sequence[Limit]) -> tuple[FeasibleSet, list[Limit]]:
        if len(limits) <= self.most_limits:
            return self, list(limits)
        tours = Tours(self.network, self.is_directed, self.run)
        tours.allowed = self.allowed
        return tours.absorbing(limits)

    def _table(self, cost: Array, allowed: Array) -> tuple[Array, Array, Array]:
        """The cheapest row for each pair, its cost, and the cost to finish."""
        self.run.check()
        rows, far = self.cheapest(cost, allowed), _far(cost)
        costs, rest = cost[rows], np.full((2 ** (self.nodes - 1), self.nodes), far, dtype=cost.dtype)
        costs[rows < 0] = far
        _fill(rest, costs, self.is_directed, far)
        return rows, costs, rest

    def minimise(self, costs: Sequence[Array], allowed: Array) -> Array | None:
        cost = in_order(costs)
        # Python's integers would make a large table slow.
        if cost.dtype.hasobject and self.nodes > MOST_NODES // 2:
            return super().minimise(costs, allowed)
        rows, steps, rest = self._table(cost, allowed)
        if rest[0, 0] >= _far(cost) // 2:
            return None
        order, visited = [0], 0
        while left := [node for node in range(1, self.nodes) if not visited >> (node - 1) & 1]:
            order.append(min(left, key=lambda n: steps[order[-1], n] + rest[visited | 1 << (n - 1), n]))
            visited |= 1 << (order[-1] - 1)
        return np.sort(rows[order, np.roll(order, -1)])

    def cores(self, cost: Array, allowed: Array) -> Callable[[int], Core]:
        rest, (rows, tails, heads) = self._table(cost, allowed)[2], self.arcs(allowed)
        order = np.argsort(tails, kind="stable")
        parts = (
            rest,
            np.searchsorted(tails[order], np.arange(self.nodes + 1)),
            rows[order],
            heads[order],
            cost,
        )

        def core(bound: int) -> Core:
            bound = min(bound, _far(cost) // 2 - 1)
            return Core(
                np.zeros(0, dtype=np.int64),
                np.zeros(2, dtype=np.int64),
                self.nodes,
                _grow,
                (*parts, bound),
                cost.dtype,
            )

        return core


def _far(cost: Array) -> int:
    """Two of these still fit 64 bits, and half of it is beyond every total, whatever is added."""
    return beyond(cost) - 1
