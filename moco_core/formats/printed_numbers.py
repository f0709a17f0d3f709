"""The numbers of a model file, which tools hold as doubles and print rounded.

A third arrives as 0.333333333333. Three of those fall short of 1, so an exact solver would lose solutions.
"""

from decimal import Context, Decimal
from fractions import Fraction
from math import inf, isqrt

from moco_core.formats.programs import Limit
from moco_core.model.errors import InputError, counted, quoted
from moco_core.model.numbers import exact_text, parse_plain

# Solvers write a number this large to mean that there is no bound.
_INFINITE = 10**20
# PuLP prints this many digits and docplex this many decimals. A field of fixed MPS is this wide.
_PRINTED = 12
_FEWEST_DIGITS = 8
# Denominator² × the last digit's unit stays below this, so about 3 in 100,000 arbitrary numbers match.
_CHANCE = Fraction(1, 10_000)
# What a few operations on doubles add, as a share of the value.
_NOISE = Fraction(1, 2**51)
_MOST_REMEMBERED = 100_000


class Numbers:
    """Reads one file's numbers, and remembers those that it did not take literally."""

    def __init__(self, as_written: bool = False, has_fields: bool = False) -> None:
        self.as_written, self.has_fields = as_written, has_fields
        self.known: dict[str, Limit] = {}
        self.restored: dict[str, Fraction] = {}

    def __call__(self, text: str) -> Limit:
        if text not in self.known:
            if len(self.known) > _MOST_REMEMBERED:
                self.known.clear()
            self.known[text] = self._read(text)
        return self.known[text]

    def _read(self, text: str) -> Limit:
        if text.lower().lstrip("+-") in ("inf", "infinity"):
            return -inf if text[0] == "-" else inf
        above, slash, below = text.replace("D", "e").replace("d", "e").partition("/")
        printed, divisor = parse_plain(above), parse_plain(below) if slash else 1
        if printed is None or not divisor:
            raise InputError(f"{quoted(text)} is not a number.")
        value = Fraction(printed) / Fraction(divisor) if slash else Fraction(printed)
        if abs(value.numerator) >= _INFINITE * value.denominator:
            return inf if value > 0 else -inf
        if slash or self.as_written or len(text) <= _FEWEST_DIGITS or value.denominator == 1:
            return value
        # COIN-OR leaves the field's last place empty after a minus.
        fills_field = len(text) == _PRINTED or (len(text) == _PRINTED - 1 and text[0] == "-")
        meant = unrounded(printed, self.has_fields and fills_field)
        if meant != value:
            self.restored[text] = meant
        return meant

    def notes(self, switch: str) -> list[str]:
        """``switch`` is the line that turns the guess off."""
        if not self.restored:
            return []
        text, value = next(iter(self.restored.items()))
        return [
            f"Long decimals are taken to be rounded: {counted(len(self.restored), 'number')}, such as "
            f"{text} for {exact_text(value)}. To keep every digit, put '{switch}' at the top of the file."
        ]


def unrounded(printed: Decimal, fills_field: bool = False) -> Fraction:
    """The short decimal or simple fraction that was clearly rounded to this; otherwise the number itself.

    >>> [str(unrounded(Decimal(text))) for text in ("0.666666666667", "0.30000000000000004", "0.6667")]
    ['2/3', '3/10', '6667/10000']
    """
    value = Fraction(printed)
    digits = len("".join(map(str, printed.as_tuple().digits)).rstrip("0"))
    if digits < _FEWEST_DIGITS or value.denominator == 1:
        return value
    last_place = printed.adjusted() - digits + 1
    is_double = Decimal(f"{float(printed):.{digits - 1}e}") == printed
    noise = abs(value) * _NOISE if is_double else 0
    if is_double and digits > 15 and last_place <= -6:
        short = Fraction(Context(prec=_PRINTED + 1).plus(printed))
        if abs(short - value) <= noise:
            return short
    if not fills_field:
        # A print leaves its final zeros off, so a shorter number must match to the full length.
        last_place = min(last_place, max(printed.adjusted() - _PRINTED + 1, -_PRINTED))
    reach = Fraction(10) ** last_place / 2 + noise
    simple = value.limit_denominator(max(1, isqrt(int(_CHANCE / (2 * reach)))))
    return simple if abs(simple - value) <= reach else value
