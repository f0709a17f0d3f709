"""Solve a base and its scenarios."""

from collections.abc import Callable
from dataclasses import replace
from typing import Protocol

from moco_core.engine.run import Observer
from moco_core.model.errors import InputError, quoted, require_one_of
from moco_core.model.project import Project
from moco_core.model.scenario import Scenario
from moco_core.whatif.batch_result import BatchResult
from moco_core.whatif.cluster import solve_on_cluster
from moco_core.whatif.findings import Finding, changes_key, finding_of, result_of
from moco_core.whatif.processes import Shared, solve_in_processes
from moco_core.whatif.variant import variant_of
from moco_core.whatif.yardstick import SCALES, Yardstick, yardstick_of

# Takes the number of scenarios done, and the number of all.
Progress = Callable[[int, int], object]


class Memory(Protocol):
    """Findings from earlier runs."""

    def get(self, key: str) -> Finding | None: ...

    def put(self, key: str, finding: Finding) -> None: ...


class Batch:
    """Shaped like `Solver`: call `result` once, and meanwhile `so_far` from any thread.

    ``base`` is the finding for the project itself, where that is known. ``scales`` says whose ranges
    normalise a scenario.
    """

    def __init__(
        self,
        project: Project,
        observer: Observer | None = None,
        *,
        base: Finding | None = None,
        workers: int | None = 1,
        scheduler: str | None = None,
        memory: Memory | None = None,
        progress: Progress | None = None,
        scales: str = "own",
    ) -> None:
        require_one_of("choice of scales", scales, SCALES)
        if workers is not None and workers < 1:
            raise InputError("The number of workers must be 1 or more.")
        scenarios, names = project.scenarios, set()
        for scenario in scenarios:
            if not isinstance(scenario, Scenario):
                raise InputError(
                    "Give a list of scenarios, such as [Scenario('Shut', [Change.close('A', 'B')])]."
                )
            if scenario.name in names:
                raise InputError(f"Two scenarios are called {quoted(scenario.name)}. Give each its own name.")
            names.add(scenario.name)
        self.project, self._given = project, base
        self.observer, self.workers, self.scheduler = observer or Observer(), workers, scheduler
        self.memory, self.progress = memory, progress
        self.scales = scales
        self._yardstick: Yardstick | None = None
        self._base, self._findings, self._done = Finding(), [Finding()] * len(scenarios), 0

    def so_far(self) -> BatchResult:
        return BatchResult(self.project, self._base, tuple(self._findings), self._yardstick is not None)

    def result(self) -> BatchResult:
        """A fault of the base raises `InputError`; that of a scenario is its finding."""
        base, scenarios = replace(self.project, scenarios=()), self.project.scenarios
        self._base = self._given or self._solved_base(base)
        pick = self._base.pick.elements if self._base.pick else None
        if self.scales == "base":
            self._yardstick = yardstick_of(base.settings, self._base.result)
        shared, marks = Shared(base, pick, self._yardstick), [self._yardstick] if self._yardstick else []
        keys = [changes_key(base, scenario.changes, pick, *marks) for scenario in scenarios]

        def keep(place: int, finding: Finding) -> None:
            self._findings[place] = finding
            self._done += 1
            if self.memory is not None:
                self.memory.put(keys[place], finding)
            if self.progress is not None:
                self.progress(self._done, len(scenarios))

        waiting = {}
        for place, key in enumerate(keys):
            if self.memory is not None and (known := self.memory.get(key)):
                keep(place, known)
            else:
                waiting[place] = scenarios[place].changes
        if waiting and self.scheduler is not None:
            solve_on_cluster(shared, waiting, keep, self.observer, self.scheduler)
        elif waiting:
            solve_in_processes(shared, waiting, keep, self.observer, self.workers)
        return self.so_far()

    def _solved_base(self, base: Project) -> Finding:
        key = changes_key(base, (), "base")
        if self.memory is not None and (known := self.memory.get(key)):
            return known
        variant = variant_of(base, ())
        result = result_of(base.problem(), base.settings, self.observer)
        finding = finding_of(variant, result, result.best)
        if self.memory is not None:
            self.memory.put(key, finding)
        return finding
