"""A result as plain tables, which the CSV, Excel and HTML writers share."""

import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice

from moco_core.analysis.bounds import bound_text, closeness, slack_text
from moco_core.analysis.elements import described, rows_of
from moco_core.model.cells import as_text
from moco_core.model.choices import FRONT_CONCEPTS
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError
from moco_core.model.family import family_of
from moco_core.model.numbers import off_grid, plain
from moco_core.model.project import Project
from moco_core.model.result import Result, axes_of
from moco_core.model.sheet import Cell, Sheet

MOST_ELEMENT_ROWS = 100_000


def status_line(result: Result) -> str:
    if result.status == "complete":
        return "Proved complete" if result.concept in FRONT_CONCEPTS else "Proved optimal"
    close = closeness(result)
    if result.status == "approximate":
        return f"Proved {close}"
    if result.status == "partial":
        return f"Stopped early: {close or 'better solutions may exist'}"
    return "No solution is feasible" if result.status == "infeasible" else "An objective is unbounded"


def solutions_sheet(project: Project, result: Result, most: int | None = None) -> Sheet:
    """Every row carries the status, so that a partial front cannot pass for a whole one."""
    problem, answers = project.problem(), {True: "yes", False: "no", None: ""}
    rows: list[list[Cell]] = [
        [
            number,
            *solution.values,
            "yes" if result.best and solution.values == result.best.values else "",
            answers[solution.supported],
            result.status,
            described(problem, solution, sys.maxsize if most is None else 60),
        ]
        for number, solution in enumerate(result.solutions[:most], 1)
    ]
    header = ["solution", *result.objectives, "pick", "supported", "status", "elements"]
    left_out = len(rows) < len(result.solutions)
    remark = f"The first {len(rows):,} of {len(result.solutions):,} solutions." if left_out else ""
    return Sheet("Solutions", header, rows, f"{remark} {slack_text(result)}".strip())


def elements_sheet(project: Project, result: Result) -> Sheet:
    """One row for each element of each solution."""
    data = project.dataset
    header = {"variables": ["variable", "value"], "sites": ["site"], "rows": None}[family_of(project).chooses]

    def rows() -> Iterator[Sequence[Cell]]:
        columns = [] if header else [typed_cells(data, column, project.decimals) for column in data.columns]
        for number, solution in enumerate(result.solutions, 1):
            if isinstance(solution.elements, dict):
                yield from ([number, name, value] for name, value in solution.elements.items() if value)
            elif header:
                yield from ([number, site] for site in solution.elements)
            else:
                yield from ([number, data.where(r), *(c[r] for c in columns)] for r in rows_of(solution))

    listed = list(islice(rows(), MOST_ELEMENT_ROWS + 1))
    remark = f"Only the first {MOST_ELEMENT_ROWS:,} rows. The JSON export has all."
    return Sheet(
        "Elements",
        ["solution", *(header or ["place in the data", *data.columns])],
        listed[:MOST_ELEMENT_ROWS],
        remark if len(listed) > MOST_ELEMENT_ROWS else "",
    )


def about_sheet(project: Project, result: Result) -> Sheet:
    rows: list[list[str]] = [
        ["Project", project.name],
        ["Status", status_line(result)],
        *([["Bound", bound]] if (bound := bound_text(result, project.settings)) else []),
        ["Problem", f"{project.family}, {len(project.dataset.table):,} rows of data"],
        *(
            [name.capitalize(), _option_text(value)]
            for name, value in project.options.items()
            if name != "rules"
        ),
        *(["Rule", rule] for rule in project.problem().rules or ()),
        ["Concept", result.concept],
        ["Method", result.method],
    ]
    if result.concept == "utility":
        aim = "maximised" if project.settings.maximise_utility else "minimised"
        rows.append(["Utility", f"{project.settings.utility} ({aim})"])
    for axis, weight, origin in zip(axes_of(result), result.weights, result.reference):
        aim = "minimised" if axis.sign > 0 else "maximised"
        outcome = f"weight {plain(weight)}, reference {plain(origin)}"
        rows.append(["Objective", f"{axis.label}: {axis.kind}, {aim}; {outcome}"])
    return Sheet("About", ["what", "value"], rows + [["Note", note] for note in result.notes])


def typed_cells(data: Dataset, column: str, decimals: int) -> Sequence[Cell]:
    """Exact numbers where the whole column holds them. Names stay text, even 007."""
    is_name = column in (data.named_ends or (data.naming_column,))
    if not is_name and data.is_numeric(column):
        try:
            numbers = data.numbers(column, decimals)
            return [off_grid(integer, numbers.places) for integer in numbers.integers.tolist()]
        except InputError:
            pass
    return list(as_text(data.table[column]))


def cell_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else plain(cell)


def _option_text(value: object) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{name} at most {limit}" for name, limit in value.items())
    if isinstance(value, Iterable) and not isinstance(value, str):
        return ", ".join(map(str, value))
    return ("yes" if value else "no") if isinstance(value, bool) else str(value)
