"""The game of `facets.py` in floating point, for many points at once. Only integers prove anything."""

import numpy as np

from moco_core.engine.kernel import helper, kernel
from moco_core.model.numbers import Array

DOUBTFUL, BEHIND, VERTEX = range(3)
_NOISE = 1e-11
_PIVOTS_A_COLUMN = 20
_LARGEST_TOTAL = 2.0**61


@helper
def _play(points: Array, origin: Array, table: Array, basis: Array) -> float:
    """How far the origin lies behind the hull of points that are not negative, along the diagonal.

    ``table`` gets the basis' inverse, with the points' mix as a further column and the weights as a
    further row. Its last column is for the entering variable.
    """
    size, shift = len(origin), 1.0
    for q in range(size):
        shift, basis[q] = max(shift, origin[q] + 1), -1
    for row in range(size + 1):
        for column in range(size + 1):
            table[row, column] = row < size and column in (row, size)
    for _ in range(_PIVOTS_A_COLUMN * size):
        entering, least, offset = -1, -_NOISE, -1.0
        for q in range(size):
            offset += table[size, q] * (shift - origin[q])
        for point in range(len(points)):
            cost = offset
            for q in range(size):
                cost += table[size, q] * points[point, q]
            if cost < least:
                entering, least = point, cost
        slack = -1
        for q in range(size):
            if table[size, q] < least:
                slack, least = q, table[size, q]
        if slack < 0 and entering < 0:
            break
        leaving, ratio = -1, np.inf
        for row in range(size):
            step = table[row, slack] if slack >= 0 else 0.0
            for q in range(size if slack < 0 else 0):
                step += table[row, q] * (points[entering, q] - origin[q] + shift)
            table[row, -1] = step
            if step > _NOISE and table[row, size] < ratio * step:
                leaving, ratio = row, table[row, size] / step
        if leaving < 0:
            break
        table[size, -1], basis[leaving] = least, entering if slack < 0 else -1
        for column in range(size + 1):
            table[leaving, column] /= table[leaving, -1]
            for row in range(size + 1):
                if row != leaving:
                    table[row, column] -= table[row, -1] * table[leaving, column]
    return shift - 1 / max(table[size, size], _NOISE)


@kernel
def facing_weights(points: Array, corners: Array) -> tuple[Array, Array]:
    """For each corner, the weights of the facet that faces it, and how far behind that it lies."""
    count, size = corners.shape
    weights, depths = np.empty((count, size)), np.empty(count)
    table, basis = np.empty((size + 1, size + 2)), np.empty(size, dtype=np.int64)
    for corner in range(count):
        depths[corner] = _play(points, corners[corner], table, basis)
        for q in range(size):
            weights[corner, q] = table[size, q] if table[size, q] > _NOISE else 0.0
    return weights, depths


@helper
def _mix_dominates(points: Array, point: int, members: Array, table: Array, basis: Array, top: float) -> bool:
    size, is_better = points.shape[1], False
    for q in range(size):
        excess = 0
        for row in range(size):
            if basis[row] >= 0 and table[row, size] > 0:
                share = int(min(table[row, size], 1.0) * (_LARGEST_TOTAL / size / top))
                excess += share * (points[members[basis[row]], q] - points[point, q])
        if excess > 0:
            return False
        is_better |= excess < 0
    return is_better


@kernel
def classify(
    points: Array, spans: Array, start: int, end: int, kinds: Array, members: Array, hull: Array, count: int
) -> int:
    """Mark the points from ``start`` to ``end`` that are proved to be a `VERTEX` or `BEHIND` the hull.

    Points lie between 0 and ``spans``. As Clarkson does, each is only played against the ``count``
    ``members`` of the hull met so far, whose rows divided by the spans are ``hull``. Returns the new count.
    """
    size = len(spans)
    table, basis = np.empty((size + 1, size + 2)), np.empty(size, dtype=np.int64)
    origin, weights, top = np.empty(size), np.empty(size, dtype=np.int64), float(spans.max())
    for point in range(start, end):
        for q in range(size):
            origin[q] = points[point, q] / spans[q]
        while kinds[point] == DOUBTFUL:
            if _play(hull[:count], origin, table, basis) > 0 and count:
                if _mix_dominates(points, point, members, table, basis, top):
                    kinds[point] = BEHIND
                break
            for q in range(size):
                share = min(table[size, q], 1.0) if table[size, q] > 0 else 0.0
                weights[q] = 1 + int(share * (_LARGEST_TOTAL / size / spans[q]))
            best, least, is_alone = -1, 0, True
            for other in range(len(points)):
                value = 0
                for q in range(size):
                    value += weights[q] * points[other, q]
                if best < 0 or value <= least:
                    best, least, is_alone = other, value, best < 0 or value < least
            if is_alone:
                kinds[best] = VERTEX
            place = 0
            while place < count and members[place] != best:
                place += 1
            if place < count:
                break
            for q in range(size):
                hull[count, q] = points[best, q] / spans[q]
            members[count], count = best, count + 1
    return count
