"""For objectives of the kind `each`: the solutions that the sorted bars compare."""

from dataclasses import replace

from moco_core.dashboard.explore.answer import Answer, on_the_side
from moco_core.evaluation import as_solution
from moco_core.model.project import Project
from moco_core.model.result import Solution, Values
from moco_core.model.settings import Settings

_SECONDS = 20.0


def compared_solutions(answer: Answer) -> dict[str, Values]:
    """Each joins the others once it is proved."""
    project = answer.project
    fair = answer.fair or _proved(project, "lex-max-ordering", "lex-MO")
    cautious = answer.pick if answer.proved and answer.concept == "max-ordering" else None
    cautious = cautious or _proved(project, "max-ordering", "min-max")
    found = {
        "total-optimal": _total_optimal(project),
        "min-max": cautious.values if cautious else None,
        "lex-MO": fair.values if fair else None,
    }
    if answer.shown and answer.shown.values not in found.values():
        found["on show"] = answer.shown.values
    return {name: values for name, values in found.items() if values}


def _proved(project: Project, concept: str, slot: str) -> Solution | None:
    settings = replace(project.settings.for_concept(concept), time_limit=_SECONDS)
    result = on_the_side(replace(project, settings=settings), slot)
    return result.best if result and result.status == "complete" else None


def _total_optimal(project: Project) -> Values | None:
    """Each member's value in the solution with the best total."""
    each, unweighted = project.objectives[0], replace(project, settings=Settings())
    best = _proved(replace(unweighted, objectives=(replace(each, kind="sum"),)), "lexicographic", "total")
    if best is None:
        return None
    measured = as_solution(project.problem(), best.elements)
    return measured.values if measured else None
