"""The tree search. It meets every wanted solution, and what is wanted may shrink after each.

A node is closed only by a bound that was proved in integers, or when it can hold one solution at most. Where
floating point fails, the search branches instead. No solution may hold all the variables of another.
"""

from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass, replace
from heapq import heappop, heappush
from itertools import count
from math import inf
from typing import Protocol

import numpy as np

from moco_core.engine.cutting.program import FREE, Bound, Program, Row
from moco_core.engine.cutting.wanted import Wanted
from moco_core.engine.run import Run
from moco_core.engine.vectors import total
from moco_core.model.numbers import Array
from moco_core.model.scale import Point

_WHOLE = 1e-6
_ROUNDS_AT_THE_ROOT, _ROUNDS_BELOW = 1000, 4
# The search starts again on fewer variables once the root's bound leaves only this share.
_SHARE_LEFT = 0.6
_MOST_TRIALS = 8
_LEAST_RISE = 1e-9


class Polytope(Protocol):
    """Solutions as 0-1 points. Each variable stands for the element ``elements[variable]``."""

    @property
    def elements(self) -> Array: ...

    def among(self, kept: Array) -> "Polytope":
        """With only the variables in the mask."""

    def rows(self) -> list[Row]: ...

    def first_cuts(self, cost: Array) -> list[Row]:
        """Rows that all solutions keep, and that are likely to matter under this cost of each variable."""

    def cuts(self, values: Array) -> list[Row]:
        """Rows that all solutions keep and the values break."""


@dataclass(frozen=True)
class _Node:
    fixed: Array
    box: Point
    least: int
    # The branch that made it: a variable, how far that had to move, and the objective before.
    branch: tuple[int, float, float] | None = None


