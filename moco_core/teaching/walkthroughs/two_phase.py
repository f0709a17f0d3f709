"""Two-phase: the bracket, the triangle and the stopping line."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from moco_core.model.errors import counted, ordinal
from moco_core.model.result import Solution, Values
from moco_core.model.steps import Bounds, Extreme, Ranked, Step, Triangle, WeightedSum
from moco_core.plots.geometry import at_level
from moco_core.plots.plane import Place, Plane
from moco_core.plots.progress import two_sequences
from moco_core.teaching.panels import Panel, Row, Table
from moco_core.teaching.recording import Recording
from moco_core.teaching.walkthroughs import common
from moco_core.teaching.walkthroughs.frame import Frame, Moment, Walkthrough
from moco_core.teaching.wording import Score, number, point

Bracket = tuple[Values, Values]

_VERDICTS = {"better": "best yet", "new": "new point", "beyond": "stop", "no better": "", "not new": ""}


def _is_front(recording: Recording) -> bool:
    return recording.result.concept == "pareto"


def _narrate(recording: Recording, steps: Sequence[Step]) -> Iterator[Frame]:
    """Bounds, and a triangle that has shrunk, join the frame of the step that caused them."""
    frame, before = None, Frame("", "")
    for step, previous in zip(steps, [None, *steps]):
        if isinstance(step, Bounds):
            # Bounds that follow bounds close the run, which the last frame tells.
            if frame and not isinstance(previous, Bounds):
                frame = replace(frame, best=step.solution, bound=step.bound, reached=step.best)
        elif isinstance(step, Triangle) and isinstance(previous, Ranked) and not _is_front(recording):
            frame = frame and replace(frame, triangle=step)
        else:
            if frame:
                yield (before := frame)
            frame = _frame(recording, step, before)
    if frame:
        yield frame


def _frame(recording: Recording, step: Step, before: Frame) -> Frame:
    if isinstance(step, Extreme):
        return common.extreme_frame(recording, step)
    frame = replace(before, step=step, is_notable=True)
    if isinstance(step, WeightedSum):
        return replace(
            frame,
            heading="Phase 1: a weighted sum",
            sentence=_weighted_sentence(recording, step),
            solution=step.solution,
            bracket=None if _is_front(recording) else step.between,
        )
    if isinstance(step, Triangle):
        sentence = _triangle_sentence(recording, step, before.reached)
        return replace(
            frame, heading="Phase 2: a triangle", sentence=sentence, solution=frame.best, triangle=step
        )
    assert isinstance(step, Ranked)
    narrower = _split_bracket(recording, step, before.bracket)
    return replace(
        frame,
        heading=f"Phase 2: rank {step.rank:,}",
        sentence=_ranked_sentence(recording, step, before.best, narrower),
        solution=step.solution,
        bracket=narrower or before.bracket,
        is_notable=step.verdict in ("better", "new", "beyond") or narrower is not None,
    )


def _lean(recording: Recording, values: Values) -> Fraction:
    first, second = recording.outcomes_of(values)
    return first - second


def _split_bracket(recording: Recording, step: Ranked, bracket: Bracket | None) -> Bracket | None:
    """Remark 1: a point on the hull's edge leaves only the part that crosses the halving line."""
    if bracket is None:
        return None
    score, (left, right), found = Score(recording.axes, step.weights), bracket, step.solution.values
    low, own, high = (_lean(recording, values) for values in (left, found, right))
    if score.cost(found) != score.cost(left) or not own or not low < own < high:
        return None
    return (found, right) if own < 0 else (left, found)


def lagrangian_bound(recording: Recording, step: WeightedSum) -> Fraction:
    """The least weighted mean of the two outcomes, which no worst outcome is below."""
    multipliers = [share / weight for share, weight in zip(step.weights, recording.result.weights)]
    outcomes = recording.outcomes_of(step.solution.values)
    return sum(m * outcome for m, outcome in zip(multipliers, outcomes)) / sum(multipliers, Fraction(0))


def _weighted_sentence(recording: Recording, step: WeightedSum) -> str:
    score, (left, right), found = Score(recording.axes, step.weights), step.between, step.solution.values
    tie = f"{point(left)} and {point(right)} tie under {score}, at {score.of(left)}."
    better = f"{tie} The best {recording.noun} under it is {point(found)}, which scores {score.of(found)}."
    edge = f"{tie} No {recording.noun} scores better, so their line is an edge of the hull."
    if _is_front(recording):
        searched = "That is a new supported point, and the gaps on both sides of it are searched in turn."
        return f"{better} {searched}" if step.below_line else edge
    lean, bound = _lean(recording, found), number(lagrangian_bound(recording, step))
    if not lean:
        return f"{better} It lies on the halving line, so the search is over (Lemma 3)."
    if not step.below_line:
        return (
            f"{edge} It crosses the halving line at {bound}, so phase 1 ends. That is the best Lagrangian "
            "bound: no weights give a higher one."
        )
    return (
        f"{better} It replaces {point(left if lean < 0 else right)} in the bracket. No {recording.noun} lies "
        f"beyond the line of that score, which meets the halving line at {bound}: a Lagrangian bound."
    )


