"""One parameter over a range, and the exact weights under which each point of a front is picked."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

from moco_core.analysis.front import Front
from moco_core.analysis.picks import outcomes_on
from moco_core.engine.hull import Support, support
from moco_core.model.errors import InputError, require_one_of
from moco_core.model.numbers import Number, exact, exact_text
from moco_core.model.result import Solution
from moco_core.model.scenario import Change, Scenario
from moco_core.model.settings import Settings
from moco_core.whatif.batch_result import BatchResult
from moco_core.whatif.findings import Finding, finding_of

MOST_STEPS = 1000
SWEPT_ACTIONS = ("set", "scale", "capacity", "limit", "facilities", "weights")
# In a list of weights, the one that is swept.
SWEPT = "?"
_STEP_DIGITS = 4


def steps_between(first: Number, last: Number, count: int, whole: bool = False) -> list[Fraction]:
    """
    >>> [str(step) for step in steps_between(1, 2, 3)], len(steps_between(1, 4, 20, whole=True))
    (['1', '3/2', '2'], 4)
    """
    low, high = exact(first, "The start of the range"), exact(last, "The end of the range")
    if low >= high:
        raise InputError("The range must end above its start.")
    if not 2 <= count <= MOST_STEPS:
        raise InputError(f"A sweep takes from 2 to {MOST_STEPS:,} steps.")
    grid = 1 if whole else 10 ** (_STEP_DIGITS + len(str(int(1 / (high - low)))))
    return sorted(
        {Fraction(round((low + (high - low) * n / (count - 1)) * grid), grid) for n in range(count)}
    )


def sweep_scenarios(change: Change, values: Sequence[Number]) -> tuple[Scenario, ...]:
    """The change with each value in turn. For weights, each takes the place of the ``?`` in the list."""
    if change.action not in SWEPT_ACTIONS:
        raise InputError(f"A sweep varies one of: {', '.join(SWEPT_ACTIONS)}.")
    if change.action == "weights" and SWEPT not in change.value:
        raise InputError("Mark the weight to vary with a question mark, as in 1,?.")
    pattern = change.value if change.action == "weights" else SWEPT
    texts = (exact_text(exact(value, "A value of the sweep")) for value in values)
    return tuple(Scenario(text, [replace(change, value=pattern.replace(SWEPT, text))]) for text in texts)


@dataclass(frozen=True)
class Step:
    value: Fraction
    finding: Finding
    # Whether the pick is another than at the step before; it changes somewhere between the two.
    is_new: bool


def steps_of(sweep: BatchResult) -> list[Step]:
    """A pick stays for as long as no other has different values, so that a tie never passes for a change."""
    steps: list[Step] = []
    for place, finding in enumerate(sweep.findings):
        before = steps[-1].finding if steps else finding
        old, new = (_members(found.pick) for found in (before, finding))
        if before.pick and finding.result and finding.pick and old != new:
            variant = sweep.variant(place)
            carried = variant.carried_over(before.pick.elements)
            if carried is not None and carried.values == finding.pick.values:
                finding = replace(finding_of(variant, finding.result, carried), base_pick=finding.base_pick)
                new = old
        are_known = all(
            found.pick or found.status in ("infeasible", "unbounded") for found in (before, finding)
        )
        steps.append(
            Step(
                exact(sweep.names[place], "The name of a sweep's scenario"), finding, are_known and old != new
            )
        )
    return steps


def _members(pick: Solution | None) -> object:
    return pick and (pick.elements if isinstance(pick.elements, dict) else frozenset(pick.elements))


@dataclass(frozen=True)
class Interval:
    """The pick while the first objective's share of the weight lies strictly between the two ends."""

    low: Fraction
    high: Fraction
    solution: Solution


def weight_intervals(front: Front, settings: Settings, rule: str = "lex-max-ordering") -> list[Interval]:
    """For a whole front of two objectives with weights ``w`` and ``1 - w``; the rule may be ``weighted-sum``.

    The scales and the reference are those of the settings.
    """
    require_one_of("rule", rule, ("lex-max-ordering", "weighted-sum"))
    if len(front.axes) != 2 or not (front.whole or (front.spanning and rule == "weighted-sum")):
        raise InputError("Exact weight intervals need the whole front of two objectives.")
    outcomes = outcomes_on(front, replace(settings, weights=None))
    rows = sorted(range(len(front)), key=lambda row: front.points[row, 0])
    if rule == "weighted-sum":
        kinds = support([tuple(front.points[row]) for row in rows])
        rows = [row for row, kind in zip(rows, kinds) if kind == Support.VERTEX]
    points = [[outcomes.of(q, front.points[row, q]) for q in (0, 1)] for row in rows]
    # The next point along the front is better while w * rise < (1 - w) * fall.
    steps = [
        (right[0] - left[0], left[1] - right[1]) if rule == "weighted-sum" else (right[0], left[1])
        for left, right in pairwise(points)
    ]
    turns = {Fraction(fall, rise + fall) for rise, fall in steps if rise * fall > 0}
    intervals: list[Interval] = []
    for low, high in pairwise(sorted({Fraction(0), Fraction(1), *turns})):
        w = (low + high) / 2
        place = bisect_left(steps, True, key=lambda step: w * step[0] >= (1 - w) * step[1])
        solution = front.solutions[rows[place]]
        if intervals and intervals[-1].solution is solution:
            low = intervals.pop().low
        intervals.append(Interval(low, high, solution))
    return intervals
