"""Lex-max-ordering by counting: as few outcomes as possible at the worst value, then at the next.

Model (7) of Ogryczak and Śliwiński, On Direct Methods for Lexicographic Min-Max Optimization, 2006, in its
counting form (6). The next value is read off the best solution so far, so values that no optimum
takes cost nothing.
"""

from moco_core.engine.integer_model import Linear, combined
from moco_core.methods.least_level import least_worst
from moco_core.methods.ordered_outcomes import report_places
from moco_core.methods.task import Method, Task
from moco_core.model.family import family_named
from moco_core.model.scale import Point

_LEVELS_BETWEEN_UNIQUENESS_TESTS = 6


def _solve(task: Task) -> list[Point]:
    instance, outcomes = task.instance, task.outcomes
    if (point := least_worst(task, instance.ceiling, instance.objectives)) is None:
        return []
    task.run.raise_bound(outcomes.worst(point))
    formulation = instance.formulate(outcomes.capped(instance.ceiling, outcomes.worst(point)))

    def count_above(level: int) -> Linear:
        return combined((1, formulation.exceeds(q, outcomes.limit(q, level))) for q in instance.objectives)

    fixed, rounds, bounded_at = 0, 0, outcomes.worst(point)
    while fixed < len(point):
        task.run.begin_subproblem()
        level = outcomes.worst_first(point)[fixed]
        if level < bounded_at:
            formulation.model.require(count_above(level), at_most=fixed)
        count, bounded_at = count_above(level - 1), level - 1
        formulation.model.require(count, at_most=sum(value >= level for value in outcomes.worst_first(point)))
        point = formulation.minimise([count], known=point) if count.terms else point
        assert point is not None
        reached = sum(value >= level for value in outcomes.worst_first(point))
        formulation.model.require(count, at_most=reached)
        rounds += 1
        # Once a single solution is left, its remaining levels need no proof one by one.
        is_far = len(set(outcomes.worst_first(point)[reached:])) > _LEVELS_BETWEEN_UNIQUENESS_TESTS
        if (
            is_far
            and rounds % _LEVELS_BETWEEN_UNIQUENESS_TESTS == 0
            and formulation.is_only_solution(point, count)
        ):
            reached = len(point)
        if reached > fixed:
            report_places(task, point, fixed := reached)
    return [point]


ORDERED_VALUES = Method(
    "ordered-values",
    ("lex-max-ordering",),
    _solve,
    "outcomes from a known finite set: each, bottleneck or k-max",
    lambda shape: not shape.sums or family_named(shape.family).is_single,
)
