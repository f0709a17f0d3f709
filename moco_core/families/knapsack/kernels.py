"""The steps of a knapsack's diagram, and the optimum under one capacity."""

import numpy as np

from moco_core.engine.diagram import Layers, Parts, Steps, add_layers
from moco_core.engine.kernel import kernel, subroutine
from moco_core.model.numbers import Array


@kernel
def grow(states: Array, spent: Array, progress: Array, parts: Parts) -> Layers:
    return add_layers(_expand, states, spent, progress, parts)


@subroutine
def _expand(
    layer: int,
    states: Array,
    spent: Array,
    items: Array,
    changes: Array,
    penalties: Array,
    prices: Array,
    fill_rates: Array,
    shed_rates: Array,
    gap: int,
) -> Steps:
    """Flip one item or leave it. A state is the room left in each capacity, negative when overfull.

    Room that is still left at the end costs its price. Later flips cost at least the next penalty, and at
    least the rates for each unit that they fill or shed.
    """
    count, size = states.shape
    parents, elements = np.empty(2 * count, dtype=np.int64), np.empty(2 * count, dtype=np.int64)
    children = np.empty((2 * count, size), dtype=np.int64)
    costs, estimates = np.empty(2 * count, dtype=penalties.dtype), np.empty(2 * count, dtype=penalties.dtype)
    next_penalty = penalties[layer + 1] if layer + 1 < len(items) else gap + 1
    filled = 0
    for state in range(count):
        for flip in range(2):
            cost = spent[state] + flip * penalties[layer]
            if cost > gap:
                continue
            as_it_is, after_flips = cost, next_penalty
            for k in range(size):
                children[filled, k] = states[state, k] - flip * changes[layer, k]
                room = int(children[filled, k])
                if room < 0:
                    as_it_is = gap + 1
                    after_flips = max(after_flips, -room * shed_rates[layer, k])
                else:
                    as_it_is += room * prices[k]
                    after_flips = max(after_flips, room * fill_rates[layer, k])
            estimate = min(as_it_is, cost + after_flips)
            if estimate <= gap:
                parents[filled], elements[filled] = state, items[layer] if flip else -1
                costs[filled], estimates[filled] = cost, estimate
                filled += 1
    return parents[:filled], elements[:filled], children[:filled], costs[:filled], estimates[:filled]


@kernel
def best_flips(
    changes: Array, penalties: Array, price: int, room: int, unit: int, gap: int, cap: int, most_states: int
) -> tuple[Array, int]:
    """Dynamic programming outwards from the break item, over undominated states, as Pisinger does.

    Returns the items to flip and 1; or 0 if nothing fits, or -1 if ``most_states`` are too few. A state's
    excess is its cost over the bound; costs differ by whole ``unit``s, and shed rates stop at ``cap``.
    """
    count = len(changes)
    fill, shed = (
        np.full(count + 1, price, dtype=penalties.dtype),
        np.full(count + 1, cap, dtype=penalties.dtype),
    )
    for item in range(count - 1, -1, -1):
        rate = penalties[item] // max(1, abs(int(changes[item])))
        fill[item] = min(fill[item + 1], rate) if changes[item] > 0 else fill[item + 1]
        shed[item] = min(shed[item + 1], rate) if changes[item] < 0 else shed[item + 1]
    # Each layer's states follow the last one's, from the most room to the least.
    rooms, spent = np.empty(most_states, dtype=np.int64), np.empty(most_states, dtype=penalties.dtype)
    last_flip, earlier = np.empty(most_states, dtype=np.int32), np.empty(most_states, dtype=np.int32)
    rooms[0], spent[0], last_flip[0] = room, 0, -1
    start, end, best_item, best_before, found = 0, 1, -1, 0, 0
    if room >= 0:
        gap, found = price * room - unit, 1
    for item in range(count):
        if start == end or penalties[item] > gap:
            break
        if 3 * end - 2 * start > most_states:
            return changes[:0].copy(), -1
        next_penalty = penalties[item + 1] if item + 1 < count else gap + 1
        kept, flipped, filled, cheapest = start, start, end, gap
        is_first = True
        while kept < end or flipped < end:
            flips = kept == end or (flipped < end and rooms[flipped] - changes[item] > rooms[kept])
            state = flipped if flips else kept
            left = int(rooms[state] - changes[item] * flips)
            cost = spent[state] + penalties[item] if flips else spent[state]
            kept, flipped = kept + (not flips), flipped + flips
            excess = cost + price * left
            if not is_first and excess >= cheapest:
                continue
            cheapest, is_first = excess, False
            if left >= 0 and excess <= gap:
                best_item, best_before, gap, found = item, state, excess - unit, 1
            if cost + max(next_penalty, left * fill[item + 1], -left * shed[item + 1]) <= gap:
                rooms[filled], spent[filled] = left, cost
                last_flip[filled] = item if flips else last_flip[state]
                earlier[filled] = state if flips else earlier[state]
                filled += 1
        start, end = end, filled
    is_flipped = np.zeros(count, dtype=np.bool_)
    while best_item >= 0:
        is_flipped[best_item] = True
        best_item, best_before = last_flip[best_before], earlier[best_before]
    return np.flatnonzero(is_flipped), found
