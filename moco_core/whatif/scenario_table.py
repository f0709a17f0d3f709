"""Scenarios from a table: one row a change, or one row an origin-destination pair."""

from collections import Counter
from os import PathLike
from pathlib import Path

import pandas as pd

from moco_core.formats.frames import from_frame
from moco_core.formats.reading import read
from moco_core.model.cells import as_text
from moco_core.model.dataset import Dataset
from moco_core.model.elements import names_in
from moco_core.model.errors import InputError, listing, quoted
from moco_core.model.names import find_column, tidy
from moco_core.model.scenario import Change, Scenario

_COLUMNS = ("scenario", "action", "element", "column", "value", "where")


def scenarios_from(table: pd.DataFrame | str | PathLike[str]) -> tuple[Scenario, ...]:
    """A table with a column ``action`` lists changes; any other must name origins and destinations."""
    if isinstance(table, pd.DataFrame):
        data, folder = from_frame(table), Path()
    else:
        data, folder = read(table, layout="rows"), Path(table).parent
    if find_column("action", data.columns):
        return _from_changes(data, folder)
    if data.named_ends is None:
        raise InputError(
            f"A table of scenarios has the columns {', '.join(_COLUMNS)}; one of pairs has origin and "
            f"destination. This one has {listing(data.columns)}."
        )
    pairs = list(zip(*(as_text(data.table[end]) for end in data.end_pair)))
    given = _cells(data, "scenario") if find_column("scenario", data.columns) else _cells(data, "name")
    seen: Counter[str] = Counter()
    scenarios = []
    for name, (source, target) in zip(given, pairs):
        seen[name := name or f"{source} → {target}"] += 1
        changes = [Change.option("source", source), Change.option("target", target)]
        scenarios.append(Scenario(name + f" ({seen[name]})" * (seen[name] > 1), changes))
    return tuple(scenarios)


def _cells(data: Dataset, name: str) -> list[str]:
    found = find_column(name, data.columns)
    return [tidy(cell) for cell in as_text(data.table[found[0]])] if found else [""] * len(data.table)


def _from_changes(data: Dataset, folder: Path) -> tuple[Scenario, ...]:
    """Rows with one name form a scenario. A row with no name goes on with the one above."""
    if not find_column("scenario", data.columns):
        raise InputError("The table of scenarios needs a column 'scenario' with their names.")
    if unknown := [c for c in data.columns if c.casefold() not in (*_COLUMNS, "note", "comment")]:
        # A misspelt 'where' would otherwise change every row.
        raise InputError(
            f"Unknown column {listing(unknown)}. A table of scenarios has: {', '.join(_COLUMNS)}, note."
        )
    changes: dict[str, list[Change]] = {}
    current = ""
    for row, (name, *cells) in enumerate(zip(*(_cells(data, column) for column in _COLUMNS))):
        try:
            if not (current := name or current):
                raise InputError("Give the scenario a name.")
            changes.setdefault(current, []).append(_change(folder, *cells))
        except InputError as error:
            raise InputError(f"The table of scenarios, {data.where(row)}: {error}") from None
    return tuple(Scenario(name, listed) for name, listed in changes.items())


def _change(folder: Path, action: str, element: str, column: str, value: str, where: str) -> Change:
    if (action := action.lower()) == "data":
        return Change.version(read(folder / value), value)
    if action == "add":
        pairs = [part.partition("=") for part in value.split(";") if part.strip()]
        if not all(sign for _, sign, _ in pairs):
            raise InputError(f"Cannot read {quoted(value)}. Write the new row as: from=A; to=B; cost=3")
        return Change.add({name.strip(): cell for name, _, cell in pairs})
    return change_of(action, element, column, value, where)


def change_of(action: str, element: str, column: str, value: str, where: str) -> Change:
    """
    >>> change_of("close", "A -> B (#2 of 3)", "", "", "").element
    ('A', 'B')
    """
    names, numbers = names_in(element) if element else ((), None)
    return Change(action, element=names, twin=numbers, column=column, value=value, where=where)
