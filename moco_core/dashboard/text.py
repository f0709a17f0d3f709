"""Users' text, made safe for the places where Streamlit renders Markdown."""

import re

from moco_core.model.visible import visible

# Marks that mean nothing once these are escaped stay bare, since screen readers speak the backslashes.
_PUNCTUATION = re.compile(r"([!#$&*+\-.:<=>@\[-`{-~]|(?<=^\d)\))")
# Links, emoji, icons and arrows are found after escapes are read, so an invisible joiner breaks them up.
_FOUND_LATER = re.compile(r"(?i)(:(?=\S)|@|www(?=\.)|-(?=[->])|<(?=[-=])|[>~](?==))")


def escaped(text: object) -> str:
    r"""Markdown that shows ``text`` as it is, on one line.

    >>> print(escaped("![a](b) *c*"))
    \!\[a\](b) \*c\*
    """
    one_line = visible(" ".join(str(text).split()))
    return _PUNCTUATION.sub(r"\\\1", _FOUND_LATER.sub("\\1\u2060", one_line))
