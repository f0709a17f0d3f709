"""What the families' generators of random problems share."""

from dataclasses import dataclass, replace
from math import isqrt

import numpy as np
import pandas as pd

from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, require_one_of
from moco_core.model.family import family_named
from moco_core.model.numbers import Array
from moco_core.model.objective import Objective
from moco_core.model.project import Project

SMALLEST_SIZE = 4
MOST_OBJECTIVES = 6
COSTS = ("cost", "time", "risk", "noise", "energy", "wear")
GAINS = ("profit", "impact", "quality", "comfort", "safety", "reach")


@dataclass(frozen=True)
class Recipe:
    """``correlation`` runs from -1, where objectives conflict as much as they can, to 1, where they agree.

    Sites have one objective for each client, so they ignore ``objectives`` and ``correlation``.
    """

    family: str
    shape: str
    size: int
    objectives: int = 2
    correlation: float = -0.5
    seed: int = 1

    def __post_init__(self) -> None:
        family = family_named(self.family)
        require_one_of("shape", self.shape, tuple(family.shapes))
        if not SMALLEST_SIZE <= self.size <= (largest := family.shapes[self.shape]):
            raise InputError(f"Choose from {SMALLEST_SIZE} to {largest:,} {family.size_counts}.")
        if not 1 <= self.objectives <= MOST_OBJECTIVES:
            raise InputError(f"Choose from 1 to {MOST_OBJECTIVES} objectives.")
        if not -1 <= self.correlation <= 1:
            raise InputError("The correlation must be from -1 to 1.")
        if self.seed < 0:
            raise InputError("The seed must be a whole number, 0 or more.")


def random_shares(recipe: Recipe, random: np.random.Generator, rows: int) -> Array:
    """Uniform on (0, 1), one column an objective. Many objectives cannot all oppose each other fully."""
    from scipy.special import ndtr

    count = recipe.objectives
    correlation = recipe.correlation / (max(1, count - 1) if recipe.correlation < 0 else 1)
    noise = random.standard_normal((rows, count))
    mean = noise.mean(axis=1, keepdims=True)
    common, own = np.sqrt(max(0, 1 + (count - 1) * correlation)), np.sqrt(1 - correlation)
    return ndtr(common * mean + own * (noise - mean))


def whole_columns(shares: Array, names: tuple[str, ...], largest: int = 99) -> dict[str, Array]:
    whole = np.minimum(1 + shares * largest, largest).astype(np.int64)
    return dict(zip(names, whole.T))


def numbered(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{number + 1}" for number in range(count)]


def project_on(recipe: Recipe, data: Dataset, names: tuple[str, ...] = COSTS, sense: str = "min") -> Project:
    return Project(
        "", data, recipe.family, tuple(Objective(n, "sum", sense) for n in names[: recipe.objectives])
    )


def random_graph(recipe: Recipe, random: np.random.Generator) -> Project:
    places, pairs = _skeleton(recipe, random)
    nodes = pd.Index(numbered("", recipe.size), dtype=str)
    ends = {end: pd.Categorical.from_codes(pairs[:, i], nodes) for i, end in enumerate(("from", "to"))}
    data = Dataset(
        pd.DataFrame(ends | whole_columns(random_shares(recipe, random, len(pairs)), COSTS)),
        directed=recipe.shape == "one-way grid",
        coordinates=pd.DataFrame(places.round(3), index=nodes, columns=["x", "y"]),
    )
    across = places[:, 0] - places[:, 1]
    source, target = (0, recipe.size - 1) if "grid" in recipe.shape else (across.argmin(), across.argmax())
    return replace(project_on(recipe, data), source=nodes[source], target=nodes[target])


def _skeleton(recipe: Recipe, random: np.random.Generator) -> tuple[Array, Array]:
    """The nodes' places, and the pairs that are joined."""
    from scipy.spatial import Delaunay

    size, numbers = recipe.size, np.arange(recipe.size)
    if recipe.shape == "complete":
        angles = 2 * np.pi * numbers / size
        return np.column_stack([np.cos(angles), np.sin(angles)]) * 100, np.column_stack(
            np.triu_indices(size, 1)
        )
    width = isqrt(size - 1) + 1
    places = np.column_stack([numbers % width, -(numbers // width)]).astype(float)
    right, down = numbers[(numbers % width < width - 1) & (numbers < size - 1)], numbers[: size - width]
    pairs = np.concatenate([np.column_stack([right, right + 1]), np.column_stack([down, down + width])])
    if recipe.shape == "roads":
        # Towns off a grid never crowd each other. Long edges round the rim are left out.
        places += random.uniform(-0.3, 0.3, places.shape)
        sides = np.sort(Delaunay(places).simplices[:, [0, 1, 1, 2, 0, 2]].reshape(-1, 2), axis=1)
        short = np.linalg.norm(places[sides[:, 0]] - places[sides[:, 1]], axis=1) < 1.4
        pairs = np.concatenate([pairs, sides[short]])
    return places, np.unique(pairs, axis=0)
