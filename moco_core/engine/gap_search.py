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
Boxes may also be searched twice: among the solutions with some row, and among those without it.
"""

from collections.abc import Callable, Sequence
from functools import partial
from math import inf

import numpy as np

from moco_core.engine.bound_set import BoundSet
from moco_core.engine.diagram import Core
from moco_core.engine.facet_search import WIDENING, Cores, FacetSearch
from moco_core.engine.parallel import side_by_side
from moco_core.engine.run import Run
from moco_core.engine.vectors import magnitude, weighted
from moco_core.engine.zones import Zones, inside_any
from moco_core.model.numbers import Array
from moco_core.model.scale import Point

# With many facets, lanes clear a few each and then share what they found. Not as many lanes as there are
# cores, on which no result may depend.
MANY_FACETS, _LANES, _FACETS_A_TURN = 32, 4, 4
# Wider diagrams are built one at a time, for the sake of memory.
_WIDEST_IN_A_LANE = 40_000
# Below this many arcs a facet, threads would only wait for each other.
_WORTH_THREADS = 30_000
# Branching on a row is tried once a diagram needs to be wider, and must narrow the gap to this share.
WIDEST_UNBRANCHED, NARROWED = 512, 0.75

# A cut, and the box around the zones that it faces.
_Facet = tuple[int, Array]


class GapSearch:
    """``keep`` gets the rows of every solution met. ``best_in`` solves a box that no diagram could hold.

    ``may_branch`` is for families whose costs may have either sign.
    """

    def __init__(
        self,
        bound_set: BoundSet,
        cores: Cores,
        best_in: Callable[[Point], Array | None],
        keep: Callable[[Array], object],
        run: Run,
        may_branch: bool = False,
    ) -> None:
        self.bound_set, self.cores, self.best_in, self.keep, self.run = bound_set, cores, best_in, keep, run
        self.may_branch = may_branch
        self._lanes = [FacetSearch(bound_set, cores, run) for _ in range(_LANES)]
        self._arcs_a_facet = 0

    def explore(self, boxes: Sequence[Point]) -> None:
        """Meet every nondominated point that lies in one of the boxes."""
        self._trace_hull(boxes)
        self._clear_facets()

    def _trace_hull(self, boxes: Sequence[Point]) -> None:
        bound_set = self.bound_set
        zones = self.zones = Zones(boxes, bound_set.floor)
        if len(bound_set.columns) == 2:
            bound_set.trace_plane(zones.corners)
        known: set[Point] = set()
        while new := [point for point in bound_set.optima.values() if point not in known]:
            known.update(new)
            zones.exclude(bound_set.beaten(new))
            if len(bound_set.columns) > 2:
                bound_set.trace_space(zones.corners, self.run.check)

    def _clear_facets(self) -> None:
        while len(self.zones):
            corners = self.zones.corners
            nearest = self.bound_set.nearest_cuts(corners)[0]
            cuts = dict.fromkeys(nearest[np.lexsort(corners.T)].tolist())
            facets = [(cut, corners[nearest == cut].max(axis=0)) for cut in self.run.checking(cuts)]
            if len(facets) >= MANY_FACETS and len(self.bound_set.columns) > 2:
                size = -(-len(facets) // _LANES)
                parts = [facets[start : start + size] for start in range(0, len(facets), size)]
                turns = [slice(start, start + _FACETS_A_TURN) for start in range(0, size, _FACETS_A_TURN)]
                facets = [left for turn in turns for left in self._in_lanes([part[turn] for part in parts])]
            for facet in facets:
                self._alone(*facet)

    def _in_lanes(self, parts: list[list[_Facet]]) -> list[_Facet]:
        """Returns the facets whose diagrams are too wide for a lane."""
        found: list[list[Array]] = [[] for _ in parts]

        def clear(lane: FacetSearch, facets: list[_Facet], solutions: list[Array]) -> list[_Facet]:
            left, lane.work = [], 0
            zones = self.zones.part([top for _, top in facets])
            for cut, top in facets:
                near, before = zones.part([top]), len(solutions)
                if lane.clear(cut, near, solutions.append, _WIDEST_IN_A_LANE) is not None:
                    left.append((cut, top))
                zones.exclude(self.bound_set.beaten_from(solutions[before:]))
            return left

        jobs = [partial(clear, *job) for job in zip(self._lanes, parts, found)]
        left = side_by_side(jobs, self._arcs_a_facet > _WORTH_THREADS)
        self._arcs_a_facet = sum(lane.work for lane in self._lanes) // sum(map(len, parts))
        solutions = [rows for some in found for rows in some]
        for rows in solutions:
            self.keep(rows)
        self._take_in(solutions)
        return [facet for some in left for facet in some]

    def _alone(self, cut: int, top: Array) -> None:
        lane, solutions = self._lanes[0], []

        def keep(rows: Array) -> None:
            solutions.append(rows)
            self.keep(rows)

        near, widest = self.zones.part([top]), WIDEST_UNBRANCHED if self.may_branch else inf
        left = lane.clear(cut, near, keep, widest)
        while left is not None and widest < inf:
            if self._branch(left, np.unique(lane.open_rows), keep):
                lane.emptied.append(left)
                left = None
            else:
                widest = widest * WIDENING if widest * WIDENING < _WIDEST_IN_A_LANE else inf
                left = lane.clear(cut, near, keep, widest, is_too_narrow=True)
        self._take_in(solutions)
        if left is not None:
            self._solve_one_by_one(left.max(axis=0))

    def _take_in(self, solutions: list[Array]) -> None:
        self.zones.exclude(self.bound_set.beaten_from(solutions))
        if emptied := [boxes for lane in self._lanes for boxes in lane.emptied]:
            self.zones.close(inside_any(self.zones.corners, np.concatenate(emptied)))
        for lane in self._lanes:
            lane.emptied.clear()

    def _branch(self, corners: Array, open_rows: Array, keep: Callable[[Array], object]) -> bool:
        """Search the boxes with and without the most unusual row, if that narrows the gap.

        A row that is far better in one objective and far worse in another makes a dent in the front. There
        the gap to the hull is wide enough to leave all rows open, though neither side's own hull is far.
        """
        bound_set, open_rows = self.bound_set, open_rows[open_rows >= 0]
        if not len(open_rows):
            return False
        shares = bound_set.matrix[:, open_rows].T.astype(float) / np.array(bound_set.spans, dtype=float)
        row = int(open_rows[np.ptp(shares - np.median(shares, axis=0), axis=1).argmax()])
        gap, boxes, sides = bound_set.nearest_cuts(corners)[1].max(), list(map(tuple, corners.tolist())), []
        for is_chosen in (True, False):
            side = self._side(row, is_chosen, keep)
            if side.bound_set.extremes:
                side.bound_set.spans = bound_set.spans
                side._trace_hull(boxes)
                if side.bound_set.nearest_cuts(side.zones.corners)[1].max(initial=0) >= NARROWED * gap:
                    return False
                sides.append(side)
        for side in sides:
            side._clear_facets()
        return True

    def _side(self, row: int, is_chosen: bool, keep: Callable[[Array], object]) -> "GapSearch":
        """The search among the solutions with the row, or without it."""
        penalty = np.zeros(self.bound_set.matrix.shape[1], dtype=np.int64)
        penalty[row] = -1 if is_chosen else 1

        def minimise(costs: Sequence[Array]) -> Array | None:
            rows = self.bound_set.minimise([penalty, *costs])
            return rows if rows is not None and (row in rows) == is_chosen else None

        def cores(cost: Array) -> Callable[[int], Core]:
            price = 2 * magnitude(cost) + 1
            core_within = self.cores(weighted([cost, penalty], [1, price]))
            return lambda bound: core_within(bound - price * is_chosen)

        bound_set = BoundSet(self.bound_set.columns, minimise, self.bound_set.side_limits)
        return GapSearch(bound_set, cores, self.best_in, keep, self.run, may_branch=True)

    def _solve_one_by_one(self, top: Array) -> None:
        while len(near := np.flatnonzero(self.zones.inside(top))):
            corner = self.zones.corner(near[0])
            if self.bound_set.rule_out(corner) or (rows := self.best_in(corner)) is None:
                self.zones.close(self.zones.inside(corner))
            else:
                self.keep(rows)
                self._take_in([rows])
