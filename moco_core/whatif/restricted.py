"""Solves under rules that no edit of the table can express."""

from collections.abc import Callable, Sequence

import numpy as np

from moco_core.engine.run import Observer, Run
from moco_core.families.building import instance_of
from moco_core.families.instance import Instance
from moco_core.families.location.instance import ListedLocation, Location
from moco_core.methods import registry
from moco_core.methods.scaling import outcomes_of
from moco_core.methods.task import Shape, Task
from moco_core.methods.utility import Utility
from moco_core.model.problem import Problem
from moco_core.model.scale import Point
from moco_core.model.settings import Settings
from moco_core.solving import Solver


class InstanceSolver(Solver):
    """The usual solve, final check included, on an instance that the caller builds."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        observer: Observer | None,
        build: Callable[[Run], Instance],
    ) -> None:
        super().__init__(problem, settings, observer)
        self._build = build

    def _points(self, shape: Shape) -> list[Point]:
        settings, instance = self.settings, self._build(self.run)
        method = registry.chosen_method(self.method, shape, settings.concept, instance)
        self.method = method.name
        utility = Utility(settings, instance.axes, self.run) if settings.concept == "utility" else None
        task = self._task = Task(instance, settings.concept, outcomes_of(settings, instance.axes), utility)
        if settings.normalise:
            task.outcomes = outcomes_of(settings, instance.axes, task.payoff)
        return method.solve(task)


def with_sites_open(problem: Problem, sites: Sequence[object], run: Run) -> Location:
    """Each forced site gets an unmeasured client that only it can reach."""
    location = instance_of(problem, run)
    assert isinstance(location, Location)
    names = np.array(location.places.names, dtype=object)[location.places.sites]
    reach = np.vstack([location.reach, *(names == site for site in sites)])
    # The family's special searches take the rows of ``reach`` for those of the distances.
    kind = ListedLocation if isinstance(location, ListedLocation) else Location
    opened = kind(location.measures, location.axes, location.places, location.count, reach, run)
    return opened
