"""Simple paths that hold given edges, which is NP-hard in general.

For each order and direction of those edges, the stretches between them run in separate copies of the graph.
The front of that graph bounds the true one. Where a walk meets a node in two stretches, the search branches
on which of them must do without it. If that takes too long, the integer model takes over.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from copy import copy
from itertools import permutations, product

import numpy as np
import pandas as pd

from moco_core.engine.integer_model import Linear, summed
from moco_core.engine.run import Chosen, Run
from moco_core.engine.vectors import nondominated
from moco_core.families.building import instance_of
from moco_core.families.criterion import Criterion
from moco_core.families.instance import Formulation, Instance
from moco_core.families.path.instance import PathSubsets
from moco_core.families.path.paths import Paths
from moco_core.families.scan import Scanned
from moco_core.model.network import Network
from moco_core.model.numbers import Array
from moco_core.model.problem import Problem
from moco_core.model.scale import Point

MOST_BRANCHES = 400
_MOST_LAYERED_EDGES = 3
_MOST_LAYERED_OBJECTIVES = 4


def paths_through(problem: Problem, forced: Sequence[int], run: Run) -> Instance:
    paths = instance_of(problem, run)
    assert isinstance(paths, PathSubsets)
    is_small = len(forced) <= _MOST_LAYERED_EDGES and len(paths.axes) <= _MOST_LAYERED_OBJECTIVES
    front = _front_by_branching(paths, forced) if is_small else None
    return PathsThrough(paths, forced) if front is None else _KnownPaths(paths, forced, front)


class PathsThrough(Instance):
    def __init__(self, paths: PathSubsets, forced: Sequence[int]) -> None:
        super().__init__(paths.axes, paths.floor, paths.ceiling, paths.run)
        self.paths, self.forced = paths, forced

    def evaluate(self, chosen: Chosen) -> Point:
        return self.paths.evaluate(chosen)

    def is_feasible(self, chosen: Chosen) -> bool:
        return self.paths.is_feasible(chosen) and set(self.forced) <= set(chosen.tolist())

    def levels(self, objective: int) -> Array:
        return self.paths.levels(objective)

    def why_infeasible(self) -> str:
        return "No route takes every forced link without visiting a node twice."

    def formulate(self, box: Point) -> Formulation:
        """With at most two edges at a node, a forced edge that the source can reach lies on the path."""
        formulation, feasible = self.paths.formulate(box), self.paths.feasible
        model = formulation.model
        edges = [(row, int(feasible.tails[row]), int(feasible.heads[row])) for row in range(feasible.size)]
        edges = [edge for edge in edges if model.upper[edge[0]]]
        touching: list[list[int]] = [[] for _ in range(feasible.nodes)]
        for row, tail, head in edges:
            touching[tail].append(row)
            touching[head].append(row)
        for node, rows in enumerate(touching):
            model.require(summed(rows), at_most=2 - (node == feasible.source) - (node == feasible.target))
        for forced in self.forced:
            self.run.check()
            model.require(summed([forced]), at_least=1)
            balances: list[dict[int, int]] = [{} for _ in range(feasible.nodes)]
            for row, tail, head in edges:
                flow = model.variable(0 if feasible.directed else -1, 1)
                model.require(Linear({flow: 1, row: -1}), at_most=0)
                model.require(Linear({flow: 1, row: 1}), at_least=0)
                balances[tail][flow], balances[head][flow] = 1, -1
            for node, terms in enumerate(balances):
                supply = (node == feasible.source) - (node == int(feasible.tails[forced]))
                model.require(Linear(terms), supply, supply)
        return formulation


class _KnownPaths(Scanned, PathsThrough):
    """The whole front is known, and every concept's answer lies on it."""

    def __init__(self, paths: PathSubsets, forced: Sequence[int], front: dict[Point, Chosen]) -> None:
        PathsThrough.__init__(self, paths, forced)
        self.points = np.array(list(front), dtype=np.int64).reshape(len(front), len(self.axes))
        self._chosen = list(front.values())

    def chosen_at(self, index: int) -> Chosen:
        return self._chosen[index]


