"""What the bound and the gap of a stopped pick mean, in the objectives' own units. It is plain text."""

from decimal import ROUND_CEILING, ROUND_UP, Context
from fractions import Fraction
from math import ceil, floor

from moco_core.analysis.sentence import first_few, joined, rough
from moco_core.model.numbers import exact, plain
from moco_core.model.result import Result, axes_of
from moco_core.model.scale import Axis
from moco_core.model.settings import Settings


def bound_text(result: Result, settings: Settings) -> str:
    """Empty unless a pick stopped early with a bound."""
    if result.status != "partial" or result.bound is None:
        return ""
    axes, bound, gap = axes_of(result), result.bound, result.gap
    if result.concept == "utility":
        side = "above" if settings.maximise_utility else "below"
        limit, measure = f"No solution has a utility {side} {plain(bound, True)}.", "utility"
        distance = plain(gap or 0, True)
    elif result.concept == "lexicographic":
        limit, measure = f"No solution has {_better_than(axes[0], bound)}.", axes[0].name
        distance = rough(axes[0], gap or 0)
    else:
        values = [r + axis.sign * bound / w for axis, w, r in zip(axes, result.weights, result.reference)]
        limits = joined(first_few(list(map(_better_than, axes, values))))
        limit = f"No solution has {limits}{' at once' * (len(axes) > 1)}."
        measure = "worst outcome" if len(axes) > 1 else axes[0].name
        distance = _in_each_objective(gap or Fraction(0), result, settings)
    if gap is None:
        return limit
    if gap == 0:
        return f"{limit} The {measure} found is the best possible; only ties are left to settle."
    return f"{limit} The {measure} found misses the best possible by at most {distance}."


def _better_than(axis: Axis, value: Fraction) -> str:
    """No value lies between the steps of the objective's grid, so the limit moves on to the next step.

    A product can, so its limit moves back.
    """
    steps = axis.sign * value * 10**axis.places
    on_grid = axis.value(floor(steps) if axis.is_product else ceil(steps))
    return f"{axis.name} {'below' if axis.sign > 0 else 'above'} {rough(axis, on_grid)}"


def _in_each_objective(gap: Fraction, result: Result, settings: Settings) -> str:
    axes = axes_of(result)
    amounts = [
        f"{rough(axis, axis.value(axis.sign * ceil(gap / weight * 10**axis.places)))} in {axis.name}"
        for axis, weight in zip(axes, result.weights)
    ]
    given = [1] * len(axes) if settings.weights is None else settings.weights
    weights = tuple(exact(weight, "A weight") for weight in given)
    # Normalising divides the weights by the ranges, unless the solve stopped before those were known.
    if not settings.normalise or weights == result.weights:
        return f"the equivalent of {_any_of(amounts)}" if len(axes) > 1 else amounts[0]
    shares = [_percent(gap / weight) for weight in weights]
    if len(set(shares)) == 1:
        return f"{shares[0]} of an objective's range, which is {_any_of(amounts)}"
    return f"the equivalent of {_any_of([f'{a} ({s} of its range)' for a, s in zip(amounts, shares)])}"


def _any_of(parts: list[str]) -> str:
    return joined(first_few(parts), "or")


def _percent(share: Fraction) -> str:
    """Rounded up, so that "at most" stays true.

    >>> _percent(Fraction(1, 3)), _percent(Fraction(3, 2)), _percent(Fraction(1, 80_000))
    ('33.4%', '150%', '0.00125%')
    """
    return f"{plain(Context(3, ROUND_CEILING).divide(100 * share.numerator, share.denominator), True)}%"


def _slack_share(result: Result) -> Fraction | None:
    """The slack as a share of the listed solutions' range, in the objective where that is most."""
    if result.slack is None or not result.solutions:
        return None
    ranges = [Fraction(max(values) - min(values)) for values in zip(*(s.values for s in result.solutions))]
    if any(slack and not span for slack, span in zip(result.slack, ranges)):
        return None
    return max(Fraction(slack) / (span or 1) for slack, span in zip(result.slack, ranges))


def closeness(result: Result) -> str:
    """In a few words, how close a front is proved to be that is not known to be whole."""
    if result.slack is None or result.status == "complete":
        return ""
    if (share := _slack_share(result)) is None:
        return "near the true front"
    # Rounded up, so that it never claims too much.
    percent = Context(2, ROUND_UP).divide(100 * share.numerator, share.denominator)
    return f"within {plain(percent)}% of the true front"


def slack_text(result: Result) -> str:
    """The same in the objectives' own units."""
    if result.slack is None or result.status == "complete":
        return ""
    amounts = [f"{plain(slack, True)} in {name}" for slack, name in zip(result.slack, result.objectives)]
    return f"For any solution, a listed one is worse by at most {', '.join(amounts)}."
