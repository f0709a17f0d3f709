"""The Hungarian method, the price of forcing a pair, and the steps of an assignment's diagram.

Workers are the smaller side. The pairs of worker ``w`` are ``first[w]:first[w + 1]``.
"""

import numpy as np

from moco_core.engine.diagram import Layers, Parts, Steps, add_layers
from moco_core.engine.kernel import helper, kernel, subroutine
from moco_core.model.numbers import Array

# Tasks in a word of a state.
BITS = 32
_MOST_DISTANCES = 250_000


@kernel
def augment(
    workers: Array,
    first: Array,
    owners: Array,
    tasks: Array,
    cost: Array,
    usable: Array,
    pair_of_task: Array,
    pair_of_worker: Array,
    task_prices: Array,
    far: int,
) -> bool:
    """Match the workers one by one along shortest augmenting paths; False if one cannot be matched."""
    count = len(task_prices)
    distance, via = np.empty(count, dtype=cost.dtype), np.empty(count, dtype=np.int64)
    waiting = np.empty(count, dtype=np.int64)
    for start in workers:
        for task in range(count):
            distance[task], waiting[task] = far, task
        worker, offset, left = start, cost[0] - cost[0], count
        while True:
            for pair in range(first[worker], first[worker + 1]):
                through = offset + cost[pair] - task_prices[tasks[pair]]
                if usable[pair] and through < distance[tasks[pair]]:
                    distance[tasks[pair]], via[tasks[pair]] = through, pair
            nearest, reach = -1, far
            for place in range(left):
                task = waiting[place]
                if distance[task] < reach or (distance[task] == reach < far and pair_of_task[task] < 0):
                    nearest, reach = place, distance[task]
            if nearest < 0:
                return False
            task, left = waiting[nearest], left - 1
            waiting[nearest], waiting[left] = waiting[left], task
            if pair_of_task[task] < 0:
                break
            worker = owners[pair_of_task[task]]
            offset = reach - cost[pair_of_task[task]] + task_prices[task]
        for place in range(left, count):
            task_prices[waiting[place]] += distance[waiting[place]] - reach
        while task >= 0:
            pair, given_up = via[task], pair_of_worker[owners[via[task]]]
            pair_of_task[task] = pair_of_worker[owners[pair]] = pair
            task = tasks[given_up] if given_up >= 0 else -1
    return True


@kernel
def forcing_prices(
    homes: Array, tasks: Array, reduced: Array, is_free: Array, idle_prices: Array, gap: int
) -> Array:
    """What each pair adds to the optimum when forced, or over ``gap``: its cheapest cycle of moves.

    A pair moves a worker from its task in the optimum, its home, to another.
    """
    count = len(is_free)
    distance = np.full((count, count), gap + 1, dtype=reduced.dtype)
    for task in range(count):
        for other in range(count if is_free[task] else 0):
            distance[task, other] = min(idle_prices[other], gap + 1)
        distance[task, task] = 0
    for pair in range(len(tasks)):
        distance[homes[pair], tasks[pair]] = min(distance[homes[pair], tasks[pair]], reduced[pair])
    for middle in range(count):
        for start in range(count):
            for end in range(count if distance[start, middle] <= gap else 0):
                distance[start, end] = min(
                    distance[start, end], distance[start, middle] + distance[middle, end]
                )
    prices = reduced.copy()
    for pair in range(len(tasks)):
        prices[pair] += distance[tasks[pair], homes[pair]]
    return prices


