"""The base's scales, by which every scenario can be judged in place of its own."""

from dataclasses import dataclass, replace
from fractions import Fraction

from moco_core.engine.run import Run
from moco_core.families.building import instance_of
from moco_core.methods.scaling import one_for_each
from moco_core.model.errors import Impossible
from moco_core.model.project import Project
from moco_core.model.result import Result, axes_of
from moco_core.model.settings import Settings
from moco_core.whatif.variant import has_each

SCALES = ("own", "base")


@dataclass(frozen=True)
class Yardstick:
    """What normalising made of the base: the objectives' ranges, and the point that they count from."""

    objectives: tuple[str, ...]
    ranges: tuple[Fraction, ...]
    reference: tuple[Fraction, ...]

    def settings_for(self, scenario: Project) -> Settings:
        """A scenario keeps its weights; with other objectives, as for a new client, its scales too."""
        own, program = scenario.settings, scenario.dataset.program
        if program and len(program.objectives) != len(self.ranges):
            return own
        if has_each(scenario) and _labels(scenario) != self.objectives:
            return own
        weights = one_for_each(own.weights, len(self.ranges), "weight", 1)
        scaled = tuple(weight / span for weight, span in zip(weights, self.ranges))
        return replace(own, weights=scaled, reference=self.reference, normalise=False)


def _labels(project: Project) -> tuple[str, ...]:
    try:
        return tuple(axis.label for axis in instance_of(project.problem(), Run()).axes)
    except Impossible:
        return ()


def yardstick_of(settings: Settings, base: Result | None) -> Yardstick | None:
    """None if nothing is normalised, or if the base was not solved far enough to know its ranges."""
    if not settings.normalise or base is None or base.status not in ("complete", "approximate"):
        return None
    given = one_for_each(settings.weights, len(axes_of(base)), "weight", 1)
    return Yardstick(
        base.objectives, tuple(own / used for own, used in zip(given, base.weights)), base.reference
    )
