"""A linear program over variables from 0 to 1 that gains and loses rows, and proves bounds."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from moco_core.engine.cutting import simplex
from moco_core.engine.run import Run
from moco_core.engine.vectors import magnitude
from moco_core.model.numbers import Array

FREE = -1
# Larger costs and limits are rounded down to so many bits, which only weakens the bounds.
_COST_BITS, _LIMIT_BITS = 46, 36
# Noise keeps the simplex method from stalling on equal costs: this share of the largest cost at most, and
# little enough that a solution's total stays within this part of a unit.
_MOST_NOISE, _NOISE_IN_ALL = 1e-7, 0.2
_WORK_A_CALL, _MOST_PIVOTS_A_CALL, _PIVOTS_A_ROW = 30_000_000, 100, 50
_MARGIN = 1e-7
_TRIAL_PIVOTS = 25
_IDLE_SOLVES = 5
_NO_LIMIT = 2**62


class Row(NamedTuple):
    """``variables`` are in rising order. None is no limit."""

    variables: Array
    factors: Array
    least: int | None
    most: int | None

    def among(self, kept: Array) -> "Row":
        """With the variables outside the mask at 0, and the others numbered anew."""
        own = kept[self.variables]
        return Row((np.cumsum(kept) - 1)[self.variables[own]], self.factors[own], self.least, self.most)


def row_of(factors: Array, least: int | None = None, most: int | None = None) -> Row:
    """From a factor, or a truth value, for every variable."""
    variables = np.flatnonzero(factors)
    return Row(variables, factors[variables].astype(np.int64), least, most)


def _shortened(column: Array, bits: int) -> tuple[Array, int]:
    """No solution's total is less than ``unit`` times its total in the short column."""
    unit = int(np.gcd.reduce(column, initial=0)) or 1
    unit <<= max(0, (magnitude(column) // unit).bit_length() - bits)
    return (column // unit).astype(np.int64), unit


@dataclass(frozen=True)
class Bound:
    """No solution costs less than ``total * unit / scale``; leaving a variable's cheaper end adds to it."""

    total: int
    scale: int
    unit: int
    reduced: Array

    @property
    def least(self) -> int:
        return -(-self.total // self.scale) * self.unit

    def settled(self, cutoff: int) -> Array:
        """A mask of the variables that stay at their cheaper end in all solutions up to the cutoff."""
        return np.abs(self.reduced) > max(-1, min(cutoff // self.unit * self.scale - self.total, 2**62))

    def excluded(self, cutoff: int) -> Array:
        return self.settled(cutoff) & (self.reduced > 0)


class Program:
    """Its first rows limit the columns ``limited``. Those and ``rows`` stay, but cuts that lie idle go."""

    def __init__(self, cost: Array, limited: Sequence[Array], rows: Sequence[Row], run: Run) -> None:
        self.size, self.run = len(cost), run
        self._cost, self._unit = _shortened(cost, _COST_BITS)
        self._largest = float(np.abs(self._cost).max(initial=1))
        noise = min(_MOST_NOISE, _NOISE_IN_ALL / self._largest / (1 + self.size))
        self._guide = self._cost / self._largest - np.random.default_rng(0).uniform(0, noise, self.size)
        self._starts: Array = np.zeros(1, dtype=np.int64)
        self._columns: Array = np.zeros(0, dtype=np.int64)
        self._factors: Array = np.zeros(0, dtype=np.int64)
        # For each row: the least and the most that it may and that it can add up to, and its largest factor.
        self._sides = np.zeros((5, 0), dtype=np.int64)
        self._basis: Array = np.zeros(0, dtype=np.int64)
        self._idle: Array = np.zeros(0, dtype=np.int64)
        self._inverse, self._value = np.zeros((0, 0)), np.zeros(self.size)
        short = [_shortened(column, _LIMIT_BITS) for column in limited]
        self._units = [unit for _, unit in short]
        self._lasting = len(short) + len(rows)
        self.add([*(row_of(column) for column, _ in short), *rows])
        self.objective, self.is_solved = 0.0, False

    @property
    def cuts(self) -> list[Row]:
        parts = (np.split(part, self._starts[1:-1]) for part in (self._columns, self._factors))
        return list(map(Row, *parts, *self._sides[:2].tolist()))[self._lasting :]

    @property
    def values(self) -> Array:
        return self._value[: self.size]

    def _is_loose(self) -> Array:
        """A mask of the rows whose slack is in the basis."""
        return np.bincount(self._basis, minlength=len(self._value))[self.size :] > 0

    def add(self, rows: Sequence[Row]) -> None:
        """Idle cuts go. Their slacks are in the basis, so the rest of its inverse stays as it is."""
        kept = (self._idle < _IDLE_SOLVES) | ~self._is_loose()
        kept[: self._lasting] = True
        lengths, stays = np.diff(self._starts), np.concatenate([np.ones(self.size, dtype=bool), kept])
        entries, basic, old = np.repeat(kept, lengths), stays[self._basis], int(kept.sum())
        count = old + len(rows)
        self._starts = np.concatenate([[0], lengths[kept], *([len(row.variables)] for row in rows)]).cumsum()
        self.run.check_memory(32 * count * count + 64 * int(self._starts[-1]))
        self._columns = np.concatenate([self._columns[entries], *(row.variables for row in rows)])
        self._factors = np.concatenate([self._factors[entries], *(row.factors for row in rows)])
        slacks = self.size + np.arange(old, count)
        self._basis = np.concatenate([(np.cumsum(stays) - 1)[self._basis[basic]], slacks])
        self._sides = np.hstack([self._sides[:, kept], np.zeros((5, len(rows)), dtype=np.int64)]).copy()
        self._sides[0, old:] = [-_NO_LIMIT if row.least is None else row.least for row in rows]
        self._sides[1, old:] = [_NO_LIMIT if row.most is None else row.most for row in rows]
        matrix = self._starts, self._columns, self._factors
        self._inverse = simplex.extended(*matrix, self._sides, self._basis, self._inverse, basic, kept)
        self._scaled = self._factors / np.repeat(self._sides[4], np.diff(self._starts))
        self._value = np.concatenate([self._value[stays], np.zeros(len(rows))])
        self._idle = np.concatenate([self._idle[kept], np.zeros(len(rows), dtype=np.int64)])
        self._costs, self._prices = np.concatenate([self._guide, np.zeros(count)]), np.zeros(count)

    def _target(self, cutoff: int) -> float:
        """The objective at which the exact bound should have passed the cutoff."""
        return (cutoff // self._unit + 0.5) / self._largest + _MARGIN

    def _pivot(self, fixed: Array, target: float, pivots: int, *state: Array) -> tuple[int, float]:
        least, most, _, _, scales = self._sides
        lower, upper = (
            np.concatenate([fixed == 1, least / scales]),
            np.concatenate([fixed != 0, most / scales]),
        )
        matrix = self._starts, self._columns, self._scaled
        return simplex.pivot(*matrix, self._costs, lower, upper, *state, target, pivots)  # type: ignore[call-arg, arg-type]

    def _proved(self, cost: Array, fixed: Array, prices: Array) -> Bound:
        least, most = self._sides[:2]
        matrix = self._starts, self._columns, self._factors
        total, scale, reduced = simplex.proved_bound(
            *matrix, least, most, cost, fixed, prices / self._sides[4]
        )
        return Bound(int(total), int(scale), self._unit, reduced)

    def solve(self, fixed: Array, limits: Sequence[int], cutoff: int) -> Bound | None:
        """None only if no solution keeps the fixed values and the limits and costs at most the cutoff."""
        for place, (most, unit) in enumerate(zip(limits, self._units)):
            low, high = self._sides[2:4, place].tolist()
            self._sides[1, place] = max(low - 1, min(most // unit, high))
        if (self._sides[0] > self._sides[1]).any():
            return None
        count, before = len(self._basis), self.objective
        pivots = min(_MOST_PIVOTS_A_CALL, 10 + _WORK_A_CALL // (count * count + len(self._columns) + 1))
        target = self._target(cutoff)
        for _ in range(3 + _PIVOTS_A_ROW * count // pivots):
            self.run.check()
            state = self._basis, self._inverse, self._value, self._prices
            verdict, self.objective = self._pivot(fixed, target, pivots, *state)
            if verdict == simplex.CUT_OFF:
                if self._proved(self._cost, fixed, self._prices * self._largest).least > cutoff:
                    return None
                target = inf
            elif verdict == simplex.DRIFTED:
                self._basis, self._inverse = self.size + np.arange(count), -np.eye(count)
            elif verdict != simplex.UNFINISHED:
                break
        self.is_solved = verdict == simplex.OPTIMAL
        # Dropping cuts while the objective stands still could go round in circles.
        self._idle = (self._idle + (abs(self.objective - before) > _MARGIN)) * self._is_loose()
        if verdict == simplex.INFEASIBLE and self._proved(0 * self._cost, fixed, self._prices).total > 0:
            return None
        bound = self._proved(self._cost, fixed, self._prices * self._largest)
        return None if bound.least > cutoff else bound

    def rise(self, fixed: Array, cutoff: int) -> float:
        """An estimate of what other fixed values add to `objective`; infinite if they leave nothing."""
        state = (part.copy() for part in (self._basis, self._inverse, self._value, self._prices))
        verdict, objective = self._pivot(fixed, self._target(cutoff), _TRIAL_PIVOTS, *state)
        return inf if verdict in (simplex.INFEASIBLE, simplex.CUT_OFF) else max(objective - self.objective, 0)
