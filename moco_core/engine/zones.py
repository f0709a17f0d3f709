"""The search region: the part of a box that no known point dominates, as a union of boxes.

Klamroth, Lacour and Vanderpooten call the boxes' corners local upper bounds.
"""

from collections.abc import Sequence
from copy import copy

import numpy as np

from moco_core.engine.kernel import grown, helper, kernel
from moco_core.engine.vectors import within
from moco_core.model.numbers import Array
from moco_core.model.scale import Point

FEW_BOXES = 128


class Zones:
    """Every point still unknown is at most some row of `corners`."""

    def __init__(self, boxes: Sequence[Point], floor: Point) -> None:
        self._floor = np.array(floor, dtype=np.int64)
        corners = np.array([box for box in boxes if within(floor, box)], dtype=np.int64)
        self.corners = corners.reshape(-1, len(floor))

    def __len__(self) -> int:
        return len(self.corners)

    def corner(self, index: int) -> Point:
        return tuple(self.corners[index].tolist())

    def part(self, boxes: Sequence[Array]) -> "Zones":
        """A copy of the zones that lie in one of the boxes."""
        part = copy(self)
        part.corners = self.corners[inside_any(self.corners, np.array(boxes))] if boxes else self.corners[:0]
        return part

    def widest_across(self, objective: int) -> Point:
        """The corner that limits the other objectives least."""
        return self.corner(int(np.delete(self.corners, objective, axis=1).sum(axis=1, dtype=float).argmax()))

    def exclude(self, points: Sequence[Point]) -> None:
        """Take out the points and all that they dominate."""
        if not points:
            return
        rows = np.array(points, dtype=np.int64)
        # One point needs no sort of all the corners: it splits only those near it.
        if len(self._floor) == 2 and len(rows) > 1:
            self.corners = _lower_staircase(self.corners, rows, self._floor)
            return
        touched = inside_any(-self.corners, 1 - rows.min(axis=0, keepdims=True))
        near = self.corners[touched]
        count = len(near)
        while len(rows) and count:
            near = grown(near)
            count, done = _split_by_all(near, count, rows, self._floor)
            rows = rows[done:]
        self.corners = np.concatenate([self.corners[~touched], near[:count]])

    def close(self, emptied: Array) -> None:
        """Drop the zones, given as a mask, that are proved to hold nothing more."""
        self.corners = self.corners[~emptied]

    def inside(self, box: Point | Array) -> Array:
        return np.all(self.corners <= np.array(box), axis=1)


def _lower_staircase(corners: Array, points: Array, floor: Array) -> Array:
    """Exclude many points of two objectives by one merge: splitting for each would be quadratic."""
    corners, points = (rows[np.argsort(rows[:, 0])] for rows in (corners, points))
    edges = np.union1d(corners[:, 0], points[:, 0] - 1)
    edges = edges[edges >= floor[0]]
    empty, unlimited = floor[1] - 1, np.iinfo(np.int64).max
    tops = np.append(np.maximum.accumulate(corners[::-1, 1])[::-1], empty)
    caps = np.append(unlimited, np.minimum.accumulate(points[:, 1]) - 1)
    heights = np.minimum(
        tops[np.searchsorted(corners[:, 0], edges)], caps[np.searchsorted(points[:, 0], edges, "right")]
    ).clip(min=empty)
    return np.column_stack([edges, heights])[heights > np.append(heights[1:], empty)]


@helper
def _at_most(low: Array, high: Array, ignored: int) -> bool:
    for q in range(len(low)):  # noqa: SIM110 - numba compiles no generator expressions
        if q != ignored and low[q] > high[q]:
            return False
    return True


@helper
def _swap(corners: Array, first: int, second: int) -> None:
    for q in range(corners.shape[1]):
        corners[first, q], corners[second, q] = corners[second, q], corners[first, q]


@helper
def split_zones(corners: Array, count: int, point: Array, floor: Array) -> int:
    """Take a point out of the first ``count`` zones. Their new number, or -1 if the array lacks the room."""
    size = corners.shape[1]
    # Sort to the end the zones that hold the point, and before them those that just touch it: only these
    # can hold a part of a zone that is split.
    touching = count
    for zone in range(count - 1, -1, -1):
        q = 0
        while q < size and point[q] <= corners[zone, q] + 1:
            q += 1
        if q == size:
            touching -= 1
            _swap(corners, zone, touching)
    hit = count
    for zone in range(count - 1, touching - 1, -1):
        if _at_most(point[:size], corners[zone], -1):
            hit -= 1
            _swap(corners, zone, hit)
    if count + (count - hit) * size > len(corners):
        return -1
    filled = count
    for zone in range(hit, count):
        for cut in range(size):
            other = touching if point[cut] > floor[cut] else -1
            # Of parts that are equal, the first stays.
            while 0 <= other < count and (
                not _at_most(corners[zone], corners[other], cut)
                or (other >= zone and _at_most(corners[other], corners[zone], cut))
            ):
                other += 1
            if other == count:
                for q in range(size):
                    corners[filled, q] = corners[zone, q]
                corners[filled, cut] = point[cut] - 1
                filled += 1
    for zone in range(count, filled):
        _swap(corners, zone, hit + zone - count)
    return hit + filled - count


@kernel
def _split_by_all(corners: Array, count: int, points: Array, floor: Array) -> tuple[int, int]:
    """The number of zones, and of the points that were taken out before the room ran short."""
    for done in range(len(points)):
        after = split_zones(corners, count, points[done], floor)
        if after < 0:
            return count, done
        count = after
    return count, len(points)


def inside_any(corners: Array, boxes: Array) -> Array:
    """Which of the corners lie in one of the boxes."""
    inside = np.zeros(len(corners), dtype=bool)
    _mark_inside(corners, boxes, inside, np.arange(len(corners)), np.arange(len(boxes)))
    return inside


def _mark_inside(corners: Array, boxes: Array, inside: Array, zones: Array, among: Array) -> None:
    """Many boxes are halved: few corners lie in the envelope of either half."""
    if len(among) <= FEW_BOXES or len(zones) <= FEW_BOXES:
        inside[_in_one_of(corners, zones, boxes[among])] = True
        return
    some = boxes[among]
    order = among[np.argsort(some[:, len(among).bit_length() % some.shape[1]], kind="stable")]
    for half in np.array_split(order, 2):
        near = _in_one_of(corners, zones[~inside[zones]], boxes[half].max(axis=0, keepdims=True))
        _mark_inside(corners, boxes, inside, near, half)


@kernel
def _in_one_of(corners: Array, zones: Array, boxes: Array) -> Array:
    inside, count = np.empty(len(zones), dtype=np.int64), 0
    for zone in zones:
        for box in range(len(boxes)):
            q = 0
            while q < corners.shape[1] and corners[zone, q] <= boxes[box, q]:
                q += 1
            if q == corners.shape[1]:
                inside[count], count = zone, count + 1
                break
    return inside[:count]
