"""The reverse question: which weights make a given Pareto point the lex-MO pick?

After Proposition 3 of Ehrgott's paper on lexicographic max-ordering.
"""

from dataclasses import replace
from fractions import Fraction

from moco_core.analysis.front import Front
from moco_core.analysis.picks import max_ordering_ties, outcomes_on
from moco_core.methods.scaling import one_for_each
from moco_core.model.numbers import exact_text, plain, significant
from moco_core.model.settings import Settings

_MOST_DIGITS = 6


def settings_that_pick(front: Front, row: int, settings: Settings) -> Settings:
    """Settings under which this row, and no other, has the least worst outcome.

    Weights alone do it, unless the point beats the reference somewhere: that entry then moves to the
    point. On a whole front the weights are rounded to as few digits as still give the same pick.
    """
    values = [Fraction(value) for value in front.solutions[row].values]
    outcomes = outcomes_on(front, settings)
    gaps = [
        axis.sign * (value - origin) for axis, value, origin in zip(front.axes, values, outcomes.reference)
    ]
    if min(gaps) < 0:
        moved = [value if gap < 0 else origin for value, gap, origin in zip(values, gaps, outcomes.reference)]
        settings = replace(settings, reference=tuple(map(exact_text, moved)))

    # Every outcome becomes 1. Where the gap is 0 it stays 0, and the least step to the worse makes it 2.
    wanted = [1 / gap if gap > 0 else 2 / _least_step(front, row, q) for q, gap in enumerate(gaps)]
    given = one_for_each(settings.weights, len(values), "weight", 1)
    weights = [new * own / used for new, own, used in zip(wanted, given, outcomes.weights)]
    weights = [weight / min(weights) for weight in weights]

    for digits in range(1, _MOST_DIGITS + 1) if front.whole else ():
        rounded = replace(settings, weights=tuple(plain(significant(weight, digits)) for weight in weights))
        if max_ordering_ties(front, outcomes_on(front, rounded)).tolist() == [row]:
            return rounded
    return replace(settings, weights=tuple(map(exact_text, weights)))


def _least_step(front: Front, row: int, objective: int) -> Fraction:
    """One step of the grid, unless a product comes closer."""
    ahead = front.points[:, objective] - front.points[row, objective]
    return abs(front.axes[objective].ratio(min([1, *ahead[ahead > 0]])))
