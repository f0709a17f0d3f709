"""One option from a list."""

import numpy as np
import pandas as pd

from moco_core.engine.run import Run
from moco_core.families.choice.instance import Choice
from moco_core.families.conditions import conditions_of
from moco_core.families.criterion import criteria_of
from moco_core.families.generating import COSTS, Recipe, numbered, project_on, random_shares, whole_columns
from moco_core.families.instance import Instance
from moco_core.model.dataset import Dataset
from moco_core.model.family import Family
from moco_core.model.problem import Problem
from moco_core.model.project import Project


class ChoiceFamily(Family):
    name = "choice"
    title, help = "One option from a list", "Each row is an alternative. Take exactly one."
    noun, element, row_meaning = "option", "an option", "an option; choose one"
    is_single = True
    shapes = {"cloud": 100_000, "convex front": 100_000, "concave front": 100_000}
    size_counts, usual_size = "options", 60

    def instance(self, problem: Problem, run: Run) -> Instance:
        return Choice(*criteria_of(problem, run), conditions_of(problem, run), run)

    def generate(self, recipe: Recipe, random: np.random.Generator) -> Project:
        shares = random_shares(recipe, random, recipe.size)
        if recipe.shape != "cloud":
            on_sphere = shares / np.linalg.norm(shares, axis=1, keepdims=True)
            behind = random.uniform(0, 0.1, (recipe.size, 1))
            shares = 0.9 * (1 - on_sphere if recipe.shape == "convex front" else on_sphere) + behind
        columns = whole_columns(shares, COSTS, max(99, 10 * recipe.size))
        return project_on(
            recipe, Dataset(pd.DataFrame({"name": numbered("Option ", recipe.size), **columns}))
        )


FAMILY = ChoiceFamily()
