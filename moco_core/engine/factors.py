"""A column of values from 0 to 1: its exact products, and whole costs that bound their logarithms."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from decimal import Context, Decimal
from fractions import Fraction
from functools import cached_property
from math import floor, prod

import numpy as np

from moco_core.model.cells import Column
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, quoted
from moco_core.model.numbers import Array, off_grid, plain, significant

# Finer costs leave fewer near ties, but weighted sums of them must still fit 64 bits.
COST_OF_A_ROW, COST_OF_ALL = 2**30, 2**48
# A cost is under its scaled logarithm, by less than this. Logarithms are right to far more digits.
_ERROR = 3
_FEW_VALUES = 5
_DIGITS = Context(prec=40)
_PRIMES = [n for n in range(2, 1000) if all(n % d for d in range(2, min(n, 32)))]
# Stands among the bases for the value 0, which has no factors.
ZERO = 0


def require_factors(data: Dataset, column: Column) -> None:
    if len(odd := np.flatnonzero((column.integers < 0) | (column.integers > 10**column.places))):
        value = off_grid(int(column.integers[odd[0]]), column.places)
        raise InputError(
            f"Column {quoted(column.name)}, {data.where(odd[0])}: {plain(value)} is not from 0 to 1, as the "
            "factors of a product must be. Correct it, or use a computed column, such as "
            "'share = percent / 100'."
        )


class Factors:
    """``sign`` is 1 if the product is minimised. Better products have lower ``costs``, but for rounding."""

    def __init__(self, column: Column, sign: int) -> None:
        self._column, self.places, self.sign = column, column.places, sign
        values, self._codes, counts = np.unique(column.integers, return_inverse=True, return_counts=True)
        self._values: list[int] = values.tolist()
        logs = [_log(Fraction(value, 10**self.places)) if value else Decimal(0) for value in self._values]
        zeros, size = int((column.integers == 0).sum()), len(column.integers)
        spread = -sum(log * count for log, count in zip(logs, counts.tolist()))
        scale = floor(min(COST_OF_A_ROW * size, COST_OF_ALL // (zeros + 1)) / spread) if spread else 0
        self._scale = scale
        costs = np.array([floor(_DIGITS.multiply(log, sign * scale)) - 1 if log else 0 for log in logs])
        costs = np.maximum(costs, 0) if sign < 0 else costs
        # A factor of 0 outweighs all others together.
        self._cost_of_zero = int(np.abs(costs) @ counts) + _ERROR * size + 1
        costs[values == 0] = -sign * self._cost_of_zero
        self.costs: Array = costs[self._codes]
        self.has_few_values = len(values) <= _FEW_VALUES

    def among(self, elements: Array) -> "Factors":
        return Factors(replace(self._column, integers=self._column.integers[elements]), self.sign)

    def value(self, rows: Array) -> Fraction:
        """The product, as it is minimised."""
        powers = Counter(self._codes[rows].tolist()).items()
        whole = prod(self._values[code] ** count for code, count in powers)
        return Fraction(self.sign * whole, 10 ** (self.places * len(rows)))

    def is_zero(self, rows: Array) -> bool:
        return self._values[0] == 0 and bool((self._codes[rows] == 0).any())

    def most_cost(self, value: Fraction, strictly: bool) -> int | None:
        """No rows whose `value` is as low as this, or strictly lower, cost more. None if there are none."""
        if self.sign * value > 0:
            return floor(_DIGITS.multiply(_log(abs(value)), self.sign * self._scale)) + 1
        if self.sign < 0:
            return self._cost_of_zero - 1 if strictly else int(self.costs.sum())
        return None if strictly or value < 0 else -self._cost_of_zero

    @cached_property
    def _holders(self) -> dict[int, dict[int, int]]:
        """For each base, its exponent in each value that has it. Equal products have equal exponents."""
        holders: dict[int, dict[int, int]] = {}
        for code, value in enumerate(self._values):
            powers = Counter(_bases_of(value))
            powers.subtract(dict.fromkeys((2, 5), self.places if value else 0))
            for base, power in powers.items():
                if power and (base != ZERO or self.sign > 0):
                    holders.setdefault(base, {})[code] = power
        return holders

    def better_by_powers(self, held: Array) -> Iterator[Array]:
        """Columns such that a better product than some of the ``held`` rows' has a lower total in one.

        A larger product has a larger exponent of some base. The product to beat must not be 0.
        """
        codes, unused = set(self._codes[held].tolist()), np.zeros(len(self._values), dtype=np.int64)
        for base, holders in self._holders.items():
            if base in (ZERO, 2, 5) or not codes.isdisjoint(holders):
                powers = np.zeros_like(unused)
                powers[list(holders)] = list(holders.values())
                yield (-1 if base == ZERO else self.sign) * powers[self._codes]
            elif self.sign < 0:
                # The exponents of these bases can only rise from 0, so one column serves them all.
                unused[list(holders)] = 1
        if unused.any():
            yield -unused[self._codes]

    def better_by_rows(self, rows: Array) -> Array:
        """One such column, for one solution: a better one drops a factor under 1, or adds one."""
        is_held = np.isin(np.arange(len(self.costs)), rows)
        matters = (np.array(self._values) < 10**self.places)[self._codes]
        return (
            (matters & is_held).astype(np.int64) if self.sign < 0 else -(matters & ~is_held).astype(np.int64)
        )


def _log(ratio: Fraction) -> Decimal:
    return _DIGITS.ln(significant(ratio, _DIGITS.prec))


def _bases_of(number: int) -> Iterator[int]:
    """Small primes, and what is left. Any bases above 1 keep the proofs valid; primes keep them short."""
    for prime in _PRIMES:
        if prime * prime > number:
            break
        while number % prime == 0:
            yield prime
            number //= prime
    if number != 1:
        yield number
