"""Families whose solutions are few enough to list: every subproblem is one pass over the list."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence

import numpy as np

from moco_core.engine.run import Chosen
from moco_core.engine.vectors import envelope, nondominated_rows, weighted_points
from moco_core.families.instance import Instance
from moco_core.model.numbers import Array
from moco_core.model.scale import Point

_ROWS_BETWEEN_CHECKS = 4096


class Scanned(Instance):
    has_relaxation = True
    # A row a solution, a column an objective.
    points: Array

    @abstractmethod
    def chosen_at(self, index: int) -> Chosen: ...

    def _listed(self, index: int | np.integer) -> Point:
        return self.record(self.chosen_at(int(index)))

    def _inside(self, box: Point) -> Array:
        self.run.begin_subproblem()
        return np.flatnonzero((self.points <= np.array(box)).all(axis=1))

    def levels(self, objective: int) -> Array:
        return np.unique(self.points[:, objective])

    def best_within(self, order: Sequence[int], box: Point) -> Point | None:
        if not len(rows := self._inside(box)):
            return None
        for q in order:
            rows = rows[self.points[rows, q] == self.points[rows, q].min()]
        return self._listed(rows[0])

    def best_weighted(self, weights: Point) -> Point | None:
        self.run.begin_subproblem()
        return self._listed(weighted_points(self.points, weights).argmin()) if len(self.points) else None

    def ranked(self, weights: Point) -> Iterator[Point]:
        for index in np.argsort(weighted_points(self.points, weights), kind="stable"):
            self.run.begin_subproblem()
            yield self._listed(index)

    def listed_within(self, box: Point) -> Iterator[Chosen]:
        return map(self.chosen_at, self._inside(box).tolist())

    def rule_out(self, box: Point) -> bool:
        return self.best_within((), box) is None

    def front_within(self, boxes: Sequence[Point]) -> list[Point]:
        waiting = self._inside(envelope(boxes)) if boxes else np.zeros(0, dtype=np.int64)
        waiting = waiting[np.lexsort(self.points[waiting].T)]
        kept = waiting[:0]
        while len(waiting):
            self.run.check()
            # Up to three objectives are filtered in n log n, so pieces may grow with the front.
            count = max(_ROWS_BETWEEN_CHECKS, len(kept) if len(self.axes) <= 3 else 0)
            rows = np.concatenate([kept, waiting[:count]])
            surviving = rows[nondominated_rows(self.points[rows])]
            for index in np.setdiff1d(surviving, kept):
                self._listed(index)
            kept, waiting = surviving, waiting[count:]
        return self.known_front(boxes)
