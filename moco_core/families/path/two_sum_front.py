"""The front of two path sums. A long search is cut into stretches that weighted sums keep narrow.

Plain BOA* keeps every label that the two single-objective bounds cannot rule out. On a short stretch of
the front a weighted sum rules out about four in five of those, for the price of one more Dijkstra search.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, pairwise
from typing import Any

from moco_core.engine.parallel import side_by_side
from moco_core.engine.vectors import dot, magnitude, normal, total, weighted, weighted_points
from moco_core.engine.zones import Zones
from moco_core.families.path.two_sums import TwoSums
from moco_core.model.numbers import LARGEST_TOTAL, Array
from moco_core.model.scale import Point

# The plain search gives up after this many labels, or this many a node: the price of the stretches.
FEWEST_LABELS = 200_000
LABELS_A_NODE = 2
_HALVINGS = 2
# The first search of a stretch reaches this part of the way from its chord to its corner.
_FIRST_PARTS = 24

# Takes a cost column; gives the distances to the target and a shortest path.
Shortest = Callable[[Array], tuple[Array, Array]]


def two_sum_front(search: TwoSums, box: Point, shortest: Shortest, last: Array) -> Iterator[Array]:
    """``last`` is a path with the least second sum. Some dominated paths may come too."""

    def point_of(rows: Array) -> Point:
        return tuple(total(cost, rows) for cost in search.costs)

    def guide(left: Point, right: Point) -> tuple[Point, Array, Array]:
        weights = normal(left, right)
        return weights, *shortest(weighted(search.costs, weights))

    def stretch(left: Point, right: Point) -> list[Array]:
        if left[0] >= right[0] or left[1] <= right[1]:
            return []
        weights, distance, _ = guide(left, right)
        zones = Zones([(right[0] - 1, left[1] - 1)], (left[0] + 1, right[1]))
        found: list[Array] = []
        chord = dot(weights, left)
        reach = (dot(weights, (right[0], left[1])) - chord) // _FIRST_PARTS + 1
        while len(zones):
            limit = min(chord + reach, int(weighted_points(zones.corners, weights).max()))
            top = tuple(zones.corners.max(axis=0).tolist())
            paths = [rows for rows, _ in shorter.paths(top, (weights, distance, limit))]
            zones.exclude([point_of(rows) for rows in paths])
            zones.close(weighted_points(zones.corners, weights) <= limit)
            found, reach = found + paths, 4 * reach
        return found

    right, most_labels = point_of(last), max(FEWEST_LABELS, LABELS_A_NODE * len(search.bounds[0]))
    for rows, labels in search.paths((min(box[0], right[0]), box[1])):
        yield rows
        if labels > most_labels and right[0] <= box[0]:
            left = point_of(rows)
            if (
                dot((left[1] - right[1] + 1, right[0] - left[0] + 1), map(magnitude, search.costs))
                < LARGEST_TOTAL // 2
            ):
                break
    else:
        return
    yield last
    corners = [left, right]

    def halved() -> list[Array]:
        found = []
        for _ in range(_HALVINGS):
            jobs = [partial(guide, a, b) for a, b in pairwise(corners) if a[0] < b[0] and a[1] > b[1]]
            for _, _, rows in side_by_side(jobs):
                if left[0] < (middle := point_of(rows))[0] < right[0] and middle not in corners:
                    corners.append(middle)
                    found.append(rows)
            corners.sort()
        return found

    preparations: list[Callable[[], Any]] = [halved, search.shortened]
    middles, shorter = side_by_side(preparations)
    yield from middles
    yield from chain(*side_by_side([partial(stretch, a, b) for a, b in pairwise(corners)]))
