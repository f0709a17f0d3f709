"""A slack for a front that may be stopped, whatever method is after it.

Exact searches are fastest when they finish one part of the front at a time, and then they prove nothing about
the rest. So beside a long one runs a slack search, on an instance of its own. It takes a small share of the
time, and a finished solve uses nothing of it.
"""

from contextlib import suppress
from fractions import Fraction
from threading import Event, Thread

from moco_core.engine.kernel import while_compiling
from moco_core.engine.run import Chosen, Run, Stopped, Unbounded
from moco_core.methods.slack_search import SLACK_SEARCH
from moco_core.methods.task import Task
from moco_core.model.errors import InputError
from moco_core.model.problem import Problem
from moco_core.model.scale import Outcomes, Point
from moco_core.model.settings import Settings
from moco_core.preparing import instance_for

# The most objectives: beyond these the zones are too many for any slack to be proved in time.
SCOUTED = 8
# Most solves are over by then.
WAIT_SECONDS = 0.5
_FIRST_SECONDS, _LATER_SHARE = 0.15, 0.05
# This close to a time limit the solve will hardly finish, so the scout no longer holds back.
_LAST_SECONDS = 3
_PAUSE_SECONDS = 0.02
_FINEST = Fraction(1, 10_000)


class _SparingRun(Run):
    """Pauses in `check` while it is over its share of the time."""

    def __init__(self, main: Run) -> None:
        super().__init__(main.time_limit, main.observer)
        self.started, self.ended, self._paused = main.started, Event(), main.seconds

    def _is_due(self) -> bool:
        seconds, limit = self.seconds, self.time_limit
        if limit is not None and seconds > max(limit / 4, limit - _LAST_SECONDS):
            return True
        return seconds > WAIT_SECONDS and seconds - self._paused < _FIRST_SECONDS + _LATER_SHARE * seconds

    def check(self) -> None:
        super().check()
        while not self._is_due():
            before = self.seconds
            self.ended.wait(_PAUSE_SECONDS)
            self._paused += self.seconds - before
            super().check()


class Scout:
    def __init__(self, problem: Problem, outcomes: Outcomes, main: Run) -> None:
        self._run = _SparingRun(main)
        self._thread = Thread(target=self._work, args=(problem, outcomes), name="moco-scout", daemon=True)
        self._thread.start()

    def _work(self, problem: Problem, outcomes: Outcomes) -> None:
        run = self._run
        while_compiling.set(run.check)
        with suppress(Stopped, Unbounded, InputError, MemoryError):
            run.check()
            instance = instance_for(problem, Settings(within=_FINEST), run)
            if not instance.doubt():
                SLACK_SEARCH.solve(Task(instance, "pareto", outcomes, None, _FINEST))

    def findings(self) -> tuple[Point | None, dict[Point, Chosen]]:
        """The slack is read first, so that the solutions hold all that it rests on."""
        return self._run.slack, self._run.found.copy()

    def recall(self) -> None:
        self._run.is_over = True
        self._run.ended.set()
        self._thread.join(0.3)
