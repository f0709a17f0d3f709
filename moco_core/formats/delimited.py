"""CSV, TSV and text aligned with spaces."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, islice

import numpy as np
import pyarrow as pa
from pyarrow import csv as arrow_csv

from moco_core.formats import limits
from moco_core.formats.decoding import lines_of
from moco_core.formats.grid import Grid, grid_of, grid_of_columns
from moco_core.formats.printed import printed_rows, without_frame
from moco_core.model.cells import looks_numeric
from moco_core.model.errors import InputError
from moco_core.model.names import end_columns

Splitter = Callable[[Iterable[str]], Iterator[list[str]]]

_SEP_LINE = re.compile(r'"?sep=([^"\n])"?[,;\t ]*\n', re.IGNORECASE)
# A spreadsheet that expects semicolons saves each line of a CSV file as one cell, quoted or padded.
_WRAPPED = re.compile(r'(?=.*,)("(?:[^"]|"")*+";*+|[^";]++;;++)\n?')
_WIDE_GAP = re.compile(r"\s{2,}|\t")
# Follows the last line. Text holds no NUL, so only an open quote can join it to a cell.
_END = "\x00"


def read_delimited(text: str, title: str, delimiter: str | None = None) -> Grid:
    csv.field_size_limit(max(csv.field_size_limit(), limits.CELL_CHARACTERS))
    limits.require_at_most(text.count("\n"), limits.ROWS, "rows")
    if stated := _SEP_LINE.match(text):
        delimiter, text = delimiter or stated[1], text[stated.end() - 1 :]
    if len(_sample(text)) > 1 and all(_WRAPPED.fullmatch(line) for line in _sample(text)):
        text = "".join(f"{row[0] if row else ''}\n" for row in _split_quoted(";", lines_of(text)))
    text = without_frame(text)
    if delimiter in (None, " ") and (rows := printed_rows(text)):
        return grid_of(rows, title, " ")
    sample = _sample(text)
    signs = (delimiter or "\t;|,，").replace(" ", "")
    splitters: list[tuple[str, Splitter]] = [(sign, partial(_split_quoted, sign)) for sign in signs]
    if delimiter in (None, " "):
        splitters += [(" ", _split_at_spaces), (" ", _split_at_wide_gaps), (" ", _fixed_width(sample))]
    delimiter, split = max(splitters, key=lambda splitter: _fit(splitter[0], splitter[1], sample))
    if sample and (regular := _regular_columns(text, delimiter, sample[0].count(delimiter) + 1)):
        return grid_of_columns(regular, np.full(len(regular[0]), len(regular)), title, delimiter)
    return grid_of(split(_short_lines(text)), title, delimiter)


def _sample(text: str) -> list[str]:
    return list(islice((line for line in lines_of(text[:300_000]) if line.strip()), 100))


def _short_lines(text: str) -> Iterator[str]:
    for line in lines_of(text):
        if len(line) > limits.CELL_CHARACTERS:
            limits.require_at_most(len(line), limits.CELL_CHARACTERS, "characters in one line")
        yield line


def _regular_columns(text: str, delimiter: str, width: int) -> list[pa.Array] | None:
    """The fast way, for text whose rows are all as long as the first and whose quoting is plain."""
    irregular = ('"', "  ", "\t", "#", "%", "\n ", " \n") if delimiter == " " else (f'{delimiter} "', '\n "')
    if not 2 <= width <= limits.COLUMNS or text.count("\n") * width > limits.CELLS:
        return None
    if not delimiter.isascii() or text[0] == " " or any(sign in text for sign in irregular):
        return None
    names = [str(i) for i in range(width)]
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(f"{text}\n{delimiter * (width - 1)}".encode()),
            arrow_csv.ReadOptions(column_names=names, use_threads=False),
            arrow_csv.ParseOptions(delimiter=delimiter, newlines_in_values=True, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
        )
    except pa.ArrowInvalid:
        return None
    # The added last row is blank, unless an open quote has swallowed it.
    return None if any(column[-1].as_py() for column in table.columns) else table.columns


def _fit(delimiter: str, split: Splitter, sample: list[str]) -> tuple[bool, int]:
    """Whether the splitter reveals a header of an edge list, and how many rows it makes equally long."""
    rows: list[list[str]] = []
    with suppress(InputError):  # The sample may end inside quotes; the rows before that still count.
        rows.extend(row for row in split(sample) if len(row) > 1)
    if delimiter == " ":
        rows = [row for row in rows if not any(cell.endswith((",", ";", "|")) for cell in row)]
        rows = [row for row in rows if not any(map(_holds_several_cells, row))]
    if not rows:
        return False, 0
    usual, count = Counter(map(len, rows)).most_common(1)[0]
    headers = [row for row in rows[:30] if delimiter != " " or (len(row) == usual and count > 1)]
    return any(end_columns(row[:50]) for row in headers), count


def _holds_several_cells(cell: str) -> bool:
    return bool(re.search(r"[,;|][-\d]", cell)) and not looks_numeric(cell)


def _split_quoted(delimiter: str, lines: Iterable[str]) -> Iterator[list[str]]:
    reader = csv.reader(chain(lines, [_END]), delimiter=delimiter, skipinitialspace=True)
    start = 1
    try:
        for row in reader:
            if row and row[-1].endswith(_END):
                if row == [_END]:
                    return
                break
            yield row
            start = reader.line_num + 1
    except csv.Error:
        pass  # A cell past the size limit, which in practice is an open quote too.
    raise InputError(f'Row {start} opens a quotation mark (") that is never closed. Close or remove it.')


def _split_at_spaces(lines: Iterable[str]) -> Iterator[list[str]]:
    return _split_quoted(" ", (_uncommented(line).replace("\t", " ") for line in lines))


def _split_at_wide_gaps(lines: Iterable[str]) -> Iterator[list[str]]:
    return (_WIDE_GAP.split(_uncommented(line)) for line in lines)


def _uncommented(line: str) -> str:
    """A comment becomes one cell, unless it is a header such as NumPy and SNAP write."""
    line = line.strip()
    if not line.startswith(("#", "% ")):
        return line
    words = line[1:].split()
    if end_columns(words[:2]):
        return line[1:].strip()
    starts_with_name = line[1:2].isalnum() and looks_numeric(words[-1])
    return line if starts_with_name else "#" + "_".join(words).replace('"', "")


def _fixed_width(sample: list[str]) -> Splitter:
    """Cuts where every sampled line has a gap, which copes with empty cells and spaces in names."""
    body = sample[next((i for i, line in enumerate(sample) if end_columns(line.split()[:50])), 0) :]
    used = {place for line in body for place, char in enumerate(line[:2000]) if not char.isspace()}
    starts = [0, *sorted(place for place in used if not {place - 1, place - 2} & used)[1:]]

    def split(lines: Iterable[str]) -> Iterator[list[str]]:
        for line in lines:
            if any(len(line[start - 1 : start + 1].strip()) == 2 for start in starts[1:]):
                yield [line]  # A word crosses a cut, so this is a title or a faulty row.
            else:
                yield [line[start:stop] for start, stop in zip(starts, [*starts[1:], len(line)])]

    return split
