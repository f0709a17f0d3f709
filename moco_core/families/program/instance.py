"""A program that can be solved in integers."""

import numpy as np

from moco_core.engine.integer_model import IntegerModel, Linear, combined
from moco_core.engine.run import Chosen, Run, Unbounded
from moco_core.families.instance import Formulation, Instance
from moco_core.families.program.bounds import Region, Row
from moco_core.families.program.rules import values_in
from moco_core.families.program.whole import WholeProgram
from moco_core.model.choices import FRONT_CONCEPTS
from moco_core.model.errors import InputError, listing
from moco_core.model.linear import LinearProgram
from moco_core.model.numbers import LARGEST_TOTAL
from moco_core.model.result import Elements
from moco_core.model.scale import Point

NO_SOLUTION = "No values of the variables keep all the constraints."
# Where variables end that nothing bounds: if that proves the answer, and if it does not.
_LARGEST_CAP, _USUAL_CAP = 10**15, 10**9


def endless_improvement(names: list[str]) -> str:
    return f"The program can improve {listing(names)} without end. Bound its variables, or add a constraint."


class ValuesTooLarge(InputError):
    def __init__(self) -> None:
        super().__init__(
            "The objectives can reach values of over 18 digits. Tighten the variables' bounds, "
            "or round the coefficients with decimals=N."
        )


class IntegerProgram(Instance):
    def __init__(self, program: LinearProgram, decimals: int, run: Run) -> None:
        whole = self.whole = WholeProgram(program, decimals, run)
        self.goals = whole.goals
        lower, upper = map(list, zip(*whole.bounds))
        self._region = Region(lower, upper, whole.rows, run)
        # The objectives that improve without end.
        self._endless: list[str] = []
        self._cap, self._is_proved = 0, True
        # Other bounds only keep a solution for each point of the front.
        self._holds_every_solution = self._region.is_bounded_by_rows()
        self.model = self._finite_model()
        spans = [self.model.span(goal) for goal in self.goals]
        if (
            max(abs(end) for ends in [*spans, self.model.lower, self.model.upper] for end in ends)
            >= LARGEST_TOTAL
        ):
            raise ValuesTooLarge
        least_values, most_values = zip(*spans)
        super().__init__(whole.axes, least_values, most_values, run)
        run.notes += whole.notes

    def _finite_model(self) -> IntegerModel:
        region, goals = self._region, [goal.terms for goal in self.goals]
        region.narrow(goals)
        if region.is_finite:
            return region.model()
        enough = region.size_of_small_solutions()
        member = region.some_solution(min(enough, _LARGEST_CAP))
        if member is None:
            self._cap, self._is_proved = _LARGEST_CAP, enough <= _LARGEST_CAP
            return region.with_rows([({}, 1, None)]).model()
        if region.enclose(member) or region.enclose_front(member, goals):
            return region.model()
        steepest = max(sum(map(abs, terms.values())) for terms in goals)
        room = min(_LARGEST_CAP, LARGEST_TOTAL // (1024 * steepest + 1))
        self._cap = enough if enough <= room else min(room, _USUAL_CAP)
        self._endless = [a.name for a, goal in zip(self.whole.axes, goals) if self._has_ray(goal, [])]
        self._is_proved = enough <= room and not self._endless
        return region.model(self._cap)

    def _has_ray(self, improved: dict[int, int], unharmed: list[Linear]) -> bool:
        rows: list[Row] = [(improved, None, -1), *((goal.terms, None, 0) for goal in unharmed)]
        return self._region.rays().with_rows(rows).some_solution(self._cap) is not None

    def require_bounded(self, concept: str) -> None:
        """A pick has no answer if a ray improves some objective and spoils none that the concept minds."""
        if self._endless and (
            concept in FRONT_CONCEPTS
            or any(
                self._has_ray(goal.terms, self.goals[:q] if concept == "lexicographic" else self.goals)
                for q, goal in enumerate(self.goals)
            )
        ):
            raise Unbounded(endless_improvement(self._endless))

    def require_every_solution(self) -> None:
        if not self._holds_every_solution:
            raise InputError(
                "Some variables have no bounds, so endlessly many solutions may tie or come second. "
                "Give every variable a lower and an upper bound."
            )

    def doubt(self) -> str:
        if self._is_proved:
            return ""
        return (
            f"Some variables have no bounds, so the search kept them within {self._cap:,}; better solutions "
            "may lie beyond. Give them bounds to get a proved answer."
        )

    def evaluate(self, chosen: Chosen) -> Point:
        values = chosen.tolist()
        return tuple(goal.at(values) for goal in self.goals)

    def is_feasible(self, chosen: Chosen) -> bool:
        values = chosen.tolist()
        checks = [(value, *bounds) for value, bounds in zip(values, self.whole.bounds)]
        checks += [(Linear(terms).at(values), low, high) for terms, low, high in self.whole.rows]
        return all(
            (low is None or low <= value) and (high is None or value <= high) for value, low, high in checks
        )

    def why_infeasible(self) -> str:
        return NO_SOLUTION

    def elements(self, chosen: Chosen) -> Elements:
        return self.whole.values(chosen.tolist())

    def chosen(self, elements: Elements) -> Chosen | None:
        values = values_in(self.whole.steps, elements)
        counts = None if values is None else self.whole.counts(values)
        return None if counts is None else np.array(counts, dtype=object)

    def formulate(self, box: Point) -> Formulation:
        formulation = _ProgramFormulation(self)
        formulation.limit(box)
        return formulation


class _ProgramFormulation(Formulation):
    def __init__(self, program: IntegerProgram) -> None:
        super().__init__(program, program.model.copy())
        self.program = program

    def _express(self, objective: int) -> Linear:
        return self.program.goals[objective]

    def exclude(self, chosen: Chosen) -> None:
        """Some integer variable must move. Continuous ones follow from them."""
        model, moves = self.model, []
        for variable in self.program.whole.decisions:
            value, alone = int(chosen[variable]), Linear({variable: 1})
            for sign, near, far in ((1, model.lower, model.upper), (-1, model.upper, model.lower)):
                if value == far[variable]:
                    continue
                if value == near[variable]:
                    moves.append(combined([(sign, alone)], -sign * value))
                    continue
                moves.append(Linear({model.variable(): 1}))
                beyond = combined([(sign, alone), (sign * (near[variable] - value) - 1, moves[-1])])
                model.require(beyond, at_least=sign * near[variable])
        model.require(combined((1, move) for move in moves), at_least=1)

    def decode(self, values: list[int]) -> Chosen:
        return np.array(values[: len(self.program.whole.bounds)], dtype=np.int64)
