"""A bounded, fair queue of background work, with a cache of what is done.

A few workers take jobs, the browser with the fewest running first. When all are busy a new job gets a
short trial in an express lane, so that small problems never wait behind heavy ones.
"""

import logging
import os
from collections import Counter, OrderedDict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from threading import Event, RLock, Thread, Timer
from time import monotonic
from typing import Any, Generic, Protocol, TypeVar

from moco_core.engine.run import Observer
from moco_core.model.errors import InputError

Answer = TypeVar("Answer", covariant=True)

_log = logging.getLogger(__name__)


class Task(Protocol[Answer]):
    """Shaped like `Solver`. Once its observer says stop, `result` soon returns what there is."""

    def result(self) -> Answer: ...

    def so_far(self) -> Answer: ...


@dataclass(frozen=True)
class Limits:
    workers: int = max(2, min(8, os.cpu_count() or 2))
    express_lanes: int = 2
    trial_seconds: float = 3.0
    # For any one job, so that nobody holds a worker of a shared server for ever.
    longest_seconds: float | None = None
    waiting: int = 200
    waiting_per_owner: int = 24
    kept_per_owner: int = 40
    owners: int = 200
    shared_results: int = 64


class Job(Generic[Answer]):
    """When it is `done`, either `result` or `error` is set; neither, if it was stopped before it began."""

    def __init__(self, owner: str, key: str, make_task: Callable[[Observer], Task[Answer]]) -> None:
        self.owner, self.key = owner, key
        self.result: Answer | None = None
        self.error: str | None = None
        # The error itself, when the input caused it.
        self.fault: InputError | None = None
        self.stopped = False
        self.timed_out = False
        self.started: float | None = None
        self.tried = False
        self.observer = Observer()
        self.finished = Event()
        self.make_task: Callable[[Observer], Task[Answer]] | None = make_task
        self.task: Task[Answer] | None = None
        self._glimpse: Answer | None = None
        self._next_glimpse = 0.0

    @property
    def done(self) -> bool:
        return self.finished.is_set()

    @property
    def waiting(self) -> bool:
        return self.started is None and not self.done

    @property
    def seconds(self) -> float:
        started = self.started
        return 0.0 if started is None else monotonic() - started

    def so_far(self) -> Answer | None:
        """A large answer takes long to put together, so it is refreshed less often."""
        task, now = self.task, monotonic()
        if task is None:
            return self.result
        if now >= self._next_glimpse:
            with suppress(InputError):
                self._glimpse = task.so_far()
            self._next_glimpse = now + 10 * (monotonic() - now)
        return self._glimpse

    def finish(self) -> None:
        # The task holds the problem, which may be large.
        self.task = self.make_task = self._glimpse = None
        self.finished.set()


