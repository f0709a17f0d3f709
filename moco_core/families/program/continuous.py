"""A program with continuous variables, in floating point. Its answers hold within tolerances.

Points are the objectives' values rounded to the problem's decimals.
"""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from math import ceil
from typing import Any

import numpy as np

from moco_core.engine.floating import branching
from moco_core.engine.floating.model import ROUNDING, FloatModel, sparse_rows
from moco_core.engine.run import Chosen, Run, Stopped, Unbounded
from moco_core.families.instance import Formulation, Instance
from moco_core.families.program.instance import NO_SOLUTION, endless_improvement
from moco_core.families.program.rules import values_in
from moco_core.model.errors import InputError
from moco_core.model.linear import LinearProgram
from moco_core.model.numbers import LARGEST_TOTAL, Array, off_grid
from moco_core.model.result import Elements
from moco_core.model.scale import Axis, Point

TOLERANCE = 1e-6
# What an earlier goal reached may be just out of reach as a limit, which then gives way by these shares.
_GIVE = (1e-14, 1e-11, 1e-9, 1e-7)
_STARTS_TRIED = 4


def _floats(bounds: Sequence[Fraction | None], missing: float) -> Array:
    return np.array([missing if bound is None else float(bound) for bound in bounds])


class ContinuousProgram(Instance):
    resolution = 10

    def __init__(self, program: LinearProgram, axes: Sequence[Axis], run: Run) -> None:
        super().__init__(axes, (-LARGEST_TOTAL,) * len(axes), (LARGEST_TOTAL,) * len(axes), run)
        self.names, variables, rows = list(program.variables), program.variables.values(), program.constraints
        self._helpers = {name for name, variable in program.variables.items() if variable.is_helper}
        index = {name: position for position, name in enumerate(self.names)}

        def matrix(linear: Sequence[Any]) -> Any:
            return sparse_rows(
                [{index[name]: f for name, f in row.terms.items()} for row in linear], len(index)
            )

        self.places = min(axis.places for axis in axes)
        self.grid = 10**self.places
        # An objective of tiny values is magnified, so that all share one grid and one tolerance.
        self.scales = np.array([10.0 ** (axis.places - self.places) for axis in axes])
        signs = self.scales * [axis.sign for axis in axes]
        self.matrix, self.costs = matrix(rows), signs[:, None] * matrix(program.objectives).toarray()
        self.constants = signs * _floats([objective.constant for objective in program.objectives], 0)
        self.least, self.most = (
            _floats([r.lower for r in rows], -np.inf),
            _floats([r.upper for r in rows], np.inf),
        )
        self.lower = _floats([variable.lower for variable in variables], -np.inf)
        self.upper = _floats([variable.upper for variable in variables], np.inf)
        self.is_integer = np.array([variable.integer for variable in variables], dtype=bool)
        self.lower[self.is_integer] = np.ceil(self.lower[self.is_integer])
        self.upper[self.is_integer] = np.floor(self.upper[self.is_integer])
        run.notes.append(
            "The program has continuous variables, so a floating-point solver was used: "
            f"the answer holds within a tolerance of about {TOLERANCE:g}."
        )

    def objectives_at(self, chosen: Chosen) -> Array:
        return self.costs @ chosen + self.constants

    def evaluate(self, chosen: Chosen) -> Point:
        point = tuple(round(value * self.grid) for value in self.objectives_at(chosen).tolist())
        if max(map(abs, point)) >= LARGEST_TOTAL:
            raise InputError(
                "The objectives' values have over 18 digits. Keep fewer with decimals=N, or use larger units."
            )
        return point

    def chosen(self, elements: Elements) -> Chosen | None:
        values = values_in(dict.fromkeys(self.names), elements)
        return None if values is None else _floats(values, 0)

    def accepts(self, chosen: Chosen) -> bool:
        """Given values come rounded, so a constraint that they meet exactly may seem broken."""
        return not (chosen[self.is_integer] % 1).any() and self.is_feasible(chosen, 1 / self.grid)

    def is_feasible(self, chosen: Chosen, rounding: float = 0) -> bool:
        sizes, activity = abs(self.matrix), self.matrix @ chosen
        # Integers are whole, so a big-M earns no tolerance.
        leeway = TOLERANCE * (1 + np.abs(chosen)) + rounding
        doubt = np.where(self.is_integer, 10 * ROUNDING * np.abs(chosen), leeway)
        in_bounds = (self.lower - doubt <= chosen) & (chosen <= self.upper + doubt)
        in_rows = (self.least - sizes @ doubt <= activity) & (activity <= self.most + sizes @ doubt)
        return bool(in_bounds.all() and in_rows.all())

    def why_infeasible(self) -> str:
        return NO_SOLUTION

    def elements(self, chosen: Chosen) -> Elements:
        return {
            n: off_grid(round(Decimal(value).scaleb(self.places)), self.places)
            for n, value in zip(self.names, chosen.tolist())
            if n not in self._helpers
        }

    def formulate(self, box: Point) -> Formulation:
        raise InputError("A program with continuous variables has no integer model. Use method='auto'.")

    def best_within(self, order: Sequence[int], box: Point) -> Point | None:
        return self._best(np.eye(len(box))[list(order)] if order else np.zeros((1, len(box))), box)

    def least_first(self, box: Point, ideal: Point, leeway: int) -> int | None:
        """One solve, in which the other objectives together weigh half the leeway, in place of one each."""
        if max(box[1:]) >= LARGEST_TOTAL // 2:
            return super().least_first(box, ideal, leeway)
        weights = leeway / (2 * (len(box) - 1) * (np.subtract(box, ideal)[1:] + self.resolution))
        if (point := self._best(np.append(1, weights)[None], box)) is None:
            return None
        return point[0] - ceil(weights @ (np.subtract(box, point)[1:] + 1).clip(min=0))

    def _best(self, goals: Array, box: Point) -> Point | None:
        limits = np.array([np.inf if limit >= LARGEST_TOTAL else limit / self.grid for limit in box])
        chosen = self.minimise_in_turn(goals, np.eye(len(box)), limits)
        return None if chosen is None else self.record(chosen)

    def minimise_in_turn(
        self, goals: Array, rows: Array, limits: Array, extra_lower: Sequence[float] = ()
    ) -> Chosen | None:
        """Goals, and ``rows <= limits``, are over the objectives' values followed by some extra variables."""
        chosen = None
        for goal in goals:
            for give in _GIVE if chosen is not None else _GIVE[:1]:
                loosened = limits + give * np.where(limits, np.abs(limits), give > _GIVE[0])
                if (values := self._minimise(goal, rows, loosened, extra_lower)) is not None:
                    break
            else:
                if chosen is None:
                    return None
                raise Stopped("Stopped because the floating-point solver lost a solution that it had found.")
            chosen, limits = values[: len(self.names)], loosened
            self.record(chosen)
            rows, limits = np.vstack([rows, goal]), np.append(limits, goal @ values[len(self.names) :])
        return chosen

    def _minimise(
        self, goal: Array, rows: Array, limits: Array, extra_lower: Sequence[float]
    ) -> Array | None:
        from scipy.sparse import block_array, csr_array

        self.run.begin_subproblem()
        count, added = len(self.axes), len(goal)
        blocks = [
            [self.matrix, None],
            [csr_array(self.costs), csr_array(-np.eye(count, added))],
            [None, csr_array(rows)],
        ]
        model = FloatModel(
            block_array(blocks, format="csr"),
            np.concatenate([self.least, -self.constants, np.full(len(rows), -np.inf)]),
            np.concatenate([self.most, -self.constants, limits]),
            np.concatenate([self.lower, np.full(count, -np.inf), extra_lower]),
            np.append(self.upper, np.full(added, np.inf)),
            np.append(self.is_integer, np.zeros(added, dtype=bool)),
        )
        resolution = min(TOLERANCE, 1 / self.grid) / 10
        starts = list(islice(reversed(self.run.found.values()), _STARTS_TRIED))
        cost = np.append(np.zeros(len(self.names)), goal)
        answer = branching.minimise(model, cost, resolution, starts, self.run)
        if answer.verdict == "unbounded":
            names = [axis.name for axis, weight in zip(self.axes, goal) if weight]
            raise Unbounded(endless_improvement(names or ["the worst outcome"]))
        return answer.values if answer.verdict == "optimal" else None
