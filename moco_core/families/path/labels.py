"""Multi-objective A*: labels leave the queue in the order of their first estimates.

The first objective then needs no dominance test (Pulido, Mandow and Pérez de la Cruz), so a node keeps
only the front of the other objectives, sorted.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from moco_core.engine.kernel import grown, helper, kernel
from moco_core.engine.run import Run
from moco_core.families.path import label_store as store
from moco_core.families.path import shortcuts
from moco_core.families.path.distances import Star
from moco_core.model.numbers import Array

_LABELS_PER_CALL = 200_000
_NO_ROOM_FOR_FRONTS = -5
# Columns of `blocks`, which place each node's front in `pool`. Its last row counts the entries in use.
_START, _SIZE, _ROOM = 0, 1, 2


def nondominated_paths(
    star: Star,
    allowed: Array,
    costs: Array,
    bounds: Array,
    is_bottleneck: Array,
    ranked: int,
    side_limits: int,
    box: Array,
    likely_most: int,
    source: int,
    target: int,
    run: Run,
) -> Iterator[Array]:
    """One path for each nondominated point in the box, in lexicographic order.

    ``costs`` has a row a data row, ``bounds`` a row a node. The first ``ranked`` columns, at least two,
    decide dominance; the others only have to stay in the box. So do the last ``side_limits`` of the ranked
    ones, once a path has reached the target.
    """

    def search(star: Star, allowed: Array, costs: Array) -> Iterator[tuple[Array, int]]:
        """Each path with the number of labels settled."""
        labels = store.LabelStore(bounds[source].tolist(), likely_most, len(allowed))
        pool = np.empty((len(labels.heap), ranked - 1), dtype=np.int64)
        blocks = np.zeros((len(bounds) + 1, 3), dtype=np.int32)
        fixed = (*star, allowed, costs, bounds, is_bottleneck, side_limits, box, source, target, blocks)

        def advance(*arrays: Array) -> int:
            nonlocal pool
            while (label := _advance(*fixed, pool, *arrays)) == _NO_ROOM_FOR_FRONTS:
                run.check_memory(3 * pool.nbytes + sum(array.nbytes for array in arrays))
                pool = grown(pool)
            return label

        return ((rows, int(labels.counts[store.SETTLED])) for rows in labels.paths(advance, run))

    given, most_labels = 0, shortcuts.labels_before(len(star.ends))
    for rows, settled in search(star, allowed, costs):
        yield rows
        given += 1
        if settled > most_labels and shortcuts.can_add_up(costs):
            break
    else:
        return
    # The same points come again, in the same order.
    shorter = shortcuts.Shortcuts(star, allowed, costs, is_bottleneck, target)
    for rows, _ in islice(search(shorter.star, shorter.allowed, shorter.costs), given, None):
        yield shorter.rows_of(rows)


@helper
def _place(pool: Array, start: int, size: int, value: int) -> int:
    """The first entry of a block whose leading value is above ``value``."""
    end = start + size
    while start < end:
        middle = (start + end) // 2
        if pool[middle, 0] <= value:
            start = middle + 1
        else:
            end = middle
    return start


@helper
def _dominated(pool: Array, blocks: Array, node: int, estimates: Array, label: int) -> bool:
    start, width = blocks[node, _START], pool.shape[1]
    entry = _place(pool, start, blocks[node, _SIZE], estimates[label, 1]) - 1
    # In a sorted front of two values, the last entry that could dominate is the only one to ask.
    last = max(start, entry) if width <= 2 else start
    q = 0
    while entry >= last and q < width:
        q = 1
        while q < width and pool[entry, q] <= estimates[label, q + 1]:
            q += 1
        entry -= 1
    return q == width


@helper
def _join_front(pool: Array, blocks: Array, node: int, estimates: Array, label: int) -> None:
    start, size, width = blocks[node, _START], blocks[node, _SIZE], pool.shape[1]
    if size == blocks[node, _ROOM]:
        for entry in range(size):
            for q in range(width):
                pool[blocks[-1, _SIZE] + entry, q] = pool[start + entry, q]
        start = blocks[node, _START] = blocks[-1, _SIZE]
        blocks[node, _ROOM] = 2 * size + 2
        blocks[-1, _SIZE] += 2 * size + 2
    place = _place(pool, start, size, estimates[label, 1] - 1)
    end = place
    for entry in range(place, start + size):
        q = 1
        while q < width and estimates[label, q + 1] <= pool[entry, q]:
            q += 1
        if q < width:
            for q in range(width if end != entry else 0):
                pool[end, q] = pool[entry, q]
            end += 1
    for entry in range(end, place, -1):
        for q in range(width):
            pool[entry, q] = pool[entry - 1, q]
    for q in range(width):
        pool[place, q] = estimates[label, q + 1]
    blocks[node, _SIZE] = end + 1 - start


@kernel
def _advance(
    first: Array,
    ends: Array,
    rows: Array,
    allowed: Array,
    costs: Array,
    bounds: Array,
    is_bottleneck: Array,
    side_limits: int,
    box: Array,
    source: int,
    target: int,
    blocks: Array,
    pool: Array,
    buckets: Array,
    heap: Array,
    waiting: Array,
    settled: Array,
    counts: Array,
) -> int:
    ranked = pool.shape[1] + 1
    for _ in range(_LABELS_PER_CALL):
        label = store.peek(buckets, heap, waiting, counts, ranked)
        if label < 0:
            return store.DONE
        node = ends[waiting[label, store.ARC]] if waiting[label, store.ARC] >= 0 else source
        lacking = store.lack_of_room(waiting, settled, counts, first[node + 1] - first[node])
        if lacking:
            return lacking
        if blocks[-1, _SIZE] + 2 * blocks[node, _SIZE] + 2 > len(pool):
            return _NO_ROOM_FOR_FRONTS
        label = store.pop(heap, waiting, counts, ranked)
        if _dominated(pool, blocks, node, waiting, label) or _dominated(pool, blocks, target, waiting, label):
            store.release(waiting, counts, label)
            continue
        for q in range(ranked - side_limits, ranked if node == target else 0):
            waiting[label, q] = bounds[source, q]
        _join_front(pool, blocks, node, waiting, label)
        store.settle(waiting, settled, counts, rows, label)
        for arc in range(first[node], first[node + 1] if node != target else 0):
            row, end, new = rows[arc], ends[arc], store.claim(waiting, counts)
            fits, is_worse = allowed[row], False
            for q in range(len(box)):
                if is_bottleneck[q]:
                    waiting[new, q] = max(waiting[label, q], costs[row, q], bounds[end, q])
                else:
                    waiting[new, q] = waiting[label, q] - bounds[node, q] + costs[row, q] + bounds[end, q]
                fits = fits and waiting[new, q] <= box[q]
                is_worse |= 0 < q < ranked and waiting[new, q] != waiting[label, q]
            if (
                not fits
                or _dominated(pool, blocks, end, waiting, new)
                or (is_worse and _dominated(pool, blocks, target, waiting, new))
            ):
                store.release(waiting, counts, new)
            else:
                store.enqueue(buckets, heap, waiting, counts, ranked, new, arc, end == target)
        store.release(waiting, counts, label)
        if node == target:
            return counts[store.SETTLED] - 1
    return store.PAUSED
