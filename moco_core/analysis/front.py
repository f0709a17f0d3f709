"""Solutions that are already known, held so that they can be filtered and ranked without solving."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from moco_core.model.choices import FRONT_CONCEPTS
from moco_core.model.numbers import Array
from moco_core.model.result import Result, Solution, Values, axes_of
from moco_core.model.scale import Axis, Point


class Limit(NamedTuple):
    """The range of one objective that stays in view, in the user's units. None leaves that end open."""

    worst: Fraction | None
    best: Fraction | None = None


@dataclass(frozen=True, eq=False)
class Front:
    """``whole``: proved to hold every nondominated point. ``spanning``: every vertex of their hull."""

    axes: tuple[Axis, ...]
    solutions: tuple[Solution, ...]
    whole: bool = False
    spanning: bool = False
    # By how much a point that is missing can be better than a listed one, where that is proved.
    slack: Values | None = None

    def __len__(self) -> int:
        return len(self.solutions)

    @cached_property
    def points(self) -> Array:
        """One row of exact, minimised Python integers for each solution."""
        rows = [point_of(self.axes, solution.values) for solution in self.solutions]
        return np.array(rows, dtype=object).reshape(len(self), len(self.axes))

    @cached_property
    def values(self) -> Array:
        """The same in the user's units and signs, as floats for drawing."""
        return self.points.astype(float) / [axis.sign * 10.0**axis.places for axis in self.axes]

    @cached_property
    def ideal(self) -> Values:
        """The best known value of each objective."""
        return tuple(axis.value(best) for axis, best in zip(self.axes, self.points.min(axis=0)))

    @cached_property
    def _rows(self) -> dict[Values, int]:
        return {solution.values: row for row, solution in enumerate(self.solutions)}

    def row_of(self, values: Values) -> int | None:
        return self._rows.get(values)

    def rows(self, among: Array | None = None) -> Array:
        return np.arange(len(self)) if among is None else among

    def within(self, limits: Mapping[int, Limit]) -> Array:
        """The rows that lie in the range of each objective that has one."""
        kept = np.ones(len(self), dtype=bool)
        for objective, (worst, best) in limits.items():
            column, axis = self.points[:, objective], self.axes[objective]
            if worst is not None:
                kept &= column <= axis.steps(worst)
            if best is not None:
                kept &= column >= -axis.steps(-best)
        return np.flatnonzero(kept)

    def beating(self, values: Values) -> Array:
        """The rows that are as good as these values in every objective, and better in one."""
        point = np.array(point_of(self.axes, values), dtype=object)
        return np.flatnonzero((self.points <= point).all(axis=1) & (self.points < point).any(axis=1))

    def limits_around(self, box: Mapping[int, Sequence[float]]) -> dict[int, Limit] | None:
        """A box that was drawn by hand, shrunk to the points in it. None if it holds no point."""
        inside = np.ones(len(self), dtype=bool)
        for objective, ends in box.items():
            inside &= (self.values[:, objective] >= min(ends)) & (self.values[:, objective] <= max(ends))
        if not inside.any():
            return None
        limits = {}
        for objective in box:
            column, ratio = self.points[:, objective], self.axes[objective].ratio
            worst, best = column[inside].max(), column[inside].min()
            limits[objective] = Limit(
                ratio(worst) if worst < column.max() else None, ratio(best) if best > column.min() else None
            )
        return limits

    @cached_property
    def spans(self) -> Array:
        """From the best to the worst known value of each objective, on its grid; 1 if they are equal."""
        spans = self.points.max(axis=0) - self.points.min(axis=0)
        return np.where(spans == 0, 1, spans)

    def shares(self, points: Array) -> Array:
        """How far each point falls short of the best known values, as floats, in shares of `spans`."""
        return np.maximum((points - self.points.min(axis=0)).astype(float) / self.spans.astype(float), 0)

    @cached_property
    def shortfalls(self) -> Array:
        return self.shares(self.points)


def point_of(axes: Sequence[Axis], values: Values) -> Point:
    def on_grid(value: int | Decimal, places: int) -> int:
        numerator, denominator = value.as_integer_ratio()
        return numerator * 10**places // denominator

    return tuple(
        axis.steps(value) if axis.is_product else axis.sign * on_grid(value, axis.places)
        for axis, value in zip(axes, values)
    )


def front_of(result: Result) -> Front:
    spanning = result.status == "complete" and result.concept in FRONT_CONCEPTS
    whole, slack = spanning and result.concept == "pareto", None if spanning else result.slack
    return Front(axes_of(result), result.solutions, whole, spanning, slack)
