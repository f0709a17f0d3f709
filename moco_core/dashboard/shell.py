"""What surrounds every page."""

from html import escape
from pathlib import Path

import streamlit as st

from moco_core.dashboard import callbacks, housekeeping, workspace
from moco_core.dashboard.guard import guarded
from moco_core.model.visible import visible

_STYLE = Path(__file__).with_name("shell.css")
# A Material icon in this place would be fetched from the web.
_ICON = Path(__file__).with_name("icon.svg").read_text(encoding="utf-8")


def run() -> None:
    callbacks.make_uninterruptible()
    page = _navigation()
    st.set_page_config(page_title=f"{page.title} · MOCO Explorer")
    st.html(_STYLE)
    with guarded():
        workspace.attach()
        page.run()
        # Last, since the page may open another project.
        name = escape(visible(workspace.current().name))
        guess = "<small>question not confirmed</small> " * workspace.is_guess()
        st.html(f'<div class="project-name">{guess}{name}</div>')
    housekeeping.start()


def enter() -> None:
    """The first call of every page script.

    Until app.py has run once, Streamlit runs the script of a deep link on its own, without navigation.
    """
    if not st.session_state.get("navigation_is_set"):
        # Once there is navigation, a rerun goes through app.py, and keeps the address with its query.
        _navigation()
        st.rerun()


def _navigation() -> st.Page:
    st.set_page_config(page_icon=_ICON, layout="wide")
    pages = [
        st.Page("pages/explore.py", title="Explore", icon=":material/scatter_plot:", default=True),
        st.Page("pages/data.py", title="Data", icon=":material/edit:"),
        st.Page("pages/compare.py", title="Compare", icon=":material/compare_arrows:"),
        st.Page("pages/learn.py", title="Learn", icon=":material/school:"),
    ]
    page = st.navigation(pages, position="top")
    st.session_state.navigation_is_set = True
    return page
