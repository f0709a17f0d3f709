"""Variables that a writer adds to carry a constant or a range. They are no part of the user's model."""

import re
from fractions import Fraction

from moco_core.model.errors import listing
from moco_core.model.linear import Constraint, LinearProgram, Variable

# Gurobi's and OR-Tools', Pyomo's, PuLP's and lp_solve's.
_CONSTANT = re.compile(r"Constant[0-9]*|ONE_VAR_CONSTANT|__dummy|objconst_term")
# CPLEX's and Gurobi's, and GLPK's.
_RANGE = re.compile(r"Rg.+|~r_[0-9]+")


def may_be_helper(name: str, variable: Variable) -> bool:
    return not variable.integer and bool(_CONSTANT.fullmatch(name) or _RANGE.fullmatch(name))


def fold_helper_variables(program: LinearProgram, constant: str = "") -> list[str]:
    """Puts the constants and ranges back in their rows, which changes no solution. Returns a note.

    ``constant`` is a further carrier, which its name does not give away.
    """
    uses: dict[str, list[Constraint]] = {
        name: []
        for name, variable in program.variables.items()
        if name == constant or may_be_helper(name, variable)
    }
    if len(uses) in (0, len(program.variables)):
        return []
    for row in program.constraints:
        for name in row.terms:
            if name in uses:
                uses[name].append(row)
    folded = []
    for name, rows in uses.items():
        fold = _fold_range if _RANGE.fullmatch(name) else _fold_constant
        if fold(program, name, rows):
            del program.variables[name]
            folded.append(name)
    return (
        [f"Variables that only carry a constant or a range are left out: {listing(folded, 3)}."]
        if folded
        else []
    )


def _fold_constant(program: LinearProgram, name: str, rows: list[Constraint]) -> bool:
    """Its bounds fix it, or a row that is called after it."""
    variable = program.variables[name]
    own = next(
        (row for row in rows if row.terms == {name: 1} and row.name in (f"c_e_{name}", "_dummy")), None
    )
    fixing = own or variable
    if (value := fixing.lower) is None or value != fixing.upper:
        return False
    if (variable.lower is not None and value < variable.lower) or (
        variable.upper is not None and value > variable.upper
    ):
        return False
    program.constraints[:] = [row for row in program.constraints if row is not own]
    for objective in program.objectives:
        objective.constant += objective.terms.pop(name, Fraction(0)) * value
    for row in rows:
        share = row.terms.pop(name) * value
        row.lower, row.upper = (None if side is None else side - share for side in (row.lower, row.upper))
    return True


def _fold_range(program: LinearProgram, name: str, rows: list[Constraint]) -> bool:
    """It is the slack of one equation, from 0 to the range's width, and has its name or its number."""
    low, high = program.variables[name].lower, program.variables[name].upper
    if low is None or high is None or low > high or 0 not in (low, high) or len(rows) != 1:
        return False
    row, side = rows[0], rows[0].lower
    if name != f"Rg{row.name}" and not name[-1].isdigit():
        return False
    if (
        side is None
        or side != row.upper
        or any(objective.terms.get(name) for objective in program.objectives)
    ):
        return False
    for objective in program.objectives:
        objective.terms.pop(name, None)
    factor = row.terms.pop(name)
    row.lower, row.upper = sorted((side - factor * low, side - factor * high))
    return True
