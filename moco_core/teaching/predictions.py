"""What a student can be asked before a step is shown: its weights, its threshold or its solution."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from moco_core.model.errors import InputError, counted, ordinal, quoted
from moco_core.model.numbers import exact
from moco_core.model.result import Solution, Values
from moco_core.model.steps import Constrained, Extreme, PlacesFixed, Ranked, Restricted, Triangle, WeightedSum
from moco_core.teaching.recording import Recording
from moco_core.teaching.story import Story
from moco_core.teaching.walkthroughs import common
from moco_core.teaching.walkthroughs.frame import Frame
from moco_core.teaching.walkthroughs.pairs import PairSolved
from moco_core.teaching.wording import Score, few, listed, no_worse_than, nth_worst, number, point

NONE = "none"
_SLACK_OF_DECIMAL_WEIGHTS = Fraction(1, 200)


@dataclass(frozen=True)
class Prediction:
    """``wanted`` reads on after "Predict". ``on_paper`` says the same, and gives no earlier answer away."""

    wanted: str
    on_paper: str
    # What to type: the name of each number.
    fields: Sequence[str]
    answer: str
    accepts: Callable[[Sequence[Fraction]], bool]
    is_solution: bool = False
    may_be_none: bool = False

    @property
    def prompt(self) -> str:
        return self.wanted + f", or type “{NONE}”" * self.may_be_none

    def is_right(self, text: str) -> bool:
        """Raises `InputError` for what is no answer at all."""
        if self.may_be_none and text.strip().casefold() == NONE:
            return self.accepts(())
        parts = re.findall(r"[^\s,;:()\[\]]+", text)
        if len(parts) != len(self.fields):
            raise InputError(
                f"Type {counted(len(self.fields), 'number')} ({few(self.fields)}), not {quoted(text)}. "
                "Decimals take a point."
            )
        return self.accepts([exact(part, "Each part") for part in parts])


def predictions(story: Story, index: int) -> list[Prediction]:
    """What can be asked about this frame, in order, while the one before it is on show."""
    return list(_asked(story.recording, story.frames[index], story.frames[:index]))


def _asked(recording: Recording, frame: Frame, past: Sequence[Frame]) -> Iterator[Prediction]:
    step, noun, axes = frame.step, recording.noun, recording.axes
    if isinstance(step, Extreme):
        wanted = f"the {noun} with the best {axes[step.objective].name}"
        yield _solution(recording, wanted, wanted, step.solution, lambda values: values[step.objective])
    elif isinstance(step, WeightedSum):
        score = Score(axes, step.weights)
        yield _weights(recording, step, score)
        on_paper = f"the best {noun} under these weights"
        yield _solution(recording, f"the best {noun} under {score}", on_paper, step.solution, score.cost)
    elif isinstance(step, Ranked):
        score, place = Score(axes, step.weights), "best" if step.rank == 1 else f"{ordinal(step.rank)} best"
        seen = {f.solution.values for f in past[len(past) - step.rank + 1 :] if f.solution}
        triangles = sum(isinstance(f.step, Triangle) for f in past)
        which = f"triangle {triangles}" if recording.result.concept == "pareto" else "phase 2"
        yield _solution(
            recording,
            f"the {place} {noun} under {score}",
            f"the {place} {noun} in the ranking of {which}",
            step.solution,
            score.cost,
            lambda values: values not in seen,
        )
    elif isinstance(step, Constrained):
        yield from _within_limits(recording, step, past[-1])
    elif isinstance(step, Restricted):
        names = common.short_names(axes)
        taken = few([names[q] for q in step.fixed])
        wanted = "the least worst outcome" + f" of the rest, with the worst places given to {taken}" * bool(
            taken
        )
        yield _value(wanted, step.worst)
    elif isinstance(step, PlacesFixed):
        fixed = max((len(f.step.outcomes) for f in past if isinstance(f.step, PlacesFixed)), default=0)
        yield _value(f"the optimum's {nth_worst(fixed + 1)} outcome", step.outcomes[fixed])
    elif isinstance(step, PairSolved):
        wanted = f"the {noun} with the least worst outcome in {few([axes[q].name for q in step.pair])}"

        def worst(values: Values) -> Fraction:
            return max(recording.outcomes_of(values)[q] for q in step.pair)

        yield _solution(recording, wanted, wanted, step.winners[0], worst)


def _solution(
    recording: Recording,
    wanted: str,
    on_paper: str,
    found: Solution | None,
    merit: Callable[[Values], object],
    is_allowed: Callable[[Values], bool] = lambda values: True,
) -> Prediction:
    """Every feasible solution that ties with the solver's is right too."""
    right = [found.values] if found else []
    if found:
        right += [v for v in recording.feasible_values if is_allowed(v) and merit(v) == merit(found.values)]
    right = list(dict.fromkeys(right))
    answer = " or ".join([*map(point, right[:3]), *["another that ties"] * (len(right) > 3)]) or NONE
    answer += ", or any that ties" * bool(found and recording.feasible is None)
    accepted = {tuple(map(Fraction, values)) for values in right} or {()}
    fields = common.short_names(recording.axes)
    return Prediction(wanted, on_paper, fields, answer, lambda guess: tuple(guess) in accepted, True)


