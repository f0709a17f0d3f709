"""Formulas, for utilities and computed columns. They are parsed here and never run as Python.

Arithmetic and whole powers are exact; roots, logarithms and exponentials keep 60 digits.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from decimal import Context, Decimal, DecimalException
from fractions import Fraction
from math import inf, isnan
from operator import add, mul, sub

from moco_core.model.errors import InputError, listing, quoted, suggestion
from moco_core.model.names import split_unit

LONGEST = 2000
DEEPEST = 40
LARGEST_EXPONENT = 100
_MOST_BITS = 100_000
_DIGITS = Context(prec=60, Emax=20_000, Emin=-20_000)
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?"
_SIGNS = {"**": "^", "−": "-", "×": "*", "·": "*"}

# A float is plus or minus infinity, such as the logarithm of 0.
Value = Fraction | float
# Inside a formula whole numbers stay plain integers, which are ten times as fast.
_Partial = Value | int
_Term = Callable[[Sequence[Fraction | int]], _Partial]


class Undefined(InputError):
    """The formula has no value at this point."""


def _decimal(value: _Partial) -> Decimal:
    if isinstance(value, float):
        return Decimal(value)
    return _DIGITS.divide(Decimal(value.numerator), Decimal(value.denominator))


def _value(number: Decimal) -> Value:
    return Fraction(number) if number.is_finite() else float(number)


def _bits(value: _Partial) -> int:
    return 0 if isinstance(value, float) else value.numerator.bit_length() + value.denominator.bit_length()


def _whole_if_possible(value: int | float | Decimal | Fraction | str) -> Fraction | int:
    if type(value) is int:
        return value
    ratio = Fraction(value)
    return int(ratio.numerator) if ratio.denominator == 1 else ratio


def _power(base: _Partial, exponent: _Partial) -> _Partial:
    if (
        not isinstance(exponent, float)
        and exponent.denominator == 1
        and base
        and _bits(base) * abs(int(exponent)) < _MOST_BITS
    ):
        if isinstance(base, float):
            return _value(Decimal(base) ** int(exponent))
        return (base if exponent >= 0 else Fraction(base)) ** int(exponent)
    return _value(_DIGITS.power(_decimal(base), _decimal(exponent)))


def _divide(top: _Partial, bottom: _Partial) -> Value:
    if not isinstance(top, float) and not isinstance(bottom, float) and bottom:
        return Fraction(top, bottom)
    return (
        _value(_DIGITS.divide(_decimal(top), _decimal(bottom)))
        if bottom or not top
        else inf
        if top > 0
        else -inf
    )


def _divide_by_nonzero(top: _Partial, bottom: _Partial) -> Value:
    if not bottom:
        raise ZeroDivisionError
    return _divide(top, bottom)


def _rounded(function: Callable[[Decimal], Decimal]) -> Callable[..., Value]:
    return lambda value: _value(function(_decimal(value)))


_OPERATORS: dict[str, Callable[..., _Partial]] = {"+": add, "-": sub, "*": mul, "/": _divide, "^": _power}
_FUNCTIONS: dict[str, Callable[..., Value]] = {
    "log": _rounded(_DIGITS.ln),
    "ln": _rounded(_DIGITS.ln),
    "exp": _rounded(_DIGITS.exp),
    "sqrt": _rounded(_DIGITS.sqrt),
    "min": lambda *values: min(values),
    "max": lambda *values: max(values),
}


def _aliases(names: Sequence[str]) -> dict[str, int]:
    """Each name with and without its unit; and a name's last word, where only one has it."""
    spellings: dict[str, set[int]] = {}
    for index, label in enumerate(names):
        name = split_unit(label)[0]
        column = re.sub(r"^(?:[0-9]+\w\w )?(?:largest|smallest) ", "", name)
        for spelling in {label, name, column, re.sub(r"\W+", "_", name), re.sub(r"\W+", "_", column)}:
            spellings.setdefault(spelling.casefold(), set()).add(index)
    aliases = {spelling: min(found) for spelling, found in spellings.items() if len(found) == 1}
    aliases |= {
        split_unit(n)[0].casefold(): i
        for i, n in enumerate(names)
        if split_unit(n)[0].casefold() not in aliases
    }
    return {word: index for word, index in aliases.items() if re.match(rf"(?!{_NUMBER}$)\w", word)}


