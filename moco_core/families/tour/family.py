"""A closed route that visits every node once."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from moco_core.engine.run import Chosen, Run
from moco_core.families.conditions import conditions_of
from moco_core.families.criterion import criteria_of
from moco_core.families.generating import COSTS, Recipe, numbered, project_on, random_shares, whole_columns
from moco_core.families.instance import Instance
from moco_core.families.location.distances import DISTANCE
from moco_core.families.subsets import Subsets
from moco_core.families.tour import few_stops
from moco_core.families.tour.obstacles import FEWEST_NODES
from moco_core.families.tour.points import as_links
from moco_core.families.tour.tours import Tours
from moco_core.model.dataset import Dataset
from moco_core.model.family import Family, Posed, is_directed
from moco_core.model.problem import Problem
from moco_core.model.project import Project
from moco_core.model.result import Elements


class _TourSubsets(Subsets):
    feasible: Tours

    def elements(self, chosen: Chosen) -> Elements:
        return tuple(self.feasible.in_order(chosen))


class TourFamily(Family):
    name = "tour"
    title, help = "A round trip", "Visit every stop once, and come back to the first."
    noun, element, row_meaning = "tour", "a link", "an edge or point; visit every stop"
    remedy = "Add links, or give the stops as points, which are all linked."
    options = ("metric", "directed")
    rows, is_walk, joins_points = "links", True, True
    shapes = {"towns": 200, "one-way towns": 100, "complete": 200}
    size_counts, usual_size = "stops", 12

    def table_for(self, posed: Posed) -> Dataset:
        return as_links(posed.data, posed.metric, posed.decimals)

    def instance(self, problem: Problem, run: Run) -> Instance:
        data = problem.data
        if problem.metric is not None and data.points is None:
            run.notes.append("The metric is not used: it is for points, and links bring their own columns.")
        if data.terminals:
            run.notes.append("A tour passes through every node, also the zones that a route may not cross.")
        is_small = FEWEST_NODES <= len(data.network.nodes) <= few_stops.MOST_NODES
        tours = (few_stops.FewStops if is_small else Tours)(data.network, self.is_one_way(problem), run)
        return _TourSubsets(tours, *criteria_of(problem, run)).under(conditions_of(problem, run))

    def has_links(self, data: Dataset) -> bool:
        """Points remain only in a project whose distances cannot be measured yet."""
        return not data.has_points

    def measurable(self, data: Dataset) -> list[str] | None:
        return [DISTANCE] if data.has_points else None

    def landmarks(self, posed: Posed) -> dict[str, Sequence[Any]]:
        return {"start": list(posed.data.network.nodes[:1])}

    def is_one_way(self, posed: Posed) -> bool:
        return is_directed(posed) and posed.data.points is None

    def walk(self, posed: Posed, rows: Sequence[int]) -> list[int]:
        return posed.data.network.walk(0, rows)

    def unlike(self, base: Posed, other: Posed) -> str:
        return "" if set(base.data.network.nodes) == set(other.data.network.nodes) else "visits other stops"

    def generate(self, recipe: Recipe, random: np.random.Generator) -> Project:
        """Between towns each value is the distance times a random factor; `complete` has no geometry."""
        size, is_one_way = recipe.size, recipe.shape == "one-way towns"
        nodes, places = pd.Index(numbered("", size), dtype=str), random.uniform(0, 100, (size, 2))
        tails, heads = np.nonzero(~np.eye(size, dtype=bool)) if is_one_way else np.triu_indices(size, 1)
        shares = random_shares(recipe, random, len(tails))
        if recipe.shape != "complete":
            shares = (1 + 2 * shares) / 3 * np.hypot(*(places[tails] - places[heads]).T)[:, None] / 142
        ends = {
            "from": pd.Categorical.from_codes(tails, nodes),
            "to": pd.Categorical.from_codes(heads, nodes),
        }
        data = Dataset(pd.DataFrame(ends | whole_columns(shares, COSTS, 999)), directed=is_one_way)
        coordinates = pd.DataFrame(places.round(3), index=nodes, columns=["x", "y"])
        return project_on(
            recipe, data if recipe.shape == "complete" else replace(data, coordinates=coordinates)
        )


FAMILY = TourFamily()
