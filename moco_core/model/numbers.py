"""Numbers as people write them, turned into integers on a decimal grid."""

import re
from collections.abc import Iterable, Sequence
from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from typing import Any
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from moco_core.model.choices import DEFAULT_DECIMALS, MOST_DECIMALS
from moco_core.model.errors import InputError, quoted

Array = NDArray[Any]
Number = int | float | Decimal | Fraction | str

# Totals stay below this, so that kernels can add a few of them in 64 bits.
LARGEST_TOTAL = 2**60

_WIDE = Context(prec=2100, rounding=ROUND_HALF_EVEN)
_PLAIN = re.compile(r"[+-]?(?:[0-9]{1,400}(?:\.[0-9]{0,400})?|\.[0-9]{1,400})(?:[eE][+-]?[0-9]{1,3})?")
_SYMBOLS = r"%|[A-Z]{0,2}\$|[€£¥￥₹₩₽₺₪₫฿]|EUR|USD|GBP|CHF|JPY|CNY|INR|[SNDC][EOKZ]K|PLN|kr\.?|zł|Kč|Fr\."
_SYMBOL = re.compile(_SYMBOLS)
_DECORATED = re.compile(rf"([+-]?) ?(?:(?:{_SYMBOLS}) *)?([+-]?[0-9.,].*?) *(?:{_SYMBOLS})?")
_FULL_WIDTH = re.compile("[０-９]")
_DURATION = re.compile(r"[0-9]{1,9}(?::[0-5][0-9]){1,2}(?:\.[0-9]{1,9})?")
_UNDECORATE = str.maketrans(dict.fromkeys("−–", "-") | dict.fromkeys("\u00a0\u202f\u2009’'", " "))
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9][0-9]{0,2}(?:[, ][0-9]{2})*(?:[, ][0-9]{3})+(?:\.[0-9]*)?"),
    ",": re.compile(r"[+-]?[1-9][0-9]{0,2}(?:[. ][0-9]{3})+(?:,[0-9]*)?"),
}


def symbol_of(text: str) -> str:
    return match[0] if (match := _SYMBOL.search(text)) else ""


def parse_plain(text: str) -> Decimal | None:
    """A number as programs write it, with nothing around it and an exponent of bounded size."""
    return Decimal(text) if _PLAIN.fullmatch(text) else None


def parse_decimal(text: str, mark: str = ".") -> Decimal | None:
    """The value of a cell whose decimal mark is ``mark``; None when it is no number.

    >>> parse_decimal("€ 1.250,50", ","), parse_decimal("1,25")
    (Decimal('1250.50'), None)
    """
    if mark == "." and _PLAIN.fullmatch(text):
        return Decimal(text)
    bare = normalize("NFKC", text) if _FULL_WIDTH.search(text) else text
    bare = bare.translate(_UNDECORATE).strip()
    if bare.endswith("-") and bare[-2:-1].isdigit():
        bare = "-" + bare[:-1]
    if bare.startswith("(") and bare.endswith(")"):
        bare = "-" + bare[1:-1]
    if len(bare) > 200 or not (parts := _DECORATED.fullmatch(bare)):
        return None
    bare = parts[1] + parts[2]
    other = "," if mark == "." else "."
    if _GROUPED[mark].fullmatch(bare):
        bare = bare.replace(other, "").replace(" ", "")
    if other in bare:
        return None
    return parse_plain(bare.replace(mark, "."))


