"""Which elements matter: how often the front uses each, and what losing one of the pick's would cost."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from moco_core.model.discrete import has_endless_front
from moco_core.model.elements import elements_in, label, rows_in
from moco_core.model.errors import InputError
from moco_core.model.family import family_of
from moco_core.model.kinds import kind_named
from moco_core.model.names import tidy
from moco_core.model.objective import Objective
from moco_core.model.project import Project
from moco_core.model.result import Solution
from moco_core.model.scale import Axis
from moco_core.model.scenario import Change, Scenario
from moco_core.model.settings import Settings
from moco_core.whatif.batch_result import BatchResult
from moco_core.whatif.findings import Finding, for_the_pick, on_scales_of, ranking
from moco_core.whatif.variant import has_each


def used(solution: Solution) -> list[int | str]:
    elements = solution.elements
    return (
        [name for name, value in elements.items() if value] if isinstance(elements, dict) else list(elements)
    )


def for_fronts(project: Project) -> Project:
    """The same data and scenarios, asked for all trade-offs.

    An objective for each member becomes their worst and their total: the full front is past reading.
    The totals of groups become their sum.
    """
    program, objectives = project.dataset.program, list[Objective]()
    for objective in project.objectives:
        kinds = ("bottleneck", "sum") if objective.kind == "each" else (objective.kind,)
        kinds = ("sum",) if kind_named(objective.kind).group else kinds
        objectives += [replace(objective, kind=kind) for kind in kinds]
    concept = "supported" if has_endless_front(program) else "pareto"
    scenarios = tuple(
        Scenario(s.name, [change for change in s.changes if change.action not in ("concept", "weights")])
        for s in project.scenarios
    )
    settings = Settings(concept, time_limit=project.settings.time_limit, within=project.settings.within)
    objectives = list(dict.fromkeys(objectives)) if has_each(project) else objectives
    return replace(project, objectives=tuple(objectives), settings=settings, scenarios=scenarios)


@dataclass(frozen=True)
class Usage:
    """For every element, the number of the ``total`` solutions that hold it."""

    elements: Sequence[int | str]
    names: Sequence[str]
    counts: Sequence[int]
    total: int

    def kind(self, count: int) -> str:
        return "none" if not count else "all" if count == self.total else "some"

    def in_(self, kind: str) -> list[int]:
        """The places of the elements that are in ``all``, ``some`` or ``none`` of the solutions."""
        return [place for place, count in enumerate(self.counts) if self.kind(count) == kind]


def usage_of(project: Project, solutions: Sequence[Solution]) -> Usage:
    counts = Counter(element for solution in solutions for element in used(solution))
    elements: Sequence[int | str]
    if family_of(project).chooses == "rows":
        elements, names = range(len(project.dataset.table)), rows_in(project).labels()
    else:
        offered = {tidy(name) for name in project.options.get("candidates", ())}  # type: ignore[attr-defined]
        everyone = (name for name, *_ in elements_in(project).all_names())
        elements = names = [name for name in everyone if name in offered or not offered]
    return Usage(elements, names, [counts[element] for element in elements], len(solutions))


@dataclass(frozen=True)
class Loss:
    """What becomes of the pick without one element. ``changes`` are new values less old ones."""

    element: str
    finding: Finding
    changes: tuple[tuple[Axis, Fraction], ...]


def loss_scenarios(project: Project, base: Finding) -> Project:
    """A scenario for each element of the pick. All keep the base's scales, so that their harms compare."""
    if base.result is None or base.pick is None:
        raise InputError("The base has no solution, so there is nothing to lose.")
    rows, scenarios = rows_in(project), []
    for element in used(base.pick):
        names, twin = ((element,), None) if isinstance(element, str) else rows.reference(element)
        scenarios.append(
            Scenario(label(project, names, twin) or "(no name)", [Change("close", element=names, twin=twin)])
        )
    settings = on_scales_of(for_the_pick(project.settings), base.result)
    return replace(project, settings=settings, scenarios=tuple(scenarios))


def ranked_losses(comparison: BatchResult) -> list[Loss]:
    """Those that leave no solution come first; then by what the concept ranks by; the unsolved last."""
    before = comparison.base.measures(comparison.base.pick)
    losses = [
        Loss(name, f, tuple((axis, new - old) for (axis, new), (_, old) in zip(f.measures(f.pick), before)))
        for name, f in zip(comparison.names, comparison.findings)
    ]
    return sorted(losses, key=lambda loss: _badness(comparison.project.settings, loss.finding), reverse=True)


def _badness(settings: Settings, finding: Finding) -> tuple[int, list[Fraction]]:
    result, pick = finding.result, finding.pick
    if result is None or pick is None:
        return (2 if finding.status == "infeasible" else 0), []
    return 1, ranking(settings, result, pick.values)
