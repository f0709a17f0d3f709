"""Branch and bound over the sites, for totals that no further open site makes worse for a client.

The Lagrangian relaxation puts a price on serving each client once, and a multiplier on each limit. What
is left falls apart by site. Floating point suggests the prices, and every bound is added up in integers.
"""

from collections.abc import Callable, Sequence

import numpy as np

from moco_core.engine.run import Run
from moco_core.families.location.kernels import CLOSED, OPEN, SOLVED, bound_node, improve_by_swaps
from moco_core.families.location.measure import UNREACHED, Measure
from moco_core.model.numbers import LARGEST_TOTAL, Array

# A weighted sum of totals.
Blend = Sequence[tuple[int, Measure]]
Limit = tuple[Measure | Blend, int]

# Subgradient steps at the root and at other nodes, and the most pairs that one call may look at.
_ROOT_STEPS, _NODE_STEPS = 400, 40
_PAIRS_PER_CALL = 100_000_000
# In bits: the range that the leading total is scaled up to, the most that it keeps, the most that another
# total keeps, and all the weighted totals together. The last leaves the kernels room to add a few.
_LEAD_BITS, _MOST_LEAD_BITS, _SIDE_BITS, _ALL_BITS = 46, 54, 28, 58


class TooLarge(Exception):
    """The totals pass 64 bits, so the integer model must take over."""


class Search:
    """``found`` is told of each set of sites that keeps the limits."""

    def __init__(self, size: int, counts: range, found: Callable[[Array], object], run: Run) -> None:
        self.size, self.counts, self.found, self.run = size, counts, found, run
        self._sorted: dict[int, tuple[Array, Array, Array]] = {}

    def any_set(self, limits: Sequence[Limit]) -> Array | None:
        """The limit that counts clients out of reach leads, since it is the likeliest to fail."""
        for place, (measure, most) in enumerate(limits):
            if isinstance(measure, Measure) and measure.k and len(measure.matrix):
                lead = measure.count_above(most), measure.k - 1
                return self._run([lead, *limits[:place], *limits[place + 1 :]], -1, None)
        return self._run(limits or [(Measure.of_sites(np.zeros(self.size, dtype=np.int64)), 0)], -1, None)

    def least(self, limits: Sequence[Limit], goal: int, start: Array) -> Array | None:
        """The set that keeps the limits with the least total in ``limits[goal]``. ``start`` is a good guess.

        The first limit leads: its multiplier is fixed, so it should be the one that binds most.
        """
        return self._run(limits, goal, start)

    def _nearest_first(self, matrix: Array) -> tuple[Array, Array]:
        if id(matrix) not in self._sorted:
            order = np.array([np.argsort(row, kind="stable") for row in self.run.checking(matrix)])
            self._sorted[id(matrix)] = order, np.take_along_axis(matrix, order, axis=1), matrix
        return self._sorted[id(matrix)][:2]

    def _tables(self, limits: Sequence[Limit]) -> tuple[Array, Array, Array, Array, Array]:
        """What the kernels work on. A client has a row for each matrix that is measured."""
        totals: list[tuple[Blend, int]] = []
        farthest: dict[int, int] = {}
        matrices: dict[int, Array] = {}
        for what, most in limits:
            parts = [(1, what)] if isinstance(what, Measure) else what
            matrices |= {id(part.matrix): part.matrix for _, part in parts if len(part.matrix)}
            if isinstance(what, Measure) and what.is_cover:
                farthest[id(what.matrix)] = min(most, farthest.get(id(what.matrix), most))
            elif isinstance(what, Measure) and what.k:
                totals.append(([(1, what.count_above(most))], what.k - 1))
            else:
                totals.append((parts, most))
        if any(
            sum(w * (m.span[1] - m.span[0] + 1) for w, m in parts) > 2 * LARGEST_TOTAL for parts, _ in totals
        ):
            raise TooLarge
        served = 1 + max(k * any(len(m.matrix) for _, m in parts) for k, (parts, _) in enumerate(totals))
        rows = sum(map(len, matrices.values()))
        self.run.check_memory(8 * rows * self.size * (served + 2))
        order, lengths = np.empty((rows, self.size), dtype=np.int64), np.empty(rows, dtype=np.int64)
        costs, start = np.zeros((rows, self.size, served), dtype=np.int64), 0
        for key, matrix in matrices.items():
            own = slice(start, start := start + len(matrix))
            order[own], distances = self._nearest_first(matrix)
            lengths[own] = (distances <= farthest.get(key, UNREACHED - 1)).sum(axis=1)
            for k, (parts, _) in enumerate(totals):
                for weight, part in parts:
                    if part.matrix is matrix:
                        costs[own, :, k] += weight * part.costs(distances.T).T
        opening = np.zeros((len(totals), self.size), dtype=np.int64)
        for k, (parts, _) in enumerate(totals):
            opening[k] = sum(weight * part.own for weight, part in parts if part.own is not None)
        return order, lengths, costs, opening, np.array([most for _, most in totals], dtype=np.int64)

    def _run(self, limits: Sequence[Limit], goal: int, start: Array | None) -> Array | None:
        order, lengths, costs, opening, most = self._tables(limits)
        if not lengths.all():
            return None
        dearest, ranges = costs[np.arange(len(costs)), lengths - 1], np.abs(opening).sum(axis=1)
        ranges[: costs.shape[2]] += dearest.sum(axis=0)
        most = np.clip(most, -ranges - 1, ranges)
        bits = np.array([int(span).bit_length() for span in ranges])
        shifts = np.maximum(bits - _SIDE_BITS, 0)
        shifts[0] = max(bits[0] - _MOST_LEAD_BITS, 0)
        # Rounding down can cost a negative total one unit for each site.
        caps = 2.0**_ALL_BITS / len(most) / ((ranges >> shifts) + (shifts > 0) * self.size + 1)
        multipliers = np.zeros(len(most))
        multipliers[0] = caps[0] = 2.0 ** max(_LEAD_BITS - bits[0], 0)
        # A limit on the number of sites is kept outright, which needs no multiplier.
        counting = [
            k for k in range(len(most)) if (opening[k] == 1).all() and not costs[:, :, k : k + 1].any()
        ]
        best, prices = np.zeros(self.size, dtype=np.bool_), np.zeros(len(order))
        sites = np.zeros(self.size, dtype=np.bool_)
        sites[np.arange(self.counts[0]) if start is None else start] = True
        nodes = [(np.zeros(self.size, dtype=np.int64), prices, multipliers, _ROOT_STEPS)]
        answer, is_root = None, True
        while nodes:
            self.run.check()
            status, prices, multipliers, steps = nodes.pop()
            steps = max(5, min(steps, _PAIRS_PER_CALL // max(costs.size, 1)))
            if (utmost := int(most[counting].min(initial=self.counts[-1]))) < self.counts[0]:
                break
            tables, before = (order, lengths, costs, opening, shifts, self.counts[0], utmost), most.copy()
            is_found = improve_by_swaps(*tables, multipliers, sites, most, goal, best, prices, is_root)
            branch = SOLVED
            if goal >= 0 or not is_found:
                branch = bound_node(
                    *tables, caps, status, prices, multipliers, sites, most, goal, best, steps
                )
            if best.any() and (answer is None or (most != before).any()):
                self.found(answer := np.flatnonzero(best))
                if goal < 0:
                    break
            for decision in (CLOSED, OPEN) if branch >= 0 else ():
                child = status.copy()
                child[branch] = decision
                nodes.append((child, prices.copy(), multipliers.copy(), _NODE_STEPS))
            is_root = False
        return answer
