"""Solves in the background, as the pages see them.

job = jobs.solve(project)
if not job.done:
    jobs.watch(job, draw)  # progress and Stop; draw(result so far) is called as the answer grows
elif job.result is not None:
    draw(job.result)  # partial if job.stopped
jobs.explain(job)  # the error, or the offer to solve again
"""

import os
from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from moco_core.analysis.bounds import closeness
from moco_core.dashboard import remedies, workspace
from moco_core.dashboard.guard import guarded, show_error
from moco_core.dashboard.scheduler import Job, Limits, Scheduler, Task
from moco_core.engine.run import Observer
from moco_core.model.errors import counted
from moco_core.model.project import Project
from moco_core.model.result import Result
from moco_core.model.steps import StepLog

Answer = TypeVar("Answer")

# A solve that ends within this time shows no progress at all.
BRIEF_WAIT = 0.7
_POLL_SECONDS = 0.6


def _limits() -> Limits:
    def setting(name: str) -> int | None:
        text = os.environ.get(name, "")
        return int(text) if text.isdecimal() else None

    return Limits(setting("MOCO_WORKERS") or Limits.workers, longest_seconds=setting("MOCO_LONGEST_SOLVE"))


_scheduler = Scheduler(_limits())


def solve(project: Project, slot: str = "main", steps: bool = False, wait: float = BRIEF_WAIT) -> Job[Result]:
    """Call it on every run: it is cached. A new project in the same slot ends the slot's unfinished job."""

    def make_solver(observer: Observer) -> Task[Result]:
        from moco_core.solving import Solver

        observer.steps = StepLog() if steps else None
        return Solver(project.problem(), project.settings, observer)

    return run(project.key + ("+steps" if steps else ""), make_solver, slot, wait)


def run(
    key: str, make_task: Callable[[Observer], Task[Answer]], slot: str, wait: float = BRIEF_WAIT
) -> Job[Answer]:
    """Any other long work. The key must tell all that its answer depends on."""
    job = _scheduler.submit(workspace.token(), slot, key, make_task)
    job.finished.wait(max(0.0, wait - job.seconds))
    return job


def stop(job: Job[Any]) -> None:
    _scheduler.stop(job)
    job.finished.wait(BRIEF_WAIT)


def restart(job: Job[Any]) -> None:
    """The next `solve` of the same project starts afresh."""
    _scheduler.forget(job)


def watch(job: Job[Answer], draw: Callable[[Answer], object] | None = None, key: str = "main") -> None:
    """Progress and Stop while the job lives, then one rerun of the page."""

    @st.fragment(run_every=_POLL_SECONDS)
    def progress() -> None:
        if job.done:
            st.rerun()
        with guarded():
            answer = job.so_far()
            with st.container(horizontal=True, vertical_alignment="center"):
                st.info(_progress_line(job, answer), icon="spinner")
                st.button("Stop", key=f"stop-{key}", icon=":material/stop:", on_click=stop, args=(job,))
            if draw is not None and answer is not None:
                draw(answer)

    progress()


def explain(job: Job[Any], key: str = "main") -> None:
    """Why a finished job has no full answer, with a button to try again where that can help."""
    if job.done and job.fault and job.key.startswith(workspace.current().problem_key):
        remedies.settle(job.fault, key)
    elif job.done and job.error:
        show_error(job.error)
    is_partial = isinstance(job.result, Result) and job.result.status == "partial"
    if job.done and (job.stopped or is_partial or (job.error and not job.fault)):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(
                "Solve again", key=f"again-{key}", icon=":material/replay:", on_click=restart, args=(job,)
            )
            if job.timed_out:
                st.caption(f"This server ends every solve after {_scheduler.limits.longest_seconds:g} s.")
            elif job.result is None and not job.error:
                st.caption("Stopped before it began.")


def _progress_line(job: Job[Any], answer: object) -> str:
    if job.stopped:
        return "Stopping…"
    if job.waiting:
        ahead = counted(_scheduler.ahead_of(job), "solve")
        return f"The server is busy. Waiting for a turn, with {ahead} ahead in the queue."
    line = f"Solving for {job.seconds:.0f} s"
    if isinstance(answer, Result):
        line += f": {counted(len(answer.solutions), 'solution')} so far"
        if close := closeness(answer):
            return f"{line}, {close}. Stop when that is close enough."
    return line + ". Not proved yet."
