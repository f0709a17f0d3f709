"""LP text as solvers and modelling tools write it, or with each objective under its own sense."""

import re
from collections.abc import Iterator
from fractions import Fraction

from moco_core.formats import limits
from moco_core.formats.decoding import decode
from moco_core.formats.helper_variables import fold_helper_variables
from moco_core.formats.lp_sections import SENSES, lines_in_sections
from moco_core.formats.lp_tokens import Token, compound_names, tokens_of
from moco_core.formats.printed_numbers import Numbers
from moco_core.formats.programs import (
    AS_WRITTEN,
    Limit,
    add_term,
    apply_solver_weights,
    finite,
    is_as_written,
    lower_bound,
    program_dataset,
    tighten,
    upper_bound,
)
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, listing, quoted, suggestion
from moco_core.model.linear import Constraint, LinearObjective, LinearProgram, Terms, Variable

_ATTRIBUTES = ("priority", "weight", "abstol", "reltol")
# Gurobi and SCIP write names as they are, and spaces around every sign.
_SPACED = re.compile(r"(?m)^\\ (LP format - for model browsing|SCIP STATISTICS)")
_COIN_OR = "\\Problem name:"
# Unless asked for the model's own names, Pyomo numbers the carrier of its constants like any variable.
_PYOMO_CONSTANT = re.compile(r"(?s)\\\* Source Pyomo.*?\nbounds\n +1 <= (x[0-9]+) <= 1\n")
_GLPK_CONSTANT = re.compile(r"(?m)^\\\* constant term = (\S+) \*\\")


def read_lp(text: str) -> Dataset:
    """The program in LP text, from a file or typed by hand.

    >>> data = read_lp("max profit: 3 x + 2 y \\n min risk: x \\n st \\n x + y <= 4 \\n general \\n x y")
    >>> [(objective.name, objective.sense) for objective in data.program.objectives]
    [('profit', 'max'), ('risk', 'min')]
    """
    limits.require_at_most(len(text), limits.OBJECT_TEXT_BYTES, "characters of LP text")
    text = decode(text.encode(errors="replace"), "utf-8")[0]
    lines = lines_in_sections(text)
    compounds = compound_names(lines, is_spaced=bool(_SPACED.search(text, 0, 2000)))
    reader = _Reader(tokens_of(lines, compounds), Numbers(is_as_written(text)), text.startswith(_COIN_OR))
    try:
        reader.read()
    except InputError as error:
        raise InputError(f"Line {reader.line}: {error}") from None
    if constant := _GLPK_CONSTANT.search(text):
        reader.objectives[0].constant += finite(reader.number(constant[1]))
        reader.notes.append(f"The objective's constant, {constant[1]}, is taken from GLPK's comment.")
    if names := [name for name in reader.variables if name in compounds]:
        reader.notes.append(f"These are read as one name each, not as expressions: {listing(names, 3)}.")
    program = reader.program()
    if not reader.number.as_written:
        carrier = _PYOMO_CONSTANT.match(text)
        reader.notes += reader.number.notes(f"\\ {AS_WRITTEN}")
        reader.notes += fold_helper_variables(program, carrier[1] if carrier else "")
    return program_dataset(program, reader.notes)


def _set_bounds(holder: Variable | Constraint, sides: list[tuple[str, Limit]]) -> None:
    for relation, value in sides:
        if relation != "<":
            holder.lower = lower_bound(value)
        if relation != ">":
            holder.upper = upper_bound(value)