def _triangle_sentence(recording: Recording, step: Triangle, reached: Fraction | None) -> str:
    left, right, corner = map(point, step.corners)
    rank = f"Weighted sums cannot see inside, so each {recording.noun} is taken in turn, by its weighted sum."
    if _is_front(recording) or reached is None:
        return f"A point of the front between {left} and {right} can only lie in this triangle. {rank}"
    return (
        f"Nothing lies beyond the hull's edge, and to beat the worst outcome {number(reached)} the "
        f"{recording.noun} must not pass the corner {corner}. That leaves this triangle. {rank}"
    )


def _ranked_sentence(
    recording: Recording, step: Ranked, best: Solution | None, narrower: Bracket | None
) -> str:
    score, values = Score(recording.axes, step.weights), step.solution.values
    place = "best" if step.rank == 1 else f"{ordinal(step.rank)} best"
    parts = [f"The {place} {recording.noun} under {score} is {point(values)}, scoring {score.of(values)}."]
    worst = common.worst_of(recording, step.solution)
    if step.verdict == "new":
        parts.append("It is in the triangle and nothing found dominates it, so it joins the front.")
    elif _is_front(recording):
        parts.append("It is no new point of the front inside this triangle.")
    elif step.verdict != "better":
        against = f" does not beat {common.worst_of(recording, best)}" if best else " is no improvement"
        parts.append(f"Its worst outcome, {worst},{against}.")
    elif best and recording.worst_first(best.values)[0] == recording.worst_first(values)[0]:
        parts.append(f"It ties on the worst outcome, {worst}, and wins on the other, so it is kept.")
    elif not _lean(recording, values):
        return f"{parts[0]} Nothing dominates it and it lies on the halving line (Lemma 3): stop."
    else:
        parts.append(f"Its worst outcome, {worst}, is the best yet, so the triangle shrinks.")
    if narrower:
        left, right = map(point, narrower)
        parts.append(f"It splits the hull's edge: only the part from {left} to {right} matters (Remark 1).")
    if step.stop_at is None:
        parts.append("No room is left in the triangle, so the ranking stops.")
    elif score.cost(values) > score.cost(step.stop_at):
        parts.append(
            f"It is past the stopping line at {score.of(step.stop_at)}, as all later ones are: stop."
        )
    else:
        parts.append(
            f"The stopping line is at {score.of(step.stop_at)}, the score of {point(step.stop_at)}"
            + ("." if narrower else ": no point worth finding scores worse.")
        )
    return " ".join(parts)


def _proof(recording: Recording) -> str:
    steps = recording.result.steps
    if _is_front(recording):
        hidden = sum(solution.supported is False for solution in recording.result.solutions)
        missed = f" No weighted sum finds {hidden:,} of these points." if hidden else ""
        return f"Every triangle is searched to its end.{missed}"
    if any(isinstance(step, Ranked) for step in steps):
        return "The ranking has met all that could lie in the triangle, so the two bounds are equal."
    if any(isinstance(step, WeightedSum) for step in steps):
        return (
            "A weighted sum found it, so nothing dominates it. Its outcomes are equal, and only a point "
            "that dominates it could have a better worst one. Phase 2 is not needed (Lemma 3)."
        )
    return (
        "The ends of the front do not lie on opposite sides of the halving line. At this end the worst "
        "outcome is already as good as that objective can be, so no search is needed (Lemma 2)."
    )


def _supported(frames: Sequence[Frame]) -> list[Values]:
    steps = (frame.step for frame in frames)
    return sorted({step.solution.values for step in steps if isinstance(step, Extreme | WeightedSum)})


def _focus(moment: Moment) -> list[Place]:
    """Phase 2 zooms in on the triangle as it first was, with the solutions that are ranked for it."""
    frames = moment.past
    starts = [index for index, frame in enumerate(frames) if isinstance(frame.step, Triangle)]
    if not starts or not isinstance(moment.frame.step, Triangle | Ranked):
        return []
    first = frames[starts[-1]].triangle
    places: list[Place] = [*(first.corners if first else ()), *(frames[starts[-1]].bracket or ())]
    return places + [frame.solution.values for frame in frames[starts[-1] + 1 :] if frame.solution]


