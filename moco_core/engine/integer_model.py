"""An integer linear model that belongs to no solver."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import gcd


@dataclass(frozen=True)
class Linear:
    """``terms`` maps a variable to its coefficient."""

    terms: dict[int, int]
    constant: int = 0

    def at(self, values: list[int]) -> int:
        return self.constant + sum(factor * values[variable] for variable, factor in self.terms.items())


def summed(variables: Iterable[int]) -> Linear:
    return Linear(dict.fromkeys(variables, 1))


def combined(parts: Iterable[tuple[int, Linear]], constant: int = 0) -> Linear:
    """The sum of ``weight * linear`` over the parts."""
    terms: dict[int, int] = {}
    for weight, linear in parts:
        constant += weight * linear.constant
        for variable, factor in linear.terms.items():
            terms[variable] = terms.get(variable, 0) + weight * factor
    return Linear({variable: factor for variable, factor in terms.items() if factor}, constant)


class IntegerModel:
    def __init__(self, needs_cuts: bool = False) -> None:
        self.needs_cuts = needs_cuts
        self.lower: list[int] = []
        self.upper: list[int] = []
        # Terms, and the least and the most that they may add up to.
        self.rows: list[tuple[dict[int, int], int, int]] = []
        # Arcs as a tail, a head and a 0-1 variable. The chosen ones form one cycle through all nodes but
        # those whose loop is chosen. Relaxations may ignore these.
        self.circuits: list[list[tuple[int, int, int]]] = []
        # The greatest `reach` of a row.
        self.longest_row = 0
        self.contradictory = False

    def variable(self, lower: int = 0, upper: int = 1) -> int:
        self.contradictory |= lower > upper
        self.lower.append(lower)
        self.upper.append(upper)
        return len(self.lower) - 1

    def span(self, linear: Linear) -> tuple[int, int]:
        least = most = linear.constant
        for variable, factor in linear.terms.items():
            low, high = factor * self.lower[variable], factor * self.upper[variable]
            least, most = (least + low, most + high) if factor > 0 else (least + high, most + low)
        return least, most

    def reach(self, terms: dict[int, int]) -> int:
        """No part of the terms adds up to more than this, either way."""
        lower, upper = self.lower, self.upper
        return sum(abs(factor) * max(-lower[v], upper[v], 1) for v, factor in terms.items())

    def require(self, linear: Linear, at_least: int | None = None, at_most: int | None = None) -> None:
        least, most = self.span(linear)
        low = least if at_least is None else max(least, at_least)
        high = most if at_most is None else min(most, at_most)
        if low > high:
            self.contradictory = True
        elif (low, high) != (least, most):
            self._add_row(linear.terms, low - linear.constant, high - linear.constant)

    def _add_row(self, terms: dict[int, int], low: int, high: int) -> None:
        if (divisor := gcd(*terms.values())) > 1:
            terms = {variable: factor // divisor for variable, factor in terms.items()}
            low, high = -(-low // divisor), high // divisor
            self.contradictory |= low > high
        self.rows.append((terms, low, high))
        self.longest_row = max(self.longest_row, self.reach(terms))

    def copy(self) -> "IntegerModel":
        twin = IntegerModel(self.needs_cuts)
        twin.lower, twin.upper, twin.rows = list(self.lower), list(self.upper), list(self.rows)
        twin.longest_row, twin.contradictory = self.longest_row, self.contradictory
        twin.circuits = list(self.circuits)
        return twin
