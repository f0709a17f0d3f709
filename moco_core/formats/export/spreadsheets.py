"""CSV and Excel files in which users' text can never run as a formula."""

import csv
import re
from collections.abc import Sequence
from decimal import Decimal
from io import BytesIO, StringIO

import xlsxwriter

from moco_core.formats.export.sheets import Cell, Sheet, cell_text
from moco_core.model.visible import visible

_FORMULA = re.compile(r"\s*[-=+@]")
_NUMBER = re.compile(r"[-+][0-9]+(\.[0-9]+)?")
_EXCEL_DIGITS = 15
_EXCEL_CHARACTERS = 32_767


def to_csv(sheet: Sheet) -> bytes:
    """UTF-8 with the mark that Excel looks for. An apostrophe goes before text that looks like a formula."""

    def guarded(cell: Cell) -> str:
        text = _text(cell)
        return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text

    text = StringIO()
    csv.writer(text).writerows(map(guarded, row) for row in (sheet.header, *sheet.rows))
    return text.getvalue().encode("utf-8-sig")


def to_xlsx(sheets: Sequence[Sheet]) -> bytes:
    """A number with more digits than Excel keeps is written as text."""
    file = BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True, "bottom": 1})
        for sheet in sheets:
            page = book.add_worksheet(sheet.name)
            page.freeze_panes(1, 0)
            for column, title in enumerate(sheet.header):
                page.write_string(0, column, _text(title), bold)
                longest = max([len(title), *(len(cell_text(row[column])) for row in sheet.rows[:200])])
                page.set_column(column, column, min(longest + 2, 90))
            remark = [[], [sheet.remark]] if sheet.remark else []
            for number, row in enumerate([*sheet.rows, *remark], 1):
                for column, cell in enumerate(row):
                    if not isinstance(cell, str) and len(Decimal(cell).as_tuple().digits) <= _EXCEL_DIGITS:
                        page.write_number(number, column, cell)
                    elif text := _text(cell):
                        fits = len(text) <= _EXCEL_CHARACTERS
                        page.write_string(
                            number, column, text if fits else text[: _EXCEL_CHARACTERS - 1] + "…"
                        )
    return file.getvalue()


def _text(cell: Cell) -> str:
    return visible(cell_text(cell), keep="\r\n\t")
