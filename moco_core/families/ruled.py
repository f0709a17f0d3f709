"""Side limits on any family, each taken up only once a solution breaks it.

Without some of the limits the problem is a relaxation. If all that a search of the relaxation meets keeps
them anyway, its answer stands. So a limit that does not bite costs one sum for each solution.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TypeVar

from moco_core.engine.factors import Factors
from moco_core.engine.run import Chosen, Run
from moco_core.engine.vectors import dot
from moco_core.families.conditions import Limit, SideLimits
from moco_core.families.instance import CannotList, Formulation, Instance
from moco_core.model.numbers import Array
from moco_core.model.result import Elements
from moco_core.model.scale import Point

Answer = TypeVar("Answer")
# The family's own searches under these limits; None leaves them to the integer model.
Narrow = Callable[[Sequence[Limit]], Instance | None]

_MOST_TAKEN_UP = 24
_MOST_SKIPPED = 5000


class _Broken(Exception):
    def __init__(self, limits: list[int]) -> None:
        self.limits = limits


def under_limits(plain: Instance, limits: SideLimits, narrow: Narrow = lambda limits: None) -> Instance:
    return Ruled(plain, limits, narrow) if len(limits) else plain


class Ruled(Instance):
    def __init__(self, plain: Instance, limits: SideLimits, narrow: Narrow) -> None:
        super().__init__(plain.axes, plain.floor, plain.ceiling, plain.run)
        self.plain, self.limits, self._narrow = plain, limits, narrow
        self.has_relaxation = plain.has_relaxation
        self._taken_up: list[int] = []
        # None once the integer model has all the limits.
        self._relaxed: Instance | None = plain if plain.has_relaxation else None
        plain.vet = self._vet

    def _vet(self, chosen: Chosen) -> None:
        if broken := self.limits.broken_by(chosen):
            raise _Broken(broken)

    def _take_up(self, broken: list[int]) -> None:
        is_new = set(broken).isdisjoint(self._taken_up)
        self._taken_up += broken
        self._relaxed = None
        if is_new and len(self._taken_up) <= _MOST_TAKEN_UP:
            self._relaxed = self._narrow([self.limits.limit(index) for index in self._taken_up])
        if self._relaxed is not None:
            self._relaxed.vet = self._vet

    def _lazily(self, search: Callable[[Instance], Answer], modelled: Callable[[], Answer]) -> Answer:
        while self._relaxed is not None:
            try:
                return search(self._relaxed)
            except _Broken as broken:
                self._take_up(broken.limits)
        return modelled()

    def evaluate(self, chosen: Chosen) -> Point:
        return self.plain.evaluate(chosen)

    def is_feasible(self, chosen: Chosen) -> bool:
        return self.plain.is_feasible(chosen) and not self.limits.broken_by(chosen)

    def why_infeasible(self) -> str:
        return self.plain.why_infeasible()

    def elements(self, chosen: Chosen) -> Elements:
        return self.plain.elements(chosen)

    def chosen(self, elements: Elements) -> Chosen | None:
        return self.plain.chosen(elements)

    def levels(self, objective: int) -> Array:
        return self.plain.levels(objective)

    def factors(self) -> dict[int, Factors]:
        return self.plain.factors()

    def relaxed_with(self, costs: Mapping[int, Array], run: Run) -> Instance | None:
        return self._relaxed and self._relaxed.relaxed_with(costs, run)

    def formulate(self, box: Point) -> Formulation:
        formulation = self.plain.formulate(box)
        self.limits.constrain(formulation.model, self.run)
        return formulation

    def best_within(self, order: Sequence[int], box: Point) -> Point | None:
        return self._lazily(
            lambda r: r.best_within(order, box), lambda: Instance.best_within(self, order, box)
        )

    def best_weighted(self, weights: Point) -> Point | None:
        return self._lazily(lambda r: r.best_weighted(weights), lambda: Instance.best_weighted(self, weights))

    def rule_out(self, box: Point) -> bool:
        def modelled() -> bool:
            return self.best_within((), box) is None if self.has_relaxation else Instance.rule_out(self, box)

        return self._lazily(lambda r: r.rule_out(box), modelled)

    def front_within(self, boxes: Sequence[Point]) -> list[Point]:
        return self._lazily(lambda r: r.front_within(boxes), lambda: Instance.front_within(self, boxes))

    def listed_within(self, box: Point) -> Iterator[Chosen]:
        listed = self._lazily(lambda r: r.listed_within(box), lambda: Instance.listed_within(self, box))
        skipped = 0
        for chosen in listed:
            if not self.limits.broken_by(chosen):
                yield chosen
            elif (skipped := skipped + 1) > _MOST_SKIPPED:
                raise CannotList

    def ranked(self, weights: Point) -> Iterator[Point]:
        """After a limit is taken up the ranking starts again, and skips what it has given."""
        reached: int | None = None
        while True:
            try:
                for point in (
                    super().ranked(weights) if self._relaxed is None else self._relaxed.ranked(weights)
                ):
                    if reached is None or dot(weights, point) >= reached:
                        reached = dot(weights, point)
                        yield point
                return
            except _Broken as broken:
                self._take_up(broken.limits)
