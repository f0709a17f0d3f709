"""Assignments as a feasible set."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
import pandas as pd

from moco_core.engine.diagram import Core, narrow_order
from moco_core.engine.integer_model import IntegerModel, summed
from moco_core.engine.run import Run
from moco_core.engine.vectors import beyond, lexicographic_weights, total, weighted
from moco_core.families.assignment import kernels
from moco_core.families.conditions import Conditions
from moco_core.families.feasible_set import DiagramSet, rank_by_exclusion
from moco_core.model.dataset import Dataset
from moco_core.model.errors import counted, listing
from moco_core.model.numbers import Array

_PAIRS_BETWEEN_CHECKS = 50_000_000


class Assignments(DiagramSet):
    """Here a worker is a member of the smaller side, whatever the table calls it."""

    def __init__(self, data: Dataset, run: Run) -> None:
        super().__init__(len(data.table), run)
        sides = sorted(
            (pd.factorize(data.table[end].astype(str)) for end in data.end_pair), key=lambda s: len(s[1])
        )
        (workers, names), (tasks, task_names) = sides
        self.workers, self.tasks = workers.astype(np.int64), tasks.astype(np.int64)
        self.names, self.task_count = list(names), len(task_names)
        self.by_worker = np.argsort(self.workers, kind="stable")
        self.first = np.searchsorted(self.workers[self.by_worker], np.arange(len(names) + 1))
        self._pairs = self.first, self.workers[self.by_worker], self.tasks[self.by_worker]

    def obey(self, conditions: Conditions) -> None:
        super().obey(conditions)
        for side in (self.workers, self.tasks):
            rivals = np.isin(side, side[conditions.required])
            rivals[conditions.required] = (
                np.bincount(side[conditions.required])[side[conditions.required]] > 1
            )
            self.allowed &= ~rivals

    def rows_of(self, worker: int) -> Array:
        return self.by_worker[self.first[worker] : self.first[worker + 1]]

    def is_feasible(self, rows: Array) -> bool:
        used = [len(set(side[rows].tolist())) for side in (self.workers, self.tasks)]
        return used == [len(self.names)] * 2 and len(rows) == len(self.names)

    def why_infeasible(self) -> str:
        """Names a group that Hall's condition fails for."""
        import networkx as nx

        graph = nx.Graph(zip(self.workers.tolist(), (~self.tasks).tolist()))
        partner = nx.bipartite.maximum_matching(graph, top_nodes=range(len(self.names)))
        group, options = [next(worker for worker in range(len(self.names)) if worker not in partner)], set()
        for worker in group:
            group += [partner[task] for task in graph[worker] if task not in options]
            options.update(graph[worker])
        names = listing([self.names[worker] for worker in sorted(group)])
        return (
            f"Not everyone can be matched: {names} have only {counted(len(options), 'partner')} between them."
        )

    def _solve(self, cost: Array, allowed: Array) -> tuple[Array, Array] | None:
        """Each worker's row, and the tasks' dual prices, which are 0 for idle tasks and never positive."""
        count, step = len(self.names), max(1, _PAIRS_BETWEEN_CHECKS // (len(self.names) * self.task_count))
        pair_of_task, pair_of_worker = np.full(self.task_count, -1), np.full(count, -1)
        prices = np.zeros(self.task_count, dtype=cost.dtype)
        state = cost[self.by_worker], allowed[self.by_worker], pair_of_task, pair_of_worker, prices
        for start in range(0, count, step):
            self.run.check()
            workers = np.arange(start, min(start + step, count))
            if not kernels.augment(workers, *self._pairs, *state, beyond(cost)):
                return None
        return self.by_worker[pair_of_worker], prices

    def minimise(self, costs: Sequence[Array], allowed: Array) -> Array | None:
        spans = [len(self.names) * (int(cost.max()) - int(cost.min())) for cost in costs]
        solved = self._solve(
            costs[0] if len(costs) == 1 else weighted(costs, lexicographic_weights(spans)), allowed
        )
        return None if solved is None else np.sort(solved[0])

    def _reduced(self, cost: Array, rows: Array, prices: Array) -> Array:
        net = cost - prices[self.tasks]
        return net - net[rows][self.workers]

    def rank(self, cost: Array) -> Iterator[Array]:
        """Murty's method."""

        def best_of(forced: Array, allowed: Array) -> Array | None:
            allowed = allowed & (self.workers >= len(forced))
            allowed[forced] = True
            solved = self._solve(cost, allowed)
            return None if solved is None else solved[0]

        return rank_by_exclusion(cost, self.allowed, best_of, lambda rows, allowed: [0] * len(rows), self.run)

    def cores(self, cost: Array, allowed: Array) -> Callable[[int], Core]:
        solved = self._solve(cost, allowed)
        assert solved is not None
        best, prices = solved
        reduced, least = self._reduced(cost, best, prices), total(cost, best)
        is_free = np.bincount(self.tasks[best], minlength=self.task_count) == 0
        homes = self.tasks[best][self.workers]

        def core(bound: int) -> Core:
            gap = min(bound - least, beyond(cost) // 2 - 1)
            rows = np.flatnonzero(allowed & (reduced <= gap))
            forcing = kernels.forcing_prices(
                homes[rows], self.tasks[rows], reduced[rows], is_free, -prices, gap
            )
            rows = rows[forcing <= gap]
            has_options = np.bincount(self.workers[rows], minlength=len(best)) > 1
            rows, count = rows[has_options[self.workers[rows]]], np.count_nonzero(has_options)
            open_tasks, layers, tasks = _numbered(homes[rows], self.tasks[rows], is_free)
            order = np.lexsort((reduced[rows], layers))
            rows, layers, tasks = rows[order], layers[order], tasks[order]
            first, last_layer = layers.searchsorted(np.arange(count + 1)), np.zeros_like(open_tasks)
            np.maximum.at(last_layer, tasks, layers)
            idle_prices = np.minimum(-prices[open_tasks], gap + 1)
            if len(open_tasks) == count:
                idle_prices[:] = gap + 1
            chains = kernels.chain_costs(first, tasks, reduced[rows], idle_prices, gap)
            parts = (first, rows, tasks, reduced[rows], last_layer, idle_prices, chains, gap)
            root = np.zeros(2 + len(open_tasks) // kernels.BITS, dtype=np.int64)
            return Core(best[~has_options], root, len(first) - 1, kernels.grow, parts, cost.dtype)

        return core

    def constrain(self, model: IntegerModel) -> None:
        takers: list[list[int]] = [[] for _ in range(self.task_count)]
        for row, task in enumerate(self.tasks.tolist()):
            takers[task].append(row)
        for worker in self.run.checking(range(len(self.names))):
            model.require(summed(self.rows_of(worker).tolist()), 1, 1)
        for rows in self.run.checking(takers):
            model.require(summed(rows), int(self.task_count == len(self.names)), 1)


def _numbered(homes: Array, tasks: Array, is_free: Array) -> tuple[Array, Array, Array]:
    """The tasks of some moves in the order of a diagram, free ones last; and both ends by their places."""
    met, places = np.flatnonzero(np.bincount(tasks)), np.zeros(len(is_free), dtype=np.int64)
    places[met] = np.arange(len(met))
    met = met[np.lexsort((narrow_order(len(met), places[homes], places[tasks]), is_free[met]))]
    places[met] = np.arange(len(met))
    return met, places[homes], places[tasks]
