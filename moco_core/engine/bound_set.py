"""What weighted sums prove: no solution lies below the optimum of any of them."""

from bisect import bisect_left
from collections.abc import Callable, Sequence

import numpy as np

from moco_core.engine.dichotomy import hull_between
from moco_core.engine.facets import facing_facet
from moco_core.engine.vectors import dot, magnitude, normal, weighted, within
from moco_core.model.numbers import Array
from moco_core.model.scale import Point

# Any weights give a valid cut, so they are rounded to keep weighted totals about this small.
_COMFORTABLE_TOTAL = 2**44


def _facing_edge(hull: Sequence[Point], corner: Point, scales: Sequence[int]) -> Point:
    """As `facing_facet`, in the plane: the weights of the edge that the corner's diagonal crosses."""
    place = bisect_left(
        hull, 0, key=lambda p: scales[0] * (p[0] - corner[0]) - scales[1] * (p[1] - corner[1])
    )
    return (1, 0) if place == 0 else (0, 1) if place == len(hull) else normal(hull[place - 1], hull[place])


class BoundSet:
    """``minimise`` takes cost columns, ranks by them in turn, and returns the rows of an optimum.

    The last columns are no objectives: each only has to stay within its entry of ``side_limits``.
    """

    def __init__(
        self,
        columns: Sequence[Array],
        minimise: Callable[[Sequence[Array]], Array | None],
        side_limits: Point = (),
    ) -> None:
        self.columns, self._minimise, self.side_limits = columns, minimise, side_limits
        self.matrix = np.array(columns)
        self._sizes = [magnitude(column) + 1 for column in columns]
        # The best point for each of the weights tried.
        self.optima: dict[Point, Point] = {}
        self._least: dict[Point, int] = {}
        self.extremes: list[Point] = []
        for q in range(len(columns)):
            if (point := self._optimum(tuple(int(q == r) for r in range(len(columns))))) is None:
                break
            self.extremes.append(point)
        self.floor = tuple(point[q] for q, point in enumerate(self.extremes))
        self.spans = [max(1, max(values) - min(values)) for values in zip(*self.extremes)]

    def point_of(self, rows: Array) -> Point:
        return tuple(self.matrix[:, rows].sum(axis=1).tolist())

    def _optimum(self, weights: Point) -> Point | None:
        if weights not in self.optima:
            costs = [weighted(self.columns, weights)]
            if not all(weights):
                costs.append(weighted(self.columns, [int(not weight) for weight in weights]))
            if (rows := self._minimise(costs)) is None:
                return None
            self.optima[weights] = self.point_of(rows)
            self._least[weights] = dot(weights, self.optima[weights])
        return self.optima[weights]

    def _cut(self, wanted: Point) -> Point:
        """The weights, near those wanted, for which the optimum is now known."""
        largest = max(weight * size for weight, size in zip(wanted, self._sizes))
        room = max(_COMFORTABLE_TOTAL, 1024 * max(self._sizes))
        weights = wanted if largest <= room else tuple(weight * room // largest for weight in wanted)
        self._optimum(weights)
        return weights

    def least(self, weights: Point) -> int:
        return self._least[weights]

    def _facing_known(self, corner: Point) -> tuple[Point, list[Point]]:
        """The weights of the facet of the known hull that faces the corner, and the optima known."""
        scales = [max(self.spans) // span for span in self.spans]
        known = list(dict.fromkeys(self.optima.values()))
        if len(corner) == 2:
            return _facing_edge(sorted(known), corner, scales), known
        return facing_facet(np.array(known) - np.array(corner), scales).weights, known

    def _settles(self, weights: Point, corner: Point, known: Sequence[Point]) -> bool:
        """Whether the cut empties the box, or found no new optimum."""
        least = self.least(weights)
        return least > dot(weights, corner) or any(dot(weights, point) == least for point in known)

    def facing(self, corner: Point) -> Point:
        """The weights of a cut that rules the box out, or else of the one that leaves least of it."""
        while True:
            wanted, known = self._facing_known(corner)
            if self._settles(weights := self._cut(wanted), corner, known):
                return weights

    def rule_out(self, corner: Point) -> bool:
        if not self.extremes or any(dot(w, corner) < least for w, least in reversed(self._least.items())):
            return True
        if any(within(point, corner) for point in self.optima.values()):
            return False
        while True:
            wanted, known = self._facing_known(corner)
            # No cut empties a box that holds a mix of solutions.
            if min(dot(wanted, point) for point in known) <= dot(wanted, corner):
                return False
            if self._settles(weights := self._cut(wanted), corner, known):
                return dot(weights, corner) < self.least(weights)

    def closest_over(self, corners: Sequence[Point]) -> tuple[Point, int]:
        """The weights of a cut that leaves little of all the boxes, and the most that they reach in them."""
        candidates = [self.facing(corners[0])] if len(corners) == 1 else list(self.optima)
        reach = {weights: max(dot(weights, corner) for corner in corners) for weights in candidates}
        weights = min(candidates, key=lambda w: (reach[w] - self.least(w)) / dot(w, self.spans))
        return weights, reach[weights]

    def trace_plane(self, corners: Array) -> None:
        """Find the edges of a two-column hull that face some of the corners."""

        def matters(left: Point, right: Point) -> bool:
            return bool(((corners[:, 0] >= left[0]) & (corners[:, 1] >= right[1])).any())

        left, right = self.extremes
        hull_between(left, right, lambda weights, *_: self.optima[self._cut(weights)], matters)
