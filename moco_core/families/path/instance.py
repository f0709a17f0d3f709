"""Paths under any objectives. Labels carry sums and bottlenecks together, in one search."""

from collections.abc import Sequence

import numpy as np

from moco_core.engine.run import Run
from moco_core.engine.thresholds import sweep_thresholds
from moco_core.engine.vectors import envelope
from moco_core.families.criterion import Criterion
from moco_core.families.path.paths import Paths
from moco_core.families.subsets import Subsets
from moco_core.model.errors import InputError, quoted
from moco_core.model.family import is_directed
from moco_core.model.problem import Problem
from moco_core.model.scale import Axis, Point


class PathSubsets(Subsets):
    feasible: Paths

    def _explore(self, boxes: Sequence[Point]) -> None:
        if len(self.sums) <= 1 and len(self.others) <= 1:
            return super()._explore(boxes)
        carried = self.sums + [q for q in self.others if self.criteria[q].k == 1]
        narrow = len(self.sums) > 1 and all(envelope(boxes)[q] < self.ceiling[q] for q in self.sums)

        def solve(limits: Point) -> list[Point]:
            allowed, quotas = self.restrictions(limits)
            criteria = [self.criteria[q] for q in carried] + [Criterion(column) for column, _ in quotas]
            box = (*(limits[q] for q in carried), *(most for _, most in quotas))
            guides = []
            if narrow and (bound_set := self.bound_set_under(limits)).extremes:
                guides = self.feasible.guides(bound_set, [self.corner_for(box, limits) for box in boxes])
            for rows in self.feasible.labelled(criteria, box, allowed, guides):
                self.record(rows)
            return self.best_known(limits, carried) if swept else []

        swept = [q for q in self.objectives if q not in carried]
        if not carried:
            return super()._explore(boxes)
        sweep_thresholds(envelope(boxes), self.floor, swept, solve, self.run)


def path_instance(problem: Problem, criteria: Sequence[Criterion], axes: Sequence[Axis], run: Run) -> Subsets:
    network = problem.data.network
    if problem.source is None or problem.target is None:
        raise InputError("A path needs its two ends. Give source=NODE and target=NODE.")
    source, target = network.find(problem.source, "source"), network.find(problem.target, "target")
    terminals = np.zeros(len(network.nodes), dtype=bool)
    if problem.data.terminals:
        terminals = np.array(network.nodes.isin(problem.data.terminals))
    feasible = Paths(network, source, target, is_directed(problem), terminals, run)
    for criterion, axis in zip(criteria, axes):
        if not criterion.k and criterion.floor < 0 and feasible.backward_order is None:
            row = int(np.argmax(criterion.costs < 0))
            cause = (
                f"Column {quoted(axis.column)} is negative in {problem.data.where(row)}"
                if axis.sign > 0
                else f"The sum of column {quoted(axis.column)} is maximised, which makes its costs negative"
            )
            raise InputError(
                f"{cause}. On a graph with cycles that is the longest-path problem, which has no fast exact "
                "method. Use a directed graph without cycles, or make this objective a bottleneck."
            )
    return PathSubsets(feasible, criteria, axes)
