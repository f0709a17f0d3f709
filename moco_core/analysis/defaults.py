"""A sensible first question for data that nobody has described yet."""

import re
from dataclasses import replace

import numpy as np

from moco_core.model.choices import DEFAULT_DECIMALS
from moco_core.model.dataset import COUNT, Dataset
from moco_core.model.discrete import has_endless_front
from moco_core.model.errors import InputError
from moco_core.model.family import family_named, family_of
from moco_core.model.kinds import kind_named
from moco_core.model.names import LABEL_WORDS, split_unit
from moco_core.model.objective import Objective
from moco_core.model.project import Project
from moco_core.model.questions import EmptyCells
from moco_core.model.settings import Settings


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{pattern})s?(?![a-z])", re.IGNORECASE)


_LABEL = _words("|".join([*LABEL_WORDS, "mode|one.?way|two.?way|(?:bi)?direction(?:al)?|directed|dir"]))
_MORE_IS_BETTER = _words(
    "profit|value|benefit|gain|revenue|quality|score|rating|reliability|safety|comfort|utility|"
    "capacity|bandwidth|width|clearance|speed|skill|preference|satisfaction|impact|return"
)
_USES_CAPACITY = _words("weight|size|volume|mass")
_WORKER = _words("worker|agent|person|employee|staff|machine|student")
_TASK = _words("task|job|shift|project")


def new_project(name: str, data: Dataset, family: str | None = None) -> Project:
    """Normalised, since nothing says that the columns share a unit."""
    project = Project(name, data, family or likely_family(data), settings=Settings(normalise=True))
    return for_family(project, project.family)


def for_family(project: Project, family: str) -> Project:
    """The same data as a problem of this family, with new objectives and any missing option filled in."""
    data = project.dataset
    settings = project.settings.for_other_objectives()
    if family_named(family).chooses == "sites":
        settings = replace(settings, concept="lex-max-ordering", normalise=False)
    elif family_of(project).chooses == "sites":
        settings = replace(settings, concept="pareto", normalise=True)
    if data.program is not None and has_endless_front(data.program) and settings.concept == "pareto":
        concept = "supported" if len(data.program.objectives) == 2 else "lex-max-ordering"
        settings = replace(settings, concept=concept)
    return with_options_for(
        replace(project, objectives=default_objectives(data, family), settings=settings), family
    )


def with_options_for(project: Project, family: str) -> Project:
    """The same objectives in this family, with any missing option filled in."""
    project = replace(project, family=family)
    return replace(project, **family_of(project).first_options(project, _sizes(project.dataset, family)))


def likely_family(data: Dataset) -> str:
    if data.program is not None:
        return "program"
    pair = data.named_ends or data.columns[:2]
    if len(pair) == 2 and _WORKER.search(pair[0]) and _TASK.search(pair[1]):
        return "assignment"
    if data.named_ends:
        return "path"
    if data.place_pair:
        return "location"
    if len(pair) == 2:
        firsts, seconds = (data.table[column].head(5000).astype(str) for column in pair)
        are_names = not any(data.is_numeric(column) for column in pair)
        if firsts.duplicated().any() and firsts.isin(seconds).any() and (are_names or len(data.columns) > 2):
            return "path"
        is_grid = firsts.duplicated().any() and seconds.duplicated().any()
        if are_names and is_grid and not data.table.duplicated(list(pair)).any():
            return "assignment"
    columns = criteria(data, "choice")
    has_sizes = any(_USES_CAPACITY.search(column) for column in columns)
    return "knapsack" if has_sizes and re.search("profit|value", " ".join(columns), re.I) else "choice"


def criteria(data: Dataset, family: str) -> list[str]:
    """The columns of numbers that could be measured, the likelier first."""
    rows = family_named(family).rows
    if rows == "variables":
        return []
    if rows == "places" and data.has_points:
        return ["distance"]
    ends = () if rows == "items" else data.named_ends or data.columns[:2]
    columns = [column for column in data.columns if column not in ends and data.is_numeric(column)]
    return sorted(columns, key=lambda column: bool(_LABEL.search(split_unit(column)[0])))


def default_objective(column: str, family: str) -> Objective:
    if not _MORE_IS_BETTER.search(split_unit(column)[0]):
        return Objective(column)
    return Objective(column, "bottleneck" if family_named(family).on_graph else "sum", "max")


def default_objectives(data: Dataset, family: str) -> tuple[Objective, ...]:
    traits = family_named(family)
    if traits.chooses == "variables":
        return ()
    columns = criteria(data, family)
    columns = [c for c in columns if not _LABEL.search(split_unit(c)[0])] or columns
    if traits.chooses == "sites":
        return (Objective(columns[0] if columns else COUNT, "each"),)
    if "capacities" in traits.options:
        limited = with_options_for(Project("", data, family), family).capacities or {}
        gains = [column for column in columns if column not in limited] or [COUNT]
        objectives = [Objective(column, "sum", "max") for column in gains[:2]]
        return tuple(objectives + [Objective(column) for column in limited])[:2]
    ranked = [column for column in columns[:12] if _tells_rows_apart(data, column)]
    if traits.is_walk:
        ranked.sort(key=lambda column: bool(_MORE_IS_BETTER.search(column)))
    if not ranked and len(data.table) < 3:
        ranked = columns
    objectives = [default_objective(column, family) for column in ranked[:2]]
    if len(objectives) == 1 and not traits.is_single:
        only = objectives[0]
        objectives.append(
            replace(only, kind="bottleneck") if not kind_named(only.kind).k else Objective(COUNT)
        )
    return tuple(objectives) or (Objective(COUNT),)


def _sizes(data: Dataset, family: str) -> list[str]:
    """The columns that look like something that is used up, such as a weight."""
    columns = criteria(data, family)
    named = [column for column in columns if _USES_CAPACITY.search(column)]
    return named or [c for c in columns if not _MORE_IS_BETTER.search(c) and not _LABEL.search(c)]


def _tells_rows_apart(data: Dataset, column: str) -> bool:
    """A few faulty cells are slips that the user should hear of; many empty ones mark a side attribute."""
    try:
        integers = data.numbers(column, DEFAULT_DECIMALS).integers
    except EmptyCells as fault:
        return len(fault.rows) <= max(2, len(data.table) // 20)
    except InputError:
        return True
    return len(integers) > 0 and bool(np.ptp(integers))
