"""Tables whose format says which names the columns have. They are read on as any other sheet of cells."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa

from moco_core.formats import limits, memory
from moco_core.formats.grid import Grid, grid_of_columns
from moco_core.formats.options import ReadOptions
from moco_core.formats.sizes import table_bytes
from moco_core.formats.tables import counts_up, table_of
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError

Cells: TypeAlias = pa.Array | pa.ChunkedArray

# The number of the row of names. No record has it, so that records count from 1.
_NAMES_ROW = limits.ROWS + 1


@dataclass(frozen=True, eq=False)
class Records(Grid):
    """A grid whose first row is known to name the columns."""

    def headed(self, options: ReadOptions) -> ReadOptions:
        return replace(options, header=_NAMES_ROW)

    def table(self, options: ReadOptions) -> Dataset:
        # Numbers have a decimal point here, so what one column of text does says nothing about the others.
        return replace(table_of(self, self.headed(options)), row_word="record", mark=options.mark)


def records_of(columns: Sequence[tuple[str, Cells]], title: str, labels: Cells | None = None) -> Records:
    """``labels`` is the index of a DataFrame. It becomes a first column with no name, as in CSV."""
    if not columns or not len(columns[0][1]):
        raise InputError("The table is empty: it has no records.")
    if labels is not None and _are_names(labels, [name for name, _ in columns]):
        columns = [("", labels), *columns]
    count = len(columns[0][1])
    limits.require_table_fits(count, len(columns))
    memory.require(table_bytes(count, len(columns)))
    headed = [
        pa.chunked_array([text_array([name]), *pa.chunked_array(cells).chunks]) for name, cells in columns
    ]
    grid = grid_of_columns(headed, np.full(count + 1, len(columns)), title, None)
    numbers = pd.Index(np.where(grid.cells.index == 1, _NAMES_ROW, grid.cells.index - 1))
    if len(numbers) < 2 or numbers[0] != _NAMES_ROW:
        raise InputError("The table is empty: it has no records with names and values.")
    return Records(grid.cells.set_axis(numbers), title, None, grid.lengths.set_axis(numbers), ".")


def _are_names(labels: Cells, names: list[str]) -> bool:
    """0, 1, 2, ... is only the default index, unless the columns of a matrix are called the same."""
    first = labels[: len(names) + 1000].to_pylist()
    return first == names or first[0] != "0" or not counts_up(first)


def text_array(cells: Iterable[str]) -> pa.Array:
    return pa.array(cells, pa.large_string())


class Columns:
    """Takes records one by one and packs them in batches, so that a large table never exists as dicts."""

    def __init__(self, records: Iterable[Mapping[str, str]] = ()) -> None:
        self._chunks: dict[str, list[pa.Array]] = {}
        self._batch: list[Mapping[str, str]] = []
        self._packed = 0
        for record in records:
            self.append(record)

    def append(self, record: Mapping[str, str]) -> None:
        self._batch.append(record)
        memory.watch(self._packed + len(self._batch))
        if len(self._batch) == 2000:
            self._pack()

    def arrays(self) -> dict[str, pa.ChunkedArray]:
        """A cell is empty where its record lacks the key."""
        self._pack()
        return {key: pa.chunked_array(chunks) for key, chunks in self._chunks.items()}

    def frame(self) -> pd.DataFrame:
        columns = {key: pd.array(cells, dtype="str") for key, cells in self.arrays().items()}
        return pd.DataFrame(columns, index=pd.RangeIndex(self._packed))

    def _pack(self) -> None:
        new = dict.fromkeys(key for record in self._batch for key in record if key not in self._chunks)
        limits.require_table_fits(self._packed + len(self._batch), len(self._chunks) + len(new))
        memory.require(8 * self._packed * len(new))
        for key in new:
            self._chunks[key] = [pa.repeat(pa.scalar("", pa.large_string()), self._packed)]
        for key, chunks in self._chunks.items():
            chunks.append(text_array([record.get(key, "") for record in self._batch]))
        self._packed += len(self._batch)
        self._batch.clear()
