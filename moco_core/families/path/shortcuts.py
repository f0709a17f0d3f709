"""A graph without its dead ends, in which an arc runs on to the next node that offers a choice.

A path never turns straight back. So an arc is dead if it leads only back or onto dead arcs, and where one
way on is left, the path takes it. On roads that spares about half of the labels.
"""

import numpy as np

from moco_core.engine.kernel import kernel
from moco_core.families.path.distances import Star
from moco_core.model.numbers import LARGEST_TOTAL, Array

# Searches of smaller graphs are over before this would pay.
FEWEST_ARCS = 20_000
# Each sweep finds dead ends one arc deeper. A shortcut is cut off so that it cannot circle for ever.
_SWEEPS, _LONGEST = 3, 16
_CHOICE, _DEAD = -1, -2
ARCS_A_LABEL = 4


def labels_before(arcs: int) -> float:
    """A search starts again over shortcuts once its labels have cost about as much as making them."""
    return arcs // ARCS_A_LABEL if arcs >= FEWEST_ARCS else np.inf


def can_add_up(costs: Array) -> bool:
    """A shortcut round a ring takes a row many times, which must not leave 64 bits."""
    return int(costs.max(initial=0)) < LARGEST_TOTAL // _LONGEST


class Shortcuts:
    """``star`` has the shortcuts, whose rows are those of ``costs`` and ``allowed``."""

    def __init__(self, star: Star, allowed: Array, costs: Array, is_bottleneck: Array, target: int) -> None:
        self._rows, self._next = star.rows, _next_arcs(*star, allowed, target)
        first, ends, self._starts, self.costs = _joined(*star, self._next, costs, is_bottleneck)
        self.star = Star(first, ends, np.arange(len(ends), dtype=np.int32))
        self.allowed = np.ones(len(ends), dtype=bool)

    def rows_of(self, shortcuts: Array) -> Array:
        return _spelt_out(shortcuts, self._starts, self._next, self._rows)


@kernel
def _next_arcs(first: Array, ends: Array, rows: Array, allowed: Array, target: int) -> Array:
    """For each arc the only one that can follow it, `_CHOICE` or `_DEAD`."""
    following = np.empty(len(ends), dtype=np.int32)
    for arc in range(len(ends)):
        following[arc] = _CHOICE if allowed[rows[arc]] else _DEAD
    for _ in range(_SWEEPS):
        for node in range(len(first) - 1):
            for arc in range(first[node], first[node + 1]):
                if following[arc] != _DEAD and ends[arc] != target:
                    ways, only = 0, _DEAD
                    for other in range(first[ends[arc]], first[ends[arc] + 1]):
                        if following[other] != _DEAD and ends[other] != node:
                            ways, only = ways + 1, other
                            if ways > 1:
                                break
                    following[arc] = _CHOICE if ways > 1 else only
    return following


@kernel
def _joined(
    first: Array, ends: Array, rows: Array, following: Array, costs: Array, is_bottleneck: Array
) -> tuple[Array, Array, Array, Array]:
    """Where each node's shortcuts start, and their ends, first arcs and costs."""
    places, far_ends, starts = np.zeros_like(first), np.empty_like(ends), np.empty_like(ends)
    totals, count = np.empty((len(ends), costs.shape[1]), dtype=costs.dtype), 0
    for node in range(len(first) - 1):
        for start in range(first[node], first[node + 1]):
            arc, length = start, 1
            for q in range(costs.shape[1]):
                totals[count, q] = costs[rows[arc], q]
            while following[arc] >= 0 and length < _LONGEST:
                arc, length = following[arc], length + 1
                for q in range(costs.shape[1]):
                    so_far, cost = totals[count, q], costs[rows[arc], q]
                    totals[count, q] = max(so_far, cost) if is_bottleneck[q] else so_far + cost
            if following[arc] != _DEAD:
                far_ends[count], starts[count], count = ends[arc], start, count + 1
        places[node + 1] = count
    return places, far_ends[:count], starts[:count], totals[:count]


@kernel
def _spelt_out(shortcuts: Array, starts: Array, following: Array, rows: Array) -> Array:
    path, count = np.empty(_LONGEST * len(shortcuts), dtype=np.int64), 0
    for shortcut in shortcuts:
        arc, end = starts[shortcut], count + _LONGEST
        while arc >= 0 and count < end:
            path[count], count, arc = rows[arc], count + 1, following[arc]
    return path[:count].copy()
