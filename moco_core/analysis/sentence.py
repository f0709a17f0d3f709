"""A solution in one sentence for a decision maker. All of it is plain text."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from moco_core.analysis.tradeoffs import Price, gains
from moco_core.model.numbers import as_decimal, exact_text, plain
from moco_core.model.result import Solution, Values
from moco_core.model.scale import Axis

_MOST_LISTED = 5


def amount(axis: Axis, number: int | Decimal | Fraction) -> str:
    """A value of the objective, or a difference of two, with its unit."""
    on_grid = isinstance(number, Fraction) and 10**axis.places % number.denominator == 0
    return f"{plain(Decimal(exact_text(Fraction(number))) if on_grid else number, True)} {axis.unit}".strip()


def rough(axis: Axis, number: int | Decimal | Fraction) -> str:
    """`amount` for reading: a long tail of decimals is rounded, and marked as such.

    >>> rough(Axis("length", "m", places=6), Decimal("11426.700945")), rough(Axis("cost"), 123456789)
    ('≈11,426.7 m', '123,456,789')
    """
    short = Decimal(plain(Fraction(number)))
    if axis.is_product and short == 1:
        # 0.9999996 is not sure, so it is what is missing that gets rounded.
        short = Decimal(as_decimal(1 - Fraction(plain(1 - Fraction(number)))))
    exactly = Fraction(short) == Fraction(number) or (Fraction(number) * 1000).denominator == 1
    return amount(axis, number) if exactly else f"≈{amount(axis, short)}"


def stated(axis: Axis, value: int | Decimal) -> str:
    """
    >>> stated(Axis("time", "min"), 7), stated(Axis("f1"), 7)
    ('time 7 min', 'f1 = 7')
    """
    ends_in_number = axis.name[-1:].isdigit() or axis.kind.startswith("beyond=")
    return f"{axis.name}{' = ' if ends_in_number else ' '}{rough(axis, value)}"


def joined(parts: Sequence[str], word: str = "and") -> str:
    return f"{', '.join(parts[:-1])} {word} {parts[-1]}" if len(parts) > 1 else "".join(parts)


def one_for_each_member(axes: Sequence[Axis]) -> bool:
    """Whether the objectives are one column, measured for each client or worker."""
    return all(axis.is_per_member for axis in axes) and len({(axis.column, axis.sign) for axis in axes}) == 1


def decision_sentence(
    subject: str, axes: Sequence[Axis], values: Values, best: Values | None = None, proved: bool = True
) -> str:
    """What the solution achieves and, where ``best`` is known, what it gives up.

    >>> decision_sentence("The route", [Axis("time", "min"), Axis("risk")], (80, 4), best=(72, 4))
    'The route has time 80 min and risk 4: it gives up 8 min in time against the best possible, and nothing in risk.'
    """  # noqa: E501
    if len(axes) > 1 and one_for_each_member(axes):
        return _for_members(subject, axes, values)
    listed = [stated(axis, value) for axis, value in zip(axes, values)]
    achieved = f"{subject} has {joined(first_few(listed))}"
    if best is None:
        return f"{achieved}."
    against = "the best possible" if proved else "the best found so far"
    losses = [abs(Fraction(value) - Fraction(top)) for value, top in zip(values, best)]
    if not any(losses):
        return f"{achieved}: {against}{' in every objective at once' if len(axes) > 1 else ''}."
    given_up = [f"{rough(axis, loss)} in {axis.name}" for axis, loss in zip(axes, losses) if loss]
    kept = [axis.name for axis, loss in zip(axes, losses) if not loss]
    rest = f", and nothing in {joined(first_few(kept))}" if kept else ""
    return f"{achieved}: it gives up {joined(first_few(given_up))} against {against}{rest}."


def first_few(parts: list[str]) -> list[str]:
    if len(parts) <= _MOST_LISTED:
        return parts
    return [*parts[: _MOST_LISTED - 1], f"{len(parts) - _MOST_LISTED + 1:,} more"]


def _for_members(subject: str, axes: Sequence[Axis], values: Values) -> str:
    axis, worst = max(zip(axes, values), key=lambda pair: pair[0].sign * pair[1])
    total = sum(map(Fraction, values), Fraction(0))
    return (
        f"{subject} leaves nobody worse off than {rough(axis, worst)} ({axis.name}); "
        f"the total over all {len(axes):,} is {rough(axis, total)}."
    )


def change_sentence(axes: Sequence[Axis], before: Solution, after: Solution) -> str:
    changes = list(zip(axes, gains(axes, before, after)))
    better, worse = (
        joined(
            first_few(
                [f"{rough(axis, abs(gain))} in {axis.name}" for axis, gain in changes if gain * way > 0]
            )
        )
        for way in (1, -1)
    )
    return f"It gains {better or 'nothing'} and gives up {worse or 'nothing'}."


def price_sentence(price: Price) -> str:
    """
    >>> price_sentence(Price(Axis("time", "min"), Axis("toll", "€"), Fraction(5, 2)))
    'Each 1 min gained in time costs 2.5 € in toll.'
    """
    # A rate such as 0.004 reads better for a hundred or a thousand units.
    units = 1
    while price.rate * units < Fraction(1, 10):
        units *= 10
    rate = f"{plain(float(f'{float(price.rate * units):.3g}'), True)} {price.paid.unit}".strip()
    return (
        f"Each {amount(price.gained, units)} gained in {price.gained.name} costs {rate} in {price.paid.name}."
    )
