"""What a node of the search proves, in integers alone.

Take any whole multipliers y for the rows, those of the objectives not negative. Then y·(rows) is
d·x with d = yA, so the weighted objectives are at least the least of d·x over the variables' bounds, less
the most that the other rows' bounds allow. Poor multipliers give a weak bound, never a wrong one.
"""

from typing import NamedTuple

import numpy as np

from moco_core.engine.branch_and_bound.simplex import LOWER, NAME, UPPER, VALUE, move
from moco_core.engine.kernel import helper
from moco_core.model.numbers import Array

# Multipliers are scaled so that no total passes this. A difference of two then still fits in 64 bits.
_LARGEST_TOTAL = 2.0**60


class Matrix(NamedTuple):
    """The rows, objectives first, by columns: variable j has the terms ``first[j]:first[j + 1]``."""

    first: Array
    rows: Array
    factors: Array
    least: Array
    most: Array
    # No part of a row, and neither of its bounds, is larger than this.
    reach: Array
    # What the relaxation multiplies each row by.
    scales: Array


@helper
def round_multipliers(
    matrix: Matrix, tableau: Array, entries: Array, row: int, sign: float, spare: Array, multipliers: Array
) -> None:
    """From a row of the tableau: the first for a bound, or one that cannot be kept."""
    variables, rows = len(matrix.first) - 1, tableau.shape[1]
    for other in range(rows):
        spare[other] = 0.0
    if entries[row, NAME] >= variables:
        spare[int(entries[row, NAME]) - variables] = sign
    for column in range(len(tableau)):
        if entries[rows + column, NAME] >= variables:
            spare[int(entries[rows + column, NAME]) - variables] = -sign * tableau[column, row]
    total = 0.0
    for other in range(rows):
        spare[other] *= matrix.scales[other]
        total += abs(spare[other]) * matrix.reach[other]
    for other in range(rows):
        # A tableau that has overflowed fails this test, and proves nothing.
        multipliers[other] = int(spare[other] / total * _LARGEST_TOTAL) if 1e-200 < total < 1e200 else 0


@helper
def weighted_bound(
    matrix: Matrix, entries: Array, settled: Array, objectives: int, multipliers: Array, reduced: Array
) -> int:
    """The least weighted sum of the objectives. ``settled`` is what the dropped variables add to each row."""
    bound = 0
    for row in range(len(multipliers)):
        if row < objectives:
            multipliers[row] = max(multipliers[row], 0)
        else:
            bound -= multipliers[row] * (matrix.most[row] if multipliers[row] > 0 else matrix.least[row])
        bound += multipliers[row] * settled[row]
    for entry in range(1, len(entries)):
        variable, cost = int(entries[entry, NAME]), 0
        if variable < len(matrix.first) - 1:
            for term in range(matrix.first[variable], matrix.first[variable + 1]):
                cost += multipliers[matrix.rows[term]] * matrix.factors[term]
            bound += cost * int(entries[entry, LOWER] if cost > 0 else entries[entry, UPPER])
        reduced[entry] = cost
    return bound


@helper
def keep_reachable(corners: Array, multipliers: Array, bound: int) -> tuple[int, int, bool]:
    """Move the zones that the bound leaves open to the front, the one that reaches furthest first.

    Returns their number, the furthest reach beyond the bound, and whether the first zone was among them.
    """
    kept, gap, furthest, has_first = 0, -1, 0, False
    for zone in range(len(corners)):
        reach = -bound
        for q in range(corners.shape[1]):
            reach += multipliers[q] * corners[zone, q]
        if reach >= 0:
            has_first |= zone == 0
            if reach > gap:
                gap, furthest = reach, kept
            for q in range(corners.shape[1]):
                corners[kept, q] = corners[zone, q]
            kept += 1
    for q in range(corners.shape[1]):
        corners[0, q], corners[furthest, q] = corners[furthest, q], corners[0, q]
    return kept, gap, has_first


@helper
def add_column(matrix: Matrix, variable: int, value: int, totals: Array) -> None:
    for term in range(matrix.first[variable], matrix.first[variable + 1] if value else 0):
        totals[matrix.rows[term]] += value * matrix.factors[term]


@helper
def tighten(
    matrix: Matrix, tableau: Array, entries: Array, reduced: Array, gap: int, settled: Array, values: Array
) -> int:
    """No variable may cost more than the gap. Drops the columns that this fixes, and counts those left."""
    rows, width = tableau.shape[1], len(tableau)
    for column in range(width - 1, -1, -1):
        entry = rows + column
        variable, cost = int(entries[entry, NAME]), reduced[entry]
        if variable >= len(values):
            continue
        lower, upper = int(entries[entry, LOWER]), int(entries[entry, UPPER])
        if abs(cost) * (upper - lower) > gap:
            steps = gap // abs(cost) if abs(cost) <= gap else 0
            lower, upper = (lower, lower + steps) if cost > 0 else (upper - steps, upper)
            entries[entry, LOWER], entries[entry, UPPER] = lower, upper
            move(tableau, entries, column, min(max(entries[entry, VALUE], float(lower)), float(upper)))
        if lower == upper:
            values[variable] = lower
            add_column(matrix, variable, lower, settled)
            width -= 1
            for row in range(rows):
                tableau[column, row] = tableau[width, row]
            for field in range(4):
                entries[entry, field] = entries[rows + width, field]
    return width


@helper
def rounds_to_solution(
    matrix: Matrix, entries: Array, settled: Array, objectives: int, values: Array, totals: Array
) -> bool:
    """Round the relaxation into ``values``, add up the rows in ``totals``, and test them."""
    for row in range(len(totals)):
        totals[row] = settled[row]
    for entry in range(1, len(entries)):
        variable, value = int(entries[entry, NAME]), entries[entry, VALUE]
        if variable < len(values):
            value = (
                min(value, entries[entry, UPPER]) if value > entries[entry, LOWER] else entries[entry, LOWER]
            )
            values[variable] = int(np.rint(value))
            add_column(matrix, variable, values[variable], totals)
    row = objectives
    while row < len(totals) and matrix.least[row] <= totals[row] <= matrix.most[row]:
        row += 1
    return row == len(totals)
