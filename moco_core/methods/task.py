"""What a method is given, and how it describes itself."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from moco_core.engine.vectors import envelope
from moco_core.families.instance import Instance
from moco_core.methods.utility import Utility
from moco_core.model.kinds import kind_named
from moco_core.model.scale import Outcomes, Point
from moco_core.model.steps import Constrained, Extreme


class Task:
    def __init__(
        self,
        instance: Instance,
        concept: str,
        outcomes: Outcomes,
        utility: Utility | None,
        within: Fraction | None = None,
    ) -> None:
        self.instance, self.run = instance, instance.run
        self.concept, self.outcomes, self.utility = concept, outcomes, utility
        # The slack that is good enough, as a share of each objective's range.
        self.within = within

    def rank(self, point: Point) -> list[Any]:
        """Less is better for the concept. A point never ranks after one that it dominates."""
        if self.utility is not None:
            return [self.utility.or_worst(point), *point]
        return list(point) if self.concept == "lexicographic" else self.outcomes.worst_first(point)

    @cached_property
    def payoff(self) -> list[Point]:
        """Each objective's lexicographic optimum; empty when there is no solution."""
        instance, table = self.instance, []
        for q in instance.objectives:
            if (point := instance.best_within(instance.starting_with(q), instance.ceiling)) is None:
                break
            table.append(point)
        return table

    @property
    def ideal(self) -> Point:
        return tuple(point[q] for q, point in enumerate(self.payoff))

    def extremes(self) -> list[Point]:
        """The payoff table, reported step by step."""
        for objective, point in enumerate(self.payoff):
            self.run.report(lambda q, point: Extreme(q, self.instance.solution(point)), objective, point)
        return self.payoff

    def checked_utility(self) -> tuple[Utility, Point]:
        """The utility, once seen to be monotone, and a box that holds the whole front."""
        assert self.utility is not None
        self.utility.require_monotone(self.ideal, envelope(self.payoff))
        return self.utility, envelope(self.payoff) if len(self.payoff) <= 2 else self.instance.ceiling

    def report_subproblem(self, limits: Point, point: Point | None, skipped: bool = False) -> None:
        def step() -> Constrained:
            axes, ceiling = self.instance.axes, self.instance.ceiling
            shown: list[Fraction | None] = [
                a.ratio(v) if v < top else None for a, v, top in zip(axes, limits, ceiling)
            ]
            verdict = "skipped" if skipped else "infeasible" if point is None else "solved"
            return Constrained(
                tuple(shown), verdict, None if point is None else self.instance.solution(point)
            )

        self.run.report(step)


@dataclass(frozen=True)
class Shape:
    """What decides whether a method applies. An ``each`` counts as one kind, for any number of members."""

    family: str
    kinds: tuple[str, ...]

    @property
    def sums(self) -> int:
        """The totals of groups count as several."""
        return self.kinds.count("sum") + 2 * sum(bool(kind_named(kind).group) for kind in self.kinds)

    @property
    def only_sums(self) -> bool:
        return not any(kind_named(kind).k for kind in self.kinds)

    @property
    def has_product(self) -> bool:
        return any(kind_named(kind).is_product for kind in self.kinds)


@dataclass(frozen=True)
class Method:
    """``solve`` returns the front, or the one pick; nothing when there is no solution."""

    name: str
    concepts: tuple[str, ...]
    solve: Callable[[Task], list[Point]]
    needs: str = "any objectives"
    suits: Callable[[Shape], bool] = lambda shape: True
    takes_products: bool = False

    def applies_to(self, shape: Shape) -> bool:
        return self.suits(shape) and (self.takes_products or not shape.has_product)
