"""Families in which limits on bottlenecks and k-max objectives leave an easy sum problem."""

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from moco_core.engine.thresholds import sweep_thresholds
from moco_core.engine.vectors import envelope, replaced, within
from moco_core.families.instance import Instance
from moco_core.model.scale import Point


class Thresholded(Instance):
    has_relaxation = True

    @cached_property
    def sums(self) -> list[int]:
        return [q for q in self.objectives if self.axes[q].is_sum]

    @cached_property
    def others(self) -> list[int]:
        return [q for q in self.objectives if not self.axes[q].is_sum]

    @abstractmethod
    def _best_sums(self, sums: Sequence[int], box: Point) -> Point | None:
        """The lexicographic optimum of these sums, which include all that the box limits."""

    def best_within(self, order: Sequence[int], box: Point) -> Point | None:
        sums = [q for q in order if q in self.sums]
        sums += [q for q in self.sums if q not in order and box[q] < self.ceiling[q]]
        if (point := self._best_sums(sums, box)) is None:
            return None
        for q in order:
            if not self.axes[q].is_sum:
                levels = self.levels(q)
                # After a sum the value at hand is seldom beaten, so the level just below goes first.
                low, high = 0, int(np.searchsorted(levels, point[q]))
                middle = high - 1
                while low < high:
                    if (better := self._best_sums(sums, replaced(box, q, int(levels[middle])))) is None:
                        low = middle + 1
                    else:
                        point, high = better, int(np.searchsorted(levels, better[q]))
                    middle = (low + high) // 2
            box = replaced(box, q, point[q])
        return point

    def rule_out(self, box: Point) -> bool:
        return self._best_sums(self.sums, box) is None

    def front_within(self, boxes: Sequence[Point]) -> list[Point]:
        if boxes := [box for box in boxes if within(self.floor, box)]:
            self._explore(boxes)
        return self.known_front(boxes)

    def _explore(self, boxes: Sequence[Point]) -> None:
        """Meet every nondominated point in the boxes, for at most one sum."""
        optimised = self.sums or self.others[-1:]

        def solve(limits: Point) -> list[Point]:
            return list(filter(None, [self.best_within(optimised, limits)]))

        limited = [q for q in self.others if q not in optimised]
        sweep_thresholds(envelope(boxes), self.floor, limited, solve, self.run)
