"""Filters such as ``type = bridge and height < 3``. They are parsed, never run as code."""

import operator
from math import ceil, floor

import numpy as np

from moco_core.model.cells import as_text, looks_numeric
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, quoted
from moco_core.model.numbers import LARGEST_TOTAL, Array, exact
from moco_core.model.quoting import outside_quotes, unquoted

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


def matching(data: Dataset, text: str, decimals: int) -> Array:
    """A mask of the rows. ``and`` binds more tightly than ``or``; text is compared without its case.

    >>> import pandas as pd
    >>> roads = Dataset(pd.DataFrame({"kind": ["Ford", "bridge", "ford"], "time (min)": [3, 9, 5]}))
    >>> matching(roads, "kind = ford and time > 4 or time = 9", 6).tolist()
    [False, True, True]
    """
    if len(text) > _LONGEST:
        raise InputError(f"A filter can have up to {_LONGEST:,} characters. Split it into several.")
    any_group, group, start = np.zeros(len(data.table), dtype=bool), np.ones(len(data.table), dtype=bool), 0
    for joint in (match for match in _JOINT.finditer(text) if match[1]):
        group &= _condition(data, text[start : joint.start()], decimals)
        if joint[1].lower() == "or":
            any_group, group = any_group | group, np.ones_like(group)
        start = joint.end()
    return np.asarray(any_group | (group & _condition(data, text[start:], decimals)))


def _condition(data: Dataset, text: str, decimals: int) -> Array:
    found = next((match for match in _SIGN.finditer(text) if match[1]), None)
    if found is None or not text[: found.start()].strip() or not text[found.end() :].strip():
        raise InputError(
            f"Cannot read the condition {quoted(text.strip())}. Write a column, one of = != < <= > >= "
            "contains, and a value, as in: time > 10. Put \"quotes\" round text that holds 'and' or 'or'."
        )
    name, wanted = data.find(unquoted(text[: found.start()])), unquoted(text[found.end() :])
    sign = _SPELLINGS.get(found[1], found[1].lower())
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
