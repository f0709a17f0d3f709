"""The library's messages name keywords, as in ``layout='rows'``. Here that becomes ``--layout rows``."""

import re

from moco_core.model.options import OPTIONS

_SAME_NAME = (
    "all_ties client concept decimal_mark decimals delimiter directed empty encoding ends header layout "
    "maximise_utility method most_ties no_guess sheet site sites top utility within xy"
)
FLAGS = {keyword: f"--{keyword.replace('_', '-')}" for keyword in _SAME_NAME.split()}
FLAGS |= {name: option.flag for name, option in OPTIONS.items() if option.flag} | {"family": "--problem"}
_OPPOSITES = {"directed": "--undirected"}

_QUOTED = r"""(?<!\w)(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_VALUE = r"'[^']*'|\{[^{}]*\}|\([^()]*\)|\[[^][]*\]|\w+"
# Users' text stands in quotation marks, and is matched only to be passed over.
_MENTION = re.compile(rf"{_QUOTED}|(?<![\w-])({'|'.join(FLAGS)})=({_VALUE})")


def in_flags(message: str) -> str:
    """
    >>> in_flags("Column 'header=2' is odd. Use ends=(FROM, TO), header=2 or directed=False.")
    "Column 'header=2' is odd. Use --ends FROM,TO, --header 2 or --undirected."
    """
    return _MENTION.sub(lambda found: _flag(found[1], found[2]) if found[1] else found[0], message)


def _flag(keyword: str, value: str) -> str:
    if value == "True":
        return FLAGS[keyword]
    if value == "False" and keyword in _OPPOSITES:
        return _OPPOSITES[keyword]
    if value[0] in "{([":
        # A flag that names no column holds for all that are in use.
        value = value[1:-1].removeprefix("COLUMN: ").replace(": ", "=").replace(", ", ",").replace("'", "")
    elif re.fullmatch(r"'[\w-]+'", value):
        value = value[1:-1]
    return f"{FLAGS[keyword]} {value}"
