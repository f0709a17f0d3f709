"""From a sheet of cells to a table: finds the header and leaves out what is not data."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from moco_core.formats.grid import Grid, with_merged_filled
from moco_core.formats.headers import column_names
from moco_core.formats.options import ReadOptions
from moco_core.formats.summary_words import label_of, stands_above_header
from moco_core.model.cells import looks_numeric, mostly_numeric
from moco_core.model.choices import RowKind
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, counted, listing, quoted
from moco_core.model.names import NAME_WORDS, end_columns, find_column
from moco_core.model.numbers import Array, decimal_mark

_RULE = r"[-=:+| ]*-{3}[-=:+| ]*|={3,}"


def table_of(grid: Grid, options: ReadOptions) -> Dataset:
    start, has_header = find_header(grid, options)
    header, stop, notes = [""] * grid.cells.shape[1], start, list[str]()
    if has_header:
        header, start, stop, notes = column_names(grid, start, options)
    if start:
        notes.append(f"The table starts in row {grid.cells.index[start]}; the text above it is left out.")
    grid = with_merged_filled(grid, stop)
    notes += grid.notes
    # Of two header rows, the fuller one tells how wide the table is.
    start += int(np.argmax(grid.filled[start : max(stop, start + 1)].sum(axis=1)))
    keep = _data_rows(grid, start, stop, notes)
    body = grid.cells[keep]
    if body.empty:
        raise InputError("The table is empty: it has a header but no rows of data.")
    header = _aligned_header(grid, header, start, keep, notes)
    used = np.flatnonzero(grid.filled[keep].any(axis=0) | np.array([bool(name) for name in header])).tolist()
    if has_header and len(used) > 1 and _is_index(header[used[0]], body[used[0]]):
        # Among alternatives or points the row labels may be the only names there are.
        has_text = any(not mostly_numeric(body[i]) for i in used[1:])
        if end_columns(header) or (has_text and mostly_numeric(body[used[0]])):
            used = used[1:]
        else:
            header[used[0]] = "name"
    body = pd.DataFrame({i: _unwrapped(body[i]) for i in used})
    if has_header:
        for i in [i for i in used if not header[i]][:3]:
            number = (body[i] != "").idxmax()
            notes.append(f"Column {i + 1} has no name, but row {number} has {quoted(body[i][number])} in it.")
        body.columns = distinct_names(_clean_name(header[i], i == used[0]) or f"column{i + 1}" for i in used)
    else:
        body.columns = _invented_names(body, options.rows)
        notes.append(
            f"No row names the columns, so they are called {listing(list(body.columns))}. "
            "If one does, give its number with header=ROW."
        )
    return Dataset(
        body.reset_index(drop=True),
        notes=tuple(notes),
        row_numbers=body.index.to_numpy(),
        mark=options.mark or grid.mark or mark_of(body, grid.delimiter),
        mark_is_stated=options.mark is not None,
    )


def find_header(grid: Grid, options: ReadOptions) -> tuple[int, bool]:
    """The place among the grid's rows where the table starts, and whether that row names the columns."""
    if grid.cells.empty:
        raise InputError("The file is empty: it has no rows of data.")
    if options.header:
        if options.header not in grid.cells.index:
            raise InputError(
                f"Row {options.header} is empty, so it cannot be the header. Name another with header=ROW."
            )
        return grid.cells.index.get_loc(options.header), True
    rows = [[cell for cell in row if cell] for row in grid.top]
    worded = [not any(map(looks_numeric, row[:50])) for row in rows]
    widths = Counter(len(row) for row in rows if len(row) > 1)
    usual = max(widths, key=lambda width: (widths[width], width), default=1)
    if options.header is None:
        for place, row in enumerate(rows[:50]):
            if worded[place] and end_columns(row) and not end_columns(rows[min(place + 1, len(rows) - 1)]):
                return place, True
    enough = min(usual, max(2, (usual + 1) // 2))
    start = next(place for place, row in enumerate(rows) if len(row) >= enough)
    # Lines such as "Author, Ann" may stand between a title and the header, which is wider.
    for place in range(start + 1, min(len(rows), start + 20)):
        if len(rows[start]) < min(usual, len(rows[place])) and worded[place] and grid.top[start][0]:
            start = place
        elif worded[place] and worded[start] and len(rows[place]) >= usual and _follows_gap(grid, place):
            start = place if place == start + 1 and not all(worded[place:]) else start
    for place in range(start, min(start + 3, len(rows) - 2)) if options.header is None else ():
        if stands_above_header(grid.top[place], grid.top[place + 1]) and not worded[place + 2]:
            return place + 1, True
    is_short = len(rows[start]) < usual and not worded[start] and grid.top[start][0]
    if is_short and str(len(grid.cells) - start - 1) in rows[start]:
        start += 1  # Benchmark files open with the numbers of nodes and edges.
    return start, options.header is None and _names_columns(grid, start)


def _follows_gap(grid: Grid, place: int) -> bool:
    """Whether a blank line comes before this row but not after it."""
    before, after = np.diff([*grid.cells.index[place - 1 : place + 2], 0])[:2]
    return bool(before > 1 and after == 1)


def _names_columns(grid: Grid, start: int) -> bool:
    first, below = grid.top[start], grid.cells.iloc[start + 1 : start + 200]
    used = np.flatnonzero(grid.filled[start : start + 200].any(axis=0))[:100].tolist()
    corner = first[used[0]]
    if not corner or any(find_column(word, [corner]) for word in (*NAME_WORDS, "worker")):
        return True
    if numeric := [i for i in used if mostly_numeric(below[i])]:
        labels = [first[i] for i in used[1:]]
        is_square = len(labels) > 1 and labels == below[used[0]].head(len(labels)).tolist()
        worded = any(re.search(r"[^\W\d]", first[i]) and not looks_numeric(first[i]) for i in numeric)
        return worded or (is_square and not looks_numeric(corner))
    return not any(map(looks_numeric, first)) and not below.isin([c for c in first if c]).any(axis=None)


def _data_rows(grid: Grid, start: int, stop: int, notes: list[str]) -> Array:
    """Which rows hold data, and not comments, rules, the header again, a total or a footnote."""
    cells, numbers, counts = grid.cells, grid.cells.index, grid.filled.sum(axis=1)
    first = cells[int(np.argmax(grid.filled[start:].any(axis=0)))]
    below = np.arange(len(cells)) >= stop
    keep = below & ~first.str.fullmatch(_RULE).to_numpy()
    below = keep.copy()
    if counts[start] > 1:
        keep &= ~(first.str.match("#|//").to_numpy() & (counts == 1))
    if stop > start and counts[start] > 1:
        alike = np.flatnonzero(first == first.iloc[start])
        keep[alike[(cells.iloc[alike] == cells.iloc[start]).all(axis=1)]] = False
    rows = np.flatnonzero(keep)
    if counts[start] > 2 and len(full := rows[counts[rows] > 1]):
        tail = rows[rows > full[-1]]
        set_apart = len(tail) and numbers[tail[0]] > numbers[full[-1]] + 1
        if set_apart or first.iloc[tail[:20]].str.contains(r"\S+ \S+ \S|: ").all():
            keep[tail], rows = False, rows[rows <= full[-1]]
    if len(rows) > 2 and grid.delimiter == " " and grid.lengths.iloc[rows[-1]] < grid.lengths.iloc[start]:
        # Its cells cannot be matched with the columns, so its numbers cannot be checked.
        keep[rows[-1]] = not _is_total(first.iloc[rows[-1]])
    if len(skipped := np.flatnonzero(below & ~keep)):
        shown = next(cell for cell in cells.iloc[skipped[0]] if cell)
        notes.append(
            f"Left out {counted(len(skipped), 'row')} of comments, totals or repeated headers, "
            f"first row {numbers[skipped[0]]}: {quoted(shown)}."
        )
    return keep


def _is_total(name: str) -> bool:
    label = label_of(name)
    return label is not None and label.kind == "total" and label.is_exact


def _aligned_header(grid: Grid, header: list[str], start: int, keep: Array, notes: list[str]) -> list[str]:
    """Refuses rows whose cells cannot be matched with the columns."""
    if grid.delimiter is None:
        return header
    width, lengths = int(grid.lengths.iloc[start]), grid.lengths[keep]
    if any(header) and (lengths == width + 1).all() and counts_up(grid.cells[0][keep].head(1000).tolist()):
        return ["", *header[:-1]]  # R and printed DataFrames give the row numbers no header cell.
    long = grid.filled[keep][:, width:].any(axis=1)
    short = (lengths < int(np.flatnonzero(grid.filled[start])[-1]) + 1).to_numpy()
    faulty = long | short if grid.delimiter == " " else long
    if faulty.any():
        number = lengths.index[np.argmax(faulty)]
        shown = grid.delimiter.join(grid.cells.loc[number].tolist()[: lengths[number]])
        raise InputError(
            f"Row {number} has {counted(lengths[number], 'cell')}, but row {grid.cells.index[start]} has "
            f"{width}: {quoted(shown)}. Give each row one cell a column, and put quotation marks around "
            f"a value that holds {quoted(grid.delimiter)}. If that is not the delimiter, use delimiter=SIGN."
        )
    if short.any():
        notes.append(
            f"The last cells are missing from {counted(int(short.sum()), 'row')} and count as empty, "
            f"first in row {lengths.index[np.argmax(short)]}."
        )
    return header


def counts_up(cells: list[str]) -> bool:
    return any(cells == [str(i + base) for i in range(len(cells))] for base in (0, 1))


def _is_index(name: str, cells: pd.Series) -> bool:
    return name in ("", "Unnamed: 0") and cells.head(1000).is_unique


def _unwrapped(cells: pd.Series) -> pd.Series:
    """Exports write ="007" to keep the zeros, and '=x to keep text from becoming a formula."""
    if not cells.str.match("=\"|'[-=+@]").any():
        return cells
    return cells.str.replace(r'^="(.*)"$', r"\1", regex=True).str.replace(r"^'([-=+@])", r"\1", regex=True)


def _clean_name(name: str, is_first: bool) -> str:
    return " ".join(re.sub(r"^#\s*(?=\w)|^'(?=[-=+@])" if is_first else r"^'(?=[-=+@])", "", name).split())


def distinct_names(names: Iterable[str]) -> list[str]:
    """Columns that share a name become 'cost [1]' and 'cost [2]', so that 'cost' picks neither unasked."""
    given = list(names)
    while repeated := {name for name, count in Counter(given).items() if count > 1}:
        seen: Counter[str] = Counter()
        for place, name in enumerate(given):
            if name in repeated:
                seen[name] += 1
                given[place] = f"{name} [{seen[name]}]"
    return given


def _invented_names(body: pd.DataFrame, rows: RowKind | None) -> list[str]:
    numeric = [mostly_numeric(body[column]) for column in body.columns[:2]]
    lead: Sequence[str]
    if rows == "places" and body.shape[1] == 2:
        lead = ["x", "y"]
    elif rows == "items" or len(numeric) < 2:
        lead = [] if numeric[0] else ["name"]
    elif numeric == [False, True] and rows in (None, "places"):
        lead = ["name", "x", "y"] if rows and body.shape[1] > 2 else ["name"]
    else:
        lead = ["worker", "task"] if rows == "pairs" else ["from", "to"]
    return [*lead, *(f"c{i + 1}" for i in range(body.shape[1] - len(lead)))]


def mark_of(table: pd.DataFrame, delimiter: str | None) -> str | None:
    """The decimal mark on which the columns of numbers agree. Semicolons put even a point in doubt."""
    columns = list(table.columns)
    names = end_columns(columns) or ()
    samples = (table[column].head(2000) for column in columns[:200] if column not in names)
    marks = {decimal_mark(cells) for cells in samples if mostly_numeric(cells)} - {None}
    return marks.pop() if len(marks) == 1 else "?" if delimiter == ";" else None
