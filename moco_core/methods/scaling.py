"""The user's weights and reference, checked and turned into outcomes."""

from collections.abc import Sequence
from fractions import Fraction

from moco_core.model.errors import InputError, counted
from moco_core.model.numbers import Number, exact
from moco_core.model.scale import Axis, Outcomes
from moco_core.model.settings import Settings


def one_for_each(given: Sequence[Number] | None, count: int, what: str, default: int) -> list[Fraction]:
    if given is None:
        return [Fraction(default)] * count
    if isinstance(given, str) or len(given) != count:
        raise InputError(f"Give one {what} for each objective: {counted(count, 'number')}.")
    return [exact(number, f"A {what}") for number in given]


def outcomes_of(settings: Settings, axes: Sequence[Axis], payoff: Sequence[Sequence[int]] = ()) -> Outcomes:
    """With a payoff table they are normalised: measured from the ideal point, in shares of the range."""
    weights = one_for_each(settings.weights, len(axes), "weight", 1)
    reference = one_for_each(settings.reference, len(axes), "reference value", 0)
    if min(weights) <= 0:
        raise InputError("Every weight must be above 0. To ignore an objective, leave it out.")
    for q, values in enumerate(zip(*payoff)):
        weights[q] /= abs(axes[q].ratio(max(values) - values[q])) or 1
        if settings.reference is None:
            reference[q] = axes[q].ratio(values[q])
    return Outcomes(axes, weights, reference)
