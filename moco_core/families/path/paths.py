"""Paths as a feasible set: shortest paths, their ranking, label setting, and the flow model."""

from collections.abc import Iterator, Sequence
from functools import cached_property, partial

import numpy as np

from moco_core.engine.bound_set import BoundSet
from moco_core.engine.integer_model import IntegerModel, Linear
from moco_core.engine.parallel import side_by_side
from moco_core.engine.run import Run
from moco_core.engine.vectors import beyond, envelope, weighted
from moco_core.families.conditions import Conditions, Limit
from moco_core.families.criterion import Criterion
from moco_core.families.feasible_set import FeasibleSet, Keep, rank_by_exclusion, with_patience
from moco_core.families.path import distances
from moco_core.families.path.distances import Star
from moco_core.families.path.labels import nondominated_paths
from moco_core.families.path.two_sum_front import two_sum_front
from moco_core.families.path.two_sums import TwoSums
from moco_core.model.errors import quoted
from moco_core.model.network import Network
from moco_core.model.numbers import Array
from moco_core.model.scale import Point

# How far beyond the source, in percent, the backward searches that guide the labels go.
_GUIDE_MARGIN = 10
_WORTH_THREADS = 50_000


class Paths(FeasibleSet):
    def __init__(
        self, network: Network, source: int, target: int, directed: bool, terminals: Array, run: Run
    ) -> None:
        super().__init__(len(network.tails), run)
        self.network, self.source, self.target, self.directed = network, source, target, directed
        self.nodes, self.tails, self.heads = len(network.nodes), network.tails, network.heads
        self.passable = ~terminals
        self.passable[[source, target]] = True
        usable = self.tails != self.heads
        if terminals.any():
            usable &= self.passable[self.tails] & self.passable[self.heads]
        self._along, self._cycles_would_help = usable, False
        self._against = np.zeros_like(usable) if directed else usable

    def carries(self, weights: Array) -> bool:
        """Whether labels can carry a limit on these. Where they cannot, a cycle would help to keep it."""
        return weights.min(initial=0) >= 0 or self.backward_order is not None

    def obey(self, conditions: Conditions) -> None:
        super().obey(conditions)
        self._cycles_would_help = not self.carries(conditions.limits.weights)

    @cached_property
    def leaving(self) -> Star:
        return Star(*distances.star_arrays(self.nodes, self.tails, self.heads, self._along, self._against))

    @cached_property
    def entering(self) -> Star:
        if not self.directed:
            return self.leaving
        return Star(*distances.star_arrays(self.nodes, self.heads, self.tails, self._along, self._against))

    @cached_property
    def backward_order(self) -> Array | None:
        """None when the graph has a cycle."""
        order = distances.topological_order(*self.entering[:2])
        return order if self.directed and len(order) == self.nodes else None

    def walk(self, rows: Array) -> Array:
        """The nodes that the rows visit from the source, if they join up."""
        if self.directed:
            return np.append(self.source, self.heads[rows])
        # Each node is the sum of an edge's ends less the node before.
        signs = 1 - 2 * (np.arange(len(rows) + 1) % 2)
        return signs * np.cumsum(signs * np.append(self.source, self.tails[rows] + self.heads[rows]))

    def is_feasible(self, rows: Array) -> bool:
        ends = self.source, self.target
        return distances.is_simple_path(rows, self.tails, self.heads, self.directed, self.passable, *ends)

    def why_infeasible(self) -> str:
        source, target = (quoted(self.network.nodes[node]) for node in (self.source, self.target))
        hint = " The edges are one-way: if they are not meant to be, use directed=False." * self.directed
        return f"The target {target} cannot be reached from {source}.{hint}"

    def _usable(self, star: Star, allowed: Array) -> Array:
        return np.ones(len(star.rows), dtype=bool) if allowed.all() else allowed[star.rows]

    def _to_target(self, criterion: Criterion, usable: Array, margin: int | None) -> tuple[Array, Array]:
        """Distances, and the first arc of each way. With no margin the search covers the whole graph."""
        self.run.check()
        cost, far = criterion.costs, beyond(criterion.costs)
        if not criterion.k and cost.min(initial=0) < 0:
            assert self.backward_order is not None
            return distances.acyclic_distances(
                *self.entering, usable, cost, self.backward_order, self.target, far
            )
        start_value, goal = criterion.floor if criterion.k else 0, -1 if margin is None else self.source
        return distances.dijkstra(
            *self.entering,
            usable,
            cost,
            bool(criterion.k),
            self.target,
            start_value,
            goal,
            margin or 0,
            far,
        )

    def minimise(self, costs: Sequence[Array], allowed: Array) -> Array | None:
        star = self.entering
        usable = self._usable(star, allowed)
        for place, cost in enumerate(costs):
            distance, via = self._to_target(Criterion(cost), usable, 0)
            if distance[self.source] == beyond(cost):
                return None
            if place + 1 < len(costs) and self.size:
                usable = distances.tight_arcs(*star, usable, cost, distance, self.source)
        return self._trace(via)

    def _trace(self, via: Array) -> Array:
        return distances.trace(self.entering.first, self.entering.rows, via, self.target, self.source)

    def labelled(
        self,
        criteria: Sequence[Criterion],
        box: Point,
        allowed: Array,
        guides: Sequence[Limit] = (),
        side_limits: int = 0,
    ) -> Iterator[Array]:
        """The nondominated paths for sums and bottlenecks. Guides are limits that the box implies.

        The last ``side_limits`` of the criteria are no objectives.
        """
        self.run.begin_subproblem()
        if len(criteria) == 1:
            criteria, box = [*criteria, *criteria], box * 2
        columns = [*criteria, *(Criterion(cost) for cost, _ in guides)]
        limits = [min(limit, c.ceiling) for c, limit in zip(columns, [*box, *(limit for _, limit in guides)])]
        side_by_side(
            [lambda: self.entering, lambda: self.leaving], self.directed and self.size > _WORTH_THREADS
        )
        usable = self._usable(self.entering, allowed)
        bounds, ways = zip(
            *side_by_side(
                [partial(self._to_target, c, usable, None if c.k else _GUIDE_MARGIN) for c in columns],
                self.size > _WORTH_THREADS,
            )
        )
        if any(bound[self.source] > limit for bound, limit in zip(bounds, limits)):
            return iter(())
        best_paths = [self._trace(way) for way in ways]
        if [criterion.k for criterion in criteria] == [0, 0] and not guides:
            costs = [criterion.costs for criterion in criteria]
            search = TwoSums(self.leaving, allowed, costs, bounds, self.source, self.target, self.run)

            def shortest(cost: Array) -> tuple[Array, Array]:
                distance, via = self._to_target(Criterion(cost), usable, 0)
                return distance, self._trace(via)

            return two_sum_front(search, tuple(limits), shortest, best_paths[1])
        return nondominated_paths(
            self.leaving,
            allowed,
            np.column_stack([criterion.costs for criterion in columns]),
            np.column_stack(bounds),
            np.array([criterion.k > 0 for criterion in columns]),
            len(criteria),
            side_limits,
            np.array(limits, dtype=np.int64),
            min(limits[0], max(map(criteria[0].value, best_paths))),
            self.source,
            self.target,
            self.run,
        )

    def _minimise_limited(
        self, costs: Sequence[Array], allowed: Array, limits: Sequence[Limit]
    ) -> Array | None:
        if any(cost.dtype.hasobject for cost in costs):
            return self._minimise_in_model(costs, allowed, limits)
        columns = {id(cost): (Criterion(cost), beyond(cost)) for cost in costs}
        for cost, limit in limits:
            columns[id(cost)] = Criterion(cost), min(limit, columns.get(id(cost), (None, limit))[1])
        criteria, box = zip(*columns.values())
        return next(self.labelled(criteria, box, allowed), None)

    def listed(self, limits: Sequence[Limit], allowed: Array) -> Iterator[Array]:
        return with_patience(self._depth_first(limits, allowed), self.run)

    def _depth_first(self, limits: Sequence[Limit], allowed: Array) -> Iterator[Array | None]:
        star, usable = self.leaving, self._usable(self.entering, allowed)
        columns, corner = zip(*limits)
        costs = np.column_stack(columns)
        bounds = np.column_stack([self._to_target(Criterion(c), usable, None)[0] for c in columns])
        rows: list[int] = []
        nodes: dict[int, None] = {}
        waiting = [(0, -1, self.source, np.array(corner, dtype=costs.dtype))]
        while waiting:
            depth, row, node, room = waiting.pop()
            while len(nodes) > depth:
                nodes.popitem()
            rows[depth:], nodes[node] = [row], None
            if node == self.target:
                yield np.array(rows[1:], dtype=np.int64)
                continue
            yield None
            arcs = slice(star.first[node], star.first[node + 1])
            leading, ends = star.rows[arcs], star.ends[arcs]
            rooms = room - costs[leading]
            for place in np.flatnonzero(allowed[leading] & (bounds[ends] <= rooms).all(axis=1)):
                if (end := int(ends[place])) not in nodes:
                    waiting.append((depth + 1, int(leading[place]), end, rooms[place]))

    def guides(self, bound_set: BoundSet, corners: Sequence[Point]) -> list[Limit]:
        """The weighted sum that faces some boxes prunes far more than their sides do."""
        weights, most = bound_set.closest_over(corners)
        cost = weighted(bound_set.columns, weights)
        return [] if cost.dtype.hasobject else [(cost, most)]

    def explore(self, bound_set: BoundSet, boxes: Sequence[Point], allowed: Array, keep: Keep) -> None:
        criteria = [Criterion(cost) for cost in bound_set.columns]
        for rows in self.labelled(criteria, envelope(boxes), allowed, self.guides(bound_set, boxes)):
            keep(rows)

    def rank(self, cost: Array) -> Iterator[Array]:
        """Yen's deviations, each found by a search that the distances to the target steer."""
        star, far = self.leaving, beyond(cost)
        distance = self._to_target(Criterion(cost), self._usable(self.entering, self.allowed), None)[0]
        owners = np.repeat(np.arange(self.nodes), np.diff(star.first))
        alive = (distance[star.ends] < far) & (distance[owners] < far)
        reduced = np.where(alive, cost[star.rows] + distance[star.ends] - distance[owners], 0)
        arcs = np.arange(len(reduced), dtype=np.int32)

        def best_of(forced: Array, allowed: Array) -> Array | None:
            *passed, spur = self.walk(forced).tolist()
            usable = alive & allowed[star.rows]
            for node in passed:
                usable[star.first[node] : star.first[node + 1]] = False
            detour, via = distances.dijkstra(
                star.first, star.ends, arcs, usable, reduced, False, spur, 0, self.target, 0, far
            )
            if detour[self.target] == far:
                return None
            return np.append(forced, distances.trace(star.first, star.rows, via, spur, self.target)[::-1])

        def extras(rows: Array, allowed: Array) -> Iterator[int | None]:
            nodes = self.walk(rows).tolist()
            left = int(cost[rows].sum())
            passed = set()
            for node, row in zip(nodes, rows.tolist()):
                passed.add(node)
                detours = [
                    int(reduced[arc])
                    for arc in range(star.first[node], star.first[node + 1])
                    if alive[arc]
                    and star.rows[arc] != row
                    and allowed[star.rows[arc]]
                    and star.ends[arc] not in passed
                ]
                yield max(0, int(distance[node]) + min(detours) - left) if detours else None
                left -= int(cost[row])

        return rank_by_exclusion(cost, self.allowed, best_of, extras, self.run)

    def constrain(self, model: IntegerModel) -> None:
        """A unit of flow. Cycles beside the path are forbidden if they would help, else dropped later."""
        balances: list[dict[int, int]] = [{} for _ in range(self.nodes)]
        arcs = []
        for row, (tail, head) in self.run.checking(enumerate(zip(self.tails.tolist(), self.heads.tolist()))):
            if not self._along[row] or not model.upper[row] or self.source == self.target:
                model.upper[row] = 0
                continue
            ways = [(tail, head, row)]
            if not self.directed:
                ways = [(tail, head, model.variable()), (head, tail, model.variable())]
                model.require(Linear({row: -1} | {arc: 1 for *_, arc in ways}), 0, 0)
            for start, end, arc in ways:
                balances[start][arc], balances[end][arc] = 1, -1
            arcs += ways
        for node, terms in self.run.checking(enumerate(balances)):
            supply = (node == self.source) - (node == self.target)
            model.require(Linear(terms), supply, supply)
        if self._cycles_would_help and self.source != self.target:
            skips = [
                (v, v, model.variable()) for v in range(self.nodes) if v not in (self.source, self.target)
            ]
            model.circuits.append([*arcs, *skips, (self.target, self.source, model.variable(1, 1))])

    def decode(self, values: list[int]) -> Array:
        rows = self.minimise([np.ones(self.size, dtype=np.int64)], np.array(values[: self.size], dtype=bool))
        assert rows is not None
        return rows
