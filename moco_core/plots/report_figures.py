"""The two figures on a report's first page."""

from dataclasses import replace

import plotly.graph_objects as go

from moco_core.analysis.front import Front, front_of
from moco_core.analysis.sentence import one_for_each_member
from moco_core.model.family import family_of
from moco_core.model.numbers import Array
from moco_core.model.project import Project
from moco_core.model.result import Result, Solution
from moco_core.plots.many_objectives import parallel_coordinates, sorted_outcomes
from moco_core.plots.objective_space import Highlights, objective_space
from moco_core.plots.pictures import solution_picture


def report_figures(
    project: Project,
    result: Result,
    solution: Solution | None,
    front: Front | None = None,
    kept: Array | None = None,
) -> dict[str, go.Figure]:
    """By caption. ``front`` is all that is known, where that is more than the result."""
    if solution is None:
        return {}
    front, family = front or front_of(result), family_of(project)
    figures = {f"The {family.noun}": solution_picture(project.problem(), front.axes, solution)}
    if (context := _context(front, kept, solution, f"this {family.noun}")) is not None:
        figures["Who gets what" if one_for_each_member(front.axes) else "Among the trade-offs"] = context
    return {caption: figure.update_layout(font_size=11) for caption, figure in figures.items()}


def _context(front: Front, kept: Array | None, solution: Solution, name: str) -> go.Figure | None:
    if len(front.axes) > 1 and one_for_each_member(front.axes):
        return sorted_outcomes(front.axes, {name: solution.values})
    if len(front.axes) < 2 or len(front) < 2:
        return None
    # Whether a weighted sum finds a point is nothing to this reader, so all points look alike.
    alike = replace(front, solutions=tuple(replace(point, supported=True) for point in front.solutions))
    if len(front.axes) == 2:
        figure = objective_space(
            alike, highlights=Highlights(pick=solution.values, pick_name=name, kept=kept)
        )
    else:
        figure = parallel_coordinates(alike, Highlights(shown=solution.values, kept=kept))
    for trace in figure.data:
        trace.name = trace.name.replace("supported", "trade-offs").replace("on show", name)
    return figure
