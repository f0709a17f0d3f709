"""A problem's options, declared once. The flags, project files and exported scripts follow from this.

Free of heavy imports, for `moco --help`.
"""

import csv
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any

from moco_core.model.choices import DEFAULT_DECIMALS, METRICS
from moco_core.model.errors import InputError, quoted

if TYPE_CHECKING:
    from moco_core.model.numbers import Number

# Text keeps what a JSON number cannot: "1/3", or more digits than a float holds.
Amount = int | float | str


def amount(number: "Number") -> Amount:
    return number if type(number) in (int, float) else str(number)  # type: ignore[return-value]


def items_of(text: str | None) -> list[str] | None:
    """Quotation marks protect an item that holds a comma."""
    if text is None:
        return None
    return [item.strip() for item in next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True))]


def _capacities(texts: list[str]) -> dict[str, str]:
    limits: dict[str, str] = {}
    for text in texts:
        column, _, limit = (part.strip() for part in text.rpartition("="))
        if not column or not limit:
            raise InputError(f"Cannot read the capacity {quoted(text)}. Write COLUMN=LIMIT, as in weight=50.")
        if column in limits:
            raise InputError(f"Column {quoted(column)} has two capacities. Give it one.")
        limits[column] = limit
    return limits


def _counts(given: object) -> int | str:
    """
    >>> _counts("4"), _counts("2..6"), _counts((2, 6)), _counts(range(2, 7))
    (4, '2..6', '2..6', '2..6')
    """
    ends = (given[0], given[-1]) if isinstance(given, range) and given and given.step == 1 else given
    text = "..".join(map(str, ends)) if isinstance(ends, tuple | list) else str(ends)
    if not (found := re.fullmatch(r"\s*(-?[0-9]{1,9})\s*(?:\.\.\s*([0-9]{1,9})\s*)?", text)):
        raise InputError(
            f"Cannot read the number of sites {quoted(text)}. Write a number or a range: 4, 2..6."
        )
    least, most = int(found[1]), int(found[2] or found[1])
    if least > most:
        raise InputError(f"The range of sites {quoted(text)} is empty. Write {most}..{least}.")
    return least if least == most else f"{least}..{most}"


@dataclass(frozen=True)
class Form:
    """How a kind of value is written. ``plain`` gives it the type that is ``stored`` in a project file."""

    stored: Any
    plain: Callable[[Any], Any] = lambda value: value
    # Makes the value of what argparse gathered under these arguments.
    from_flag: Callable[[Any], Any] = lambda given: given
    arguments: Mapping[str, Any] = field(default_factory=dict)


_NAME = Form(str, str)
_NAMES = Form(list[str], lambda names: list(map(str, names)), items_of)
_TEXTS = Form(list[str], list, arguments={"action": "append"})
_COUNTS = Form(int | str, _counts, _counts)
_LIMITS = Form(
    dict[str, Amount],
    lambda limits: {column: amount(limit) for column, limit in limits.items()},
    _capacities,
    {"action": "append"},
)


@dataclass(frozen=True)
class Option:
    form: Form
    flag: str = ""
    metavar: str = ""
    help: str = ""


def _option(form: Form, *flag_and_help: str) -> Any:
    return field(default=None, metadata={"option": Option(form, *flag_and_help)})


@dataclass(frozen=True, eq=False, kw_only=True)
class Options:
    """None leaves an option unset. Each family names those that it takes; all take rules."""

    source: Any = _option(_NAME, "--source", "NODE", "where a path starts")
    target: Any = _option(_NAME, "--target", "NODE", "where a path ends")
    terminals: Sequence[Any] | None = _option(
        _NAMES, "--terminals", "A,B,...", "the only nodes that a tree must join (default: all)"
    )
    directed: bool | None = _option(Form(bool))
    capacities: Mapping[str, "Number"] | None = _option(
        _LIMITS, "--capacity", "COLUMN=LIMIT", "a knapsack's limit; can be repeated"
    )
    assign_each: str | None = _option(
        _NAME, "--assign-each", "COLUMN", "match each value of this end once; only rules limit the other"
    )
    facilities: int | str | tuple[int, int] | range | None = _option(
        _COUNTS,
        "--facilities",
        "P",
        "how many sites to open: 4, or a range such as 2..6 (default: any number)",
    )
    demand: str | None = _option(_NAME, "--demand", "COLUMN", "a client's weight in totals and in beyond=R")
    metric: str | None = _option(_NAME, "--metric", "METRIC", f"between points: {', '.join(METRICS)}")
    candidates: Sequence[Any] | None = _option(
        _NAMES, "--candidates", "A,B,...", "the only sites that may open (default: all)"
    )
    rules: Sequence[str] | None = _option(
        _TEXTS, "--rule", "TEXT", "a side condition, such as 'total cost <= 5000'; can be repeated"
    )
    decimals: int = DEFAULT_DECIMALS


OPTIONS: dict[str, Option] = {f.name: f.metadata["option"] for f in fields(Options) if f.metadata}


def plain_options(options: Options) -> dict[str, Any]:
    """Those that are set, as text, numbers, lists and dicts."""
    given = {name: getattr(options, name) for name in OPTIONS}
    return {name: OPTIONS[name].form.plain(value) for name, value in given.items() if value is not None}


def site_counts(options: Options) -> tuple[int, int | None]:
    """The fewest and the most sites to open."""
    if options.facilities is None:
        return 1, None
    least, _, most = str(_counts(options.facilities)).partition("..")
    return int(least), int(most or least)


def unchangeable(plain: Mapping[str, Any]) -> dict[str, Any]:
    return {name: tuple(value) if isinstance(value, list) else value for name, value in plain.items()}
