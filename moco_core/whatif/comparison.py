"""`moco_core.compare`, and what it returns."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

import pandas as pd

from moco_core.model.errors import InputError, quoted, suggestion
from moco_core.model.family import family_of
from moco_core.model.numbers import Number
from moco_core.model.problem import Problem
from moco_core.model.project import Project, project_of
from moco_core.model.result import Result
from moco_core.model.scenario import Change, Scenario
from moco_core.model.settings import Settings
from moco_core.whatif.batch import Batch, Progress
from moco_core.whatif.batch_result import BatchResult
from moco_core.whatif.importance import Loss, loss_scenarios, ranked_losses, usage_of
from moco_core.whatif.journal import Journal
from moco_core.whatif.robust import Robust, robust_pick
from moco_core.whatif.scenario_table import scenarios_from
from moco_core.whatif.sheets import frame_of, summary_sheet, usage_sheet
from moco_core.whatif.sweeps import Interval, Step, steps_of, sweep_scenarios, weight_intervals


class Comparison(BatchResult):
    """``comparison[name]`` is a scenario's `Result`. Its rows are those of ``edited(name)``."""

    def __repr__(self) -> str:
        return f"<Comparison: {len(self.findings):,} scenarios, {self.status}>"

    def _place(self, name: str) -> int:
        if name not in self.names:
            raise InputError(f"There is no scenario {quoted(name)}.{suggestion(name, self.names)}")
        return self.names.index(name)

    def __getitem__(self, name: str) -> Result:
        finding = self.findings[self._place(name)]
        if finding.result is None:
            raise InputError(f"Scenario {quoted(name)} has no result. {finding.reason}")
        return finding.result

    def edited(self, name: str) -> pd.DataFrame:
        """The scenario's table, which its solutions' rows refer to."""
        return self.variant(self._place(name)).edited()

    def to_frame(self) -> pd.DataFrame:
        """One row for the base and one for each scenario. Decimals become floats."""
        return frame_of(summary_sheet(self))

    def robust(self, objective: int | None = 0, by: str = "regret") -> Robust:
        """The solution that is best in the worst scenario, by ``value`` or by ``regret``."""
        return robust_pick(self.project, self.project.scenarios, objective, by)

    def steps(self) -> list[Step]:
        """For a sweep: each value with its finding, and whether the pick has changed since the last."""
        return steps_of(self)

    def weight_intervals(self, rule: str = "lex-max-ordering") -> list[Interval]:
        """The weights under which each point of the base's front is the pick; or under ``weighted-sum``."""
        front = self.fronts[0]
        return [] if front is None else weight_intervals(front, self.project.settings, rule)

    def usage(self) -> pd.DataFrame:
        """Each element, with whether it is in all, some or none of the base's solutions."""
        solutions = self.base.result.solutions if self.base.result else ()
        return frame_of(usage_sheet(usage_of(self.project, solutions)))

    def losses(self, workers: int | None = None) -> list[Loss]:
        """The elements of the base's pick, the one whose loss does most harm first."""
        project = loss_scenarios(self.project, self.base)
        return ranked_losses(Batch(project, workers=workers, base=self.base).result())


def compare(
    problem: Problem,
    scenarios: Sequence[Scenario] | pd.DataFrame | str | PathLike[str] = (),
    *,
    sweep: tuple[Change, Sequence[Number]] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    resume: str | PathLike[str] | None = None,
    progress: Progress | None = None,
    scales: str = "own",
    **options: Any,
) -> Comparison:
    """Solve a problem and each of its scenarios. ``options`` are those of `solve`, and hold for each solve.

    The scenarios are a list, or a table or file of changes or of origin-destination pairs. ``sweep`` makes
    them from one change and the values to try in it. All cores work unless ``workers`` says fewer, or
    ``scheduler`` gives the address of a Dask cluster. ``resume`` names a file that keeps what is done, for
    the next call. ``progress`` is called with the number done and the number of all. With ``normalise``,
    each scenario is scaled by its own ranges, or by the base's if ``scales`` is ``"base"``.

    >>> import moco_core
    >>> offers = pd.DataFrame({"name": ["a", "b", "c"], "price": [1, 6, 9], "days": [9, 6, 1]})
    >>> problem = moco_core.Problem(moco_core.from_frame(offers), "choice", ["price", "days"])
    >>> compare(problem, [Scenario("b is late", [Change.set("days", 12, "b")])])["b is late"].best.values
    (1, 9)
    """
    if isinstance(scenarios, pd.DataFrame | str | PathLike):
        scenarios = scenarios_from(scenarios)
    if sweep is not None and scenarios:
        raise InputError("Give scenarios or a sweep, not both.")
    listed = tuple(scenarios) if sweep is None else sweep_scenarios(*sweep)
    project = with_first_ends(replace(project_of(problem, Settings(**options)), scenarios=listed))
    memory = None if resume is None else Journal(resume)
    solved = Batch(
        project, workers=workers, scheduler=scheduler, memory=memory, progress=progress, scales=scales
    ).result()
    return Comparison(project, solved.base, solved.findings, solved.on_base_scales)


def with_first_ends(project: Project) -> Project:
    """A table of pairs needs no ends of the base's own: the first pair serves."""
    first = next((scenario for scenario in project.scenarios if isinstance(scenario, Scenario)), None)
    ends = {change.action: change.value for change in first.changes} if first else {}
    if "source" not in family_of(project).options:
        return project
    return replace(
        project, source=project.source or ends.get("source"), target=project.target or ends.get("target")
    )
