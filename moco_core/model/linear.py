"""A linear program with several objectives, as its file states it."""

from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from moco_core.model.choices import DEFAULT_DECIMALS
from moco_core.model.numbers import LARGEST_TOTAL, decimals_needed

Terms = dict[str, Fraction]


@dataclass
class Variable:
    """None stands for no bound."""

    lower: Fraction | None = Fraction(0)
    upper: Fraction | None = None
    integer: bool = False


@dataclass
class Constraint:
    name: str
    terms: Terms = field(default_factory=dict)
    lower: Fraction | None = None
    upper: Fraction | None = None


@dataclass
class LinearObjective:
    name: str
    terms: Terms = field(default_factory=dict)
    constant: Fraction = Fraction(0)
    sense: str = "min"

    def decimals(self, stated: int) -> int:
        """The places to which the factors are rounded: more than the default where they are tiny."""
        if stated is not DEFAULT_DECIMALS or not self.terms:
            return stated
        largest = Fraction(LARGEST_TOTAL)
        return decimals_needed(np.array([float(min(abs(f), largest)) for f in self.terms.values()]))


@dataclass(frozen=True, eq=False)
class LinearProgram:
    variables: dict[str, Variable]
    constraints: list[Constraint]
    objectives: list[LinearObjective]

    @property
    def all_integer(self) -> bool:
        return all(variable.integer for variable in self.variables.values())
