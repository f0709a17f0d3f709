"""The front of k objectives from fronts of k - 1, under a falling limit on the last.

The recursion of Özlen and Azizoğlu, with the reuse of earlier answers of Ozlen, Burton and MacRae.
"""

from collections.abc import Iterator

import numpy as np

from moco_core.engine.kernel import grown
from moco_core.engine.vectors import replaced
from moco_core.methods.task import Method, Task
from moco_core.model.scale import Point


class Recursion:
    def __init__(self, task: Task) -> None:
        self.task = task
        self.answers: list[Point | None] = []
        # An answer holds for all limits from its own values up to those that it was asked under.
        self._ranges = np.empty((16, 2, len(task.instance.axes)), dtype=np.int64)

    def remember(self, box: Point, point: Point | None) -> None:
        if len(self.answers) == len(self._ranges):
            self._ranges = grown(self._ranges)
        self._ranges[len(self.answers)] = point or [np.iinfo(np.int64).min] * len(box), box
        self.answers.append(point)

    def _lexicographic(self, box: Point) -> Point | None:
        self.task.run.check()
        ranges = self._ranges[: len(self.answers)]
        if len(holding := np.flatnonzero(((ranges[:, 0] <= box) & (ranges[:, 1] >= box)).all(axis=1))):
            self.task.report_subproblem(box, self.answers[holding[0]], skipped=True)
            return self.answers[holding[0]]
        point = self.task.instance.best_within(self.task.instance.objectives, box)
        self.task.report_subproblem(box, point)
        self.remember(box, point)
        return point

    def points(self, count: int, box: Point) -> Iterator[Point]:
        """The points in the box that are nondominated in the first ``count`` objectives; some come twice."""
        if count <= 1:
            yield from filter(None, [self._lexicographic(box)])
            return
        while True:
            reached = []
            for point in self.points(count - 1, box):
                reached.append(point[count - 1])
                yield point
            if not reached:
                return
            box = replaced(box, count - 1, max(reached) - 1)


def _solve(task: Task) -> list[Point]:
    return sorted(set(Recursion(task).points(len(task.instance.axes), task.instance.ceiling)))


RECURSIVE = Method("recursive", ("pareto",), _solve)
