"""Sites to open; each client goes to the nearest."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from moco_core.engine.run import Run
from moco_core.families.generating import Recipe, numbered
from moco_core.families.instance import Instance
from moco_core.families.location.building import location_instance
from moco_core.model.dataset import Dataset
from moco_core.model.family import Family, Posed, is_directed
from moco_core.model.objective import Objective
from moco_core.model.problem import Problem
from moco_core.model.project import Project
from moco_core.model.settings import Settings


class LocationFamily(Family):
    name = "location"
    title, help = "Sites for facilities", "Open some sites. Each place is served by the nearest."
    noun, element, row_meaning = "set of sites", "a site", "a point or edge; place sites"
    options = ("facilities", "metric", "candidates", "directed")
    rows, chooses, member = "places", "sites", "client"
    shapes = {"clusters": 1_000, "uniform": 1_000}
    size_counts, usual_size = "points", 20

    def instance(self, problem: Problem, run: Run) -> Instance:
        return location_instance(problem, run)

    def has_links(self, data: Dataset) -> bool:
        return not data.has_points

    def is_one_way(self, posed: Posed) -> bool:
        return is_directed(posed)

    def unlike(self, base: Posed, other: Posed) -> str:
        return "" if base.facilities == other.facilities else "opens another number of sites"

    def elements(self, posed: Posed) -> Dataset:
        data = posed.data
        return (
            data
            if data.has_points
            else Dataset(pd.DataFrame({"site": data.network.nodes}), name_column="site")
        )

    def first_options(self, posed: Posed, sizes: Sequence[str]) -> dict[str, Any]:
        data = posed.data
        in_degrees = data.place_pair is not None and data.place_pair[1].casefold().startswith("lat")
        return {
            "facilities": posed.facilities or (2 if len(data.table) > 2 else 1),
            "metric": posed.metric or ("great-circle" if in_degrees and data.has_points else None),
        }

    def generate(self, recipe: Recipe, random: np.random.Generator) -> Project:
        places = random.uniform(0, 100, (recipe.size, 2))
        if recipe.shape == "clusters":
            places = places[random.integers(0, 4, recipe.size)] + random.normal(0, 9, places.shape)
        x, y = places.round().astype(np.int64).T
        return Project(
            "",
            Dataset(pd.DataFrame({"name": numbered("P", recipe.size), "x": x, "y": y})),
            self.name,
            (Objective("distance", "each"),),
            facilities=3,
            decimals=1,
            settings=Settings(concept="lex-max-ordering"),
        )


FAMILY = LocationFamily()
