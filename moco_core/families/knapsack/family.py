"""Any set of rows that fits."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from math import floor
from typing import Any

import numpy as np
import pandas as pd

from moco_core.engine.run import Run
from moco_core.families.conditions import Limit, conditions_of
from moco_core.families.criterion import criteria_of
from moco_core.families.generating import GAINS, Recipe, numbered, project_on, random_shares, whole_columns
from moco_core.families.instance import Instance
from moco_core.families.knapsack.knapsacks import Knapsacks
from moco_core.families.subsets import Subsets
from moco_core.model.choices import DEFAULT_DECIMALS
from moco_core.model.dataset import COUNT, Dataset
from moco_core.model.errors import InputError, quoted
from moco_core.model.family import Family, Posed
from moco_core.model.joint import versions_of
from moco_core.model.numbers import exact, off_grid, plain
from moco_core.model.problem import Problem
from moco_core.model.project import Project


class KnapsackFamily(Family):
    name = "knapsack"
    title, help = "Items within a budget", "Each row is an item. Take any that fit the capacities."
    noun, element, row_meaning = "selection", "an item", "an item; fill a capacity"
    options = ("capacities",)
    shapes = {"one capacity": 10_000, "two capacities": 10_000}
    size_counts, usual_size = "items", 25

    def instance(self, problem: Problem, run: Run) -> Instance:
        criteria, axes = criteria_of(problem, run)
        capacities = _capacities(problem, run)
        if not capacities and not problem.rules:
            run.notes.append("With no capacity and no rule, any set of rows may be chosen.")
        knapsacks = Knapsacks(len(problem.data.table), capacities, run)
        return Subsets(knapsacks, criteria, axes).under(conditions_of(problem, run))

    def first_options(self, posed: Posed, sizes: Sequence[str]) -> dict[str, Any]:
        """Half the total of the column that looks most like a weight."""
        if posed.capacities:
            return {}
        for column in sizes:
            with suppress(InputError):
                numbers = posed.data.numbers(column, DEFAULT_DECIMALS)
                half = off_grid(int(numbers.integers.sum()) // 2, numbers.places)
                return {"capacities": {column: plain(half)}}
        return {"capacities": {COUNT: str(max(1, len(posed.data.table) // 2))}}

    def generate(self, recipe: Recipe, random: np.random.Generator) -> Project:
        gains = whole_columns(random_shares(recipe, random, recipe.size), GAINS)
        limited = ("weight", "volume") if recipe.shape == "two capacities" else ("weight",)
        sizes = whole_columns(random.random((recipe.size, 2)), limited)
        data = Dataset(pd.DataFrame({"name": numbered("Item ", recipe.size), **gains, **sizes}))
        capacities = {name: int(cells.sum()) // 2 for name, cells in sizes.items()}
        return replace(project_on(recipe, data, GAINS, "max"), capacities=capacities)


def _capacities(problem: Problem, run: Run) -> list[Limit]:
    """Of those on the same sizes, only the tightest."""
    tightest: dict[bytes, Limit] = {}
    for version in versions_of(problem):
        for name, limit in (version.problem.capacities or {}).items():
            column = version.problem.data.numbers(name, problem.decimals)
            room = floor(exact(limit, f"The capacity for {quoted(column.name)}") * 10**column.places)
            sizes = version.aligned(column.integers, len(problem.data.table))
            if (key := sizes.tobytes()) not in tightest or room < tightest[key][1]:
                tightest[key] = sizes, room
            run.notes += column.notes
    return list(tightest.values())


FAMILY = KnapsackFamily()
