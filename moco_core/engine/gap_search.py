"""The front of several sums: near each facet of its hull, search only what a small gap leaves open.

Every point still unknown lies in a zone, a box below some corner u. Take weights w >= 0 whose optimum is b.

1. A solution in the zone has b <= w·f <= w·u, so it lies within the gap w·u - b of that optimum.
2. The family's core for a gap holds every solution within that gap; few elements can change in a small one.
3. A diagram of the core that was built whole holds all the core's solutions, and dynamic programming over it
   meets every point in the zones, up to the gap, that nothing dominates. What dominates such a point has no
   larger weighted sum and lies in the same zone, so it is in the diagram too.
4. So a zone is closed only if w·u < b, or if it lies in a zone that a whole diagram was searched for, with a
   gap that reaches w·u. A diagram that was cut to a width only supplies points, and proves nothing.

Floating point merely picks the weights for each zone. The search ends because each round for a zone widens
the gap or the diagram, and what no diagram can hold goes to ``best_in``, one point at a time.
"""

from collections.abc import Callable, Sequence

import numpy as np

from moco_core.engine.bound_set import BoundSet
from moco_core.engine.diagram import Core, build, widest_affordable
from moco_core.engine.diagram_front import nondominated_solutions
from moco_core.engine.run import Run
from moco_core.engine.vectors import dot, weighted, weighted_points, within
from moco_core.engine.zones import Zones
from moco_core.model.numbers import Array
from moco_core.model.scale import Point

FIRST_WIDTH = 4096
# A diagram this small costs less than setting it up, so the gap may grow faster.
_FEW_ARCS = 1000
# A diagram that was cut short is tried again this many times as wide.
_WIDENING = 8
# The first gap is at least this part of what would settle the zones, or this share of the last facet's gap.
_FIRST_PARTS, _NEIGHBOUR_SHARE = 32, 0.8
_MOST_PAIRS_AT_ONCE = 2_000_000

# Takes a cost column, and then a bound on its total.
Cores = Callable[[Array], Callable[[int], Core]]


class GapSearch:
    """``keep`` gets the rows of every solution met. ``best_in`` solves a box that no diagram could hold."""

    def __init__(
        self,
        bound_set: BoundSet,
        cores: Cores,
        best_in: Callable[[Point], Array | None],
        keep: Callable[[Array], object],
        run: Run,
    ) -> None:
        self.bound_set, self.cores, self.best_in, self.keep, self.run = bound_set, cores, best_in, keep, run
        # The last gap that sufficed, as a share of the front's extent: neighbours need about the same.
        self.usual_share = 0.0
        self.was_small = False

    def explore(self, boxes: Sequence[Point]) -> None:
        """Meet every nondominated point that lies in one of the boxes."""
        self.zones = Zones(boxes, self.bound_set.floor)
        self._trace_hull()
        self.normals = list(self.bound_set.optima)
        extents = [dot(weights, self.bound_set.spans) for weights in self.normals]
        self.slopes = np.array(
            [[w / extent for w in weights] for weights, extent in zip(self.normals, extents)]
        )
        self.offsets = np.array(
            [self.bound_set.least(w) / extent for w, extent in zip(self.normals, extents)]
        )
        while len(self.zones):
            corners = self.zones.corners
            nearest = self._nearest_cuts(corners)
            for cut in dict.fromkeys(nearest[np.lexsort(corners.T)].tolist()):
                self._clear(cut, corners[nearest == cut].max(axis=0))

    def _trace_hull(self) -> None:
        bound_set, zones = self.bound_set, self.zones
        if len(bound_set.columns) == 2:
            bound_set.trace_plane(zones.corners)
        self._exclude(list(bound_set.optima.values()))
        settled: set[Point] = set()
        while len(bound_set.columns) > 2 and (waiting := set(map(tuple, zones.corners.tolist())) - settled):
            known = len(bound_set.optima)
            for corner in sorted(waiting):
                self.run.check()
                bound_set.facing(corner)
            settled |= waiting
            self._exclude(list(bound_set.optima.values())[known:])

    def _nearest_cuts(self, corners: Array) -> Array:
        parts = np.array_split(corners, 1 + len(corners) * len(self.slopes) // _MOST_PAIRS_AT_ONCE)
        # einsum adds in one order whatever the shape, so a zone's cut does not depend on its company.
        shares = (np.einsum("zq,cq->zc", part.astype(float), self.slopes) - self.offsets for part in parts)
        return np.concatenate([share.argmin(axis=1) for share in shares])

    def _clear(self, cut: int, top: Array) -> None:
        """Empty the zones up to ``top`` that the cut faces."""
        weights, zones = self.normals[cut], self.zones
        least, extent = self.bound_set.least(weights), dot(weights, self.bound_set.spans)
        core_within, cost = None, None
        gap, width, whole = -1, FIRST_WIDTH, True
        searched = zones.corners[:0]
        while True:
            near = np.flatnonzero(zones.inside(top))
            corners = zones.corners[near]
            reach = weighted_points(corners, weights)
            covered = np.any((corners[:, None] <= searched).all(axis=2), axis=1)
            emptied = (reach < least) | (covered & (reach <= least + gap))
            mine = ~emptied & (self._nearest_cuts(corners) == cut)
            zones.close(np.isin(np.arange(len(zones)), near[emptied]))
            if not mine.any():
                break
            corners, reach = corners[mine], reach[mine]
            needed = int(reach.max()) - least
            wider = max(
                1 + (3 * gap if self.was_small else gap + gap // 2),
                needed // _FIRST_PARTS,
                int(self.usual_share * extent),
            )
            gap = min(needed, wider if whole else gap)
            if core_within is None or cost is None:
                cost = weighted(self.bound_set.columns, weights)
                core_within = self.cores(cost)
            core = core_within(least + gap)
            if width > _WIDENING * widest_affordable(core):
                self._solve_one_by_one(corners.max(axis=0))
                break
            limits = np.column_stack([corners, np.minimum(reach, least + gap)]).astype(cost.dtype)
            whole = self._search(core, min(width, widest_affordable(core)), cost, limits)
            searched, width = (corners, width) if whole else (corners[:0], _WIDENING * width)
        if core_within is not None:
            self.usual_share = _NEIGHBOUR_SHARE * gap / extent

    def _search(self, core: Core, width: int, cost: Array, limits: Array) -> bool:
        self.run.begin_subproblem()
        diagram, whole = build(core, width, self.run)
        self.was_small = diagram is None or len(diagram.tails) <= _FEW_ARCS
        if diagram is not None:
            costs = np.column_stack([*self.bound_set.columns, cost])
            self._found(nondominated_solutions(diagram, costs, limits, self.run))
        return whole

    def _solve_one_by_one(self, top: Array) -> None:
        while len(near := np.flatnonzero(self.zones.inside(top))):
            corner = self.zones.corner(near[0])
            if self.bound_set.rule_out(corner) or (rows := self.best_in(corner)) is None:
                self.zones.close(self.zones.inside(corner))
            else:
                self._found([rows])

    def _found(self, solutions: list[Array]) -> None:
        for rows in solutions:
            self.keep(rows)
        self._exclude([self.bound_set.point_of(rows) for rows in solutions])

    def _exclude(self, points: list[Point]) -> None:
        """A solution that keeps the side limits beats worse ones, however much room those would leave."""
        if limits := self.bound_set.side_limits:
            count, floor = len(limits), self.bound_set.floor
            points = [(*p[:-count], *floor[-count:]) for p in points if within(p[-count:], limits)]
        self.zones.exclude(points)
