"""The smallest change to a given plan that improves it, or that makes it keep the rules."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from moco_core.analysis.front import point_of
from moco_core.analysis.tradeoffs import differing
from moco_core.engine import cpsat
from moco_core.engine.integer_model import Linear
from moco_core.engine.run import Observer, Run, Stopped
from moco_core.engine.vectors import replaced, within
from moco_core.families.building import instance_of
from moco_core.families.instance import Instance
from moco_core.model.family import family_of
from moco_core.model.problem import Problem
from moco_core.model.result import Solution
from moco_core.model.scale import Point

SECONDS = 10.0


@dataclass(frozen=True)
class Nearest:
    """If it is ``proved``, no solution does with fewer changes; or none does at all."""

    solution: Solution | None
    proved: bool


@dataclass(frozen=True, eq=False)
class FewestChanges:
    """Seeks a solution that beats ``own``, or any unless it ``must_beat``. The ``known`` ones qualify.

    A change is an element added or dropped. Of a route, only new links count, as they imply the rest.
    """

    problem: Problem
    own: Solution
    must_beat: bool
    known: Sequence[Solution] = ()
    observer: Observer | None = None

    def changes(self, other: Solution) -> int:
        dropped, added = differing(self.own, other)
        return len(added) if family_of(self.problem).is_walk else len({*dropped, *added})

    def so_far(self) -> Nearest:
        return Nearest(min(self.known, key=self.changes, default=None), False)

    def result(self) -> Nearest:
        family = family_of(self.problem)
        if family.chooses == "variables":
            return self.so_far()
        found, proved = [], False
        with suppress(Stopped):
            instance = instance_of(self.problem, Run(SECONDS, self.observer))
            if any(axis.is_product for axis in instance.axes):
                raise Stopped("The integer model holds a product only by its rounded logarithm.")
            for box in self._boxes(instance):
                found += self._nearest_within(instance, box)
            proved = not instance.doubt()
        return Nearest(min([*found, *self.known], key=self.changes, default=None), proved)

    def _boxes(self, instance: Instance) -> list[Point]:
        if not self.must_beat:
            return [instance.ceiling]
        point = point_of(instance.axes, self.own.values)
        return [replaced(point, q, point[q] - 1) for q in instance.objectives if point[q] > instance.floor[q]]

    def _nearest_within(self, instance: Instance, box: Point) -> list[Solution]:
        formulation, own = instance.formulate(box), set(self.own.elements)
        # The model's first variables stand for the rows, or for the sites that may open.
        choices: Sequence[object] = range(len(self.problem.data.table))
        if sites := getattr(formulation, "sites", None):
            choices = [name for site in range(len(sites)) for name in instance.elements(np.array([site]))]
        kept = 0 if family_of(self.problem).is_walk else -1
        distance = Linear(
            {variable: kept if element in own else 1 for variable, element in enumerate(choices)}
        )
        goals = [distance, *map(formulation.ordinal, instance.objectives)]
        if (values := cpsat.minimise(formulation.model, goals, instance.run)) is None:
            return []
        point = instance.evaluate(chosen := formulation.decode(values))
        if not (instance.is_feasible(chosen) and within(point, box)):
            raise Stopped("A solver's answer failed the exact check.")
        return [Solution(instance.values(point), instance.elements(chosen))]
