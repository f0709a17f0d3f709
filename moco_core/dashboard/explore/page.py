"""Puts the Explore page together."""

from contextlib import nullcontext
from functools import partial
from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from moco_core.analysis.front import Limit
from moco_core.analysis.preferences import MOST_OBJECTIVES
from moco_core.dashboard import exports, jobs, upload, workspace
from moco_core.dashboard.explore import guess, headline, priorities, problem_form, question, state, tables
from moco_core.dashboard.explore.a_or_b_tab import a_or_b_tab
from moco_core.dashboard.explore.answer import Answer, answer_of, await_side_solves, find, known_axes
from moco_core.dashboard.explore.chart import chart, load_plotly
from moco_core.dashboard.explore.front_panel import front_panel, growing_front
from moco_core.dashboard.explore.mine_tab import mine_tab
from moco_core.dashboard.explore.objectives_form import objectives_form
from moco_core.dashboard.explore.picks_tab import picks_tab
from moco_core.dashboard.explore.pins_tab import pins_tab
from moco_core.dashboard.explore.rules.editor import rule_editor
from moco_core.dashboard.explore.rules.limits import offer_as_rules, typed_limits
from moco_core.dashboard.explore.rules.listing import rule_list, rules_in_force
from moco_core.dashboard.explore.rules.obstacles import obstacles
from moco_core.dashboard.explore.scale_note import scale_note
from moco_core.dashboard.explore.shortlist_tab import shortlist_tab
from moco_core.dashboard.explore.solution_panel import bare_network, solution_panel
from moco_core.dashboard.explore.ties import ties_tab
from moco_core.dashboard.guard import guarded
from moco_core.formats.export.first_page import Background
from moco_core.model.family import family_of
from moco_core.model.project import Project
from moco_core.model.result import Result

_STYLE = Path(__file__).with_name("explore.css")


def show() -> None:
    st.html(_STYLE)
    project = workspace.current()
    with st.sidebar:
        problem_form.data_choice(project)
        problem_tab, rules_tab, priorities_tab, limits_tab, method_tab = st.tabs(
            ["Problem", "Rules", "Priorities", "Limits", "Method"]
        )
    with problem_tab, guarded():
        problem_form.family_choice(project)
        with guarded():
            problem_form.family_options(project)
        objectives_form(project)

    with guarded():
        upload.kept_work()
        guess.confirmation(project)
    answer = _main_area(project, state.limits(project))

    with rules_tab, guarded():
        rule_list(project)
    with priorities_tab, guarded():
        priorities.priorities_form(project, known_axes(project), answer)
    with limits_tab, guarded():
        typed_limits(project)
        priorities.limits_form(project, answer)
        offer_as_rules(answer)
    with method_tab, guarded():
        question.method_form(project)
    rule_editor(project)


@st.fragment
def _main_area(project: Project, limits: dict[int, Limit]) -> Answer | None:
    """Runs on its own after a click, unless that changed something that the sidebar shows."""
    if workspace.current() is not project or state.limits(project) != limits:
        st.rerun()
    load_plotly()
    answer = None
    with st.container(gap="xsmall"), guarded():
        top = st.container(horizontal=True, horizontal_alignment="distribute", vertical_alignment="center")
        with top:
            question.concept_choice(project)
        help_line = st.container()
        with guarded():
            answer = _answer(project, top)
        with help_line:
            question.concept_help(project)
        if answer:
            known = Background(answer.front, answer.kept, is_guess=workspace.is_guess())
            with top, st.container(horizontal=True, width="content", gap="xsmall"):
                exports.menu(project, answer.result, answer.shown, known)
            _details(answer)
    await_side_solves()
    return answer


def _answer(project: Project, top: DeltaGenerator) -> Answer | None:
    """Draws the answer, its progress, or why there is none."""
    job = find(project)
    if not job.done:
        jobs.watch(job, partial(_so_far, project))
        return None
    if obstacles(project, job):
        bare_network(project)
        return None
    with top if job.result else nullcontext():
        jobs.explain(job)
    if (result := job.result) is None:
        return None
    if not result.solutions:
        headline.no_solution(result, project.family)
        headline.bound(result, project)
        bare_network(project)
        return None
    answer = answer_of(project, result)
    with st.container(key="answer", gap="xxsmall"):
        headline.sentence(answer)
        headline.status(answer)
        rules_in_force(project)
        scale_note(answer)
        left, right = st.columns([11, 10], gap="small")
        with left, st.container(gap=None), guarded():
            front_panel(answer)
        with right, st.container(gap=None), guarded():
            solution_panel(answer)
    return answer


def _so_far(project: Project, result: Result) -> None:
    if result.solutions:
        answer = answer_of(project, result, finished=False)
        headline.sentence(answer)
        headline.bound(result, project)
        if len(answer.front.axes) > 1:
            chart(growing_front(answer), "Found so far")


def _details(answer: Answer) -> None:
    has_choice = answer.can_narrow and answer.pick is not None and len(answer.front) > 1
    offered = [
        ("Shortlist", shortlist_tab, has_choice),
        ("A or B?", a_or_b_tab, has_choice and len(answer.front.axes) <= MOST_OBJECTIVES),
        (f"This {family_of(answer.project).noun}", tables.breakdown_table, answer.shown is not None),
        ("Why not mine?", mine_tab, True),
        ("Full list", tables.solutions_table, len(answer.front) > 1),
        ("Ties, runners-up", ties_tab, answer.shown is not None),
        ("Picks side by side", picks_tab, True),
        ("Pinned", pins_tab, True),
    ]
    parts = {name: draw for name, draw, applies in offered if applies}
    for tab, draw in zip(st.tabs(list(parts), key="explore-details", on_change="rerun"), parts.values()):
        if tab.open:
            with tab, guarded():
                draw(answer)
