"""A sensible first question for data that nobody has described yet."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np

from moco_core.model.choices import DEFAULT_DECIMALS
from moco_core.model.dataset import COUNT, Dataset
from moco_core.model.discrete import has_endless_front
from moco_core.model.errors import InputError
from moco_core.model.names import LABEL_WORDS, split_unit
from moco_core.model.numbers import off_grid, plain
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
    settings = replace(project.settings, method="auto", weights=None, reference=None)
    if settings.concept == "utility":
        settings = replace(settings, concept="pareto", utility=None)
    if family == "location":
        settings = replace(settings, concept="lex-max-ordering", normalise=False)
    elif project.family == "location":
        settings = replace(settings, concept="pareto", normalise=True)
    if data.program is not None and has_endless_front(data.program) and settings.concept == "pareto":
        concept = "supported" if len(data.program.objectives) == 2 else "lex-max-ordering"
        settings = replace(settings, concept=concept)
    return with_options_for(
        replace(project, objectives=default_objectives(data, family), settings=settings), family
    )


def with_options_for(project: Project, family: str) -> Project:
    """The same objectives in this family, with any missing option filled in."""
    data, project = project.dataset, replace(project, family=family)
    if family == "path" and (project.source is None or project.target is None):
        source, target = default_ends(data)
        return replace(project, source=source, target=target)
    if family == "knapsack" and not project.capacities:
        return replace(project, capacities=default_capacities(data))
    if family == "location":
        in_degrees = data.place_pair is not None and data.place_pair[1].casefold().startswith("lat")
        return replace(
            project,
            facilities=project.facilities or (2 if len(data.table) > 2 else 1),
            metric=project.metric or ("great-circle" if in_degrees and not data.named_ends else None),
        )
    return project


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
    if family == "program":
        return []
    if family == "location" and data.place_pair and not data.named_ends:
        return ["distance"]
    ends = () if family in ("choice", "knapsack") else data.named_ends or data.columns[:2]
    columns = [column for column in data.columns if column not in ends and data.is_numeric(column)]
    return sorted(columns, key=lambda column: bool(_LABEL.search(split_unit(column)[0])))


def default_objective(column: str, family: str) -> Objective:
    if not _MORE_IS_BETTER.search(split_unit(column)[0]):
        return Objective(column)
    return Objective(column, "bottleneck" if family in ("path", "tree") else "sum", "max")


def default_objectives(data: Dataset, family: str) -> tuple[Objective, ...]:
    if family == "program":
        return ()
    columns = criteria(data, family)
    columns = [c for c in columns if not _LABEL.search(split_unit(c)[0])] or columns
    if family == "location":
        return (Objective(columns[0] if columns else COUNT, "each"),)
    if family == "knapsack":
        limited = default_capacities(data)
        gains = [column for column in columns if column not in limited] or [COUNT]
        objectives = [Objective(column, "sum", "max") for column in gains[:2]]
        return tuple(objectives + [Objective(column) for column in limited])[:2]
    ranked = [column for column in columns[:12] if _tells_rows_apart(data, column)]
    if family == "path":
        ranked.sort(key=lambda column: bool(_MORE_IS_BETTER.search(column)))
    if not ranked and len(data.table) < 3:
        ranked = columns
    objectives = [default_objective(column, family) for column in ranked[:2]]
    if len(objectives) == 1 and family != "choice":
        only = objectives[0]
        objectives.append(replace(only, kind="bottleneck") if only.kind == "sum" else Objective(COUNT))
    return tuple(objectives) or (Objective(COUNT),)


def default_ends(data: Dataset) -> tuple[str | None, str | None]:
    """The first edge's start, and a node that is as many edges away from it as any."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import breadth_first_order

    try:
        network = data.network
    except InputError:
        return None, None
    if not len(network.tails):
        return None, None
    source, size = int(network.tails[0]), len(network.nodes)
    closed = network.nodes.isin(data.terminals)
    tails, heads = network.tails, network.heads
    if not data.directed:
        tails, heads = np.concatenate([tails, heads]), np.concatenate([heads, tails])
    usable = ~closed[tails] | (tails == source)
    arcs = coo_array((np.ones(usable.sum()), (tails[usable], heads[usable])), shape=(size, size))
    order = breadth_first_order(arcs.tocsr(), source, return_predecessors=False)
    # Across a whole city the front is huge; a first look should be quick.
    return str(network.nodes[source]), str(network.nodes[order[:20_000][-1]])


def default_capacities(data: Dataset) -> dict[str, str]:
    """Half the total of the column that looks most like a weight."""
    columns = criteria(data, "knapsack")
    sizes = [c for c in columns if _USES_CAPACITY.search(c)]
    for column in sizes or [c for c in columns if not _MORE_IS_BETTER.search(c) and not _LABEL.search(c)]:
        with suppress(InputError):
            numbers = data.numbers(column, DEFAULT_DECIMALS)
            return {column: plain(off_grid(int(numbers.integers.sum()) // 2, numbers.places))}
    return {COUNT: str(max(1, len(data.table) // 2))}


def _tells_rows_apart(data: Dataset, column: str) -> bool:
    """A few faulty cells are slips that the user should hear of; many empty ones mark a side attribute."""
    try:
        integers = data.numbers(column, DEFAULT_DECIMALS).integers
    except EmptyCells as fault:
        return len(fault.rows) <= max(2, len(data.table) // 20)
    except InputError:
        return True
    return len(integers) > 0 and bool(np.ptp(integers))
