"""A spanning tree."""

import numpy as np

from moco_core.engine.run import Run
from moco_core.families.conditions import conditions_of
from moco_core.families.criterion import criteria_of
from moco_core.families.generating import Recipe, random_graph
from moco_core.families.instance import Instance
from moco_core.families.subsets import Subsets
from moco_core.families.tree.trees import Trees
from moco_core.model.family import Family, Posed, is_directed
from moco_core.model.problem import Problem
from moco_core.model.project import Project


class TreeFamily(Family):
    name = "tree"
    title, help = "A network that joins all", "Each row is a link. Join every node, with no loop."
    noun, element, row_meaning = "network", "a link", "an edge; connect everything"
    remedy = "Add links that join the parts."
    options = ("directed",)
    rows, ignores_direction = "links", True
    shapes = {"roads": 50_000, "grid": 50_000, "complete": 500}
    size_counts, usual_size = "nodes", 12

    def instance(self, problem: Problem, run: Run) -> Instance:
        criteria, axes = criteria_of(problem, run)
        if is_directed(problem):
            run.notes.append("A spanning tree ignores the direction of the edges.")
        return Subsets(Trees(problem.data.network, run), criteria, axes).under(conditions_of(problem, run))

    def unlike(self, base: Posed, other: Posed) -> str:
        return "" if set(base.data.network.nodes) == set(other.data.network.nodes) else "joins other nodes"

    def generate(self, recipe: Recipe, random: np.random.Generator) -> Project:
        return random_graph(recipe, random)


FAMILY = TreeFamily()
