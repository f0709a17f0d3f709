"""The sentences and panels that several methods share."""

from collections.abc import Collection, Sequence
from fractions import Fraction

import numpy as np

from moco_core.analysis.elements import described
from moco_core.analysis.sentence import amount, one_for_each_member
from moco_core.model.cells import as_text
from moco_core.model.family import family_of
from moco_core.model.project import Project
from moco_core.model.result import Solution
from moco_core.model.scale import Axis
from moco_core.model.steps import Constrained, Extreme
from moco_core.plots.network import network_picture
from moco_core.plots.palette import Palette
from moco_core.plots.pictures import solution_picture
from moco_core.plots.plane import Place, Plane
from moco_core.plots.profiles import outcome_lines
from moco_core.teaching.panels import MOST_ROWS, Panel, Row, Table
from moco_core.teaching.recording import THRESHOLD_METHODS, Recording
from moco_core.teaching.walkthroughs.frame import Frame, Moment
from moco_core.teaching.wording import number, point

OBJECTIVE_SPACE = "Objective space"
_MOST_COLUMNS = 7


def extreme_frame(recording: Recording, step: Extreme) -> Frame:
    axis, values = recording.axes[step.objective], step.solution.values
    sentence = (
        f"Optimising {axis.name} first gives the {recording.noun} {point(values)}; the rest only breaks "
        f"ties. None can beat its {axis.name} of {amount(axis, values[step.objective])}, so it is "
        f"{'one end' if len(values) == 2 else 'an extreme point'} of the front."
    )
    return Frame(f"The best {axis.name}", sentence, step=step, solution=step.solution, is_notable=True)


def optimised(recording: Recording) -> int:
    """The objective that a method's subproblems optimise while the others have limits."""
    sums = [q for q, axis in enumerate(recording.axes) if axis.is_sum]
    return sums[0] if sums and recording.result.method in THRESHOLD_METHODS else 0


def worst_of(recording: Recording, solution: Solution) -> str:
    return number(max(recording.outcomes_of(solution.values)))


def outcome_title(recording: Recording) -> str:
    if recording.outcomes_are_values and one_for_each_member(recording.axes):
        return f"{recording.axes[0].column}, less is better"
    return f"{'value' if recording.outcomes_are_values else 'outcome'}, less is better"


def short_names(axes: Sequence[Axis]) -> list[str]:
    """Without what all the names share, such as 'distance of'."""
    if len(axes) > 1 and one_for_each_member(axes):
        return [axis.name.partition(" of ")[2] or axis.name for axis in axes]
    columns = [axis.column for axis in axes]
    return columns if len(set(columns)) == len(axes) else [axis.name for axis in axes]


def plane_of(moment: Moment, focus: Sequence[Place] = ()) -> Plane:
    """With all feasible solutions in grey."""
    recording = moment.recording
    in_view = focus or [*recording.feasible_values, *recording.met] or [[0] * len(recording.axes)]
    plane = Plane(recording.axes, in_view, moment.palette, moment.pair)
    plane.feasible(recording.feasible_values)
    return plane


def plane_panel(moment: Moment, plane: Plane, title: str = OBJECTIVE_SPACE) -> Panel:
    """Marks the best solution so far, and the one on show."""
    frame = moment.frame
    if frame.best:
        is_proved = moment.is_last and moment.recording.status == "complete"
        plane.star([frame.best.values], "the answer" if is_proved else "best so far")
    if frame.solution:
        plane.ring([frame.solution.values], "on show")
    # Room for the longest legend keeps the plot still from step to step.
    return Panel(title, plane.figure().update_layout(margin_t=62))


def met_so_far(moment: Moment) -> list[Place]:
    return list(dict.fromkeys(frame.solution.values for frame in moment.past if frame.solution))


def lines_panel(moment: Moment) -> Panel:
    recording, frame = moment.recording, moment.frame
    figure = outcome_lines(
        short_names(recording.axes),
        recording.feasible_outcomes,
        {"on show": recording.outcomes_of(frame.solution.values)} if frame.solution else {},
        None if frame.bound is None or frame.bound != frame.reached else float(frame.bound),
        outcome_title(recording),
        moment.palette,
    )
    return Panel(f"{OBJECTIVE_SPACE}: one line for each {recording.noun}", figure)


def banned_rows(recording: Recording, limits: Sequence[Fraction | None]) -> set[int]:
    """The rows that a limit on a bottleneck shuts out."""
    project, banned = recording.project, set()
    for axis, limit in zip(recording.axes, limits):
        if limit is not None and axis.is_bottleneck and family_of(project).chooses == "rows":
            column = project.dataset.numbers(axis.column, project.decimals)
            most = int(axis.sign * limit * 10**column.places)
            banned |= set(np.flatnonzero(axis.sign * column.integers > most).tolist())
    return banned


def solution_panel(moment: Moment) -> Panel:
    recording, frame = moment.recording, moment.frame
    banned = banned_rows(recording, frame.step.limits) if isinstance(frame.step, Constrained) else set()
    return picture_panel(recording.project, recording.axes, frame.solution, moment.palette, banned)


def picture_panel(
    project: Project,
    axes: Sequence[Axis],
    solution: Solution | None,
    palette: Palette,
    banned: set[int] | None = None,
) -> Panel:
    """The solution, or without one the data."""
    problem = project.problem()
    if family_of(project).on_graph:
        title = "The network" if solution is None else f"Solution {point(solution.values)}"
        return Panel(title, network_picture(problem, axes, solution, palette, banned or set()))
    if solution is None:
        return Panel("The data", data_table(project, banned or ()))
    is_named = family_of(project).is_single or family_of(project).chooses == "sites"
    title = (
        f"Solution: {described(problem, solution, 4)}" if is_named else f"Solution {point(solution.values)}"
    )
    return Panel(title, solution_picture(problem, axes, solution, palette))


def data_table(project: Project, banned: Collection[int] = ()) -> Table:
    table = project.dataset.table
    shown = table.iloc[:MOST_ROWS, :_MOST_COLUMNS]
    cells = zip(*(as_text(column).tolist() for _, column in shown.items()))
    rows = [Row(row, "struck" if index in banned else "") for index, row in enumerate(cells)]
    remark = f"The first {len(rows)} of {len(table):,} rows." if len(rows) < len(table) else ""
    return Table(list(map(str, shown.columns)), rows, remark)
