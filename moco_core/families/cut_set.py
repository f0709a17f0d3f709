"""Families that are hard even for one sum. Branch and cut solves them, under any side limits."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from copy import copy
from hashlib import blake2b
from itertools import islice

import numpy as np

from moco_core.engine.bound_set import BoundSet
from moco_core.engine.cutting.search import Polytope, Search
from moco_core.engine.cutting.wanted import Undominated, Wanted
from moco_core.engine.run import Run, Stopped
from moco_core.engine.vectors import dot, in_order, magnitude, total, weighted, within
from moco_core.engine.zones import Zones
from moco_core.families.conditions import Limit
from moco_core.families.feasible_set import FeasibleSet, Keep, rank_by_exclusion
from moco_core.model.numbers import Array
from moco_core.model.scale import Point

# Up to this total the simplex method still tells the last of several costs apart.
_LARGEST_MERGED = 2**36


class CutSet(FeasibleSet):
    """No solution may hold all the rows of another."""

    def __init__(self, size: int, run: Run) -> None:
        super().__init__(size, run)
        # The side limits that it keeps by itself.
        self.limits: list[Limit] = []
        # Methods ask again for the payoff table, and for a weighted sum whose answer ended a search.
        self._optima: dict[bytes, Array | None] = {}

    @abstractmethod
    def polytope(self, allowed: Array) -> Polytope: ...

    @abstractmethod
    def guess(self, cost: Array, allowed: Array) -> Array | None:
        """A cheap solution, if one is found quickly. It need not keep the limits."""

    def usable(self, cost: Array, allowed: Array, cutoff: int) -> Array:
        """A mask that holds the rows of all solutions up to the cutoff."""
        return allowed

    def absorbing(self, limits: Sequence[Limit]) -> tuple[FeasibleSet, list[Limit]]:
        if not limits:
            return self, []
        narrowed = copy(self)
        narrowed.limits, narrowed._optima = [*self.limits, *limits], {}
        return narrowed, []

    def _search(
        self, cost: Array, allowed: Array, limits: Sequence[Limit], wanted: Wanted, cutoff: int
    ) -> Search:
        polytope = self.polytope(self.usable(cost, allowed, cutoff))
        return Search(polytope, self.is_feasible, cost, [*self.limits, *limits], wanted, self.run)

    def minimise(self, costs: Sequence[Array], allowed: Array) -> Array | None:
        parts = (repr(part.tolist()).encode() if part.dtype.hasobject else part.tobytes() for part in costs)
        if (key := blake2b(b"|".join([*parts, allowed.tobytes()])).digest()) not in self._optima:
            self._optima[key] = self._minimise_limited(costs, allowed, ())
        return self._optima[key]

    def _minimise_limited(
        self, costs: Sequence[Array], allowed: Array, limits: Sequence[Limit]
    ) -> Array | None:
        if len(costs) > 1 and magnitude(merged := in_order(costs)) <= _LARGEST_MERGED:
            costs = [merged]
        best, limits = self.guess(costs[0], allowed), list(limits)
        if best is not None and any(total(column, best) > most for column, most in [*self.limits, *limits]):
            best = None
        try:
            for stage, cost in enumerate(costs, 1):
                wanted = Wanted(magnitude(cost) if best is None else total(cost, best) - 1)
                for rows in self._search(cost, allowed, limits, wanted, wanted.cutoff).solutions():
                    if total(cost, rows) <= wanted.cutoff:
                        best = rows
                        wanted.lower_to(total(cost, rows) - 1)
                if best is None:
                    return None
                if stage < len(costs):
                    least = total(cost, best)
                    tying = self._search(cost, allowed, limits, Wanted(least), least).usable()
                    allowed, limits = np.isin(np.arange(self.size), tying), [*limits, (cost, least)]
        except Stopped:
            if best is not None:
                self.salvage(best)
            raise
        return best

    def rank(self, cost: Array) -> Iterator[Array]:
        def best_of(forced: Array, allowed: Array) -> Array | None:
            holding = -np.bincount(forced, minlength=self.size), -len(forced)
            rows = self._minimise_limited([cost], allowed, [holding])
            return None if rows is None else np.append(forced, np.setdiff1d(rows, forced))

        return rank_by_exclusion(cost, self.allowed, best_of, lambda rows, _: [0] * len(rows), self.run)

    def listed(self, limits: Sequence[Limit], allowed: Array) -> Iterator[Array]:
        (cost, cutoff), seen = limits[-1], set[bytes]()
        for rows in self._search(cost, allowed, limits[:-1], Wanted(cutoff), cutoff).solutions():
            if rows.tobytes() not in seen and total(cost, rows) <= cutoff:
                seen.add(rows.tobytes())
                yield rows

    def explore(self, bound_set: BoundSet, boxes: Sequence[Point], allowed: Array, keep: Keep) -> None:
        """One search for each zone that the weighted sums leave, guided by the one that faces it."""
        count, sides = len(bound_set.columns) - len(bound_set.side_limits), bound_set.side_limits
        columns, quotas = bound_set.columns[:count], list(zip(bound_set.columns[count:], sides))
        zones, known = Zones([box[:count] for box in boxes], bound_set.floor[:count]), 0
        while len(zones):
            self.run.check()
            if known < len(bound_set.optima):
                new, known = list(islice(bound_set.optima.values(), known, None)), len(bound_set.optima)
                zones.exclude([point[:count] for point in new if within(point[count:], sides)])
                continue
            corner = zones.corner(0)
            if not bound_set.rule_out((*corner, *sides)):
                weights = bound_set.facing((*corner, *sides))[:count]
                if known < len(bound_set.optima):
                    continue
                self.run.begin_subproblem()
                weights = weights if any(weights) else (1,) * count
                wanted = Undominated(columns, weights, corner, bound_set.floor[:count])
                search = self._search(
                    weighted(columns, weights), allowed, quotas, wanted, dot(weights, corner)
                )
                for rows in search.solutions():
                    if wanted.holds(point := bound_set.point_of(rows)[:count]):
                        keep(rows)
                        wanted.exclude(point)
                        zones.exclude([point])
            zones.close(zones.inside(corner))
