"""The p-median problem by branch and bound, on the Lagrangian relaxation of serving each client once.

The multipliers are integers on a finer grid than the distances, so every bound is exact.
"""

import numpy as np

from moco_core.engine.kernel import kernel
from moco_core.engine.run import Run
from moco_core.model.numbers import Array

_CLOSED, _UNDECIDED, _OPEN = -1, 0, 1
_PAIRS_PER_CALL = 40_000_000
_FINEST = 1024


def fits(matrix: Array, allowed: Array) -> bool:
    """Whether all bounds stay in 64 bits."""
    return (int(matrix[allowed].max(initial=0)) + 1) * matrix.size * len(matrix) < 2**58


def least_total(matrix: Array, allowed: Array, start: Array, run: Run) -> Array:
    """The sites, as many as in ``start``, of least total distance when clients use allowed pairs only.

    ``start`` must serve every client.
    """
    longest = int(matrix[allowed].max()) + 1
    scale = min(_FINEST, 2**58 // (longest * matrix.size * len(matrix)))
    # A client left unserved costs more than any whole solution.
    costs = np.where(allowed, matrix, longest * len(matrix)) * scale
    order = np.array([np.argsort(row, kind="stable") for row in run.checking(costs)])
    nearest_first = np.take_along_axis(costs, order, axis=1)
    best = start.copy()

    def improve(sites: Array) -> int:
        while _swap_once(costs, sites):
            run.check()
        return int(costs[:, sites].min(axis=1).sum())

    upper = improve(best)
    nodes = [(np.zeros(costs.shape[1], dtype=np.int64), costs[:, best].min(axis=1), 400)]
    while nodes:
        run.check()
        status, prices, steps = nodes.pop()
        steps = max(5, min(steps, _PAIRS_PER_CALL // costs.size))
        sites, branch = _bound(order, nearest_first, status, prices, len(best), upper - scale, steps)
        if (value := improve(sites) if branch >= 0 else int(costs[:, sites].min(axis=1).sum())) < upper:
            best, upper = sites, value
        for decision in (_CLOSED, _OPEN) if branch >= 0 else ():
            child = status.copy()
            child[branch] = decision
            nodes.append((child, prices.copy(), 60))
    return np.sort(best)


@kernel
def _swap_once(costs: Array, sites: Array) -> bool:
    """Make the best exchange of an open site for another, if one lowers the total."""
    clients, count = len(costs), len(sites)
    gains, losses = (
        np.zeros(costs.shape[1], dtype=np.int64),
        np.zeros((count, costs.shape[1]), dtype=np.int64),
    )
    for client in range(clients):
        own, first, second = 0, costs[client, sites[0]], 1 << 60
        for place in range(1, count):
            if costs[client, sites[place]] < first:
                own, first, second = place, costs[client, sites[place]], first
            else:
                second = min(second, costs[client, sites[place]])
        for site in range(costs.shape[1]):
            gains[site] += max(0, first - costs[client, site])
            losses[own, site] += max(0, min(second, costs[client, site]) - first)
    most, leaving, entering = 0, -1, -1
    for place in range(count):
        for site in range(costs.shape[1]):
            if gains[site] - losses[place, site] > most:
                most, leaving, entering = gains[site] - losses[place, site], place, site
    if most:
        sites[leaving] = entering
    return most > 0


@kernel
def _bound(
    order: Array, costs: Array, status: Array, prices: Array, count: int, wanted: int, steps: int
) -> tuple[Array, int]:
    """Raise the prices' bound, and decide the sites that a total of at most ``wanted`` forces.

    Returns the relaxation's sites, and the site to branch on: -1 if no other set can reach ``wanted``.
    """
    clients, size = costs.shape
    trial, savings = prices.copy(), np.zeros(size, dtype=np.int64)
    is_chosen, usage = np.zeros(size, dtype=np.bool_), np.zeros(size)
    unserved, direction = np.zeros(clients, dtype=np.int64), np.zeros(clients)
    highest, stride, stalled = -(1 << 62), 1.5, 0
    sites = np.arange(count)
    for _ in range(steps):
        savings[:] = 0
        for client in range(clients):
            for place in range(size):
                if costs[client, place] >= trial[client]:
                    break
                savings[order[client, place]] += trial[client] - costs[client, place]
        ranking = np.argsort(-savings - status * (1 << 60))
        sites = ranking[:count].copy()
        if count == size or status[ranking[count]] == _CLOSED or status[ranking[count - 1]] == _OPEN:
            return sites, -1
        bound = trial.sum() - savings[sites].sum()
        if bound > wanted:
            return sites, -1
        is_chosen[:] = False
        is_chosen[sites] = True
        for site in range(size):
            usage[site] = 0.9 * usage[site] + 0.1 * is_chosen[site]
            rival = savings[ranking[count if is_chosen[site] else count - 1]]
            if status[site] == _UNDECIDED and bound + abs(savings[site] - rival) > wanted:
                status[site] = _OPEN if is_chosen[site] else _CLOSED
        stalled += 1
        if bound > highest:
            highest, stalled = bound, 0
            prices[:] = trial
        elif stalled == 8:
            stride, stalled = stride / 2, 0
        length = 1e-9
        for client in range(clients):
            unserved[client] = 1
            for place in range(size):
                if costs[client, place] >= trial[client]:
                    break
                unserved[client] -= is_chosen[order[client, place]]
            direction[client] = unserved[client] + 0.5 * direction[client]
            length += direction[client] ** 2
        reach = stride * (1.02 * wanted + 1 - bound) / max(length, 1.0)
        for client in range(clients):
            trial[client] = min(
                max(0, trial[client] + int(reach * direction[client])), costs[client, size - 1]
            )
    branch, doubt = -1, 2.0
    for site in range(size):
        if status[site] == _UNDECIDED and abs(usage[site] - 0.6) < doubt:
            branch, doubt = site, abs(usage[site] - 0.6)
    return sites, branch