class Scheduler:
    def __init__(self, limits: Limits | None = None) -> None:
        self.limits = limits or Limits()
        self._lock = RLock()
        self._jobs: OrderedDict[str, OrderedDict[str, Job[Any]]] = OrderedDict()
        self._slots: dict[str, dict[str, Job[Any]]] = {}
        self._proved: OrderedDict[str, Any] = OrderedDict()
        self._waiting: list[Job[Any]] = []
        self._working: list[Job[Any]] = []
        self._on_trial: list[Job[Any]] = []

    def submit(
        self, owner: str, slot: str, key: str, make_task: Callable[[Observer], Task[Answer]]
    ) -> Job[Answer]:
        """The owner's job for this key, new or known. An unfinished job pushed out of the slot ends."""
        with self._lock:
            jobs, slots = self._jobs.setdefault(owner, OrderedDict()), self._slots.setdefault(owner, {})
            former = slots.pop(slot, None)
            if former and former.key != key and not former.done and former not in slots.values():
                self.forget(former)
            job = slots[slot] = jobs.get(key) or self._admit(Job(owner, key, make_task))
            jobs[key] = job
            jobs.move_to_end(key)
            self._jobs.move_to_end(owner)
            self._trim(owner)
            self._dispatch()
            return job

    def stop(self, job: Job[Any]) -> None:
        with self._lock:
            if not job.done:
                job.stopped = True
                job.observer.stop.set()
                if job in self._waiting:
                    self._waiting.remove(job)
                    job.finish()

    def forget(self, job: Job[Any]) -> None:
        """The next request for its key starts afresh."""
        with self._lock:
            self.stop(job)
            if job.owner in self._jobs and self._jobs[job.owner].get(job.key) is job:
                del self._jobs[job.owner][job.key]

    def ahead_of(self, job: Job[Any]) -> int:
        with self._lock:
            return self._waiting.index(job) if job in self._waiting else 0

    def _dispatch(self) -> None:
        with self._lock:
            while self._waiting and len(self._working) < self.limits.workers:
                self._begin(self._next(self._waiting), self._working)
            while len(self._on_trial) < self.limits.express_lanes and (
                untried := [job for job in self._waiting if not job.tried]
            ):
                self._begin(self._next(untried), self._on_trial)

    def _admit(self, job: Job[Answer]) -> Job[Answer]:
        own = sum(other.owner == job.owner for other in self._waiting)
        if job.key in self._proved:
            job.result = self._proved[job.key]
            job.finish()
        elif len(self._waiting) >= self.limits.waiting or own >= self.limits.waiting_per_owner:
            job.error = "The server has too many solves waiting. Try again in a moment."
            job.stopped = True
            job.finish()
        else:
            self._waiting.append(job)
        return job

    def _trim(self, owner: str) -> None:
        jobs, slots = self._jobs[owner], self._slots[owner]
        for key in [key for key, job in jobs.items() if job.done][: -self.limits.kept_per_owner]:
            del jobs[key]
        for slot in [slot for slot, job in slots.items() if job.key not in jobs]:
            del slots[slot]
        while len(self._jobs) > self.limits.owners:
            longest_away, left = self._jobs.popitem(last=False)
            del self._slots[longest_away]
            for job in left.values():
                self.stop(job)

    def _next(self, among: list[Job[Any]]) -> Job[Any]:
        running = Counter(job.owner for job in self._working + self._on_trial)
        return min(among, key=lambda job: running[job.owner])

    def _begin(self, job: Job[Any], lane: list[Job[Any]]) -> None:
        self._waiting.remove(job)
        lane.append(job)
        job.observer, job.started, job.tried = Observer(), monotonic(), True
        timers = [Timer(self.limits.trial_seconds, self._end_trial, [job])] if lane is self._on_trial else []
        if self.limits.longest_seconds:
            timers.append(Timer(self.limits.longest_seconds, self._time_out, [job]))
        for thread in (*timers, Thread(target=self._run, args=[job, timers], name="moco-solve")):
            thread.daemon = True
            thread.start()

    def _time_out(self, job: Job[Any]) -> None:
        with self._lock:
            job.timed_out = not job.done
            self.stop(job)

    def _end_trial(self, job: Job[Any]) -> None:
        with self._lock:
            if job not in self._on_trial:
                return
            if len(self._working) < self.limits.workers:
                self._on_trial.remove(job)
                self._working.append(job)
                self._dispatch()
            else:
                job.observer.stop.set()

    def _run(self, job: Job[Any], timers: list[Timer]) -> None:
        result = None
        try:
            assert job.make_task is not None
            job.task = job.make_task(job.observer)
            result = job.task.result()
        except InputError as error:
            job.error, job.fault = str(error), error.with_traceback(None)
        except MemoryError:
            job.error = "The server ran out of memory. Try a smaller problem or fewer objectives."
        except Exception as error:
            _log.exception("A solve failed")
            job.error = f"The solver failed ({type(error).__name__}). The server's log has the details."
        for timer in timers:
            timer.cancel()
        with self._lock:
            proved = getattr(result, "status", None) in ("complete", "approximate")
            (self._on_trial if job in self._on_trial else self._working).remove(job)
            job.result = result
            if job.observer.stop.is_set() and not (job.stopped or job.error or proved):
                job.started = job.task = None
                self._waiting.append(job)
            else:
                if proved:
                    job.stopped = job.timed_out = False
                    self._share(job.key, result)
                job.finish()
            self._dispatch()

    def _share(self, key: str, result: object) -> None:
        """Only someone who has the same data and asks the same question has the key."""
        self._proved[key] = result
        while len(self._proved) > self.limits.shared_results:
            self._proved.popitem(last=False)
