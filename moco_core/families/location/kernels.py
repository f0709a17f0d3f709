"""The hot loops of the branch and bound over sites.

Row r may use the first ``lengths[r]`` sites of ``order[r]``. The site at a place there adds
``costs[r, place, k]`` to total k, and never less than one before it. Opening a site adds
``opening[k, site]``. Total k may be at most ``most[k]``. For the bounds, its terms and its limit are rounded
down by ``shifts[k]`` bits, which loses no solution.
"""

import numpy as np

from moco_core.engine.kernel import helper, kernel
from moco_core.model.numbers import Array

CLOSED, UNDECIDED, OPEN = -1, 0, 1
SOLVED = -1
# The prices add up to no more than this, and no bound is followed below minus `_ENDLESS`.
_ALL_PRICES, _ENDLESS = 1 << 59, 1 << 62
_MOST_SWAPS = 200


@helper
def _offer(
    order: Array,
    lengths: Array,
    costs: Array,
    opening: Array,
    sites: Array,
    most: Array,
    goal: int,
    best: Array,
    totals: Array,
) -> bool:
    """Keep the sites if they keep the limits, and then ask for a lower goal."""
    for k in range(len(most)):
        totals[k] = 0
        for site in range(len(sites)):
            if sites[site]:
                totals[k] += opening[k, site]
    for row in range(len(order)):
        place = 0
        while place < lengths[row] and not sites[order[row, place]]:
            place += 1
        if place == lengths[row]:
            return False
        for k in range(costs.shape[2]):
            totals[k] += costs[row, place, k]
    for k in range(len(most)):
        if totals[k] > most[k]:
            return False
    for site in range(len(sites)):
        best[site] = sites[site]
    if goal >= 0:
        most[goal] = totals[goal] - 1
    return True


@helper
def _priced(costs: Array, row: int, place: int, shifts: Array, weights: Array) -> int:
    cost = 0
    for k in range(costs.shape[2]):
        cost += weights[k] * (costs[row, place, k] >> shifts[k])
    return cost


@kernel
def improve_by_swaps(
    order: Array,
    lengths: Array,
    costs: Array,
    opening: Array,
    shifts: Array,
    fewest: int,
    utmost: int,
    multipliers: Array,
    sites: Array,
    most: Array,
    goal: int,
    best: Array,
    prices: Array,
    sets_prices: bool,
) -> bool:
    """Open, close or exchange one site while that lowers the weighted totals. True if a solution was met."""
    size, weights = len(sites), multipliers.astype(np.int64)
    own, unserved, totals = np.zeros(size), 1.0, np.zeros(len(most), dtype=np.int64)
    for k in range(len(most)):
        own += weights[k] * (opening[k] >> shifts[k])
    for row in range(len(order)):
        unserved += _priced(costs, row, lengths[row] - 1, shifts, weights)
    unserved += np.abs(own).sum()
    is_found = False
    for _ in range(_MOST_SWAPS):
        if _offer(order, lengths, costs, opening, sites, most, goal, best, totals):
            is_found = True
            if goal < 0:
                break
        opened, slots = np.flatnonzero(sites), np.cumsum(sites) - 1
        # What opening a site gains, what closing one loses, and how much of that loss the other makes good.
        gains, losses, spared = -own, -own[opened], np.zeros((len(opened), size))
        for row in range(len(order)):
            first, second, slot, end = unserved, unserved, -1, 0
            while end < lengths[row]:
                if sites[order[row, end]]:
                    if slot >= 0:
                        second = _priced(costs, row, end, shifts, weights)
                        break
                    first, slot = _priced(costs, row, end, shifts, weights), slots[order[row, end]]
                end += 1
            if slot >= 0:
                losses[slot] += second - first
            if sets_prices:
                prices[row] = first if slot >= 0 else 0
            for place in range(end):
                cost = _priced(costs, row, place, shifts, weights)
                gains[order[row, place]] += max(0.0, first - cost)
                if slot >= 0:
                    spared[slot, order[row, place]] += second - max(first, cost)
        if len(opened) > utmost:
            sites[opened[np.argmin(losses)]] = False
            continue
        top, leaving, entering = 1e-12 * unserved, -1, -1
        for site in range(size):
            if sites[site]:
                if len(opened) > fewest and -losses[slots[site]] > top:
                    top, leaving, entering = -losses[slots[site]], site, -1
                continue
            if len(opened) < utmost and gains[site] > top:
                top, leaving, entering = gains[site], -1, site
            for slot in range(len(opened)):
                if gains[site] - losses[slot] + spared[slot, site] > top:
                    top, leaving, entering = (
                        gains[site] - losses[slot] + spared[slot, site],
                        opened[slot],
                        site,
                    )
        if leaving < 0 and entering < 0:
            break
        if leaving >= 0:
            sites[leaving] = False
        if entering >= 0:
            sites[entering] = True
    return is_found


