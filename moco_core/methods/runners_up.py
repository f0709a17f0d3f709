"""The best solutions in order, dominated ones included.

Where a family can list the solutions in a box, a box grows from the optimum until it holds enough. Where it
cannot, or too many tie, the concept is solved again and again without the solutions already given.
"""

from collections.abc import Hashable, Iterator, Sequence
from fractions import Fraction
from itertools import islice
from math import ceil, floor

from moco_core.engine.factors import Factors
from moco_core.engine.run import Chosen
from moco_core.engine.vectors import envelope, replaced, within
from moco_core.families.instance import CannotList, Formulation, Instance
from moco_core.families.products import Products
from moco_core.methods import registry
from moco_core.methods.task import Shape, Task
from moco_core.model.numbers import Array
from moco_core.model.scale import Point

# A box may hold this many solutions, and this many more for each that is wanted.
MOST_SORTED = 2000
_SPARE = 20
_FIRST_SHARE, _GROWTH = 2.0**-12, 1.5


def identity(instance: Instance, chosen: Chosen) -> Hashable:
    elements = instance.elements(chosen)
    return tuple(elements.values()) if isinstance(elements, dict) else frozenset(elements)


def runners_up(task: Task, shape: Shape, best: Point, count: int) -> Iterator[Chosen]:
    """Up to ``count`` solutions after the one at ``best``, which is optimal."""
    instance, first = task.instance, task.run.found[best]
    try:
        near = _enough_near(task, best, count + 1) if count else []
    except CannotList:
        yield from islice(one_by_one(task, shape, first), count)
    else:
        given = identity(instance, first)
        yield from islice((chosen for chosen in near if identity(instance, chosen) != given), count)


def box_as_good_as(task: Task, point: Point) -> Point:
    """Holds every solution that is as good as the point in what the concept ranks by first."""
    ceiling = task.instance.ceiling
    if task.concept == "lexicographic":
        return replaced(ceiling, 0, point[0])
    if task.utility is None:
        box = task.outcomes.capped(ceiling, task.outcomes.worst(point))
    else:
        value = task.utility.or_worst(point)
        just_above = value + Fraction(1, 10**40) * (1 + abs(value)) if isinstance(value, Fraction) else value
        box = task.utility.better_than(just_above, tuple(map(floor, task.ideal)), ceiling) or ceiling
    # The limits are whole, but a product may lie anywhere below the next step.
    return tuple(min(v + axis.is_product, top) for v, axis, top in zip(box, task.instance.axes, ceiling))


def _enough_near(task: Task, best: Point, count: int) -> list[Chosen]:
    instance, most, share = task.instance, MOST_SORTED + _SPARE * count, 0.0
    scales = [max(1, abs(value), far - value) for value, far in zip(best, envelope(task.run.found))]
    box: Point | None = None
    while True:
        reach = tuple(min(v + ceil(share * s), top) for v, s, top in zip(best, scales, instance.ceiling))
        if box != (box := box_as_good_as(task, reach)) or reach == instance.ceiling:
            if len(listed := list(islice(instance.listed_within(box), most + 1))) > most:
                raise CannotList
            ranks = [task.rank(instance.evaluate(chosen)) for chosen in listed]
            if (
                within(instance.ceiling, box)
                or sum(rank[0] <= task.rank(reach)[0] for rank in ranks) >= count
            ):
                return [listed[place] for place in sorted(range(len(listed)), key=ranks.__getitem__)]
            if reach == instance.ceiling:
                raise CannotList
        share = max(_FIRST_SHARE, _GROWTH * share)


def one_by_one(task: Task, shape: Shape, first: Chosen) -> Iterator[Chosen]:
    """The solutions after ``first``. This empties ``run.found``, on which the methods build."""
    given, run = [first], task.run
    concept = "lex-max-ordering" if task.concept == "max-ordering" else task.concept
    while True:
        rest = _without(task.instance, given)
        method = registry.chosen_method("auto", shape, concept, rest)
        if not (points := method.solve(Task(rest, concept, task.outcomes, task.utility))):
            return
        given.append(run.found[points[0]])
        yield given[-1]


def _without(whole: Instance, given: Sequence[Chosen]) -> Instance:
    whole.run.found.clear()
    if isinstance(whole, Products):
        return Products(_without(whole.guide, given), whole.run)
    return _Without(whole, given)


class _Without(Instance):
    """Only the integer model can leave solutions out."""

    def __init__(self, whole: Instance, given: Sequence[Chosen]) -> None:
        super().__init__(whole.axes, whole.floor, whole.ceiling, whole.run)
        self.whole, self.given = whole, list(given)

    def evaluate(self, chosen: Chosen) -> Point:
        return self.whole.evaluate(chosen)

    def is_feasible(self, chosen: Chosen) -> bool:
        return self.whole.is_feasible(chosen)

    def why_infeasible(self) -> str:
        return "No other solution is left."

    def levels(self, objective: int) -> Array:
        return self.whole.levels(objective)

    def factors(self) -> dict[int, Factors]:
        return self.whole.factors()

    def formulate(self, box: Point) -> Formulation:
        formulation = self.whole.formulate(box)
        for chosen in self.given:
            formulation.exclude(chosen)
        return formulation