class Search:
    def __init__(
        self,
        polytope: Polytope,
        is_solution: Callable[[Array], bool],
        cost: Array,
        limits: Sequence[tuple[Array, int]],
        wanted: Wanted,
        run: Run,
    ) -> None:
        self.cost, self.limits, self.wanted, self.run = cost, limits, wanted, run
        self.is_solution = is_solution
        self._start(polytope, polytope.first_cuts(cost[polytope.elements]))

    def _start(self, polytope: Polytope, cuts: list[Row]) -> None:
        self.polytope, own = polytope, polytope.elements
        limited = [column[own] for column in (*self.wanted.columns, *(column for column, _ in self.limits))]
        self.program = Program(self.cost[own], limited, polytope.rows(), self.run)
        self.program.add(cuts)
        # For each variable and direction: the rises of the objective for a whole step, and their number.
        self._rises, self._seen = np.zeros((2, len(own))), np.zeros((2, len(own)))

    def _root(self) -> tuple[_Node, Bound] | None:
        """Leaves out the variables that no wanted solution has."""
        while (part := self.wanted.within(self.wanted.box, None)) is not None:
            fixed = np.full(self.program.size, FREE, dtype=np.int8)
            if (bound := self._relax(fixed, *part, _ROUNDS_AT_THE_ROOT)) is None:
                return None
            if not self._shrink(bound, part[1]):
                return _Node(fixed, part[0], bound.least), bound
        return None

    def _shrink(self, root: Bound, cutoff: int) -> bool:
        kept = ~root.excluded(cutoff)
        if kept.sum() >= _SHARE_LEFT * len(kept):
            return False
        self._start(self.polytope.among(kept), [row.among(kept) for row in self.program.cuts])
        return True

    def usable(self) -> Array:
        """Elements among which are those of all solutions up to the cutoff."""
        if (root := self._root()) is None:
            return self.polytope.elements[:0]
        return self.polytope.elements[~root[1].excluded(self.wanted.cutoff)]

    def _relax(self, fixed: Array, box: Point, cutoff: int, rounds: int) -> Bound | None:
        """Whole values are cut for as long as they are no solution."""
        limits, program = [*box, *(most for _, most in self.limits)], self.program
        for done in range(_ROUNDS_AT_THE_ROOT + 1):
            if (bound := program.solve(fixed, limits, cutoff)) is None:
                return None
            if (
                not program.is_solved
                or done == _ROUNDS_AT_THE_ROOT
                or (done >= rounds and len(self._fractional()))
            ):
                break
            if not (cuts := self.polytope.cuts(program.values.clip(0, 1))):
                break
            program.add(cuts)
        return bound

    def _fractional(self) -> Array:
        return np.flatnonzero(np.abs(self.program.values - 0.5) < 0.5 - _WHOLE)

    def solutions(self) -> Iterator[Array]:
        """All keep the limits. Some may come twice, or not be wanted."""
        while (root := self._root()) is not None:
            if (yield from self._tree(*root)):
                return

    def _tree(self, start: _Node, root: Bound) -> Generator[Array, None, bool]:
        """Best first, with a dive from each node. Returns False to start again on fewer variables."""
        arrival, version = count(), self.wanted.version
        heap = [(start.least, 0, start)]
        while heap:
            self.run.check_memory(len(heap) * (400 + len(start.fixed)))
            nodes = [heappop(heap)[2]]
            while nodes:
                for other in nodes[1:]:
                    heappush(heap, (other.least, -1 - next(arrival), other))
                nodes = yield from self._visit(nodes[0])
                if version != self.wanted.version:
                    version, part = self.wanted.version, self.wanted.within(start.box, start.least)
                    if part is None or self._shrink(root, part[1]):
                        return part is None
        return True

    def _visit(self, node: _Node) -> Generator[Array, None, list[_Node]]:
        """Returns the node's children, with the one to dive into first."""
        self.run.check()
        if (part := self.wanted.within(node.box, node.least)) is None:
            return []
        (box, cutoff), program, elements = part, self.program, self.polytope.elements
        if (bound := self._relax(node.fixed, box, cutoff, _ROUNDS_BELOW)) is None:
            return []
        if node.branch is not None:
            variable, step, before = node.branch
            self._learn(variable, node.fixed[variable], (program.objective - before) / step)
        fixed = np.where((node.fixed == FREE) & bound.settled(cutoff), bound.reduced < 0, node.fixed)
        node = _Node(fixed, box, max(node.least, bound.least))
        values, free = np.where(fixed == FREE, program.values, fixed), np.flatnonzero(fixed == FREE)
        if not len(fractional := np.intersect1d(self._fractional(), free, assume_unique=True)):
            chosen = np.sort(elements[values > 0.5])
            is_solution = self.is_solution(chosen)
            if is_solution and all(total(column, chosen) <= most for column, most in self.limits):
                yield chosen
            if not len(free) or (is_solution and values[free].max() <= 0.5):
                return []
            if (part := self.wanted.within(box, node.least)) is None:
                return []
        reached = [float(np.sum(column[elements] * values)) for column in self.wanted.columns]
        if (boxes := self.wanted.apart_from(box, reached)) is not None:
            return [replace(node, box=smaller) for smaller in boxes]
        if len(fractional):
            variable = self._most_telling(fixed, fractional, part[1])
        else:
            variable = int(free[values[free].argmax()])
        return [self._child(node, variable, end, values[variable]) for end in (1, 0)]

    def _child(self, node: _Node, variable: int, end: int, value: float) -> _Node:
        fixed = node.fixed.copy()
        fixed[variable], step = end, abs(end - value)
        branch = (variable, step, self.program.objective) if step > _WHOLE else None
        return replace(node, fixed=fixed, branch=branch)

    def _learn(self, variable: int, end: int, rise: float) -> None:
        self._rises[end, variable] += max(rise, 0)
        self._seen[end, variable] += 1

    def _most_telling(self, fixed: Array, fractional: Array, cutoff: int) -> int:
        """By pseudo-costs. Those of the likeliest unknown variables are first found by trial."""
        values = self.program.values[fractional]
        steps = np.array([values, 1 - values])
        unknown = np.flatnonzero(self._seen[:, fractional].min(axis=0) == 0)
        for place in unknown[np.argsort(np.abs(values[unknown] - 0.5), kind="stable")][:_MOST_TRIALS]:
            trial, variable = fixed.copy(), int(fractional[place])
            for end in (0, 1):
                trial[variable] = end
                if (rise := self.program.rise(trial, cutoff)) == inf:
                    return variable
                self._learn(variable, end, rise / steps[end, place])
        rises = steps * self._rises[:, fractional] / np.maximum(self._seen[:, fractional], 1)
        return int(fractional[(rises + _LEAST_RISE * steps).prod(axis=0).argmax()])
