"""The fair pick without the whole front.

The solutions whose worst outcome is at most some level form a box. Relaxations find a level that is
nearly the least; the lex-max-ordering optimum is on the small front of the first box that holds anything.
"""

from moco_core.engine.integer_model import Linear, combined
from moco_core.families.instance import Instance
from moco_core.methods.least_level import least_worst, next_level
from moco_core.methods.task import Method, Task
from moco_core.model.scale import Point

# Bisection ends, and the boxes start, at this share of the gap between the bounds.
_GAP_PARTS = 16
_FEW_OBJECTIVES = 4


def has_many_members(instance: Instance) -> bool:
    """With an objective for each client or worker, even the front at the least level is huge."""
    return len(instance.axes) > _FEW_OBJECTIVES and any(axis.is_per_member for axis in instance.axes)


def _best_known(task: Task) -> int:
    return min(map(task.outcomes.worst, task.run.found))


def _by_relaxation(task: Task) -> list[Point]:
    instance, outcomes, ceiling = task.instance, task.outcomes, task.instance.ceiling
    if instance.rule_out(ceiling):
        return []
    if not task.run.found and instance.best_within((), ceiling) is None:
        return []
    low, high = outcomes.worst(instance.floor), _best_known(task)
    while high - low > (_best_known(task) - low) // _GAP_PARTS:
        task.run.raise_bound(low)
        middle = (low + high) // 2
        if instance.rule_out(outcomes.capped(ceiling, middle)):
            low = next_level(task, middle, instance.objectives)
        else:
            high = min(middle, _best_known(task))
    step = (_best_known(task) - low) // _GAP_PARTS
    while True:
        task.run.raise_bound(low)
        level = min(low + step, _best_known(task))
        if front := instance.front_within([outcomes.capped(ceiling, level)]):
            return front
        low, step = next_level(task, level, instance.objectives), 2 * step + 1


def _by_integer_model(task: Task) -> list[Point]:
    """The min-max model gives the level. Its weights are rounded, so the box's front decides."""
    instance, outcomes = task.instance, task.outcomes
    lowest, highest = outcomes.worst(instance.floor), outcomes.worst(instance.ceiling)
    reach = max(
        abs(outcomes.of(q, v))
        for q in instance.objectives
        for v in (instance.floor[q], instance.ceiling[q], 0)
    )
    unit = max(1, min(outcomes.slopes) // 1000, reach >> 56)
    task.run.begin_subproblem()
    formulation = instance.formulate(instance.ceiling)
    worst = Linear(
        {formulation.model.variable(lowest // unit, 2 * abs(highest) // unit + (reach >> 8) // unit + 2): 1}
    )
    for q, (slope, offset) in enumerate(zip(outcomes.slopes, outcomes.offsets)):
        excess = combined([(slope // unit, formulation.objective(q)), (-1, worst)], -(offset // unit))
        formulation.model.require(excess, at_most=0)
    point = formulation.least(worst)
    if point is not None and unit == 1:
        task.run.raise_bound(outcomes.worst(point))
    if point is None and (point := instance.best_within((), instance.ceiling)) is None:
        return []
    return instance.front_within([outcomes.capped(instance.ceiling, outcomes.worst(point))])


def _any_min_max(task: Task) -> list[Point]:
    """The least total at the least level is on that level's front."""
    instance, outcomes = task.instance, task.outcomes
    if (point := least_worst(task, instance.ceiling, instance.objectives)) is None:
        return []
    task.run.raise_bound(outcomes.worst(point))
    task.run.begin_subproblem()
    formulation = instance.formulate(outcomes.capped(instance.ceiling, outcomes.worst(point)))
    total = combined((1, formulation.objective(q)) for q in instance.objectives)
    return list(filter(None, [formulation.minimise([total])]))


def _solve(task: Task) -> list[Point]:
    if task.concept == "max-ordering" and has_many_members(task.instance):
        return _any_min_max(task)
    front = _by_relaxation(task) if task.instance.has_relaxation else _by_integer_model(task)
    return sorted(front, key=task.outcomes.worst_first)[:1]


LEVEL_SEARCH = Method("level-search", ("max-ordering", "lex-max-ordering"), _solve)
