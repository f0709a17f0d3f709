"""What the workbook reader passes over in xlsx and ods files: errors, uncalculated formulas, ods merges."""

import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from xml.parsers import expat

from moco_core.formats.grid import Span
from moco_core.model.cells import UNCALCULATED
from moco_core.model.errors import InputError

Place = tuple[int, int]
# Whether the element opens, its name, its attributes, and the text since the last tag.
Event = tuple[bool, str, dict[str, str], str]

_XLSX_SIGNS = re.compile(rb"""<(?:\w+:)?f[ >/]|\st=["']e["']""")
_ODS_SIGNS = re.compile(rb"""-spanned=|:formula=|value-type=["']error""")
_RECALCULATES = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)|calcOnSave=["'](?:0|false)""")
_CELL_NAME = re.compile(r"([A-Z]{1,3})([0-9]{1,7})")


@dataclass
class Findings:
    """For one sheet. Rows and columns count from 0."""

    # The text that stands for a cell without a usable value.
    broken: dict[Place, str] = field(default_factory=dict)
    # Formulas in columns where all are stored as 0, as programs that cannot calculate write them.
    placeholders: list[Place] = field(default_factory=list)
    merged: list[Span] = field(default_factory=list)


def findings_by_sheet(members: Mapping[str, bytes]) -> dict[str, Findings]:
    if "content.xml" in members:
        return _ods(members["content.xml"]) if _ODS_SIGNS.search(members["content.xml"]) else {}
    book, links = members.get("xl/workbook.xml"), members.get("xl/_rels/workbook.xml.rels")
    if not book or not links:
        return {}
    targets = {given.get("Id"): given.get("Target", "") for opens, _, given, _ in _events(links) if opens}
    is_calculated = b"calcPr" in book and not _RECALCULATES.search(book)
    found = {}
    for opens, tag, given, _ in _events(book):
        if opens and tag == "sheet":
            path = posixpath.normpath(posixpath.join("/xl", targets.get(given.get("id"), "")))
            if _XLSX_SIGNS.search(xml := members.get(path.lstrip("/"), b"")):
                found[given.get("name", "")] = _xlsx_sheet(xml, is_calculated)
    return found


def column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters)))


def _xlsx_sheet(xml: bytes, is_calculated: bool) -> Findings:
    found, row, column, kind = Findings(), -1, -1, ""
    zeros: dict[int, list[Place]] = defaultdict(list)
    with_results: set[int] = set()
    parts: dict[str, str] = {}
    for opens, tag, given, text in _events(xml):
        if opens and tag == "row":
            row, column = int(given.get("r", row + 2)) - 1, -1
        elif opens and tag == "c":
            name = _CELL_NAME.fullmatch(given.get("r", ""))
            row, column = (int(name[2]) - 1, column_number(name[1]) - 1) if name else (row, column + 1)
            kind, parts = given.get("t", "n"), {}
        elif not opens and tag in ("f", "v", "t"):
            parts[tag] = text
        elif not opens and tag == "c":
            value = parts.get("v", parts.get("t"))
            if kind == "e":
                found.broken[row, column] = value or "#VALUE!"
            elif "f" not in parts:
                continue
            elif value is None or (not value and kind != "str"):
                found.broken[row, column] = UNCALCULATED
            elif value in ("0", "0.0"):
                zeros[column].append((row, column))
            elif value:
                with_results.add(column)
    # LibreOffice keeps another program's zeros when it saves, and then calls the workbook calculated.
    if not is_calculated or (not with_results and sum(map(len, zeros.values())) > 2):
        found.placeholders = [
            place for c, places in zeros.items() if c not in with_results for place in places
        ]
    return found


def _ods(xml: bytes) -> dict[str, Findings]:
    sheets: dict[str, Findings] = {}
    found, row, column, rows, shown = Findings(), 0, 0, 1, ""
    cell: dict[str, str] = {}
    for opens, tag, given, text in _events(xml):
        if opens and tag == "table":
            found, row = sheets.setdefault(given.get("name", ""), Findings()), 0
        elif tag == "table-row":
            row, column = row + (0 if opens else rows), 0
            rows = int(given.get("number-rows-repeated", 1))
        elif tag == "p" and not opens:
            shown = text
        elif tag in ("table-cell", "covered-table-cell") and opens:
            cell, shown = given, ""
        elif tag in ("table-cell", "covered-table-cell"):
            columns = int(cell.get("number-columns-repeated", 1))
            height, width = (int(cell.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns"))
            if height * width > 1:
                found.merged.append(((row, column), (row + height - 1, column + width - 1)))
            if fault := _ods_fault(cell, shown):
                found.broken |= {
                    (row + down, column + on): fault for down in range(rows) for on in range(columns)
                }
            column += columns
    return sheets


def _ods_fault(cell: dict[str, str], shown: str) -> str | None:
    if cell.get("value-type") == "error" or ("formula" in cell and re.match("#[A-Z]|Err:", shown)):
        return shown if shown.startswith("#") else "#VALUE!"
    has_value = any(name.endswith("value") for name in cell) or cell.get("value-type") == "string"
    return UNCALCULATED if "formula" in cell and not has_value and not shown else None


def _events(xml: bytes) -> Iterator[Event]:
    """Names lose their prefixes, which differ from writer to writer."""
    events: list[Event] = []
    texts: list[str] = []

    def note(opens: bool, tag: str, given: dict[str, str]) -> None:
        attributes = {name.rpartition(":")[2]: value for name, value in given.items()}
        events.append((opens, tag.rpartition(":")[2], attributes, "".join(texts)))
        texts.clear()

    def refuse(*_: object) -> None:
        raise InputError("The workbook defines XML entities, which are not read. Save it again.")

    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda tag, given: note(True, tag, given)
    parser.EndElementHandler = lambda tag: note(False, tag, {})
    parser.CharacterDataHandler, parser.EntityDeclHandler = texts.append, refuse
    for start in range(0, len(xml), 1 << 16):
        parser.Parse(xml[start : start + (1 << 16)])
        yield from events
        events.clear()
