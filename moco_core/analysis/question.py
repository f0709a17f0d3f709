"""A problem in words, for someone who has not seen the page. All of it is plain text."""

from collections.abc import Mapping

from moco_core.analysis.elements import shortened
from moco_core.analysis.rules.edits import rules_on
from moco_core.analysis.rules.wording import rule_sentence
from moco_core.analysis.sentence import first_few, joined
from moco_core.model.errors import counted
from moco_core.model.family import family_of
from moco_core.model.groups import staffing_ends
from moco_core.model.kinds import kind_named
from moco_core.model.names import split_unit
from moco_core.model.objective import Objective
from moco_core.model.options import plain_options
from moco_core.model.project import Project

BETTER = {"min": "less is better", "max": "more is better"}
_IN_THE_TASK = ("source", "target", "directed", "metric")


def task_sentence(project: Project) -> str:
    problem, title = project.problem(), family_of(project).title
    ends = f" from {problem.source} to {problem.target}" if problem.source is not None else ""
    program = project.dataset.program
    aims = (
        [f"{goal.name} ({BETTER[goal.sense]})" for goal in program.objectives]
        if program
        else [f"{measure_words(project, aim)} ({BETTER[aim.sense]})" for aim in project.objectives]
    )
    task = f"Solve {title.lower()}" if program else f"Find {title.lower()}{ends}"
    return f"{task}, judged by {joined(first_few(aims))}."


def measure_words(project: Project, objective: Objective) -> str:
    family, kind = family_of(project), kind_named(objective.kind)
    member = "task" if project.options.get("assign_each") else family.member
    member = f"each {kind.group or member}" if kind.is_per_member else ""
    words = kind.label(split_unit(objective.column)[0], 1 if objective.sense == "min" else -1, member)
    return f"total {words}" if (objective.kind == "sum" or kind.group) and not family.is_single else words


def conditions(project: Project) -> list[str]:
    """What a solution must keep, one sentence each."""
    found = []
    for name, value in plain_options(project).items():
        if name not in (*family_of(project).options, "rules"):
            continue
        if isinstance(value, Mapping):
            found += [f"The total {column} is at most {limit}." for column, limit in value.items()]
        elif name == "rules":
            found += [f"{rule_sentence(text, project)}." for text in rules_on(project)]
        elif name == "assign_each":
            task, worker = staffing_ends(project)
            found.append(f"Each {task} goes to exactly one {worker}, who may take several.")
        elif name == "facilities":
            found.append(f"The number of sites is {str(value).replace('..', ' to ')}.")
        elif name == "demand":
            found.append(f"Totals and counts weigh each client by {value}.")
        elif name == "terminals":
            found.append(f"These nodes must be joined: {shortened(value, most=12)}.")
        elif name == "candidates":
            found.append(f"Only these sites may open: {shortened(value, most=12)}.")
        elif name not in _IN_THE_TASK:
            text = shortened(value, most=12) if isinstance(value, list) else value
            found.append(f"{name.replace('_', ' ').capitalize()}: {text}.")
    if program := project.dataset.program:
        found.append(f"The file's {counted(len(program.constraints), 'constraint')} must hold.")
    return found
