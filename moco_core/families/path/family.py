"""A route from one node to another that visits no node twice."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from moco_core.engine.run import Run
from moco_core.families.criterion import criteria_of
from moco_core.families.generating import Recipe, random_graph
from moco_core.families.instance import Instance
from moco_core.families.path.instance import path_instance
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError
from moco_core.model.family import Family, Posed, is_directed
from moco_core.model.problem import Problem
from moco_core.model.project import Project


class PathFamily(Family):
    name = "path"
    title, help = "A route", "Each row is a link. Find a way from the start to the end."
    noun, element, row_meaning = "route", "a link", "an edge; find a route"
    remedy = "Choose other ends, or click a node below."
    options = ("source", "target", "directed")
    rows, is_walk = "links", True
    shapes = {"roads": 50_000, "grid": 50_000, "one-way grid": 50_000, "complete": 500}
    size_counts, usual_size = "nodes", 30

    def instance(self, problem: Problem, run: Run) -> Instance:
        return path_instance(problem, *criteria_of(problem, run), run)

    def is_one_way(self, posed: Posed) -> bool:
        return is_directed(posed)

    def walk(self, posed: Posed, rows: Sequence[int]) -> list[int]:
        network = posed.data.network
        nodes = [network.find(posed.source, "source")]
        for tail, head in zip(network.tails[list(rows)].tolist(), network.heads[list(rows)].tolist()):
            nodes.append(head if tail == nodes[-1] else tail)
        return nodes

    def first_options(self, posed: Posed, sizes: Sequence[str]) -> dict[str, Any]:
        if posed.source is not None and posed.target is not None:
            return {}
        return dict(zip(("source", "target"), _far_ends(posed.data)))

    def generate(self, recipe: Recipe, random: np.random.Generator) -> Project:
        return random_graph(recipe, random)


def _far_ends(data: Dataset) -> tuple[str | None, str | None]:
    """The first edge's start, and a node that is as many edges away from it as any."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import breadth_first_order

    try:
        network = data.network
    except InputError:
        return None, None
    if not len(network.tails):
        return None, None
    source, size = int(network.tails[0]), len(network.nodes)
    closed = network.nodes.isin(data.terminals)
    tails, heads = network.tails, network.heads
    if not data.directed:
        tails, heads = np.concatenate([tails, heads]), np.concatenate([heads, tails])
    usable = ~closed[tails] | (tails == source)
    arcs = coo_array((np.ones(usable.sum()), (tails[usable], heads[usable])), shape=(size, size))
    order = breadth_first_order(arcs.tocsr(), source, return_predecessors=False)
    # Across a whole city the front is huge; a first look should be quick.
    return str(network.nodes[source]), str(network.nodes[order[:20_000][-1]])


FAMILY = PathFamily()