class _Reader:
    def __init__(self, tokens: Iterator[Token], number: Numbers, free_keeps_upper: bool) -> None:
        self.tokens, self.number = tokens, number
        # COIN-OR writes 'x <= 5' and then 'x Free' to lift the lower bound alone.
        self.free_keeps_upper = free_keeps_upper
        self.next, self.after = next(tokens), next(tokens)
        self.line = self.next.line
        self.variables: dict[str, Variable] = {}
        self.constraints: list[Constraint] = []
        self.objectives: list[LinearObjective] = []
        self.weights: dict[int, Limit] = {}
        self.binaries: list[Variable] = []
        self.objective_is_a_bare_number = self.last_row_is_named = False
        self.notes: list[str] = []

    def take(self) -> Token:
        token, self.next, self.after = self.next, self.after, next(self.tokens)
        self.line = token.line
        return token

    def fault(self, wanted: str) -> InputError:
        token = self.next
        if token.kind == "section":
            return InputError(f"Expected {wanted} before this section ends.")
        self.line = token.line
        if token.kind == "other" and token.text in "[^*-":
            return InputError(f"{quoted(token.text)} is not supported here: the program must be linear.")
        return InputError(f"Expected {wanted}, not {quoted(token.text)}.")

    def read(self) -> None:
        if self.next[:2] not in (("section", "min"), ("section", "max")):
            raise InputError("LP text starts with Minimize or Maximize.")
        while (section := self.take().text) != "end":
            while self.next.kind != "section":
                if section in SENSES:
                    self.objective(section)
                elif section == "constraints":
                    self.constraint()
                elif section == "bounds":
                    self.bound()
                elif section == "unsupported":
                    raise InputError("This section is not supported: the program must be linear.")
                else:
                    self.declare(binary=section == "binaries")
            if section in SENSES and not self.objectives:
                self.objectives.append(LinearObjective("f1", sense=section))

    def expression(self, to_line_end: bool = False) -> tuple[Terms, Limit]:
        terms: Terms = {}
        constant: Limit = Fraction(0)
        while True:
            factor: Limit = Fraction(1)
            while self.next.kind == "sign":
                factor = factor if self.take().text == "+" else -factor
            if self.next.kind not in ("number", "name"):
                raise self.fault("a number or a variable")
            has_variable = self.next.kind == "name"
            if not has_variable:
                factor *= self.number(self.take().text)
                if self.next.text == "*" and self.after.kind == "name":
                    self.take()
                has_variable = self.next.kind == "name" and (self.next.line == self.line or not to_line_end)
            if has_variable:
                add_term(terms, self.variable(self.take().text), finite(factor))
            else:
                constant = factor if constant == 0 else finite(constant) + finite(factor)
            if self.next.kind != "sign" or (to_line_end and self.next.line > self.line):
                return terms, constant

    def variable(self, name: str) -> str:
        if name not in self.variables:
            if name[0] == "(" and ")" not in name:
                raise InputError("Multiply the brackets out: write 2 x + 2 y for 2 (x + y).")
            self.variables[name] = Variable()
        return name

    def objective(self, sense: str) -> None:
        self.objective_is_a_bare_number = self.next.kind == "number"
        name = self.take().text if self.next.kind == "label" else f"f{len(self.objectives) + 1}"
        while self.next.text.lower() in _ATTRIBUTES and self.after.text == "=":
            attribute, _ = self.take().text.lower(), self.take()
            value = self.number((self.take().text if self.next.kind == "sign" else "") + self.take().text)
            if attribute == "weight" or len(self.objectives) not in self.weights:
                self.weights[len(self.objectives)] = value if attribute == "weight" else Fraction(1)
        terms, constant = ({}, Fraction(0)) if self.next.kind in ("label", "section") else self.expression()
        if self.next.kind not in ("label", "section"):
            raise self.fault("+, -, the next objective's 'name:' or 'Subject To'")
        self.objectives.append(LinearObjective(name, terms, finite(constant), sense))

    def comparison(self, may_wrap: bool) -> tuple[Terms, list[tuple[str, Limit]]]:
        """``x + y <= 4``, ``4 >= x``, ``x <= y + 1`` or ``1 <= x + y <= 4``, as terms and their limits."""
        if self.next.kind == "relation" and may_wrap:  # A row that has lost all its terms.
            relation = self.relation()
            terms, side = self.expression(to_line_end=True)
            if terms:
                raise InputError("Expected a number or a variable before the comparison.")
            return terms, [(relation, side)]
        left, left_constant = self.expression()
        relation = self.relation()
        right, right_constant = self.expression(
            to_line_end=bool(left) or not may_wrap or self.is_number_alone()
        )
        if left or not right:
            for name, factor in right.items():
                add_term(left, name, -factor)
            terms, sides = left, [(relation, right_constant - finite(left_constant))]
        else:
            terms = right
            sides = [({"<": ">", ">": "<"}.get(relation, "="), left_constant - finite(right_constant))]
            if self.next.kind == "relation":
                if self.relation() != relation or relation == "=":
                    raise InputError("Both signs of a range must point the same way, as in 1 <= x + y <= 4.")
                extra, constant = self.expression(to_line_end=True)
                if extra:
                    raise InputError("A range needs plain numbers at both ends, as in 1 <= x + y <= 4.")
                sides.append((relation, constant - right_constant))
        if self.next.line == self.line and self.next.kind not in ("label", "section"):
            raise self.fault("the end of the line")
        return terms, sides

    def is_number_alone(self) -> bool:
        return self.next.kind == "number" and self.after.line > self.next.line

    def relation(self) -> str:
        if self.next.kind != "relation":
            raise self.fault("+, -, <=, >= or =")
        text = self.take().text
        return "<" if "<" in text or text == "≤" else ">" if ">" in text or text == "≥" else "="

    def constraint(self) -> None:
        is_named = self.last_row_is_named = self.next.kind == "label"
        constraint = Constraint(self.take().text if is_named else f"c{len(self.constraints) + 1}")
        constraint.terms, sides = self.comparison(may_wrap=is_named)
        _set_bounds(constraint, sides)
        self.constraints.append(constraint)

    def bound(self) -> None:
        if self.next.kind == "name" and self.after.text.lower() == "free":
            variable = self.variables[self.variable(self.take().text)]
            variable.lower, variable.upper = None, variable.upper if self.free_keeps_upper else None
            self.take()
            return
        terms, sides = self.comparison(may_wrap=False)
        if list(terms.values()) != [1]:
            raise InputError("A bound is on one variable, as in 0 <= x <= 5. Put the rest under Subject To.")
        _set_bounds(self.variables[next(iter(terms))], sides)

    def declare(self, binary: bool) -> None:
        if self.next.text == ",":
            self.take()
            return
        if self.next.kind != "name":
            raise self.fault("a variable's name")
        word = self.take().text.rstrip(",")
        is_list = word not in self.variables and all(part in self.variables for part in word.split(","))
        for name in word.split(",") if is_list else [word]:
            if name not in self.variables and not self.notes:
                hint = suggestion(name, self.variables)
                self.notes.append(f"The variable {quoted(name)} is declared but never used.{hint}")
            self.variables[self.variable(name)].integer = True
            if binary:
                self.binaries.append(self.variables[name])

    def program(self) -> LinearProgram:
        for variable in self.binaries:
            tighten(variable, Fraction(0), Fraction(1))
        self.notes += apply_solver_weights(self.objectives, self.weights)
        if count := self.objectives_among_constraints():
            self.constraints, rows = self.constraints[:-count], self.constraints[-count:]
            sense = self.objectives[0].sense
            self.objectives = [
                LinearObjective(f"f{i}", row.terms, sense=sense) for i, row in enumerate(rows, 1)
            ]
            self.notes.append(
                f"The last {count} of the constraints are the objectives, as in moip_aira's files."
            )
        return LinearProgram(self.variables, self.constraints, self.objectives)

    def objectives_among_constraints(self) -> int:
        """moip_aira: under 'Minimize 0', the last right-hand side says how many rows are objectives.

        Other tools write a model with no objective much alike, but name every row and write no bare 0.
        """
        if len(self.objectives) > 1 or self.objectives[0].terms or not self.constraints:
            return 0
        if self.last_row_is_named and not self.objective_is_a_bare_number:
            return 0
        last = self.constraints[-1]
        count = (last.lower if last.upper is None else last.upper) or Fraction(0)
        return int(count) if count.denominator == 1 and 2 <= count <= len(self.constraints) else 0
