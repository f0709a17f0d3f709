"""A linear model in floating point, and the units in which a solver's tolerances suit it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from moco_core.model.numbers import Array

# The share of a sum's terms that rounding may add to it.
ROUNDING = 1e-13
# Sizes, as powers of two, at which a solver needs no help.
_PLAIN = -7, 12
# A limit this many powers of two below the median is taken for rounding noise.
_NOISE = 37
_SCALING_PASSES = 12


def sparse_rows(rows: Sequence[dict[int, Any]], width: int) -> Any:
    from scipy.sparse import csr_array

    starts = np.cumsum([0, *map(len, rows)])
    columns = np.array([variable for terms in rows for variable in terms], dtype=np.int64)
    factors = np.array([float(factor) for terms in rows for factor in terms.values()])
    matrix = csr_array((factors, columns, starts), shape=(len(rows), width))
    matrix.eliminate_zeros()
    return matrix


@dataclass(frozen=True, eq=False)
class FloatModel:
    """``least <= matrix @ x <= most`` and ``lower <= x <= upper``. The matrix is sparse, by rows."""

    matrix: Any
    least: Array
    most: Array
    lower: Array
    upper: Array
    is_integer: Array

    def with_row(self, factors: Array, most: float) -> "FloatModel":
        from scipy.sparse import csr_array, vstack

        matrix = vstack([self.matrix, csr_array(factors[None])], format="csr")
        return replace(
            self, matrix=matrix, least=np.append(self.least, -np.inf), most=np.append(self.most, most)
        )

    def rays(self) -> "FloatModel":
        """The directions in which a solution of the relaxation can move for ever, up to length 1."""
        least, most = (np.where(np.isinf(end), end, 0) for end in (self.least, self.most))
        lower, upper = -1.0 * np.isinf(self.lower), 1.0 * np.isinf(self.upper)
        return FloatModel(self.matrix, least, most, lower, upper, np.zeros_like(self.is_integer))

    def without_fixed(self) -> "FloatModel | None":
        """Over the variables that can still move; None if the fixed ones break a row by themselves.

        This cancels a big-M before a tolerance can be taken as a share of it.
        """
        free = self.lower < self.upper
        values = np.where(free, 0, self.lower)
        share, noise = self.matrix @ values, ROUNDING * (abs(self.matrix) @ np.abs(values))
        least, most = (np.where(abs(end - share) <= noise, 0, end - share) for end in (self.least, self.most))
        matrix = self.matrix[:, free]
        is_open = np.diff(matrix.indptr) > 0
        if (least[~is_open] > 0).any() or (most[~is_open] < 0).any() or (self.lower > self.upper).any():
            return None
        rows = matrix[is_open], least[is_open], most[is_open]
        return FloatModel(*rows, self.lower[free], self.upper[free], self.is_integer[free])

    def scaled(self) -> tuple["FloatModel", Array, Array]:
        """The model with factors near 1, each row's multiplier, and each variable's unit.

        All are powers of two, so nothing is rounded. Integer variables keep their unit.
        """
        from scipy.sparse import diags_array

        by_row, by_column = self._balancing_exponents()
        if not self.is_integer.any():
            shift = self._shift_of_limits(by_row, by_column)
            by_row, by_column = by_row + shift, by_column - shift
        multipliers, units = 2.0**by_row, 2.0**by_column
        matrix = (diags_array(multipliers) @ self.matrix @ diags_array(units)).tocsr()
        limits = self.least * multipliers, self.most * multipliers, self.lower / units, self.upper / units
        return FloatModel(matrix, *limits, self.is_integer), multipliers, units

    def _balancing_exponents(self) -> tuple[Array, Array]:
        """Curtis and Reid's scaling: least squares on the logarithms of the factors."""
        entries = self.matrix.tocoo()
        sizes = np.log2(np.abs(entries.data))
        by_row, by_column = map(np.zeros, entries.shape)
        if ((_PLAIN[0] <= sizes) & (sizes <= _PLAIN[1])).all():
            return by_row, by_column

        def means(lines: Array, values: Array, count: int) -> Array:
            return np.bincount(lines, values, count) / np.maximum(np.bincount(lines, minlength=count), 1)

        for _ in range(_SCALING_PASSES):
            by_row = -means(entries.row, sizes + by_column[entries.col], len(by_row))
            by_column = -means(entries.col, sizes + by_row[entries.row], len(by_column)) * ~self.is_integer
        return np.rint(by_row), np.rint(by_column)

    def _shift_of_limits(self, by_row: Array, by_column: Array) -> float:
        """Tolerances are absolute, so the small limits must stay well above them."""
        limits = np.concatenate([self.least, self.most, self.lower, self.upper])
        counts = np.isfinite(limits) & (limits != 0)
        if not counts.any():
            return 0
        sizes = (
            np.log2(np.abs(limits[counts])) + np.concatenate([by_row, by_row, -by_column, -by_column])[counts]
        )
        smallest = sizes[sizes > np.median(sizes) - _NOISE].min()
        return np.ceil(max(_PLAIN[0] - smallest, min(0, _PLAIN[1] - sizes.max())))
