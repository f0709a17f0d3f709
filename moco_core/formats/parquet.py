"""Parquet tables. A small file can stand for a huge table, so sizes are checked before cells are made."""

from contextlib import suppress
from io import BytesIO
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from moco_core.formats import limits, memory
from moco_core.formats.graphs import cell_text
from moco_core.formats.records import Records, records_of, text_array
from moco_core.formats.sizes import table_bytes
from moco_core.model.errors import InputError, listing, quoted

_UNNAMED_INDEX = "__index_level_0__"


def is_parquet(content: bytes) -> bool:
    return content.startswith((b"PAR1\x15", b"PARE")) and b"\x00" in content[:2000]


def read_parquet(content: bytes, title: str, notes: list[str]) -> Records:
    try:
        columns, index = _columns(content, notes)
    except (InputError, MemoryError):
        raise
    except (pa.ArrowException, OSError, ValueError) as error:
        raise InputError(
            f"The Parquet file is damaged, cut short or encrypted ({quoted(error)}). Save it again."
        ) from None
    # pandas stores its index last, and one that counts up only as a description.
    columns.sort(key=lambda column: column[0] not in index)
    for level in index:
        if isinstance(level, dict) and columns:
            numbers = range(level["start"], level["stop"], level["step"])
            if len(numbers) == len(columns[0][1]) and (level["name"] or len(numbers) == len(columns)):
                columns.insert(0, (cell_text(level["name"] or _UNNAMED_INDEX), _texts(pa.array(numbers))))
    if len(index) == 1 and columns and columns[0][0] == _UNNAMED_INDEX:
        return records_of(columns[1:], title, columns[0][1])
    return records_of(columns, title)


def _columns(content: bytes, notes: list[str]) -> tuple[list[tuple[str, pa.ChunkedArray]], list[Any]]:
    from pyarrow.parquet import ParquetFile

    file = ParquetFile(BytesIO(content))
    metadata, schema = file.metadata, file.schema_arrow
    limits.require_table_fits(metadata.num_rows, len(schema))
    memory.require(table_bytes(metadata.num_rows, len(schema)) + 16 * metadata.num_rows * len(schema))
    groups = map(metadata.row_group, range(metadata.num_row_groups))
    limits.require_unpacked_fits(sum(group.total_byte_size for group in groups))
    names = list(dict.fromkeys(field.name for field in schema if _holds_cells(field.type)))
    if others := [name for name in schema.names if name not in names]:
        notes.append(f"Left out the columns that hold lists, shapes or bytes: {listing(others)}.")
    # Text is read as a dictionary, so that a long value that repeats is measured before it is copied.
    table = ParquetFile(BytesIO(content), read_dictionary=names, pre_buffer=False).read(
        names, use_threads=False
    )
    size = sum(_text_size(chunk) for cells in table.columns for chunk in cells.chunks)
    limits.require_unpacked_fits(size)
    memory.require(3 * size)
    columns = [(cell_text(name), _texts(cells)) for name, cells in zip(table.column_names, table.columns)]
    return columns, (schema.pandas_metadata or {}).get("index_columns", [])


def _holds_cells(kind: pa.DataType) -> bool:
    if pa.types.is_dictionary(kind):
        return _holds_cells(kind.value_type)
    return not (pa.types.is_nested(kind) or isinstance(kind, pa.BaseExtensionType) or "binary" in str(kind))


def _text_size(cells: pa.Array) -> int:
    if not pa.types.is_dictionary(cells.type):
        return 0
    return pc.sum(pc.binary_length(_texts(cells.dictionary)).take(cells.indices)).as_py() or 0


def _texts(cells: Any) -> Any:
    """Arrow writes the shortest digits that give a float back, and a decimal in full."""
    if pa.types.is_duration(cells.type):
        return text_array(map(cell_text, cells.to_pandas()))
    if pa.types.is_floating(cells.type):
        with suppress(pa.ArrowException):  # Whole numbers may be ids, which must not get an exponent.
            cells = cells.cast(pa.int64())
    return cells.cast(pa.large_string()).fill_null("")
