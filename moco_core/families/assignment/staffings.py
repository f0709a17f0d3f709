"""Staffings as a feasible set: one row for each task, and any number of tasks for a worker.

Without limits each task is decided alone. Limits, such as the workers' hours, come from the rules.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from moco_core.engine.diagram import Core, Steps
from moco_core.engine.integer_model import IntegerModel, summed
from moco_core.engine.run import Run
from moco_core.engine.vectors import total
from moco_core.families.conditions import Conditions
from moco_core.families.feasible_set import DiagramSet, rank_by_exclusion
from moco_core.model.numbers import Array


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
            layers = [own[is_near[own]] for own in map(self.rows_of, np.flatnonzero(is_open).tolist())]

            def expand(layer: int, states: Array, spent: Array) -> Steps:
                rows = layers[layer]
                parents, costs = np.zeros_like(rows), spent[0] + extra[rows]
                return parents, rows, states[parents], costs, costs

            return Core(best[~is_open], np.zeros(1, dtype=np.int64), len(layers), expand, cost.dtype)

        return core

    def constrain(self, model: IntegerModel) -> None:
        for task in self.run.checking(range(len(self.names))):
            model.require(summed(self.rows_of(task).tolist()), 1, 1)
