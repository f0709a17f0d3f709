"""Headers of two rows: units under the names, or names under the titles of their groups."""

from collections import Counter

import numpy as np
import pandas as pd

from moco_core.formats.grid import Grid
from moco_core.formats.guesses import Guess
from moco_core.formats.options import ReadOptions
from moco_core.formats.summary_words import are_senses, stands_above_header
from moco_core.model.cells import is_broken, looks_numeric, missing, mostly_numeric


def column_names(grid: Grid, start: int, options: ReadOptions) -> tuple[list[str], int, int, list[str]]:
    """The names, the places of the header's first row and of the row after its last, and any note."""
    names, stop, notes = grid.cells.iloc[start].tolist(), start + 1, []
    # A stated header row is joined with the one below it, never with the one above.
    for upper in (start, start - 1)[: 2 if start and options.header is None else 1]:
        if options.guesses("two-row-header") and (joined := _joined(grid, upper)):
            names, start, stop = joined, upper, upper + 2
            first, second = grid.cells.index[start:stop]
            notes = [Guess("two-row-header", f"Rows {first} and {second} together name the columns.")]
            break
    if units := _units(grid, stop):
        names = [f"{name} ({unit.strip('()[]')})" if unit else name for name, unit in zip(names, units)]
    return names, start, stop + bool(units), list(notes)


def _is_worded(row: list[str]) -> bool:
    return not any(looks_numeric(cell) or is_broken(cell) for cell in row)


def _is_numeric_below(grid: Grid, place: int, column: int) -> bool:
    cells = grid.cells.iloc[place + 1 : place + 200, column]
    return mostly_numeric(cells)


def _joined(grid: Grid, place: int) -> list[str] | None:
    """A group's title stands over its first column only, or is repeated over all."""
    if place + 2 >= len(grid.top) or grid.cells.index[place] + 1 != grid.cells.index[place + 1]:
        return None
    upper, lower = grid.top[place], grid.top[place + 1]
    if not _is_worded(upper + lower) or (are_senses(lower[1:]) and all(upper[1:])):
        return None
    if stands_above_header(upper, lower):
        return None
    lower = [
        "" if name == title or name.startswith("Unnamed: ") else name for title, name in zip(upper, lower)
    ]
    groups = list(upper)
    for i in range(1, len(upper)):
        if not upper[i] and lower[i] and lower[i - 1]:
            groups[i] = groups[i - 1]
    sizes, uses = Counter(groups), Counter(lower)
    grouped = [i for i, group in enumerate(groups) if group and lower[i] and sizes[group] > 1]
    has_numbers = any(
        _is_numeric_below(grid, place + 1, i) and not missing(pd.Series([lower[i]]))[0] for i in grouped
    )
    # A single cell above a complete header is a title.
    is_title = sum(map(bool, upper)) == 1 and grouped[:1] == [int(np.argmax(grid.filled[place + 1]))]
    if not has_numbers or is_title:
        return None

    def name(i: int) -> str:
        if not (groups[i] and lower[i]):
            return groups[i] or lower[i]
        if i not in grouped:
            is_unit = _is_numeric_below(grid, place + 1, i)
            return f"{groups[i]} ({lower[i].strip('()[]')})" if is_unit else lower[i]
        return lower[i] if uses[lower[i]] == 1 else f"{groups[i]} {lower[i]}"

    return [name(i) for i in range(len(upper))]


def _units(grid: Grid, place: int) -> list[str] | None:
    """The row, if it has no name and no number, but words above columns of numbers."""
    if place + 1 >= len(grid.top) or not _is_worded(grid.top[place]):
        return None
    cells = pd.Series(grid.top[place])
    units = cells.mask(missing(cells), "").tolist()
    if units[int(np.argmax(grid.filled[place - 1] | grid.filled[place + 1]))] or not any(units):
        return None
    if are_senses([cell for cell in cells if cell]) and set(units) - {"", "min"}:
        return None
    return units if all(_is_numeric_below(grid, place, i) for i, unit in enumerate(units) if unit) else None
