"""One line on the terminal that says how a long solve stands."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Thread

from moco_core.analysis.bounds import closeness
from moco_core.model.errors import counted
from moco_core.model.visible import visible
from moco_core.solving import Solver

SECONDS_BETWEEN = 1.0
_WIDTH = 79


@contextmanager
def showing_progress(solver: Solver) -> Iterator[None]:
    over, stream = Event(), sys.stderr

    def show() -> None:
        while not over.wait(SECONDS_BETWEEN):
            result = solver.so_far()
            parts = [
                f"{result.seconds:.0f} s",
                counted(len(result.solutions), "solution"),
                closeness(result),
            ]
            line = visible(", ".join(filter(None, parts))) + ". Ctrl-C stops here."
            print(f"\r{line[:_WIDTH]:{_WIDTH}}", end="", file=stream, flush=True)
        print(f"\r{'':{_WIDTH}}\r", end="", file=stream, flush=True)

    thread = Thread(target=show, daemon=True)
    if stream.isatty():
        thread.start()
    try:
        yield
    finally:
        over.set()
        if thread.is_alive():
            thread.join()
