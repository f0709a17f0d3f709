"""A choice as a scan of the rows."""

from collections.abc import Sequence

import numpy as np

from moco_core.engine.integer_model import IntegerModel, Linear, summed
from moco_core.engine.run import Chosen, Run
from moco_core.families.conditions import Conditions
from moco_core.families.criterion import Criterion
from moco_core.families.feasible_set import as_linear
from moco_core.families.instance import Formulation
from moco_core.families.scan import Scanned
from moco_core.model.numbers import Array
from moco_core.model.scale import Axis, Point


class Choice(Scanned):
    def __init__(
        self, criteria: Sequence[Criterion], axes: Sequence[Axis], conditions: Conditions, run: Run
    ) -> None:
        self.criteria, limits = criteria, conditions.limits
        # A row must keep each limit that it counts in, and count in each limit that is below 0.
        is_short, is_over = limits.most < 0, limits.weights > limits.most[limits.owners]
        mended = np.bincount(limits.elements[is_short[limits.owners]], minlength=limits.size)
        self.allowed = conditions.allowed & (mended == is_short.sum())
        self.allowed[limits.elements[is_over]] = False
        self.rows = np.flatnonzero(self.allowed)
        columns = [c.costs if c.k <= 1 else np.full(len(c.costs), c.floor) for c in criteria]
        points = np.column_stack(columns)
        self.points, floor, ceiling = (
            points[self.rows],
            points.min(axis=0, initial=0),
            points.max(axis=0, initial=0),
        )
        super().__init__(axes, tuple(floor.tolist()), tuple(ceiling.tolist()), run)

    def chosen_at(self, index: int) -> Chosen:
        return self.rows[index : index + 1]

    def evaluate(self, chosen: Chosen) -> Point:
        return tuple(criterion.value(chosen) for criterion in self.criteria)

    def is_feasible(self, chosen: Chosen) -> bool:
        return len(chosen) == 1 and bool(self.allowed[chosen[0]])

    def why_infeasible(self) -> str:
        return "There is no row to choose."

    def formulate(self, box: Point) -> Formulation:
        return _ChoiceFormulation(self, np.all(self.points <= np.array(box), axis=1))


class _ChoiceFormulation(Formulation):
    def __init__(self, choice: Choice, allowed: Array) -> None:
        super().__init__(choice, IntegerModel())
        self.points, self.rows = choice.points, choice.rows
        self.model.require(summed([self.model.variable(0, int(usable)) for usable in allowed]), 1, 1)

    def _express(self, objective: int) -> Linear:
        return as_linear(self.points[:, objective])

    def exceeds(self, objective: int, value: int) -> Linear:
        return summed(np.flatnonzero(self.points[:, objective] > value).tolist())

    def exclude(self, chosen: Chosen) -> None:
        super().exclude(np.searchsorted(self.rows, chosen))

    def decode(self, values: list[int]) -> Chosen:
        return self.rows[np.flatnonzero(values[: len(self.points)])]
