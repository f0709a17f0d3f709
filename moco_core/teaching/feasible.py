"""Every feasible solution of a small problem."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import combinations, islice, product
from math import comb, prod

import numpy as np

from moco_core.engine.run import Chosen
from moco_core.families.cut_set import CutSet
from moco_core.families.feasible_set import DiagramSet
from moco_core.families.instance import CannotList, Instance
from moco_core.families.location.instance import Location
from moco_core.families.program.instance import IntegerProgram
from moco_core.families.subsets import Subsets
from moco_core.model.family import family_of
from moco_core.model.problem import Problem
from moco_core.model.result import Solution

MOST_SOLUTIONS = 1000
_MOST_CANDIDATES = 8192
_MOST_RANKED_ROWS = 50
_MOST_VALUES = 30_000


def feasible_solutions(problem: Problem, instance: Instance) -> tuple[Solution, ...] | None:
    """None when there are too many to show."""
    if (candidates := _candidates(problem, instance)) is None:
        return None
    most = min(MOST_SOLUTIONS, _MOST_VALUES // len(instance.axes))
    listed = list(islice(filter(instance.is_feasible, candidates), most + 1))
    if len(listed) > most:
        return None
    return tuple(Solution(instance.values(instance.evaluate(c)), instance.elements(c)) for c in listed)


def _candidates(problem: Problem, instance: Instance) -> Iterable[Chosen] | None:
    rows = len(problem.data.table)
    if isinstance(instance, IntegerProgram):
        bounds = list(zip(instance.model.lower, instance.model.upper))
        # A bound that the file does not state may have been derived from what is optimal.
        is_stated = all(None not in ends for ends in instance.whole.bounds)
        if not is_stated or prod(max(0, high - low + 1) for low, high in bounds) > _MOST_CANDIDATES:
            return None
        return map(np.array, product(*(range(low, high + 1) for low, high in bounds)))
    if isinstance(instance, Location):
        return _subsets(len(instance.places.candidates), instance.counts)
    if family_of(problem).is_single:
        return _subsets(rows, [1])
    if rows > _MOST_RANKED_ROWS or not isinstance(instance, Subsets):
        return None
    if family_of(problem).rows == "items":
        return _subsets(rows, range(rows + 1))
    ones, feasible = np.ones(rows, dtype=np.int64), instance.feasible
    if not isinstance(feasible, CutSet):
        return feasible.rank(ones)
    # Ranking would take a search for each solution.
    if isinstance(feasible, DiagramSet):
        with suppress(CannotList):
            return list(islice(feasible.listed([(ones, rows)], feasible.allowed), MOST_SOLUTIONS + 1))
    return _subsets(rows, range(len(problem.data.network.nodes) + 1))


def _subsets(count: int, sizes: range | list[int]) -> Iterable[Chosen] | None:
    if sum(comb(count, size) for size in sizes) > _MOST_CANDIDATES:
        return None
    return (np.array(rows, dtype=np.int64) for size in sizes for rows in combinations(range(count), size))
