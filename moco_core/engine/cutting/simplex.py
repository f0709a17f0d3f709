"""The dual simplex method for variables that all have two bounds, and the exact check of its prices.

Branch and cut solves thousands of programs that differ by a bound or a row, and SciPy's HiGHS starts each
one afresh. Here the last basis always serves: moving variables to their other bound makes it dual feasible.
Nothing rests on the arithmetic of `pivot`, since only `proved_bound` prunes.

Row i reads ``factors · x - s = 0``, and its slack s is variable ``size + i``.
"""

import numpy as np

from moco_core.engine.kernel import kernel
from moco_core.model.numbers import Array

OPTIMAL, INFEASIBLE, CUT_OFF, UNFINISHED, DRIFTED = range(5)
_PRIMAL_TOLERANCE, _DUAL_TOLERANCE, _SMALLEST_PIVOT, _MOST_DRIFT = 1e-8, 1e-10, 1e-7, 1e-6
_NOISE = 1e-13
_ROOM = 2.0**61


@kernel
def pivot(
    starts: Array,
    columns: Array,
    factors: Array,
    cost: Array,
    lower: Array,
    upper: Array,
    basis: Array,
    inverse: Array,
    value: Array,
    prices: Array,
    cutoff: float,
    most_pivots: int,
) -> tuple[int, float]:
    """Returns a verdict and the objective. For an infeasible program ``prices`` becomes a ray."""
    count, total = len(basis), len(cost)
    size = total - count
    reduced, alpha, moves = np.empty(total), np.zeros(total), np.ones(total, dtype=np.bool_)
    entering, norms = np.empty(count), np.empty(count)
    for j in range(total):
        reduced[j] = cost[j]
    for i in range(count):
        prices[i] = 0.0
    for r in range(count):
        moves[basis[r]] = False
        for i in range(count if cost[basis[r]] != 0.0 else 0):
            prices[i] += cost[basis[r]] * inverse[r, i]
    for i in range(count):
        reduced[size + i] = prices[i]
        for k in range(starts[i], starts[i + 1]):
            reduced[columns[k]] -= prices[i] * factors[k]
    for j in range(total):
        if not moves[j]:
            if abs(reduced[j]) > _MOST_DRIFT:
                return DRIFTED, 0.0
            value[j] = reduced[j] = 0.0
        elif abs(reduced[j]) > 10 * _DUAL_TOLERANCE:
            value[j] = lower[j] if reduced[j] > 0 else upper[j]
        else:
            value[j] = lower[j] if 2 * value[j] <= lower[j] + upper[j] else upper[j]
        moves[j] = moves[j] and lower[j] < upper[j]
    for i in range(count):
        rest = value[size + i]
        for k in range(starts[i], starts[i + 1]):
            rest -= factors[k] * value[columns[k]]
        entering[i] = rest
    for r in range(count):
        level = norm = 0.0
        for i in range(count):
            level += inverse[r, i] * entering[i]
            norm += inverse[r, i] * inverse[r, i]
        value[basis[r]], norms[r] = level, norm
    objective = 0.0
    for j in range(size):
        objective += cost[j] * value[j]
    filled = np.empty(count, dtype=np.int64)
    for _ in range(most_pivots):
        if objective > cutoff:
            return CUT_OFF, objective
        # The steepest edge picks the variable that leaves.
        row, steepest, excess = -1, 0.0, 0.0
        for r in range(count):
            j = basis[r]
            over = value[j] - min(max(value[j], lower[j]), upper[j])
            if abs(over) > _PRIMAL_TOLERANCE and over * over > steepest * norms[r]:
                row, steepest, excess = r, over * over / max(norms[r], _NOISE), over
        if row < 0:
            return OPTIMAL, objective
        sign, used = 1.0 if excess > 0 else -1.0, 0
        for j in range(total):
            alpha[j] = 0.0
        for i in range(count):
            share = sign * inverse[row, i]
            if abs(share) > _NOISE:
                filled[used], alpha[size + i] = i, -share
                used += 1
                for k in range(starts[i], starts[i + 1]):
                    alpha[columns[k]] += share * factors[k]
        # Harris's ratio test: of those that nearly tie, the largest pivot enters.
        reach, column, largest = np.inf, -1, 0.0
        for j in range(total):
            if moves[j] and (alpha[j] if value[j] == lower[j] else -alpha[j]) > _SMALLEST_PIVOT:
                reach = min(reach, max(reduced[j] / alpha[j], 0.0) + _DUAL_TOLERANCE / abs(alpha[j]))
        for j in range(total):
            slope = alpha[j] if value[j] == lower[j] else -alpha[j]
            if moves[j] and slope > max(largest, _SMALLEST_PIVOT) and reduced[j] / alpha[j] <= reach:
                column, largest = j, slope
        if column < 0:
            for i in range(count):
                prices[i] = sign * inverse[row, i]
            return INFEASIBLE, objective
        step = max(reduced[column] / alpha[column], 0.0)
        objective += step * abs(excess)
        for j in range(total):
            reduced[j] -= step * alpha[j]
        for r in range(count):
            entering[r] = 0.0
        for i in range(count):
            prices[i] += step * sign * inverse[row, i]
            factor = -1.0 if column == size + i else 0.0
            if column < size:
                low, high = starts[i], starts[i + 1]
                while low < high:
                    middle = (low + high) // 2
                    low, high = (middle + 1, high) if columns[middle] < column else (low, middle)
                factor = factors[low] if low < starts[i + 1] and columns[low] == column else 0.0
            for r in range(count if factor != 0.0 else 0):
                entering[r] += factor * inverse[r, i]
        element, leaving = entering[row], basis[row]
        if abs(sign * element - alpha[column]) > _MOST_DRIFT * abs(element):
            return DRIFTED, 0.0
        for r in range(count):
            if r != row and abs(entering[r]) > _NOISE:
                value[basis[r]] -= entering[r] * excess / element
                ratio, norm = entering[r] / element, norms[r]
                for k in range(used):
                    old = inverse[r, filled[k]]
                    new = old - ratio * inverse[row, filled[k]]
                    inverse[r, filled[k]] = new
                    norm += new * new - old * old
                norms[r] = max(norm, _PRIMAL_TOLERANCE)
        for i in range(count):
            inverse[row, i] /= element
        norms[row] /= element * element
        value[column] += excess / element
        value[leaving] = upper[leaving] if excess > 0 else lower[leaving]
        basis[row], reduced[column] = column, 0.0
        moves[column], moves[leaving] = False, lower[leaving] < upper[leaving]
    return UNFINISHED, objective


