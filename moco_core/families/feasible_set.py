"""The structure of a family whose solutions are sets of rows: sum problems, and nothing about kinds."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

import numpy as np

from moco_core.engine import cpsat
from moco_core.engine.bound_set import BoundSet
from moco_core.engine.diagram import Core, build, widest_affordable
from moco_core.engine.diagram_front import all_solutions
from moco_core.engine.gap_search import GapSearch
from moco_core.engine.integer_model import IntegerModel, Linear
from moco_core.engine.ranking import ranked
from moco_core.engine.run import Run
from moco_core.engine.vectors import in_order, magnitude, total
from moco_core.engine.zones import Zones
from moco_core.families.conditions import Conditions, Limit
from moco_core.families.instance import CannotList
from moco_core.model.numbers import Array
from moco_core.model.scale import Point

MOST_FRUITLESS_STEPS = 300_000
_WIDEST_LISTED = 30_000
# Weighted sums of larger totals would leave 64 bits.
_LARGEST_SEARCHED = 2**46

Keep = Callable[[Array], object]
# Solutions that hold the first rows and none of the second.
Part = tuple[Array, tuple[int, ...]]


def with_patience(steps: Iterator[Array | None], run: Run) -> Iterator[Array]:
    """The solutions of a search that gives None for each step in between."""
    fruitless = 0
    for rows in run.checking(steps):
        fruitless = fruitless + 1 if rows is None else 0
        if rows is not None:
            yield rows
        elif fruitless > MOST_FRUITLESS_STEPS:
            raise CannotList


def as_linear(costs: Array) -> Linear:
    """Over a model whose first variables stand for the rows."""
    rows = np.flatnonzero(costs)
    return Linear(dict(zip(rows.tolist(), costs[rows].tolist())))


class FeasibleSet(ABC):
    """``allowed`` masks the rows that may be used. Several costs rank solutions one after the other."""

    # Under more side limits than these, the integer model beats the family's own searches.
    most_limits = 2
    # Whether one solution can hold all the rows of another.
    can_nest = False

    def __init__(self, size: int, run: Run) -> None:
        self.size, self.run = size, run
        self.allowed = np.ones(size, dtype=bool)
        # Takes the best solution of a search that is stopped.
        self.salvage: Keep = lambda rows: None

    def obey(self, conditions: Conditions) -> None:
        """Serve what costs nothing. The side limits catch whatever is not served."""
        self.allowed = conditions.allowed.copy()

    def absorbing(self, limits: Sequence[Limit]) -> tuple["FeasibleSet", list[Limit]]:
        """A set of this family that keeps some of the limits by itself, and the other limits."""
        return self, list(limits)

    @abstractmethod
    def is_feasible(self, rows: Array) -> bool: ...

    @abstractmethod
    def why_infeasible(self) -> str: ...

    @abstractmethod
    def minimise(self, costs: Sequence[Array], allowed: Array) -> Array | None: ...

    @abstractmethod
    def constrain(self, model: IntegerModel) -> None:
        """Make the model's first variables, one a row, describe a solution."""

    @abstractmethod
    def rank(self, cost: Array) -> Iterator[Array]:
        """All solutions of allowed rows, by rising cost."""

    def explore(self, bound_set: BoundSet, boxes: Sequence[Point], allowed: Array, keep: Keep) -> None:
        """Keep a solution for every point in the boxes that is nondominated in the bound set's columns."""
        zones = Zones(boxes, bound_set.floor)
        while len(zones):
            corner = zones.corner(0)
            if bound_set.rule_out(corner) or (rows := self._best_in(bound_set, allowed, corner)) is None:
                zones.close(zones.inside(corner))
            else:
                keep(rows)
                zones.exclude([bound_set.point_of(rows)])

    def _best_in(self, bound_set: BoundSet, allowed: Array, box: Point) -> Array | None:
        self.run.begin_subproblem()
        return self._minimise_in_model(bound_set.columns, allowed, list(zip(bound_set.columns, box)))

    def listed(self, limits: Sequence[Limit], allowed: Array) -> Iterator[Array]:
        """Every solution that keeps the limits. The last prunes most, and some solution keeps it."""
        raise CannotList

    def model(self, allowed: Array) -> IntegerModel:
        model = IntegerModel()
        for usable in allowed.tolist():
            model.variable(0, int(usable))
        self.constrain(model)
        return model

    def decode(self, values: list[int]) -> Array:
        return np.flatnonzero(values[: self.size])

    def minimise_within(
        self, costs: Sequence[Array], allowed: Array, limits: Sequence[Limit]
    ) -> Array | None:
        rows = self.minimise(costs, allowed)
        if rows is None or all(total(column, rows) <= limit for column, limit in limits):
            return rows
        return self._minimise_limited(costs, allowed, limits)

    def _minimise_limited(
        self, costs: Sequence[Array], allowed: Array, limits: Sequence[Limit]
    ) -> Array | None:
        return self._minimise_in_model(costs, allowed, limits)

    def _minimise_in_model(
        self, costs: Sequence[Array], allowed: Array, limits: Sequence[Limit]
    ) -> Array | None:
        model = self.model(allowed)
        for column, limit in limits:
            model.require(as_linear(column), at_most=limit)
        values = cpsat.minimise(model, [as_linear(cost) for cost in costs], self.run)
        return None if values is None else self.decode(values)


