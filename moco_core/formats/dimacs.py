"""The 9th DIMACS Challenge's graphs (.gr) and coordinates (.co)."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from moco_core.formats import limits
from moco_core.formats.decoding import lines_of
from moco_core.formats.grid import grid_of
from moco_core.formats.places import Places, places_of, within_globe
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, quoted

_PROBLEM = re.compile(r"^[ \t]*p[ \t]+([a-z][a-z \t]*?)((?:[ \t]+[0-9]{1,12}){1,3})[ \t]*$", re.MULTILINE)


@dataclass(frozen=True, eq=False)
class Arcs:
    """One file: the columns are the tail, the head and each cost."""

    name: str
    node_count: int
    directed: bool
    columns: list[pd.Series]


def read_dimacs(text: str, name: str) -> Arcs | Places:
    if not (problem := _PROBLEM.search(text)):
        raise InputError("A DIMACS file needs a line such as 'p sp 6 8' with the numbers of nodes and arcs.")
    kind, sizes = problem[1].split(), [int(size) for size in problem[2].split()]
    limits.require_at_most(max(sizes), limits.ROWS, "nodes or arcs")
    if kind[0] == "aux" and kind[-1] != "co":
        raise InputError(
            "This DIMACS file lists queries. Give the ends with source=NODE and target=NODE instead."
        )
    letter = "v" if kind[-1] == "co" else "e" if kind[0] in ("edge", "col") else "a"
    columns = _records(text, problem.end(), letter)
    stated = sizes[0] if letter == "v" else sizes[min(1, len(sizes) - 1)]
    if len(columns[0]) != stated:
        raise InputError(
            f"The 'p' line promises {stated:,} lines that start with '{letter}', but there are "
            f"{len(columns[0]):,}. The file may be cut short; if not, correct that line."
        )
    limits.require_at_most(sizes[0] - 2 * stated, limits.UNUSED_NODES, "nodes that no arc touches")
    for nodes in columns[: 1 if letter == "v" else 2]:
        numbers = pd.to_numeric(nodes, errors="coerce")
        if len(bad := np.flatnonzero(~numbers.between(1, sizes[0]) | (numbers % 1 != 0))):
            raise InputError(
                f"{'Node' if letter == 'v' else 'Arc'} {bad[0] + 1} names the node "
                f"{quoted(nodes.iloc[bad[0]])}, but the 'p' line allows 1 to {sizes[0]:,}. Correct one."
            )
    if letter != "v":
        ends = [pd.to_numeric(nodes).astype(np.int64) for nodes in columns[:2]]
        return Arcs(name, sizes[0], letter == "a", ends + columns[2:])
    if len(columns) < 3:
        raise InputError("Each 'v' line needs a node and its two coordinates.")
    places = places_of(_names(pd.to_numeric(columns[0]).astype(np.int64)), columns[1], columns[2], False)
    # The road networks give millionths of a degree.
    degrees = places.points / 1e6
    return Places(degrees, True) if (degrees["x"].abs() > 1).all() and within_globe(degrees) else places


def _records(text: str, start: int, letter: str) -> list[pd.Series]:
    if not (first := re.compile(rf"^[ \t]*{letter}[ \t].*", re.MULTILINE).search(text, start)):
        raise InputError(f"The file is empty: no line starts with '{letter}'.")
    width = len(first[0].split())
    limits.require_at_most(width, limits.COLUMNS, "columns")
    if width >= 3 and (columns := _regular_records(text[first.start() :], letter, width)):
        return columns

    def cells(number: int, line: str) -> list[str]:
        words = line.split()
        if not words or words[0] in ("c", "p", "n"):
            return []
        if words[0] != letter or len(words) != max(width, 3):
            raise InputError(
                f"Line {number} should be '{letter}' and {max(width, 3) - 1} numbers, "
                f"not {quoted(line.strip())}."
            )
        return words[1:]

    table = grid_of((cells(*numbered) for numbered in enumerate(lines_of(text), 1)), "", " ").cells
    return [table[column].reset_index(drop=True) for column in table]


def _regular_records(text: str, letter: str, width: int) -> list[pd.Series] | None:
    """The fast way, for whole numbers with single spaces between them."""
    names = [str(i) for i in range(width)]
    types = {"0": pa.string()} | dict.fromkeys(names[1:], pa.int64())
    try:
        table = csv.read_csv(
            pa.BufferReader(text.encode()),
            csv.ReadOptions(column_names=names, use_threads=False),
            csv.ParseOptions(delimiter=" ", quote_char=False),
            csv.ConvertOptions(column_types=types, null_values=[]),
        )
    except pa.ArrowInvalid:
        return None
    if table["0"].unique().to_pylist() != [letter]:
        return None
    return [pd.Series(table[name].to_numpy()) for name in names[1:]]


def _names(numbers: object) -> pd.Index:
    return pd.Index(pd.array(pa.array(numbers).cast(pa.large_string()), dtype="str"))


def dataset_of_arcs(files: Sequence[Arcs]) -> Dataset:
    """Files that list the same arcs in the same order make one graph, with costs c1, c2, ..."""
    first = files[0]
    for other in files[1:]:
        if len(other.columns[0]) != len(first.columns[0]):
            difference = f"they have {len(first.columns[0]):,} and {len(other.columns[0]):,} arcs"
        elif (odd := (other.columns[0] != first.columns[0]) | (other.columns[1] != first.columns[1])).any():
            difference = f"they differ in arc {int(odd.argmax()) + 1}"
        else:
            continue
        raise InputError(
            f"{quoted(first.name)} and {quoted(other.name)} must list the same arcs in the same order, "
            f"but {difference}."
        )
    nodes = pd.CategoricalDtype(_names(np.arange(1, first.node_count + 1)))
    ends = (pd.Categorical.from_codes(numbers - 1, dtype=nodes) for numbers in first.columns[:2])
    costs = (cost for file in files for cost in file.columns[2:])
    table = dict(zip(("source", "target"), ends)) | {f"c{i}": cost for i, cost in enumerate(costs, 1)}
    return Dataset(pd.DataFrame(table), first.directed, row_word="arc", ends=("source", "target"))
