"""The bridge between users' units and the minimised integers that methods work on."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import floor, lcm
from typing import Any

from moco_core.model.kinds import kind_named
from moco_core.model.numbers import as_decimal, off_grid

# One minimised integer for each objective. As a box: the largest values allowed, inclusive.
Point = tuple[int, ...]


@dataclass(frozen=True)
class Axis:
    """One objective as the user sees it."""

    name: str
    unit: str = ""
    sign: int = 1
    places: int = 0
    kind: str = "sum"
    column: str = ""

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    @property
    def is_sum(self) -> bool:
        return not kind_named(self.kind).k

    @property
    def is_bottleneck(self) -> bool:
        """Whether it is the worst value among the elements."""
        return kind_named(self.kind).k == 1 and not self.is_per_member

    @property
    def is_per_member(self) -> bool:
        return kind_named(self.kind).is_per_member

    @property
    def is_product(self) -> bool:
        """Its values lie between the steps of the grid, so a point holds a `Fraction` for it."""
        return kind_named(self.kind).is_product

    def value(self, integer: int | Fraction) -> int | Decimal:
        if isinstance(integer, Fraction):
            return as_decimal(self.ratio(integer))
        return off_grid(self.sign * integer, self.places)

    def steps(self, value: int | Decimal | Fraction) -> Any:
        """The reverse of `ratio`. Unless it is a product, a value off the grid moves to the better step."""
        steps = self.sign * Fraction(value) * 10**self.places
        return steps if self.is_product and steps.denominator > 1 else floor(steps)

    def ratio(self, integer: int | Fraction) -> Fraction:
        return Fraction(self.sign * integer, 10**self.places)


class Outcomes:
    """``weight * (value - reference)`` for each objective, as integers over one common denominator."""

    def __init__(self, axes: Sequence[Axis], weights: Sequence[Fraction], reference: Sequence[Fraction]):
        self.weights, self.reference = tuple(weights), tuple(reference)
        slopes = [weight / 10**axis.places for axis, weight in zip(axes, weights)]
        offsets = [weight * axis.sign * origin for axis, weight, origin in zip(axes, weights, reference)]
        self.denominator = lcm(*(ratio.denominator for ratio in slopes + offsets))
        self.slopes = [int(slope * self.denominator) for slope in slopes]
        self.offsets = [int(offset * self.denominator) for offset in offsets]

    def of(self, objective: int, value: int) -> int:
        return self.slopes[objective] * value - self.offsets[objective]

    def worst_first(self, point: Point) -> list[int]:
        return sorted((self.of(q, value) for q, value in enumerate(point)), reverse=True)

    def worst(self, point: Point, among: Iterable[int] | None = None) -> int:
        return max(self.of(q, point[q]) for q in (range(len(point)) if among is None else among))

    def limit(self, objective: int, level: int) -> int:
        """The largest value whose outcome is at most ``level``."""
        return (level + self.offsets[objective]) // self.slopes[objective]

    def capped(self, box: Point, level: int, among: Iterable[int] | None = None) -> Point:
        """The part of the box in which the outcomes are at most ``level``."""
        limits = list(box)
        for q in range(len(box)) if among is None else among:
            limits[q] = min(box[q], self.limit(q, level))
        return tuple(limits)

    def ratio(self, level: int | Fraction) -> Fraction:
        return Fraction(level, self.denominator)
