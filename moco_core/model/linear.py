"""A linear program with several objectives, as its file states it."""

from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from moco_core.model.choices import DEFAULT_DECIMALS
from moco_core.model.errors import InputError, listing, quoted, suggestion
from moco_core.model.names import find_column
from moco_core.model.numbers import LARGEST_TOTAL, decimals_needed

Terms = dict[str, Fraction]


@dataclass
class Variable:
    """None stands for no bound."""

    lower: Fraction | None = Fraction(0)
    upper: Fraction | None = None
    integer: bool = False
    # Added for a rule, and no part of a solution.
    is_helper: bool = False

    def narrowed(self, other: "Variable") -> "Variable":
        lower = max((end for end in (self.lower, other.lower) if end is not None), default=None)
        upper = min((end for end in (self.upper, other.upper) if end is not None), default=None)
        return Variable(lower, upper, self.integer or other.integer, self.is_helper)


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

    def line(self, name: str) -> Constraint | LinearObjective:
        """The objective or constraint that a rule or a change takes for a column."""
        lines: list[Constraint | LinearObjective] = [*self.objectives, *self.constraints]
        names = [line.name for line in lines]
        if len(found := find_column(name, names)) != 1:
            raise InputError(
                f"{quoted(name)} is not one of the program's rows {listing(names)}.{suggestion(name, names)}"
            )
        return lines[names.index(found[0])]
