"""Exact arithmetic on points and cost columns."""

from collections.abc import Callable, Iterable, Sequence
from math import gcd
from operator import le, mul

import numpy as np

from moco_core.engine.kernel import helper
from moco_core.model.numbers import LARGEST_TOTAL, Array
from moco_core.model.scale import Point


def dot(weights: Iterable[int], point: Iterable[int]) -> int:
    return sum(map(mul, weights, point))


def within(point: Iterable[int], box: Iterable[int]) -> bool:
    return all(map(le, point, box))


@helper
def comes_before(rows: Array, ranked: int, a: int, b: int) -> bool:
    """Whether row ``a`` is lexicographically less than row ``b`` in the first ``ranked`` columns."""
    q = 0
    while q < ranked - 1 and rows[a, q] == rows[b, q]:
        q += 1
    return rows[a, q] < rows[b, q]


def replaced(point: Point, index: int, value: int) -> Point:
    return (*point[:index], value, *point[index + 1 :])


def envelope(points: Iterable[Point]) -> Point:
    """The smallest box that holds the points."""
    return tuple(map(max, zip(*points)))


def normal(left: Point, right: Point) -> Point:
    """The smallest whole weights under which two points of a two-objective front tie."""
    first, second = left[1] - right[1], right[0] - left[0]
    divisor = gcd(first, second)
    return first // divisor, second // divisor


def magnitude(column: Array) -> int:
    """No subset of the column adds up to more than this, either way."""
    return int(np.abs(column).sum())


def beyond(column: Array) -> int:
    """Stands for infinity among the column's totals, and can be added to one."""
    return 4 * magnitude(column) + 4 if column.dtype.hasobject else 4 * LARGEST_TOTAL


def total(column: Array, rows: Array) -> int:
    return int(np.add.reduce(column[rows]))


def weighted(columns: Sequence[Array] | Array, weights: Sequence[int]) -> Array:
    """The weighted sum of cost columns: in 64 bits when every total fits, else as Python integers."""
    return _weighted(columns, weights, magnitude)


def weighted_points(points: Array, weights: Sequence[int]) -> Array:
    """The weighted value of each row. Unlike costs, points are never added up."""
    return _weighted(points.T, weights, lambda values: int(np.abs(values).max(initial=0)))


def _weighted(
    columns: Sequence[Array] | Array, weights: Sequence[int], size: Callable[[Array], int]
) -> Array:
    terms = [(int(weight), column) for weight, column in zip(weights, columns) if weight]
    fits = sum(abs(weight) * (size(column) + 1) for weight, column in terms) < LARGEST_TOTAL
    summed = np.zeros(len(columns[0]), dtype=np.int64 if fits else object)
    for weight, column in terms:
        summed += weight * column.astype(summed.dtype, copy=False)
    return summed


def lexicographic_weights(spans: Sequence[int]) -> list[int]:
    """Weights whose sum ranks lexicographically, where no value varies by more than its span."""
    weights = [1]
    for span in reversed(spans[1:]):
        weights.insert(0, weights[0] * (span + 1))
    return weights


def in_order(columns: Sequence[Array]) -> Array:
    """One column that ranks subsets as the columns do, one after the other."""
    if len(columns) == 1:
        return columns[0]
    return weighted(columns, lexicographic_weights([magnitude(column) for column in columns]))


def nondominated_rows(points: Array) -> Array:
    """The indices of the rows that no other row dominates; of equal rows, one."""
    import moocore

    # moocore compares doubles: ranks keep that exact.
    ranks = np.column_stack([np.unique(column, return_inverse=True)[1] for column in points.T])
    if 1 < ranks.shape[1] <= 30 and len(ranks) > 1:
        return np.flatnonzero(moocore.is_nondominated(ranks.astype(float), keep_weakly=False))
    remaining, kept = np.argsort(ranks.sum(axis=1), kind="stable"), []
    while len(remaining):
        kept.append(remaining[0])
        remaining = remaining[(ranks[remaining] < ranks[remaining[0]]).any(axis=1)]
    return np.sort(np.array(kept, dtype=np.int64))


def nondominated(points: Iterable[Point]) -> list[Point]:
    """
    >>> nondominated([(2, 2), (1, 3), (2, 3)])
    [(1, 3), (2, 2)]
    """
    ordered = sorted(points)
    return [ordered[row] for row in nondominated_rows(np.array(ordered))] if ordered else []
