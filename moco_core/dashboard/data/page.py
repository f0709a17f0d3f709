"""The layout of the Data page."""

import streamlit as st

from moco_core.analysis.defaults import with_options_for
from moco_core.analysis.elements import rows_of
from moco_core.dashboard import upload, workspace
from moco_core.dashboard.data import drawing, generate, header, preview, program, table
from moco_core.dashboard.data.sketch import MOST_DRAWN, is_graph
from moco_core.dashboard.explore.state import palette
from moco_core.dashboard.guard import guarded
from moco_core.dashboard.text import escaped
from moco_core.model.errors import InputError
from moco_core.model.family import all_families, family_of
from moco_core.model.project import Project

_SPLIT = (3, 2)


def show() -> None:
    drawing.take_edits()
    table.take_edits()
    project = workspace.current()
    header.show(project)
    views = {"Draw": _draw, "Table": _table, "Upload": _upload, "Generate": _generate}
    if family_of(project).chooses == "variables":
        views = {"Program": _program, "Upload": _upload, "Generate": _generate}
    first = (
        "Table"
        if "Table" in views and not (is_graph(project) and len(project.dataset.table) <= MOST_DRAWN)
        else next(iter(views))
    )
    wanted = st.session_state.pop("data_tab_wanted", None)
    if wanted or st.session_state.get("data-tab") not in views:
        wanted = wanted or workspace.recall("data_tab")
        st.session_state["data-tab"] = wanted if isinstance(wanted, str) and wanted in views else first
    for (name, view), tab in zip(views.items(), st.tabs(list(views), key="data-tab", on_change="rerun")):
        if tab.open:
            with tab, guarded():
                workspace.remember("data_tab", name)
                view(project)


def _draw(project: Project) -> None:
    try:
        if not is_graph(project):
            raise InputError("This project is a table, not a graph. Edit it in the Table tab.")
        link = drawing.linked()
    except InputError as error:
        st.info(escaped(error))
        if st.button("Draw a new graph", icon=":material/add:"):
            header.start_new("Graph to draw")
        return
    left, right = st.columns(_SPLIT, gap="medium")
    shown = None
    with right, guarded():
        _question(project)
        shown = preview.show(project)
    with left:
        drawing.canvas(link, project, rows_of(shown) if shown else [], palette().shown)


def _question(project: Project) -> None:
    questions = {family.name: family.title for family in all_families() if family.on_graph}
    if project.family not in questions:
        return
    key = f"graph-question-{project.family}"

    def change() -> None:
        workspace.save(with_options_for(workspace.current(), st.session_state.pop(key)))

    st.segmented_control(
        "What to find",
        list(questions),
        default=project.family,
        format_func=questions.__getitem__,
        required=True,
        key=key,
        on_change=change,
        label_visibility="collapsed",
    )


def _table(project: Project) -> None:
    left, right = st.columns(_SPLIT, gap="medium")
    with left:
        table.show(project)
    with right:
        preview.show(project)


def _program(project: Project) -> None:
    left, right = st.columns(_SPLIT, gap="medium")
    with left:
        program.show(project)
    with right:
        if not program.fault():
            preview.show(project)


def _upload(project: Project) -> None:
    upload.panel()


def _generate(project: Project) -> None:
    left, right = st.columns(_SPLIT, gap="medium")
    with left:
        generate.show()
    with right:
        preview.show(project)
