"""An integer model as the arrays that a search starts from."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import gcd

import numpy as np

from moco_core.engine.branch_and_bound.proof import Matrix
from moco_core.engine.branch_and_bound.simplex import LOWER, NAME, UPPER, VALUE
from moco_core.engine.integer_model import IntegerModel, Linear
from moco_core.engine.run import Run
from moco_core.model.numbers import Array
from moco_core.model.scale import Point

# Beyond this a dense tableau is too slow.
_MOST_CELLS = 1_500_000
# Bounds are kept as floats, which hold whole numbers exactly up to 2^53, and a row's total must leave
# its multiplier some digits.
_LARGEST = 2**48


@dataclass(frozen=True)
class Root:
    """The matrix holds each goal without its constant and divided by its ``unit``."""

    matrix: Matrix
    tableau: Array
    entries: Array
    constants: Array
    units: Array

    @property
    def scales(self) -> Array:
        """Makes the goals comparable."""
        return self.matrix.scales[: len(self.units)] / self.units

    def corners_of(self, boxes: Array) -> Array:
        count = len(self.units)
        corners = np.minimum((boxes - self.constants) // self.units, self.matrix.most[:count])
        return corners[(corners >= self.matrix.least[:count]).all(axis=1)]

    def points_of(self, totals: Array) -> list[Point]:
        return list(map(tuple, (totals * self.units + self.constants).tolist()))


def root_of(model: IntegerModel, goals: Sequence[Linear], run: Run) -> Root | None:
    """None for a model that does not suit branch and bound."""
    if (
        model.contradictory
        or model.circuits
        or (len(model.lower) + 1) * (len(goals) + len(model.rows)) > _MOST_CELLS
    ):
        return None
    units = [gcd(*goal.terms.values()) or 1 for goal in goals]
    plain = [{v: factor // unit for v, factor in goal.terms.items()} for goal, unit in zip(goals, units)]
    rows = [(terms, *model.span(Linear(terms))) for terms in plain] + model.rows
    reach = [model.reach(terms) + max(-low, high, 1) for terms, low, high in run.checking(rows)]
    if max(*reach, *units, *map(abs, [0, *model.lower, *model.upper])) > _LARGEST:
        return None
    dense = np.zeros((len(model.lower), len(rows)), dtype=np.int64)
    for row, (terms, _, _) in enumerate(rows):
        dense[list(terms), row] = list(terms.values())
    variables, term_rows = np.nonzero(dense)
    matrix = Matrix(
        first=np.searchsorted(variables, np.arange(len(dense) + 1)),
        rows=term_rows.copy(),
        factors=dense[variables, term_rows],
        least=np.array([low for _, low, _ in rows], dtype=np.int64),
        most=np.array([high for _, _, high in rows], dtype=np.int64),
        reach=np.array(reach, dtype=float),
        scales=1 / np.maximum(np.abs(dense).max(axis=0, initial=0), 1),
    )
    constants = np.array([goal.constant for goal in goals], dtype=np.int64)
    return Root(matrix, *_first_basis(model, matrix, dense, len(goals)), constants, np.array(units))


def _first_basis(model: IntegerModel, matrix: Matrix, dense: Array, goals: int) -> tuple[Array, Array]:
    """The relaxation minimises t, where each scaled goal less t is a row that a zone's corner limits.

    Here t has taken the place of the first goal's row, which is the last column, and each variable lies at
    the bound that is best for that goal.
    """
    variables, rows = dense.shape
    tableau = np.vstack([dense * matrix.scales, np.zeros(rows)])
    tableau[-1, 0] = -1
    tableau[:, 1:goals] -= tableau[:, :1]
    entries = np.zeros((rows + variables + 1, 4))
    basic, others = entries[:rows], entries[rows:]
    basic[:, NAME], others[:, NAME] = variables + np.arange(rows), np.arange(variables + 1)
    basic[:, LOWER], basic[:, UPPER] = matrix.least * matrix.scales, matrix.most * matrix.scales
    basic[:goals, LOWER], basic[0, NAME] = -np.inf, -1
    others[:, LOWER], others[:, UPPER] = [*model.lower, -np.inf], [*model.upper, 0]
    others[:, VALUE] = np.where(tableau[:, 0] < 0, others[:, UPPER], others[:, LOWER])
    basic[:, VALUE] = (tableau * others[:, VALUE, None]).sum(axis=0)
    return tableau, entries
