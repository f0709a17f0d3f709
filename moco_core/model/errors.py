"""The one error that users see, and the wording that its messages share."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from itertools import islice


class InputError(ValueError):
    """The data or the options cannot be used. The message names the cause and the fix."""


class Impossible(InputError):
    """An option asks for more than the data has. To a scenario that is an answer: there is no solution."""


def quoted(text: object) -> str:
    """Users' text for a message: cut short, with control characters made visible."""
    shown = str(text)
    return repr(shown if len(shown) <= 60 else shown[:57] + "...")


def listing(names: Sequence[str], most: int = 12) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(quoted, names[:most])) + more


def suggestion(word: str, known: Iterable[str]) -> str:
    """' Did you mean ...?', or nothing when no known name is close."""
    by_folded = {name.casefold(): name for name in islice(known, 50_000)}
    close = get_close_matches(word.casefold(), by_folded, n=3, cutoff=0.55)
    return f" Did you mean {' or '.join(quoted(by_folded[name]) for name in close)}?" if close else ""


def require_one_of(what: str, given: str, known: Sequence[str]) -> None:
    if given not in known:
        hint = suggestion(str(given), known)
        raise InputError(f"Unknown {what} {quoted(given)}.{hint} Choose from: {', '.join(known)}.")


def ordinal(place: int, grouped: bool = True) -> str:
    """
    >>> ordinal(2), ordinal(12), ordinal(21)
    ('2nd', '12th', '21st')
    """
    ending = "th" if place % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(place % 10, "th")
    return format(place, "," if grouped else "") + ending


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
