"""Users' text with the characters spelt out that would steer a terminal or break a file."""

import re

# Controls, line breaks, changes of the writing direction, and what UTF-8 or XML cannot hold.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def visible(text: str, keep: str = "") -> str:
    r"""Names that differ still differ. The characters in ``keep`` stay as they are.

    >>> print(visible("Köln\x1b[2J\n\ufffe"))
    Köln\x1b[2J\n\ufffe
    """
    return _UNSAFE.sub(lambda match: match[0] if match[0] in keep else ascii(match[0])[1:-1], text)


def visible_json(document: str) -> str:
    """The same JSON value, with those characters as escapes. It must have no tab or CR between its tokens."""
    return _UNSAFE.sub(lambda match: "\n" if match[0] == "\n" else f"\\u{ord(match[0]):04x}", document)
