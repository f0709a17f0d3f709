"""Small cuts in a graph, by augmenting paths."""

import numpy as np

from moco_core.engine.kernel import helper, kernel
from moco_core.model.numbers import Array

_NOTHING = 1e-9
# A cut must fall this far short of the demand to be worth a row.
SHORTFALL = 1e-3


@helper
def _reach(
    first: Array, following: Array, ends: Array, room: Array, start: int, flip: int, via: Array, queue: Array
) -> None:
    """Marks in ``via`` what ``start`` reaches, or with ``flip`` what reaches it; -1 is unreached."""
    for node in range(len(via)):
        via[node] = -1
    via[start], queue[0], done, count = len(ends), start, 0, 1
    while done < count:
        arc = first[queue[done]]
        while arc >= 0:
            if room[arc ^ flip] > _NOTHING and via[ends[arc]] < 0:
                via[ends[arc]], queue[count] = arc, ends[arc]
                count += 1
            arc = following[arc]
        done += 1


@kernel
def thin_cuts(
    tails: Array, heads: Array, capacity: Array, root: int, demands: Array, depth: int, most: int
) -> tuple[Array, Array]:
    """Masks of nodes into which less can flow from the root than one of them demands, and that node.

    Each cut is then widened, so the next is another one. A node gives up to ``depth`` of them.
    """
    nodes, arcs = len(demands), 2 * len(tails)
    first, following = np.full(nodes, -1), np.empty(arcs, dtype=np.int64)
    ends, full, room = np.empty(arcs, dtype=np.int64), np.zeros(arcs), np.empty(arcs)
    for arc in range(arcs):
        start, end = tails[arc // 2], heads[arc // 2]
        if arc % 2:
            start, end = end, start
        else:
            full[arc] = capacity[arc // 2]
        ends[arc], following[arc], first[start] = end, first[start], arc
    via, queue = np.empty(nodes, dtype=np.int64), np.empty(nodes, dtype=np.int64)
    masks, sinks, count = np.zeros((most, nodes), dtype=np.bool_), np.empty(most, dtype=np.int64), 0
    for sink in range(nodes):
        missing, found = demands[sink] - SHORTFALL, 0
        for arc in range(arcs if missing > 0 else 0):
            room[arc] = full[arc]
        while sink != root and missing > 0 and found < depth and count < most:
            _reach(first, following, ends, room, sink, 1, via, queue)
            if via[root] >= 0:
                node, flow = root, np.inf
                while node != sink:
                    node, flow = ends[via[node] ^ 1], min(flow, room[via[node] ^ 1])
                node, missing = root, missing - flow
                while node != sink:
                    room[via[node] ^ 1] -= flow
                    room[via[node]] += flow
                    node = ends[via[node] ^ 1]
                continue
            for node in range(nodes):
                masks[count, node] = via[node] >= 0
            for arc in range(0, arcs, 2):
                if via[ends[arc]] >= 0 and via[ends[arc + 1]] < 0:
                    full[arc] += demands[sink]
                    room[arc] += demands[sink]
            sinks[count], count, found = sink, count + 1, found + 1
    return masks[:count], sinks[:count]
