"""The state of one solve: its deadline, what it has found, and who is watching."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from math import inf
from threading import Event
from time import perf_counter
from typing import TypeVar

from moco_core.model.numbers import Array
from moco_core.model.scale import Point
from moco_core.model.steps import Step, StepLog

# A solution as families hold it: rows, site numbers, or the values of the variables.
Chosen = Array

# The most memory that the labels of one search, or the solutions kept, may take.
MEMORY_BUDGET = 1_500_000_000
# An element of a kept solution: once in an array, and once as a Python integer in the result.
_BYTES_AN_ENTRY = 48
_STEPS_BETWEEN_CHECKS = 32

Item = TypeVar("Item")


class Stopped(Exception):
    """The solve cannot finish. The message says why; what was found so far stands."""


class Unbounded(Exception):
    """An objective can be improved without end. The message names it."""


class Met(Exception):
    """Ends a search that has found what `Run.until` asked for."""


@dataclass
class Effort:
    """Of a series of CP-SAT calls, in seconds by a count of its work. ``limit`` is for each call."""

    limit: float = inf
    spent: float = 0.0
    met_hard_model: bool = False


class Observer:
    """Watches a solve from outside. Set `stop` to end it early, from any thread."""

    def __init__(self, keep_steps: bool = False) -> None:
        self.stop = Event()
        self.steps: list[Step] | None = StepLog() if keep_steps else None


class Run:
    def __init__(self, time_limit: float | None = None, observer: Observer | None = None) -> None:
        self.started = perf_counter()
        self.time_limit = time_limit
        self.observer = observer or Observer()
        self.found: dict[Point, Chosen] = {}
        self._kept_bytes = 0
        # What the user should know about how the data was taken.
        self.notes: list[str] = []
        self.is_over = False
        self.subproblems = 0
        self.effort = Effort()
        # A proved lower bound on what the concept minimises first.
        self.bound: int | Fraction | None = None
        # Every point of the true front has a found one that is worse by at most this much.
        self.slack: Point | None = None
        self._is_enough: Callable[[Point], bool] | None = None

    def restart_clock(self) -> None:
        """Waiting in a queue does not count against the time limit."""
        self.started = perf_counter()

    @property
    def seconds(self) -> float:
        return perf_counter() - self.started

    @property
    def seconds_left(self) -> float:
        """For an outside solver's own limit, which is a little late so that `check` names the cause."""
        return inf if self.time_limit is None else max(self.time_limit - self.seconds, 0) + 0.05

    def check(self) -> None:
        if self.is_over or self.observer.stop.is_set():
            raise Stopped("Stopped on request.")
        if self.time_limit is not None and self.seconds >= self.time_limit:
            raise Stopped(f"Stopped at the time limit of {self.time_limit:g} s.")

    def checking(self, items: Iterable[Item]) -> Iterator[Item]:
        """For long loops of short steps."""
        for count, item in enumerate(items):
            if not count % _STEPS_BETWEEN_CHECKS:
                self.check()
            yield item

    def check_memory(self, size: int) -> None:
        if size > MEMORY_BUDGET:
            raise Stopped(f"Stopped because the search would need over {MEMORY_BUDGET / 1e9:g} GB of memory.")

    def keep(self, point: Point, chosen: Chosen) -> None:
        if self.found.setdefault(point, chosen) is chosen:
            self._kept_bytes += _BYTES_AN_ENTRY * (len(point) + len(chosen) + 8)
            self.check_memory(self._kept_bytes)
            if self._is_enough is not None and self._is_enough(point):
                raise Met

    @contextmanager
    def until(self, is_enough: Callable[[Point], bool]) -> Iterator[None]:
        """``is_enough`` is asked of each new point."""
        self._is_enough = is_enough
        try:
            yield
        finally:
            self._is_enough = None

    def begin_subproblem(self) -> None:
        self.check()
        self.subproblems += 1

    def raise_bound(self, bound: int | Fraction) -> None:
        self.bound = bound if self.bound is None else max(self.bound, bound)

    def report(self, make_step: Callable[..., Step], *arguments: object) -> None:
        """The step is only made when someone keeps steps."""
        if self.observer.steps is not None:
            self.observer.steps.append(make_step(*arguments))


class SideRun(Run):
    """A search with points of its own, under the deadline of the run that it serves."""

    def __init__(self, served: Run) -> None:
        super().__init__(served.time_limit, served.observer)
        self.served, self.started, self.notes = served, served.started, served.notes
        self.on_keep: Callable[[Chosen], object] = lambda chosen: None

    def check(self) -> None:
        self.served.check()

    def begin_subproblem(self) -> None:
        self.served.begin_subproblem()

    def keep(self, point: Point, chosen: Chosen) -> None:
        if point not in self.found:
            super().keep(point, chosen)
            self.on_keep(chosen)
