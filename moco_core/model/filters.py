"""Filters such as ``type = bridge and height < 3``. They are parsed, never run as code."""

import operator
from collections.abc import Callable, Sequence
from math import ceil, floor
from typing import NamedTuple

import numpy as np

from moco_core.model.cells import as_text, looks_numeric
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, quoted
from moco_core.model.numbers import LARGEST_TOTAL, Array, exact
from moco_core.model.quoting import as_word, outside_quotes, unquoted

_JOINT = outside_quotes(r"(?<=\s)(?:and|or)(?=\s)")
_SIGN = outside_quotes(r"<=|>=|!=|<>|==|[=<>≤≥≠]|(?<=\s)contains(?=\s)")
_SPELLINGS = {"==": "=", "<>": "!=", "≠": "!=", "≤": "<=", "≥": ">="}
# The comparison, and the rounding that keeps it exact on a grid of integers.
_ORDERS = {
    "<": (operator.lt, ceil),
    "<=": (operator.le, floor),
    ">": (operator.gt, floor),
    ">=": (operator.ge, ceil),
}
_LONGEST = 2000


class Condition(NamedTuple):
    column: str
    sign: str
    value: str

    def __str__(self) -> str:
        return f"{as_word(self.column)} {self.sign} {as_word(self.value)}"


def matching(data: Dataset, text: str, decimals: int) -> Array:
    """A mask of the rows. ``and`` binds more tightly than ``or``; text is compared without its case.

    >>> import pandas as pd
    >>> roads = Dataset(pd.DataFrame({"kind": ["Ford", "bridge", "ford"], "time (min)": [3, 9, 5]}))
    >>> matching(roads, "kind = ford and time > 4 or time = 9", 6).tolist()
    [False, True, True]
    """
    mask = np.zeros(len(data.table), dtype=bool)
    for conditions in parse_filter(text):
        mask |= np.logical_and.reduce([_holds(data, condition, decimals) for condition in conditions])
    return mask


def parse_filter(text: str) -> list[list[Condition]]:
    """A row matches if it meets all the conditions of any one list."""
    if len(text) > _LONGEST:
        raise InputError(f"A filter can have up to {_LONGEST:,} characters. Split it into several.")
    groups: list[list[Condition]] = [[]]
    start = 0
    for joint in (match for match in _JOINT.finditer(text) if match[1]):
        groups[-1].append(_condition(text[start : joint.start()]))
        if joint[1].lower() == "or":
            groups.append([])
        start = joint.end()
    groups[-1].append(_condition(text[start:]))
    return groups


def filter_text(groups: Sequence[Sequence[Condition]], written: Callable[[Condition], str] = str) -> str:
    return " or ".join(" and ".join(map(written, conditions)) for conditions in groups)


def _condition(text: str) -> Condition:
    found = next((match for match in _SIGN.finditer(text) if match[1]), None)
    if found is None or not text[: found.start()].strip() or not text[found.end() :].strip():
        raise InputError(
            f"Cannot read the condition {quoted(text.strip())}. Write a column, one of = != < <= > >= "
            "contains, and a value, as in: time > 10. Put \"quotes\" round text that holds 'and' or 'or'."
        )
    sign = _SPELLINGS.get(found[1], found[1].lower())
    return Condition(unquoted(text[: found.start()]), sign, unquoted(text[found.end() :]))


def _holds(data: Dataset, condition: Condition, decimals: int) -> Array:
    name, sign, wanted = data.find(condition.column), condition.sign, condition.value
    is_name = name in (*(data.named_ends or ()), data.name_column)
    is_measure = name not in data.table or (not is_name and looks_numeric(wanted) and data.is_numeric(name))
    if sign in _ORDERS or (is_measure and sign != "contains") or name not in data.table:
        column = data.numbers(name, decimals)
        value = exact(wanted, f"The value compared with {quoted(name)}") * 10**column.places
        value = max(-LARGEST_TOTAL, min(value, LARGEST_TOTAL))
        if sign in _ORDERS:
            compare, rounded = _ORDERS[sign]
            return np.asarray(compare(column.integers, rounded(value)))
        same = (column.integers >= ceil(value)) & (column.integers <= floor(value))
    else:
        cells, wanted = as_text(data.table[name]).str.lower(), wanted.lower()
        same = (cells.str.contains(wanted, regex=False) if sign == "contains" else cells == wanted).to_numpy()
    return np.asarray(~same if sign == "!=" else same)
