"""Shrinking bounds: a box closes under the contour of the best utility so far."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import groupby

import numpy as np

from moco_core.model.errors import counted
from moco_core.model.formula import parse_formula
from moco_core.model.result import Result, Values
from moco_core.model.steps import BoxShrunk, Constrained, Extreme, Omitted, Step
from moco_core.teaching.panels import Panel, Row, Table
from moco_core.teaching.recording import Recording
from moco_core.teaching.walkthroughs import common
from moco_core.teaching.walkthroughs.frame import Frame, Moment, Walkthrough
from moco_core.teaching.wording import no_worse_than, number, point

# Each reason's heading, and its step in the paper's Algorithm 1.
_REASONS = {
    "start": ("The first box", "0"),
    "inversion": ("Invert the utility", "1"),
    "relaxation": ("Relax to fractions", "2"),
    "better solution": ("A better solution", "3"),
    "generation": ("Lower the last limit", "3"),
}
_MOST_COLUMNS = 4


def _is_shrinking(step: Step) -> bool:
    return isinstance(step, BoxShrunk) and step.reason in ("inversion", "relaxation")


def _groups(steps: Sequence[Step]) -> Iterator[list[Step]]:
    """Steps 1 and 2 are told one by one the first time. After that their rounds make one frame."""
    untold = 2
    for is_shrinking, run in groupby(steps, _is_shrinking):
        waiting = list(run)
        while waiting and (untold or not is_shrinking):
            untold -= is_shrinking
            yield [waiting.pop(0)]
        if waiting:
            yield waiting


def _narrate(recording: Recording, steps: Sequence[Step]) -> Iterator[Frame]:
    before, box = Frame("", ""), None
    for *earlier, step in _groups(steps):
        if isinstance(step, Extreme):
            yield common.extreme_frame(recording, step)
        elif isinstance(step, Constrained):
            yield replace(
                before,
                heading="A known answer" if step.verdict == "skipped" else "An integer program",
                sentence=_program_sentence(recording, step),
                step=step,
                solution=step.solution or before.best,
                is_notable=False,
            )
        elif isinstance(step, BoxShrunk):
            if earlier and box:
                rounds = len(earlier) // 2 + 1
                heading = f"Invert and relax, {counted(rounds, 'round')}"
                sentence = _rounds_sentence(recording, step, box)
            else:
                heading, sentence = _REASONS[step.reason][0], _box_sentence(recording, step, box)
            yield (
                before := Frame(
                    heading,
                    sentence,
                    step=step,
                    solution=step.solution,
                    best=step.solution,
                    bound=step.bound,
                    reached=step.utility,
                    is_notable=step.reason in ("start", "better solution"),
                )
            )
            box = step


def _program_sentence(recording: Recording, step: Constrained) -> str:
    wanted = (
        f"the best {recording.axes[0].name} with {no_worse_than(recording.axes, step.limits) or 'no limits'}"
    )
    found = f"the {recording.noun} {point(step.solution.values)}" if step.solution else f"no {recording.noun}"
    if step.verdict != "skipped":
        return f"An integer program searches the box for {wanted}. It finds {found}."
    return (
        f"The search needs {wanted}. Looser limits already gave {found}, and that answer holds here too. "
        "The paper solves an integer program at this point; we reuse the answer."
    )


def _rounds_sentence(recording: Recording, step: BoxShrunk, before: BoxShrunk) -> str:
    opening = (
        "Inverting the utility pulls in the far sides, and linear programs push in the good corner, in turn."
    )
    if _is_empty(recording, step):
        return f"{opening} The corners pass each other: the box is empty."
    return (
        f"{opening} The box shrinks from {point(before.best_case)}–{point(before.worst_case)} to "
        f"{point(step.best_case)}–{point(step.worst_case)}, without one integer program."
    )


def _changed(now: Values, before: Values | None) -> list[Fraction | None]:
    return [None if before and before[q] == value else Fraction(value) for q, value in enumerate(now)]


def _is_empty(recording: Recording, step: BoxShrunk) -> bool:
    return any(
        a.sign * (low - high) > 0 for a, low, high in zip(recording.axes, step.best_case, step.worst_case)
    )


def _box_sentence(recording: Recording, step: BoxShrunk, before: BoxShrunk | None) -> str:
    axes, noun, utility = recording.axes, recording.noun, number(step.utility)
    best = f"{point(step.solution.values)}, with utility {utility}"
    worst_case = no_worse_than(axes, _changed(step.worst_case, before.worst_case if before else None))
    if step.reason == "start":
        return (
            f"The best of these is {best}. No {noun} beats the ideal point {point(step.best_case)} in any "
            "objective, so that is the good corner of a box that holds the whole front."
        )
    if step.reason == "inversion":
        if not worst_case:
            return "Inverting the utility again moves no side of the box."
        return (
            f"Even with its other objectives at the good corner {point(step.best_case)}, any {noun} "
            "that beats "
            f"the utility {utility} must have {worst_case}."
        )
    if step.reason == "relaxation":
        relaxed = "Linear programs, which may take a fraction of an element and so are quick,"
        if _is_empty(recording, step):
            return f"{relaxed} push the good corner past the other one. The box is empty."
        raised = no_worse_than(axes, _changed(step.best_case, before.best_case if before else None), -1)
        return f"{relaxed} show that every {noun} in the box has {raised}. The good corner moves in."
    if step.reason == "better solution":
        former = f" of {number(before.utility)}" if before else ""
        return (
            f"The {noun} {best}, beats the former best{former}. The contour moves in, and the box can follow."
        )
    return (
        f"None of the points that the search found in the box beats the utility {utility}. "
        f"Any other point of the front in the box has {worst_case}."
    )


def _programs(steps: Sequence[Step]) -> tuple[int, int]:
    """How many integer programs were solved, and how many the paper would solve, which reuses none."""
    asked = [step for step in steps if isinstance(step, Extreme | Constrained)]
    return sum(getattr(step, "verdict", "") != "skipped" for step in asked), len(asked)


def _counted_programs(result: Result) -> str:
    if any(isinstance(step, Omitted) for step in result.steps):
        return counted(result.subproblems, "subproblem")
    solved, asked = _programs(result.steps)
    return counted(solved, "integer program") + f" ({asked:,} without reuse)" * (asked > solved)


def _proof(recording: Recording) -> str:
    took = f"Nothing better is left in the box. That took {_counted_programs(recording.result)}."
    if (front := recording.whole_front) is None or not front.subproblems:
        return took
    if front.status != "complete":
        return f"{took} The whole front was stopped unfinished after {_counted_programs(front)}."
    whole = f"The whole front of {counted(len(front.solutions), 'point')} takes {_counted_programs(front)}."
    reuse = " We reuse earlier answers, and the paper does not." * ("without reuse" in took + whole)
    return f"{took} {whole}{reuse}"


def _boxes(moment: Moment) -> list[BoxShrunk]:
    return [step for step in moment.steps if isinstance(step, BoxShrunk)]


def _focus(moment: Moment) -> list[Values]:
    """Once the box is small, the view stays on it as it was then, with the best solution."""
    recording, pair = moment.recording, list(moment.pair)
    whole = np.ptp(np.array([*recording.feasible_values, *recording.met], dtype=float, ndmin=2), axis=0)
    for box in _boxes(moment):
        sides = np.ptp(np.array([box.best_case, box.worst_case], dtype=float), axis=0)[pair]
        if not _is_empty(recording, box) and sides.all() and (3 * sides < whole[pair]).all():
            return [box.best_case, box.worst_case, box.solution.values]
    return []


def _space_panel(moment: Moment) -> Panel:
    recording, palette = moment.recording, moment.palette
    if len(recording.axes) < 2:
        return common.lines_panel(moment)
    plane, formula = common.plane_of(moment, focus := _focus(moment)), recording.project.settings.utility
    for box in _boxes(moment)[-1:]:
        if not _is_empty(recording, box):
            plane.box(box.best_case, box.worst_case, "the box", palette.unsupported)
            if isinstance(formula, str):
                utility = parse_formula(formula, [axis.label for axis in recording.axes])
                plane.contour(utility, float(box.utility), box.best_case)
    plane.dots(common.met_so_far(moment), "found", palette.supported)
    return common.plane_panel(moment, plane, common.OBJECTIVE_SPACE + ", zoomed in" * bool(focus))


def _moved_sides(recording: Recording, box: BoxShrunk, before: BoxShrunk) -> list[str]:
    """A cell is empty where nothing changed."""
    lows, highs = _changed(box.best_case, before.best_case), _changed(box.worst_case, before.worst_case)
    if _is_empty(recording, box):
        return ["empty"] * len(lows)
    return [
        " ".join(
            f"{'≤' if axis.sign * way > 0 else '≥'} {number(side)}"
            for side, way in ((low, -1), (high, 1))
            if side is not None
        )
        for axis, low, high in zip(recording.axes, lows, highs)
    ]


def _table_panel(moment: Moment) -> Panel:
    """Laid out as the paper's Table 2."""
    recording, width = moment.recording, min(len(moment.recording.axes), _MOST_COLUMNS)
    told = len(moment.steps) - len(moment.new_steps)
    rows, box, solved = [], None, 0
    for at, step in enumerate(moment.steps):
        if isinstance(step, Extreme | Constrained):
            is_reused = getattr(step, "verdict", "") == "skipped"
            solved += not is_reused
            cells = list(map(number, step.solution.values)) if step.solution else ["none"] * width
            lead = ["0" if isinstance(step, Extreme) else "3", "reused" if is_reused else f"IP {solved:,}"]
            rows.append(Row([*lead, *cells[:width]], "" if is_reused else "good", at >= told))
        elif isinstance(step, BoxShrunk):
            if box and any(cells := _moved_sides(recording, step, box)):
                lead = [
                    _REASONS[step.reason][1],
                    {"inversion": "invert", "relaxation": "LP"}.get(step.reason, ""),
                ]
                rows.append(Row([*lead, *cells[:width]], is_current=at >= told))
            box = step
    header = ["step", "", *(axis.name for axis in recording.axes[:width])]
    remark = "The steps of the paper's Algorithm 1. IP: an integer program. LP: linear ones."
    return Panel("Solutions found, and the sides of the box", Table(header, rows, remark, grows=True))


SHRINKING_BOUNDS = Walkthrough(
    "Close a box around all that could be better, and solve integer programs only inside it.",
    _narrate,
    _proof,
    lambda moment: [_space_panel(moment), common.solution_panel(moment), _table_panel(moment)],
)
