"""Paths under any objectives. Labels carry sums and bottlenecks together, in one search."""

from collections.abc import Sequence

from moco_core.engine.thresholds import sweep_thresholds
from moco_core.engine.vectors import envelope
from moco_core.families.criterion import Criterion
from moco_core.families.path.paths import Paths
from moco_core.families.subsets import Subsets
from moco_core.model.scale import Point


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
            for rows in self.feasible.labelled(criteria, box, allowed, guides, len(quotas)):
                self.record(rows)
            return self.best_known(limits, carried) if swept else []

        swept = [q for q in self.objectives if q not in carried]
        if not carried:
            return super()._explore(boxes)
        sweep_thresholds(envelope(boxes), self.floor, swept, solve, self.run)
