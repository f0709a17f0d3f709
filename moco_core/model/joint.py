"""Several versions of a problem as one: the solutions that they share, with objectives from all of them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from moco_core.model.family import family_of
from moco_core.model.numbers import Array
from moco_core.model.objective import Objective
from moco_core.model.options import plain_options
from moco_core.model.problem import Problem, objectives_of

# The place of a version, and that of one of its objectives.
Goal = tuple[int, int]


@dataclass(frozen=True, eq=False)
class Version:
    problem: Problem
    # For each of its rows, that row in the first version; -1 if it is not there.
    origin: Array

    @cached_property
    def _keeps_order(self) -> bool:
        return np.array_equal(self.origin, np.arange(len(self.origin)))

    def aligned(self, values: Array, size: int) -> Array:
        """A value for each row, moved onto the first version's rows. A row that this one lacks gets 0."""
        if len(values) == size and self._keeps_order:
            return values
        moved, is_shared = np.zeros(size, dtype=values.dtype), self.origin >= 0
        moved[self.origin[is_shared]] = values[is_shared]
        return moved


@dataclass(frozen=True, eq=False)
class Joint(Problem):
    """A solution is one of every version, under that version's own data and rules.

    It is given in the terms of the first. `criteria_of` and `conditions_of` read the versions, so a family
    that is built from those two needs no code for this.
    """

    versions: Sequence[Version] = field(kw_only=True)
    goals: Sequence[Goal] = field(kw_only=True)


def joint_of(versions: Sequence[Version], goals: Sequence[Goal]) -> Problem:
    first = versions[0].problem
    if isinstance(own := family_of(first).joint(versions, goals), Problem):
        return own
    terminals = frozenset().union(*(version.problem.data.terminals for version in versions))
    return Joint(
        first.data if terminals == first.data.terminals else replace(first.data, terminals=terminals),
        first.family,
        [versions[place].problem.objectives[objective] for place, objective in goals],
        versions=versions,
        goals=goals,
        decimals=first.decimals,
        **(plain_options(first) | {"rules": None}),
    )


def versions_of(problem: Problem) -> Sequence[Version]:
    """A plain problem is its own only version."""
    if isinstance(problem, Joint):
        return problem.versions
    return [Version(problem, np.arange(len(problem.data.table)))]


def goals_of(problem: Problem) -> list[tuple[Version, Objective]]:
    """Each objective, with the version whose data it measures."""
    versions, objectives = versions_of(problem), objectives_of(problem)
    places = [place for place, _ in problem.goals] if isinstance(problem, Joint) else [0] * len(objectives)
    return [(versions[place], objective) for place, objective in zip(places, objectives)]
