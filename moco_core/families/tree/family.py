"""A tree that joins all nodes, or only the terminals."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from moco_core.engine.run import Run
from moco_core.families.conditions import conditions_of
from moco_core.families.criterion import criteria_of
from moco_core.families.feasible_set import FeasibleSet
from moco_core.families.generating import Recipe, random_graph
from moco_core.families.instance import Instance
from moco_core.families.subsets import Subsets
from moco_core.families.tree.steiner import SteinerTrees
from moco_core.families.tree.trees import Trees
from moco_core.model.errors import InputError
from moco_core.model.family import Family, Posed, is_directed
from moco_core.model.names import tidy
from moco_core.model.problem import Problem
from moco_core.model.project import Project


class TreeFamily(Family):
    name = "tree"
    title, help = (
        "A connecting network",
        "Each row is a link. Join all nodes, or those you name, with no loop.",
    )
    noun, element, row_meaning = "network", "a link", "an edge; connect everything"
    remedy = "Add links that join the parts."
    options = ("directed", "terminals")
    rows, ignores_direction = "links", True
    shapes = {"roads": 50_000, "grid": 50_000, "complete": 500}
    size_counts, usual_size = "nodes", 12

    def instance(self, problem: Problem, run: Run) -> Instance:
        criteria, axes = criteria_of(problem, run)
        if is_directed(problem):
            run.notes.append(
                f"A {'Steiner' if problem.terminals else 'spanning'} tree ignores the direction of the edges."
            )
        return Subsets(_trees(problem, run), criteria, axes).under(conditions_of(problem, run))

    def landmarks(self, posed: Posed) -> dict[str, Sequence[Any]]:
        return {"must be joined": posed.terminals} if posed.terminals else {}

    def unlike(self, base: Posed, other: Posed) -> str:
        return "" if _joined(base) == _joined(other) else "joins other nodes"

    def generate(self, recipe: Recipe, random: np.random.Generator) -> Project:
        return random_graph(recipe, random)


def _joined(posed: Posed) -> set[str]:
    return set(posed.data.network.nodes if posed.terminals is None else map(tidy, posed.terminals))


def _trees(problem: Problem, run: Run) -> FeasibleSet:
    network = problem.data.network
    if problem.terminals is None:
        return Trees(network, run)
    if isinstance(problem.terminals, str) or not len(problem.terminals):
        raise InputError("List the nodes to join, as in terminals=[A, B], or leave that out to join all.")
    terminals = list(dict.fromkeys(network.find(name, "terminal") for name in problem.terminals))
    if len(terminals) == len(network.nodes):
        return Trees(network, run)
    if len(terminals) == 1:
        run.notes.append("One terminal needs no link. Name two or more.")
    return SteinerTrees(network, np.array(terminals), run)


FAMILY = TreeFamily()
