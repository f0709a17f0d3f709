"""A column of cells as text, and as exact integers on a decimal grid."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from moco_core.model.choices import DEFAULT_DECIMALS, MOST_DECIMALS
from moco_core.model.errors import InputError, counted, quoted
from moco_core.model.names import split_unit
from moco_core.model.numbers import (
    LARGEST_TOTAL,
    Array,
    decimal_mark,
    decimals_needed,
    on_grid,
    parse_decimal,
    parse_duration,
    symbol_of,
)
from moco_core.model.questions import Ambiguous, EmptyCells

# What spreadsheets, R, pandas and databases write for a missing number.
_MISSING = ("", "-", "–", "—", "?", "na", "n/a", "#n/a", "nan", "null", "none", "<na>", "\\n")
# Stands for a formula whose result the workbook does not hold.
UNCALCULATED = "#UNCALCULATED!"
# That, or a spreadsheet's error value. #N/A is a missing value instead.
BROKEN = r"#(?:DIV/0|NULL|NUM|REF|VALUE|SPILL|CALC|WERT|BEZUG|ZAHL|VALEUR|UNCALCULATED)!|#NAME\?"
_HOURS = ("h", "hr", "hrs", "hour", "hours")
_SIMPLE = r"-?[0-9]{1,18}(?:\.[0-9]{1,18})?"


@dataclass(frozen=True, eq=False)
class Column:
    """Row ``i`` holds ``integers[i] / 10**places``."""

    name: str
    integers: Array
    places: int = 0
    notes: tuple[str, ...] = ()


def as_text(cells: pd.Series) -> pd.Series:
    """A missing value is empty, and the float 7.0 is 7."""
    text = cells.astype(str).fillna("")
    return text.str.removesuffix(".0") if cells.dtype.kind == "f" else text


def missing(cells: pd.Series) -> Array:
    """Which cells of a column of numbers hold no value."""
    return as_text(cells).str.lower().isin(_MISSING).to_numpy()


def looks_numeric(text: str) -> bool:
    return any(parse_decimal(text, mark) is not None for mark in ".,") or parse_duration(text) is not None


def is_broken(text: str) -> bool:
    return bool(re.fullmatch(BROKEN, text))


def is_in_hours(column: str) -> bool:
    return split_unit(column)[1].casefold() in _HOURS


def rough_values(cells: pd.Series, mark: str | None) -> Array:
    """Floats, for a reader's guesses only. A cell that is no number is NaN."""
    codes, distinct = pd.factorize(as_text(cells))
    mark = decimal_mark(distinct[:2000]) or ("," if mark == "," else ".")
    is_plain = distinct.str.fullmatch(_SIMPLE if mark == "." else "-?[0-9]{1,18}")
    values = np.full(len(distinct), np.nan)
    values[is_plain] = pa.array(distinct[is_plain], pa.large_string()).cast(pa.float64())
    for place, text in zip(np.flatnonzero(~is_plain), distinct[~is_plain].tolist()):
        readings = (parse_decimal(text, mark), parse_duration(text))
        values[place] = next((value for value in readings if value is not None), np.nan)
    return values[codes]


def mostly_numeric(cells: pd.Series) -> bool:
    """Whether most of the first cells that are not missing hold numbers."""
    first = as_text(cells.head(2000))
    sample = first[~missing(first)].head(50).tolist()
    return 2 * sum(looks_numeric(text) or is_broken(text) for text in sample) > len(sample)


