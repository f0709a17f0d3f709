"""Seeded random problems of every family."""

from dataclasses import replace

import numpy as np

from moco_core.families.generating import Recipe
from moco_core.formats.programs import program_dataset
from moco_core.model.family import family_named
from moco_core.model.linear import LinearProgram
from moco_core.model.project import Project
from moco_core.model.settings import Settings


def generate(recipe: Recipe) -> Project:
    """The same recipe gives the same problem.

    >>> len(generate(Recipe("path", "grid", 9)).dataset.table)
    12
    """
    family = family_named(recipe.family)
    project = family.generate(recipe, np.random.default_rng(recipe.seed))
    if isinstance(project, LinearProgram):
        project = Project("", program_dataset(project), family.name)
    name = f"Random {family.name}: {recipe.shape}, {recipe.size:,} {family.size_counts}"
    if family.chooses == "sites":
        return replace(project, name=name, description=f"Generated with seed {recipe.seed}.")
    description = f"Generated with seed {recipe.seed} and correlation {recipe.correlation:g}."
    return replace(project, name=name, description=description, settings=Settings(normalise=True))
