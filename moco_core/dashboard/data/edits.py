"""Changes to a project's table, with the question asked of it kept in step."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from moco_core.analysis.defaults import default_objective
from moco_core.analysis.rules.edits import with_columns_renamed
from moco_core.formats.graphs import cell_text
from moco_core.model.cells import as_text
from moco_core.model.computed import name_and_formula, parsed
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, quoted
from moco_core.model.family import family_of
from moco_core.model.kinds import kind_named
from moco_core.model.names import find_column, tidy
from moco_core.model.numbers import Array
from moco_core.model.objective import Objective
from moco_core.model.project import Project


def with_columns_changed(
    project: Project, data: Dataset, renamed: Mapping[str, str], added: Sequence[str] = ()
) -> Project:
    """Objectives, capacities and rules follow their columns; each added column becomes an objective."""

    def now_called(name: str) -> str | None:
        found = find_column(name, project.dataset.columns)
        if len(found) != 1:
            return name  # count, distance, or a slip that the solver will name
        return renamed.get(found[0], found[0] if found[0] in data.columns else None)

    def in_a_rule(name: str) -> str:
        found = find_column(name, project.dataset.columns)
        return renamed.get(found[0], name) if len(found) == 1 else name

    def followed(objective: Objective) -> Objective | None:
        name, group = now_called(objective.column), kind_named(objective.kind).group
        if name is None or (group and now_called(group) is None):
            return None
        return replace(objective, column=name, kind=f"each={now_called(group)}" if group else objective.kind)

    project = with_columns_renamed(project, in_a_rule)
    data = replace(data, formulas=data.formulas or _kept_formulas(project.dataset, now_called))
    project = replace(project, assign_each=project.assign_each and now_called(project.assign_each))
    kept = list(filter(None, map(followed, project.objectives)))
    new = (
        []
        if family_of(project).chooses == "sites"
        else [default_objective(c, project.family, data) for c in added]
    )
    capacities = {name: limit for c, limit in (project.capacities or {}).items() if (name := now_called(c))}
    settings = project.settings
    if new or len(kept) < len(project.objectives):
        settings = settings.for_other_objectives()
    project = replace(project, demand=project.demand and now_called(project.demand))
    return replace(
        project, dataset=data, objectives=(*kept, *new), capacities=capacities or None, settings=settings
    )


def _kept_formulas(old: Dataset, now_called: Callable[[str], str | None]) -> dict[str, str]:
    """A column whose formula has lost an input keeps its values."""
    kept = {}
    for name in old.formulas:
        formula = parsed(name, old.formulas, old.columns)
        if (own := now_called(name)) and all(map(now_called, formula.inputs)):
            kept[own] = formula.renamed({column: now_called(column) or column for column in old.columns})
    return kept


def text_table(data: Dataset) -> pd.DataFrame:
    return pd.DataFrame({column: as_text(cells) for column, cells in data.table.items()})


def row_numbers(data: Dataset) -> Array:
    """As messages give them."""
    return np.arange(1, len(data.table) + 1) if data.row_numbers is None else np.asarray(data.row_numbers)


def with_rows_changed(data: Dataset, changes: Mapping[str, Any]) -> Dataset:
    """``changes`` is what `st.data_editor` reports. Rows that are wholly empty are left out."""
    table = text_table(data)
    for row, cells in changes.get("edited_rows", {}).items():
        for column, cell in cells.items():
            if column in table:
                table.loc[int(row), column] = cell_text(cell)
    added = [[cell_text(cells.get(column)) for column in table] for cells in changes.get("added_rows", [])]
    numbers = row_numbers(data)
    numbers = np.append(numbers, numbers.max(initial=0) + 1 + np.arange(len(added)))
    table = pd.concat([table, pd.DataFrame(added, columns=table.columns, dtype=str)], ignore_index=True)
    is_filled = (table.drop(columns=list(data.formulas)) != "").any(axis=1)
    table = table[is_filled & ~table.index.isin(changes.get("deleted_rows", []))]
    numbers = numbers[table.index]
    table = _with_lone_nodes(data, table.reset_index(drop=True))
    return replace(data, table=table, notes=(), row_numbers=numbers, data_rows=None)


def _with_lone_nodes(data: Dataset, table: pd.DataFrame) -> pd.DataFrame:
    """Nodes that had no edge stay, and all keep their order. A node goes with its last edge."""
    ends = list(data.named_ends or ())
    if not ends or not isinstance(kind := data.table[ends[0]].dtype, pd.CategoricalDtype):
        return table
    used = dict.fromkeys(table[ends].to_numpy().ravel())
    left = set(data.table[ends].to_numpy().ravel()) - used.keys()
    nodes = pd.Index(list(dict.fromkeys([*(n for n in kind.categories if n not in left), *used])), dtype=str)
    return table.assign(**{end: pd.Categorical(table[end], nodes) for end in ends})


def add_column(project: Project, name: str, value: str) -> Project:
    name = _new_name(project.dataset, name)
    cells = pd.Series(tidy(value), index=project.dataset.table.index, dtype=str)
    data = replace(project.dataset, table=pd.concat([project.dataset.table, cells.rename(name)], axis=1))
    return with_columns_changed(project, data, {}, [name] if data.is_numeric(name) or not tidy(value) else [])


def set_formula(project: Project, definition: str) -> Project:
    """A computed column of that name gets the new formula, and any other name a new column."""
    data, (name, formula) = project.dataset, name_and_formula(definition)
    if name not in data.formulas:
        return with_columns_changed(project, data.with_column(definition), {})
    return replace(project, dataset=data.with_formulas({**data.formulas, name: formula}))


def rename_column(project: Project, old: str, name: str) -> Project:
    data, name = project.dataset, _new_name(project.dataset, name)

    def followed(pair: tuple[str, str] | None) -> tuple[str, str] | None:
        return pair and (name if pair[0] == old else pair[0], name if pair[1] == old else pair[1])

    data = replace(
        data,
        table=data.table.rename(columns={old: name}),
        formulas={},
        ends=followed(data.end_pair if data.has_pairs else data.named_ends),
        service=followed(data.service_pair),
        places=followed(data.place_pair) if old in (data.place_pair or ()) else data.places,
        name_column=name if not data.named_ends and data.naming_column == old else data.name_column,
    )
    return with_columns_changed(project, data, {old: name})


def remove_column(project: Project, name: str) -> Project:
    data = project.dataset
    if (
        name in (*(data.named_ends or data.service_pair or ()), *(data.place_pair or ()), data.name_column)
        or len(data.columns) < 2
    ):
        raise InputError(f"Column {quoted(name)} says what the rows are, so it has to stay.")
    if users := [own for own in data.formulas if name in parsed(own, data.formulas, data.columns).inputs]:
        raise InputError(
            f"The formula of {quoted(users[0])} uses {quoted(name)}. Change or remove that first."
        )
    return with_columns_changed(project, replace(data, table=data.table.drop(columns=name), formulas={}), {})


def _new_name(data: Dataset, name: str) -> str:
    if not tidy(name):
        raise InputError("Type a name for the column.")
    if tidy(name) in data.columns:
        raise InputError(f"There already is a column {quoted(tidy(name))}. Choose another name.")
    return tidy(name)
