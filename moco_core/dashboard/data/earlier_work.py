"""The projects that the current one replaced: to resume, to search, and to delete."""

import time

import streamlit as st

from moco_core.dashboard import workspace
from moco_core.dashboard.guard import guarded
from moco_core.dashboard.store import Entry, keep_days
from moco_core.dashboard.text import escaped
from moco_core.model.errors import counted

_MENU, _DELETING = "earlier-work", "earlier-work-deleting"
_MOST_UNSEARCHED = 6
_MOST_LISTED = 20


def menu() -> None:
    popover = st.popover("Earlier work", icon=":material/history:", key=_MENU, on_change="rerun")
    with popover, st.container(width=460, gap="xsmall"):
        entries = workspace.earlier()
        if len(entries) > _MOST_UNSEARCHED:
            _searched(entries)
        else:
            for entry in entries:
                _row(entry)
        days = keep_days()
        until = f", or this browser stays away for {counted(days, 'day')}" if days else ""
        st.caption(f"When you open something else, your project is kept here until you delete it{until}.")


def _searched(entries: list[Entry]) -> None:
    label = "Find by name"
    typed = st.text_input(label, placeholder=label, icon=":material/search:", label_visibility="collapsed")
    found = [e for e in entries if all(word in e.head.name.casefold() for word in typed.casefold().split())]
    # Many projects may share a name, so that no search tells them apart.
    is_cut = len(found) > _MOST_LISTED and not st.session_state.get("earlier-work-all")
    with st.container(height=295, border=False, gap="xsmall"):
        for entry in found[:_MOST_LISTED] if is_cut else found:
            _row(entry)
        if not found:
            st.caption("No project has that in its name.")
    if len(found) > _MOST_LISTED:
        st.toggle(f"List all {len(found):,}, not only the latest {_MOST_LISTED}", key="earlier-work-all")


def _row(entry: Entry) -> None:
    name, key = escaped(entry.head.name[:60]), entry.identity
    with st.container(horizontal=True, horizontal_alignment="distribute", vertical_alignment="center"):
        if st.session_state.get(_DELETING) == key:
            st.markdown(f"Delete **{name}** for good?", width="stretch")
            st.button("Yes, delete", key=f"confirm-{key}", on_click=_delete, args=(entry,))
            # Where Delete was, so that a double click deletes nothing.
            st.button("Keep", key=f"keep-{key}", on_click=_ask, args=(None,))
            return
        facts = [escaped(entry.head.problem.family), counted(entry.rows, "row")]
        facts += [_ago(time.time() - entry.written)] if entry.written else []
        label = f"{name} :gray[({', '.join(facts)})]"
        with st.container(width="stretch"):
            st.button(label, key=f"resume-{key}", type="tertiary", on_click=_resume, args=(entry,))
        st.button(":gray[Delete]", key=f"delete-{key}", type="tertiary", on_click=_ask, args=(key,))


def _ago(seconds: float) -> str:
    """
    >>> _ago(5), _ago(7300), _ago(90_000)
    ('just now', '2 hours ago', '1 day ago')
    """
    for unit, length in (("day", 24 * 3600), ("hour", 3600), ("minute", 60)):
        if seconds >= length:
            return f"{counted(int(seconds // length), unit)} ago"
    return "just now"


def _ask(identity: str | None) -> None:
    st.session_state[_DELETING] = identity


def _delete(entry: Entry) -> None:
    workspace.delete(entry)
    _ask(None)


def _resume(entry: Entry) -> None:
    with guarded():
        workspace.resume(entry)
    st.session_state.update({"data_tab_wanted": "first", _MENU: False})
