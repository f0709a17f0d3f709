"""A good tour, with no proof: 2-opt and exchanges of neighbouring stretches, restarted by small kicks."""

import numpy as np

from moco_core.engine.kernel import helper, kernel
from moco_core.engine.run import Run, Stopped
from moco_core.model.numbers import Array

_NEIGHBOURS = 8
_KICKS_A_NODE, _KICKS_A_CALL, _LONGEST_KICK = 10, 100, 50
_LEAST_GAIN = 1e-9


def good_order(costs: Array, is_symmetric: bool, run: Run) -> Array:
    """The nodes in travel order, for a square matrix of costs from 0 up."""
    nodes = len(costs)
    order, left = np.zeros(nodes, dtype=np.int64), np.arange(1, nodes)
    for place in run.checking(range(1, nodes)):
        order[place] = left[costs[order[place - 1], left].argmin()]
        left = left[left != order[place]]
    near = np.ascontiguousarray(np.argsort(costs, axis=1, kind="stable")[:, :_NEIGHBOURS])
    random, count = np.random.default_rng(0), min(nodes, _KICKS_A_CALL)
    for _ in range(_KICKS_A_NODE * nodes // count if nodes > 2 * _NEIGHBOURS else 1):
        lengths = random.integers(1, max(2, min(_LONGEST_KICK, nodes // 3)), (count, 2))
        _improve(
            costs, near, is_symmetric, order, np.column_stack([random.integers(0, nodes, count), lengths])
        )
        try:
            run.check()
        except Stopped:
            break  # This tour is better than none, and the caller's next check stops the solve.
    return order


@helper
def _exchange(order: Array, places: Array, spare: Array, start: int, first: int, second: int) -> None:
    """Swaps the two stretches that follow ``start``. With no second one, turns the first round."""
    for k in range(first + second):
        source = first - k if second == 0 else 1 + (k + first) % (first + second)
        spare[k] = order[(start + source) % len(order)]
    for k in range(first + second):
        order[(start + 1 + k) % len(order)] = spare[k]
        places[spare[k]] = (start + 1 + k) % len(order)


@helper
def _best_move(
    costs: Array, near: Array, is_symmetric: bool, order: Array, places: Array, node: int
) -> tuple[float, int, int]:
    """The gain and the stretches of the best move that gives the node a nearer successor."""
    nodes, start = len(order), places[node]
    after, best, first, second = order[(start + 1) % nodes], _LEAST_GAIN, 0, 0
    for other in near[node]:
        gain, ahead = costs[node, after] - costs[node, other], (places[other] - start) % nodes
        if gain <= 0 or ahead < 2:
            continue
        beyond, before = order[(places[other] + 1) % nodes], order[places[other] - 1]
        turned = gain + costs[other, beyond] - costs[after, beyond]
        if is_symmetric and turned > best:
            best, first, second = turned, ahead, 0
        for third in near[before]:
            last, further = order[places[third] - 1], (places[third] - start - 1) % nodes + 1
            swapped = (
                gain + costs[before, other] - costs[before, third] + costs[last, third] - costs[last, after]
            )
            if further > ahead and swapped > best:
                best, first, second = swapped, ahead - 1, further - ahead
    return best, first, second


@kernel
def _improve(costs: Array, near: Array, is_symmetric: bool, best: Array, kicks: Array) -> None:
    nodes, shortest = len(best), np.inf
    order, places, spare = best.copy(), best.copy(), best.copy()
    is_waiting = np.ones(nodes, dtype=np.bool_)
    for kick in range(-1, len(kicks)):
        for place in range(nodes):
            order[place], places[best[place]] = best[place], place
        start, first, second = (0, 0, 0) if kick < 0 else (kicks[kick, 0], kicks[kick, 1], kicks[kick, 2])
        node, rested = 0, 0
        while rested < nodes:
            if first:
                for step in (0, first, first + second):
                    is_waiting[order[(start + step) % nodes]] = True
                    is_waiting[order[(start + step + 1) % nodes]] = True
                _exchange(order, places, spare, start, first, second)
                first = rested = 0
            node, rested = (node + 1) % nodes, rested + 1
            if is_waiting[node]:
                _, first, second = _best_move(costs, near, is_symmetric, order, places, node)
                is_waiting[node], start, rested = False, places[node], 0 if first else rested
        length = 0.0
        for place in range(nodes):
            length += costs[order[place - 1], order[place]]
        if length <= shortest:
            shortest = length
            for place in range(nodes):
                best[place] = order[place]
