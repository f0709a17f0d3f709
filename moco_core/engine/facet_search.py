"""The zones that face one facet of the hull, emptied by diagrams of widening gaps. See `gap_search.py`."""

from collections.abc import Callable

import numpy as np

from moco_core.engine.bound_set import BoundSet
from moco_core.engine.diagram import Core, build, widest_affordable
from moco_core.engine.diagram_front import nondominated_solutions
from moco_core.engine.run import Run
from moco_core.engine.vectors import dot, weighted, weighted_points
from moco_core.engine.zones import Zones, inside_any
from moco_core.model.numbers import Array

FIRST_WIDTH = 4096
# A diagram this small costs less than setting it up, so the gap may grow faster.
_FEW_ARCS = 1000
# A diagram that was cut short is tried again this many times as wide.
WIDENING = 8
# The first gap is at least this part of what would settle the zones, or this share of the last facet's gap.
_FIRST_PARTS, _NEIGHBOUR_SHARE = 32, 0.8
# Under a zone that spans a whole facet, each node of a diagram can have hundreds of labels. So before one
# with many arcs is searched, a narrow one supplies most of the points.
MANY_ARCS, _PROBING_WIDTH = 40_000, 32

# Takes a cost column, and then a bound on its total.
Cores = Callable[[Array], Callable[[int], Core]]


class FacetSearch:
    """Clears neighbouring facets one after the other, as each needs about the gap of the last."""

    def __init__(self, bound_set: BoundSet, cores: Cores, run: Run) -> None:
        self.bound_set, self.cores, self.run = bound_set, cores, run
        self._usual_share, self._given_up = 0.0, (-1, FIRST_WIDTH)
        # Of the last diagram, and in all.
        self._arcs = self.work = 0
        self._has_met_large = False
        # The rows that the last diagram left open.
        self.open_rows = np.zeros(0, dtype=np.int64)
        # Boxes in which every nondominated point has been met.
        self.emptied: list[Array] = []

    def clear(
        self,
        cut: int,
        zones: Zones,
        keep: Callable[[Array], object],
        widest: float,
        is_too_narrow: bool = False,
    ) -> Array | None:
        """Empty the zones that the cut faces, or return those for which ``widest`` is too narrow.

        ``is_too_narrow`` goes on from such a return.
        """
        bound_set = self.bound_set
        weights = bound_set.cuts[cut]
        least, extent = bound_set.least(weights), dot(weights, bound_set.spans)
        core_within, cost, is_probe = None, None, False
        gap, width, whole = (
            (*self._given_up, False) if is_too_narrow else (-1, int(min(FIRST_WIDTH, widest)), True)
        )
        searched, may_probe = zones.corners[:0], len(weights) == 2 and not is_too_narrow
        while True:
            corners = zones.corners
            reach = weighted_points(corners, weights)
            emptied = (reach < least) | (inside_any(corners, searched) & (reach <= least + gap))
            self.emptied.append(corners[emptied])
            zones.close(emptied)
            mine = bound_set.nearest_cuts(zones.corners)[0] == cut
            if not mine.any():
                break
            corners, reach = zones.corners[mine], reach[~emptied][mine]
            needed = int(reach.max()) - least
            wider = max(
                1 + (3 * gap if self._arcs <= _FEW_ARCS else gap + gap // 2),
                needed // _FIRST_PARTS,
                int(self._usual_share * extent) if core_within is None else 0,
            )
            gap = min(needed, wider if whole else gap)
            if is_probe and not whole:
                # So many solutions tie here that the optima alone will settle most of the zones.
                gap = 0
            if core_within is None or cost is None:
                cost = weighted(bound_set.columns, weights)
                core_within = self.cores(cost)
            core = core_within(least + gap)
            if width > min(widest, WIDENING * widest_affordable(core)):
                self._given_up = gap, width
                return corners
            self.run.begin_subproblem()
            is_probe = may_probe and self._has_met_large
            if not is_probe:
                diagram, whole = build(core, min(width, widest_affordable(core)), self.run)
                is_probe = may_probe and diagram is not None and len(diagram.tails) > MANY_ARCS
            if is_probe:
                diagram, whole = build(core, _PROBING_WIDTH, self.run)
                self._has_met_large, may_probe = True, whole
            elif not whole:
                width *= WIDENING
            self._arcs = 0 if diagram is None else len(diagram.tails)
            self.work += self._arcs
            searched = corners if whole else corners[:0]
            if diagram is not None:
                self.open_rows = diagram.elements
                limits = np.column_stack([corners, np.minimum(reach, least + gap)]).astype(cost.dtype)
                costs = np.column_stack([*bound_set.columns, cost])
                solutions = nondominated_solutions(diagram, costs, limits, self.run)
                for rows in solutions:
                    keep(rows)
                zones.exclude(bound_set.beaten_from(solutions))
        if core_within is not None:
            self._usual_share = _NEIGHBOUR_SHARE * gap / extent
        return None
