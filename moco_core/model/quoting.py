"""Names inside rules and filters. Quotation marks protect those that hold a keyword or a sign."""

import re

from moco_core.model.names import tidy

_QUOTED = r"\"[^\"]*\"|(?<!\w)'[^']*'(?!\w)"
_SPECIAL = re.compile(
    r"""["'<>=≤≥≠→]|\(#|(?<!\S)(?:where|per|needs|and|or|contains|[–-])(?!\S)""", re.IGNORECASE
)


def outside_quotes(pattern: str) -> re.Pattern[str]:
    """Group 1 of a match is set unless the match is a quotation."""
    return re.compile(rf"{_QUOTED}|({pattern})", re.IGNORECASE)


def unquoted(text: str) -> str:
    text = tidy(text)
    if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'":
        return text[1:-1].replace(2 * text[0], text[0])
    return text


def as_word(name: str) -> str:
    """
    >>> print(as_word("Car park"), as_word('Park and "ride"'))
    Car park "Park and ""ride"\""
    """
    return '"' + name.replace('"', '""') + '"' if not name or _SPECIAL.search(name) else name
