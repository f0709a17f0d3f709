"""The top of the Data page: the project's name, and ways to start, resume and save one."""

from dataclasses import replace

import streamlit as st

from moco_core.dashboard import exports, workspace
from moco_core.dashboard.data import earlier_work, program
from moco_core.dashboard.data.starters import PROGRAM_TEXT, STARTERS
from moco_core.model.project import Project

_NAME = "project-name"


def show(project: Project) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if (
            st.session_state.get("name_shown") != (workspace.generation(), project.name)
            or _NAME not in st.session_state
        ):
            st.session_state.update(
                {"name_shown": (workspace.generation(), project.name), _NAME: project.name}
            )
        st.text_input(
            "Project name", key=_NAME, on_change=_rename, label_visibility="collapsed", icon=":material/edit:"
        )
        if chosen := st.menu_button("New", list(STARTERS), icon=":material/add:", type="primary"):
            start_new(chosen)
        earlier_work.menu()
        exports.project_button(project, icon=":material/save:")


def start_new(starter: str) -> None:
    project = STARTERS[starter]()
    workspace.start(project, {program.TEXT: PROGRAM_TEXT} if project.dataset.program else None)
    st.session_state.data_tab_wanted = "first"
    st.rerun()


def _rename() -> None:
    generation, _ = st.session_state.pop("name_shown", ("", ""))
    if (name := st.session_state[_NAME].strip()[:200]) and generation == workspace.generation():
        workspace.save(replace(workspace.current(), name=name))
