"""Fronts from subproblems under falling limits: the threshold method and the recursive one."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from moco_core.analysis.sentence import amount
from moco_core.model.errors import counted
from moco_core.model.steps import Constrained, Step
from moco_core.plots.plane import Plane
from moco_core.plots.progress import Visit, threshold_grid
from moco_core.teaching.panels import Panel, Row, Table
from moco_core.teaching.recording import Recording
from moco_core.teaching.walkthroughs import common
from moco_core.teaching.walkthroughs.frame import Frame, Moment, Walkthrough
from moco_core.teaching.wording import no_worse_than, point

_MOST_CELLS = 40_000


def _narrate(recording: Recording, steps: Sequence[Step]) -> Iterator[Frame]:
    for step in steps:
        assert isinstance(step, Constrained)
        heading, is_notable = step.verdict.capitalize(), step.verdict != "skipped"
        yield Frame(
            heading, _sentence(recording, step), step=step, solution=step.solution, is_notable=is_notable
        )


def _sentence(recording: Recording, step: Constrained) -> str:
    noun, q = recording.noun, common.optimised(recording)
    within = f"With {no_worse_than(recording.axes, step.limits) or 'no limits'}"
    if step.solution is None and step.verdict == "skipped":
        return f"{within} there is nothing to solve: looser limits already left no {noun}."
    if step.solution is None:
        return f"{within}, no {noun} is left. Tighter limits are then infeasible too, and need no solve."
    axis, values = recording.axes[q], step.solution.values
    if step.verdict == "skipped":
        return (
            f"{within} there is nothing to solve: the {noun} {point(values)} was the best under looser "
            "limits and keeps these too, so it is still the best."
        )
    found = f"{within}, the best {axis.name} is {amount(axis, values[q])}, by the {noun} {point(values)}."
    if recording.result.method == "threshold":
        return (
            f"{found} It stays the best until a limit drops past its own values, so those cases need no "
            "solve."
        )
    if len(values) == 2:
        second = recording.axes[1]
        return (
            f"{found} Nothing dominates it, so it is on the front. The next point must beat its "
            f"{second.name} of {amount(second, values[1])}."
        )
    return (
        f"{found} Ties went to the better in the later objectives, so nothing dominates it. "
        f"Any other point of the front within these limits must beat it in a later objective."
    )


def _proof(recording: Recording) -> str:
    if recording.result.method != "threshold":
        known_as = " With two objectives this is the epsilon-constraint method." * (len(recording.axes) == 2)
        return f"The limits have fallen until nothing was left, so no point of it was missed.{known_as}"
    return "Every combination of thresholds is solved, skipped or infeasible. Dominated answers are dropped."


def _past_steps(moment: Moment) -> list[Constrained]:
    return [frame.step for frame in moment.past if isinstance(frame.step, Constrained)]


def _mark_limits(moment: Moment, plane: Plane, limits: Sequence[Fraction | None]) -> None:
    """A limit on an objective that is out of view cannot be shaded, so the points that keep it are marked."""
    recording, palette = moment.recording, moment.palette
    limited = [(q, recording.axes[q].sign, limit) for q, limit in enumerate(limits) if limit is not None]
    if all(q in moment.pair for q, *_ in limited):
        plane.limits(limits, "within the limits", palette.supported)
        return
    kept = [
        v for v in recording.feasible_values if all(sign * v[q] <= sign * end for q, sign, end in limited)
    ]
    plane.dots(kept, f"{len(kept):,} within the limits", palette.ink, "square-open", 13)


def _space_panel(moment: Moment) -> Panel:
    recording, step, palette = moment.recording, moment.frame.step, moment.palette
    if len(recording.axes) < 2:
        return common.lines_panel(moment)
    plane = common.plane_of(moment)
    if isinstance(step, Constrained):
        _mark_limits(moment, plane, step.limits)
    if moment.is_last and recording.status == "complete":
        plane.dots([solution.values for solution in recording.result.solutions], "the front", palette.fair)
    else:
        plane.dots(common.met_so_far(moment), "found", palette.supported)
    return common.plane_panel(moment, plane)


def _table_panel(moment: Moment) -> Panel:
    rows = [
        Row(
            [
                no_worse_than(moment.recording.axes, step.limits) or "none",
                step.verdict,
                point(step.solution.values) if step.solution else "",
            ],
            is_current=step is moment.frame.step,
        )
        for step in _past_steps(moment)
    ]
    return Panel("The subproblems so far", Table(["limits", "verdict", "answer"], rows, grows=True))


def _grid_panel(moment: Moment) -> Panel:
    """A grid holds two thresholds; with more, or with too many values, the subproblems are listed."""
    recording, axes = moment.recording, moment.recording.axes
    limited = [q for q in recording.levels if q != common.optimised(recording)]
    sizes = [len(recording.levels[q]) for q in limited]
    cells = sizes[0] * sizes[-1] if len(sizes) == 2 else sum(sizes)
    if not 1 <= len(limited) <= 2 or cells > _MOST_CELLS:
        return _table_panel(moment)

    def below(q: int, limit: Fraction | None) -> int:
        levels, sign = recording.levels[q], axes[q].sign
        return (
            len(levels) - 1
            if limit is None
            else bisect_right(levels, sign * limit, key=lambda v: sign * v) - 1
        )

    def reached(q: int, step: Constrained) -> int:
        sign, found = axes[q].sign, step.solution
        return (
            bisect_left(recording.levels[q], sign * found.values[q], key=lambda v: sign * v) if found else 0
        )

    visits = []
    for step in _past_steps(moment):
        cell, settles = (
            [*(below(q, step.limits[q]) for q in limited), 0],
            [*(reached(q, step) for q in limited), 0],
        )
        visits.append(Visit((cell[0], cell[1]), step.verdict, (settles[0], settles[1])))
    levels = {axes[q].name: [float(level) for level in recording.levels[q]] for q in limited}
    title = f"{counted(cells, 'threshold case')}; shaded ones are settled"
    return Panel(title, threshold_grid(levels, visits, moment.palette))


THRESHOLD = Walkthrough(
    "Put a threshold on each bottleneck and optimise what is left, skipping the cases already settled.",
    _narrate,
    _proof,
    lambda moment: [_space_panel(moment), common.solution_panel(moment), _grid_panel(moment)],
)
RECURSIVE = replace(
    THRESHOLD,
    plan="Optimise the first objective, then demand a little better in the later ones, again and again.",
    panels=lambda moment: [_space_panel(moment), common.solution_panel(moment), _table_panel(moment)],
)
