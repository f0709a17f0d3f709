"""Matrix Market files, one for each criterion. SciPy's reader would turn the numbers into floats."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from moco_core.formats import limits
from moco_core.formats.options import ReadOptions
from moco_core.formats.records import Records, records_of, text_array
from moco_core.formats.tables import distinct_names
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, counted, quoted
from moco_core.model.numbers import Array

_BANNER = re.compile(
    r"\s*%%?MatrixMarket[ \t]+matrix[ \t]+(coordinate|array)"
    r"[ \t]+(real|double|integer|unsigned-integer|pattern)"
    r"[ \t]+(general|symmetric|skew-symmetric)[ \t]*\n",
    re.IGNORECASE,
)
_SIZES = re.compile(r"(?:\s*+%.*+)*+\s*+([0-9]{1,18}(?:[ \t]+[0-9]{1,18}){1,2})[ \t]*(?:\n|\Z)")


@dataclass(frozen=True, eq=False)
class MarketMatrix:
    """``entries`` has the columns row and column, counted from 0, and value."""

    title: str
    shape: tuple[int, int]
    is_dense: bool
    symmetry: str
    entries: pd.DataFrame

    def in_full(self) -> pd.DataFrame:
        """With the half that a symmetric file leaves out."""
        if self.symmetry == "general":
            return self.entries
        half = self.entries[self.entries["row"] != self.entries["column"]]
        values = half["value"].str.removeprefix("+")
        if self.symmetry == "skew-symmetric":
            is_zero = values.str.fullmatch(r"-?[0.]+([eE].*)?")
            values = values.where(is_zero, ("-" + values).str.removeprefix("--"))
        mirrored = pd.DataFrame({"row": half["column"], "column": half["row"], "value": values})
        return pd.concat([self.entries, mirrored], ignore_index=True)


def read_matrix_market(text: str, title: str) -> MarketMatrix:
    if not (banner := _BANNER.match(text)):
        raise InputError(
            "The first line must be like '%%MatrixMarket matrix coordinate real general', "
            f"not {quoted(text.lstrip()[:100].splitlines()[0])}. Complex numbers and vectors are not read."
        )
    layout, field, symmetry = (word.lower() for word in banner.groups())
    is_dense = layout == "array"
    if not (line := _SIZES.match(text, banner.end())) or len(sizes := line[1].split()) != 3 - is_dense:
        wanted = "rows and columns" if is_dense else "rows, columns and entries"
        raise InputError(f"After its comments, the file needs a line with the numbers of {wanted}.")
    height, width = map(int, sizes[:2])
    if symmetry != "general" and height != width:
        raise InputError(f"A {symmetry} matrix must be square, not {height:,} by {width:,}.")
    if is_dense:
        limits.require_table_fits(height, width)
        half = height * (height + (1 if symmetry == "symmetric" else -1)) // 2
        (values,) = _fields(text, line.end(), height * width if symmetry == "general" else half, 1)
        rows, columns = _dense_places(height, width, symmetry)
    else:
        count = int(sizes[2])
        limits.require_at_most(max(height, width, count), limits.ROWS, "rows, columns or entries")
        limits.require_at_most(max(height, width) - 2 * count, limits.UNUSED_NODES, "nodes with no entry")
        fields = _fields(text, line.end(), count, 2 if field == "pattern" else 3)
        rows, columns = _places(fields[0], height, "row"), _places(fields[1], width, "column")
        values = pa.repeat(text_array(["1"])[0], count) if field == "pattern" else fields[2]
    entries = pd.DataFrame({"row": rows, "column": columns, "value": pd.array(values, dtype="str")})
    return MarketMatrix(title, (height, width), is_dense, symmetry, entries)


def _dense_places(height: int, width: int, symmetry: str) -> tuple[Array, Array]:
    """Values come column by column; of a symmetric matrix, only those of the lower triangle."""
    if symmetry == "general":
        columns, rows = np.divmod(np.arange(height * width, dtype=np.int32), height)
    else:
        columns, rows = np.triu_indices(height, int(symmetry == "skew-symmetric"))
    return rows, columns


def _fields(text: str, start: int, count: int, width: int) -> list[pa.ChunkedArray]:
    """The words of the lines from ``start`` on, as columns."""
    if not count:
        raise InputError("The matrix is empty: it has no entries.")
    blocks: list[list[pa.Array]] = []
    found = 0
    while start < len(text) and found <= count:
        stop = text.find("\n", start + 1_000_000) + 1 or len(text)
        lines = pc.utf8_trim_whitespace(pc.split_pattern(text_array([text[start:stop]]), "\n").flatten())
        lines = lines.filter(pc.match_substring_regex(lines, "^[^%]"))
        words = pc.utf8_split_whitespace(lines)
        if len(odd := np.flatnonzero(pc.list_value_length(words).to_numpy() != width)):
            raise InputError(
                f"Entry {found + odd[0] + 1} should be {counted(width, 'number')}, "
                f"not {quoted(lines[int(odd[0])].as_py())}."
            )
        blocks.append([pc.list_element(words, place) for place in range(width)])
        found, start = found + len(lines), stop
    if found != count:
        there = "more" if found > count else f"{found:,}"
        raise InputError(
            f"The sizes promise {count:,} entries, but there are {there}. "
            "The file may be cut short; if not, correct the line of sizes."
        )
    return [pa.chunked_array(chunks) for chunks in zip(*blocks)]


def _places(words: pa.ChunkedArray, size: int, what: str) -> Array:
    numbers = (
        pc.if_else(pc.match_substring_regex(words, "^[0-9]{1,9}$"), words, "0").cast(pa.int32()).to_numpy()
    )
    if len(bad := np.flatnonzero((numbers < 1) | (numbers > size))):
        raise InputError(
            f"Entry {bad[0] + 1} names the {what} {quoted(words[int(bad[0])].as_py())}, "
            f"but the sizes allow 1 to {size:,}. Correct one."
        )
    return numbers - 1


def parts_of_matrices(matrices: Sequence[MarketMatrix], options: ReadOptions) -> Sequence[Dataset | Records]:
    """Dense matrices are read on as those in CSV files are. One file gives 'weight', several their names."""
    names = ["weight"] if len(matrices) == 1 else [matrix.title for matrix in matrices]
    if len({(matrix.shape, matrix.is_dense) for matrix in matrices}) > 1:
        raise InputError("The Matrix Market files must have the same size, and be all dense or all sparse.")
    if matrices[0].is_dense:
        return [_grid(matrix, name) for matrix, name in zip(matrices, names)]
    return [_pairs(matrices, names, options)]


def _labels(count: int) -> pa.Array:
    return pa.array(np.arange(1, count + 1)).cast(pa.large_string())


def _grid(matrix: MarketMatrix, name: str) -> Records:
    (height, width), entries = matrix.shape, matrix.in_full()
    order = np.full(height * width, len(entries))
    order[entries["column"] * height + entries["row"]] = np.arange(len(entries))
    cells = pa.array(pd.concat([entries["value"], pd.Series(["0"], dtype="str")])).take(order)
    columns = [(str(i + 1), cells[i * height : (i + 1) * height]) for i in range(width)]
    return records_of(columns, name, _labels(height))


def _pairs(matrices: Sequence[MarketMatrix], names: list[str], options: ReadOptions) -> Dataset:
    """One row an entry: an edge from row to column, or a worker and a task."""
    height, width = matrices[0].shape
    is_service = options.layout == "service" or (options.rows == "places" and height != width)
    is_graph = (
        height == width and options.layout != "assignment" and options.rows != "pairs" and not is_service
    )
    ends = ("client", "site") if is_service else ("source", "target") if is_graph else ("worker", "task")
    is_halved = is_graph and not options.directed and all(m.symmetry == "symmetric" for m in matrices)
    tables = [matrix.entries if is_halved else matrix.in_full() for matrix in matrices]
    keys = [table["row"].to_numpy(np.int64) * width + table["column"].to_numpy() for table in tables]
    values = [table["value"].array for table in tables]
    for place in range(1, len(tables)):
        own, wanted = np.argsort(keys[place], kind="stable"), np.argsort(keys[0], kind="stable")
        if not np.array_equal(keys[place][own], keys[0][wanted]):
            raise InputError(
                f"{quoted(names[0])} and {quoted(names[place])} must have their entries in the same places. "
                "Write out those that are 0."
            )
        values[place] = values[place].take(own[np.argsort(wanted)])
    sides = []
    for side, size in (("row", height), ("column", width)):
        labels, codes = pd.Index(pd.array(_labels(size), dtype="str")), tables[0][side].to_numpy()
        if not is_graph and len(unused := np.setdiff1d(np.arange(size), codes)):
            raise InputError(f"The {side} {unused[0] + 1} has no entry at all. Give it one or remove it.")
        sides.append(pd.Categorical.from_codes(codes, labels) if is_graph else labels[codes])
    columns = distinct_names([*ends, *names])
    if not is_graph:
        meaning = f"a {ends[0]} (its row) and a {ends[1]} (its column); other pairs are forbidden"
    else:
        meaning = "an edge that runs both ways" if is_halved else "an edge from its row to its column"
    notes = [f"Each entry of the matrix is {meaning}."]
    if (np.diff(np.sort(keys[0])) == 0).any():
        notes.append("Entries in the same place are kept apart, not added up.")
    return Dataset(
        pd.DataFrame(dict(zip(columns, [*sides, *values]))),
        is_graph and not is_halved,
        tuple(notes),
        row_word="entry",
        ends=(columns[0], columns[1]),
        service=(columns[0], columns[1]) if is_service else None,
        mark=".",
    )
