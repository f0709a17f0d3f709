"""How one solution fares in each scenario, with no solve."""

from fractions import Fraction

from moco_core.analysis.measures import measures
from moco_core.engine.run import Run
from moco_core.families.building import instance_of
from moco_core.model.errors import InputError
from moco_core.model.project import Project
from moco_core.model.result import Solution
from moco_core.model.scale import Axis
from moco_core.whatif.variant import variant_of


def faring(
    project: Project, axes: tuple[Axis, ...], solution: Solution
) -> list[tuple[str, list[tuple[Axis, Fraction]] | str]]:
    """Each scenario's name, with the solution's measures there or why it has none."""

    def outcome(place: int) -> list[tuple[Axis, Fraction]] | str:
        try:
            variant = variant_of(project, project.scenarios[place].changes)
            if (carried := variant.carried_over(solution.elements)) is None:
                return "It is no longer possible."
            has_members = any(axis.is_per_member for axis in axes)
            return measures(
                instance_of(variant.project.problem(), Run()).axes if has_members else axes, carried.values
            )
        except InputError as error:
            return f"Unknown: {error}"

    return [(scenario.name, outcome(place)) for place, scenario in enumerate(project.scenarios)]
