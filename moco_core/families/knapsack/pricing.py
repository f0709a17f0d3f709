"""The Lagrangian view of a knapsack: with a price on capacity, each item is decided on its own.

Any solution then costs the bound, plus a penalty for each item decided the other way, plus the price
of the room that it leaves. This holds exactly for any prices; good ones make the bound tight.
"""

import numpy as np

from moco_core.engine.diagram import Core
from moco_core.engine.run import Run
from moco_core.engine.vectors import dot, magnitude, total, weighted
from moco_core.families.knapsack import kernels
from moco_core.model.numbers import Array

_PIVOTS_A_CAPACITY = 200
_MOST_SECONDS = 0.5


def _rough_prices(cost: Array, weights: Array, capacities: Array, run: Run) -> list[float]:
    """The dual prices of the linear relaxation."""
    values = cost.astype(float)
    if len(capacities) == 1 and weights.min(initial=0) >= 0:
        wanted = (values < 0) & (weights[:, 0] > 0)
        rates, loads = -values[wanted] / weights[wanted, 0], weights[wanted, 0]
        order = np.argsort(-rates)
        fitting = np.searchsorted(np.cumsum(loads[order]), capacities[0], side="right")
        return [float(rates[order[fitting]]) if fitting < len(order) else 0.0]
    if not values.any():
        return [0.0] * len(capacities)
    # GLOP answers in an eighth of the time that scipy's linprog takes over these few rows.
    from ortools.linear_solver.python import model_builder_helper as glop
    from scipy.sparse import csr_matrix

    unit, loads = np.abs(values).max(), np.maximum(np.abs(weights).max(axis=0), 1)
    model, solver = glop.ModelBuilderHelper(), glop.ModelSolverHelper("glop")
    rows = np.full(len(loads), -np.inf), capacities / loads, csr_matrix((weights / loads).T)
    model.fill_model_from_sparse_data(np.zeros(len(values)), np.ones(len(values)), values / unit, *rows)
    # It can cycle on weights of very different sizes. Any prices are valid, so it may as well give up.
    solver.set_solver_specific_parameters(
        "use_dual_simplex: true use_preprocessing: false "
        f"max_number_of_iterations: {_PIVOTS_A_CAPACITY * len(loads)}"
    )
    solver.set_time_limit_in_seconds(min(run.seconds_left, _MOST_SECONDS))
    solver.solve(model)
    if solver.status() != glop.SolveStatus.OPTIMAL:
        return [0.0] * len(capacities)
    return np.nan_to_num(np.maximum(-solver.dual_values(), 0) * unit / loads, posinf=0).tolist()


class Pricing:
    """For the free ``items``. All amounts are in units of ``1 / scale`` of the cost."""

    def __init__(self, cost: Array, weights: Array, capacities: Array, items: Array, run: Run) -> None:
        cost, weights = cost[items], weights[items]
        rough = _rough_prices(cost, weights, capacities, run)
        reach = [magnitude(column) + abs(int(room)) + 1 for column, room in zip(weights.T, capacities)]
        self.scale = max(256, int(2**56 / (magnitude(cost) + 1 + sum(p * r for p, r in zip(rough, reach)))))
        prices = [int(price * self.scale) for price in rough]
        net = weighted([cost, *weights.T], [self.scale, *prices])
        if dot(prices, reach) >= 2**58:
            net = net.astype(object)
        packed = np.flatnonzero(net < 0)
        self.base, self.room = items[packed], capacities - weights[packed].sum(axis=0)
        self.bound = total(net, packed) - dot(prices, capacities.tolist())
        self.widest_gap = magnitude(net) + dot(prices, reach)
        order = np.argsort(np.abs(net), kind="stable")
        self.items, self.penalties = items[order], np.abs(net)[order]
        self.changes = np.where((net < 0)[:, None], -weights, weights)[order]
        self.prices, self._reach = np.array(prices, dtype=net.dtype), reach

    @property
    def least(self) -> int:
        return -(-self.bound // self.scale)

    def optimum(self, most_states: int) -> tuple[Array | None, bool]:
        """Under one capacity: the best items if any fit, and whether that many states sufficed."""
        gap, cap = self.widest_gap, self._rate_caps(self.widest_gap)[0]
        changes = np.ascontiguousarray(self.changes[:, 0])
        price, room = int(self.prices[0]), int(self.room[0])
        flips, outcome = kernels.best_flips(
            changes, self.penalties, price, room, self.scale, gap, cap, most_states
        )
        return np.setxor1d(
            self.base, self.items[flips], assume_unique=True
        ) if outcome > 0 else None, outcome >= 0

    def _rate_caps(self, gap: int) -> list[int]:
        """Under these, a rate times the room stays in 64 bits."""
        exact = self.penalties.dtype.hasobject
        return [gap + 1 if exact else min(gap + 1, 2**60 // reach) for reach in self._reach]

    def core(self, bound: int) -> Core:
        gap = min(bound * self.scale - self.bound, self.widest_gap)
        count = int(np.searchsorted(self.penalties, gap, side="right"))
        # A layer that flips nothing still tests the base solution.
        items, dtype = np.append(-1, self.items[:count]), self.penalties.dtype
        penalties = np.append(np.array([gap + 1], dtype=dtype), self.penalties[:count])
        changes = np.vstack([np.zeros_like(self.room), self.changes[:count]])

        def later_rates(amounts: Array, most: Array) -> Array:
            rates = np.where(
                amounts > 0, np.minimum(penalties[:, None] // np.maximum(amounts, 1), most), most
            )
            return np.ascontiguousarray(np.minimum.accumulate(np.vstack([rates[1:], most])[::-1])[::-1])

        cap = np.array(self._rate_caps(gap), dtype=dtype)
        rates = later_rates(changes, self.prices), later_rates(-changes, cap)
        parts = (items, changes, penalties, self.prices, *rates, gap)
        return Core(self.base, self.room, count + 1, kernels.grow, parts, dtype)
