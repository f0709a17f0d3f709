"""A linear program, typed as LP text."""

from dataclasses import replace

import streamlit as st

from moco_core.dashboard import exports, workspace
from moco_core.dashboard.guard import show_error
from moco_core.dashboard.text import escaped
from moco_core.formats.export.lp import program_to_lp
from moco_core.formats.lp import read_lp
from moco_core.model.errors import InputError
from moco_core.model.project import Project

MOST_CHARACTERS = 200_000
TEXT = "program_text"


def show(project: Project) -> None:
    """The text is kept as typed, faults included; the project holds the last text that could be read."""
    assert project.dataset.program is not None
    text = workspace.recall(TEXT)
    if not isinstance(text, str):
        text = program_to_lp(project.dataset.program)
    if len(text) > MOST_CHARACTERS:
        st.info("This program is too long to edit here. Change the file and upload it again.")
    else:
        _editor(text)
    if project.dataset.notes:
        st.caption("  \n".join(map(escaped, project.dataset.notes)))
    with st.popover("Save for another solver", icon=":material/download:", type="tertiary"):
        st.caption("An LP file in the form that it reads")
        exports.program_buttons(project)


def _editor(text: str) -> None:
    key = f"program-{workspace.generation()}"
    st.text_area(
        "Objectives and constraints, as LP text", text, height=400, key=key, on_change=_keep, args=(key,)
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        # Pressing it takes the focus from the text, which hands the text in.
        st.button("Solve", type="primary")
        st.caption(
            "Variables are 0 or more. List whole numbers under `general`, and yes or no under `binary`."
        )


def fault() -> bool:
    """Says so if the text cannot be read, since the project is then not what the page shows."""
    text = workspace.recall(TEXT)
    try:
        if isinstance(text, str):
            read_lp(text)
    except InputError as error:
        show_error(str(error))
        st.caption("Your text is kept. Until it can be read, Explore shows the last version that could.")
        return True
    return False


def _keep(key: str) -> None:
    text, project = st.session_state[key], workspace.current()
    if key != f"program-{workspace.generation()}":
        return
    workspace.remember(TEXT, text)
    try:
        data = read_lp(text)
    except InputError:
        return
    assert data.program is not None and project.dataset.program is not None
    settings = project.settings
    if len(data.program.objectives) != len(project.dataset.program.objectives):
        settings = replace(settings, method="auto", weights=None, reference=None)
    workspace.save(replace(project, dataset=data, settings=settings))
