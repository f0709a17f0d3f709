"""Changes to a linear program. An element is a variable; a column is an objective or a constraint."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace
from fractions import Fraction

from moco_core.formats.programs import program_dataset
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, quoted
from moco_core.model.linear import Constraint, LinearObjective, LinearProgram, Variable
from moco_core.model.numbers import exact
from moco_core.model.scenario import Change

# What a new variable takes besides its coefficients.
VARIABLE_CELLS = ("variable", "type", "lower", "upper")


def changed_program(data: Dataset, change: Change, rows: Sequence[int]) -> Dataset:
    assert data.program is not None
    program = deepcopy(data.program)
    everyone = list(program.variables)
    if change.action == "add":
        _add(program, {name: cell for name, cell in change.cells if cell})
    elif change.action == "capacity":
        _set_limit(replace(program, objectives=[]).line(change.column), exact(change.value, "The limit"))
    else:
        terms = program.line(change.column).terms
        value = exact(change.value, "The value")
        for name in (everyone[row] for row in rows):
            terms[name] = value if change.action == "set" else terms.get(name, Fraction(0)) * value
    return program_dataset(program)


def _set_limit(line: Constraint | LinearObjective, limit: Fraction) -> None:
    """Of a range, the upper end moves."""
    assert isinstance(line, Constraint)
    if line.upper is None or line.lower == line.upper:
        line.lower = limit
    if line.upper is not None:
        line.upper = limit


def _add(program: LinearProgram, cells: dict[str, str]) -> None:
    name, kind = cells.get("variable", ""), cells.get("type", "integer")
    if not name or name in program.variables:
        raise InputError("The new variable needs a name of its own, under 'variable'.")
    if kind not in ("integer", "continuous"):
        raise InputError(f"The type of a variable is integer or continuous, not {quoted(kind)}.")
    variable = Variable(exact(cells.get("lower", 0), "The lower bound"), None, kind == "integer")
    if "upper" in cells:
        variable = replace(variable, upper=exact(cells["upper"], "The upper bound"))
    program.variables[name] = variable
    for column, cell in cells.items():
        if column not in VARIABLE_CELLS:
            program.line(column).terms[name] = exact(cell, f"The value for {quoted(column)}")
