"""A discrete program restated in whole numbers."""

from decimal import Decimal
from fractions import Fraction
from math import ceil, floor, gcd, lcm

from moco_core.engine.integer_model import Linear, combined
from moco_core.engine.run import Run
from moco_core.families.program.bounds import Row
from moco_core.model.choices import MOST_DECIMALS
from moco_core.model.discrete import steps_a_unit
from moco_core.model.errors import counted, quoted
from moco_core.model.linear import LinearObjective, LinearProgram, Terms
from moco_core.model.numbers import off_grid
from moco_core.model.scale import Axis


def _inward(
    low: Fraction | None, high: Fraction | None, scale: int | Fraction
) -> tuple[int | None, int | None]:
    return None if low is None else ceil(low * scale), None if high is None else floor(high * scale)


def _places_of(denominator: int) -> int | None:
    """The decimal places of such a fraction; None if they never end."""
    return next((p for p in range(denominator.bit_length()) if not 10**p % denominator), None)


class WholeProgram:
    """A variable counts its steps. After the program's own come those that hold a rounded objective."""

    def __init__(self, program: LinearProgram, decimals: int, run: Run) -> None:
        steps = steps_a_unit(program)
        assert steps is not None
        self.decimals, self.steps = decimals, {name: steps.get(name, 1) for name in program.variables}
        self._helpers = {name for name, variable in program.variables.items() if variable.is_helper}
        self._index = {name: position for position, name in enumerate(program.variables)}
        self.decisions = [
            self._index[n] for n, v in program.variables.items() if v.integer and not v.is_helper
        ]
        self.bounds = [_inward(v.lower, v.upper, self.steps[name]) for name, v in program.variables.items()]
        self.rows = [self._row(c.terms, c.lower, c.upper) for c in run.checking(program.constraints)]
        self.goals: list[Linear] = []
        self.axes: list[Axis] = []
        self.notes: list[str] = []
        self._roundings: list[tuple[Linear, int]] = []
        for objective in program.objectives:
            run.check()
            self._add_objective(objective)

    def _per_step(self, terms: Terms) -> dict[int, Fraction]:
        steps = self.steps
        return {self._index[n]: f if steps[n] == 1 else Fraction(f, steps[n]) for n, f in terms.items() if f}

    def _row(self, terms: Terms, low: Fraction | None, high: Fraction | None) -> Row:
        factors = self._per_step(terms)
        scale = lcm(*(factor.denominator for factor in factors.values()))
        whole = {v: factor.numerator * (scale // factor.denominator) for v, factor in factors.items()}
        common = gcd(*whole.values()) or 1
        return {v: factor // common for v, factor in whole.items()}, *_inward(
            low, high, Fraction(scale, common)
        )

    def _add_objective(self, objective: LinearObjective) -> None:
        """Long decimals are rounded, as in a column. Of thirds and the like, only the total is."""
        decimals, sign = objective.decimals(self.decimals), 1 if objective.sense == "min" else -1
        stated = [objective.constant, *objective.terms.values()]
        kept = [n if _places_of(n.denominator) is None else round(n, decimals) for n in stated]
        constant, factors = kept[0], self._per_step(dict(zip(objective.terms, kept[1:])))
        scale = lcm(constant.denominator, *(factor.denominator for factor in factors.values()))
        places = _places_of(scale)
        is_exact = places is not None and places <= MOST_DECIMALS
        if places is None or not is_exact:
            places = decimals
        scale = 10**places if is_exact else scale
        goal = Linear({v: int(sign * f * scale) for v, f in factors.items()}, int(sign * constant * scale))
        self.goals.append(goal if is_exact else self._rounded(goal, Fraction(10**places, scale)))
        self.axes.append(Axis(objective.name, "", sign, places, "sum", objective.name))
        if kept != stated or not is_exact:
            self.notes.append(
                f"Objective {quoted(objective.name)} was rounded to {counted(decimals, 'decimal place')}."
            )

    def _rounded(self, linear: Linear, factor: Fraction) -> Linear:
        """A new variable that is the whole number nearest to ``linear * factor``."""
        nearest, (up, down) = len(self.bounds), factor.as_integer_ratio()
        self.bounds.append((None, None))
        least = -(down // 2) - up * linear.constant
        terms = {v: up * f for v, f in linear.terms.items()} | {nearest: -down}
        self.rows.append((terms, least, least + down - 1))
        self._roundings.append((combined([(up, linear)]), down))
        return Linear({nearest: 1})

    def counts(self, values: list[Fraction]) -> list[int] | None:
        """The reverse of `values`. None if a value lies between two steps."""
        exact = [value * steps for value, steps in zip(values, self.steps.values())]
        if any(count.denominator > 1 for count in exact):
            return None
        counts = list(map(int, exact))
        return counts + [(scaled.at(counts) + down // 2) // down for scaled, down in self._roundings]

    def values(self, counts: list[int]) -> dict[str, int | Decimal]:
        def value(count: int, steps: int) -> int | Decimal:
            places = _places_of(steps) or self.decimals
            return off_grid(round(Fraction(count * 10**places, steps)), places)

        return {
            name: n if steps == 1 else value(n, steps)
            for (name, steps), n in zip(self.steps.items(), counts)
            if name not in self._helpers
        }
