"""A matching that covers the smaller side; or a staffing, which gives each task to one worker."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from moco_core.engine.run import Run
from moco_core.families.assignment.assignments import Assignments
from moco_core.families.assignment.shortage import shortage_in
from moco_core.families.assignment.staffings import Staffings
from moco_core.families.assignment.workload import guessed_workload
from moco_core.families.conditions import conditions_of
from moco_core.families.criterion import criteria_of
from moco_core.families.generating import COSTS, Recipe, numbered, project_on, random_shares, whole_columns
from moco_core.families.instance import Instance
from moco_core.families.subsets import Subsets
from moco_core.model.dataset import Dataset
from moco_core.model.family import Family, Posed
from moco_core.model.groups import groups_in, staffing_ends
from moco_core.model.problem import Problem
from moco_core.model.project import Project


class AssignmentFamily(Family):
    name = "assignment"
    title, help = "A matching", "Each row is an allowed pair, such as a worker and a task."
    noun, element, row_meaning = "assignment", "a pair", "a worker and a task"
    options = ("assign_each",)
    rows, member = "pairs", "worker"
    shapes = {"square": 300, "twice the tasks": 250, "half the pairs forbidden": 400}
    size_counts, usual_size = "workers", 8

    def instance(self, problem: Problem, run: Run) -> Instance:
        pairs = (
            Assignments(problem.data, run)
            if problem.assign_each is None
            else Staffings(*groups_in(problem.data, staffing_ends(problem)[0]), run)
        )
        members = {name: pairs.rows_of(member) for member, name in enumerate(pairs.names)}
        return Subsets(pairs, *criteria_of(problem, run, members)).under(conditions_of(problem, run))

    def first_options(self, posed: Posed, sizes: Sequence[str]) -> dict[str, Any]:
        if posed.assign_each is not None or (workload := guessed_workload(posed.data)) is None:
            return {}
        return {
            "assign_each": workload.task,
            "rules": tuple(dict.fromkeys([*(posed.rules or ()), workload.rule])),
        }

    def shortage(self, problem: Problem, run: Run) -> str:
        return "" if problem.assign_each is None else shortage_in(problem, run)

    def is_one_way(self, posed: Posed) -> bool:
        return True

    def unlike(self, base: Posed, other: Posed) -> str:
        if base.assign_each is not None:
            tasks = [set(groups_in(posed.data, staffing_ends(posed)[0])[1]) for posed in (base, other)]
            return "" if tasks[0] == tasks[1] else "has other tasks"
        before, after = (len(Assignments(posed.data, Run()).names) for posed in (base, other))
        return "" if before == after else "needs another number of pairs"

    def generate(self, recipe: Recipe, random: np.random.Generator) -> Project:
        task_count = recipe.size * (2 if recipe.shape == "twice the tasks" else 1)
        allowed = random.random((recipe.size, task_count)) < (0.5 if "forbidden" in recipe.shape else 1)
        allowed[np.arange(recipe.size), random.permutation(recipe.size)] = True
        workers, tasks = np.nonzero(allowed)
        table = {
            "worker": np.array(numbered("W", recipe.size))[workers],
            "task": np.array(numbered("T", task_count))[tasks],
            **whole_columns(random_shares(recipe, random, len(workers)), COSTS),
        }
        return project_on(recipe, Dataset(pd.DataFrame(table)))


FAMILY = AssignmentFamily()
