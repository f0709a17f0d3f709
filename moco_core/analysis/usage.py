"""How much of each limit a solution uses."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from moco_core.analysis.elements import rows_of
from moco_core.model.linear import LinearProgram
from moco_core.model.numbers import exact
from moco_core.model.problem import Problem
from moco_core.model.result import Solution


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
    return found


def _of_constraints(program: LinearProgram, values: Mapping[str, int | Decimal]) -> Iterator[Usage]:
    for row in program.constraints:
        used = sum((factor * Fraction(values.get(name, 0)) for name, factor in row.terms.items()), Fraction())
        sides = {"=": row.upper} if row.lower == row.upper else {">=": row.lower, "<=": row.upper}
        yield from (Usage(row.name, used, sign, limit) for sign, limit in sides.items() if limit is not None)
