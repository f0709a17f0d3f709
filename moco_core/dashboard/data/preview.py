"""The answer beside the data being edited. It shares its solve, and the solution on show, with Explore."""

from functools import partial

import streamlit as st

from moco_core.analysis.elements import described
from moco_core.analysis.sentence import one_for_each_member
from moco_core.dashboard import jobs
from moco_core.dashboard.explore import headline, state
from moco_core.dashboard.explore.answer import Answer, answer_of, find
from moco_core.dashboard.explore.scale_note import scale_note
from moco_core.dashboard.text import escaped
from moco_core.model.choices import FRONT_CONCEPTS
from moco_core.model.errors import counted
from moco_core.model.family import family_of
from moco_core.model.project import Project
from moco_core.model.result import Result, Solution
from moco_core.plots.objective_space import Highlights, objective_space
from moco_core.plots.pictures import solution_picture

_HEIGHT = 290
_CHART = "preview-front"
_CONFIG = {"displayModeBar": False}


def show(project: Project) -> Solution | None:
    """Returns the solution on display, once there is one."""
    if lacking := _what_is_lacking(project):
        st.info(lacking)
        return None
    job = find(project)
    if not job.done:
        jobs.watch(job, partial(_so_far, project))
        return None
    shown = None
    with st.container(gap="xsmall"):
        if job.result is not None and job.result.solutions:
            answer = answer_of(project, job.result, finished=False)
            shown = answer.shown
            _answer(answer)
        elif job.result is not None:
            headline.no_solution(job.result, project.family)
        jobs.explain(job)
        label = "Choose objectives and look closer in Explore"
        st.page_link("pages/explore.py", label=label, icon=":material/arrow_forward:")
    return shown


def _what_is_lacking(project: Project) -> str:
    if not len(project.dataset.table):
        if family_of(project).on_graph:
            return "Add some nodes and join them with edges. The trade-offs appear here as you draw."
        return "Add some rows. The trade-offs appear here as you type."
    if "source" in family_of(project).options and None in (project.source, project.target):
        return "Mark where the route starts and ends: click a node in the drawing, then Start or End."
    return ""


def _so_far(project: Project, result: Result) -> None:
    if result.solutions:
        _chart(answer_of(project, result, finished=False))


def _answer(answer: Answer) -> None:
    count = f"**{counted(len(answer.front), 'trade-off')}**" if answer.concept in FRONT_CONCEPTS else ""
    axes = len(answer.front.axes)
    partly = f" :gray[(the chart shows 2 of {axes} objectives)]" if axes > 2 and _has_front(answer) else ""
    st.markdown(f"{headline.badges(answer)} {count}{partly}")
    _chart(answer)
    if answer.shown is not None:
        st.markdown(f":small[{escaped(headline.sentence_of(answer, answer.shown))}]")
        st.caption(escaped(described(answer.project.problem(), answer.shown, 8)))
        scale_note(answer)


def _has_front(answer: Answer) -> bool:
    axes = answer.front.axes
    return len(axes) > 1 and not one_for_each_member(axes) and answer.source.concept in FRONT_CONCEPTS


def _chart(answer: Answer) -> None:
    def note_click() -> None:
        for point in st.session_state[_CHART].selection.points[:1]:
            if "customdata" in point:
                state.click(answer.project, answer.front.solutions[int(point["customdata"])])

    if answer.shown is None:
        return
    if _has_front(answer):
        highlights = Highlights(answer.shown.values, kept=answer.kept)
        figure = objective_space(answer.front, None, highlights, layers=["hull"], palette=state.palette())
        st.plotly_chart(
            figure, height=_HEIGHT, key=_CHART, on_select=note_click, selection_mode="points", config=_CONFIG
        )
    else:
        figure = solution_picture(answer.project.problem(), answer.front.axes, answer.shown, state.palette())
        st.plotly_chart(figure, height=_HEIGHT, key="preview-picture", config=_CONFIG)
