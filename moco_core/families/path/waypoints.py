"""Simple paths through given edges and nodes, which is NP-hard in general.

For each order and direction of these waypoints, the stretches between them run in separate copies of the
graph. The front of that graph bounds the true one. Where a walk meets a node in two stretches, the search
branches on which of them must do without it. If that takes too long, the integer model takes over.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import groupby, permutations, product

import numpy as np
import pandas as pd

from moco_core.engine.run import Chosen, SideRun
from moco_core.engine.vectors import nondominated
from moco_core.families.conditions import Limit
from moco_core.families.criterion import Criterion
from moco_core.families.instance import CannotList, Formulation, Instance
from moco_core.families.path.instance import PathSubsets
from moco_core.families.path.paths import Paths
from moco_core.families.scan import Scanned
from moco_core.model.network import Network
from moco_core.model.numbers import Array
from moco_core.model.scale import Point

MOST_BRANCHES = 400
_MOST_ARRANGEMENTS = 48
_MOST_OBJECTIVES = 4

# A row, and the nodes before and after it. A node to visit is a waypoint of no row.
_Waypoint = tuple[int, int, int]
_NO_ROW = -1


def paths_through(
    paths: PathSubsets, rows: Sequence[int], via: Sequence[int], limits: Sequence[Limit]
) -> Instance | None:
    """With limits that labels can carry. None when the search gives up."""
    graph = paths.feasible
    edges = [(row, int(graph.tails[row]), int(graph.heads[row])) for row in rows]
    met = {graph.source, graph.target, *(node for edge in edges for node in edge[1:])}
    ways = [[edge] if graph.directed else [edge, (edge[0], edge[2], edge[1])] for edge in edges]
    ways += [[(_NO_ROW, node, node)] for node in sorted(set(via) - met)]
    arrangements = np.prod([float(place * len(way)) for place, way in enumerate(ways[:20], 1)])
    if not ways or arrangements > _MOST_ARRANGEMENTS or len(paths.axes) > _MOST_OBJECTIVES:
        return None
    orders = (order for turned in product(*ways) for order in permutations(turned))
    front = _front_by_branching(
        paths, [_Layers(paths, o, limits) for o in orders if _can_be_simple(graph, o)]
    )
    return None if front is None else _KnownPaths(paths, front)


def _stops(graph: Paths, order: Sequence[_Waypoint]) -> list[int]:
    """The first and the last node of each stretch."""
    return [graph.source, *(node for waypoint in order for node in waypoint[1:]), graph.target]


def _can_be_simple(graph: Paths, order: Sequence[_Waypoint]) -> bool:
    stops = [node for node, _ in groupby(_stops(graph, order))]
    are_usable = all(row == _NO_ROW or (graph.allowed[row] and tail != head) for row, tail, head in order)
    return are_usable and len(set(stops)) == len(stops) and bool(graph.passable[stops].all())


class _KnownPaths(Scanned):
    """The whole front is known, and every concept's answer lies on it."""

    def __init__(self, paths: PathSubsets, front: dict[Point, Chosen]) -> None:
        super().__init__(paths.axes, paths.floor, paths.ceiling, paths.run)
        self.points = np.array(list(front), dtype=np.int64).reshape(len(front), len(self.axes))
        self.paths, self._chosen = paths, list(front.values())

    def chosen_at(self, index: int) -> Chosen:
        return self._chosen[index]

    def listed_within(self, box: Point) -> Iterator[Chosen]:
        raise CannotList

    def evaluate(self, chosen: Chosen) -> Point:
        return self.paths.evaluate(chosen)

    def is_feasible(self, chosen: Chosen) -> bool:
        return self.paths.is_feasible(chosen)

    def why_infeasible(self) -> str:
        return self.paths.why_infeasible()

    def formulate(self, box: Point) -> Formulation:
        return self.paths.formulate(box)


class _Layers:
    """One copy of the graph for each stretch. Node ``v`` of copy ``i`` has the number ``i * nodes + v``."""

    def __init__(self, paths: PathSubsets, order: Sequence[_Waypoint], limits: Sequence[Limit]) -> None:
        self.paths, self.order, self.limits = paths, order, limits

    def _arcs(self) -> Array:
        """A row, a tail and a head for each."""
        graph, arcs = self.paths.feasible, []
        rows, stops = np.flatnonzero(graph.allowed), _stops(graph, self.order)
        tails, heads = graph.tails[rows], graph.heads[rows]
        if not graph.directed:
            rows, tails, heads = np.tile(rows, 2), np.append(tails, heads), np.append(heads, tails)
        for layer, ends in enumerate(zip(stops[0::2], stops[1::2])):
            is_open, shift = graph.passable.copy(), layer * graph.nodes
            is_open[stops] = False
            is_open[list(ends)] = True
            kept = is_open[tails] & is_open[heads]
            arcs.append(np.column_stack([rows[kept], tails[kept] + shift, heads[kept] + shift]))
            for row, tail, head in self.order[layer : layer + 1]:
                arcs.append(np.array([[row, tail + shift, head + shift + graph.nodes]]))
        return np.vstack(arcs)

    def front(self, barred: Sequence[int]) -> Iterator[tuple[Point, Array, Array]]:
        """Each point with its rows and the nodes that they lead to, when these nodes are barred."""
        paths, graph, run = self.paths, self.paths.feasible, SideRun(self.paths.run)
        arcs = self._arcs()
        # A last loop carries each objective's value for "fewer than k edges".
        rows, tails, heads = np.vstack([arcs[~np.isin(arcs[:, 2], barred)], [_NO_ROW, 0, 0]]).T.copy()
        criteria = [Criterion(np.append(c.costs, c.floor if c.k else 0)[rows], c.k) for c in paths.criteria]
        limits = [(np.append(column, 0)[rows], most) for column, most in self.limits]
        size = (len(self.order) + 1) * graph.nodes
        network, target = Network(pd.RangeIndex(size), tails, heads), size - graph.nodes + graph.target
        copies = Paths(network, graph.source, target, True, np.zeros(size, dtype=bool), run)
        layered = PathSubsets(copies, criteria, paths.axes, limits)
        for point in layered.front_within([layered.ceiling]):
            taken = run.found[point][rows[run.found[point]] != _NO_ROW]
            yield point, rows[taken], heads[taken]


def _front_by_branching(paths: PathSubsets, arrangements: Sequence[_Layers]) -> dict[Point, Chosen] | None:
    found: dict[Point, Chosen] = {}
    count, nodes = len(paths.axes), paths.feasible.nodes
    # Each branch comes with the points of its parent that were no simple paths; it can only do worse.
    waiting: deque[tuple[_Layers, tuple[int, ...], list[Point]]] = deque(
        (layers, (), [paths.floor]) for layers in arrangements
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
        for point, rows, visited in layers.front(barred):
            distinct, visits = np.unique(visited % nodes, return_counts=True)
            if visits.max() == 1:
                found.setdefault(point, rows)
            else:
                clashes[point] = visited[visited % nodes == distinct[visits.argmax()]][:2]
        if bounds := unbeaten(list(clashes)):
            waiting += [(layers, (*barred, int(node)), bounds) for node in clashes[bounds[len(bounds) // 2]]]
    return {point: found[point] for point in nondominated(found)}
