"""Rules as bounds and rows of a program. A variable counts as chosen when it is not 0."""

from collections.abc import Collection
from copy import deepcopy
from dataclasses import replace
from fractions import Fraction

from moco_core.families.conditions import DIRECTIONS
from moco_core.model.elements import Rows, elements_in
from moco_core.model.errors import InputError, quoted
from moco_core.model.linear import Constraint, LinearObjective, LinearProgram, Terms, Variable
from moco_core.model.problem import Problem
from moco_core.model.result import Elements
from moco_core.model.rules import Rule, blaming
from moco_core.model.scopes import groups_of, rules_of, selected

_NONE, _ONE = Fraction(0), Fraction(1)


def ruled_program(problem: Problem, notes: list[str]) -> LinearProgram:
    assert problem.data.program is not None
    if not problem.rules:
        return problem.data.program
    writer = _Writer(deepcopy(problem.data.program), elements_in(problem), problem.decimals, notes)
    for rule in rules_of(problem):
        with blaming(rule):
            writer.add(rule)
    return writer.program


def with_rules_as_rows(problem: Problem, notes: list[str]) -> Problem:
    """A program's rules go first, since they can decide whether it is solved in integers."""
    if problem.data.program is None or not problem.rules:
        return problem
    return replace(problem, data=replace(problem.data, program=ruled_program(problem, notes)), rules=None)


def values_in(names: Collection[str], elements: Elements) -> list[Fraction] | None:
    """A value for each of a ruled program's variables. None if the elements use one that it lacks."""
    if not isinstance(elements, dict) or any(value and name not in names for name, value in elements.items()):
        return None
    values = {name: Fraction(value) for name, value in elements.items()}
    for name, value in elements.items():
        values |= {_flag_name(name, 1): Fraction(value != 0), _flag_name(name, -1): Fraction(value >= 1)}
    return [values.get(name, _NONE) for name in names]


def _flag_name(name: str, sign: int) -> str:
    return f"\0{sign} {name}"


class _Writer:
    def __init__(self, program: LinearProgram, rows: Rows, decimals: int, notes: list[str]) -> None:
        self.program, self.rows, self.decimals, self.notes = program, rows, decimals, notes
        self.names, self.stated = (
            list(program.variables),
            replace(program, constraints=program.constraints[:]),
        )

    def _at_most(self, terms: Terms, most: Fraction) -> None:
        self.program.constraints.append(Constraint("", terms, None, most))

    def _narrow(self, name: str, lower: Fraction, upper: Fraction | None) -> None:
        self.program.variables[name] = self.program.variables[name].narrowed(Variable(lower, upper))

    def add(self, rule: Rule) -> None:
        if rule.verb == "via":
            raise InputError("Only a route goes via a node. To make a plan use a variable, require it.")
        if rule.verb in ("avoid", "require"):
            for row in selected(rule, self.rows, self.decimals, self.notes):
                self._narrow(self.names[row], *((_NONE, _NONE) if rule.verb == "avoid" else (_ONE, None)))
        elif rule.verb == "needs":
            (needing,), (needed,) = map(self.rows.meant_by, (rule.element, rule.needed))
            if needing != needed:
                self._at_most({self._flag(needing, 1): _ONE, self._flag(needed, -1): -_ONE}, _NONE)
        else:
            self._add_limit(rule)

    def _add_limit(self, rule: Rule) -> None:
        line = None if rule.verb == "count" else self.stated.line(rule.column)
        is_whole = isinstance(line, LinearObjective) and not (rule.per or rule.where)
        for rows, amount in groups_of(rule, self.rows, self.decimals, self.notes).each():
            for sign in DIRECTIONS[rule.sign]:
                if line is None:
                    self._at_most({self._flag(row, sign): sign * _ONE for row in rows}, sign * amount)
                    continue
                terms = {self.names[row]: sign * line.terms.get(self.names[row], _NONE) for row in rows}
                if rule.verb == "total":
                    constant = line.constant if is_whole else 0  # type: ignore[union-attr]
                    self._at_most({name: f for name, f in terms.items() if f}, sign * (amount - constant))
                for name, factor in terms.items() if rule.verb == "every" else ():
                    if factor > sign * amount:
                        self._narrow(name, _NONE, _NONE)

    def _flag(self, row: int, sign: int) -> str:
        """A 0-1 variable: for sign 1, set if this one is not 0; for -1, only if this one is 1 or more."""
        name = self.names[row]
        variable = self.program.variables[name]
        if variable.lower is None or variable.lower < 0:
            raise InputError(
                f"{quoted(name)} can be negative, so it cannot be counted. Limit a total instead."
            )
        if variable.integer and variable.upper is not None and variable.upper <= 1:
            return name
        if (flag := _flag_name(name, sign)) not in self.program.variables:
            self.program.variables[flag] = Variable(_NONE, _ONE, integer=True, is_helper=True)
            size = self._most_of(name) if sign > 0 else _ONE
            self._at_most({name: sign * _ONE, flag: -sign * size}, _NONE)
        return flag

    def _most_of(self, name: str) -> Fraction:
        variables = self.program.variables
        ends = [end for end in [variables[name].upper] if end is not None]
        for line in self.stated.constraints:
            for sign, end in ((1, line.upper), (-1, line.lower)):
                if end is not None and sign * line.terms.get(name, 0) > 0:
                    lowers = [
                        variables[other].lower if sign * f > 0 else None for other, f in line.terms.items()
                    ]
                    if all(lower is not None and lower >= 0 for lower in lowers):
                        ends.append(end / line.terms[name])
        if not ends:
            raise InputError(f"{quoted(name)} has no upper bound, so it cannot be counted. Give it one.")
        return max(min(ends), _ONE)
