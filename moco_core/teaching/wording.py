"""Numbers, points and limits as they appear in a sentence. All of it is plain text."""

from collections.abc import Sequence
from decimal import Context, Decimal
from fractions import Fraction
from math import lcm

from moco_core.analysis.elements import shortened
from moco_core.analysis.sentence import joined
from moco_core.model.errors import ordinal
from moco_core.model.numbers import plain
from moco_core.model.scale import Axis

Amount = int | float | Decimal | Fraction

_EXACT_PLACES = 6
_ROUNDED_DIGITS = 4
_LARGEST_WHOLE_WEIGHT = 5000


def number(amount: Amount) -> str:
    """Exact if it is a short decimal, and else rounded.

    >>> number(Fraction(123456, 100)), number(Fraction(-2, 3)), number(15809256)
    ('1,234.56', '−0.6667', '15,809,256')
    """
    if isinstance(amount, Fraction | float):
        ratio = Fraction(amount)
        whole = len(str(abs(int(ratio))))
        is_short = 10**_EXACT_PLACES % ratio.denominator == 0
        context = Context(prec=whole + _EXACT_PLACES if is_short else max(whole, _ROUNDED_DIGITS))
        amount = context.divide(Decimal(ratio.numerator), Decimal(ratio.denominator)).normalize(context)
    return plain(amount, True).replace("-", "−")


def listed(amounts: Sequence[Amount], most: int = 9) -> str:
    """Without thousands separators, which would read as more entries."""
    return shortened([number(amount).replace(",", "") for amount in amounts], most=most)


def point(values: Sequence[Amount]) -> str:
    """
    >>> point((1200, Decimal("0.5")))
    '(1200, 0.5)'
    """
    return f"({listed(values)})"


def nth_worst(place: int) -> str:
    return "worst" if place == 1 else f"{ordinal(place)} worst"


def few(parts: Sequence[str], most: int = 4) -> str:
    return joined(parts if len(parts) <= most else [*parts[: most - 1], f"{len(parts) - most + 1:,} more"])


def no_worse_than(axes: Sequence[Axis], limits: Sequence[Amount | None], way: int = 1) -> str:
    """With ``way`` -1 it says no better than.

    >>> no_worse_than([Axis("cost"), Axis("width", sign=-1), Axis("time")], [4, 7, None])
    'cost at most 4 and width at least 7'
    """
    return few(
        [
            f"{axis.name} at {'most' if axis.sign * way > 0 else 'least'} {number(limit)}"
            for axis, limit in zip(axes, limits)
            if limit is not None
        ]
    )


class Score:
    """A weighted sum, in whole weights where those are small. It is maximised if every objective is.

    >>> score = Score([Axis("time"), Axis("toll")], [Fraction(2, 5), Fraction(3, 5)])
    >>> str(score), score.of((10, 1))
    ('2 × time + 3 × toll', '23')
    """

    def __init__(self, axes: Sequence[Axis], shares: Sequence[Fraction]) -> None:
        scale = lcm(*(share.denominator for share in shares))
        self._axes, self._way = axes, max(axis.sign for axis in axes)
        self.weights = [share * (scale if scale <= _LARGEST_WHOLE_WEIGHT else 1) for share in shares]

    def __str__(self) -> str:
        terms = (
            f"{'+' if axis.sign == self._way else '−'} {number(weight)} × {axis.name}"
            for axis, weight in zip(self._axes, self.weights)
        )
        return " ".join(terms).removeprefix("+ ")

    def cost(self, values: Sequence[Amount]) -> Fraction:
        """Less is better, whatever the senses."""
        return sum(
            (a.sign * w * Fraction(v) for a, w, v in zip(self._axes, self.weights, values)), Fraction(0)
        )

    def of(self, values: Sequence[Amount]) -> str:
        return number(self._way * self.cost(values))
