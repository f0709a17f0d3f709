"""The page's solves, in the background. An edit of one scenario solves only that one again."""

from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass
from threading import Lock
from typing import Any, TypeVar

import streamlit as st

from moco_core.dashboard import jobs, workspace
from moco_core.dashboard.guard import guarded
from moco_core.dashboard.scheduler import Job
from moco_core.engine.run import Observer
from moco_core.model.project import Project
from moco_core.whatif.batch import Batch
from moco_core.whatif.batch_result import BatchResult
from moco_core.whatif.findings import NOT_SOLVED, SETTLED, Finding, changes_key
from moco_core.whatif.robust import Robust, robust_pick

Answer = TypeVar("Answer")

_MOST_KEPT_SOLUTIONS = 100_000
_MOST_KEPT_FINDINGS = 3000


class _Recent:
    """Only someone who has the same data and asks the same question has a finding's key."""

    def __init__(self) -> None:
        self._findings: OrderedDict[str, Finding] = OrderedDict()
        self._solutions, self._lock = 0, Lock()

    def get(self, key: str) -> Finding | None:
        with self._lock:
            if key in self._findings:
                self._findings.move_to_end(key)
            return self._findings.get(key)

    def put(self, key: str, finding: Finding) -> None:
        with self._lock:
            if finding.status in SETTLED and key not in self._findings:
                self._findings[key] = finding
                self._solutions += _size(finding)
            while self._solutions > _MOST_KEPT_SOLUTIONS or len(self._findings) > _MOST_KEPT_FINDINGS:
                self._solutions -= _size(self._findings.popitem(last=False)[1])


def _size(finding: Finding) -> int:
    return len(finding.result.solutions) if finding.result else 0


_recent = _Recent()


def key_of(project: Project) -> str:
    named = [(scenario.name, changes_key(project, scenario.changes)) for scenario in project.scenarios]
    # It starts as a project's key does, so that a fault in the data comes with its remedies.
    return f"{project.key}-compare-{changes_key(project, (), project.name, project.description, named)}"


def on_base_scales() -> bool:
    return bool(workspace.recall("one yardstick", True))


def comparison_job(project: Project, slot: str, base: Finding | None = None) -> Job[BatchResult]:
    scales = "base" if on_base_scales() else "own"
    key = f"{key_of(project)}-{base and base.pick}-{scales}"
    return jobs.run(
        key,
        lambda observer: Batch(project, observer, base=base, memory=_recent, scales=scales),
        f"compare-{slot}",
    )


@dataclass(frozen=True)
class _RobustTask:
    project: Project
    objective: int | None
    by: str
    observer: Observer

    def result(self) -> Robust:
        return robust_pick(self.project, self.project.scenarios, self.objective, self.by, self.observer)

    def so_far(self) -> Robust:
        return Robust("partial", self.by)


def robust_job(project: Project, objective: int | None, by: str) -> Job[Robust]:
    key = f"{key_of(project)}-robust-{objective}-{by}"
    return jobs.run(key, lambda observer: _RobustTask(project, objective, by, observer), "compare-robust")


def outcome(job: Job[Answer], key: str) -> Answer | None:
    """The job's answer; until there is one, its progress or why it has none."""
    if not job.done:
        jobs.watch(job, _progress_bar, key)
        return None
    jobs.explain(job, key)
    return job.result


def _progress_bar(answer: Any) -> None:
    if isinstance(answer, BatchResult) and answer.findings:
        done = sum(finding.status != NOT_SOLVED for finding in answer.findings)
        st.progress(done / len(answer.findings), f"{done:,} of {len(answer.findings):,} solved")


def safely(action: Callable[..., object], *arguments: object) -> Callable[[], None]:
    """A callback whose faults show as messages."""

    def call() -> None:
        with guarded():
            action(*arguments)

    return call
