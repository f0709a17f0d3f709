"""Wong's dual ascent. It only suggests cuts, which spares a relaxation most of its rounds."""

import numpy as np

from moco_core.engine.kernel import kernel
from moco_core.model.numbers import Array

_MOST_WORK = 50_000_000


@kernel
def ascent_cuts(first: Array, arcs: Array, tails: Array, left: Array, terminals: int, found: Array) -> Array:
    """Fills ``found`` with the arcs of cuts that part a terminal from node 0, and returns where each starts.

    ``arcs[first[v]:first[v + 1]]`` enter v. Around each terminal grows the set that reaches it by arcs that
    are paid for. The set with the fewest entering arcs pays next, and ``left`` is what is still to pay.
    """
    nodes, starts = len(first) - 1, [0]
    sizes, seen, queue = np.zeros(terminals), np.full(nodes, -1), np.empty(nodes, dtype=np.int64)
    sizes[0], step, work = np.inf, 0, 0
    while sizes.min() < np.inf and work < _MOST_WORK and starts[-1] + len(arcs) <= len(found):
        terminal, step = sizes.argmin(), step + 1
        queue[0], seen[terminal], done, count, is_joined = terminal, step, 0, 1, False
        while done < count and not is_joined:
            for arc in arcs[first[queue[done]] : first[queue[done] + 1]]:
                tail = tails[arc]
                if left[arc] <= 0 and seen[tail] != step:
                    queue[count], seen[tail], count = tail, step, count + 1
                    is_joined = is_joined or tail == 0 or (tail < terminals and sizes[tail] < np.inf)
            done += 1
        end, least, work = starts[-1], np.inf, work + 8 * count + terminals
        for node in queue[: 0 if is_joined else count]:
            for arc in arcs[first[node] : first[node + 1]]:
                if seen[tails[arc]] != step:
                    found[end], end, least = arc, end + 1, min(least, left[arc])
        expected, sizes[terminal] = sizes[terminal], end - starts[-1] if end > starts[-1] else np.inf
        if sizes[terminal] <= expected:
            for arc in found[starts[-1] : end]:
                left[arc] -= least
            starts.append(end)
    return np.array(starts)
