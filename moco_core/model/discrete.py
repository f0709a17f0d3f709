"""Programs whose continuous variables only matter at whole multiples of some step.

That holds for a variable that is fixed or that equations define, and for one that only integer ones hem in
and that no two objectives pull in opposite directions: at an optimum it lies at one of its limits.
"""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import lcm

from moco_core.model.linear import Constraint, LinearProgram, Terms

_MOST_STEPS_A_UNIT = 10**9
# Elimination may fill the rows up. It is given up after this many new terms, and three for each old one.
_SPARE_TERMS = 50_000


@dataclass(eq=False)
class _Row:
    """The continuous terms. The other terms and the limits are whole multiples of ``1 / parts``."""

    terms: Terms
    parts: int = 1
    is_equation: bool = False

    def parts_of(self, name: str, known: dict[str, int]) -> int:
        """The steps a unit of a variable, where this row holds it exactly at its limit."""
        rest = [
            Fraction(1, self.parts),
            *(f / known[other] for other, f in self.terms.items() if other != name),
        ]
        return lcm(*((step / self.terms[name]).denominator for step in rest))

    def eliminate(self, name: str, equation: "_Row") -> None:
        share = self.terms[name] / equation.terms[name]
        self.parts = lcm(self.parts, (share / equation.parts).denominator)
        for other, factor in equation.terms.items():
            self.terms[other] = self.terms.get(other, 0) - share * factor
            if not self.terms[other]:
                del self.terms[other]


def is_continuous(program: LinearProgram | None) -> bool:
    """Whether there is a program that cannot be solved in integers."""
    return program is not None and steps_a_unit(program) is None


def has_endless_front(program: LinearProgram | None) -> bool:
    """Whether the front may hold whole lines, so that it cannot be listed."""
    return program is not None and len(program.objectives) > 1 and is_continuous(program)


@lru_cache(maxsize=4)
def steps_a_unit(program: LinearProgram) -> dict[str, int] | None:
    """For each continuous variable; None if one of them can move freely along the front."""
    continuous = {name: v for name, v in program.variables.items() if not v.integer}
    if not continuous:
        return {}
    bounds = [Constraint(name, {name: Fraction(1)}, v.lower, v.upper) for name, v in continuous.items()]
    rows = []
    for line in [*bounds, *program.constraints]:
        ends = [end for end in (line.lower, line.upper) if end is not None]
        if ends and (terms := {name: f for name, f in line.terms.items() if f and name in continuous}):
            others = [factor for name, factor in line.terms.items() if name not in continuous]
            rows.append(_Row(terms, lcm(*(n.denominator for n in ends + others)), line.lower == line.upper))
    goals = [
        _Row({n: f if o.sense == "min" else -f for n, f in o.terms.items() if f and n in continuous})
        for o in program.objectives
    ]
    if (defining := _eliminated(rows, goals)) is None:
        return None
    steps = dict.fromkeys(continuous.keys() - defining.keys(), 1)
    if any(len({goal.terms[name] > 0 for goal in goals if name in goal.terms}) > 1 for name in steps):
        return None
    for row in set(rows) - set(defining.values()):
        if len(row.terms) > 1:
            return None
        steps.update({name: lcm(steps[name], row.parts_of(name, {})) for name in row.terms})
    for name, equation in reversed(defining.items()):
        steps[name] = equation.parts_of(name, steps)
    return steps if max(steps.values()) <= _MOST_STEPS_A_UNIT else None


def _eliminated(rows: list[_Row], goals: list[_Row]) -> dict[str, _Row] | None:
    """Gauss: each equation takes one variable out of all later rows. Returns them in that order."""
    holding: dict[str, set[_Row]] = defaultdict(set)
    for row in rows + goals:
        for name in row.terms:
            holding[name].add(row)
    defining: dict[str, _Row] = {}
    budget = _SPARE_TERMS + 3 * sum(len(row.terms) for row in rows)
    for equation in sorted((row for row in rows if row.is_equation), key=lambda row: len(row.terms)):
        if not equation.terms:
            continue
        name = min(equation.terms, key=lambda name: len(holding[name]))
        for other in equation.terms:
            holding[other].discard(equation)
        for row in [row for row in holding[name] if name in row.terms]:
            if (budget := budget - len(equation.terms)) < 0:
                return None
            row.eliminate(name, equation)
            for other in equation.terms.keys() - {name}:
                holding[other].add(row)
        defining[name] = equation
    return defining
