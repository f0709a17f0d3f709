"""Calls of outside solvers, which must not hold up a deadline, Stop or Ctrl-C."""

from collections.abc import Callable
from threading import Thread
from time import perf_counter
from typing import TypeVar

from moco_core.engine.run import Run, Stopped

Answer = TypeVar("Answer")

_SECONDS_BETWEEN_CHECKS = 0.02
# A solver that has not heard the request to stop by then is left behind.
_SECONDS_TO_STOP = 0.25


def solver_failure(solver: str, cause: str) -> Stopped:
    return Stopped(f"Stopped because {solver} failed on a subproblem: {cause}.")


def answer_of(
    solver: str, solve: Callable[[], Answer], run: Run, interrupt: Callable[[], object] | None = None
) -> Answer:
    """Runs ``solve`` in a thread. An interrupted solver may still answer, with the best that it has."""
    run.check()
    answers: list[Answer] = []
    errors: list[Exception] = []

    def work() -> None:
        try:
            answers.append(solve())
        except Exception as error:
            errors.append(error)

    worker = Thread(target=work, daemon=True)
    worker.start()
    try:
        while worker.is_alive():
            worker.join(_SECONDS_BETWEEN_CHECKS)
            run.check()
    except Stopped:
        pass
    finally:
        last_moment = perf_counter() + _SECONDS_TO_STOP
        while interrupt and worker.is_alive() and perf_counter() < last_moment:
            interrupt()
            worker.join(_SECONDS_BETWEEN_CHECKS)
    if answers:
        return answers[0]
    run.check()
    if isinstance(errors[0], MemoryError):
        raise errors[0]
    raise solver_failure(solver, str(errors[0]).rstrip(".") or type(errors[0]).__name__)
