"""The page's place lives in its address, so that every view has a link."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from moco_core.dashboard import workspace
from moco_core.dashboard.explore.state import memo
from moco_core.dashboard.text import escaped
from moco_core.model.project import Project
from moco_core.teaching.examples import with_origin
from moco_core.teaching.links import OWN, Place, place_of

_PLACE, _WRITTEN = "learn-place", "learn-query"
PLAYING = "learn-playing"


def arrive() -> None:
    """Once a run: follow an address that the page did not write. Without one, carry on where the user was."""
    given = st.query_params.to_dict()
    if _PLACE not in st.session_state or (given and given != st.session_state.get(_WRITTEN)):
        st.session_state[_PLACE], faults = place_of(given, own() if "problem" in given else None)
        st.session_state[PLAYING] = False
        if faults:
            st.warning(escaped(f"Part of this link could not be followed. {' '.join(faults)}"))
    write()


def write() -> None:
    st.session_state[_WRITTEN] = written = query()
    if st.query_params.to_dict() != written:
        st.query_params.from_dict(written)


def query() -> dict[str, str]:
    return here().query(own() if here().problem == OWN else None)


def own() -> Project:
    """The problem that is open on the other pages."""
    project = workspace.current()
    return memo("learn-own", project, lambda: with_origin(project))


def here() -> Place:
    return st.session_state[_PLACE]


def go(place: Place, playing: bool = False) -> None:
    st.session_state[_PLACE], st.session_state[PLAYING] = place, playing
    write()


def move(**changes: Any) -> None:
    go(replace(here(), **changes))


def mirrored(name: str, value: object, keep: Callable[[Any], object]) -> dict[str, Any]:
    """Keyword arguments for a widget that shows ``value`` and hands the user's changes to ``keep``."""
    key = f"learn-{name}"
    st.session_state[key] = value

    def changed() -> None:
        # After an interrupted run Streamlit calls back for widgets that nobody touched.
        nonlocal value
        if st.session_state[key] != value:
            keep(value := st.session_state[key])

    return {"key": key, "on_change": changed}
