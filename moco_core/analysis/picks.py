"""Each concept's pick from solutions that are already known. A pick is a row of the front."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from moco_core.analysis.front import Front
from moco_core.methods.scaling import outcomes_of
from moco_core.model.numbers import Array
from moco_core.model.result import Values
from moco_core.model.scale import Outcomes
from moco_core.model.settings import Settings

UtilityFunction = Callable[[Values], Fraction | float]


def _outcome_table(front: Front, outcomes: Outcomes, rows: Array) -> Array:
    slopes, offsets = (np.array(part, dtype=object) for part in (outcomes.slopes, outcomes.offsets))
    return front.points[rows] * slopes - offsets


def lexicographic(front: Front, first: int = 0, among: Array | None = None) -> int:
    """The best in objective ``first``, then in the others in their order."""
    rows = front.rows(among)
    for objective in (first, *range(len(front.axes))):
        column = front.points[rows, objective]
        rows = rows[column == column.min()]
    return int(rows[0])


def max_ordering_ties(front: Front, outcomes: Outcomes, among: Array | None = None) -> Array:
    """Every row whose worst outcome is least."""
    rows = front.rows(among)
    worst = _outcome_table(front, outcomes, rows).max(axis=1)
    return rows[worst == worst.min()]


def lex_max_ordering(front: Front, outcomes: Outcomes, among: Array | None = None) -> int:
    ties = max_ordering_ties(front, outcomes, among)
    return int(min(ties, key=lambda row: outcomes.worst_first(tuple(front.points[row]))))


def weighted_sum(front: Front, outcomes: Outcomes, among: Array | None = None) -> int:
    rows = front.rows(among)
    return int(rows[_outcome_table(front, outcomes, rows).sum(axis=1).argmin()])


def by_utility(front: Front, utility: UtilityFunction, maximise: bool, among: Array | None = None) -> int:
    choose = max if maximise else min
    return int(choose(front.rows(among), key=lambda row: utility(front.solutions[row].values)))


def payoff_rows(front: Front) -> list[int]:
    """For each objective, the row that is best in it."""
    return [lexicographic(front, objective) for objective in range(len(front.axes))]


def payoff_ranges(front: Front) -> list[Fraction]:
    """What normalising divides by."""
    return [1 / weight for weight in outcomes_on(front, Settings(normalise=True)).weights]


def outcomes_on(front: Front, settings: Settings) -> Outcomes:
    """The outcomes that `solve` uses under these settings, if the front holds the payoff table."""
    payoff = front.points[payoff_rows(front)].tolist() if settings.normalise else []
    return outcomes_of(settings, front.axes, payoff)