def _guides(moment: Moment, plane: Plane) -> None:
    frame, step, palette = moment.frame, moment.frame.step, moment.palette
    if frame.triangle:
        plane.polygon(frame.triangle.corners, "triangle", palette.unsupported)
    if frame.triangle and frame.bracket:
        left, right = frame.bracket
        plane.join([left, (right[0], left[1]), right, left], "bracket", palette.supported, "dot")
    if isinstance(step, WeightedSum):
        plane.join(step.between, "bracket", palette.supported)
        if step.below_line:
            plane.level_line(step.weights, step.solution.values, "best score", palette.shown, "dot")
        middle = [(Fraction(a) + Fraction(b)) / 2 for a, b in zip(*step.between)]
        plane.direction(step.weights, middle, "better score", palette.supported)
        if not _is_front(recording := moment.recording):
            level = lagrangian_bound(recording, step)
            meeting = at_level(recording.axes, recording.outcomes, (0, 1), level).tolist()
            plane.dots([meeting], "Lagrangian bound", palette.bottleneck, "x")
    if isinstance(step, Ranked):
        plane.level_line(step.weights, step.solution.values, "this score", palette.shown, "dot")
        if step.stop_at:
            plane.level_line(step.weights, step.stop_at, "stopping line", palette.bottleneck)


def _panels(moment: Moment) -> list[Panel]:
    recording, palette, focus = moment.recording, moment.palette, _focus(moment)
    plane = common.plane_of(moment, focus)
    if not _is_front(recording):
        plane.halving_line(recording.outcomes)
    _guides(moment, plane)
    supported = _supported(moment.past)
    ranked = [frame.step for frame in moment.past if isinstance(frame.step, Ranked)]
    name, verdicts = (
        ("new", ("new",)) if _is_front(recording) else ("ranked", ("better", "no better", "beyond"))
    )
    inner = [
        s.solution.values for s in ranked if s.verdict in verdicts and s.solution.values not in supported
    ]
    plane.dots(supported, "supported", palette.supported)
    plane.dots(inner, f"{name} in phase 2", palette.unsupported, "diamond")
    title = common.OBJECTIVE_SPACE + ", zoomed in" * bool(focus)
    if isinstance(moment.frame.step, Ranked):
        progress = _ranking_panel(moment, moment.frame.step)
    else:
        progress = _found_panel(moment, supported, inner) if _is_front(recording) else _bounds_panel(moment)
    return [common.plane_panel(moment, plane, title), common.solution_panel(moment), progress]


def _ranking_panel(moment: Moment, current: Ranked) -> Panel:
    """The K best solutions under the weights of this triangle."""
    recording, score = moment.recording, Score(moment.recording.axes, current.weights)
    rows = [
        Row(
            [
                f"{step.rank:,}",
                point(step.solution.values),
                score.of(step.solution.values),
                score.of(step.stop_at) if step.stop_at else "",
                _VERDICTS[step.verdict],
            ],
            "good" if step.verdict in ("better", "new") else "",
            step is current,
        )
        for step in moment.steps
        if isinstance(step, Ranked) and step.weights == current.weights
    ]
    table = Table(["K", recording.noun, "score", "stop past", ""], rows, grows=True)
    return Panel(f"The K best under {score}", table)


def _found_panel(moment: Moment, supported: Sequence[Values], inner: Sequence[Values]) -> Panel:
    shown = moment.frame.solution
    rows = [
        Row([*map(number, values), how], is_current=shown is not None and shown.values == values)
        for values, how in sorted(
            {*((v, "weighted sum") for v in supported), *((v, "ranking") for v in inner)}
        )
    ]
    header = [*(axis.name for axis in moment.recording.axes), "found by"]
    return Panel(f"The front so far: {counted(len(rows), 'point')}", Table(header, rows))


def _bounds_panel(moment: Moment) -> Panel:
    frames, palette = list(enumerate(moment.frames)), moment.palette
    sequences = {
        "best so far": [(at, float(frame.reached)) for at, frame in frames if frame.reached is not None],
        "lower bound": [(at, float(frame.bound)) for at, frame in frames if frame.bound is not None],
    }
    colours = (palette.fair, palette.supported)
    figure = two_sequences(sequences, moment.index, ("step", "worst outcome"), colours, palette)
    return Panel("The two bounds", figure)


MAX_ORDERING = Walkthrough(
    "Weighted sums close in on the halving line. Ranking then searches the triangle that they leave.",
    _narrate,
    _proof,
    _panels,
)
FRONT = replace(
    MAX_ORDERING, plan="Weighted sums find the hull. Ranking then searches the triangle behind each edge."
)
