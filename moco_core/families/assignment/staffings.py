"""Staffings as a feasible set: one row for each task, and any number of tasks for a worker.

Without limits each task is decided alone. Limits, such as the workers' hours, come from the rules.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from moco_core.engine.diagram import Core, Layers, Parts, Steps, add_layers
from moco_core.engine.integer_model import IntegerModel, summed
from moco_core.engine.kernel import kernel, subroutine
from moco_core.engine.run import Run
from moco_core.engine.vectors import total
from moco_core.families.conditions import Conditions
from moco_core.families.feasible_set import DiagramSet, rank_by_exclusion
from moco_core.model.numbers import Array


@kernel
def _grow(states: Array, spent: Array, progress: Array, parts: Parts) -> Layers:
    return add_layers(_expand, states, spent, progress, parts)


@subroutine
def _expand(layer: int, states: Array, spent: Array, first: Array, rows: Array, extra: Array) -> Steps:
    count = first[layer + 1] - first[layer]
    costs = extra[first[layer] : first[layer + 1]] + spent[0]
    parents, children = np.zeros(count, dtype=np.int64), np.zeros((count, 1), dtype=np.int64)
    return parents, rows[first[layer] : first[layer + 1]], children, costs, costs


class Staffings(DiagramSet):
    """``tasks`` has each row's task, as a place in ``names``."""

    def __init__(self, tasks: Array, names: Sequence[str], run: Run) -> None:
        super().__init__(len(tasks), run)
        self.tasks, self.names = tasks, list(names)
        self.by_task = np.argsort(tasks, kind="stable")
        self.first = np.searchsorted(tasks[self.by_task], np.arange(len(names) + 1))

    def obey(self, conditions: Conditions) -> None:
        super().obey(conditions)
        rivals = np.isin(self.tasks, self.tasks[conditions.required])
        rivals[conditions.required] = False
        self.allowed &= ~rivals

    def rows_of(self, task: int) -> Array:
        return self.by_task[self.first[task] : self.first[task + 1]]

    def is_feasible(self, rows: Array) -> bool:
        return bool((np.bincount(self.tasks[rows], minlength=len(self.names)) == 1).all())

    def why_infeasible(self) -> str:
        return "A task has nobody who may take it."

    def minimise(self, costs: Sequence[Array], allowed: Array) -> Array | None:
        rows = self._by_task(costs, allowed)
        return None if rows is None else np.sort(rows)

    def _by_task(self, costs: Sequence[Array], allowed: Array) -> Array | None:
        """Each task's best row."""
        rows, count = self.by_task[allowed[self.by_task]], len(self.names)
        if not np.bincount(self.tasks[rows], minlength=count).all():
            return None
        for cost in costs:
            least = np.minimum.reduceat(cost[rows], np.searchsorted(self.tasks[rows], np.arange(count)))
            rows = rows[cost[rows] == least[self.tasks[rows]]]
        return rows[np.searchsorted(self.tasks[rows], np.arange(count))]

    def rank(self, cost: Array) -> Iterator[Array]:
        def best_of(forced: Array, allowed: Array) -> Array | None:
            allowed = allowed & (self.tasks >= len(forced))
            allowed[forced] = True
            return self._by_task([cost], allowed)

        def extras(rows: Array, allowed: Array) -> list[int | None]:
            others = allowed.copy()
            others[rows] = False
            options = (own[others[own]] for own in map(self.rows_of, range(len(rows))))
            return [int(cost[own].min() - cost[row]) if len(own) else None for own, row in zip(options, rows)]

        return rank_by_exclusion(cost, self.allowed, best_of, extras, self.run)

    def cores(self, cost: Array, allowed: Array) -> Callable[[int], Core]:
        """No choice narrows another, so the diagram has one node for each task that is still open."""
        best = self._by_task([cost], allowed)
        assert best is not None
        extra, least = cost - cost[best][self.tasks], total(cost, best)

        def core(bound: int) -> Core:
            is_near = allowed & (extra <= bound - least)
            is_open = np.bincount(self.tasks[is_near], minlength=len(best)) > 1
            rows = np.flatnonzero(is_near & is_open[self.tasks])
            rows = rows[np.argsort(self.tasks[rows], kind="stable")]
            first = np.append(np.searchsorted(self.tasks[rows], np.flatnonzero(is_open)), len(rows))
            root, parts = np.zeros(1, dtype=np.int64), (first, rows, extra[rows])
            return Core(best[~is_open], root, len(first) - 1, _grow, parts, cost.dtype)

        return core

    def constrain(self, model: IntegerModel) -> None:
        for task in self.run.checking(range(len(self.names))):
            model.require(summed(self.rows_of(task).tolist()), 1, 1)
