"""The front of bottlenecks and k-max objectives, with at most one sum: one subproblem a threshold vector.

Algorithms 1 to 3 of Gorski, Klamroth and Ruzika, Generalized Multiple Objective Bottleneck Problems, 2010.
"""

from moco_core.engine.thresholds import sweep_thresholds
from moco_core.methods.task import Method, Task
from moco_core.model.scale import Point


def _solve(task: Task) -> list[Point]:
    instance = task.instance
    optimised = next((q for q, axis in enumerate(instance.axes) if axis.is_sum), 0)

    def solve(limits: Point) -> list[Point]:
        point = instance.best_within([optimised], limits)
        task.report_subproblem(limits, point)
        return [] if point is None else [point]

    def skipped(limits: Point, answer: list[Point]) -> None:
        task.report_subproblem(limits, answer[0] if answer else None, skipped=True)

    limited = [q for q in instance.objectives if q != optimised]
    sweep_thresholds(instance.ceiling, instance.floor, limited, solve, task.run, skipped)
    return instance.known_front([instance.ceiling])


THRESHOLD = Method(
    "threshold",
    ("pareto",),
    _solve,
    "bottlenecks and k-max, with at most one sum",
    lambda shape: shape.sums <= 1,
)
