"""A sensible first question for data that nobody has described yet."""

from dataclasses import replace

import numpy as np

from moco_core.analysis.column_meanings import are_items_to_combine, is_chance, is_label, sense_of, used_up
from moco_core.families.assignment.workload import guessed_workload
from moco_core.model.choices import DEFAULT_DECIMALS
from moco_core.model.dataset import COUNT, LEG, Dataset
from moco_core.model.discrete import has_endless_front
from moco_core.model.errors import InputError
from moco_core.model.family import family_named, family_of
from moco_core.model.kinds import kind_named
from moco_core.model.names import find_column, whole_words
from moco_core.model.objective import Objective
from moco_core.model.options import plain_options
from moco_core.model.project import Project
from moco_core.model.questions import EmptyCells
from moco_core.model.scopes import rules_of
from moco_core.model.settings import Settings

_WORKER = whole_words("worker|agent|person|employee|staff|machine|student")
_MOST_GROUPS = 60
_TASK = whole_words("task|job|shift|project")


def new_project(name: str, data: Dataset, family: str | None = None) -> Project:
    """Normalised, since nothing says that the columns share a unit."""
    project = Project(name, data, family or likely_family(data), settings=Settings(normalise=True))
    return for_family(project, project.family)


def for_family(project: Project, family: str) -> Project:
    """The same data as a problem of this family, with new objectives and any missing option filled in."""
    data = _as_family(project, family).dataset
    settings = project.settings.for_other_objectives()
    objectives = default_objectives(data, family)
    if any(kind_named(objective.kind).is_per_member for objective in objectives):
        settings = replace(settings, concept="lex-max-ordering", normalise=False)
    elif "sites" in (family_of(project).chooses, family_named(family).chooses):
        settings = replace(settings, concept="pareto", normalise=True)
    if data.program is not None and has_endless_front(data.program) and settings.concept == "pareto":
        concept = "supported" if len(data.program.objectives) == 2 else "lex-max-ordering"
        settings = replace(settings, concept=concept)
    return with_options_for(replace(project, objectives=objectives, settings=settings), family)


def with_options_for(project: Project, family: str) -> Project:
    """The same objectives in this family, with any missing option filled in."""
    project = _as_family(project, family)
    sizes = used_up(_measures(project.dataset, family))
    return replace(project, **family_of(project).first_options(project, sizes))


def _as_family(project: Project, family: str) -> Project:
    """Points that were linked for a tour come back where rows are no links."""
    points = None if family_named(family).on_graph else project.dataset.points
    return replace(project, family=family, dataset=points or project.dataset)


def likely_family(data: Dataset) -> str:
    if data.program is not None:
        return "program"
    if data.has_pairs or data.sites is not None:
        return "location"
    pair = data.named_ends or data.columns[:2]
    if len(pair) == 2 and any(
        _WORKER.search(one) and _TASK.search(other) for one, other in (pair, pair[::-1])
    ):
        return "assignment"
    if data.named_ends:
        return "tour" if data.row_word == LEG else "path"
    if data.place_pair and not are_items_to_combine(data, _measures(data, "choice")):
        return "location"
    if len(pair) == 2:
        firsts, seconds = (data.table[column].head(5000).astype(str) for column in pair)
        are_names = not any(data.is_numeric(column) for column in pair)
        if firsts.duplicated().any() and firsts.isin(seconds).any() and (are_names or len(data.columns) > 2):
            return "path"
        is_grid = firsts.duplicated().any() and seconds.duplicated().any()
        if are_names and is_grid and not data.table.duplicated(list(pair)).any():
            return "assignment"
    return "knapsack" if are_items_to_combine(data, _measures(data, "choice")) else "choice"


def criteria(data: Dataset, family: str) -> list[str]:
    """The columns of numbers that could be measured, the likelier first."""
    rows = family_named(family).rows
    if rows == "variables":
        return []
    if (own := family_named(family).measurable(data)) is not None:
        return own
    ends = () if rows == "items" else data.named_ends or data.columns[:2]
    columns = [column for column in data.columns if column not in ends and data.is_numeric(column)]
    return sorted(columns, key=lambda column: is_label(data, column))


