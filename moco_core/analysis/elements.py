"""A solution's elements in words, and the ones that set its bottlenecks."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from moco_core.model.family import family_of
from moco_core.model.numbers import off_grid, plain
from moco_core.model.problem import Problem
from moco_core.model.result import Solution
from moco_core.model.scale import Axis


@dataclass(frozen=True)
class Signs:
    """What stands between a walk's nodes, between a row's ends, and before a variable's value."""

    step: str
    one_way: str
    two_way: str
    equals: str
    groups_digits: bool


TYPESET = Signs(" → ", " → ", " – ", " = ", groups_digits=True)
ASCII = Signs(" -> ", ": ", " - ", "=", groups_digits=False)


@dataclass(frozen=True)
class Bottleneck:
    """The row whose value an objective takes."""

    axis: Axis
    row: int


def rows_of(solution: Solution) -> list[int]:
    return [element for element in solution.elements if isinstance(element, int)]


def element_names(
    problem: Problem, solution: Solution, elements: Iterable[int | str], signs: Signs = TYPESET
) -> list[str]:
    """Names for some of the solution's elements."""
    data, family = problem.data, family_of(problem)
    if isinstance(values := solution.elements, dict):
        return [f"{name}{signs.equals}{plain(values[str(name)], signs.groups_digits)}" for name in elements]
    if family.chooses == "sites":
        return [str(site) for site in elements]
    rows = [int(row) for row in elements]
    if not family.has_links(data):
        return [data.row_names[row] for row in rows]
    joint, network = signs.one_way if family.is_one_way(problem) else signs.two_way, data.network
    tails, heads = (network.nodes[ends[rows]].tolist() for ends in (network.tails, network.heads))
    return [f"{tail}{joint}{head}" for tail, head in zip(tails, heads)]


def listed(problem: Problem, solution: Solution, signs: Signs = TYPESET) -> tuple[list[str], str]:
    """The names that tell the whole solution, and what to join them with."""
    if (family := family_of(problem)).is_walk:
        return problem.data.network.nodes[family.walk(problem, rows_of(solution))].tolist(), signs.step
    elements = solution.elements
    used: Iterable[int | str] = (
        [n for n, v in elements.items() if v] if isinstance(elements, dict) else elements
    )
    return element_names(problem, solution, used, signs), ", "


def shortened(names: Sequence[str], joint: str = ", ", most: int = 40) -> str:
    """
    >>> shortened(list("abcdef"), most=3)
    'a, b, … 3 more …, f'
    """
    if len(names) > most:
        names = [*names[: most - 1], f"… {len(names) - most:,} more …", names[-1]]
    return joint.join(names) or "nothing"


def described(problem: Problem, solution: Solution, most: int = 40) -> str:
    """The whole solution on one line."""
    return shortened(*listed(problem, solution), most)


def bottlenecks(problem: Problem, axes: Sequence[Axis], solution: Solution) -> list[Bottleneck]:
    """For each bottleneck or k-max objective, the chosen rows that have its value."""
    found = []
    for axis, value in zip(axes, solution.values):
        if not (axis.is_sum or axis.is_per_member) and (rows := rows_of(solution)):
            column = problem.data.numbers(axis.column, problem.decimals)
            cells = (off_grid(cell, column.places) for cell in column.integers[rows].tolist())
            found += [Bottleneck(axis, row) for row, cell in zip(rows, cells) if cell == value]
    return found
