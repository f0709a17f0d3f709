"""The one solution that does best in the worst scenario: lex-max-ordering, an objective a scenario."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from moco_core.engine.run import Observer, Run
from moco_core.families.building import instance_of
from moco_core.formats.programs import program_dataset
from moco_core.model.discrete import is_continuous
from moco_core.model.errors import InputError, quoted, require_one_of
from moco_core.model.project import Project
from moco_core.model.result import Result, Solution, Status, axes_of
from moco_core.model.scale import Axis
from moco_core.model.scenario import Scenario
from moco_core.model.settings import Settings
from moco_core.solving import MOST_OBJECTIVES, Solver
from moco_core.whatif.common import Goal, solve_in_common, why_nothing_in_common
from moco_core.whatif.solving import carried_over, solve_variant
from moco_core.whatif.variant import Variant, has_each, variant_of

BASE = "Base"
YARDSTICKS = ("value", "regret")


@dataclass(frozen=True)
class Standing:
    """The robust pick in one scenario and one objective, beside the best that any solution does there."""

    scenario: str
    axis: Axis
    value: Fraction
    optimum: Fraction

    @property
    def regret(self) -> Fraction:
        return abs(self.value - self.optimum)


@dataclass(frozen=True)
class Robust:
    """``solution`` is in the base's terms, with its values in the base."""

    status: Status
    by: str
    solution: Solution | None = None
    standings: tuple[Standing, ...] = ()
    note: str = ""
    axes: tuple[Axis, ...] = ()


def worst_off_only(project: Project) -> Project:
    """An objective for each member is judged by the member that is worst off."""
    objectives = (replace(o, kind="bottleneck") if o.kind == "each" else o for o in project.objectives)
    return replace(project, objectives=tuple(objectives))


def robust_pick(
    base: Project,
    scenarios: Sequence[Scenario],
    objective: int | None = 0,
    by: str = "regret",
    observer: Observer | None = None,
) -> Robust:
    """Among the solutions that are feasible in the base and in every scenario.

    ``objective`` is the place of the one to judge by; the base's others break ties. With None all count,
    each in every scenario, on the base's weights. The base's time limit covers the whole search.
    """
    require_one_of("yardstick", by, YARDSTICKS)
    program, clock = base.dataset.program, Run(base.settings.time_limit, observer)
    count = len(program.objectives if program else base.objectives)
    if objective is None and has_each(base):
        raise InputError("With an objective for each member, judge by one objective: its worst-off member.")
    if objective is not None and not 0 <= objective < count:
        raise InputError(f"There is no objective number {objective + 1}. Choose from 1 to {count}.")
    judged = list(range(count)) if objective is None else [objective]
    if (len(scenarios) + 1) * len(judged) > MOST_OBJECTIVES:
        raise InputError(
            f"A robust pick weighs up to {MOST_OBJECTIVES} outcomes: here, the base and "
            f"{max(0, MOST_OBJECTIVES // len(judged) - 1)} scenarios. Use fewer scenarios, or one objective."
        )
    names, plain_base = [BASE, *(scenario.name for scenario in scenarios)], worst_off_only(base)
    variants = [_named_variant(plain_base, scenario) for scenario in (Scenario(BASE), *scenarios)]
    if reason := why_nothing_in_common(names, variants):
        return Robust("infeasible", by, note=reason)

    optima: dict[tuple[int, int], Fraction] = {}
    for place, (name, variant) in enumerate(zip(names, variants)):
        for q in judged:
            alone = solve_variant(_alone(variant, q, _time_left(clock)), observer)
            if alone.status != "complete" or alone.best is None:
                return Robust(alone.status, by, note=f"In {quoted(name)}: {alone.notes[-1]}")
            optima[place, q] = Fraction(alone.best.values[0])
    scale = _scale(plain_base, objective is None, clock)
    if not scale.weights or (objective is None and scale.status != "complete"):
        return Robust(scale.status, by, note=scale.notes[-1])
    axes = axes_of(scale)
    goals = [
        Goal(place, q, scale.weights[q], optimum if by == "regret" else scale.reference[q])
        for (place, q), optimum in optima.items()
    ]
    if objective is not None:
        goals += _tie_breakers(variants[0], goals, optima, axes)
    result, elements = solve_in_common(variants, goals, _time_left(clock), observer)
    if elements is None:
        none = "No single solution is feasible in the base and in all these scenarios."
        return Robust(result.status, by, note=none if result.status == "infeasible" else result.notes[-1])
    everywhere = [carried_over(variant, elements) for variant in variants]
    found = [solution for solution in everywhere if solution is not None]
    if len(found) < len(variants):
        return Robust("partial", by, note="The solver's answer failed the check against every scenario.")
    standings = tuple(
        Standing(names[place], axes[q], Fraction(found[place].values[q]), optimum)
        for (place, q), optimum in optima.items()
    )
    note = "" if result.status == "complete" else result.notes[-1]
    return Robust(result.status, by, found[0], standings, note, axes)


def _named_variant(base: Project, scenario: Scenario) -> Variant:
    try:
        return variant_of(base, scenario.changes)
    except InputError as error:
        raise InputError(f"In scenario {quoted(scenario.name)}: {error}") from None


def _time_left(clock: Run) -> float | None:
    return None if clock.time_limit is None else max(0.0, clock.time_limit - clock.seconds)


def _alone(variant: Variant, objective: int, time_limit: float | None) -> Variant:
    project = replace(variant.project, settings=Settings("lexicographic", time_limit=time_limit))
    if program := project.dataset.program:
        data = program_dataset(replace(program, objectives=[replace(program.objectives[objective])]))
        return replace(variant, project=replace(project, dataset=data))
    return replace(variant, project=replace(project, objectives=(project.objectives[objective],)))


def _scale(base: Project, weighted: bool, clock: Run) -> Result:
    """A solve of the base, for its axes and for the weights and the reference that it settles on."""
    settings = Settings("lexicographic", time_limit=_time_left(clock))
    if weighted:
        own = base.settings
        settings = replace(settings, weights=own.weights, reference=own.reference, normalise=own.normalise)
    return Solver(base.problem(), settings, clock.observer).result()


def _tie_breakers(
    base: Variant, goals: Sequence[Goal], optima: dict[tuple[int, int], Fraction], axes: Sequence[Axis]
) -> list[Goal]:
    """The base's other objectives, measured from so far out that they always rank after the scenarios."""
    program, judged = base.project.dataset.program, goals[0].objective
    if len(axes) == 1 or len(goals) + len(axes) - 1 > MOST_OBJECTIVES or is_continuous(program):
        return []
    least = min(axes[judged].sign * (optima[goal.variant, judged] - goal.reference) for goal in goals)
    ceiling = instance_of(base.project.problem(), Run()).ceiling
    return [
        Goal(0, q, Fraction(1), axis.ratio(ceiling[q]) + axis.sign * (1 - min(least, Fraction(0))))
        for q, axis in enumerate(axes)
        if q != judged
    ]
