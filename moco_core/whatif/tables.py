"""Edits of a table of elements. Each returns a new dataset."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

import numpy as np
import pandas as pd

from moco_core.model.cells import Column, as_text
from moco_core.model.choices import MOST_DECIMALS
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, listing, quoted
from moco_core.model.numbers import Array, exact, off_grid, plain


def finest(data: Dataset, name: str) -> Column:
    """The column with as many of its decimal places as fit."""
    for places in range(MOST_DECIMALS, 0, -3):
        with suppress(InputError):
            return data.numbers(name, places)
    return data.numbers(name, 0)


def decimal_text(number: Fraction) -> str:
    return plain(off_grid(round(number * 10**MOST_DECIMALS), MOST_DECIMALS))


def name_columns(data: Dataset, links: bool) -> tuple[str, ...]:
    return data.end_pair if links else (data.naming_column,) if data.naming_column else ()


@lru_cache(maxsize=8)
def prepared(data: Dataset, links: bool) -> Dataset:
    """The same data, written so that no edit can change how the other cells are read.

    Numbers are plain with a decimal point, roles are stated, and a node outlives its last link.
    """
    names, columns = name_columns(data, links), {}
    for name, cells in data.table.reset_index(drop=True).items():
        columns[name] = cells
        if name not in names and cells.dtype != np.int64 and data.is_numeric(name):
            with suppress(InputError):
                column = finest(data, name)
                columns[name] = cells_of(column.integers, column.places)
    if links:
        network = data.network
        for end, codes in zip(names, (network.tails, network.heads)):
            columns[end] = pd.Series(pd.Categorical.from_codes(codes, network.nodes.astype(str)))
    numbers = np.arange(1, len(data.table) + 1) if data.row_numbers is None else np.asarray(data.row_numbers)
    return replace(
        data,
        table=pd.DataFrame(columns),
        row_numbers=numbers,
        data_rows=None,
        ends=data.end_pair if links else data.ends,
        name_column=data.name_column if links else data.naming_column,
        mark=".",
        mark_is_stated=True,
    )


def cells_of(integers: Array, places: int) -> pd.Series:
    if not places:
        return pd.Series(integers, dtype=np.int64)
    codes, distinct = pd.factorize(integers)
    texts = np.array([plain(off_grid(integer, places)) for integer in distinct.tolist()], dtype=object)
    return pd.Series(texts[codes], dtype=str)


def with_rows(data: Dataset, rows: Array) -> Dataset:
    numbers = None if data.row_numbers is None else np.asarray(data.row_numbers)[rows]
    return replace(data, table=data.table.take(rows).reset_index(drop=True), row_numbers=numbers)


def with_column(data: Dataset, name: str, cells: object) -> Dataset:
    table = data.table.copy(deep=False)
    table[name] = cells
    return replace(data, table=table)


def with_values(data: Dataset, links: bool, name: str, rows: Array, value: str, scales: bool) -> Dataset:
    column = data.find(name)
    if column not in data.table or column in name_columns(data, links):
        raise InputError(f"{quoted(column)} is not a column of values, so it cannot be changed.")
    cells = as_text(data.table[column]).to_numpy(dtype=object, copy=True)
    if scales:
        factor, numbers = exact(value, "The factor"), finest(data, column)
        codes, distinct = pd.factorize(numbers.integers[rows])
        factor /= 10**numbers.places
        cells[rows] = np.array([decimal_text(factor * old) for old in distinct.tolist()], dtype=object)[codes]
    else:
        cells[rows] = _cell(data, column, value)
    # Values that are changed by name stand, whatever a formula would make of them.
    data = replace(data, formulas={other: text for other, text in data.formulas.items() if other != column})
    return with_column(data, column, pd.Series(cells, dtype=str))


def _cell(data: Dataset, column: str, value: str) -> str:
    if not data.is_numeric(column):
        return value
    return decimal_text(exact(value, f"The value for {quoted(column)}"))


def with_row_added(data: Dataset, links: bool, cells: Mapping[str, str], needed: list[str]) -> Dataset:
    """``needed`` are the columns of numbers that the problem uses."""
    names, given = name_columns(data, links), {data.find(name): cell for name, cell in cells.items() if cell}
    if lacking := [column for column in dict.fromkeys([*names, *needed]) if column not in given]:
        raise InputError(f"The new element needs a value for {listing(lacking)}.")
    columns = {}
    for name, old in data.table.items():
        cell = given.get(name, "")
        cell = _cell(data, name, cell) if cell and name not in names else cell
        columns[name] = pd.concat([as_text(old), pd.Series([cell], dtype=str)], ignore_index=True)
    if links:
        nodes = data.network.nodes.append(pd.Index([given[end] for end in names], dtype=str)).unique()
        columns |= {end: pd.Series(pd.Categorical(columns[end], nodes)) for end in names}
    assert data.row_numbers is not None
    numbers = np.append(data.row_numbers, data.row_numbers.max(initial=0) + 1)
    return replace(data, table=pd.DataFrame(columns), row_numbers=numbers)
