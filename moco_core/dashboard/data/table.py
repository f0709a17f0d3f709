"""The project's data as a table to edit."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import pandas as pd
import streamlit as st

from moco_core.dashboard import upload, workspace
from moco_core.dashboard.data import edits
from moco_core.dashboard.guard import guarded
from moco_core.dashboard.text import escaped
from moco_core.formats.export.sheets import Sheet
from moco_core.formats.export.spreadsheets import to_csv
from moco_core.model.dataset import Dataset
from moco_core.model.errors import counted
from moco_core.model.project import Project, data_key

MOST_EDITED_CELLS = 250_000
_SHOWN_ROWS = 1000
_HEIGHT = 420
# No column has this name, since names are stripped.
_NUMBER = " "


@dataclass
class Editor:
    """`st.data_editor` reports all changes since it was given ``base``, so that has to stay the same."""

    base: Dataset
    project: Project
    key: str = field(default_factory=lambda: f"table-{secrets.token_hex(4)}")
    applied: str = ""

    def shows(self, project: Project) -> bool:
        return data_key(project.dataset) == data_key(self.project.dataset)

    def is_stale(self) -> bool:
        """Whether edits have changed a computed column, which only a new editor can show."""
        now, then = self.project.dataset.points or self.project.dataset, self.base
        return any(
            list(filter(None, now.table[c])) != list(filter(None, then.table[c])) for c in now.formulas
        )


def take_edits() -> None:
    """Safe to call again and again."""
    editor: Editor | None = st.session_state.get("table_editor")
    changes = st.session_state.get(editor.key) if editor else None
    if editor is None or not changes or repr(changes) == editor.applied:
        return
    if not editor.applied and not any(changes.values()):
        return
    mine, data = workspace.mine(), edits.with_rows_changed(editor.base, changes)
    with mine.lock:
        if editor.project.dataset.points:
            # The points are what is edited. With no measure on record, their links are made anew.
            data = replace(editor.project.dataset, points=data, measured_by="")
        if editor.shows(mine.current()):
            mine.save(replace(mine.current(), dataset=data))
        else:
            # Another tab has turned to other work, which must not be overwritten.
            mine.start(replace(editor.project, dataset=data))
        editor.project, editor.applied = mine.current(), repr(changes)


def show(project: Project) -> None:
    data = project.dataset.points or project.dataset
    if data.table.size > MOST_EDITED_CELLS:
        head = edits.text_table(replace(data, table=data.table.head(_SHOWN_ROWS)))
        st.dataframe(head.set_axis(edits.row_numbers(data)[:_SHOWN_ROWS]), height=_HEIGHT)
        st.caption(
            f"The first {_SHOWN_ROWS:,} of {len(data.table):,} rows. A table of over {MOST_EDITED_CELLS:,} "
            "cells cannot be edited here: change the file and upload it again."
        )
        return
    with st.container(horizontal=True):
        if data is project.dataset:
            _column_menu(project)
        _formula_menu(project)
        _paste_menu()
        st.download_button(
            "CSV", lambda: _as_csv(data), "table.csv", on_click="ignore", icon=":material/download:"
        )
    editor: Editor | None = st.session_state.get("table_editor")
    if editor is None or not editor.shows(project) or editor.key not in st.session_state or editor.is_stale():
        editor = st.session_state.table_editor = Editor(data, project)
    st.data_editor(
        _numbered(editor.base),
        column_config={
            _NUMBER: st.column_config.TextColumn(editor.base.row_word, width=50, disabled=True),
            **{name: st.column_config.TextColumn(f"{name} ƒ", disabled=True) for name in data.formulas},
        },
        key=editor.key,
        on_change=take_edits,
        num_rows="dynamic",
        hide_index=True,
        height=_HEIGHT,
        placeholder="",
    )
    st.caption(
        "Type in a cell, or paste from a spreadsheet. The last line adds a row; tick rows to delete them."
    )
    for name, formula in project.dataset.formulas.items():
        st.caption(escaped(f"ƒ {name} = {formula}"))
    if data.sites is not None:
        _sites_editor(data.sites)


def _sites_editor(sites: Dataset) -> None:
    key = f"sites-{data_key(sites)}"

    def keep() -> None:
        project = workspace.current()
        changed = edits.with_rows_changed(sites, st.session_state[key])
        workspace.save(replace(project, dataset=replace(project.dataset, sites=changed)))

    with st.expander(f"The {counted(len(sites.table), 'site')}"), st.form(f"form-{key}", border=False):
        st.data_editor(edits.text_table(sites), key=key, num_rows="dynamic", hide_index=True, placeholder="")
        st.form_submit_button("Save the sites", on_click=keep)


def _numbered(data: Dataset) -> pd.DataFrame:
    table = edits.text_table(data)
    table.insert(0, _NUMBER, edits.row_numbers(data).astype(str))
    return table


def _as_csv(data: Dataset) -> bytes:
    return to_csv(Sheet("Data", data.columns, edits.text_table(data).to_numpy().tolist()))


def _column_menu(project: Project) -> None:
    def act(label: str, change: Callable[[], Project], loses_data: bool = False) -> None:
        if st.form_submit_button(label):
            with guarded():
                workspace.start(change(), workspace.view(), keep_former=loses_data)
                st.rerun()

    with st.popover("Columns", icon=":material/view_column:"), st.container(width=340):
        add, rename, remove = st.tabs(["Add", "Rename", "Remove"])
        with add, st.form("add-column", border=False):
            name = st.text_input("Name of the new column", placeholder="noise (dB)")
            value = st.text_input("Value in every row", placeholder="Leave empty to fill it in yourself")
            act("Add column", lambda: edits.add_column(project, name, value))
        with rename, st.form("rename-column", border=False):
            old = st.selectbox("Column to rename", project.dataset.columns)
            new = st.text_input("New name")
            act("Rename column", lambda: edits.rename_column(project, old, new))
        with remove, st.form("remove-column", border=False):
            unwanted = st.selectbox("Column to remove", project.dataset.columns[::-1])
            act("Remove column", lambda: edits.remove_column(project, unwanted), loses_data=True)


def _formula_menu(project: Project) -> None:
    menu = st.popover("Formula", icon=":material/function:", key=f"formula-{data_key(project.dataset)}")
    with menu, st.form("formula", border=False, width=420):
        text = st.text_input("A column worked out from others", placeholder="fuel = length * 0.31 + toll")
        st.caption(
            "Use the columns' names, + - * / ^, and min, max, sqrt, log and exp. It follows edits and "
            "scenarios. To change a formula, enter it again under the same name."
        )
        if st.form_submit_button("Compute column", type="primary"):
            with guarded():
                workspace.start(edits.set_formula(project, text), workspace.view(), keep_former=False)
                st.rerun()


def _paste_menu() -> None:
    menu = st.popover(
        "Paste a whole table", icon=":material/content_paste:", key=f"paste-{workspace.generation()}"
    )
    with menu, st.form("paste-table", border=False, width=420):
        text = st.text_area("Copy it in your spreadsheet, with its header row, and paste it here", height=180)
        if st.form_submit_button("Use this table", type="primary"):
            upload.receive([("Pasted table.txt", text.encode())])
            st.session_state.data_tab_wanted = "Upload"
            st.rerun()
