"""What the readers of linear programs share."""

import re
from collections.abc import Sequence
from fractions import Fraction
from math import inf

import pandas as pd

from moco_core.formats import limits
from moco_core.formats.tables import distinct_names
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, quoted
from moco_core.model.linear import Constraint, LinearObjective, LinearProgram, Terms, Variable
from moco_core.model.numbers import plain

# A float is always an infinity.
Limit = Fraction | float

# A comment with these words turns off the guesses at rounded numbers and helper variables.
AS_WRITTEN = "read as written"


def is_as_written(text: str) -> bool:
    return bool(re.search(rf"(?im)^[ \t]*[\\*][ \t]*{AS_WRITTEN}\b", text[:2000]))


def finite(value: Limit) -> Fraction:
    if isinstance(value, float):
        raise InputError("A coefficient is infinite, or 1e20 or more. Scale it down.")
    return value


def lower_bound(value: Limit) -> Fraction | None:
    if value == inf:
        raise InputError("A lower bound is +infinity, which nothing can meet.")
    return None if isinstance(value, float) else value


def upper_bound(value: Limit) -> Fraction | None:
    if value == -inf:
        raise InputError("An upper bound is -infinity, which nothing can meet.")
    return None if isinstance(value, float) else value


def tighten(holder: Variable | Constraint, lower: Limit = -inf, upper: Limit = inf) -> None:
    holder.lower = lower_bound(max(lower, -inf if holder.lower is None else holder.lower))
    holder.upper = upper_bound(min(upper, inf if holder.upper is None else holder.upper))


def add_term(terms: Terms, name: str, factor: Fraction) -> None:
    terms[name] = terms[name] + factor if name in terms else factor


def apply_solver_weights(objectives: Sequence[LinearObjective], weights: dict[int, Limit]) -> list[str]:
    """CPLEX and Gurobi give all objectives one sense, and turn one round by a negative weight."""
    notes = ["The file's priorities and weights are not used; the concept and its weights decide."]
    for place, weight in weights.items():
        if weight < 0:
            objective = objectives[place]
            objective.sense = "max" if objective.sense == "min" else "min"
            notes.append(
                f"Objective {quoted(objective.name)} has a negative weight, so it is {objective.sense}imised."
            )
    return notes if weights else []


def program_dataset(program: LinearProgram, notes: Sequence[str] = ()) -> Dataset:
    """The table has one row a variable, with its bounds and its coefficient in each objective."""
    variables, objectives = program.variables, program.objectives
    if not variables:
        raise InputError("The program is empty: it has no variables.")
    if not objectives:
        raise InputError("The program has no objective. Give it at least one.")
    limits.require_at_most(len(objectives), limits.PROGRAM_OBJECTIVES, "objectives")
    limits.require_at_most(len(objectives) * len(variables), limits.CELLS, "cells")
    for objective, name in zip(objectives, distinct_names(objective.name for objective in objectives)):
        objective.name = name
    rows: list[LinearObjective | Constraint] = [*objectives, *program.constraints]
    for row in rows:
        row.terms = {name: factor for name, factor in row.terms.items() if factor}
    columns = [
        list(variables),
        ["integer" if variable.integer else "continuous" for variable in variables.values()],
        [_text(variable.lower) for variable in variables.values()],
        [_text(variable.upper) for variable in variables.values()],
        *([_text(objective.terms.get(name, 0)) for name in variables] for objective in objectives),
    ]
    names = distinct_names(["variable", "type", "lower", "upper", *(o.name for o in objectives)])
    if len(objectives) == 1 and not objectives[0].terms:
        notes = [
            *notes,
            "The program has nothing to optimise, so any solution that keeps the constraints will do.",
        ]
    elif len(objectives) == 1:
        notes = [*notes, "The program has one objective, so there is nothing to trade off."]
    table = pd.DataFrame(dict(zip(names, columns)), dtype=str)
    return Dataset(table, notes=tuple(notes), row_word="variable", name_column=names[0], program=program)


def _text(number: Fraction | int | None) -> str:
    if number is None:
        return ""
    return str(number) if number.denominator == 1 else plain(number)
