"""A sheet of text cells, before anything is known about its header."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import zip_longest

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from moco_core.formats import limits
from moco_core.formats.guesses import Guess
from moco_core.model.cells import looks_numeric
from moco_core.model.errors import counted
from moco_core.model.numbers import Array

# The first and the last cell of a merged range, as row and column from 0.
Span = tuple[tuple[int, int], tuple[int, int]]


@dataclass(frozen=True, eq=False)
class Grid:
    """``cells`` holds the rows that are not blank, trimmed, indexed by the file's own row numbers."""

    cells: pd.DataFrame
    # The name of the sheet, or of the file without its endings.
    title: str
    # None for a workbook.
    delimiter: str | None
    # How many cells each row had before short ones were padded.
    lengths: pd.Series
    mark: str | None = None
    merged: Sequence[Span] = ()
    notes: tuple[str, ...] = ()

    @cached_property
    def filled(self) -> Array:
        return (self.cells != "").to_numpy(dtype=bool)

    @cached_property
    def top(self) -> list[list[str]]:
        return self.cells.head(200).to_numpy().tolist()


def with_merged_filled(grid: Grid, start: int) -> Grid:
    """From that place on, a merged cell counts in each of its rows, and a number in each of its columns."""
    if not grid.merged or start >= len(grid.cells):
        return grid
    cells, numbers, filled = grid.cells.to_numpy(dtype=object, copy=True), grid.cells.index, []
    for (top, left), (bottom, right) in grid.merged:
        first, stop = numbers.searchsorted([top + 1, bottom + 2])
        if start <= first < stop and numbers[first] == top + 1 and left < cells.shape[1]:
            text = cells[first, left]
            block = cells[first:stop, left : (right if looks_numeric(text) else left) + 1]
            if text and (block != text).any():
                block[:] = text
                filled.append(top + 1)
    if not filled:
        return grid
    finding = (
        f"Repeated the value in {counted(len(filled), 'range')} of merged cells, first in row {min(filled)}."
    )
    notes = (*grid.notes, Guess("merged-cells", finding))
    return replace(grid, cells=pd.DataFrame(cells, numbers, dtype="str"), merged=(), notes=notes)


def grid_of(
    rows: Iterable[Sequence[str]], title: str, delimiter: str | None, mark: str | None = None
) -> Grid:
    """Rows are packed into Arrow arrays in batches, so that a large file never exists as Python strings."""
    columns: list[list[pa.Array]] = []
    lengths: list[int] = []
    batch: list[Sequence[str]] = []

    def pack() -> None:
        done = len(lengths)
        lengths.extend(map(len, batch))
        width = max([len(columns), *lengths[done:]])
        limits.require_table_fits(len(lengths), width)
        columns.extend([_blanks(done)] for _ in range(width - len(columns)))
        for chunks, cells in zip_longest(columns, zip_longest(*batch, fillvalue="")):
            chunks.append(pa.array(cells, pa.large_string()) if cells else _blanks(len(batch)))
        batch.clear()

    for row in rows:
        batch.append(row)
        if len(batch) == 500 or len(row) > limits.COLUMNS:
            pack()
    pack()
    return grid_of_columns(
        list(map(pa.concat_arrays, columns)), np.array(lengths, int), title, delimiter, mark
    )


def grid_of_columns(
    columns: Sequence[pa.Array], lengths: Array, title: str, delimiter: str | None, mark: str | None = None
) -> Grid:
    numbers = pd.RangeIndex(1, len(lengths) + 1)
    trimmed = map(pc.utf8_trim_whitespace, columns)
    cells = pd.DataFrame({i: pd.array(column, dtype="str") for i, column in enumerate(trimmed)}, numbers)
    used = (cells != "").to_numpy(dtype=bool).any(axis=1)
    return Grid(cells[used], title, delimiter, pd.Series(lengths, numbers)[used], mark)


def _blanks(count: int) -> pa.Array:
    return pa.repeat(pa.scalar("", pa.large_string()), count)
