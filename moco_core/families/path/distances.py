"""Shortest paths for one cost column."""

from typing import NamedTuple

import numpy as np

from moco_core.engine.kernel import kernel
from moco_core.model.numbers import Array


class Star(NamedTuple):
    """The arcs of node ``v`` are ``first[v]:first[v + 1]``; each has a far end and a data row."""

    first: Array
    ends: Array
    rows: Array


@kernel
def star_arrays(
    nodes: int, tails: Array, heads: Array, forward: Array, backward: Array
) -> tuple[Array, Array, Array]:
    """A `Star` of the rows marked ``forward``, and of those marked ``backward`` turned round."""
    first = np.zeros(nodes + 2, dtype=np.int32)
    for row in range(len(tails)):
        first[tails[row] + 2] += forward[row]
        first[heads[row] + 2] += backward[row]
    for node in range(nodes):
        first[node + 2] += first[node + 1]
    ends, rows = np.empty(first[-1], dtype=np.int32), np.empty(first[-1], dtype=np.int32)
    for row in range(len(tails)):
        if forward[row]:
            ends[first[tails[row] + 1]], rows[first[tails[row] + 1]] = heads[row], row
            first[tails[row] + 1] += 1
        if backward[row]:
            ends[first[heads[row] + 1]], rows[first[heads[row] + 1]] = tails[row], row
            first[heads[row] + 1] += 1
    return first[:-1], ends, rows


@kernel
def dijkstra(
    first: Array,
    ends: Array,
    rows: Array,
    usable: Array,
    cost: Array,
    is_bottleneck: bool,
    start: int,
    start_value: int,
    goal: int,
    margin: int,
    far: int,
) -> tuple[Array, Array]:
    """Each node's distance from the start, ``far`` if it has none, and the arc that reaches it.

    The search ends ``margin`` percent beyond the goal. Nodes further out get that radius, which is
    still a consistent lower bound.
    """
    distance = np.full(len(first) - 1, far, dtype=cost.dtype)
    via = np.empty(len(first) - 1, dtype=np.int32)
    keys, queued = np.empty(len(ends) + 1, dtype=cost.dtype), np.empty(len(ends) + 1, dtype=np.int32)
    distance[start] = keys[0] = start_value
    queued[0], size, radius = start, 1, far
    while size:
        key, node = keys[0], queued[0]
        if key > radius:
            return np.minimum(distance, key), via
        size -= 1
        hole = 0
        while 2 * hole + 1 < size:
            child = 2 * hole + 1
            child += child + 1 < size and keys[child + 1] < keys[child]
            if keys[child] >= keys[size]:
                break
            keys[hole], queued[hole], hole = keys[child], queued[child], child
        keys[hole], queued[hole] = keys[size], queued[size]
        if key > distance[node]:
            continue
        if node == goal:
            radius = key + key // 100 * margin
        for arc in range(first[node], first[node + 1]):
            through = max(key, cost[rows[arc]]) if is_bottleneck else key + cost[rows[arc]]
            if usable[arc] and through < distance[ends[arc]]:
                distance[ends[arc]], via[ends[arc]] = through, arc
                hole, size = size, size + 1
                while hole and keys[(hole - 1) // 2] > through:
                    keys[hole], queued[hole] = keys[(hole - 1) // 2], queued[(hole - 1) // 2]
                    hole = (hole - 1) // 2
                keys[hole], queued[hole] = through, ends[arc]
    return distance, via


@kernel
def topological_order(first: Array, ends: Array) -> Array:
    """Shorter than the list of nodes when the graph has a cycle."""
    entering = np.zeros(len(first) - 1, dtype=np.int64)
    for end in ends:
        entering[end] += 1
    order, done, count = np.empty(len(entering), dtype=np.int64), 0, 0
    for node in range(len(entering)):
        if not entering[node]:
            order[count], count = node, count + 1
    while done < count:
        for arc in range(first[order[done]], first[order[done] + 1]):
            entering[ends[arc]] -= 1
            if not entering[ends[arc]]:
                order[count], count = ends[arc], count + 1
        done += 1
    return order[:count]


@kernel
def acyclic_distances(
    first: Array, ends: Array, rows: Array, usable: Array, cost: Array, order: Array, start: int, far: int
) -> tuple[Array, Array]:
    """As `dijkstra`, for costs of any sign."""
    distance = np.full(len(first) - 1, far, dtype=cost.dtype)
    via = np.empty(len(first) - 1, dtype=np.int32)
    distance[start] = 0
    for node in order:
        for arc in range(first[node], first[node + 1] if distance[node] < far else 0):
            if usable[arc] and distance[node] + cost[rows[arc]] < distance[ends[arc]]:
                distance[ends[arc]], via[ends[arc]] = distance[node] + cost[rows[arc]], arc
    return distance, via


@kernel
def tight_arcs(
    first: Array, ends: Array, rows: Array, usable: Array, cost: Array, distance: Array, goal: int
) -> Array:
    """The arcs that lie on shortest paths from the start, as far out as the goal can need them."""
    tight = np.zeros(len(ends), dtype=np.bool_)
    limit = distance[goal] if cost.min() >= 0 else distance.max()
    for node in range(len(first) - 1):
        for arc in range(first[node], first[node + 1] if distance[node] <= limit else 0):
            tight[arc] = usable[arc] and distance[node] + cost[rows[arc]] == distance[ends[arc]]
    return tight


@kernel
def trace(first: Array, rows: Array, via: Array, start: int, goal: int) -> Array:
    """The rows from the goal back to the start."""
    path, count = np.empty(len(via), dtype=np.int64), 0
    while goal != start:
        path[count], count = rows[via[goal]], count + 1
        goal = np.searchsorted(first, via[goal], side="right") - 1
    return path[:count].copy()


@kernel
def is_simple_path(
    rows: Array, tails: Array, heads: Array, directed: bool, passable: Array, source: int, target: int
) -> bool:
    seen, node = np.zeros(len(passable), dtype=np.bool_), source
    for row in rows:
        if tails[row] != node and (directed or heads[row] != node):
            return False
        seen[node], node = True, tails[row] + heads[row] - node
        if seen[node] or not passable[node]:
            return False
    return bool(node == target)