@kernel
def extended(
    starts: Array,
    columns: Array,
    factors: Array,
    sides: Array,
    basis: Array,
    former: Array,
    basic: Array,
    kept: Array,
) -> Array:
    """The inverse: the former one's rows ``basic`` and columns ``kept``, and a slack for each new row.

    Also fills in the new rows' ``sides``.
    """
    count, old_rows, old_columns = len(basis), np.flatnonzero(basic), np.flatnonzero(kept)
    old, inverse = len(old_rows), np.zeros((count, count))
    places = np.full(basis.max() + 1 if count else 0, -1)
    for r in range(old):
        places[basis[r]] = r
        for i in range(old):
            inverse[r, i] = former[old_rows[r], old_columns[i]]
    for row in range(old, count):
        low, high, largest = 0, 0, 1
        for k in range(starts[row], starts[row + 1]):
            low, high = low + min(factors[k], 0), high + max(factors[k], 0)
            largest = max(largest, abs(factors[k]))
        sides[0, row], sides[1, row] = max(sides[0, row], low), min(sides[1, row], high)
        sides[2, row], sides[3, row], sides[4, row], inverse[row, row] = low, high, largest, -1.0
        for k in range(starts[row], starts[row + 1]):
            r, share = places[columns[k]], factors[k] / largest
            for i in range(old if r >= 0 else 0):
                inverse[row, i] += share * inverse[r, i]
    return inverse


@kernel
def proved_bound(
    starts: Array,
    columns: Array,
    factors: Array,
    least: Array,
    most: Array,
    cost: Array,
    fixed: Array,
    prices: Array,
) -> tuple[int, int, Array]:
    """A lower bound that holds for any prices, the scale that it is multiplied by, and the reduced costs.

    All is added up in integers, at a scale that rules out overflow. ``fixed`` is -1 for a free variable.
    Prices too large for any scale count as 0.
    """
    own = priced = 1.0
    for j in range(len(cost)):
        own += abs(cost[j])
    for i in range(len(prices)):
        for k in range(starts[i], starts[i + 1] if prices[i] != 0.0 else 0):
            priced += 2 * abs(prices[i] * factors[k])
    is_usable = own + priced < _ROOM
    scale, bound = int(_ROOM / (own + priced)) if is_usable else 1, 0
    reduced = np.empty(len(cost), dtype=np.int64)
    for j in range(len(cost)):
        reduced[j] = scale * cost[j]
    for i in range(len(prices) if is_usable else 0):
        if starts[i] < starts[i + 1] and prices[i] != 0.0:
            price = int(prices[i] * scale)
            bound += price * (least[i] if price > 0 else most[i])
            for k in range(starts[i], starts[i + 1]):
                reduced[columns[k]] -= price * factors[k]
    for j in range(len(cost)):
        if fixed[j] == 1 or (fixed[j] < 0 and reduced[j] < 0):
            bound += reduced[j]
    return bound, scale, reduced
