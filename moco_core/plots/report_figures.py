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
    # Whether a weighted sum finds a point is nothing to this reader.
    front = replace(front, solutions=tuple(replace(point, supported=None) for point in front.solutions))
    if len(front.axes) > 1 and one_for_each_member(front.axes):
        figures["Who gets what"] = sorted_outcomes(front.axes, {"on show": solution.values})
    elif len(front.axes) == 2 and len(front) > 1:
        marks = Highlights(pick=solution.values, pick_name=f"this {family.noun}", kept=kept)
        figures["Among the trade-offs"] = objective_space(front, highlights=marks)
    elif len(front.axes) > 2 and len(front) > 1:
        marks = Highlights(shown=solution.values, kept=kept)
        figures["Among the trade-offs"] = parallel_coordinates(front, marks)
    for figure in figures.values():
        figure.update_layout(font_size=11)
        for trace in figure.data:
            if (trace.name or "").startswith("on show"):
                trace.name = trace.name.replace("on show", f"this {family.noun}", 1)
    return figures
