"""What a solve works with: the instance, in integers wherever that can be, and the method."""

from moco_core.engine.run import Run
from moco_core.families.building import instance_of
from moco_core.families.instance import Instance
from moco_core.families.program.continuous import ContinuousProgram
from moco_core.families.program.instance import IntegerProgram, ValuesTooLarge
from moco_core.families.program.rules import with_rules_as_rows
from moco_core.methods import continuous, registry
from moco_core.methods.slack_search import SLACK_SEARCH
from moco_core.methods.task import Method, Shape
from moco_core.model.discrete import is_continuous
from moco_core.model.problem import Problem, objectives_of
from moco_core.model.settings import Settings


def shape_of(problem: Problem) -> Shape:
    program = problem.data.program
    kinds = ["sum"] * len(program.objectives) if program else [o.kind for o in objectives_of(problem)]
    kinds = ["sum" if kind.startswith("beyond=") else kind for kind in kinds]
    return Shape(problem.family, tuple("bottleneck" if kind == "kmax=1" else kind for kind in kinds))


def instance_for(problem: Problem, settings: Settings, run: Run) -> Instance:
    problem = with_rules_as_rows(problem, run.notes)
    return _exact_instance(problem, settings, run) or continuous.instance_for(problem, settings, run)


def _exact_instance(problem: Problem, settings: Settings, run: Run) -> Instance | None:
    """None for a program that needs floating point, or that is better served by it."""
    program = problem.data.program
    has_other_way = program and not program.all_integer and not continuous.objection(program, settings)
    if is_continuous(program) or (has_other_way and settings.method != "auto"):
        return None
    registry.require_applicable(settings.method, shape_of(problem), settings.concept)
    try:
        instance = instance_of(problem, run)
    except ValuesTooLarge:
        if has_other_way:
            return None
        raise
    if (settings.all_ties or settings.top) and isinstance(instance, IntegerProgram):
        instance.require_every_solution()
    return None if has_other_way and instance.doubt() else instance


def method_for(problem: Problem, settings: Settings, instance: Instance) -> Method:
    shape = shape_of(problem)
    if settings.share is not None and len(instance.axes) > 1 and not shape.has_product:
        return SLACK_SEARCH
    if isinstance(instance, ContinuousProgram):
        return continuous.FLOATING_POINT
    return registry.chosen_method(settings.method, shape, settings.concept, instance, settings.normalise)
