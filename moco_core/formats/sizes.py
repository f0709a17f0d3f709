"""Counts what a file holds before it is parsed, so that one that is too large is refused at once.

The bytes for each character, cell or name are measured, and rounded down so as to refuse nothing that fits.
"""

import re
from contextlib import suppress

from moco_core.formats import limits, memory
from moco_core.formats.delimited import read_delimited
from moco_core.model.errors import InputError

_TABULAR = ("table", "dimacs", "matrix market", "tntp")
_BLOCK = 1_000_000
_NAME = re.compile(r"(?<![\w.])[^\W\d][^\s:+*<>=-]*")
_NAME_BYTES = 400


def check_bytes(content: bytes) -> None:
    """One character beyond Latin-1 doubles the size of a whole string, and an emoji doubles it again."""
    if len(content) > 10 * _BLOCK and not content.isascii():
        width = 4 if re.search(rb"\xf0[\x9f-\xbf][\x80-\xbf]{2}", content) else 1
        characters = len(content) if b"\x00" not in content[:100] else len(content) // 4
        memory.require(characters * width * (2 if b"\r" in content else 1))


def check_text(form: str, text: str, delimiter: str | None) -> None:
    if form not in (*_TABULAR, "xml"):
        limits.require_at_most(len(text), limits.OBJECT_TEXT_BYTES, f"characters of {form.upper()}")
    if len(text) < _BLOCK:
        return
    if form in (*_TABULAR, "pajek"):
        _check_line_lengths(text)
        rows = text.count("\na") if form == "dimacs" else text.count("\n")
        limits.require_at_most(rows, limits.ROWS, "rows")
    if form == "table":
        _check_table(text, rows, delimiter)
    elif form in ("dimacs", "tntp"):
        memory.require(2 * len(text) + 100 * rows)
    elif form == "matrix market":
        memory.require(len(text) + 60 * rows)
    elif form == "xml":
        limits.require_at_most(text.count("<edge "), limits.ROWS, "edges")
    elif form in ("lp", "mps"):
        _check_names(text)


def _check_line_lengths(text: str) -> None:
    start = 0
    while len(text) - start > limits.CELL_CHARACTERS:
        if not (stop := text.rfind("\n", start, start + limits.CELL_CHARACTERS + 1) + 1):
            limits.require_at_most(len(text), limits.CELL_CHARACTERS, "characters in one line")
        start = stop


def _check_table(text: str, lines: int, delimiter: str | None) -> None:
    if len(text) < 10 * _BLOCK:
        return
    head, rows, width = text[: text.rfind("\n", 0, _BLOCK) + 1], 0, 1
    with suppress(InputError):  # The head may end inside quotes.
        grid = read_delimited(head, "", delimiter)
        # A quoted cell may span lines.
        rows, width = lines * len(grid.cells) // max(head.count("\n"), 1), grid.cells.shape[1]
    limits.require_table_fits(rows, width)
    memory.require(2 * len(text) + table_bytes(rows, width))


def table_bytes(rows: int, columns: int) -> int:
    """Besides the text of the cells."""
    return rows * (40 + 20 * columns)


def _check_names(text: str) -> None:
    """Each variable and each row of a program becomes several objects."""
    if (room := memory.room()) > 100 * len(text):
        return
    names: set[str] = set()
    for start in range(0, len(text), _BLOCK):
        names.update(_NAME.findall(text, start, start + _BLOCK))
        if len(names) * _NAME_BYTES > max(room, 10 * _BLOCK):
            raise memory.shortage()
