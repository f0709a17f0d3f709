"""xlsx, xls and ods workbooks."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from io import BytesIO

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from moco_core.formats import limits
from moco_core.formats.durations import time_unit
from moco_core.formats.graphs import cell_text
from moco_core.formats.grid import Grid, grid_of
from moco_core.formats.guesses import Guess
from moco_core.formats.options import ReadOptions
from moco_core.formats.packing import zip_members
from moco_core.formats.workbook_xml import Findings, column_number, findings_by_sheet
from moco_core.model.cells import UNCALCULATED
from moco_core.model.errors import InputError, counted
from moco_core.model.names import find_column
from moco_core.model.numbers import decimal_mark

_XLSX_ROW = re.compile(rb"""\sr=["'][A-Za-z]{0,3}([0-9]{1,12})["']""")
_XLSX_COLUMN = re.compile(rb"""\sr=["']([A-Za-z]{1,7})[0-9]""")
_ODS_PART = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?=[\s/>])([^<>]*)>")
_ODS_REPEAT = re.compile(rb"""-repeated=["']([0-9]{1,18})""")
_ISO_DURATION = re.compile(r"P(?:([0-9]{1,5})D)?T([0-9]{1,7})H([0-9]{1,9})M([0-9]{1,9}(?:\.[0-9]+)?)S")
_DAY_ZERO = datetime(1899, 12, 31)


def read_workbook(content: bytes, options: ReadOptions) -> list[Grid]:
    """The sheets that hold something. A hidden one is read only when it is asked for."""
    members = dict(zip_members(content)) if content.startswith(b"PK") else {}
    _check_extent(members)
    try:
        findings = findings_by_sheet(members)
        members.clear()
        book = CalamineWorkbook.from_filelike(BytesIO(content))
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        names = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        asked = find_column(options.sheet or "", [sheet.name for sheet in sheets])
        grids, cells = [], 0
        for name in dict.fromkeys(names + asked):
            sheet = book.get_sheet_by_name(name)
            cells += (sheet.end[0] + 1) * (sheet.end[1] + 1) if sheet.end else 0
            limits.require_at_most(cells, limits.WORKBOOK_CELLS, "cells in a workbook")
            grids.append(_sheet_grid(sheet, findings.get(name, Findings()), options))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the Rust reader is not an Exception.
        raise InputError(
            f"The workbook cannot be read ({str(error)[:100]}). "
            "Remove any password and save it again as xlsx or CSV."
        ) from None
    return [grid for grid in grids if not grid.cells.empty]


def _sheet_grid(sheet: CalamineSheet, found: Findings, options: ReadOptions) -> Grid:
    """The reader gives errors and formulas without a result as empty cells, which would hide the cause."""
    rows = [[_as_duration(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
    placeholders = found.placeholders if options.guesses("formulas") else []
    for (row, column), text in (found.broken | dict.fromkeys(placeholders, UNCALCULATED)).items():
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text
    grid = _grid(rows, sheet.name, options.mark)
    if placeholders:
        finding = (
            f"The stored 0 of {counted(len(placeholders), 'formula')} looks never calculated and is not "
            f"used, first in row {min(placeholders)[0] + 1}."
        )
        grid = replace(grid, notes=(Guess("formulas", finding),))
    merged = sheet.merged_cell_ranges or found.merged
    return replace(grid, merged=merged) if options.guesses("merged-cells") else grid


def _as_duration(cell: object) -> object:
    """Past a day, ods gives a duration as ISO text, and xlsx in the format h:mm as a date early in 1900."""
    if isinstance(cell, float):
        return cell
    if isinstance(cell, str) and cell[:1] == "P" and (match := _ISO_DURATION.fullmatch(cell)):
        days, hours, minutes, seconds = (float(part or 0) for part in match.groups())
        return timedelta(days, seconds, hours=hours, minutes=minutes)
    if isinstance(cell, time):
        return timedelta(0, cell.second, cell.microsecond, minutes=cell.minute, hours=cell.hour)
    if isinstance(cell, date) and (cell.year, cell.month) in ((1900, 1), (1900, 2)):
        return (cell if isinstance(cell, datetime) else datetime.combine(cell, time())) - _DAY_ZERO
    return cell


def _grid(rows: list[list], title: str, stated_mark: str | None) -> Grid:
    """True numbers are written with the decimal mark of the numbers that were typed as text."""
    typed = (cell.strip() for row in rows[:2000] for cell in row if isinstance(cell, str))
    mark = stated_mark or decimal_mark(typed)
    timed = [(i, cell) for row in rows for i, cell in enumerate(row) if isinstance(cell, timedelta)]
    with_seconds = {column for column, cell in timed if not _duration(cell).endswith(":00")}
    titles = (
        (i, cell) for row in rows[: 50 * bool(timed)] for i, cell in enumerate(row) if isinstance(cell, str)
    )
    with_seconds |= {column for column, title in titles if time_unit(title) == "seconds"}

    def texts(row: list) -> Iterator[str]:
        for column, cell in enumerate(row):
            if isinstance(cell, float):
                # Spreadsheets keep 15 digits; the rest is binary noise such as 0.30000000000000004.
                text = str(int(cell)) if cell.is_integer() and abs(cell) < 1e18 else f"{cell:.15g}"
                yield text.replace(".", mark or ".")
            elif isinstance(cell, timedelta):
                yield _duration(cell) if column in with_seconds else _duration(cell).removesuffix(":00")
            else:
                yield cell_text(cell)

    return grid_of((list(texts(row)) for row in rows), title, None, mark)


def _duration(cell: timedelta) -> str:
    seconds, thousandths = divmod(round(abs(cell) / timedelta(milliseconds=1)), 1000)
    fraction = f".{thousandths:03}".rstrip("0").rstrip(".")
    return "-" * (cell < timedelta(0)) + cell_text(timedelta(seconds=seconds)) + fraction


def _check_extent(members: Mapping[str, bytes]) -> None:
    """The reader fills a dense rectangle, so one far-off cell in a tiny file would exhaust memory."""
    for name, xml in members.items():
        if b"<!ENTITY" in xml:
            raise InputError("The workbook defines XML entities, which are not read. Save it again.")
        if name == "content.xml":
            cells = _ods_extent(xml)
        elif b"sheetData" in xml:
            letters = {match[1].upper() for match in _XLSX_COLUMN.finditer(xml)}
            width = max((column_number(word.decode()) for word in letters), default=0)
            cells = width * max((int(match[1]) for match in _XLSX_ROW.finditer(xml)), default=0)
        else:
            continue
        limits.require_at_most(cells, limits.WORKBOOK_CELLS, "cells from A1 to the last used cell of a sheet")


def _ods_extent(xml: bytes) -> int:
    largest = row = column = width = 0
    for match in _ODS_PART.finditer(xml):
        repeats = int(found[1]) if (found := _ODS_REPEAT.search(match[2])) else 1
        if match[1] == b"table":
            row = width = 0
        elif match[1] == b"table-row":
            row, column = row + repeats, 0
        else:
            column += repeats
            if b"value" in match[2] or b"formula" in match[2]:
                width = max(width, column)
                largest = max(largest, row * width)
    return largest
