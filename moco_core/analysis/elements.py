"""A solution's elements in words, and the ones that set its bottlenecks."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from moco_core.model.family import is_directed
from moco_core.model.numbers import off_grid, plain
from moco_core.model.problem import Problem
from moco_core.model.result import Solution
from moco_core.model.scale import Axis


@dataclass(frozen=True)
class Bottleneck:
    """The row whose value an objective takes."""

    axis: Axis
    row: int


def rows_of(solution: Solution) -> list[int]:
    return [element for element in solution.elements if isinstance(element, int)]


def path_nodes(problem: Problem, rows: Sequence[int]) -> list[int]:
    """The nodes of a path in travel order."""
    network = problem.data.network
    nodes = [network.find(problem.source, "source")]
    for row in rows:
        tail, head = int(network.tails[row]), int(network.heads[row])
        nodes.append(head if tail == nodes[-1] else tail)
    return nodes


def element_names(problem: Problem, solution: Solution, elements: Iterable[int | str]) -> list[str]:
    """Names for some of the solution's elements."""
    data = problem.data
    if isinstance(solution.elements, dict):
        return [f"{name} = {plain(solution.elements[str(name)], True)}" for name in elements]
    if problem.family == "location":
        return [str(site) for site in elements]
    rows = [int(row) for row in elements]
    if problem.family in ("choice", "knapsack"):
        return [data.row_names[row] for row in rows]
    one_way = problem.family == "assignment" or (problem.family == "path" and is_directed(problem))
    tails, heads = (data.table[end].array[rows] for end in data.end_pair)
    return [f"{tail} {'→' if one_way else '–'} {head}" for tail, head in zip(tails, heads)]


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
    if problem.family == "path":
        nodes = problem.data.network.nodes[path_nodes(problem, rows_of(solution))]
        return shortened(nodes.tolist(), " → ", most)
    elements = solution.elements
    used: Iterable[int | str] = (
        [n for n, v in elements.items() if v] if isinstance(elements, dict) else elements
    )
    return shortened(element_names(problem, solution, used), most=most)


def bottlenecks(problem: Problem, axes: Sequence[Axis], solution: Solution) -> list[Bottleneck]:
    """For each bottleneck or k-max objective, the chosen rows that have its value."""
    found = []
    for axis, value in zip(axes, solution.values):
        if axis.kind not in ("sum", "each") and (rows := rows_of(solution)):
            column = problem.data.numbers(axis.column, problem.decimals)
            cells = (off_grid(cell, column.places) for cell in column.integers[rows].tolist())
            found += [Bottleneck(axis, row) for row, cell in zip(rows, cells) if cell == value]
    return found