@dataclass(frozen=True)
class NumberReader:
    """Reads one column. ``mark`` is the decimal mark for cells that do not tell, or ``?`` if in doubt."""

    name: str
    where: Callable[[int], str]
    mark: str | None = None
    mark_is_stated: bool = False

    def read(self, cells: pd.Series, decimals: int) -> Column:
        notes: list[str] = []
        if cells.dtype == np.int64:
            integers, places = np.array(cells), 0
        elif (plain := _whole_numbers(cells)) is not None:
            integers, places = plain, 0
        else:
            texts = as_text(cells)
            self._refuse_missing(texts)
            mark = "." if cells.dtype.kind == "f" else self._mark_of(texts)
            integers, places = self._on_grid(texts, mark, decimals, notes)
        if (sizes := np.abs(integers, dtype=float)).sum() >= LARGEST_TOTAL:
            row = int(np.argmax(sizes))
            fix = "Round it with decimals=N, or give it" if places else "Give it"
            raise InputError(
                f"Column {quoted(self.name)} has too many digits, as {quoted(cells.iloc[row])} in "
                f"{self.where(row)}: its total must stay under 18, decimal places included. "
                f"{fix} in a larger unit."
            )
        return Column(self.name, integers, places, tuple(notes))

    def exact(self, cells: pd.Series, notes: list[str]) -> tuple[Array, list[Fraction | int]]:
        """Unrounded: the distinct values, and each row's place among them, or -1 if it is empty."""
        if cells.dtype == np.int64:
            codes, distinct = pd.factorize(cells)
            return codes, distinct.tolist()
        texts = as_text(cells)
        mark = "." if cells.dtype.kind == "f" else self._mark_of(texts)
        codes, distinct = pd.factorize(texts.mask(missing(texts)))
        return codes, list(map(Fraction, self._values(distinct.tolist(), codes, mark, notes)))

    def _on_grid(self, texts: pd.Series, mark: str, decimals: int, notes: list[str]) -> tuple[Array, int]:
        is_automatic = decimals is DEFAULT_DECIMALS
        if (grid := _simple_on_grid(texts, mark, decimals)) is None:
            codes, distinct = pd.factorize(texts)
            values = self._values(distinct.tolist(), codes, mark, notes)
            whole, places, rounded = on_grid(values, decimals)
            if rounded and is_automatic:
                decimals = self._decimals_for(np.array(values, float)[codes])
                if decimals > DEFAULT_DECIMALS:
                    whole, places, rounded = on_grid(values, decimals)
            clipped = [max(-LARGEST_TOTAL, min(value, LARGEST_TOTAL)) for value in whole]
            grid = np.array(clipped, np.int64)[codes], places, rounded
        elif grid[2] and is_automatic:
            decimals = self._decimals_for(np.array(pa.array(texts.str.replace(mark, ".")).cast(pa.float64())))
            if decimals > DEFAULT_DECIMALS:
                grid = _simple_on_grid(texts, mark, decimals) or grid
        integers, places, rounded = grid
        if is_automatic and places > DEFAULT_DECIMALS:
            notes.append(
                f"Column {quoted(self.name)} holds tiny values, so it keeps {places} decimal places. "
                "To set their number, use decimals=N."
            )
        if rounded:
            notes.append(f"Column {quoted(self.name)} was rounded to {counted(decimals, 'decimal place')}.")
        return integers, places

    def _decimals_for(self, values: Array) -> int:
        if 0 < np.abs(values).max() < 10.0 ** (2 - MOST_DECIMALS):
            raise InputError(
                f"The values of column {quoted(self.name)} are too small for {MOST_DECIMALS} decimal places. "
                "Give them in a smaller unit, or round them with decimals=N."
            )
        return decimals_needed(values)

    def _at(self, row: int) -> str:
        return f"Column {quoted(self.name)}, {self.where(row)}:"

    def _refuse_missing(self, texts: pd.Series) -> None:
        if not (rows := np.flatnonzero(missing(texts)).tolist()):
            return
        text = texts.iloc[rows[0]]
        fault = f"{quoted(text)} is not a number but an empty value" if text else "the cell is empty"
        others = f", like {counted(len(rows) - 1, 'other')}" if len(rows) > 1 else ""
        raise EmptyCells(
            f"{self._at(rows[0])} {fault}{others}. Fill in a number, or use empty={{COLUMN: 'drop'}} to "
            "leave such rows out, or empty={COLUMN: NUMBER} to fill them.",
            self.name,
            rows,
        )

    def _mark_of(self, texts: pd.Series) -> str:
        if self.mark and self.mark_is_stated:
            return self.mark
        marked = texts[texts.str.contains(".", regex=False) | texts.str.contains(",", regex=False)]
        if mark := decimal_mark(marked) or (self.mark if self.mark != "?" else None):
            return mark
        unclear = texts.str.contains("[.,]" if self.mark == "?" else ",").to_numpy()
        row = int(np.argmax(unclear))
        if not unclear.any() or parse_decimal(text := texts.iloc[row]) is None:
            return "."
        question = f"{self._at(row)} in {quoted(text)}, the separator may mark decimals or thousands."
        raise Ambiguous(
            f"{question} Give the decimal mark with decimal_mark='comma' or decimal_mark='point'.",
            f"{question} Which number is it?",
            "decimal_mark",
            {str(parse_decimal(text, ",")): "comma", str(parse_decimal(text, ".")): "point"},
        )

    def _values(self, texts: list[str], codes: Array, mark: str, notes: list[str]) -> list[Decimal]:
        in_hours = is_in_hours(self.name)
        values: list[Decimal] = []
        first_with_unit: dict[str, int] = {}
        for index, text in enumerate(texts):
            if (value := parse_decimal(text, mark)) is not None:
                unit = symbol_of(text)
            elif (value := parse_duration(text)) is not None:
                unit = "" if in_hours else ":" * text.count(":")
                value /= 60 ** text.count(":") if in_hours else 1
            else:
                raise InputError(f"{self._at(int(np.argmax(codes == index)))} {_fault(text, mark)}")
            if value:
                first_with_unit.setdefault(unit, index)
            values.append(value)
        # A currency sign is often left off some cells; a percent sign or a colon changes the scale.
        if not first_with_unit.keys() & {"%", ":", "::"}:
            first_with_unit.pop("", None)
        if len(first_with_unit) > 1:
            one, other = list(first_with_unit.values())[:2]
            raise InputError(
                f"{self._at(int(np.argmax(codes == other)))} {quoted(texts[other])} and "
                f"{quoted(texts[one])} mix units. Give all the column's values in the same one."
            )
        if "%" in first_with_unit:
            notes.append(f"Column {quoted(self.name)} is in percent: 12% counts as 12.")
        if (timed := next((i for i, text in enumerate(texts) if ":" in text), None)) is not None:
            notes.append(
                f"Column {quoted(self.name)} holds durations: {texts[timed]} counts as {values[timed]:.10g}."
            )
        if mark == "," and (grouped := next((text for text in texts if "." in text), None)):
            notes.append(f"In column {quoted(self.name)} a point marks thousands, as in {quoted(grouped)}.")
        return values


