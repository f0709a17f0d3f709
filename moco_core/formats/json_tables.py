"""Tables in JSON: JSON Lines, and each layout that pandas writes."""

from collections.abc import Collection, Iterable, Sequence
from itertools import islice
from typing import Any

from moco_core.formats import limits
from moco_core.formats.graphs import cell_text
from moco_core.formats.grid import Grid, grid_of
from moco_core.formats.json_data import record_of, value_text
from moco_core.formats.options import ReadOptions
from moco_core.formats.records import Cells, Columns, Records, records_of, text_array
from moco_core.model.cells import looks_numeric
from moco_core.model.errors import InputError, counted, listing, quoted
from moco_core.model.names import end_columns
from moco_core.model.questions import Ambiguous

Nested = dict[str, dict[str, Any]]


def read_json_table(document: Any, title: str, options: ReadOptions, notes: list[str]) -> Grid:
    if isinstance(document, list):
        return _list(document, title)
    values = list(document.values())
    if isinstance(document.get("columns"), list) and _all(document.get("data"), list):
        return _split(document, title)
    if isinstance(schema := document.get("schema"), dict) and _all(document.get("data"), dict):
        columns = _columns(document["data"])
        labels = columns.pop("index", None) if schema.get("primaryKey") == ["index"] else None
        return records_of(list(columns.items()), title, labels)
    if len(lists := [key for key in document if _all(document[key], dict)]) == 1 and lists != ["nodes"]:
        notes.append(f"The records are those under {quoted(lists[0])}.")
        return _list(document[lists[0]], title)
    if not lists and _all(values, list) and len(set(map(len, values))) == 1:
        return records_of([(cell_text(key), _cells(cells)) for key, cells in document.items()], title)
    if _all(values, dict) and not any(isinstance(cell, dict) for cell in values[0].values()):
        return _nested(document, title, options, notes)
    if end_columns(list(document)) and not any(isinstance(value, dict | list) for value in values):
        return _list([document], title)
    raise InputError(
        f"This JSON has no list of 'edges' or 'links'; its keys are {listing(list(document)) or 'none'}. "
        "Give node-link JSON, GeoJSON, MathOptFormat, a list of records or columns of equal length."
    )


def _all(items: object, kind: type) -> bool:
    return isinstance(items, list) and bool(items) and all(isinstance(item, kind) for item in items)


def _cells(values: Iterable[object]) -> Cells:
    return text_array(map(value_text, values))


def _columns(records: Iterable[object]) -> dict[str, Cells]:
    return Columns(record_of(item, f"Record {number}") for number, item in enumerate(records, 1)).arrays()


def _list(items: list[Any], title: str) -> Grid:
    if _all(items, list):
        limits.require_table_fits(len(items), max(map(len, items)))
        return grid_of(([value_text(cell) for cell in row] for row in items), title, None, ".")
    return records_of(list(_columns(items).items()), title)


def _split(document: dict[str, Any], title: str) -> Records:
    names, rows, index = document["columns"], document["data"], document.get("index")
    limits.require_table_fits(len(rows), len(names))
    for number, row in enumerate(rows, 1):
        if len(row) != len(names):
            raise InputError(
                f"Record {number} has {counted(len(row), 'value')}, but 'columns' names {len(names)}. "
                "Give each record one value a column."
            )
    columns = [(value_text(name), _cells(row[i] for row in rows)) for i, name in enumerate(names)]
    if not isinstance(index, list) or len(index) != len(rows):
        return records_of(columns, title)
    if not _all(index, list):
        return records_of(columns, title, _cells(index))
    given = document.get("index_names")
    levels = [_cells(level) for level in zip(*index)]
    called = given if isinstance(given, list) and len(given) == len(levels) else [None] * len(levels)
    heads = [value_text(name) or f"level {i}" for i, name in enumerate(called, 1)]
    return records_of([*zip(heads, levels), *columns], title)


def _nested(document: Nested, title: str, options: ReadOptions, notes: list[str]) -> Records:
    """Objects in an object: either level of keys may name the columns, and ``header`` can say which."""
    outer, inner = list(document), list(dict.fromkeys(key for cells in document.values() for key in cells))
    limits.require_at_most(len(outer) * len(inner), limits.CELLS, "cells")
    if options.header not in (None, 1, 2):
        raise InputError(
            "In this JSON, use header=1 if the outer keys name the columns, or header=2 for the inner."
        )
    if not (level := options.header or _evident_level(document, outer, inner)):
        level = 1 if len(outer) <= len(inner) else 2
        notes.append(
            f"The columns are taken to be {listing((outer, inner)[level - 1], 4)}. "
            f"If those are the rows, use header={3 - level}."
        )
    names, labels = (outer, inner) if level == 1 else (inner, outer)
    limits.require_table_fits(len(labels), len(names))
    columns = [
        (
            cell_text(name),
            _cells(
                document[name].get(label) if level == 1 else document[label].get(name) for label in labels
            ),
        )
        for name in names
    ]
    return records_of(columns, title, _cells(labels))


def _evident_level(document: Nested, outer: list[str], inner: list[str]) -> int | None:
    if not _share_names(outer, inner):
        by_outer = [list(islice(cells.values(), 50)) for cells in islice(document.values(), 50)]
        by_inner = [[document[one].get(other) for one in outer[:50]] for other in inner[:50]]
        for first, second in (
            (bool(end_columns(outer[:200])), bool(end_columns(inner[:200]))),
            (all(map(str.isdigit, inner)), all(map(str.isdigit, outer))),
            (all(map(_is_of_one_kind, by_outer)), all(map(_is_of_one_kind, by_inner))),
        ):
            if first != second:
                return 1 if first else 2
        return None
    cells = ((one, other, cell) for one in outer for other, cell in document[one].items())
    if all(document.get(other, {}).get(one) == cell for one, other, cell in cells):
        return 1
    question = (
        "This JSON holds a matrix that is not symmetric. Do its outer keys name the columns or the rows?"
    )
    raise Ambiguous(
        f"{question} Say so with header=1 for the columns, as pandas writes, or header=2 for the rows.",
        question,
        "header",
        {"The columns (to)": 1, "The rows (from)": 2},
    )


def _share_names(outer: Collection[str], inner: Collection[str]) -> bool:
    """Whether the keys are nodes. Rows and columns that are merely numbered overlap too."""
    shared = set(outer) & set(inner)
    if all(map(str.isdigit, shared)):
        return len(shared) == len(outer) == len(inner)
    return 2 * len(shared) >= max(len(outer), len(inner))


def _is_of_one_kind(cells: Sequence[object]) -> bool:
    return len({looks_numeric(value_text(cell)) for cell in cells if cell is not None}) < 2