class DiagramSet(FeasibleSet):
    """A family that can say which decisions stay open near a weighted optimum."""

    # Whether the gap search may force a row in or out by its price.
    may_branch = False

    @abstractmethod
    def cores(self, cost: Array, allowed: Array) -> Callable[[int], Core]:
        """For a bound on the cost, a core that holds every solution within it."""

    def listed(self, limits: Sequence[Limit], allowed: Array) -> Iterator[Array]:
        core = self.cores(limits[-1][0], allowed)(limits[-1][1])
        diagram, is_whole = build(core, min(_WIDEST_LISTED, widest_affordable(core)), self.run)
        if not is_whole:
            raise CannotList
        columns, corner = zip(*limits)
        if diagram is not None:
            yield from with_patience(all_solutions(diagram, np.column_stack(columns), corner), self.run)

    def _minimise_limited(
        self, costs: Sequence[Array], allowed: Array, limits: Sequence[Limit]
    ) -> Array | None:
        """The front of one cost under side limits is its optimum. Later costs keep what it reached."""
        if len(limits) > self.most_limits or magnitude(costs[0]) > _LARGEST_SEARCHED:
            return self._minimise_in_model(costs, allowed, limits)
        count = max(
            n for n in range(1, len(costs) + 1) if magnitude(in_order(costs[:n])) <= _LARGEST_SEARCHED
        )
        cost, (columns, most), met = in_order(costs[:count]), zip(*limits), list[Array]()

        def keep(rows: Array | None) -> Array | None:
            if rows is not None and all(total(column, rows) <= limit for column, limit in limits):
                met.append(rows)
            return rows

        bound_set = BoundSet([cost, *columns], lambda weighted: keep(self.minimise(weighted, allowed)), most)
        if bound_set.extremes:
            self.explore(bound_set, [(magnitude(cost), *most)], allowed, keep)
        best = min(met, key=lambda rows: total(cost, rows), default=None)
        if best is None or count == len(costs):
            return best
        return self._minimise_limited(costs[count:], allowed, [*limits, (cost, total(cost, best))])

    def explore(self, bound_set: BoundSet, boxes: Sequence[Point], allowed: Array, keep: Keep) -> None:
        best_in = partial(self._best_in, bound_set, allowed)
        GapSearch(
            bound_set, partial(self.cores, allowed=allowed), best_in, keep, self.run, self.may_branch
        ).explore(boxes)


def rank_by_exclusion(
    cost: Array,
    usable: Array,
    best_of: Callable[[Array, Array], Array | None],
    extras: Callable[[Array, Array], Iterable[int | None]],
    run: Run,
) -> Iterator[Array]:
    """Rank solutions of which none holds another.

    ``best_of(forced, allowed)`` lists the forced rows first. ``extras(rows, allowed)`` bounds the price
    of doing without each row while keeping those before it; None says that this cannot be done.
    """

    def allowed_in(part: Part) -> Array:
        allowed = usable.copy()
        allowed[list(part[1])] = False
        return allowed

    def split(part: Part, rows: Array) -> Iterator[tuple[int, Part]]:
        for place, extra in enumerate(extras(rows, allowed_in(part))):
            if place >= len(part[0]) and extra is not None:
                yield extra, (rows[:place], (*part[1], int(rows[place])))

    everything: Part = (np.zeros(0, dtype=np.int64), ())
    return ranked(cost, everything, lambda part: best_of(part[0], allowed_in(part)), split, run)
