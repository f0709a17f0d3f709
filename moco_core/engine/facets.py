"""Where a point lies against the convex hull of others, decided exactly.

This is a matrix game with one column an objective. Floating-point LP solvers cannot tell a point on
a facet from one just behind it, so a small simplex method runs here on integers; floats only
suggest which point to try next.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import gcd

import numpy as np

from moco_core.engine.vectors import dot
from moco_core.model.numbers import Array
from moco_core.model.scale import Point

_DOUBT = 1e-9


@dataclass(frozen=True)
class Facet:
    """The facet of the hull that faces the origin of the game."""

    # Not negative, and not all zero.
    weights: Point
    # The least weighted value of any row: positive when the origin lies before the hull.
    margin: int
    # The rows that span the facet.
    rows: list[int]


def facing_facet(offsets: Array, scales: Sequence[int]) -> Facet:
    """Maximise the least weighted value of a row, over weights with ``sum(weight / scale) == 1``.

    >>> facing_facet(np.array([[-1, 3], [3, -1]]), [1, 1])
    Facet(weights=(1, 1), margin=2, rows=[0, 1])
    """
    size = offsets.shape[1]
    reach = [int(np.abs(offsets[:, q]).max()) for q in range(size)]
    shift = 2 * max(scale * far for scale, far in zip(scales, reach)) + 1
    rough = 1 + np.column_stack(
        [
            (offsets[:, q] / max(reach[q], 1)).astype(float) * (scales[q] * reach[q] / shift)
            for q in range(size)
        ]
    )

    def payoff(row: int) -> list[int]:
        return [scale * value + shift for scale, value in zip(scales, offsets[row].tolist())]

    # Maximise sum(x) subject to payoff' x <= 1. The inverse, the levels and the prices share `divisor`.
    basis = [-1 - q for q in range(size)]
    inverse = [[int(i == j) for j in range(size)] for i in range(size)]
    levels, prices, divisor = [1] * size, [0] * size, 1
    while True:
        if min(prices) < 0:
            slack = prices.index(min(prices))
            entering, column, cost = -1 - slack, [int(q == slack) for q in range(size)], prices[slack]
        else:
            estimates = rough @ np.array([price * shift / divisor for price in prices])
            doubtful = np.flatnonzero(estimates < 1 + _DOUBT)
            for entering in map(int, _best_first(doubtful, estimates)):
                column = payoff(entering)
                if (cost := dot(prices, column) - divisor) < 0:
                    break
            else:
                break
        direction = [dot(row, column) for row in inverse]
        leaving = _leaving_row(direction, levels, inverse)
        pivot, pivot_row, pivot_level = direction[leaving], inverse[leaving], levels[leaving]
        prices = [(price * pivot - cost * entry) // divisor for price, entry in zip(prices, pivot_row)]
        for i, step in enumerate(direction):
            if i != leaving:
                inverse[i] = [(a * pivot - step * b) // divisor for a, b in zip(inverse[i], pivot_row)]
                levels[i] = (levels[i] * pivot - step * pivot_level) // divisor
        basis[leaving], divisor = entering, pivot

    weights = [price * scale for price, scale in zip(prices, scales)]
    common = gcd(*weights)
    weights = [weight // common for weight in weights]
    rows = sorted(row for row in basis if row >= 0)
    return Facet(tuple(weights), dot(weights, offsets[rows[0]].tolist()), rows)


def _best_first(rows: Array, estimates: Array) -> Array:
    if not len(rows):
        return rows
    return np.concatenate([[rows[np.argmin(estimates[rows])]], rows])


def _leaving_row(direction: list[int], levels: list[int], inverse: list[list[int]]) -> int:
    """The lexicographic ratio test, which cannot cycle."""
    best = -1
    for i, step in enumerate(direction):
        if step > 0 and (
            best < 0
            or [v * direction[best] for v in (levels[i], *inverse[i])]
            < [v * step for v in (levels[best], *inverse[best])]
        ):
            best = i
    return best
