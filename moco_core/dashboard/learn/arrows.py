"""Arrow keys that all count. Streamlit's own shortcuts merge or drop those that come during a run."""

from collections.abc import Callable
from pathlib import Path

import streamlit as st

_SCRIPT = Path(__file__).with_name("arrows.js").read_text(encoding="utf-8")
_KEY, _FOLLOWED = "learn-keys", "learn-keys-followed"
_MOVES = {"<": -1, ">": 1}


def listen(step_by: Callable[[int], None]) -> None:
    """Calls ``step_by`` with -1 for each left arrow and 1 for each right one, in their order."""

    def follow() -> None:
        presses, followed = str(st.session_state[_KEY].get("presses")), st.session_state.get(_FOLLOWED, "")
        if followed.startswith(presses):
            return
        st.session_state[_FOLLOWED] = presses
        for sign in presses.removeprefix(followed):
            if sign in _MOVES:
                step_by(_MOVES[sign])

    listener = st.components.v2.component("learn_arrows", js=_SCRIPT, isolate_styles=False)
    listener(key=_KEY, on_presses_change=follow)
