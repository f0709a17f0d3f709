"""Numbers that are too large for CP-SAT, spelt in digits. The solutions stay as they are.

Given a variable of a wide range, CP-SAT may move its bound a unit at a time: for minutes, over gigabytes,
and deaf to a request to stop. A row that can pass 64 bits it refuses.
"""

from collections.abc import Iterator

from moco_core.engine.integer_model import IntegerModel, Linear
from moco_core.engine.run import Run

_WIDEST_PLAIN = 4096
_BASE = 64
_LONGEST_ROW = 2**60
_ROW_BASE = 2**24


def _places(span: int) -> Iterator[tuple[int, int]]:
    """Place values, each with its largest digit, whose sums are exactly the numbers from 0 to ``span``.

    >>> list(_places(5000))
    [(1, 63), (64, 63), (905, 1)]
    """
    place = 1
    while span:
        place = min(place, span)
        most = min(_BASE - 1, span // place)
        yield place, most
        span, place = span - most * place, place * _BASE


def _require_with_carries(model: IntegerModel, terms: dict[int, int], limit: int) -> None:
    """``terms <= limit`` as in written addition: the last digits, and the others with what is carried."""
    while model.reach(terms) >= _LONGEST_ROW and max(map(abs, terms.values())) >= _ROW_BASE:
        last = Linear({v: f % _ROW_BASE for v, f in terms.items() if f % _ROW_BASE}, -(limit % _ROW_BASE))
        carry = model.variable(*(-(-end // _ROW_BASE) for end in model.span(last)))
        model.require(Linear(last.terms | {carry: -_ROW_BASE}, last.constant), 1 - _ROW_BASE, 0)
        terms = {v: f // _ROW_BASE for v, f in terms.items() if f // _ROW_BASE} | {carry: 1}
        limit //= _ROW_BASE
    model.require(Linear(terms), at_most=limit)


def _with_short_rows(plain: IntegerModel, run: Run) -> IntegerModel:
    model = plain.copy()
    if plain.longest_row < _LONGEST_ROW:
        return model
    model.rows = []
    for terms, low, high in run.checking(plain.rows):
        if model.reach(terms) < _LONGEST_ROW:
            model.rows.append((terms, low, high))
            continue
        least, most = model.span(Linear(terms))
        if high < most:
            _require_with_carries(model, terms, high)
        if low > least:
            _require_with_carries(model, {v: -f for v, f in terms.items()}, -low)
    return model


class Digits:
    """In `model` each wide variable is held at its lower bound, and digits add the rest."""

    def __init__(self, plain: IntegerModel, run: Run) -> None:
        model = self.model = _with_short_rows(plain, run)
        self._count = len(plain.lower)
        self._digits: dict[int, dict[int, int]] = {}
        for variable, (lower, upper) in run.checking(enumerate(zip(model.lower[:], model.upper[:]))):
            if upper - lower > _WIDEST_PLAIN:
                model.upper[variable] = lower
                self._digits[variable] = {model.variable(0, most): p for p, most in _places(upper - lower)}
        if self._digits:
            model.rows = [(self.spelt(terms), low, high) for terms, low, high in run.checking(model.rows)]

    def spelt(self, terms: dict[int, int]) -> dict[int, int]:
        wide = [variable for variable in terms if variable in self._digits]
        return terms | {digit: terms[v] * place for v in wide for digit, place in self._digits[v].items()}

    def hint(self, values: list[int]) -> dict[int, int]:
        return {variable: value for variable, value in enumerate(values) if variable not in self._digits}

    def read(self, values: list[int]) -> list[int]:
        return [
            value + Linear(self._digits[variable]).at(values) if variable in self._digits else value
            for variable, value in enumerate(values[: self._count])
        ]
