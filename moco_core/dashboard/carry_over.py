"""The work on a project, carried over to a corrected file."""

from dataclasses import replace
from typing import Any

from moco_core.analysis.defaults import for_family
from moco_core.engine.run import Run
from moco_core.families.building import instance_of
from moco_core.formats.project_file import View
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, quoted
from moco_core.model.family import family_of
from moco_core.model.options import OPTIONS
from moco_core.model.project import Project
from moco_core.model.questions import Ambiguous, EmptyCells
from moco_core.whatif.variant import variant_of


def is_correction(former: Dataset, new: Dataset) -> bool:
    """Whether two files share most of their columns, or two programs most of their variables."""
    old_names, new_names = (
        set(d.program.variables if d.program else d.columns) - set(d.formulas) for d in (former, new)
    )
    same_sort = (former.program is None) == (new.program is None)
    return same_sort and 2 * len(old_names & new_names) > max(len(old_names), len(new_names))


def carried(former: Project, fresh: Project) -> tuple[Project, list[str]]:
    """``former`` on the data of ``fresh``, and what did not fit. Guesses fill the gaps."""
    data, lost = fresh.dataset, list[str]()
    for name, formula in former.dataset.formulas.items():
        try:
            data = data if name in data.columns else data.with_column(f"{name} = {formula}")
        except InputError as error:
            lost.append(f"A formula: {error}")
    project = replace(former, name=fresh.name, dataset=data)
    if _fault(project):
        project = _part_by_part(project, lost)
    if _aims(project) != _aims(former):
        project = replace(project, settings=project.settings.for_other_objectives())
        if project.settings != former.settings:
            lost.append("The priorities: they were set for other objectives.")
    scenarios = []
    for scenario in former.scenarios:
        try:
            variant_of(project, scenario.changes)
            scenarios.append(scenario)
        except InputError as error:
            lost.append(f"The scenario {quoted(scenario.name)}: {error}")
    return replace(project, scenarios=tuple(scenarios)), lost


def carried_view(view: View, former: Project, project: Project) -> View:
    """The plan in use today and the objectives' limits. The rest names solutions of the former data."""
    kept = {"mine": view["mine"]} if "mine" in view else {}
    limits = view.get("limits")
    if (
        isinstance(limits, dict)
        and limits.get("for") == former.problem_key
        and _aims(project) == _aims(former)
    ):
        kept["limits"] = {"for": project.problem_key, "value": limits.get("value")}
    return kept


def _aims(project: Project) -> object:
    program = project.dataset.program
    return [(goal.name, goal.sense) for goal in program.objectives] if program else project.objectives


def _fault(project: Project) -> str:
    """A question about a cell is for the upload's review to ask, and costs no part of the problem."""
    try:
        instance_of(project.problem(), Run())
    except (EmptyCells, Ambiguous):
        return ""
    except InputError as error:
        return str(error)
    return ""


def _part_by_part(wanted: Project, lost: list[str]) -> Project:
    """Starts from a guess, and puts back each part that the new data allows."""
    unset: dict[str, Any] = dict.fromkeys(OPTIONS)
    project = replace(for_family(replace(wanted, **unset), wanted.family), settings=wanted.settings)

    def restore(what: str, **change: Any) -> bool:
        nonlocal project
        if fault := _fault(replace(project, **change)):
            lost.append(f"{what}: {fault}")
        else:
            project = replace(project, **change)
        return not fault

    for name in family_of(wanted).options:
        if isinstance(value := getattr(wanted, name), dict):
            kept: dict[str, Any] = {}
            for column, limit in value.items():
                if restore(f"The limit on {quoted(column)}", **{name: kept | {column: limit}}):
                    kept = kept | {column: limit}
        elif value is not None:
            restore(f"The {name.replace('_', ' ')}", **{name: value})
    objectives: tuple[Any, ...] = ()
    for objective in wanted.objectives:
        if restore(f"The objective {quoted(objective.column)}", objectives=(*objectives, objective)):
            objectives = project.objectives
    for rule in wanted.rules or ():
        restore("A rule", rules=(*(project.rules or ()), rule))
    return project
