"""Why rules leave no staffing, in terms of tasks and of those who could take them."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

import numpy as np

from moco_core.engine import cpsat
from moco_core.engine.integer_model import IntegerModel, summed
from moco_core.engine.run import Run, Stopped
from moco_core.families.assignment.staffings import Staffings
from moco_core.families.conditions import Conditions, conditions_of
from moco_core.model.elements import elements_in
from moco_core.model.errors import listing, quoted
from moco_core.model.groups import groups_in, staffing_ends
from moco_core.model.numbers import plain
from moco_core.model.problem import Problem
from moco_core.model.scopes import groups_of, rules_of


def shortage_in(problem: Problem, run: Run) -> str:
    """For rules that are known to conflict. Empty if the tasks are not to blame."""
    task_end, worker_end = staffing_ends(problem)
    staffings = Staffings(*groups_in(problem.data, task_end), run)
    conditions = conditions_of(problem, Run())
    takers = np.bincount(staffings.tasks[conditions.allowed], minlength=len(staffings.names))
    if not takers.all() and conditions.limits.most.min(initial=0) >= 0:
        names = [staffings.names[task] for task in np.flatnonzero(takers == 0)]
        return f"Nobody can take {listing(names)}, even with nothing else to do."
    if overload := next(_overloads(problem, staffings), ""):
        return overload
    if not (tasks := _clashing(staffings, conditions)):
        return ""
    workers, names = groups_in(problem.data, worker_end)
    able = np.unique(workers[conditions.allowed & np.isin(staffings.tasks, tasks)])
    return (
        f"There is no room for {'all of ' * (len(tasks) > 1)}{listing([staffings.names[t] for t in tasks])} "
        f"within the limits of {listing([names[worker] for worker in able])}, and nobody else can step in."
    )


def _overloads(problem: Problem, staffings: Staffings) -> Iterator[str]:
    """Limits that add up to less than the tasks need, each given to whoever needs least."""
    data = problem.data
    for rule in rules_of(problem):
        if rule.verb not in ("total", "count") or rule.sign == ">=" or not rule.per:
            continue
        groups = groups_of(rule, elements_in(problem), problem.decimals, [])
        column = data.numbers(rule.column or rule.verb, problem.decimals)
        needs = column.integers * np.bincount(groups.rows, minlength=staffings.size)
        lightest = staffings.minimise([needs], staffings.allowed)
        needed = Fraction(int(needs[lightest].sum()), 10**column.places)
        if needed > (room := sum((amount for _, amount in groups.each()), Fraction(0))):
            what = f" of {quoted(column.name)}" if rule.column else " places"
            yield f"The tasks need at least {plain(needed)}{what}, but the limits add up to {plain(room)}."


def _clashing(staffings: Staffings, conditions: Conditions) -> list[int]:
    """Tasks that cannot all be given out: as few as there is time to find. Ever shorter runs are left out."""
    tasks = list(range(len(staffings.names)))
    with suppress(Stopped):
        step = len(tasks)
        while step:
            for start in reversed(range(0, len(tasks), step)):
                if not _can_give_out(rest := tasks[:start] + tasks[start + step :], staffings, conditions):
                    tasks = rest
            step //= 2
    return tasks


def _can_give_out(tasks: list[int], staffings: Staffings, conditions: Conditions) -> bool:
    model, due = IntegerModel(), set(tasks)
    for usable in conditions.allowed.tolist():
        model.variable(0, int(usable))
    for task in range(len(staffings.names)):
        model.require(summed(staffings.rows_of(task).tolist()), int(task in due), 1)
    conditions.limits.constrain(model, staffings.run)
    return cpsat.minimise(model, [], staffings.run) is not None