def _value(wanted: str, value: Fraction) -> Prediction:
    return Prediction(
        wanted, wanted, ["outcome"], number(value), lambda guess: number(*guess) == number(value)
    )


def _weights(recording: Recording, step: WeightedSum, score: Score) -> Prediction:
    def accepts(guess: Sequence[Fraction]) -> bool:
        is_exact = all(weight.denominator == 1 for weight in (*guess, *score.weights))
        slack = 0 if is_exact else _SLACK_OF_DECIMAL_WEIGHTS
        return min(guess) > 0 and abs(guess[0] / sum(guess) - step.weights[0]) <= slack

    wanted = on_paper = "the weights of the next weighted sum"
    if recording.result.concept == "pareto":
        wanted = f"the weights for the gap from {' to '.join(map(point, step.between))}"
        on_paper = f"the weights for the open gap with the best {recording.axes[0].name}"
    fields = [f"weight on {axis.name}" for axis in recording.axes]
    return Prediction(wanted, on_paper, fields, f"{listed(score.weights)}, or a multiple", accepts)


def _within_limits(recording: Recording, step: Constrained, before: Frame) -> Iterator[Prediction]:
    axes, first = recording.axes, common.optimised(recording)
    limited = [(q, axes[q].sign, limit) for q, limit in enumerate(step.limits) if limit is not None]
    best = f"the {recording.noun} with the best {axes[first].name}"
    wanted = on_paper = f"{best}, given {no_worse_than(axes, step.limits)}" if limited else best
    # With two objectives each limit follows from the solution before it.
    if len(axes) == 2 and limited and before.solution and recording.result.concept != "utility":
        yield _threshold(recording, *limited[0], before.solution)
        on_paper = f"{best} within that limit"

    def keeps_limits(values: Values) -> bool:
        return all(sign * values[q] <= sign * limit for q, sign, limit in limited)

    if limited:
        on_paper += ", if any"
    asked = _solution(recording, wanted, on_paper, step.solution, lambda values: values[first], keeps_limits)
    yield replace(asked, may_be_none=bool(limited))


def _threshold(recording: Recording, q: int, sign: int, limit: Fraction, before: Solution) -> Prediction:
    """Any limit that bans the same values is right."""
    axis, banned = recording.axes[q], Fraction(before.values[q])
    allowed = [level for level in recording.levels.get(q, ()) if sign * level <= sign * limit]
    tightest = allowed[-1] if allowed else limit
    wanted = f"the next limit on {axis.name}: the worst value still allowed"
    answer = number(limit) + f", or as tight as {number(tightest)}" * (tightest != limit)
    return Prediction(
        wanted, wanted, ["limit"], answer, lambda guess: sign * tightest <= sign * guess[0] < sign * banned
    )
