"""Lex-max-ordering of a sum and a bottleneck: lower the threshold until the sum becomes the worse.

Algorithm 1 of Ehrgott, Lexicographic Max-Ordering: A Solution Concept for Multicriteria
Combinatorial Optimization, 1995. As printed it compares maxima only and stops at the first rise, which
can miss the optimum; here whole sorted vectors are compared.
"""

from moco_core.engine.vectors import replaced
from moco_core.methods.task import Method, Task
from moco_core.methods.two_phase import bounds_at
from moco_core.model.scale import Point


def _solve(task: Task) -> list[Point]:
    instance, outcomes = task.instance, task.outcomes
    summed = [axis.is_sum for axis in instance.axes].index(True)
    bottleneck, box = 1 - summed, instance.ceiling
    met: list[Point] = []
    while True:
        point = instance.best_within([summed], box)
        task.report_subproblem(box, point)
        if point is None:
            return met
        met = [min([*met, point], key=outcomes.worst_first)]
        # Lower thresholds can only raise the sum.
        task.run.raise_bound(min(outcomes.of(summed, point[summed]), outcomes.worst(met[0])))
        task.run.report(bounds_at, task, met[0])
        if outcomes.of(summed, point[summed]) > outcomes.worst(met[0]):
            return met
        box = replaced(box, bottleneck, point[bottleneck] - 1)


SUM_BOTTLENECK = Method(
    "sum-bottleneck",
    ("lex-max-ordering",),
    _solve,
    "one sum and one bottleneck",
    lambda shape: sorted(shape.kinds) == ["bottleneck", "sum"],
)
