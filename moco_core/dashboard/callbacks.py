"""Lets widget callbacks run to their end.

When a second action follows the first closely, as a click follows the leaving of a text box, Streamlit stops
the first run at its next use of the session state. If that is inside the callback, the change is lost: the
next run no longer sees the value as new. Streamlit has no setting against that, so this wraps one of its
private methods. Should the method go, the dashboard runs without the remedy.
"""

import logging
from functools import cache, wraps
from typing import Any


@cache
def make_uninterruptible() -> None:
    """Acts once in a process."""
    try:
        from streamlit.runtime.state.safe_session_state import SafeSessionState

        run_callbacks = SafeSessionState.on_script_will_rerun
    except (ImportError, AttributeError):
        logging.getLogger(__name__).warning(
            "With this version of Streamlit, an edit may be lost when a click follows it very closely."
        )
        return

    @wraps(run_callbacks)
    def run_to_the_end(state: SafeSessionState, *args: Any, **kwargs: Any) -> None:
        own = getattr(state, "__dict__", {})
        if (give_way := own.get("_yield_callback")) is None:
            return run_callbacks(state, *args, **kwargs)
        # A run that is stopped already must not put back older values.
        give_way()
        own["_yield_callback"] = lambda: None
        try:
            run_callbacks(state, *args, **kwargs)
        finally:
            own["_yield_callback"] = give_way

    SafeSessionState.on_script_will_rerun = run_to_the_end  # type: ignore[method-assign,assignment]
