"""The right half of the answer: the solution on show, drawn, with what can be done to it."""

from functools import partial
from string import ascii_uppercase

import plotly.graph_objects as go
import streamlit as st

from moco_core.dashboard.explore import state
from moco_core.dashboard.explore.answer import Answer
from moco_core.dashboard.explore.chart import chart
from moco_core.dashboard.explore.priorities import make_fairest
from moco_core.dashboard.explore.rules import clicks
from moco_core.dashboard.explore.ties import shared_points
from moco_core.dashboard.text import escaped
from moco_core.model.family import family_of
from moco_core.model.project import Project
from moco_core.model.result import Solution
from moco_core.plots.network import network_picture
from moco_core.plots.pictures import solution_picture

_PIN_NAMES = ascii_uppercase[:8]


def solution_panel(answer: Answer) -> None:
    project, shown = answer.project, answer.shown
    if shown is None:
        return
    with st.container(horizontal=True, vertical_alignment="center", key="solution-tools"):
        if not clicks.offer(project):
            _actions(answer, shown)
    _picture(project, solution_picture(project.problem(), answer.front.axes, shown, state.palette()))


def bare_network(project: Project) -> None:
    """With no solution to draw, the graph still shows why, and lets the user pick other ends."""
    if family_of(project).on_graph and len(project.dataset.table):
        with st.container(horizontal=True, vertical_alignment="center", key="solution-tools"):
            clicks.offer(project)
        _picture(project, network_picture(project.problem(), (), None, state.palette()))


def _picture(project: Project, figure: go.Figure) -> None:
    chart(figure, "Solution", partial(clicks.note, project))


def _actions(answer: Answer, shown: Solution) -> None:
    project, pins = answer.project, state.pins(answer.project)
    pinned_as = next((name for name, pin in pins.items() if pin.values == shown.values), None)
    free = next((name for name in _PIN_NAMES if name not in pins), "")
    changed = {n: pin for n, pin in pins.items() if n != pinned_as} if pinned_as else pins | {free: shown}
    st.button(
        f"Unpin {escaped(pinned_as)}" if pinned_as else "Pin to compare",
        icon=":material/keep:",
        type="tertiary",
        disabled=not (pinned_as or free),
        help=None if pinned_as or free else f"All {len(_PIN_NAMES)} pins are in use. Unpin one first.",
        on_click=partial(state.set_pins, project, changed),
    )
    if answer.pick and shown.values == answer.pick.values:
        if shared := shared_points(answer).get(shown.values):
            st.caption(f"{shared} share this point: see *Ties*.")
        elif len(answer.front) > 1:
            st.caption("Click a point to see it here.")
        return
    row = answer.front.row_of(shown.values)
    if row is not None and answer.front.spanning:
        st.button(
            "Make it the fairest",
            icon=":material/balance:",
            type="tertiary",
            help="Finds the weights under which this point is the lex-MO pick, and applies them.",
            on_click=partial(make_fairest, answer, row),
        )
    st.button("Back", icon=":material/undo:", type="tertiary", on_click=partial(state.click, project, None))
