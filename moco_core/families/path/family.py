"""A route from one node to another that visits no node twice."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from moco_core.engine.run import Run
from moco_core.families.conditions import Limit, conditions_of
from moco_core.families.criterion import Criterion, criteria_of
from moco_core.families.generating import Recipe, random_graph
from moco_core.families.instance import Instance
from moco_core.families.path.instance import PathSubsets
from moco_core.families.path.paths import Paths
from moco_core.families.path.waypoints import paths_through
from moco_core.families.ruled import under_limits
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, quoted
from moco_core.model.family import Family, Posed, is_directed
from moco_core.model.problem import Problem
from moco_core.model.project import Project
from moco_core.model.scale import Axis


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
        paths, conditions = _unruled(problem, *criteria_of(problem, run), run), conditions_of(problem, run)
        paths.feasible.obey(conditions)

        def narrow(limits: Sequence[Limit]) -> Instance | None:
            carried = [limit for limit in limits if paths.feasible.carries(limit[0])]
            if len(carried) == len(limits):
                return PathSubsets(paths.feasible, paths.criteria, paths.axes, limits)
            return paths_through(paths, conditions.required.tolist(), conditions.via, carried)

        return under_limits(paths, conditions.limits, narrow)

    def is_one_way(self, posed: Posed) -> bool:
        return is_directed(posed)

    def unlike(self, base: Posed, other: Posed) -> str:
        def ends(posed: Posed) -> list[str]:
            network = posed.data.network
            return [network.nodes[network.find(end, "end")] for end in (posed.source, posed.target)]

        return "" if ends(base) == ends(other) else "has other ends"

    def landmarks(self, posed: Posed) -> dict[str, Sequence[Any]]:
        return {"start": [posed.source], "end": [posed.target]}

    def walk(self, posed: Posed, rows: Sequence[int]) -> list[int]:
        network = posed.data.network
        return network.walk(network.find(posed.source, "source"), rows)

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


def _unruled(problem: Problem, criteria: Sequence[Criterion], axes: Sequence[Axis], run: Run) -> PathSubsets:
    network = problem.data.network
    if problem.source is None or problem.target is None:
        raise InputError("A path needs its two ends. Give source=NODE and target=NODE.")
    source, target = network.find(problem.source, "source"), network.find(problem.target, "target")
    terminals = np.zeros(len(network.nodes), dtype=bool)
    if problem.data.terminals:
        terminals = np.array(network.nodes.isin(problem.data.terminals))
    feasible = Paths(network, source, target, is_directed(problem), terminals, run)
    for criterion, axis in zip(criteria, axes):
        if not criterion.k and criterion.floor < 0 and feasible.backward_order is None:
            row = int(np.argmax(criterion.costs < 0))
            cause = (
                f"Column {quoted(axis.column)} is negative in {problem.data.where(row)}"
                if axis.sign > 0
                else f"The sum of column {quoted(axis.column)} is maximised, which makes its costs negative"
            )
            if axis.is_product:
                cause = f"The product of column {quoted(axis.column)} is minimised (add :max to maximise it)"
            raise InputError(
                f"{cause}. On a graph with cycles that is the longest-path problem, which has no fast exact "
                "method. Use a directed graph without cycles, or make this objective a bottleneck."
            )
    return PathSubsets(feasible, criteria, axes)


FAMILY = PathFamily()
