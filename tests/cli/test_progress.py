import io
from threading import Event

import pandas as pd
import pytest

import moco_core
from moco_core.cli import progress
from moco_core.model.settings import Settings
from moco_core.solving import Solver


class Stream(io.StringIO):
    def __init__(self, is_terminal):
        super().__init__()
        self.isatty, self.written = lambda: is_terminal, Event()

    def flush(self):
        self.written.set()


@pytest.fixture
def solver(monkeypatch):
    """It has proved a slack of up to a tenth."""
    monkeypatch.setattr(progress, "SECONDS_BETWEEN", 0.001)
    offers = moco_core.from_frame(pd.DataFrame({"price": range(101), "days": range(100, -1, -1)}))
    solver = Solver(moco_core.Problem(offers, "choice", ["price", "days"]), Settings(within="10%"))
    assert solver.result().status == "approximate"
    return solver


def test_a_terminal_shows_the_slack_and_is_wiped_afterwards(solver, monkeypatch):
    monkeypatch.setattr("sys.stderr", terminal := Stream(True))
    with progress.showing_progress(solver):
        assert terminal.written.wait(60)
    _, first, *_, last, after = terminal.getvalue().split("\r")
    assert "within 10% of the true front" in first
    assert first.rstrip().endswith("Ctrl-C stops here.")
    assert (last, after) == (" " * len(first), "")


def test_a_log_file_gets_no_progress(solver, monkeypatch):
    monkeypatch.setattr("sys.stderr", log := Stream(False))
    with progress.showing_progress(solver):
        assert not log.written.wait(0.05)
    assert log.getvalue() == ""
