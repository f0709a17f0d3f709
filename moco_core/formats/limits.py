"""How large an input may be. docs/formats.md states the same figures."""

from moco_core.model.errors import InputError

FILE_BYTES = 200_000_000
UNPACKED_BYTES = 400_000_000
# JSON, LP, MPS and the graph languages become Python objects many times their own size.
OBJECT_TEXT_BYTES = 100_000_000
FILES = 100
ARCHIVE_MEMBERS = 5_000
ROWS = 10_000_000
COLUMNS = 5_000
CELLS = 50_000_000
WORKBOOK_CELLS = 10_000_000
CELL_CHARACTERS = 5_000_000
NESTING = 100
# A DIMACS file only states how many nodes it has, so a short one could claim millions.
UNUSED_NODES = 500_000
PROGRAM_OBJECTIVES = 1_000


def require_at_most(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"The input has more than {limit:,} {what}, which is the limit. Use a part of it.")


def require_unpacked_fits(size: int, room: int = UNPACKED_BYTES) -> None:
    if size > room:
        raise InputError(
            f"Unpacked, the input is larger than {UNPACKED_BYTES // 10**6} MB, which is the limit. "
            "Use a part of it."
        )


def require_table_fits(rows: int, columns: int) -> None:
    require_at_most(columns, COLUMNS, "columns")
    require_at_most(rows, ROWS, "rows")
    require_at_most(rows * columns, CELLS, "cells")
