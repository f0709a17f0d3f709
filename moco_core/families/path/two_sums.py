"""Paths with two sums: BOA* (Hernández and others), in which a dominance test is one comparison."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from moco_core.engine.kernel import kernel
from moco_core.engine.run import Run
from moco_core.families.path import label_store as store
from moco_core.families.path import shortcuts
from moco_core.families.path.distances import Star
from moco_core.model.numbers import Array
from moco_core.model.scale import Point

_LABELS_PER_CALL = 1_000_000
# Columns of `nodes`: three bounds to the target, and the least second estimate settled there.
_FIRST, _SECOND, _WEIGHTED, _TO_BEAT = 0, 1, 2, 3

# Weights, the weighted distances to the target, and the most that the weighted sum may be.
Guide = tuple[Point, Array, int]


@dataclass(frozen=True)
class TwoSums:
    star: Star
    allowed: Array
    costs: Sequence[Array]
    bounds: Sequence[Array]
    source: int
    target: int
    run: Run
    # Turns the rows of ``star`` into the data's.
    spell: Callable[[Array], Array] = np.asarray

    def shortened(self) -> "TwoSums":
        """The same search over shortcuts, whose ``costs`` are no longer those of the data's rows."""
        costs = np.column_stack(self.costs)
        if len(self.star.ends) < shortcuts.FEWEST_ARCS or not shortcuts.can_add_up(costs):
            return self
        shorter = shortcuts.Shortcuts(self.star, self.allowed, costs, np.zeros(2, dtype=bool), self.target)
        columns = list(shorter.costs.T.copy())
        return replace(self, star=shorter.star, allowed=shorter.allowed, costs=columns, spell=shorter.rows_of)

    def paths(self, box: Point, guide: Guide | None = None) -> Iterator[tuple[Array, int]]:
        """A path for each nondominated point in the box, by rising first sum, and the labels settled."""
        weights, distance, limit = guide or ((0, 0), 0, 0)
        nodes = np.empty((len(self.bounds[0]), 4), dtype=np.int64)
        for column, values in enumerate([*self.bounds, distance, box[1] + 1]):
            nodes[:, column] = values
        if nodes[self.source, _FIRST] > box[0]:
            return
        labels = store.LabelStore(nodes[self.source, :2].tolist(), box[0], len(self.allowed))
        fixed = np.array([self.source, self.target, box[0], *weights, limit])
        arrays = (*self.star, self.allowed, self.costs[0], self.costs[1], fixed, nodes)
        for rows in labels.paths(partial(_advance, *arrays), self.run):
            yield self.spell(rows), int(labels.counts[store.SETTLED])


@kernel
def _advance(
    first: Array,
    ends: Array,
    rows: Array,
    allowed: Array,
    first_costs: Array,
    second_costs: Array,
    fixed: Array,
    nodes: Array,
    buckets: Array,
    heap: Array,
    waiting: Array,
    settled: Array,
    counts: Array,
) -> int:
    source, target, most, first_weight, second_weight, most_weighted = fixed
    to_beat = nodes[target, _TO_BEAT]
    for _ in range(_LABELS_PER_CALL):
        label = store.peek(buckets, heap, waiting, counts, 2)
        if label < 0:
            return store.DONE
        node = ends[waiting[label, store.ARC]] if waiting[label, store.ARC] >= 0 else source
        lacking = store.lack_of_room(waiting, settled, counts, first[node + 1] - first[node])
        if lacking:
            return lacking
        label = store.pop(heap, waiting, counts, 2)
        store.release(waiting, counts, label)
        if waiting[label, _SECOND] >= min(to_beat, nodes[node, _TO_BEAT]):
            continue
        nodes[node, _TO_BEAT] = waiting[label, _SECOND]
        store.settle(waiting, settled, counts, rows, label)
        if node == target:
            return counts[store.SETTLED] - 1
        spent_first = waiting[label, _FIRST] - nodes[node, _FIRST]
        spent_second = waiting[label, _SECOND] - nodes[node, _SECOND]
        for arc in range(first[node], first[node + 1]):
            row, end = rows[arc], ends[arc]
            second = spent_second + second_costs[row]
            if second + nodes[end, _SECOND] >= min(to_beat, nodes[end, _TO_BEAT]):
                continue
            so_far = spent_first + first_costs[row]
            if so_far + nodes[end, _FIRST] > most or not allowed[row]:
                continue
            if first_weight * so_far + second_weight * second + nodes[end, _WEIGHTED] <= most_weighted:
                label = store.claim(waiting, counts)
                waiting[label, _FIRST] = so_far + nodes[end, _FIRST]
                waiting[label, _SECOND] = second + nodes[end, _SECOND]
                store.enqueue(buckets, heap, waiting, counts, 2, label, arc, end == target)
    return store.PAUSED
