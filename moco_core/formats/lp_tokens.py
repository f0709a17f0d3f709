"""LP text as tokens. People type x-y and 2x for expressions, while some writers mean them as names."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from moco_core.formats.lp_sections import LISTS, Line

_NUMBER = r"(?>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?(?:/[0-9]+)?)"
# Within its brackets a name may hold any sign, as in ship[Saint-Malo,08:00].
_INDEX = r"\[[^\s\[\]^]*+\]|\([^\s()]*+\)"
_NAME = rf"[^\s+−*^<>≤≥=:\[\],;/.-](?:{_INDEX}|[^\s+−*^<>≤≥=:-])*+"
_TOKEN = re.compile(
    rf"(?P<number>{_NUMBER})|(?P<relation>[<>]=?|=[<>=]?|[≤≥])|(?P<sign>[+−-](?!>))"
    rf"|(?P<name>{_NAME})(?P<label>\s*:)?|(?P<other>\S)"
)
# At the start of a line, a row's name is all that precedes the colon.
_LABEL = re.compile(rf"(?![+−-]|{_NUMBER}\s)((?:{_INDEX}|[^\s<>≤≥=:]| (?![+−-]))++)\s*:")
# One token, or no name at all: it starts with an operator, or it holds a comparison.
_PLAIN_WORD = re.compile(rf"{_NUMBER}$|(?![0-9]){_NAME}$|[-+−*^\[\],]|.*[<>≤≥=]|.*:$")
_INFINITY = ("inf", "infinity")


class Token(NamedTuple):
    kind: str
    text: str
    line: int


def compound_names(lines: list[Line], is_spaced: bool) -> set[str]:
    """The words that are one name each, though they read like a number or an expression.

    In a file whose writer puts spaces around every sign, they all are. Otherwise they must be declared or
    bounded as one word, and not be made of other variables.
    """
    listed = _words(line for line in lines if line.section in LISTS)
    names = {word for word in listed if word.lower() in _INFINITY}
    if is_spaced:
        return names | set(filter(_is_compound, _words(lines)))
    stated = set(filter(_is_compound, listed | _words(line for line in lines if line.section == "bounds")))
    if stated:
        others = {name for word in _words(lines) - stated for name in _names_in(word)}
        names |= {word for word in stated if not _names_in(word) <= others}
    return names


def _words(lines: Iterable[Line]) -> set[str]:
    return {word for line in lines for word in _label_and_rest(line)[1].split()}


def _is_compound(word: str) -> bool:
    return not _PLAIN_WORD.match(word)


def _names_in(word: str) -> set[str]:
    return {match["name"] for match in _TOKEN.finditer(word) if match["name"]}


def _label_and_rest(line: Line) -> tuple[str, str]:
    may_have_label = ":" in line.text and line.section not in (*LISTS, "bounds")
    label = _LABEL.match(line.text.lstrip()) if may_have_label else None
    return (label[1].strip(), label.string[label.end() :]) if label else ("", line.text)


def tokens_of(lines: list[Line], compounds: set[str]) -> Iterator[Token]:
    """It never runs out: the last token repeats. It uses the lines up, to make room for the program."""
    line = Line(1, "", 0)
    lines.reverse()
    while lines:
        line = lines.pop()
        if line.opens:
            yield Token("section", line.section, line.number)
        starts_with_name = line.text.partition(" ")[0] in compounds and ":" in line.text.partition(" ")[0]
        label, rest = ("", line.text) if starts_with_name else _label_and_rest(line)
        if label:
            yield Token("label", label, line.number)
        for piece in rest.split() if compounds else [rest]:
            if piece in compounds:
                yield Token("name", piece, line.number)
                continue
            for match in _TOKEN.finditer(piece):
                kind = str(match.lastgroup)
                if kind == "name" and match[0].lower() in _INFINITY:
                    kind = "number"
                yield Token(kind, match["name"] or match[0], line.number)
    while True:
        yield Token("section", "end", line.number)
