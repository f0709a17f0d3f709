"""What was understood of the files, for a page to show before the user accepts it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from moco_core.model.cells import as_text, missing
from moco_core.model.choices import DEFAULT_DECIMALS
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, counted, quoted

# Columns past this many are parsed only when they are chosen.
_COLUMNS_CHECKED = 60


@dataclass(frozen=True)
class ColumnSummary:
    """``role`` is from, to, client, site, x, y, name, number or text.

    ``fault`` is what choosing a number would raise.
    """

    name: str
    role: str
    empty: int = 0
    fault: InputError | None = None


@dataclass(frozen=True, eq=False)
class Summary:
    """``kind`` is graph, pairs, points, table or program. The preview has the file's own row numbers."""

    kind: str
    counts: dict[str, int]
    columns: tuple[ColumnSummary, ...]
    preview: pd.DataFrame
    notes: tuple[str, ...]


def summarise(data: Dataset, decimals: int = DEFAULT_DECIMALS, preview_rows: int = 20) -> Summary:
    """Never raises for faults in cells: they are reported with their columns."""
    notes = list(data.notes)
    roles: dict[str, str] = {}
    kind, counts = "table", {"rows": len(data.table)}
    if data.program is not None:
        program, kind = data.program, "program"
        counts = {
            "variables": len(program.variables),
            "integer variables": sum(variable.integer for variable in program.variables.values()),
            "constraints": len(program.constraints),
            "objectives": len(program.objectives),
        }
    elif data.service_pair:
        kind, roles = "pairs", dict(zip(data.service_pair, ("client", "site")))
        counts = {f"{role}s": data.table[column].nunique() for column, role in roles.items()}
        counts["pairs"] = len(data.table)
    elif data.named_ends:
        kind, roles = "graph", dict(zip(data.named_ends, ("from", "to")))
        try:
            counts = _graph_counts(data, notes)
        except InputError:
            counts = {"edges": len(data.table)}
    elif data.place_pair:
        kind, roles = "points", dict(zip(data.place_pair, "xy"))
    if data.sites is not None:
        counts["sites"] = len(data.sites.table)
    if kind not in ("graph", "pairs") and data.naming_column:
        roles.setdefault(data.naming_column, "name")
    columns = []
    for place, name in enumerate(data.columns):
        role = roles.get(name) or ("number" if data.is_numeric(name) else "text")
        columns.append(_column(data, name, role, decimals, notes, check=place < _COLUMNS_CHECKED))
    preview = data.table.head(preview_rows).apply(as_text)
    numbers = np.arange(1, len(preview) + 1) if data.row_numbers is None else data.row_numbers[: len(preview)]
    preview = preview.set_axis(pd.Index(numbers, name=data.row_word))
    return Summary(kind, counts, tuple(columns), preview, tuple(notes))


def _column(
    data: Dataset, name: str, role: str, decimals: int, notes: list[str], check: bool
) -> ColumnSummary:
    cells, is_number = data.table[name], role in ("number", "x", "y")
    empty = 0 if cells.dtype == np.int64 else int((missing(cells) if is_number else cells == "").sum())
    try:
        if is_number and check and data.program is None:
            notes += data.numbers(name, decimals).notes
        elif role in ("from", "to", "client", "site") and empty:
            _ = data.end_pair
    except InputError as fault:
        return ColumnSummary(name, role, empty, fault)
    return ColumnSummary(name, role, empty)


def _graph_counts(data: Dataset, notes: list[str]) -> dict[str, int]:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    network = data.network
    tails, heads, size = network.tails, network.heads, len(network.nodes)
    components, labels = connected_components(
        coo_array((np.ones(len(tails)), (tails, heads)), (size, size)), False
    )
    if components > 1:
        stray = network.nodes[int(np.argmax(labels != np.bincount(labels).argmax()))]
        notes.append(f"The graph has {components:,} components; {quoted(stray)} is outside the largest.")
    first, second = (tails, heads) if data.directed else (np.minimum(tails, heads), np.maximum(tails, heads))
    parallel = np.flatnonzero(pd.Index(first * size + second).duplicated())
    if len(parallel):
        notes.append(
            f"Kept {counted(len(parallel), 'parallel edge')}, the first in {data.where(parallel[0])}."
        )
    if len(loops := np.flatnonzero(tails == heads)):
        notes.append(f"Kept {counted(len(loops), 'loop')}, the first in {data.where(loops[0])}.")
    return {
        "nodes": size,
        "edges": len(tails),
        "components": int(components),
        "parallel edges": len(parallel),
        "loops": len(loops),
    }


def spelling_notes(data: Dataset) -> list[str]:
    """Names that differ only in case, in spacing or by a trailing .0 stay apart, but may be slips."""
    if not data.named_ends:
        return []
    first, second = (data.table[end] for end in data.named_ends)
    if isinstance(first.dtype, pd.CategoricalDtype):
        names = first.cat.categories.to_series()
    else:
        names = pd.Series(pd.concat([as_text(first), as_text(second)]).unique())
    if names.str.isdigit().all():
        return []
    keys = names.str.lower().str.replace(r"\s+|\.0*$", "", regex=True)
    if len(keys.unique()) == len(keys):
        return []
    repeated = keys.duplicated().to_numpy()
    one, other = names[(keys == keys[repeated].iloc[0]).to_numpy()].iloc[:2]
    more = f", as are {counted(int(repeated.sum()) - 1, 'more such pair')}" if repeated.sum() > 1 else ""
    return [f"{quoted(one)} and {quoted(other)} look alike but are read as different nodes{more}."]
