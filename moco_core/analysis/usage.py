"""How much of each limit a solution uses."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np

from moco_core.analysis.elements import rows_of
from moco_core.model.dataset import COUNT
from moco_core.model.elements import elements_in
from moco_core.model.family import family_of
from moco_core.model.linear import LinearProgram
from moco_core.model.names import find_column
from moco_core.model.numbers import exact
from moco_core.model.problem import Problem
from moco_core.model.result import Solution
from moco_core.model.rules import Rule
from moco_core.model.scopes import groups_of, rules_of


@dataclass(frozen=True)
class Usage:
    """``column`` is set where the limit is on the total of a column over all the chosen rows."""

    name: str
    used: Fraction
    sign: str
    limit: Fraction
    column: str = ""

    @property
    def left(self) -> Fraction:
        """Negative if the limit is broken."""
        room = self.limit - self.used
        return {"<=": room, ">=": -room, "=": -abs(room)}[self.sign]


def usages(problem: Problem, solution: Solution) -> list[Usage]:
    if problem.data.program is not None and isinstance(solution.elements, dict):
        return list(_of_constraints(problem.data.program, solution.elements))
    found = []
    for name, limit in (problem.capacities or {}).items():
        column = problem.data.numbers(name, problem.decimals)
        used = Fraction(int(column.integers[rows_of(solution)].sum()), 10**column.places)
        found.append(Usage(column.name, used, "<=", exact(limit, "A capacity"), column.name))
    if family_of(problem).chooses == "rows":
        found += [use for rule in rules_of(problem) for use in _of_rule(problem, rule, rows_of(solution))]
    return found


def _of_rule(problem: Problem, rule: Rule, chosen: list[int]) -> Iterator[Usage]:
    if rule.verb not in ("total", COUNT):
        return
    data = problem.data
    column = data.numbers(rule.column or COUNT, problem.decimals)
    name = column.name + (f" where {rule.where}" if rule.where else "")
    used = np.zeros(len(data.table), dtype=np.int64)
    used[chosen] = column.integers[chosen] if rule.column else 1
    if rule.per and not find_column(rule.per, data.columns):
        return  # A limit at each node of a graph would make a table as long as the graph.
    for rows, limit in groups_of(rule, elements_in(problem), problem.decimals, []).each():
        total = Fraction(int(used[rows].sum()), 10**column.places if rule.column else 1)
        if not rule.per:
            yield Usage(name, total, rule.sign, limit, "" if rule.where or not rule.column else column.name)
        else:
            yield Usage(f"{name} of {data.table[data.find(rule.per)].iloc[rows[0]]}", total, rule.sign, limit)


def _of_constraints(program: LinearProgram, values: Mapping[str, int | Decimal]) -> Iterator[Usage]:
    for row in program.constraints:
        used = sum((factor * Fraction(values.get(name, 0)) for name, factor in row.terms.items()), Fraction())
        sides = {"=": row.upper} if row.lower == row.upper else {">=": row.lower, "<=": row.upper}
        yield from (Usage(row.name, used, sign, limit) for sign, limit in sides.items() if limit is not None)
