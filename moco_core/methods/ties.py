"""The solutions that share a point with a listed one, or that the concept likes as much."""

from collections.abc import Iterator, Sequence
from itertools import takewhile

from moco_core.engine import cpsat
from moco_core.engine.run import Chosen
from moco_core.families.instance import CannotList, Instance
from moco_core.methods.runners_up import box_as_good_as, identity, one_by_one
from moco_core.methods.task import Shape, Task
from moco_core.model.choices import FRONT_CONCEPTS
from moco_core.model.scale import Point

# With more objectives, the front at the least worst outcome is far larger than the ties on it.
_MOST_FOR_A_FRONT = 5


def ties(task: Task, shape: Shape, points: Sequence[Point]) -> Iterator[Chosen]:
    """All but the solutions at ``points``, which are the concept's answer. All are Pareto optimal."""
    instance, found, others = task.instance, task.run.found, list[Point]()
    if task.concept not in (*FRONT_CONCEPTS, "lexicographic"):
        counted = None if task.concept == "lex-max-ordering" else 1
        best = task.rank(points[0])[:counted]
        if counted is None and len(instance.axes) > _MOST_FOR_A_FRONT:
            following = one_by_one(task, shape, found[points[0]])
            yield from takewhile(lambda chosen: task.rank(instance.evaluate(chosen)) == best, following)
            return
        front = instance.front_within([box_as_good_as(task, points[0])])
        others = sorted(
            (p for p in front if task.rank(p)[:counted] == best and p != points[0]), key=task.rank
        )
    yield from (found[point] for point in others)
    for point in [*points, *others]:
        yield from _others_at(instance, point)


def _others_at(instance: Instance, point: Point) -> Iterator[Chosen]:
    """Nothing dominates the point, so all that lies in its box lies on it."""
    known = {identity(instance, first := instance.run.found[point]): first}
    try:
        for chosen in instance.listed_within(point):
            if known.setdefault(identity(instance, chosen), chosen) is chosen:
                yield chosen
    except CannotList:
        formulation = instance.formulate(point)
        for chosen in known.values():
            formulation.exclude(chosen)
        while (values := cpsat.minimise(formulation.model, [], instance.run)) is not None:
            instance.run.begin_subproblem()
            formulation.exclude(chosen := formulation.decode(values))
            # The model of a product holds near ties too.
            if instance.evaluate(chosen) == point:
                yield chosen
