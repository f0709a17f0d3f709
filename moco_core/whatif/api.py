"""`moco_core.compare`."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

import pandas as pd

from moco_core.model.errors import InputError
from moco_core.model.numbers import Number
from moco_core.model.problem import Problem
from moco_core.model.project import Project, project_of
from moco_core.model.scenario import Change, Scenario
from moco_core.model.settings import Settings
from moco_core.whatif.batch import Batch, Progress
from moco_core.whatif.comparison import Comparison
from moco_core.whatif.journal import Journal
from moco_core.whatif.scenario_table import scenarios_from
from moco_core.whatif.sweeps import sweep_scenarios


def compare(
    problem: Problem,
    scenarios: Sequence[Scenario] | pd.DataFrame | str | PathLike[str] = (),
    *,
    sweep: tuple[Change, Sequence[Number]] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    resume: str | PathLike[str] | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Comparison:
    """Solve a problem and each of its scenarios. ``options`` are those of `solve`, and hold for each solve.

    The scenarios are a list, or a table or file of changes or of origin-destination pairs. ``sweep`` makes
    them from one change and the values to try in it. All cores work unless ``workers`` says fewer, or
    ``scheduler`` gives the address of a Dask cluster. ``resume`` names a file that keeps what is done, for
    the next call. ``progress`` is called with the number done and the number of all.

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
    return Batch(project, workers=workers, scheduler=scheduler, memory=memory, progress=progress).result()


def with_first_ends(project: Project) -> Project:
    """A table of pairs needs no ends of the base's own: the first pair serves."""
    first = next((scenario for scenario in project.scenarios if isinstance(scenario, Scenario)), None)
    ends = {change.action: change.value for change in first.changes} if first else {}
    if project.family != "path":
        return project
    return replace(
        project, source=project.source or ends.get("source"), target=project.target or ends.get("target")
    )
