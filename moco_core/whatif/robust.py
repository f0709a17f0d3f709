"""The one solution that does best in the worst scenario: lex-max-ordering, an objective a scenario."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import NamedTuple

from moco_core.engine.run import Observer, Run
from moco_core.families.building import instance_of
from moco_core.families.program.rules import with_rules_as_rows
from moco_core.model.discrete import is_continuous
from moco_core.model.errors import InputError, quoted, require_one_of
from moco_core.model.family import family_of
from moco_core.model.groups import groups_in
from moco_core.model.joint import Goal, Version, joint_of
from moco_core.model.kinds import kind_named
from moco_core.model.names import split_unit
from moco_core.model.problem import Problem, objectives_of
from moco_core.model.project import Project
from moco_core.model.result import Result, Solution, Status, axes_of
from moco_core.model.scale import Axis
from moco_core.model.scenario import Scenario
from moco_core.model.settings import Settings
from moco_core.solving import MOST_OBJECTIVES, Solver
from moco_core.whatif.findings import result_of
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


class _Scale(NamedTuple):
    weight: Fraction
    reference: Fraction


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
    problems = [variant.project.problem() for variant in variants]
    for name, problem in zip(names, problems):
        if unlike := family_of(base).unlike(problems[0], problem):
            note = f"{quoted(name)} {unlike}, so no one solution can serve both it and the base."
            return Robust("infeasible", by, note=note)

    optima: dict[Goal, Fraction] = {}
    for place, (name, problem) in enumerate(zip(names, problems)):
        for q in judged:
            concept = "max-ordering" if len(_places(problem)[q]) > 1 else "lexicographic"
            settings = Settings(concept, time_limit=time_left(clock))
            alone = result_of(with_one_objective(problem, q), settings, observer)
            if alone.status != "complete" or alone.best is None:
                return Robust(alone.status, by, note=f"In {quoted(name)}: {alone.notes[-1]}")
            optima[place, q] = _worst(alone.best.values, axes_of(alone)[0])
    scale = _base_result(plain_base, objective is None, clock)
    if not scale.weights or (objective is None and scale.status != "complete"):
        return Robust(scale.status, by, note=scale.notes[-1])
    firsts = [places[0] for places in _places(problems[0])]
    axes = [_as_one(axes_of(scale)[first]) for first in firsts]
    scales = {
        (place, q): _Scale(
            scale.weights[firsts[q]], optimum if by == "regret" else scale.reference[firsts[q]]
        )
        for (place, q), optimum in optima.items()
    }
    if objective is not None:
        least = min(axes[objective].sign * (optima[goal] - scales[goal].reference) for goal in scales)
        scales |= _tie_breakers(problems[0], axes, objective, len(scales), least)
    weights, reference = zip(*(scales[place, q] for place, q in scales for _ in _places(problems[place])[q]))
    settings = Settings("lex-max-ordering", weights=weights, reference=reference, time_limit=time_left(clock))
    versions = [Version(problem, variant.origin) for problem, variant in zip(problems, variants)]
    result = result_of(joint_of(versions, list(scales)), settings, observer)
    if result.best is None:
        none = "No single solution is feasible in the base and in all these scenarios."
        return Robust(result.status, by, note=none if result.status == "infeasible" else result.notes[-1])
    everywhere = [variant.carried_over(result.best.elements) for variant in variants]
    found = [solution for solution in everywhere if solution is not None]
    if len(found) < len(variants):
        return Robust("partial", by, note="The solver's answer failed the check against every scenario.")
    standings = tuple(
        Standing(names[place], axes[q], _worst([found[place].values[i] for i in own], axes[q]), optimum)
        for (place, q), optimum in optima.items()
        for own in [_places(problems[place])[q]]
    )
    note = "" if result.status == "complete" else result.notes[-1]
    return Robust(result.status, by, found[0], standings, note, axes_of(scale))


def _places(problem: Problem) -> list[range]:
    """Where each objective stands among a solution's values. One over groups has a place for each."""
    if program := problem.data.program:
        return [range(q, q + 1) for q in range(len(program.objectives))]
    groups = (kind_named(objective.kind).group for objective in objectives_of(problem))
    widths = (len(groups_in(problem.data, group)[1]) if group else 1 for group in groups)
    return [range(*ends) for ends in pairwise(accumulate(widths, initial=0))]


def _worst(values: Sequence[int | Decimal], axis: Axis) -> Fraction:
    return axis.sign * max(axis.sign * Fraction(value) for value in values)


def _as_one(axis: Axis) -> Axis:
    """The first group's axis, named for whichever group is worst off."""
    return replace(axis, name=f"worst {split_unit(axis.column)[0]}") if axis.is_per_member else axis


def _named_variant(base: Project, scenario: Scenario) -> Variant:
    try:
        return variant_of(base, scenario.changes)
    except InputError as error:
        raise InputError(f"In scenario {quoted(scenario.name)}: {error}") from None


def time_left(clock: Run) -> float | None:
    return None if clock.time_limit is None else max(0.0, clock.time_limit - clock.seconds)


def with_one_objective(problem: Problem, objective: int) -> Problem:
    # A program's rules may speak of the objectives that go.
    problem = with_rules_as_rows(problem, [])
    if program := problem.data.program:
        alone = replace(program, objectives=[program.objectives[objective]])
        return replace(problem, data=replace(problem.data, program=alone))
    return replace(problem, objectives=[problem.objectives[objective]])


def _base_result(base: Project, weighted: bool, clock: Run) -> Result:
    """A solve of the base, for its axes and for the weights and the reference that it settles on."""
    settings = Settings("lexicographic", time_limit=time_left(clock))
    if weighted:
        own = base.settings
        settings = replace(settings, weights=own.weights, reference=own.reference, normalise=own.normalise)
    return Solver(base.problem(), settings, clock.observer).result()


def _tie_breakers(
    base: Problem, axes: Sequence[Axis], judged: int, goals: int, least_outcome: Fraction
) -> dict[Goal, _Scale]:
    """The base's other objectives, measured from so far out that they always rank after the scenarios."""
    if len(axes) == 1 or goals + len(axes) - 1 > MOST_OBJECTIVES or is_continuous(base.data.program):
        return {}
    ceiling, margin = instance_of(base, Run()).ceiling, 1 - min(least_outcome, Fraction(0))
    return {
        (0, q): _Scale(
            Fraction(1), axis.ratio(max(ceiling[i] for i in _places(base)[q])) + axis.sign * margin
        )
        for q, axis in enumerate(axes)
        if q != judged
    }
