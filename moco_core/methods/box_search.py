"""A utility, by branch and bound over boxes of the objective space.

Weighted sums empty most boxes and the utility's contour cuts the rest, so that only a sliver of the
front is searched.
"""

from fractions import Fraction
from heapq import heappop, heappush
from itertools import islice

from moco_core.engine.vectors import envelope, nondominated, replaced, within
from moco_core.methods.task import Method, Task
from moco_core.model.scale import Point

_SPLITS_AN_OBJECTIVE = 40
# With two sums a split is cheap, and many of them leave only an edge or two of the hull.
_SPLITS_IN_THE_PLANE = 400


def _solve(task: Task) -> list[Point]:
    if not task.payoff:
        return []
    instance, run, ideal = task.instance, task.run, task.ideal
    utility, top = task.checked_utility()
    spans = [max(1, worst - best) for best, worst in zip(ideal, envelope(task.payoff))]
    best, seen = min(task.payoff, key=utility.at), 0
    boxes = [(utility.at(ideal), ideal, top)]
    are_two_sums = [axis.is_sum for axis in instance.axes] == [True, True]
    splits = _SPLITS_IN_THE_PLANE if are_two_sums else _SPLITS_AN_OBJECTIVE * min(len(top), 5)
    for _ in range(splits if instance.has_relaxation else 0):
        if not boxes or boxes[0][1] == boxes[0][2]:
            break
        met, seen = [point for point in islice(run.found, seen, None) if within(point, top)], len(run.found)
        best = min([best, *met], key=utility.or_worst)
        bound, low, high = heappop(boxes)
        if isinstance(proved := min(bound, utility.at(best)), Fraction):
            run.raise_bound(proved)
        corner = utility.better_than(utility.at(best), low, high)
        if corner is None or instance.rule_out(corner):
            continue
        q = max(instance.objectives, key=lambda q: (corner[q] - low[q]) / spans[q])
        middle = (low[q] + corner[q]) // 2
        heappush(boxes, (bound, low, replaced(corner, q, middle)))
        if middle < corner[q]:
            upper = replaced(low, q, middle + 1)
            heappush(boxes, (utility.or_worst(upper), upper, corner))
    corners = filter(None, (utility.better_than(utility.at(best), low, high) for _, low, high in boxes))
    # The best point is searched too: under a flat utility something may dominate it.
    mirrored = nondominated({tuple(-value for value in corner) for corner in [best, *corners]})
    front = instance.front_within([tuple(-value for value in corner) for corner in mirrored])
    # With three objectives the front can reach beyond the payoff table, where the first check ended.
    if not within(reached := envelope([best, *front]), envelope(task.payoff)):
        utility.require_monotone(ideal, envelope([reached, *task.payoff]))
    return [min(front, key=utility.at)]


BOX_SEARCH = Method("box-search", ("utility",), _solve)
