"""The dual simplex method on a dense tableau. Nothing here is trusted: it only suggests multipliers.

`entries` has a row for each variable of the relaxation, the basic ones first. `tableau[k, i]` is how far
basic variable i moves when the k-th of the others rises by one. The first basic variable is minimised.
"""

from moco_core.engine.kernel import helper
from moco_core.model.numbers import Array

# Columns of `entries`. A name is the number of a model's variable, or of a row counted on from those.
NAME, LOWER, UPPER, VALUE = range(4)
_FEASIBLE, _SMALLEST_PIVOT, _NOISE = 1e-9, 1e-8, 1e-13
# Added to reduced costs, so that the largest pivot wins among ties.
_TIE = 1e-11
_WHOLE = 1e-6


@helper
def move(tableau: Array, entries: Array, column: int, value: float) -> None:
    rows = tableau.shape[1]
    step = value - entries[rows + column, VALUE]
    if step != 0:
        entries[rows + column, VALUE] = value
        for row in range(rows):
            entries[row, VALUE] += step * tableau[column, row]


@helper
def excess(entries: Array, row: int) -> float:
    """How far a variable lies above its bounds, or below them if negative."""
    value = entries[row, VALUE]
    return value - min(max(value, entries[row, LOWER]), entries[row, UPPER])


@helper
def leaving_row(tableau: Array, entries: Array) -> int:
    """By the steepest edge; 0 at the optimum."""
    best, steepest = 0, 0.0
    for row in range(1, tableau.shape[1]):
        distance = abs(excess(entries, row))
        if distance > _FEASIBLE:
            length = 1e-3
            for column in range(len(tableau)):
                length += tableau[column, row] * tableau[column, row]
            if distance * distance > steepest * length:
                best, steepest = row, distance * distance / length
    return best


@helper
def _direction(entries: Array, entry: int) -> float:
    """The way that a variable at one of its bounds can go."""
    if entries[entry, LOWER] == entries[entry, UPPER]:
        return 0.0
    return -1.0 if entries[entry, VALUE] == entries[entry, UPPER] else 1.0


@helper
def pivot(tableau: Array, entries: Array, row: int, ratios: Array, candidates: Array, spare: Array) -> bool:
    """Bring the row's variable to its bound, in a long step. False if nothing can."""
    rows, count = tableau.shape[1], 0
    sign = 1.0 if excess(entries, row) > 0 else -1.0
    bound = entries[row, UPPER] if sign > 0 else entries[row, LOWER]
    for column in range(len(tableau)):
        direction = _direction(entries, rows + column)
        rate = -sign * direction * tableau[column, row]
        if rate > _SMALLEST_PIVOT:
            ratios[count] = (max(direction * tableau[column, 0], 0.0) + _TIE) / rate
            candidates[count] = column
            count += 1
    while True:
        if count == 0:
            return False
        best = 0
        for place in range(1, count):
            if ratios[place] < ratios[best]:
                best = place
        entering = candidates[best]
        lower, upper = entries[rows + entering, LOWER], entries[rows + entering, UPPER]
        if abs(tableau[entering, row]) * (upper - lower) >= sign * (entries[row, VALUE] - bound) - _FEASIBLE:
            break
        move(tableau, entries, entering, lower if entries[rows + entering, VALUE] == upper else upper)
        count -= 1
        ratios[best], candidates[best] = ratios[count], candidates[count]
    inverse = 1 / tableau[entering, row]
    step = (bound - entries[row, VALUE]) * inverse
    move(tableau, entries, entering, entries[rows + entering, VALUE] + step)
    entries[row, VALUE] = bound
    for field in range(4):
        entries[row, field], entries[rows + entering, field] = (
            entries[rows + entering, field],
            entries[row, field],
        )
    for other in range(rows):
        spare[other] = tableau[entering, other] * inverse
    spare[row] = inverse
    for column in range(len(tableau)):
        factor, tableau[column, row] = tableau[column, row], 0.0
        if abs(factor) > _NOISE:
            for other in range(rows):
                tableau[column, other] -= factor * spare[other]
    for other in range(rows):
        tableau[entering, other] = spare[other]
    return True


@helper
def branching_row(tableau: Array, entries: Array, variables: int) -> tuple[int, bool]:
    """The fractional variable whose rounding costs most both ways, or 0; and whether up is the cheaper."""
    rows, best, highest, is_up = tableau.shape[1], 0, -1.0, False
    for row in range(1, rows):
        part = entries[row, VALUE] % 1.0
        if entries[row, NAME] >= variables or not _WHOLE < part < 1 - _WHOLE:
            continue
        if not entries[row, LOWER] < entries[row, VALUE] < entries[row, UPPER]:
            continue
        down = up = 1e3
        for column in range(len(tableau)):
            direction = _direction(entries, rows + column)
            rate, price = direction * tableau[column, row], max(direction * tableau[column, 0], 0.0)
            if rate > _SMALLEST_PIVOT and price < up * rate:
                up = price / rate
            elif rate < -_SMALLEST_PIVOT and price < -down * rate:
                down = -price / rate
        down, up = (down + 1e-7) * part, (up + 1e-7) * (1 - part)
        if down * up > highest:
            best, highest, is_up = row, down * up, up < down
    return best, is_up