class _Parser:
    """``used`` gathers the names that the formula mentions. Its ``term`` looks only at their values."""

    def __init__(self, text: str, names: Sequence[str], are_objectives: bool) -> None:
        if len(text) > LONGEST:
            raise InputError(f"The formula is longer than {LONGEST:,} characters. Shorten it.")
        self.names, self.are_objectives, self.used = names, are_objectives, set[int]()
        self.aliases = {f"f{index + 1}": index for index in range(len(names)) if are_objectives} | _aliases(
            names
        )
        self.operators = _OPERATORS if are_objectives else _OPERATORS | {"/": _divide_by_nonzero}
        known = [rf"{re.escape(word)}(?!\w)" for word in sorted(self.aliases, key=len, reverse=True)]
        self.words = re.findall("|".join([*known, _NUMBER, r"\w+|\*\*|\S"]), text.casefold())
        self.tokens = ["", *(_SIGNS.get(token, token) for token in reversed(self.words))]
        self.term = self.sum(0)
        if self.tokens[-1]:
            raise self.refuse("one of + - * / ^")

    def take(self, *wanted: str) -> str:
        return self.tokens.pop() if self.tokens[-1] in wanted else ""

    def refuse(self, expected: str) -> InputError:
        found = quoted(self.tokens[-1]) if self.tokens[-1] else "the end"
        return InputError(f"Cannot read the formula: expected {expected}, but found {found}.")

    def chain(self, operand: Callable[[int], _Term], depth: int, *signs: str) -> _Term:
        first, rest = operand(depth), []
        while sign := self.take(*signs):
            rest.append((self.operators[sign], operand(depth)))

        def fold(values: Sequence[Fraction | int]) -> _Partial:
            result = first(values)
            for operator, term in rest:
                result = operator(result, term(values))
                if isinstance(result, float) and isnan(result):
                    raise ArithmeticError
                if _bits(result) > _MOST_BITS:
                    result = _value(_decimal(result))
            return result

        return fold if rest else first

    def sum(self, depth: int) -> _Term:
        return self.chain(lambda depth: self.chain(self.factor, depth, "*", "/"), depth, "+", "-")

    def factor(self, depth: int) -> _Term:
        if depth > DEEPEST:
            raise InputError(f"The formula is nested more than {DEEPEST} deep. Write it more simply.")
        if sign := self.take("-", "+"):
            term = self.factor(depth + 1)
            return (lambda values: -term(values)) if sign == "-" else term
        base = self.atom(depth)
        if not self.take("^"):
            return base
        exponent = self.factor(depth + 1)
        try:
            constant = exponent(())
        except (IndexError, ArithmeticError):
            constant = Fraction(0)
        if not -LARGEST_EXPONENT <= constant <= LARGEST_EXPONENT:
            raise InputError(f"An exponent in the formula is beyond {LARGEST_EXPONENT}. Use a smaller one.")
        return lambda values: _power(base(values), exponent(values))

    def atom(self, depth: int) -> _Term:
        token = self.tokens[-1]
        if token in _FUNCTIONS and self.tokens[-2] == "(":
            del self.tokens[-2:]
            terms = [self.sum(depth + 1)]
            while token in ("min", "max") and self.take(","):
                terms.append(self.sum(depth + 1))
            return self.closed(lambda values: _FUNCTIONS[token](*(term(values) for term in terms)))
        if self.take("("):
            return self.closed(self.sum(depth + 1))
        if token in self.aliases:
            self.used.add(index := self.aliases[self.tokens.pop()])
            return lambda values: values[index]
        if re.fullmatch(_NUMBER, token):
            number = _whole_if_possible(self.tokens.pop())
            return lambda values: number
        if re.match(r"\w", token):
            hint = suggestion(token, [*self.aliases, *_FUNCTIONS])
            numbered = f"f1 to f{len(self.names)}, " * self.are_objectives
            raise InputError(
                f"The formula uses {quoted(token)}, which is not known.{hint} Use {numbered}"
                f"the names {listing(self.names)}, or log, exp, sqrt, min and max."
            )
        raise self.refuse(f"a number, {'an objective' if self.are_objectives else 'a column'} or '('")

    def closed(self, term: _Term) -> _Term:
        if not self.take(")"):
            raise self.refuse("')'")
        return term


def parse_formula(
    text: str, names: Sequence[str]
) -> Callable[[Sequence[int | float | Decimal | Fraction]], Value]:
    """A function of the objectives' values.

    >>> parse_formula("time^2 + f2/4", ["time (min)", "risk"])([3, 1])
    Fraction(37, 4)
    """
    term = _Parser(text, names, are_objectives=True).term

    def formula(values: Sequence[int | float | Decimal | Fraction]) -> Value:
        try:
            result = term([_whole_if_possible(value) for value in values])
            return Fraction(result) if isinstance(result, int) else result
        except (ArithmeticError, DecimalException) as error:
            shown = ", ".join(f"{float(value):g}" for value in values[:8])
            raise Undefined(
                f"The formula has no value at ({shown}): it takes the root or the logarithm of a negative "
                "number, divides 0 by 0, or grows too large. Shift or scale the objectives in it."
            ) from error

    return formula


class RowFormula:
    """A function of the values of its ``inputs``. It raises `ArithmeticError` where it has no finite value.

    >>> fuel = RowFormula("length * 0.31 + toll", ["toll", "time", "length (km)"])
    >>> fuel.inputs, fuel([2, 100]), fuel.renamed({"length (km)": "way (km)"})
    (['toll', 'length (km)'], 33, 'way * 0.31 + toll')
    """

    def __init__(self, text: str, columns: Sequence[str]) -> None:
        self._text, self._parser = text, _Parser(text, columns, are_objectives=False)
        self._places = sorted(self._parser.used)
        self.inputs = [columns[place] for place in self._places]

    def __call__(self, values: Sequence[Fraction | int]) -> Fraction | int:
        row: list[Fraction | int] = [0] * len(self._parser.names)
        for place, value in zip(self._places, values):
            row[place] = value
        if isinstance(result := self._parser.term(row), float):
            raise OverflowError
        return result.numerator if result.denominator == 1 else result

    def renamed(self, names: Mapping[str, str]) -> str:
        """The text, for a table whose columns have these new names."""
        old = self._parser.names
        new = [names.get(name, name) for name in old]
        if all(old[place] == new[place] for place in self._places):
            return self._text
        spellings = {place: word for word, place in sorted(_aliases(new).items(), key=lambda a: -len(a[0]))}
        if lost := [new[place] for place in self._places if place not in spellings]:
            raise InputError(f"A formula uses this column, and could not call it {quoted(lost[0])}.")
        words = (spellings.get(self._parser.aliases.get(word, -1), word) for word in self._parser.words)
        return re.sub(r"(?<=\() | (?=[),])|(?<=\w) (?=\()", "", " ".join(words))
