"""A front with a proved slack: every point of the true front has a known one that is worse by at most that.

A known point p answers for all that lies beyond p - slack. What no known point answers for is a union of
zones. Each is either proved empty, or yields a point that answers for its corner. The slack halves from round
to round, so the widest gaps close first and a stopped search has the slack of its last round.
"""

from contextlib import suppress
from fractions import Fraction
from itertools import islice
from math import floor
from operator import add, sub

import numpy as np

from moco_core.engine.run import Met
from moco_core.engine.vectors import envelope, nondominated, replaced, within
from moco_core.engine.zones import Zones, inside_any
from moco_core.methods.task import Method, Task
from moco_core.model.scale import Point

_COARSEST = Fraction(1, 3)
# Below this share a search for no slack at all goes straight to the whole front.
_FINEST = Fraction(1, 4096)
# From this many zones on they are first searched together, until that has met so many points for each.
MANY_ZONES, _POINTS_A_ZONE = 24, 2


def _solve(task: Task) -> list[Point]:
    assert task.within is not None
    if not task.payoff:
        return []
    instance, run, cover = task.instance, task.run, _Cover(task)
    # The point of the payoff table that is nearest to the ideal one answers for everything.
    nearest = min(task.payoff, key=lambda point: (np.subtract(point, task.ideal) / cover.scales).max())
    run.slack = tuple(map(max, map(sub, nearest, task.ideal), cover.slack_for(Fraction(0))))
    shares = [task.within] if task.within else [Fraction(0), _FINEST]
    while 2 * shares[-1] <= _COARSEST:
        shares.append(2 * shares[-1])
    for slack in dict.fromkeys(map(cover.slack_for, reversed(shares))):
        if any(map(int.__gt__, run.slack, slack)):
            if any(slack):
                cover.prove(slack)
            else:
                instance.front_within([cover.box])
            run.slack = slack
    return nondominated(run.found)


class _Cover:
    def __init__(self, task: Task) -> None:
        self.instance, self.run, self.ideal = task.instance, task.run, task.ideal
        self.ranges = list(map(sub, envelope(task.payoff), task.ideal))
        self.scales = np.maximum(self.ranges, 1).astype(float)
        self.box = envelope(task.payoff) if len(self.ideal) <= 2 else self.instance.ceiling
        self._has_whole_sums = not self.instance.resolution and all(a.is_sum for a in self.instance.axes)
        # Every point of the front that lies in a settled box is known.
        self._known = self._settled = np.zeros((0, len(self.ideal)), dtype=np.int64)

    def slack_for(self, share: Fraction) -> Point:
        return tuple(max(floor(share * span), self.instance.resolution) for span in self.ranges)

    def prove(self, slack: Point) -> None:
        if not self._proves_together(slack):
            self._prove_in_turn(slack)

    def _proves_together(self, slack: Point) -> bool:
        """In many objectives the zones outnumber the points, and one search of all costs far less."""
        instance, found = self.instance, self.run.found
        if len(slack) < 3 or not self._has_whole_sums:
            return False
        zones = Zones([self.box], self.ideal)
        zones.exclude([tuple(map(sub, point, slack)) for point in nondominated(found)])
        zones.close(inside_any(zones.corners, self._settled))
        if len(zones) >= MANY_ZONES:
            most = len(found) + _POINTS_A_ZONE * len(zones)
            with suppress(Met), self.run.until(lambda _: len(found) > most):
                instance.front_within(list(map(tuple, zones.corners.tolist())))
                self._settled = np.vstack([self._settled, zones.corners])
                return True
        return False

    def _prove_in_turn(self, slack: Point) -> None:
        zones = Zones([self.box], self.ideal)
        while len(zones):
            self.run.check()
            corner = zones.corner(int((zones.corners[:, 1:] / self.scales[1:]).sum(axis=1).argmax()))
            reach = tuple(map(add, corner, slack))
            if (point := self._known_within(reach)) is not None:
                zones.exclude([tuple(map(sub, point, slack))])
            elif (self._settled >= corner).all(axis=1).any():
                zones.close(zones.inside(corner))
            elif (settled := self._search(corner, reach)) is not None:
                self._settled = np.vstack([self._settled, settled])
                zones.close(zones.inside(settled))

    def _known_within(self, box: Point) -> Point | None:
        """The one that lies deepest in the box, and so answers for most of it."""
        if new := list(islice(self.run.found, len(self._known), None)):
            self._known = np.vstack([self._known, new])
        inside = self._known[(self._known <= box).all(axis=1)]
        return tuple(inside[(inside / self.scales).sum(axis=1).argmin()].tolist()) if len(inside) else None

    def _search(self, corner: Point, reach: Point) -> Point | None:
        """Finds a point within ``reach``, or returns a settled box that holds ``corner``; maybe both."""
        instance = self.instance
        if not instance.has_relaxation and not self._has_whole_sums:
            limits = replaced(corner, 0, self.box[0])
            least = instance.least_first(limits, self.ideal, reach[0] - corner[0])
            return limits if least is None else replaced(limits, 0, least - 1)
        if instance.rule_out(corner):
            return corner
        if self._known_within(reach) is None:
            with suppress(Met), self.run.until(lambda point: within(point, reach)):
                instance.front_within([corner])
                return corner
        return None


SLACK_SEARCH = Method("slack-search", ("pareto",), _solve)
