"""The least worst outcome of some objectives, by bisection over feasibility problems."""

from collections.abc import Sequence

import numpy as np

from moco_core.methods.task import Task
from moco_core.model.scale import Point


def next_level(task: Task, level: int, among: Sequence[int]) -> int:
    """No outcome of these objectives lies strictly between the level and the one returned."""
    instance, outcomes, above = task.instance, task.outcomes, []
    for q in among:
        value = max(outcomes.limit(q, level) + 1, instance.floor[q])
        if not instance.axes[q].is_sum and value <= instance.ceiling[q]:
            levels = instance.levels(q)
            value = max(value, int(levels[min(int(np.searchsorted(levels, value)), len(levels) - 1)]))
        above.append(outcomes.of(q, value))
    return min(above)


def least_worst(task: Task, box: Point, among: Sequence[int]) -> Point | None:
    instance, outcomes = task.instance, task.outcomes
    if (point := instance.best_within((), box)) is None:
        return None
    low = outcomes.worst(instance.floor, among)
    while low < (high := outcomes.worst(point, among)):
        if box == instance.ceiling and len(among) == len(box):
            task.run.raise_bound(low)
        middle = (low + high) // 2
        if (better := instance.best_within((), outcomes.capped(box, middle, among))) is None:
            low = next_level(task, middle, among)
        else:
            point = better
    return point