@kernel
def chain_costs(first: Array, tasks: Array, reduced: Array, idle_prices: Array, gap: int) -> Array:
    """``[stage, a, b]`` is the least that a chain of moves costs from worker ``a`` to task ``b``.

    Task ``w`` is the home of worker ``w``, and each move puts the next worker out of a home. The last row
    starts by leaving a home idle, and the last column ends at a free task. Each stage allows fewer of the
    workers to move, but at least those that are still undecided in its layers.
    """
    count = len(first) - 1
    stages = max(1, min(count, _MOST_DISTANCES // (count + 1) ** 2))
    chains = np.full((stages, count + 1, count + 1), gap + 1, dtype=reduced.dtype)
    stage = stages - 1
    for worker in range(count):
        chains[stage, count, worker] = idle_prices[worker]
        for pair in range(first[worker], first[worker + 1]):
            task = min(tasks[pair], count)
            chains[stage, worker, task] = min(chains[stage, worker, task], reduced[pair])
    for middle in range(count - 1, 0, -1):
        if (middle - 1) * stages // count < stage:
            stage -= 1
            for start in range(count + 1):
                for end in range(count + 1):
                    chains[stage, start, end] = chains[stage + 1, start, end]
        for start in range(count + 1):
            so_far = chains[stage, start, middle]
            for end in range(count + 1 if so_far <= gap else 0):
                chains[stage, start, end] = min(
                    chains[stage, start, end], so_far + chains[stage, middle, end]
                )
    return chains


@helper
def _is_taken(states: Array, state: int, task: int | np.integer) -> bool:
    return (states[state, 1 + task // BITS] >> (task % BITS)) & 1 == 1


@kernel
def grow(states: Array, spent: Array, progress: Array, parts: Parts) -> Layers:
    return add_layers(_expand, states, spent, progress, parts)


@subroutine
def _expand(
    layer: int,
    states: Array,
    spent: Array,
    first: Array,
    rows: Array,
    tasks: Array,
    reduced: Array,
    last_layer: Array,
    idle_prices: Array,
    chains: Array,
    gap: int,
) -> Steps:
    """Give one worker a task. A state counts the idle tasks, then marks the open ones that are taken.

    What is left is to join each later worker whose home is taken to a vacant home, by a chain of moves. Its
    bound is that of a small assignment: the least of each row, and then of what that leaves of each column.
    """
    count, room = len(first) - 1, len(states) * (first[layer + 1] - first[layer])
    parents, elements = np.empty(room, dtype=np.int64), np.empty(room, dtype=np.int64)
    children = np.empty((room, states.shape[1]), dtype=np.int64)
    costs, estimates = np.empty(room, dtype=reduced.dtype), np.empty(room, dtype=reduced.dtype)
    closing, chain = np.flatnonzero(last_layer == layer), chains[layer * len(chains) // count]
    homeless, vacant = np.empty(count + 1, dtype=np.int64), np.empty(count + 1, dtype=np.int64)
    columns, filled = np.empty(count, dtype=reduced.dtype), 0
    for state in range(len(states)):
        homeless_count = vacant_count = 0
        for task in range(layer + 1):
            vacant[vacant_count] = task
            vacant_count += (last_layer[task] > layer) & (not _is_taken(states, state, task))
        for task in range(layer + 1, count):
            homeless[homeless_count] = task
            homeless_count += _is_taken(states, state, task)
        for choice in range(first[layer], first[layer + 1]):
            cost, chosen = spent[state] + reduced[choice], tasks[choice]
            if cost > gap:
                break
            if _is_taken(states, state, chosen):
                continue
            for word in range(states.shape[1]):
                children[filled, word] = states[state, word]
            children[filled, 1 + chosen // BITS] |= 1 << (chosen % BITS)
            for last in closing:
                if _is_taken(children, filled, last):
                    children[filled, 1 + last // BITS] ^= 1 << (last % BITS)
                else:
                    children[filled, 0] += 1
                    cost = min(cost + idle_prices[last], gap + 1)
            if cost > gap or children[filled, 0] > len(last_layer) - count:
                continue
            homeless[homeless_count], estimate = chosen, cost
            for b in range(vacant_count):
                columns[b] = chain[count, vacant[b]]
            for a in range(homeless_count + (layer < chosen < count)):
                least = chain[homeless[a], count]
                for b in range(vacant_count):
                    least = min(least, chain[homeless[a], vacant[b]] if vacant[b] != chosen else least)
                estimate = min(estimate + least, gap + 1)
                for b in range(vacant_count if estimate <= gap else 0):
                    columns[b] = min(columns[b], chain[homeless[a], vacant[b]] - least)
            for b in range(vacant_count):
                estimate = min(estimate + (columns[b] if vacant[b] != chosen else 0), gap + 1)
            if estimate <= gap:
                parents[filled], elements[filled] = state, rows[choice]
                costs[filled], estimates[filled] = cost, estimate
                filled += 1
    return parents[:filled], elements[:filled], children[:filled], costs[:filled], estimates[:filled]
