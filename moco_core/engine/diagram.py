"""Decision diagrams: all solutions near a weighted optimum, with equal partial solutions merged.

Merging is what keeps ties harmless: 2^40 solutions of equal cost may share forty nodes.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from moco_core.engine.kernel import kernel, subroutine
from moco_core.engine.run import Run
from moco_core.model.numbers import Array

# For each step out of a state: its parent, the element that it toggles or -1, the new state, the
# cost so far, and a lower bound on the cost when finished.
Steps = tuple[Array, Array, Array, Array, Array]
# The last layer's states, their least costs, and the arcs that were added.
Layers = tuple[Array, Array, Array]
Parts = tuple[Any, ...]

_MOST_ARCS = 12_000_000
_MOST_CELLS = 8_000_000
# Few layers are at their widest, so one may have a node for every so many arcs that are still unspent.
_ARCS_A_NODE = 16
_CELLS_A_CALL = 16_000
# Entries of `progress`. The first node is that of the last layer.
_LAYER, _LAYERS, _WIDTH, _FIRST_NODE, _UNSPENT, _IS_WHOLE = range(6)


@dataclass(frozen=True)
class Core:
    """The decisions still open once all that would cost too much is fixed.

    A solution is ``base`` with the elements on a path toggled. ``grow`` is the family's kernel around
    `add_layers`, and ``parts`` are the further arguments of its steps. Each family needs such a kernel of its
    own, so that its steps are compiled and cached with it.
    """

    base: Array
    root: Array
    layers: int
    grow: Callable[[Array, Array, Array, Parts], Layers]
    parts: Parts
    cost_type: np.dtype


@dataclass(frozen=True)
class Diagram:
    """Arcs are sorted by head. Node 0 is the root, and the last node is the end."""

    base: Array
    tails: Array
    heads: Array
    elements: Array


def widest_affordable(core: Core) -> int:
    return max(1, min(_MOST_ARCS // _ARCS_A_NODE, _MOST_CELLS // len(core.root)))


def build(core: Core, width: int, run: Run) -> tuple[Diagram | None, bool]:
    """The diagram, if any solution is left in it, and whether ``width`` nodes a layer held them all."""
    states, costs = core.root.reshape(1, -1), np.zeros(1, dtype=core.cost_type)
    progress, arcs = np.array([0, core.layers, width, 0, _MOST_ARCS, 1]), []
    while progress[_LAYER] < core.layers:
        run.check()
        states, costs, added = core.grow(states, costs, progress, core.parts)
        if not len(states):
            return None, bool(progress[_IS_WHOLE])
        arcs.append(added)
    end = progress[_FIRST_NODE] + len(states)
    last = np.full((3, len(states)), -1, dtype=np.int32)
    last[0], last[1] = np.arange(progress[_FIRST_NODE], end), end
    return Diagram(core.base, *np.concatenate([*arcs, last], axis=1)), bool(progress[_IS_WHOLE])


@subroutine
def add_layers(
    expand: Callable[..., Steps], states: Array, costs: Array, progress: Array, parts: Parts
) -> Layers:
    """Many in one call, so that threads need not wait for the interpreter after each.

    ``expand(layer, states, costs, *parts)`` leaves out steps that cannot finish in time, and every step of
    the last layer finishes a solution.
    """
    arcs, filled = np.empty((3, _CELLS_A_CALL // states.shape[1] + 1), dtype=np.int32), 0
    is_full = False
    while progress[_LAYER] < progress[_LAYERS] and len(states) and not is_full:
        steps = expand(progress[_LAYER], states, costs, *parts)
        is_full = filled + len(steps[0]) >= arcs.shape[1]
        if is_full:
            arcs = _resized(arcs, filled, filled + len(steps[0]))
        start, progress[_FIRST_NODE] = progress[_FIRST_NODE], progress[_FIRST_NODE] + len(states)
        progress[_WIDTH] = max(1, min(progress[_WIDTH], progress[_UNSPENT] // _ARCS_A_NODE))
        states, costs, added, fits = _merge(
            steps, progress[_WIDTH], start, progress[_FIRST_NODE], arcs, filled
        )
        filled += added
        progress[_LAYER] += 1
        progress[_UNSPENT] -= added
        progress[_IS_WHOLE] &= fits
    return states, costs, arcs[:, :filled]


@subroutine
def _resized(arcs: Array, filled: int, room: int) -> Array:
    larger = np.empty((3, room), dtype=np.int32)
    for row in range(3):
        for arc in range(filled):
            larger[row, arc] = arcs[row, arc]
    return larger


@subroutine
def _merge(
    steps: Steps, width: int, start: int, following: int, arcs: Array, filled: int
) -> tuple[Array, Array, int, bool]:
    """The distinct states, their least costs, the number of arcs added, and whether ``width`` held all."""
    parents, elements, states, costs, estimates = steps
    count, size = states.shape
    last_slot = 1
    while last_slot < 3 * count:
        last_slot = 2 * last_slot + 1
    table = np.full(last_slot + 1, -1, dtype=np.int32)
    group, cheapest = np.empty(count, dtype=np.int32), np.empty(count, dtype=np.int32)
    groups = 0
    for step in range(count):
        code = 0
        for i in range(size):
            code = ((code ^ states[step, i] ^ (states[step, i] >> 31)) & 0x7FFFFFFF) * 1_540_483_477
            code ^= code >> 29
        slot = code & last_slot
        while table[slot] >= 0:
            i = 0
            while i < size and states[cheapest[table[slot]], i] == states[step, i]:
                i += 1
            if i == size:
                break
            slot = (slot + 1) & last_slot
        if table[slot] < 0:
            table[slot] = groups
            cheapest[groups] = step
            groups += 1
        elif costs[step] < costs[cheapest[table[slot]]]:
            cheapest[table[slot]] = step
        group[step] = table[slot]
    node = np.arange(groups)
    if groups > width:
        node[:] = -1
        node[np.argsort(estimates[cheapest[:groups]], kind="mergesort")[:width]] = np.arange(width)
    kept = min(groups, width)
    distinct, least = np.empty((kept, size), dtype=np.int64), np.empty(kept, dtype=costs.dtype)
    starts = np.zeros(kept + 2, dtype=np.int64)
    for step in range(count):
        if node[group[step]] >= 0:
            starts[node[group[step]] + 2] += 1
    for i in range(kept):
        starts[i + 2] += starts[i + 1]
    for step in range(count):
        head = node[group[step]]
        if head >= 0:
            place, starts[head + 1] = filled + starts[head + 1], starts[head + 1] + 1
            arcs[0, place], arcs[1, place] = start + parents[step], following + head
            arcs[2, place] = elements[step]
            if cheapest[group[step]] == step:
                least[head] = costs[step]
                for i in range(size):
                    distinct[head, i] = states[step, i]
    return distinct, least, starts[-1], groups <= width


@kernel
def narrow_order(nodes: int, tails: Array, heads: Array) -> Array:
    """A position for each node, such that few edges are open at a time."""
    position = np.full(nodes, -1, dtype=np.int64)
    opened = np.zeros(nodes, dtype=np.int64)
    touched = np.zeros(nodes, dtype=np.int64)
    for edge in range(len(tails)):
        opened[tails[edge]] += 1
        opened[heads[edge]] += 1
    for place in range(nodes):
        best = -1
        for node in range(nodes):
            if position[node] < 0 and (
                best < 0
                or (touched[node] == 0, opened[node], -touched[node])
                < (touched[best] == 0, opened[best], -touched[best])
            ):
                best = node
        position[best] = place
        for edge in range(len(tails)):
            if tails[edge] == best or heads[edge] == best:
                other = tails[edge] + heads[edge] - best
                opened[other] -= 2
                touched[other] = place + 1
    return position
