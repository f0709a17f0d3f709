"""MathOptFormat JSON, as JuMP writes it: the linear and integer part."""

from fractions import Fraction
from math import inf
from typing import Any

from moco_core.formats import limits
from moco_core.formats.graphs import cell_text
from moco_core.formats.json_data import part
from moco_core.formats.printed_numbers import Numbers
from moco_core.formats.programs import AS_WRITTEN, Limit, add_term, finite, program_dataset, tighten
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, quoted
from moco_core.model.linear import Constraint, LinearObjective, LinearProgram, Terms, Variable

Affine = tuple[Terms, Fraction]

# Each set's lower and upper limit: the key that holds it, or the limit itself.
_SETS: dict[str, tuple[str | Limit, str | Limit]] = {
    "LessThan": (-inf, "upper"),
    "GreaterThan": ("lower", inf),
    "EqualTo": ("value", "value"),
    "Parameter": ("value", "value"),
    "Interval": ("lower", "upper"),
    "ZeroOne": (Fraction(0), Fraction(1)),
    "Integer": (-inf, inf),
    "Reals": (-inf, inf),
    "Zeros": (Fraction(0), Fraction(0)),
    "Nonnegatives": (Fraction(0), inf),
    "Nonpositives": (-inf, Fraction(0)),
}


def read_mathoptformat(document: dict[str, Any]) -> Dataset:
    read = Numbers(as_written=AS_WRITTEN in cell_text(document.get("description")).lower())
    variables: dict[str, Variable] = {}
    for number, given in enumerate(part(document, "variables", list, "The model"), 1):
        if (name := cell_text(part(given, "name", str, f"Variable {number}"))) in variables:
            raise InputError(f"Two variables are called {quoted(name)}. Rename one.")
        variables[name] = Variable(lower=None)
    goal = part(document, "objective", dict, "The model")
    sense = part(goal, "sense", str, "The objective").strip().lower()
    if sense == "feasibility":
        objectives = [LinearObjective("f1")]
    elif sense in ("min", "max"):
        rows = _rows(read, part(goal, "function", dict, "The objective"), variables, "The objective")
        objectives = [LinearObjective(f"f{i}", *row, sense) for i, row in enumerate(rows, 1)]
    else:
        raise InputError(f"The objective's sense must be 'min', 'max' or 'feasibility', not {quoted(sense)}.")
    constraints: list[Constraint] = []
    for number, given in enumerate(part(document, "constraints", list, "The model", []), 1):
        where = f"Constraint {number}"
        function, domain = part(given, "function", dict, where), part(given, "set", dict, where)
        if (kind := part(domain, "type", str, where)) not in _SETS:
            raise InputError(
                f"{where} uses the set {quoted(kind)}. Only linear and integer ones are supported."
            )
        lower, upper = (
            _number(read, domain, end, where) if isinstance(end, str) else end for end in _SETS[kind]
        )
        is_integer = kind in ("ZeroOne", "Integer")
        for terms, constant in _rows(read, function, variables, where):
            if function["type"] in ("Variable", "SingleVariable", "VectorOfVariables"):
                variable = variables[next(iter(terms))]
                variable.integer |= is_integer
                tighten(variable, lower, upper)
            elif is_integer:
                raise InputError(f"{where} asks an expression to be integer. Give it a variable of its own.")
            else:
                constraints.append(Constraint(cell_text(given.get("name")) or f"c{number}", terms))
                tighten(constraints[-1], lower - constant, upper - constant)
    notes = read.notes(f'"description": "{AS_WRITTEN}"')
    return program_dataset(LinearProgram(variables, constraints, objectives), notes)


def _number(read: Numbers, holder: object, key: str, where: str, default: str | None = None) -> Limit:
    text = part(holder, key, str, where, default)
    try:
        return read(text.strip())
    except InputError as error:
        raise InputError(f"{where}, {quoted(key)}: {error}") from None


def _rows(
    read: Numbers, function: dict[str, Any], variables: dict[str, Variable], where: str
) -> list[Affine]:
    """One affine expression for a scalar function, and several for a vector."""

    def known(name: object) -> str:
        if (text := cell_text(name)) not in variables:
            raise InputError(f"{where} uses the variable {quoted(name)}, which 'variables' does not list.")
        return text

    def add(terms: Terms, term: object) -> None:
        add_term(
            terms,
            known(part(term, "variable", str, where)),
            finite(_number(read, term, "coefficient", where)),
        )

    kind = part(function, "type", str, where)
    if kind in ("Variable", "SingleVariable"):
        return [({known(function.get("name", function.get("variable"))): Fraction(1)}, Fraction(0))]
    if kind == "VectorOfVariables":
        return [
            ({known(name): Fraction(1)}, Fraction(0)) for name in part(function, "variables", list, where)
        ]
    if kind == "ScalarAffineFunction":
        terms: Terms = {}
        for term in part(function, "terms", list, where):
            add(terms, term)
        return [(terms, finite(_number(read, function, "constant", where, "0")))]
    if kind != "VectorAffineFunction":
        raise InputError(f"{where} is a {quoted(kind)}. Only linear functions are supported.")
    constants = part(function, "constants", list, where)
    limits.require_at_most(len(constants), limits.ROWS, "rows")
    rows: list[Affine] = [
        ({}, finite(_number(read, {"constants": c}, "constants", where))) for c in constants
    ]
    for term in part(function, "terms", list, where):
        index = finite(_number(read, term, "output_index", where))
        if index.denominator != 1 or not 1 <= index <= len(rows):
            raise InputError(
                f"{where} has the output_index {index}, but 'constants' has {len(rows)} entries."
            )
        add(rows[int(index) - 1][0], part(term, "scalar_term", dict, where))
    return rows
