"""The front of any integer model. Our branch and bound and CP-SAT take turns at the same zones.

Where the linear relaxation is telling, branch and bound is a hundred times faster; where it is not, as with
a big-M, CP-SAT is faster by as much. So each gets effort by the square of the rate at which it has closed
zones. Effort is counted, not timed, so every run takes the same turns.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from moco_core.engine import cpsat
from moco_core.engine.branch_and_bound.root import root_of
from moco_core.engine.branch_and_bound.tree import Tree
from moco_core.engine.integer_model import IntegerModel, Linear
from moco_core.engine.parallel import side_by_side
from moco_core.engine.run import Effort, Run
from moco_core.engine.vectors import nondominated, replaced
from moco_core.engine.zones import Zones, inside_any
from moco_core.model.numbers import Array
from moco_core.model.scale import Point

# Searches side by side. Not the number of cores, on which no result may depend.
_LANES = 4
# Efforts are in seconds, roughly: a tree's turn, and what the trees get before CP-SAT's first.
TURN, HEAD_START = 0.1, 0.5
# The neighbouring zones that share a tree, for one objective, two, and so on: with more, zones overlap more.
_ZONES_A_TREE = (1, 1, 16, 64, 256, 1024)
# Having found this many points, or two a zone, a tree is given up: its zones have become far smaller.
_POINTS_A_TREE = 16


class ModelFront:
    """``keep`` gets the variables' values for each point met."""

    def __init__(
        self, model: IntegerModel, goals: Sequence[Linear], keep: Callable[[list[int]], object], run: Run
    ) -> None:
        self.model, self.goals, self.keep, self.run = model, goals, keep, run
        self._root = root_of(model, goals, run)
        self._trees: dict[int, Tree] = {}
        self._efforts = [Effort(TURN if self._root else np.inf) for _ in goals[:_LANES]]
        self._tree_effort = 0.0
        # The zones that each has closed, from 1. A front's first trees close none, so their points count too.
        self._tree_gains = self._solver_gains = 1
        self._worst = np.array([model.span(goal)[0] for goal in goals])

    def explore(self, zones: Zones) -> None:
        """Meet every nondominated point in the zones, and close them all."""
        while len(zones):
            solver, trees = sum(effort.spent for effort in self._efforts), self._tree_effort
            # Each one's effort over the square of its rate, which is its gains over its effort.
            is_due = solver**3 / self._solver_gains**2 < trees**3 / self._tree_gains**2
            if self._root is None or (trees >= HEAD_START and is_due):
                self._ask_solver(zones)
            else:
                self._grow_trees(zones)
        self._trees.clear()

    def _point(self, values: list[int]) -> Point:
        return tuple(goal.at(values) for goal in self.goals)

    def _exclude(self, zones: Zones, points: list[Point]) -> None:
        zones.exclude(points)
        self._worst = np.array([self._worst, *points]).max(axis=0)

    def _plant(self, zones: Zones) -> None:
        """Give each idle lane the zones around one end of those that no tree has."""
        assert self._root is not None
        count, free = len(self.goals), zones.corners
        size = _ZONES_A_TREE[:count][-1]
        for tree in self._trees.values():
            free = free[~inside_any(free, tree.boxes)]
        places = np.minimum(free, self._worst) * self._root.scales
        places -= places.mean(axis=1, keepdims=True)
        for lane in range(_LANES):
            if lane not in self._trees and len(free):
                end = _seed(places, lane)
                nearest = np.argsort(((places - places[end]) ** 2).sum(axis=1), kind="stable")[:size]
                self.run.begin_subproblem()
                self._trees[lane] = Tree(self._root, free[nearest], max(_POINTS_A_TREE, 2 * len(nearest)))
                free, places = np.delete(free, nearest, axis=0), np.delete(places, nearest, axis=0)

    def _grow_trees(self, zones: Zones) -> None:
        self._plant(zones)
        trees, found = dict(self._trees), {}
        try:
            jobs = [partial(tree.advance, TURN, self.run) for tree in trees.values()]
            self._tree_effort += sum(side_by_side(jobs))
        finally:
            for tree in trees.values():
                found.update(tree.harvest())
            for point in (points := nondominated(found)):
                self.keep(found[point].tolist())
        self._exclude(zones, points)
        before = len(zones)
        for lane, tree in trees.items():
            if tree.is_done:
                zones.close(inside_any(zones.corners, tree.boxes))
            if tree.is_done or tree.has_enough:
                del self._trees[lane]
            if tree.is_too_large:
                self._root, self._efforts = None, [Effort() for _ in self._efforts]
        self._tree_gains += before - len(zones) + (len(points) if len(self.goals) > 1 else 0)

    def _ask_solver(self, zones: Zones) -> None:
        """Each lane minimises another goal with no limit of its own, which also empties the zone."""
        tops = zones.corners.max(axis=0).tolist()
        boxes = [replaced(zones.widest_across(q), q, tops[q]) for q in range(len(self._efforts))]
        for _ in boxes:
            self.run.begin_subproblem()
        answers = side_by_side([partial(self._best_in, box, q) for q, box in enumerate(boxes)])
        for q, (box, (is_proved, values)) in enumerate(zip(boxes, answers)):
            if values is not None:
                self.keep(values)
                self._exclude(zones, [point := self._point(values)])
                box = replaced(box, q, point[q] - 1)
            if is_proved:
                zones.close(zones.inside(box))
                self._solver_gains += 1
        # A tree does not learn of these answers, so it starts again if they have changed its zones.
        self._trees = {lane: tree for lane, tree in self._trees.items() if _has_all(zones, tree.boxes)}

    def _best_in(self, box: Point, first: int) -> tuple[bool, list[int] | None]:
        """Whether the lane's effort sufficed for a proof, and the best values."""
        model, effort, met = self.model.copy(), self._efforts[first], list[list[int]]()
        for goal, limit in zip(self.goals, box):
            model.require(goal, at_most=limit)
        goals = [self.goals[first], *self.goals[:first], *self.goals[first + 1 :]]
        try:
            return True, cpsat.minimise(model, goals, self.run, met.append, effort=effort)
        except cpsat.OutOfEffort:
            effort.limit *= 2
            return False, met[-1] if met else None
        except BaseException:
            for values in met[-1:]:
                self.keep(values)
            raise


def _seed(places: Array, lane: int) -> int:
    """Lanes start far apart, as they gain nothing from each other's points until their turn is over."""
    if lane < places.shape[1]:
        return int(places[:, lane].argmin())
    order = np.argsort(places[:, 0], kind="stable")
    return int(order[len(order) * (lane - places.shape[1] + 1) // (_LANES - places.shape[1] + 1)])


def _has_all(zones: Zones, boxes: Array) -> bool:
    return bool(inside_any(boxes, zones.corners).all())