def parse_duration(text: str) -> Decimal | None:
    """A duration in the unit of its last part, which keeps it exact.

    >>> parse_duration("1:30"), parse_duration("0:01:30"), parse_duration("1:75")
    (Decimal('90'), Decimal('90'), None)
    """
    if not _DURATION.fullmatch(text):
        return None
    return sum((Decimal(part) * 60**place for place, part in enumerate(text.split(":")[::-1])), Decimal(0))


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark of the first cell that can be read in one way only: 1,5 tells, 1,500 does not."""
    for text in cells:
        if "." in text or "," in text:
            marks = [mark for mark in ".," if parse_decimal(text, mark) is not None]
            if len(marks) == 1:
                return marks[0]
    return None


def on_grid(values: Sequence[Decimal], decimals: int) -> tuple[list[int], int, bool]:
    """The values as integers on the coarsest grid that holds them, its places, and whether any was rounded.

    >>> on_grid([Decimal("0.10"), Decimal("0.25")], decimals=1)
    ([1, 2], 1, True)
    """
    shifted = [value.scaleb(decimals, _WIDE) for value in values]
    whole = [int(value.to_integral_value(context=_WIDE)) for value in shifted]
    rounded = any(integer != value for integer, value in zip(whole, shifted))
    places, step = decimals, 1
    while places and not any(integer % (step * 10) for integer in whole):
        places, step = places - 1, step * 10
    return [integer // step for integer in whole], places, rounded


def decimals_needed(values: Array) -> int:
    """Six places, or six significant digits of the smallest value where six places would lose much.

    >>> [decimals_needed(np.array(v)) for v in ([0.1234567, 8], [3.9e-7, 0.01], [5e-17, 0.3])]
    [6, 12, 6]
    """
    sizes = np.minimum(np.abs(values), LARGEST_TOTAL)
    # What is left of 0.1 + 0.2 - 0.3 is noise, not a value.
    sizes = sizes[sizes > sizes.max() * 1e-13]
    if not len(sizes) or (sizes.min() >= 1e-5 and (sizes < 1e-3).mean() < 0.05):
        return int(DEFAULT_DECIMALS)
    wanted = 5 - np.floor(np.log10(sizes.min()))
    fitting = 15 - np.ceil(np.log10(sizes.sum()))
    return int(max(DEFAULT_DECIMALS, min(wanted, fitting, MOST_DECIMALS)))


def off_grid(integer: int, places: int) -> int | Decimal:
    """The inverse of `on_grid`, with no trailing zeros."""
    while places and integer % 10 == 0:
        integer, places = integer // 10, places - 1
    return Decimal(integer).scaleb(-places, _WIDE) if places else integer


def as_decimal(ratio: Fraction) -> int | Decimal:
    """With every digit, however many, if the ratio has a last one.

    >>> as_decimal(Fraction(9, 10) ** 3), as_decimal(Fraction(1))
    (Decimal('0.729'), 1)
    """
    if ratio.denominator == 1:
        return ratio.numerator
    return significant(ratio, ratio.numerator.bit_length() + ratio.denominator.bit_length())


def exact(number: Number, what: str) -> Fraction:
    """An option's value. A float counts as the decimal that it prints as; text may be a ratio such as 1/3."""
    if isinstance(number, Fraction):
        return number
    parts = [parse_decimal(part.strip()) for part in str(number).split("/")]
    ratio = [Fraction(part) for part in parts if part is not None]
    if len(ratio) != len(parts) or len(ratio) > 2 or 0 in ratio[1:]:
        raise InputError(f"{what} must be a number such as 2, 0.5 or 1/3, not {quoted(number)}.")
    return ratio[0] / ratio[1] if len(ratio) == 2 else ratio[0]


def significant(ratio: Fraction, digits: int) -> Decimal:
    return Context(prec=digits).divide(Decimal(ratio.numerator), Decimal(ratio.denominator))


def exact_text(value: Fraction) -> str:
    """A decimal if there is one, and otherwise a ratio.

    >>> exact_text(Fraction(-1, 8)), exact_text(Fraction(2, 3))
    ('-0.125', '2/3')
    """
    decimal = Decimal(as_decimal(value))
    return format(decimal, "f") if Fraction(decimal) == value else str(value)


def plain(number: int | float | Decimal | Fraction, grouped: bool = False) -> str:
    """Text with no exponent. Ratios and floats get six significant digits."""
    if isinstance(number, float | Fraction):
        ratio = Fraction(number)
        number = significant(ratio, max(6, len(str(abs(int(ratio)))))).normalize(_WIDE)
    return format(Decimal(number), ",f" if grouped else "f")
