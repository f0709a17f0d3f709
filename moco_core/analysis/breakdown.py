"""One solution as tables: element by element with running totals, and limit by limit."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate, pairwise
from operator import mul

from moco_core.analysis.elements import element_names, rows_of
from moco_core.analysis.service import service_sheets
from moco_core.analysis.usage import Usage, usages
from moco_core.model.family import family_of
from moco_core.model.names import split_unit
from moco_core.model.numbers import as_decimal, exact_text, off_grid
from moco_core.model.problem import Problem
from moco_core.model.result import Solution
from moco_core.model.rules import SIGN_WORDS
from moco_core.model.scale import Axis
from moco_core.model.sheet import Cell, Sheet


def breakdown(problem: Problem, axes: Sequence[Axis], solution: Solution) -> list[Sheet]:
    family, limits = family_of(problem), usages(problem, solution)
    title, what = f"The {family.noun}", family.element.split()[-1]
    if isinstance(solution.elements, dict):
        used = [[name, value] for name, value in solution.elements.items() if value]
        rest = "All other variables are 0." * (len(used) < len(solution.elements))
        sheets = [Sheet(title, [what, "value"], used, rest)]
    elif family.chooses == "rows":
        columns = {what: _row_names(problem, solution), **_measures(problem, axes, solution, limits)}
        rows = list(zip(*columns.values()))
        sheets = [Sheet(title, list(columns), rows, "" if rows else "Nothing is chosen.")]
    else:
        sheets = list(service_sheets(problem, solution))
    if limits:
        cells = [[u.name, _cell(u.used), SIGN_WORDS[u.sign], _cell(u.limit), _cell(u.left)] for u in limits]
        sheets.append(Sheet("Its limits", ["limit", "used", "must be", "amount", "to spare"], cells))
    return sheets


def _row_names(problem: Problem, solution: Solution) -> Sequence[Cell]:
    family, rows = family_of(problem), rows_of(solution)
    if not family.is_walk:
        return element_names(problem, solution, rows)
    return [f"{a} → {b}" for a, b in pairwise(problem.data.network.nodes[family.walk(problem, rows)])]


def _measures(
    problem: Problem, axes: Sequence[Axis], solution: Solution, limits: Sequence[Usage]
) -> dict[str, Sequence[Cell]]:
    rows, columns = rows_of(solution), dict[str, Sequence[Cell]]()

    def add(name: str, cells: Sequence[Cell]) -> None:
        # A column of the data may share its name with one of ours.
        while columns.get(name, cells) != cells or name == family_of(problem).element.split()[-1]:
            name += " "
        columns[name] = cells

    for name in dict.fromkeys([axis.column for axis in axes] + [u.column for u in limits if u.column]):
        column = problem.data.numbers(name, problem.decimals)
        integers, bare = column.integers[rows].tolist(), split_unit(column.name)[0]
        add(column.name, [off_grid(integer, column.places) for integer in integers])
        totals = [off_grid(total, column.places) for total in accumulate(integers)]
        own = [axis for axis in axes if axis.column == name and len(rows) > 1]
        if any(axis.kind == "sum" for axis in own):
            add(f"{bare} so far", totals)
        if any(axis.is_product for axis in own):
            products = accumulate((Fraction(integer, 10**column.places) for integer in integers), mul)
            add(f"overall {bare} so far", [as_decimal(product) for product in products])
        if caps := [u.limit for u in limits if (u.column, u.sign) == (name, "<=")]:
            add(f"{bare} left", [_cell(min(caps) - Fraction(total)) for total in totals])
    return columns


def _cell(number: Fraction) -> Cell:
    text = exact_text(number)
    return text if "/" in text else Decimal(text)
