"""Exit codes, safe printing and Ctrl-C."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO

from moco_core.model.visible import visible

BAD_INPUT = 2
INTERRUPTED = 130
EXIT_CODES = {"complete": 0, "approximate": 0, "partial": 3, "infeasible": 4, "unbounded": 4}

# Marks of the writing direction: harmless in a document, but they would reorder a table's columns.
_MARKS = {ord(mark): ascii(mark)[1:-1] for mark in "\u061c\u200e\u200f"}


def show(text: str, stream: TextIO | None = None) -> None:
    """Prints results. Names from a file can neither steer the terminal nor break on its encoding."""
    stream = stream or sys.stdout
    encoding = getattr(stream, "encoding", None) or "utf-8"
    shown = visible(text, keep="\n").translate(_MARKS)
    print(shown.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)


def say(text: str) -> None:
    """Prints a note or an error, on one line, so that no name can pose as another message."""
    show(visible(text), sys.stderr)


@contextmanager
def stop_on_interrupt(stop: threading.Event) -> Iterator[None]:
    """The first Ctrl-C sets ``stop``, which ends a solve with what it has found. A second one aborts."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return

    def interrupted(*_: object) -> None:
        if stop.is_set():
            raise KeyboardInterrupt
        stop.set()

    previous = signal.signal(signal.SIGINT, interrupted)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.SIG_DFL if previous is None else previous)