@helper
def _narrow(
    order: Array,
    lengths: Array,
    costs: Array,
    opening: Array,
    most: Array,
    status: Array,
    places: Array,
    ends: Array,
    least: Array,
) -> bool:
    """List each row's places up to its first open site, and decide what a limit alone decides.

    False if the node holds no solution even when every client has its nearest site that is not closed.
    """
    for k in range(len(most)):
        least[k] = 0
        for site in range(len(status)):
            if status[site] == OPEN or (status[site] == UNDECIDED and opening[k, site] < 0):
                least[k] += opening[k, site]
    for row in range(len(order)):
        ends[row] = 0
        for place in range(lengths[row]):
            if status[order[row, place]] != CLOSED:
                places[row, ends[row]] = place
                ends[row] += 1
                if status[order[row, place]] == OPEN:
                    break
        if not ends[row]:
            return False
        for k in range(costs.shape[2]):
            least[k] += costs[row, places[row, 0], k]
    for k in range(len(most)):
        if least[k] > most[k]:
            return False
        for site in range(len(status)):
            if status[site] == UNDECIDED and abs(opening[k, site]) > most[k] - least[k]:
                status[site] = CLOSED if opening[k, site] > 0 else OPEN
    return True


@kernel
def bound_node(
    order: Array,
    lengths: Array,
    costs: Array,
    opening: Array,
    shifts: Array,
    fewest: int,
    utmost: int,
    caps: Array,
    status: Array,
    prices: Array,
    multipliers: Array,
    sites: Array,
    most: Array,
    goal: int,
    best: Array,
    steps: int,
) -> int:
    """Raise the bound by subgradient steps, and decide the sites that the limits force.

    The bound is on the weighted excess over the limits, so above 0 it leaves no solution. Returns the site to
    branch on, or `SOLVED`. The best prices and multipliers stay, and ``sites`` are the relaxation's.
    """
    rows, size, served = costs.shape
    limits = len(most)
    places, ends = np.empty((rows, size), dtype=np.int32), np.empty(rows, dtype=np.int64)
    totals, excess = np.zeros(limits, dtype=np.int64), np.zeros(limits)
    if not _narrow(order, lengths, costs, opening, most, status, places, ends, totals):
        return SOLVED
    # A multiplier moves the prices with it, by what each row's cost is at the edge of its price.
    edges, norms = np.zeros((rows, served)), np.zeros(limits)
    weights = multipliers.astype(np.int64)
    for row in range(rows):
        at = 0
        while at + 1 < ends[row] and _priced(costs, row, places[row, at + 1], shifts, weights) < prices[row]:
            at += 1
        for k in range(served):
            edges[row, k] = costs[row, places[row, at], k] >> shifts[k]
            norms[k] += (
                (costs[row, places[row, min(at + 1, ends[row] - 1)], k] - costs[row, places[row, 0], k])
                >> shifts[k]
            ) ** 2.0
    for k in range(limits):
        norms[k] = max(norms[k] + ((opening[k] >> shifts[k]) ** 2.0).mean() * max(fewest, sites.sum()), 1.0)
    trial, factors, whole = prices.copy(), multipliers.copy(), np.zeros(rows, dtype=np.int64)
    direction, turn, usage = np.zeros(rows), np.zeros(limits), np.zeros(size)
    reduced, chosen = np.zeros(size, dtype=np.int64), np.zeros(size, dtype=np.bool_)
    highest, stride, stalled = -_ENDLESS, 1.5, 0
    for _ in range(steps):
        bound = 0
        reduced[:] = 0
        for k in range(limits):
            weights[k] = int(factors[k])
            for site in range(size if weights[k] else 0):
                reduced[site] += weights[k] * (opening[k, site] >> shifts[k])
        for row in range(rows):
            whole[row] = int(min(trial[row], _ALL_PRICES - bound))
            bound += whole[row]
            for at in range(ends[row]):
                cost = _priced(costs, row, places[row, at], shifts, weights)
                if cost >= whole[row]:
                    break
                reduced[order[row, places[row, at]]] -= whole[row] - cost
        for k in range(limits):
            bound -= weights[k] * (most[k] >> shifts[k])
        free = np.flatnonzero(status == UNDECIDED)
        free, opened = free[np.argsort(reduced[free])], (status == OPEN).sum()
        needed, room = max(fewest - opened, 0), min(utmost - opened, len(free))
        if needed > room:
            return SOLVED
        taken = min(max((reduced[free] < 0).sum(), needed), room)
        chosen[:] = status == OPEN
        chosen[free[:taken]] = True
        for site in range(size):
            usage[site] = 0.9 * usage[site] + 0.1 * chosen[site]
            if chosen[site]:
                bound = max(bound + reduced[site], -_ENDLESS)
        if bound > 0:
            return SOLVED
        if _offer(order, lengths, costs, opening, chosen, most, goal, best, totals):
            if goal < 0:
                return SOLVED
            highest = -_ENDLESS
        # What stands in for a chosen site that closes, and what gives way to another that opens.
        following = reduced[free[taken]] if taken < len(free) else _ENDLESS
        last = reduced[free[taken - 1]] if taken else -_ENDLESS
        following, last = (
            following if taken == needed else min(following, 0),
            last if taken == room else max(last, 0),
        )
        undecided = 0
        for at in range(len(free)):
            site = free[at]
            rival = following if chosen[site] else last
            if abs(rival) == _ENDLESS or bound + abs(reduced[site] - rival) > 0:
                status[site] = OPEN if chosen[site] else CLOSED
            else:
                undecided += 1
        if not undecided:
            return SOLVED
        stalled += 1
        if bound > highest:
            highest, stalled = bound, 0
            prices[:], multipliers[:], sites[:] = trial, factors, chosen
        elif stalled == 8:
            stride, stalled = stride / 2, 0
        for k in range(limits):
            excess[k] = -(most[k] >> shifts[k])
            for site in range(size):
                excess[k] += chosen[site] * (opening[k, site] >> shifts[k])
        length = 1e-9
        for row in range(rows):
            unserved = 1
            for at in range(ends[row]):
                place = places[row, at]
                if _priced(costs, row, place, shifts, weights) >= whole[row]:
                    break
                if chosen[order[row, place]]:
                    unserved -= 1
                    for k in range(1, served):
                        excess[k] += costs[row, place, k] >> shifts[k]
            for k in range(1, served):
                excess[k] += unserved * edges[row, k]
            direction[row] = unserved + 0.5 * direction[row]
            length += direction[row] ** 2
        for k in range(1, limits):
            turn[k] = excess[k] + 0.5 * turn[k]
            if factors[k] <= 0 and turn[k] < 0:
                turn[k] = 0
            length += turn[k] ** 2 / norms[k]
        aim = weights[0] * (0.02 * abs(most[0] >> shifts[0]) + 1)
        reach = stride * (aim - bound) / max(length, 1.0)
        for k in range(1, limits):
            factors[k] = min(max(factors[k] + reach * turn[k] / norms[k], 0.0), caps[k])
        for row in range(rows):
            trial[row] += reach * direction[row]
            for k in range(1, served):
                trial[row] += (int(factors[k]) - weights[k]) * edges[row, k]
            trial[row] = max(trial[row], 0.0)
            if status[order[row, places[row, ends[row] - 1]]] == OPEN:
                trial[row] = min(trial[row], _priced(costs, row, places[row, ends[row] - 1], shifts, factors))
    branch, doubt = SOLVED, 2.0
    for site in range(size):
        if status[site] == UNDECIDED and abs(usage[site] - 0.6) < doubt:
            branch, doubt = site, abs(usage[site] - 0.6)
    return branch
