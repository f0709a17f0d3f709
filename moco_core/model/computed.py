"""Columns that a formula works out row by row. A dataset fills them in anew whenever its table changes."""

from collections.abc import Callable, Mapping, Sequence
from decimal import ROUND_05UP, Context, Decimal
from fractions import Fraction

import numpy as np
import pandas as pd

from moco_core.model.cells import NumberReader, missing
from moco_core.model.choices import MOST_DECIMALS
from moco_core.model.errors import InputError, quoted
from moco_core.model.formula import RowFormula
from moco_core.model.names import tidy
from moco_core.model.numbers import LARGEST_TOTAL, Array

# Rounded this way to more places than anyone keeps, a value later rounds as the exact one would.
_STICKY, _LAST_PLACE = Context(prec=60, rounding=ROUND_05UP), Decimal(1).scaleb(-MOST_DECIMALS - 2)
# Each row's place among some values, or -1 if it has none.
_Coded = tuple[Array, Sequence[Fraction | int]]


def name_and_formula(text: str) -> tuple[str, str]:
    name, _, formula = map(tidy, str(text).rpartition("="))
    if not name or not formula:
        raise InputError(
            f"Cannot read the column {quoted(text)}. Write NAME = FORMULA, as in 'fuel = length * 0.31'."
        )
    return name, formula


def parsed(name: str, formulas: Mapping[str, str], columns: Sequence[str]) -> RowFormula:
    """It may use the table's own columns, and those computed before it."""
    earlier = list(formulas)[: list(formulas).index(name)]
    try:
        return RowFormula(formulas[name], [*(c for c in columns if c not in formulas), *earlier])
    except InputError as error:
        raise InputError(f"Column {quoted(name)}: {error}") from None


class Computation:
    """``faults`` says why a column lacks some value. For ``own_faults`` its formula is to blame."""

    def __init__(
        self, table: pd.DataFrame, formulas: Mapping[str, str], reader: Callable[[str], NumberReader]
    ) -> None:
        self.table, self._reader = table.copy(deep=False), reader
        self.faults: dict[str, InputError] = {}
        self.own_faults: dict[str, InputError] = {}
        self.notes: dict[str, list[str]] = {}
        self._values: dict[str, _Coded] = {}
        for name in formulas:
            try:
                cells = self._cells(name, parsed(name, formulas, list(table.columns)))
            except InputError as error:
                self.own_faults[name] = self.faults[name] = error
                self._values[name], cells = (np.full(len(table), -1), []), np.full(len(table), "#VALUE!")
            self.table[name] = pd.Series(cells, index=table.index, dtype=str)

    def _input(self, name: str) -> _Coded:
        if name not in self._values:
            cells, reader = self.table[name], self._reader(name)
            self._values[name] = reader.exact(cells, self.notes.setdefault(name, []))
            if missing(cells).any():
                try:
                    reader.read(cells, 0)
                except InputError as error:
                    self.faults[name] = error
        return self._values[name]

    def _cells(self, name: str, formula: RowFormula) -> Array:
        """Rows that agree in all the inputs are worked out once."""
        inputs, reader = [self._input(column) for column in formula.inputs], self._reader(name)
        self.notes[name] = [note for column in formula.inputs for note in self.notes.get(column, ())]
        if fault := next(filter(None, map(self.faults.get, formula.inputs)), None):
            self.faults[name] = fault
        cases = np.zeros(len(self.table), dtype=np.int64)
        for codes, known in inputs:
            cases = pd.factorize(cases * (len(known) + 1) + codes + 1)[0]
        firsts = np.unique(cases, return_index=True)[1]
        values: list[Fraction | int] = [0] * len(firsts)
        texts, has_value = np.full(len(firsts), "", dtype=object), np.zeros(len(firsts), dtype=bool)
        for case, (row, *places) in enumerate(zip(firsts.tolist(), *(c[firsts].tolist() for c, _ in inputs))):
            if -1 in places:
                continue
            try:
                values[case] = formula([known[place] for (_, known), place in zip(inputs, places)])
                texts[case], has_value[case] = _text(values[case]).replace(".", reader.mark or "."), True
            except ArithmeticError as error:
                texts[case] = "#DIV/0!" if type(error) is ZeroDivisionError else "#NUM!"
                fault = InputError(f"Column {quoted(name)}, {reader.where(row)}: {_WHY[texts[case]]}")
                self.faults[name] = self.own_faults.setdefault(name, fault)
        self._values[name] = np.where(has_value[cases], cases, -1), values
        return texts[cases]


_WHY = {
    "#DIV/0!": "the formula divides by zero. Correct the row, or guard the divisor, as in x / max(y, 1).",
    "#NUM!": "the formula takes the logarithm of 0 or less, or the root of a negative number, or its value "
    "is too large. Correct the row or the formula.",
}


def _text(value: Fraction | int) -> str:
    if not -LARGEST_TOTAL < value < LARGEST_TOTAL:
        raise OverflowError
    if value.denominator == 1:
        return str(value)
    decimal = _STICKY.quantize(_STICKY.divide(value.numerator, value.denominator), _LAST_PLACE)
    return format(decimal, "f").rstrip("0")