def why_broken(text: str) -> str:
    if text == UNCALCULATED:
        return (
            "the cell holds a formula that was never calculated. "
            "Open the workbook in a spreadsheet program, recalculate it and save it again."
        )
    return f"the cell holds the error {text}. Correct its formula or remove the row."


def _fault(text: str, mark: str) -> str:
    if is_broken(text):
        return why_broken(text)
    if parse_decimal(text, "," if mark == "." else ".") is not None:
        return (
            f"{quoted(text)} does not fit the decimal mark {quoted(mark)}. "
            "Use one mark throughout, or name the right one with decimal_mark=MARK."
        )
    if re.fullmatch(r"[+-]?(inf|infinity|∞)", text, re.IGNORECASE):
        return f"{quoted(text)} is not a finite number. Remove the row if it cannot be chosen."
    return f"{quoted(text)} is not a number. Correct it or remove the row."


def _whole_numbers(cells: pd.Series) -> Array | None:
    """None unless every cell is the text of a bare whole number."""
    if not isinstance(cells.dtype, pd.StringDtype):
        return None
    texts = pa.array(cells)
    are_whole = pc.all(pc.match_substring_regex(texts, "^-?[0-9]{1,17}$"), skip_nulls=False).as_py()
    return _as_integers(texts) if are_whole else None


def _simple_on_grid(texts: pd.Series, mark: str, decimals: int) -> tuple[Array, int, bool] | None:
    """`on_grid` at array speed, or None unless all cells are bare decimals that fit 64 bits."""
    if not len(texts) or not texts.str.fullmatch(_SIMPLE.replace(r"\.", re.escape(mark))).all():
        return None
    parts = pc.split_pattern(pa.array(texts.str.lstrip("-") + f"{mark}0"), mark)
    whole = _as_integers(pc.list_element(parts, 0))
    digits = _as_integers(pc.ascii_rpad(pc.list_element(parts, 1), 18, "0"))
    fraction, rest = np.divmod(digits, 10 ** (18 - decimals))
    last_digit = fraction if decimals else whole
    fraction += 2 * rest + last_digit % 2 > 10 ** (18 - decimals)
    places = decimals
    while places and not (fraction % 10).any():
        fraction, places = fraction // 10, places - 1
    if (int(whole.max()) + 1) * 10**places >= LARGEST_TOTAL:
        return None
    signs = np.where(texts.str.startswith("-"), -1, 1)
    return signs * (whole * 10**places + fraction), places, bool(rest.any())


def _as_integers(digits: pa.Array) -> Array:
    return np.array(digits.cast(pa.int64()), dtype=np.int64)