def _measures(data: Dataset, family: str) -> list[str]:
    return [
        column for column in criteria(data, family) if column not in data.table or not is_label(data, column)
    ]


def unused_columns(project: Project, measures_only: bool = False) -> list[str]:
    """Those that neither name or place the rows nor take part in the problem."""
    data, family = project.dataset, family_of(project)
    names = [name for o in project.objectives for name in (o.column, kind_named(o.kind).group)]
    for name, value in plain_options(project).items():
        if name in family.options and isinstance(value, str | dict):
            names += [value] if isinstance(value, str) else value
    for rule in rules_of(project):
        names += [rule.column, rule.amount, rule.per, *(c for c in data.columns if c in rule.where)]
    used = {column for name in names if name for column in find_column(name, data.columns)}
    used |= {source for column in used for source in data.sources(column)}
    used |= {*(data.named_ends or data.columns[:2])} if family.has_links(data) else {data.naming_column or ""}
    used |= set(data.place_pair or ()) if family.chooses == "sites" else set()
    columns = _measures(data, project.family) if measures_only else data.columns
    return [column for column in columns if column in data.table and column not in used]


def group_columns(project: Project) -> list[str]:
    """The columns whose values could each get an objective. A staffing's workers come first."""
    data, family = project.dataset, family_of(project)
    if family.chooses != "rows" or family.is_single:
        return []
    ends = data.named_ends or data.columns[:2] if family.has_links(data) else ()
    workers = [end for end in ends if "assign_each" in project.options and end != project.assign_each]
    labels = [c for c in data.columns if c not in ends and (not data.is_numeric(c) or is_label(data, c))]
    return workers + [
        c for c in labels if 1 < data.table[c].nunique() <= min(_MOST_GROUPS, len(data.table) - 1)
    ]


def default_objective(column: str, family: str, data: Dataset | None = None) -> Objective:
    traits = family_named(family)
    if data is not None and traits.rows in ("links", "pairs") and is_chance(data, column):
        return Objective(column, "product", "max")
    if sense_of(column) != "max":
        return Objective(column)
    return Objective(column, "bottleneck" if traits.on_graph else "sum", "max")


def default_objectives(data: Dataset, family: str) -> tuple[Objective, ...]:
    traits = family_named(family)
    if traits.chooses == "variables":
        return ()
    if own := traits.first_objectives(data):
        return own
    columns = _measures(data, family) or criteria(data, family)
    if "capacities" in traits.options:
        limited = with_options_for(Project("", data, family), family).capacities or {}
        gains = [column for column in columns if column not in limited] or [COUNT]
        # Something to gain comes first, or the best plan would be to take nothing.
        gains.sort(key=lambda column: sense_of(column) is None)
        first = next((column for column in gains if sense_of(column) != "min"), COUNT)
        gains = list(dict.fromkeys([first, *gains]))
        objectives = [Objective(column, "sum", sense_of(column) or "max") for column in gains[:2]]
        return tuple(objectives + [Objective(column) for column in limited])[:2]
    if "assign_each" in traits.options and (workload := guessed_workload(data)):
        columns = [column for column in columns if column != workload.limit]
        if columns == [workload.load]:
            return (Objective(workload.load, f"each={workload.worker}"),)
        columns.sort(key=lambda column: column == workload.load)
    ranked = [column for column in columns[:12] if _tells_rows_apart(data, column)]
    if traits.is_walk:
        ranked.sort(key=lambda column: sense_of(column) == "max")
    if not ranked and len(data.table) < 3:
        ranked = columns
    objectives = [default_objective(column, family, data) for column in ranked[:2]]
    if len(objectives) == 1 and not traits.is_single:
        only = objectives[0]
        objectives.append(replace(only, kind="bottleneck") if only.kind == "sum" else Objective(COUNT))
    return tuple(objectives) or (Objective(COUNT),)


def _tells_rows_apart(data: Dataset, column: str) -> bool:
    """A few faulty cells are slips that the user should hear of; many empty ones mark a side attribute."""
    try:
        integers = data.numbers(column, DEFAULT_DECIMALS).integers
    except EmptyCells as fault:
        return len(fault.rows) <= max(2, len(data.table) // 20)
    except InputError:
        return True
    return len(integers) > 0 and bool(np.ptp(integers))
