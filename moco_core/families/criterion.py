"""An objective of a family whose solutions are sets of rows, in minimised integers."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from moco_core.engine.run import Run
from moco_core.engine.vectors import total
from moco_core.model.dataset import Column
from moco_core.model.joint import Joint
from moco_core.model.kinds import kind_named
from moco_core.model.names import split_unit
from moco_core.model.numbers import Array
from moco_core.model.objective import Objective
from moco_core.model.problem import Problem, objectives_of
from moco_core.model.scale import Axis


@dataclass(frozen=True, eq=False)
class Criterion:
    """The total of the chosen costs if ``k`` is 0, else the k-th largest of those in ``scope``."""

    costs: Array
    k: int = 0
    scope: Array | None = None
    # The least cost of the rows that are left out of ``costs``, or 0.
    least: int = 0

    @cached_property
    def floor(self) -> int:
        if not self.k:
            return int(np.minimum(self.costs, 0).sum())
        return int(self.costs.min(initial=self.least) if self.scope is None else self.costs[self.scope].min())

    @cached_property
    def ceiling(self) -> int:
        if not self.k:
            return int(np.maximum(self.costs, 0).sum())
        return int(self._in_scope.max(initial=self.floor))

    @property
    def _in_scope(self) -> Array:
        return self.costs if self.scope is None else self.costs[self.scope]

    @cached_property
    def levels(self) -> Array:
        return np.unique(np.append(self._in_scope, self.floor))

    def value(self, rows: Array) -> int:
        if not self.k:
            return total(self.costs, rows)
        costs = self.costs[
            rows if self.scope is None else np.intersect1d(rows, self.scope, assume_unique=True)
        ]
        return int(np.sort(costs)[-self.k]) if len(costs) >= self.k else self.floor

    def above(self, limit: int) -> Array:
        """The rows of which fewer than ``k`` may be chosen to keep the limit."""
        return (
            np.flatnonzero(self.costs > limit) if self.scope is None else self.scope[self._in_scope > limit]
        )


def axis_for(objective: Objective, column: Column, member: str = "") -> Axis:
    """The objective under a name that says what is measured."""
    (name, unit), sign = split_unit(column.name), 1 if objective.sense == "min" else -1
    label = kind_named(objective.kind).label(name, sign, member)
    return Axis(label, unit, sign, column.places, objective.kind, column.name)


def criteria_of(
    problem: Problem, run: Run, members: Mapping[str, Array] | None = None
) -> tuple[list[Criterion], list[Axis]]:
    """A problem's objectives over its rows. ``members`` has the rows of each, for the kind `each`."""
    if isinstance(problem, Joint):
        return _joint_criteria(problem, run)
    criteria, axes = [], []
    for objective in objectives_of(problem):
        column, kind = problem.data.numbers(objective.column, problem.decimals), kind_named(objective.kind)
        costs = column.integers if objective.sense == "min" else -column.integers
        run.notes += column.notes
        for member, scope in members.items() if members and kind.is_per_member else [("", None)]:
            criteria.append(Criterion(costs, kind.k, scope))
            axes.append(axis_for(objective, column, member))
    return criteria, axes


def _joint_criteria(joint: Joint, run: Run) -> tuple[list[Criterion], list[Axis]]:
    own, criteria, axes = [criteria_of(version.problem, run) for version in joint.versions], [], []
    for place, objective in joint.goals:
        criterion, axis = own[place][0][objective], own[place][1][objective]
        costs = joint.versions[place].aligned(criterion.costs, len(joint.data.table))
        criteria.append(Criterion(costs, criterion.k, least=int(criterion.costs.min(initial=0))))
        axes.append(axis)
    return criteria, axes
