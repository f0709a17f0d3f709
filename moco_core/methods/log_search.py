"""Any concept with a product among the objectives. Outcomes and utilities are not linear in its logarithm,
so picks other than the lexicographic one are made on the whole front.
"""

from moco_core.engine.vectors import envelope
from moco_core.methods.successive import SUCCESSIVE
from moco_core.methods.task import Method, Task
from moco_core.model.choices import CONCEPTS, FRONT_CONCEPTS
from moco_core.model.scale import Point


def _solve(task: Task) -> list[Point]:
    if task.concept == "lexicographic":
        return SUCCESSIVE.solve(task)
    front = task.instance.front_within([task.instance.ceiling])
    if task.concept in FRONT_CONCEPTS or not front:
        return front
    if task.utility is None:
        return [min(front, key=task.outcomes.worst_first)]
    task.utility.require_monotone(tuple(map(min, zip(*front))), envelope(front))
    return [min(front, key=task.utility.at)]


LOG_SEARCH = Method(
    "log-search", CONCEPTS, _solve, "a product", lambda shape: shape.has_product, takes_products=True
)
