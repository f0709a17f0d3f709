"""Where the labels of a path search are kept.

A waiting label is a row of estimates followed by its arc, its parent and a link. It lies in a bucket by
its first estimate, and only the current bucket is a heap. A settled label keeps its parent and data row.

A child that ties with its parent in the first estimate is held and goes next, which spares the heap most of
its work. It may be settled though a tie dominates it, so labels at the target always wait their turn.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from moco_core.engine.kernel import grown, helper, kernel
from moco_core.engine.run import Run
from moco_core.engine.vectors import comes_before
from moco_core.model.numbers import Array

# What a search returns in place of a settled label.
PAUSED, DONE, NO_ROOM_TO_WAIT, NO_ROOM_TO_SETTLE = -1, -2, -3, -4
# The last columns of `waiting`, and the entries of `counts`.
ARC, PARENT, NEXT = -3, -2, -1
HEAPED, BUCKET, FREE, USED, SETTLED, LEAST, SHIFT, HELD, LEVEL = range(9)
# With more labels than this in the heap, those taken out of turn would too often be beaten later.
_MOST_RIVALS = 4096


class LabelStore:
    def __init__(self, first_label: Sequence[int], likely_most: int, graph_size: int) -> None:
        """First estimates beyond ``likely_most`` share the last bucket."""
        room = 512 if graph_size < 1000 else 1 << 15
        self.buckets, self.heap = np.full(room, -1, dtype=np.int32), np.zeros(room, dtype=np.int32)
        self.waiting = np.empty((room, len(first_label) + 3), dtype=np.int64)
        self.waiting[0] = *first_label, -1, -1, -1
        self.settled = np.empty((4 * room, 2), dtype=np.int32)
        shift = (max(0, likely_most - int(first_label[0])) // room).bit_length()
        self.counts = np.array([1, 0, -1, 1, 0, first_label[0], shift, -1, 0])

    def paths(self, advance: Callable[..., int], run: Run) -> Iterator[Array]:
        """``advance`` takes this store's arrays, and works until a label reaches the target."""
        while True:
            run.check()
            label = advance(self.buckets, self.heap, self.waiting, self.settled, self.counts)
            if label == DONE:
                return
            if label >= 0:
                yield _rows_to(self.settled, label)
            elif label != PAUSED:
                run.check_memory(3 * (self.waiting.nbytes + self.settled.nbytes))
                if label == NO_ROOM_TO_SETTLE:
                    self.settled = grown(self.settled)
                else:
                    self.waiting, self.heap = grown(self.waiting), grown(self.heap)


@kernel
def _rows_to(settled: Array, label: int) -> Array:
    count, step = 0, label
    while settled[step, 0] >= 0:
        count, step = count + 1, settled[step, 0]
    rows = np.empty(count, dtype=np.int64)
    for place in range(count - 1, -1, -1):
        rows[place], label = settled[label, 1], settled[label, 0]
    return rows


@helper
def push(heap: Array, waiting: Array, counts: Array, ranked: int, label: int) -> None:
    hole = counts[HEAPED]
    counts[HEAPED] += 1
    while hole and comes_before(waiting, ranked, label, heap[(hole - 1) >> 1]):
        heap[hole] = heap[(hole - 1) >> 1]
        hole = (hole - 1) >> 1
    heap[hole] = label


@helper
def pop(heap: Array, waiting: Array, counts: Array, ranked: int) -> int:
    """The held label, or the one that is lexicographically least in its first ``ranked`` estimates."""
    if counts[HELD] >= 0:
        top, counts[HELD] = counts[HELD], -1
        return top
    size = counts[HEAPED] = counts[HEAPED] - 1
    top, last, hole = heap[0], heap[size], 0
    counts[LEVEL] = waiting[top, 0]
    while 2 * hole + 1 < size:
        child = 2 * hole + 1
        if child + 1 < size and comes_before(waiting, ranked, heap[child + 1], heap[child]):
            child += 1
        if not comes_before(waiting, ranked, heap[child], last):
            break
        heap[hole], hole = heap[child], child
    heap[hole] = last
    return top


@helper
def claim(waiting: Array, counts: Array) -> int:
    """A free row of `waiting`."""
    label = counts[FREE]
    if label >= 0:
        counts[FREE] = waiting[label, NEXT]
    else:
        label = counts[USED]
        counts[USED] += 1
    return label


@helper
def release(waiting: Array, counts: Array, label: int) -> None:
    waiting[label, NEXT], counts[FREE] = counts[FREE], label


@helper
def enqueue(
    buckets: Array,
    heap: Array,
    waiting: Array,
    counts: Array,
    ranked: int,
    label: int,
    arc: int,
    is_at_target: bool,
) -> None:
    """As a child of the label settled last."""
    waiting[label, ARC], waiting[label, PARENT] = arc, counts[SETTLED] - 1
    place = min((waiting[label, 0] - counts[LEAST]) >> counts[SHIFT], len(buckets) - 1)
    may_be_held = counts[HELD] < 0 and counts[HEAPED] < _MOST_RIVALS and not is_at_target
    if may_be_held and waiting[label, 0] == counts[LEVEL]:
        counts[HELD] = label
    elif place == counts[BUCKET]:
        push(heap, waiting, counts, ranked, label)
    else:
        waiting[label, NEXT], buckets[place] = buckets[place], label


@helper
def peek(buckets: Array, heap: Array, waiting: Array, counts: Array, ranked: int) -> int:
    """The label that `pop` will give, or -1 when none is left."""
    if counts[HELD] >= 0:
        return counts[HELD]
    while not counts[HEAPED] and counts[BUCKET] + 1 < len(buckets):
        counts[BUCKET] += 1
        label = buckets[counts[BUCKET]]
        while label >= 0:
            push(heap, waiting, counts, ranked, label)
            label = waiting[label, NEXT]
    return heap[0] if counts[HEAPED] else -1


@helper
def lack_of_room(waiting: Array, settled: Array, counts: Array, children: int) -> int:
    if counts[SETTLED] == len(settled):
        return NO_ROOM_TO_SETTLE
    return NO_ROOM_TO_WAIT if counts[USED] + children >= len(waiting) else 0


@helper
def settle(waiting: Array, settled: Array, counts: Array, rows: Array, label: int) -> None:
    settled[counts[SETTLED], 0] = waiting[label, PARENT]
    settled[counts[SETTLED], 1] = rows[waiting[label, ARC]] if waiting[label, ARC] >= 0 else -1
    counts[SETTLED] += 1
