"""Spanning trees as a feasible set."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from moco_core.engine.diagram import Core, narrow_order
from moco_core.engine.integer_model import IntegerModel, Linear, summed
from moco_core.engine.run import Run
from moco_core.engine.vectors import beyond, in_order, total, weighted
from moco_core.families.conditions import Conditions
from moco_core.families.feasible_set import DiagramSet, Limit, rank_by_exclusion
from moco_core.families.tree import kernels
from moco_core.model.errors import quoted
from moco_core.model.network import Network
from moco_core.model.numbers import Array


class Trees(DiagramSet):
    may_branch = True

    def __init__(self, network: Network, run: Run) -> None:
        super().__init__(len(network.tails), run)
        self.names, self.nodes = network.nodes, len(network.nodes)
        self.tails, self.heads = network.tails, network.heads

    def obey(self, conditions: Conditions) -> None:
        """Other edges at a piece of required ones move to one of its nodes, so every tree needs it."""
        super().obey(conditions)
        if len(conditions.required):
            kept, leaders = self._forest(conditions.required)
            is_kept = np.isin(np.arange(self.size), kept)
            self.tails, self.heads = (
                np.where(is_kept, end, leaders[end]) for end in (self.tails, self.heads)
            )

    def _forest(self, order: Array) -> tuple[Array, Array]:
        return kernels.forest(order, self.tails, self.heads, self.nodes)

    def _tree(self, order: Array) -> Array | None:
        rows = self._forest(order)[0]
        return rows if len(rows) == self.nodes - 1 else None

    def is_feasible(self, rows: Array) -> bool:
        return len(rows) == self.nodes - 1 and self._tree(rows) is not None

    def why_infeasible(self) -> str:
        members = np.unique(self._forest(np.arange(self.size))[1], return_index=True)[1]
        first, second = (quoted(self.names[node]) for node in np.sort(members)[:2])
        return f"No tree spans the graph's {len(members):,} components: nothing joins {first} to {second}."

    def minimise(self, costs: Sequence[Array], allowed: Array) -> Array | None:
        order = np.argsort(costs[0]) if len(costs) == 1 else np.lexsort(costs[::-1])
        rows = self._tree(order[allowed[order]])
        return None if rows is None else np.sort(rows)

    def _minimise_limited(
        self, costs: Sequence[Array], allowed: Array, limits: Sequence[Limit]
    ) -> Array | None:
        if len(limits) == 1 and np.isin(limits[0][0], (0, 1)).all():
            return self._minimise_with_quota(in_order(costs), allowed, *limits[0])
        return super()._minimise_limited(costs, allowed, limits)

    def _minimise_with_quota(self, cost: Array, allowed: Array, marked: Array, quota: int) -> Array | None:
        """Polynomial: on a matroid, a Lagrangian penalty on the marked edges leaves no duality gap."""

        def penalised(penalty: int, *ties: Array) -> Array:
            self.run.check()
            rows = self.minimise([weighted([cost, marked], [1, penalty]), *ties], allowed)
            assert rows is not None
            return rows

        low, high = 0, int(cost.max()) - int(cost.min()) + 1
        if total(marked, penalised(high, marked)) > quota:
            return None
        while low < high:
            middle = (low + high) // 2
            low, high = (
                (low, middle) if total(marked, penalised(middle, marked)) <= quota else (middle + 1, high)
            )
        # Among the trees that tie at this penalty, fill the quota exactly.
        preferred = np.zeros(self.size, dtype=bool)
        fewest = penalised(low, marked)
        preferred[fewest[marked[fewest] == 1]] = True
        most = penalised(low, ~preferred, 1 - marked)
        preferred[most[(marked[most] == 1) & ~preferred[most]][: quota - preferred.sum()]] = True
        return penalised(low, ~preferred, marked)

    def _swap_prices(self, tree: Array, cost: Array, allowed: Array) -> Array:
        return kernels.swap_prices(tree, allowed, self.tails, self.heads, cost, beyond(cost))

    def rank(self, cost: Array) -> Iterator[Array]:
        order, far = np.argsort(cost, kind="stable"), beyond(cost)

        def best_of(forced: Array, allowed: Array) -> Array | None:
            return self._tree(np.append(forced, order[allowed[order]]))

        def extras(rows: Array, allowed: Array) -> list[int | None]:
            prices = self._swap_prices(rows, cost, allowed)[rows].tolist()
            return [None if price == far else price for price in prices]

        return rank_by_exclusion(cost, self.allowed, best_of, extras, self.run)

    def cores(self, cost: Array, allowed: Array) -> Callable[[int], Core]:
        tree = self.minimise([cost], allowed)
        assert tree is not None
        prices, least = self._swap_prices(tree, cost, allowed), total(cost, tree)

        def core(bound: int) -> Core:
            gap = min(bound - least, beyond(cost) - 1)
            fixed, edges = tree[prices[tree] > gap], np.flatnonzero(prices <= gap)
            pieces, piece = np.unique(self._forest(fixed)[1], return_inverse=True)
            tails, heads = piece[self.tails[edges]], piece[self.heads[edges]]
            position = narrow_order(len(pieces), tails, heads)
            tails, heads = (
                np.minimum(position[tails], position[heads]),
                np.maximum(position[tails], position[heads]),
            )
            order = np.lexsort((tails, heads))
            edges, tails, heads = edges[order], tails[order], heads[order]
            last_layer = np.zeros(len(pieces), dtype=np.int64)
            np.maximum.at(last_layer, np.append(tails, heads), np.tile(np.arange(len(edges)), 2))
            budget = bound - total(cost, fixed)
            parts = (edges, tails, heads, cost[edges], np.argsort(cost[edges]), last_layer, budget)
            return Core(
                fixed,
                np.arange(len(pieces)),
                len(edges),
                kernels.grow,
                parts,
                cost.dtype,
            )

        return core

    def constrain(self, model: IntegerModel) -> None:
        """Every node but the first has one parent, and takes one unit of a flow that comes down from it."""
        parents: list[list[int]] = [[] for _ in range(self.nodes)]
        balances: list[dict[int, int]] = [{} for _ in range(self.nodes)]
        for row, ends in self.run.checking(enumerate(zip(self.tails.tolist(), self.heads.tolist()))):
            directions = {row: -1}
            for above, below in (ends, ends[::-1]):
                if model.upper[row] and below not in (0, above):
                    arc, flow = model.variable(), model.variable(0, self.nodes - 1)
                    model.require(Linear({arc: self.nodes - 1, flow: -1}), at_least=0)
                    parents[below].append(arc)
                    directions[arc], balances[below][flow], balances[above][flow] = 1, 1, -1
            model.require(Linear(directions), 0, 0)
        for node in self.run.checking(range(1, self.nodes)):
            model.require(summed(parents[node]), 1, 1)
            model.require(Linear(balances[node]), 1, 1)