class _Layers:
    """One copy of the graph for each stretch. Node ``v`` of copy ``i`` has the number ``i * nodes + v``."""

    def __init__(self, paths: PathSubsets, order: Sequence[int], stops: Sequence[int]) -> None:
        """``stops`` are the first and the last node of each stretch; ``order`` the edges between them."""
        feasible, self.paths = paths.feasible, paths
        rows, tails, heads = np.arange(feasible.size), feasible.tails, feasible.heads
        if not feasible.directed:
            rows, tails, heads = np.tile(rows, 2), np.append(tails, heads), np.append(heads, tails)
        arcs = []
        for layer, ends in enumerate(zip(stops[0::2], stops[1::2])):
            is_open, shift = feasible.passable.copy(), layer * feasible.nodes
            is_open[list(stops)] = False
            is_open[list(ends)] = True
            kept = is_open[tails] & is_open[heads]
            arcs.append(np.column_stack([rows[kept], tails[kept] + shift, heads[kept] + shift]))
            if layer < len(order):
                arcs.append(
                    np.array([[order[layer], ends[1] + shift, stops[2 * layer + 2] + shift + feasible.nodes]])
                )
        self.rows, self.tails, self.heads = np.vstack(arcs).T
        self.size, self.target = (
            (len(order) + 1) * feasible.nodes,
            len(order) * feasible.nodes + feasible.target,
        )

    def front(self, barred: Sequence[int]) -> Iterator[tuple[Point, Array]]:
        """Each point with its arcs, when these nodes are barred."""
        paths, run = self.paths, copy(self.paths.run)
        run.found = {}
        arcs = np.flatnonzero(~np.isin(self.heads, barred))
        # A last loop carries each objective's value for "fewer than k edges".
        network = Network(
            pd.RangeIndex(self.size), np.append(self.tails[arcs], 0), np.append(self.heads[arcs], 0)
        )
        criteria = [
            Criterion(np.append(c.costs[self.rows[arcs]], c.floor if c.k else 0), c.k) for c in paths.criteria
        ]
        feasible = Paths(
            network, paths.feasible.source, self.target, True, np.zeros(self.size, dtype=bool), run
        )
        layered = PathSubsets(feasible, criteria, paths.axes)
        return ((point, arcs[run.found[point]]) for point in layered.front_within([layered.ceiling]))


def _arrangements(paths: PathSubsets, forced: Sequence[int]) -> Iterator[_Layers]:
    feasible = paths.feasible
    turns = list(product((1,) if feasible.directed else (1, -1), repeat=len(forced)))
    for order, ways in product(permutations(forced), turns):
        ends = [(int(feasible.tails[row]), int(feasible.heads[row]))[::way] for row, way in zip(order, ways)]
        stops = [feasible.source, *(node for pair in ends for node in pair), feasible.target]
        own = [node for pair in zip(stops[0::2], stops[1::2]) for node in set(pair)]
        if len(set(own)) == len(own) and feasible.passable[stops].all():
            yield _Layers(paths, order, stops)


def _front_by_branching(paths: PathSubsets, forced: Sequence[int]) -> dict[Point, Chosen] | None:
    """None when it gives up."""
    found: dict[Point, Chosen] = {}
    count = len(paths.axes)
    # Each branch comes with the points of its parent that were no simple paths; it can only do worse.
    waiting: deque[tuple[_Layers, tuple[int, ...], list[Point]]] = deque(
        (layers, (), [paths.floor]) for layers in _arrangements(paths, forced)
    )

    def unbeaten(points: Sequence[Point]) -> list[Point]:
        known = np.array(list(found), dtype=np.int64).reshape(-1, count)
        return [point for point in points if not (known <= point).all(axis=1).any()]

    solved = 0
    while waiting:
        layers, barred, bounds = waiting.popleft()
        if not unbeaten(bounds):
            continue
        if (solved := solved + 1) > MOST_BRANCHES:
            return None
        clashes: dict[Point, Array] = {}
        for point, arcs in layers.front(barred):
            visited = layers.heads[arcs]
            nodes, visits = np.unique(visited % paths.feasible.nodes, return_counts=True)
            if visits.max() == 1:
                found.setdefault(point, layers.rows[arcs])
            else:
                clashes[point] = visited[visited % paths.feasible.nodes == nodes[visits.argmax()]][:2]
        if bounds := unbeaten(list(clashes)):
            waiting += [(layers, (*barred, int(node)), bounds) for node in clashes[bounds[len(bounds) // 2]]]
    return {point: found[point] for point in nondominated(found)}
