"""Sites to open; each client goes to the nearest."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from moco_core.engine.run import Run
from moco_core.families.generating import Recipe, numbered
from moco_core.families.instance import Instance
from moco_core.families.location.building import location_instance
from moco_core.families.location.columns import (
    SITES,
    client_measures,
    demands_of,
    is_of_clients,
    site_measures,
)
from moco_core.families.location.places import places_of, sites_of
from moco_core.model.dataset import COUNT, Dataset
from moco_core.model.family import Family, Posed, is_directed
from moco_core.model.names import demand_column, find_column, whole_words
from moco_core.model.objective import Objective
from moco_core.model.options import site_counts
from moco_core.model.problem import Problem
from moco_core.model.project import Project
from moco_core.model.settings import Settings

_OPENING = whole_words("cost|rent|opening|fixed|setup|capex|investment|price|kosten")


class LocationFamily(Family):
    name = "location"
    title, help = "Sites for facilities", "Open some sites. Each client goes to the nearest."
    noun, element, row_meaning = "set of sites", "a site", "a point, an edge, or a client and a site"
    options = ("facilities", "demand", "metric", "candidates", "directed")
    rows, chooses, member = "places", "sites", "client"
    shapes = {"clusters": 1_000, "uniform": 1_000}
    size_counts, usual_size = "points", 20

    def instance(self, problem: Problem, run: Run) -> Instance:
        return location_instance(problem, run)

    def has_links(self, data: Dataset) -> bool:
        return not data.has_points

    def is_one_way(self, posed: Posed) -> bool:
        return posed.data.has_pairs or is_directed(posed)

    def unlike(self, base: Posed, other: Posed) -> str:
        return "" if site_counts(base) == site_counts(other) else "opens another number of sites"

    def elements(self, posed: Posed) -> Dataset:
        return sites_of(posed.data)

    def measured_over(self, posed: Posed, column: str) -> Dataset | None:
        return places_of(posed).client_columns() if is_of_clients(column, posed.data) else None

    def measurable(self, data: Dataset) -> list[str]:
        return list(dict.fromkeys([*client_measures(data), SITES, *site_measures(data)]))

    def first_objectives(self, data: Dataset) -> tuple[Objective, ...]:
        """With demand or sites of their own: what opening costs against what it brings. Else fair access."""
        distance = [*client_measures(data), COUNT][0]
        if not _is_planned(data):
            return (Objective(distance, "each"),)
        costs = [c for c in site_measures(data) if _OPENING.search(c) and not find_column(c, [distance])]
        return Objective([*costs, SITES][0]), Objective(distance)

    def first_options(self, posed: Posed, sizes: Sequence[str]) -> dict[str, Any]:
        data, count = posed.data, 2 if len(posed.data.table) > 2 else 1
        in_degrees = data.place_pair is not None and data.place_pair[1].casefold().startswith("lat")
        # Where any client may be a site, the front would end with a site for everyone.
        planned = None if data.has_pairs or data.sites else "1..6"
        return {
            "facilities": posed.facilities or (planned if _is_planned(data) else count),
            "metric": posed.metric or ("great-circle" if in_degrees and data.has_points else None),
            "demand": posed.demand or demand_column(data.columns if data.has_pairs else demands_of(data)),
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


def _is_planned(data: Dataset) -> bool:
    return data.has_pairs or data.sites is not None or demand_column(demands_of(data)) is not None


FAMILY = LocationFamily()
