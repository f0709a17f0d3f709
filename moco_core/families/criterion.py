"""An objective of a family whose solutions are sets of rows, in minimised integers."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from moco_core.engine.factors import Factors, require_factors
from moco_core.engine.run import Run
from moco_core.engine.vectors import total
from moco_core.model.choices import DEFAULT_DECIMALS
from moco_core.model.dataset import Column, Dataset
from moco_core.model.errors import InputError, counted, quoted
from moco_core.model.family import family_of
from moco_core.model.groups import groups_in
from moco_core.model.joint import Version, goals_of
from moco_core.model.kinds import Beyond, kind_named
from moco_core.model.names import split_unit
from moco_core.model.numbers import Array
from moco_core.model.objective import Objective
from moco_core.model.problem import Problem
from moco_core.model.scale import Axis

MOST_GROUPS = 300


@dataclass(frozen=True, eq=False)
class Criterion:
    """The total of the chosen costs if ``k`` is 0, else the k-th largest of those in ``scope``."""

    costs: Array
    k: int = 0
    scope: Array | None = None
    # The least cost of the rows that are left out of ``costs``, or 0.
    least: int = 0
    # Of a product, whose logarithms the costs stand for.
    factors: Factors | None = None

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
    kind = kind_named(objective.kind)
    unit = "" if isinstance(kind, Beyond) else unit
    return Axis(kind.label(name, sign, member), unit, sign, column.places, objective.kind, column.name)


def with_room_for_products(column: Column) -> Column:
    """For an axis: the decimal places that are shown where all of a product's digits do not fit."""
    return replace(column, places=max(column.places, int(DEFAULT_DECIMALS)))


def criteria_of(
    problem: Problem, run: Run, members: Mapping[str, Array] | None = None
) -> tuple[list[Criterion], list[Axis]]:
    """A problem's objectives over its rows. ``members`` has the rows of each, for the kind `each`."""
    criteria, axes, size = list[Criterion](), list[Axis](), len(problem.data.table)
    for version, objective in goals_of(problem):
        column, shares = _measured(version, objective, size, run, members)
        criteria += shares.values()
        axes += [axis_for(objective, column, member) for member in shares]
    return criteria, axes


def _measured(
    version: Version, objective: Objective, size: int, run: Run, members: Mapping[str, Array] | None
) -> tuple[Column, dict[str, Criterion]]:
    """The objective's column, and its criteria by the member that each is for."""
    problem, kind = version.problem, kind_named(objective.kind)
    column = kind.measured(problem.data.numbers(objective.column, problem.decimals))
    run.notes += column.notes
    own = column.integers if objective.sense == "min" else -column.integers
    costs = version.aligned(own, size)
    if kind.group:
        shares = _shares(problem.data, kind.group, own, run)
        return column, {name: Criterion(version.aligned(share, size)) for name, share in shares.items()}
    if kind.is_per_member and members:
        return column, {member: Criterion(costs, kind.k, scope) for member, scope in members.items()}
    if kind.is_product:
        require_factors(problem.data, column)
        # One row's product is its own value.
        if not family_of(problem).is_single:
            one = 10**column.places
            aligned = replace(column, integers=version.aligned(column.integers - one, size) + one)
            factors = Factors(aligned, 1 if objective.sense == "min" else -1)
            return with_room_for_products(column), {"": Criterion(factors.costs, factors=factors)}
    return column, {"": Criterion(costs, kind.k, least=int(own.min(initial=0)))}


def _shares(data: Dataset, group: str, costs: Array, run: Run) -> dict[str, Array]:
    owners, names = groups_in(data, group)
    if not 0 < len(names) <= MOST_GROUPS:
        raise InputError(
            f"Column {quoted(data.find(group))} has {counted(len(names), 'different value')}, and each would "
            f"be an objective. Group by a column with 1 to {MOST_GROUPS} values."
        )
    if owners.min() < 0:
        run.notes.append(f"Rows in which {quoted(data.find(group))} is empty belong to no group.")
    return {name: costs * (owners == place) for place, name in enumerate(names)}
