"""Kruskal's algorithm, the price of swapping an edge, and the steps of a tree's diagram."""

import numpy as np

from moco_core.engine.diagram import Layers, Parts, Steps, add_layers
from moco_core.engine.kernel import helper, kernel, subroutine
from moco_core.model.numbers import Array


@helper
def _root(parent: Array, node: int) -> int:
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


@kernel
def forest(order: Array, tails: Array, heads: Array, nodes: int) -> tuple[Array, Array]:
    """The edges, taken in order, that close no cycle; and each node's component."""
    parent, taken, count = np.arange(nodes), np.empty(nodes, dtype=np.int64), 0
    for edge in order:
        if count == nodes - 1:
            break
        a, b = _root(parent, tails[edge]), _root(parent, heads[edge])
        if a != b:
            parent[a], taken[count], count = b, edge, count + 1
    for node in range(nodes):
        parent[node] = _root(parent, node)
    return taken[:count].copy(), parent


@kernel
def swap_prices(tree: Array, allowed: Array, tails: Array, heads: Array, cost: Array, far: int) -> Array:
    """For each edge, the least that the tree's cost rises by one swap that drops it or brings it in."""
    nodes = len(tree) + 1
    # Peel leaves: a leaf's one remaining edge is the xor of all that touch it.
    degree, up = np.zeros(nodes, dtype=np.int64), np.zeros(nodes, dtype=np.int64)
    in_tree = np.zeros(len(tails), dtype=np.bool_)
    for edge in tree:
        in_tree[edge] = True
        for end in (tails[edge], heads[edge]):
            degree[end] += 1
            up[end] ^= edge
    parent, peeled, count = np.arange(nodes), np.full(nodes, nodes), 0
    for start in range(nodes):
        node = start
        while degree[node] == 1:
            parent[node] = tails[up[node]] + heads[up[node]] - node
            degree[node], peeled[node], count = 0, count, count + 1
            degree[parent[node]] -= 1
            up[parent[node]] ^= up[node]
            node = parent[node]
    prices = np.full(len(tails), far, dtype=cost.dtype)
    for edge in range(len(tails)):
        a, b = tails[edge], heads[edge]
        while allowed[edge] and not in_tree[edge] and a != b:
            if peeled[a] > peeled[b]:
                a, b = b, a
            price = cost[edge] - cost[up[a]]
            prices[edge], prices[up[a]] = min(prices[edge], price), min(prices[up[a]], price)
            a = parent[a]
    return prices


@kernel
def grow(states: Array, spent: Array, progress: Array, parts: Parts) -> Layers:
    return add_layers(_expand, states, spent, progress, parts)


@subroutine
def _expand(
    layer: int,
    states: Array,
    spent: Array,
    edges: Array,
    tails: Array,
    heads: Array,
    cost: Array,
    by_cost: Array,
    last_layer: Array,
    budget: int,
) -> Steps:
    """Take or leave one edge. A state names each open node by the first open node joined to it."""
    count, nodes = states.shape
    parents, elements = np.empty(2 * count, dtype=np.int64), np.empty(2 * count, dtype=np.int64)
    children = np.empty((2 * count, nodes), dtype=np.int64)
    costs, estimates = np.empty(2 * count, dtype=cost.dtype), np.empty(2 * count, dtype=cost.dtype)
    parent, name = np.empty(nodes, dtype=np.int64), np.empty(nodes, dtype=np.int64)
    later, filled = by_cost[by_cost > layer], 0
    for state in range(count):
        a, b = states[state, tails[layer]], states[state, heads[layer]]
        pieces = 0
        for node in range(nodes):
            parent[node] = states[state, node]
            pieces += parent[node] == node
        # Kruskal's forest without the edge. With it, the one that first joins its ends is spared.
        is_joined, left, spared = a == b, spent[state], 0
        root_a, root_b = a, b
        for edge in later:
            if pieces == 1:
                break
            first, second = _root(parent, tails[edge]), _root(parent, heads[edge])
            if first != second:
                parent[first], pieces, left = second, pieces - 1, left + cost[edge]
                root_a, root_b = second if root_a == first else root_a, second if root_b == first else root_b
                if root_a == root_b and not is_joined:
                    is_joined, spared = True, cost[edge]
        for take in range(2 if a != b else 1):
            estimate = left + take * (cost[layer] - spared)
            if pieces - (take and not is_joined) > 1 or estimate > budget:
                continue
            name[:] = -1
            for node in range(nodes):
                children[filled, node] = -1
                if last_layer[node] > layer:
                    piece = a if take and states[state, node] == b else states[state, node]
                    if name[piece] < 0:
                        name[piece] = node
                    children[filled, node] = name[piece]
            parents[filled], elements[filled] = state, edges[layer] if take else -1
            costs[filled], estimates[filled] = spent[state] + take * cost[layer], estimate
            filled += 1
    return parents[:filled], elements[:filled], children[:filled], costs[:filled], estimates[:filled]
