import sys
from threading import Event

import pytest
from streamlit.runtime.state.safe_session_state import SafeSessionState

from moco_core.dashboard import callbacks


def test_a_second_action_does_not_cut_the_first_ones_callback_short():
    """Also tells when a new Streamlit no longer works the way that the remedy assumes."""
    second_action, kept = Event(), []

    class State(dict):
        def on_script_will_rerun(self, *_, **__):
            second_action.set()
            kept.append(safe["text"])

    def give_way():
        if second_action.is_set():
            raise InterruptedError

    callbacks.make_uninterruptible()
    safe = SafeSessionState(State(text="typed"), give_way)
    safe.on_script_will_rerun(None)
    assert kept == ["typed"]
    with pytest.raises(InterruptedError):
        safe["text"]


@pytest.mark.parametrize("gone", ["module", "method"])
def test_the_dashboard_starts_without_the_remedy_if_its_target_has_gone(gone, monkeypatch, caplog):
    if gone == "module":
        monkeypatch.setitem(sys.modules, SafeSessionState.__module__, None)
    else:
        monkeypatch.delattr(SafeSessionState, "on_script_will_rerun")
    callbacks.make_uninterruptible.__wrapped__()
    assert "an edit may be lost" in caplog.text
