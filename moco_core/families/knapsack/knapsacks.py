"""Knapsacks as a feasible set."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from moco_core.engine import cpsat
from moco_core.engine.diagram import Core, build, widest_affordable
from moco_core.engine.diagram_front import nondominated_solutions
from moco_core.engine.integer_model import IntegerModel
from moco_core.engine.ranking import ranked
from moco_core.engine.run import Run
from moco_core.engine.vectors import in_order, magnitude, total
from moco_core.families.conditions import Limit
from moco_core.families.feasible_set import DiagramSet, FeasibleSet, as_linear
from moco_core.families.knapsack.pricing import Pricing
from moco_core.model.numbers import Array

# With more, the integer model is faster than diagrams over the room left.
MOST_CAPACITIES = 4
_FIRST_WIDTH = 512
_STATE_BUDGETS = (8_000, 250_000, 8_000_000)
# The first items are decided as in a solution, except the last of them, which is turned.
_Part = tuple[Array, int]


class Knapsacks(DiagramSet):
    most_limits, can_nest = 0, True

    def __init__(self, size: int, capacities: Sequence[Limit], run: Run) -> None:
        super().__init__(size, run)
        self._stated = list(capacities)
        columns, rooms = zip(*(capacities or [(np.zeros(size, dtype=np.int64), 0)]))
        self.weights = np.column_stack(columns)
        self.capacities = np.array(
            [max(-magnitude(c) - 1, min(r, magnitude(c))) for c, r in zip(columns, rooms)]
        )
        lightest = np.minimum(self.weights, 0).sum(axis=0)
        self.could_fit = (np.maximum(self.weights, 0) + lightest <= self.capacities).all(axis=1)

    def absorbing(self, limits: Sequence[Limit]) -> tuple[FeasibleSet, list[Limit]]:
        if not limits or len(self._stated) + len(limits) > MOST_CAPACITIES:
            return self, list(limits)
        narrower = Knapsacks(self.size, [*self._stated, *limits], self.run)
        narrower.allowed = self.allowed
        return narrower, []

    def is_feasible(self, rows: Array) -> bool:
        fits = (self.weights[rows].sum(axis=0) <= self.capacities).all()
        return bool(fits and np.bincount(rows).max(initial=0) <= 1)

    def why_infeasible(self) -> str:
        return "A capacity is negative, and no set of items keeps all the capacities."

    def cores(self, cost: Array, allowed: Array) -> Callable[[int], Core]:
        return self._pricing(cost, self.capacities, allowed).core

    def _pricing(self, cost: Array, room: Array, allowed: Array) -> Pricing:
        return Pricing(cost, self.weights, room, np.flatnonzero(allowed & self.could_fit), self.run)

    def minimise(self, costs: Sequence[Array], allowed: Array) -> Array | None:
        return self._minimise_in(self.capacities, costs, allowed)

    def _minimise_in(self, room: Array, costs: Sequence[Array], allowed: Array) -> Array | None:
        """Widen the gap until a solution shows, then look for better ones until a whole diagram has none."""
        cost = in_order(costs)
        pricing = self._pricing(cost, room, allowed)
        for most_states in _STATE_BUDGETS if len(room) == 1 else ():
            self.run.check()
            best, is_proved = pricing.optimum(most_states)
            if is_proved:
                return best
        costs_twice, most = np.column_stack([cost, cost]), magnitude(cost)
        first_gap = int(pricing.penalties[:16][-1]) // pricing.scale if len(pricing.penalties) else most
        best, bound, width = None, min(pricing.least + first_gap, most), _FIRST_WIDTH
        while bound >= pricing.least:
            core = pricing.core(bound)
            if width > 8 * widest_affordable(core):
                return self._minimise_by_model(room, costs, allowed)
            diagram, whole = build(core, min(width, widest_affordable(core)), self.run)
            limits = np.array([[bound, bound]], dtype=cost.dtype)
            found = [] if diagram is None else nondominated_solutions(diagram, costs_twice, limits, self.run)
            if found:
                best, bound = found[0], total(cost, found[0]) - 1
            if whole and (best is not None or bound >= most):
                break
            if best is None:
                bound = min(bound + 3 * (bound - pricing.least) + 1, most)
            width *= 1 if whole else 8
        return best

    def _minimise_by_model(self, room: Array, costs: Sequence[Array], allowed: Array) -> Array | None:
        model = IntegerModel()
        for usable in allowed.tolist():
            model.variable(0, int(usable))
        self._keep_within(model, room)
        values = cpsat.minimise(model, [as_linear(cost) for cost in costs], self.run)
        return None if values is None else self.decode(values)

    def rank(self, cost: Array) -> Iterator[Array]:
        places = np.arange(self.size)

        def best_of(part: _Part) -> Array | None:
            rows, decided = part
            packed = np.setxor1d(rows[rows < decided], places[decided - 1 : decided] if decided else rows)
            rest = self._minimise_in(
                self.capacities - self.weights[packed].sum(axis=0), [cost], self.allowed & (places >= decided)
            )
            return None if rest is None else np.append(packed, rest)

        def split(part: _Part, rows: Array) -> list[tuple[int, _Part]]:
            return [(0, (rows, turned + 1)) for turned in range(part[1], self.size) if self.allowed[turned]]

        return ranked(cost, (places[:0], 0), best_of, split, self.run)

    def constrain(self, model: IntegerModel) -> None:
        self._keep_within(model, self.capacities)

    def _keep_within(self, model: IntegerModel, room: Array) -> None:
        for column, capacity in zip(self.weights.T, room.tolist()):
            model.require(as_linear(column), at_most=capacity)
