"""Rules such as ``count <= 2 per region``, between text and their parts. They are never run as code."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from moco_core.model.errors import InputError, quoted, suggestion
from moco_core.model.names import tidy
from moco_core.model.quoting import as_word, outside_quotes, unquoted

SIGNS = ("<=", ">=", "=")
SIGN_WORDS = dict(zip(SIGNS, ("at most", "at least", "exactly")))
LIMITS = ("total", "count", "every")
NODE = "node"

FORMS = {
    "total": "total cost <= 5000",
    "count": "count <= 2 per region",
    "every": "every width >= 3.5",
    "avoid": "avoid where mode = ferry",
    "require": "require Library",
    "via": "via Hamburg",
    "needs": "Pool needs Car park",
}
_SPELLINGS = {"==": "=", "≤": "<=", "≥": ">=", "=<": "<=", "=>": ">="}
_SIGN = outside_quotes(r"<=|>=|=<|=>|==|!=|<>|[=<>≤≥≠]")
_WHERE, _PER, _NEEDS = (outside_quotes(rf"(?<!\S){word}(?!\S)") for word in ("where", "per", "needs"))
_LONGEST = 4000


class RuleError(InputError):
    """``rule`` cannot be read, or does not fit the data. ``reason`` says why without naming it."""

    def __init__(self, message: str, rule: str = "", reason: str = "") -> None:
        super().__init__(message)
        self.rule, self.reason = rule, reason or message


@contextmanager
def blaming(rule: object) -> Iterator[None]:
    """Says in which rule a fault lies. Questions about the data's cells keep their own type."""
    try:
        yield
    except InputError as error:
        if type(error) is not InputError:
            raise
        raise RuleError(f"In the rule {quoted(rule)}: {error}", str(rule), str(error)) from None


@dataclass(frozen=True)
class Rule:
    """``element`` and ``needed`` are as `Rows.written` gives them; the other names are plain."""

    verb: str
    column: str = ""
    sign: str = ""
    # A number, or a column that is constant within each group.
    amount: str = ""
    per: str = ""
    where: str = ""
    element: str = ""
    needed: str = ""

    def __str__(self) -> str:
        if self.verb == "needs":
            return f"{self.element} needs {self.needed}"
        column, amount, per = (name and as_word(name) for name in (self.column, self.amount, self.per))
        clauses = [per and f"per {per}", self.where and f"where {self.where}"]
        return " ".join(filter(None, [self.verb, self.element, column, self.sign, amount, *clauses]))


def parse_rule(text: str, is_element: Callable[[str], bool] = lambda name: False) -> Rule:
    """``is_element`` settles names that hold a keyword, as in ``Via Roma needs Bridge``.

    >>> rule = parse_rule("total cost per km ≤ budget per region where mode = rail")
    >>> rule.column, rule.sign, rule.amount, rule.per, rule.where
    ('cost per km', '<=', 'budget', 'region', 'mode = rail')
    """
    with blaming(text):
        return _parsed(tidy(text), is_element)


def _parsed(text: str, is_element: Callable[[str], bool]) -> Rule:
    if len(text) > _LONGEST:
        raise InputError(f"A rule can have up to {_LONGEST:,} characters. Split it into several.")
    pairs = [(text[: m.start()].strip(), text[m.end() :].strip()) for m in _NEEDS.finditer(text) if m[1]]
    first = re.match(r"[^\s<>=≤≥]*", text)
    assert first is not None
    verb, rest = first[0].lower(), text[first.end() :].strip()
    known = [pair for pair in pairs[:8] if all(map(is_element, pair))]
    if known or (pairs and verb not in FORMS.keys() - {"needs"}):
        element, needed = (known or pairs)[0]
        if not element or not needed:
            raise InputError(f"Name an element on each side of 'needs', as in: {FORMS['needs']}.")
        return Rule("needs", element=element, needed=needed)
    if verb not in FORMS:
        raise InputError(
            f"A rule cannot start with {quoted(first[0])}.{suggestion(verb, FORMS)} "
            f"Write one like these: {'; '.join(FORMS.values())}."
        )
    if verb in LIMITS:
        return _limit(verb, rest)
    if verb != "via" and (where := _WHERE.match(rest)) and where[1]:
        return Rule(verb, where=_clause(rest, where, verb))
    if not rest:
        raise InputError(f"Something must follow '{verb}', as in: {FORMS[verb]}.")
    return Rule(verb, element=rest)


def _clause(text: str, keyword: re.Match[str], verb: str) -> str:
    if not (clause := text[keyword.end() :].strip()):
        raise InputError(f"Something must follow {quoted(keyword[0])}, as in: {FORMS[verb]}.")
    return clause


def _limit(verb: str, text: str) -> Rule:
    example = f"as in: {FORMS[verb]}"
    if (found := next((match for match in _SIGN.finditer(text) if match[1]), None)) is None:
        raise InputError(f"One of <=, >= and = is missing, {example}.")
    if (sign := _SPELLINGS.get(found[1], found[1])) not in SIGNS:
        raise InputError(f"The sign {quoted(sign)} cannot limit. Use <=, >= or =, {example}.")
    column, rest = unquoted(text[: found.start()]), _clause(text, found, verb)
    if verb == "count" and column:
        raise InputError(
            f"The sign must follow 'count' directly, not {quoted(column)}. "
            "Groups and filters come last, as in: count <= 2 per region where mode = ferry."
        )
    if verb != "count" and not column:
        raise InputError(f"A column must follow '{verb}', {example}.")
    where = per = ""
    if clause := next((match for match in _WHERE.finditer(rest) if match[1]), None):
        where, rest = _clause(rest, clause, "avoid"), rest[: clause.start()]
    if clauses := [match for match in _PER.finditer(rest) if match[1]]:
        per, rest = unquoted(_clause(rest, clauses[-1], "count")), rest[: clauses[-1].start()]
    if not rest.strip():
        raise InputError(f"A number must follow {sign}, {example}.")
    return Rule(verb, column, sign, unquoted(rest), per, where)
