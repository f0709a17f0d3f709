"""What the columns of a table are for, and what to do about their empty cells."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from moco_core.families.location.places import is_per_client
from moco_core.formats.direction import with_direction
from moco_core.formats.durations import with_durations_in_units
from moco_core.formats.guesses import Guess
from moco_core.formats.options import DROP, ReadOptions
from moco_core.formats.siting import refuse_lost_clients, with_service
from moco_core.formats.summary_rows import without_summary_rows
from moco_core.model.cells import BROKEN, as_text, missing, why_broken
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, counted, listing, quoted
from moco_core.model.family import family_named
from moco_core.model.names import WIDE, further_end_columns, narrow
from moco_core.model.numbers import decimal_mark, parse_decimal, parse_duration


def with_roles(data: Dataset, options: ReadOptions) -> Dataset:
    """Applies the roles that the user gave, and makes the guesses that hold for tables of any format."""
    data = with_service(data, options)
    if options.ends:
        data = replace(data, ends=_pair(data, options.ends))
    elif (
        not data.named_ends and not data.has_pairs and options.rows in (None, "links") and not data.place_pair
    ):
        data = replace(data, ends=further_end_columns(data.columns))
    if options.xy:
        data = replace(data, places=_pair(data, options.xy))
    if options.name:
        data = replace(data, name_column=data.column(options.name))
    if data.has_points and options.family and family_named(options.family).joins_points:
        options = replace(options, family=None)
    needs_ends = options.rows in ("links", "pairs") and len(data.columns) > 1
    if needs_ends and not data.named_ends:
        first_two = listing(data.columns[:2])
        note = f"The first two columns, {first_two}, count as the ends. If not, use ends=(FROM, TO)."
        data = replace(data, notes=(*data.notes, note))
    has_ends = needs_ends or (data.named_ends and options.rows != "items")
    ends = (data.named_ends or data.columns[:2]) if has_ends else ()
    if options.guesses("summary-rows"):
        data = without_summary_rows(data, ends, options.no_guess)
    if options.guesses("durations"):
        data = with_durations_in_units(data)
    if ends and all(isinstance(data.table[end].dtype, pd.StringDtype) for end in ends):
        _refuse_broken_ends(data, ends)
        data = _with_one_width(data, ends) if options.guesses("full-width") else data
    return with_direction(data, options)


def _refuse_broken_ends(data: Dataset, ends: Sequence[str]) -> None:
    for end in ends:
        if len(rows := np.flatnonzero(data.table[end].str.fullmatch(BROKEN))):
            fault = why_broken(data.table[end].iloc[rows[0]])
            raise InputError(f"Column {quoted(end)}, {data.where(rows[0])}: {fault}")


def _with_one_width(data: Dataset, ends: Sequence[str]) -> Dataset:
    """A name that is typed both in full-width and in plain letters is spelt as it first was."""
    if not any(data.table[end].str.contains(WIDE).any() for end in ends):
        return data
    first: dict[str, str] = {}
    names = pd.unique(data.table[list(ends)].to_numpy().ravel())
    respelt = {name: usual for name in names if (usual := first.setdefault(narrow(name), name)) != name}
    if not respelt:
        return data
    one, other = next(iter(respelt.items()))
    note = Guess(
        "full-width", f"Names that differ only in width are one, such as {quoted(one)} and {quoted(other)}."
    )
    table = data.table.assign(
        **{end: data.table[end].map(respelt).fillna(data.table[end]).astype("str") for end in ends}
    )
    return replace(data, table=table, notes=(*data.notes, note))


def _pair(data: Dataset, names: tuple[str, str]) -> tuple[str, str]:
    first, second = (data.column(name) for name in names)
    if first == second:
        raise InputError(f"Column {quoted(first)} is given twice. Name two different columns.")
    return first, second


def settle_empty(data: Dataset, policies: Mapping[str, object]) -> Dataset:
    """Drops the rows in which a column is empty, or fills in a number, and says so in a note."""
    named = ((data.sources(data.column(name)), policy) for name, policy in policies.items())
    for column, policy in [(column, policy) for sources, policy in named for column in sources]:
        cells = as_text(data.table[column])
        holds_names = column in (data.named_ends or ()) or not data.is_numeric(column)
        empty = (cells == "").to_numpy() if holds_names else missing(cells)
        if not (count := int(empty.sum())):
            continue
        if policy != DROP:
            text = _filling(data, column, str(policy).strip())
            data = replace(data, table=data.table.assign(**{column: cells.mask(empty, text)}))
            note = f"Filled {counted(count, 'empty cell')} of column {quoted(column)} with {policy}."
        elif empty.all():
            raise InputError(f"Column {quoted(column)} is empty in every row. Choose another column.")
        else:
            # To drop the clients that have no demand is fine, but not those that have no distance.
            if data.has_pairs and column not in data.end_pair and not is_per_client(data, column):
                cause = f"{quoted(column)} is empty in all its rows. Fill one in, or remove the client"
                refuse_lost_clients(data, np.flatnonzero(~empty), cause)
            first = data.where(int(np.argmax(empty)))
            data = data.taking(np.flatnonzero(~empty))
            note = f"Dropped {counted(count, 'row')} with no value in column {quoted(column)}, first {first}."
        data = replace(data, notes=(*data.notes, note))
    return data


def _filling(data: Dataset, column: str, text: str) -> str:
    """The number as the column's other cells would write it."""
    if parse_duration(text) is not None:
        return text
    if parse_decimal(text) is None or "," in text:
        raise InputError(f"Empty cells need 'drop' or a number such as 0 or 2.5, not {quoted(text)}.")
    cells = as_text(data.table[column].head(2000))
    mark = data.mark if data.mark_is_stated else decimal_mark(cells) or data.mark
    return text.replace(".", ",") if mark == "," else text
