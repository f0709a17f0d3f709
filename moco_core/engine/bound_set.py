"""What weighted sums prove: no solution lies below the optimum of any of them."""

from bisect import bisect_left
from collections.abc import Callable, Sequence

import numpy as np

from moco_core.engine.dichotomy import hull_between
from moco_core.engine.facets import facing_facet
from moco_core.engine.kernel import kernel
from moco_core.engine.rough_facets import facing_weights
from moco_core.engine.vectors import dot, magnitude, normal, weighted, within
from moco_core.model.numbers import Array
from moco_core.model.scale import Point

# Any weights give a valid cut, so they are rounded to keep weighted totals about this small.
_COMFORTABLE_TOTAL = 2**44
# In three objectives or more a facet gets a cut of its own only if that narrows some gap by a share: this
# many parts for each further objective, of as many as there are rows. Few rows make small diagrams anyway.
_PARTS_NARROWED, _LEAST_NARROWED, _ROUNDING = 4, 0.03, 1e-6
_WEIGHT_STEPS = 2**24
# A corner that is more spans away than this gives its objective no weight anyway.
_FARTHEST = 16.0
_PAIRS_A_CALL = 500_000


@kernel
def _least_rows(corners: Array, slopes: Array) -> tuple[Array, Array]:
    rows, least = np.zeros(len(corners), dtype=np.int64), np.full(len(corners), np.inf)
    for corner in range(len(corners)):
        for row in range(len(slopes)):
            value = slopes[row, -1]
            for q in range(corners.shape[1]):
                value += slopes[row, q] * corners[corner, q]
            if value < least[corner]:
                rows[corner], least[corner] = row, value
    return rows, least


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
        self.columns, self.minimise, self.side_limits = columns, minimise, side_limits
        self.matrix = np.array(columns)
        self._sizes = [magnitude(column) + 1 for column in columns]
        # The best point for each of the weights tried.
        self.optima: dict[Point, Point] = {}
        self.cuts: list[Point] = []
        self._least: dict[Point, int] = {}
        # Of each cut, the weights and the value at the floor, as shares of the spans.
        self._slopes = np.zeros((0, len(columns) + 1))
        self.extremes: list[Point] = []
        for q in range(len(columns)):
            if (point := self._optimum(tuple(int(q == r) for r in range(len(columns))))) is None:
                break
            self.extremes.append(point)
        self.floor = tuple(point[q] for q, point in enumerate(self.extremes))
        self.spans = [max(1, max(values) - min(values)) for values in zip(*self.extremes)]

    def point_of(self, rows: Array) -> Point:
        return tuple(self.matrix[:, rows].sum(axis=1).tolist())

    def beaten(self, points: list[Point]) -> list[Point]:
        """A solution that keeps the side limits beats worse ones, however much room those would leave."""
        if not (count := len(self.side_limits)):
            return points
        return [(*p[:-count], *self.floor[-count:]) for p in points if within(p[-count:], self.side_limits)]

    def beaten_from(self, solutions: Sequence[Array]) -> list[Point]:
        if not solutions:
            return []
        # A sum that wraps round 64 bits on the way still leaves the right differences.
        running = np.cumsum(self.matrix[:, np.concatenate([[0], *solutions])], axis=1)
        points = np.diff(running[:, np.cumsum([0, *map(len, solutions)])])
        return self.beaten(list(zip(*points.tolist())))

    def _optimum(self, weights: Point) -> Point | None:
        if weights not in self.optima:
            costs = [weighted(self.columns, weights)]
            if not all(weights):
                costs.append(weighted(self.columns, [int(not weight) for weight in weights]))
            if (rows := self.minimise(costs)) is None:
                return None
            self.optima[weights] = self.point_of(rows)
            self.cuts.append(weights)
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

    def nearest_cuts(self, corners: Array, first: int = 0) -> tuple[Array, Array]:
        """For each corner, the cut from ``first`` on that leaves least of its box, and how much, in spans."""
        if len(self._slopes) < len(self.optima):
            new = self.cuts[len(self._slopes) :]
            rows = [[*w, dot(w, self.floor) - self.least(w)] for w in new]
            slopes = [[entry / dot(w, self.spans) for entry in row] for w, row in zip(new, rows)]
            self._slopes = np.vstack([self._slopes, slopes])
        cuts, depths = _least_rows((corners - self.floor).astype(float), self._slopes[first:])
        return first + cuts, depths

    def trace_space(self, corners: Array, check: Callable[[], None]) -> None:
        """Add a cut for each corner whose box the hull of the known optima would leave clearly less of."""
        spans = np.array(self.spans, dtype=float)
        known = (np.array(list(dict.fromkeys(self.optima.values()))) - self.floor) / spans
        narrowed = max(_PARTS_NARROWED * (len(spans) - 2) / max(self.matrix.shape[1], 1), _LEAST_NARROWED)
        for part in np.array_split(corners, 1 + len(corners) * len(known) // _PAIRS_A_CALL):
            check()
            wanted, least = facing_weights(known, np.minimum((part - self.floor) / spans, _FARTHEST))
            enough = np.maximum(least, 0) * (1 + narrowed) + _ROUNDING
            depths, newest = self.nearest_cuts(part)[1], len(self.optima)
            while len(waiting := np.flatnonzero(depths > enough)):
                corner = waiting[(depths - enough)[waiting].argmax()]
                shares = (wanted[corner] * (_WEIGHT_STEPS / wanted[corner].max())).astype(int).tolist()
                self._cut(tuple(share * max(self.spans) // span for share, span in zip(shares, self.spans)))
                depths[corner] = 0
                if len(self.optima) > newest:
                    depths[waiting] = np.minimum(depths[waiting], self.nearest_cuts(part[waiting], newest)[1])
                    newest += 1

    def trace_plane(self, corners: Array) -> None:
        """Find the edges of a two-column hull that face some of the corners."""

        def matters(left: Point, right: Point) -> bool:
            return bool(((corners[:, 0] >= left[0]) & (corners[:, 1] >= right[1])).any())

        left, right = self.extremes
        hull_between(left, right, lambda weights, *_: self.optima[self._cut(weights)], matters)
