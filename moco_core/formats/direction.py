"""Which ways the rows of an edge table can be travelled, where the file's format does not say."""

from dataclasses import replace

import numpy as np
import pandas as pd

from moco_core.formats.direction_words import Ways, reverse_columns, ways_of_column
from moco_core.formats.graphs import with_directions
from moco_core.formats.guesses import Guess
from moco_core.formats.options import ReadOptions
from moco_core.model.cells import as_text, missing, rough_values
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, counted, listing, quoted
from moco_core.model.family import family_named
from moco_core.model.names import LABEL_WORDS, find_column, words_of
from moco_core.model.network import network_of
from moco_core.model.numbers import Array

Ends = tuple[str, str]

_NOT_FINITE = r"(?i)[+-]?(inf|infinity|∞|x)"


def with_direction(data: Dataset, options: ReadOptions) -> Dataset:
    """A table with edges of both kinds becomes directed, and gains a row for each way back."""
    ends = _ends_of_graph(data, options)
    if ends is None or data.directed:
        return data
    for column in find_column("type", data.columns) if data.named_ends else ():
        kinds = as_text(data.table[column]).str.lower()
        if kinds.isin(["directed", "undirected", "mutual", ""]).all() and (kinds != "").any():
            return with_directions(data, kinds.isin(["directed", ""]).to_numpy())  # Gephi's format
    if options.guesses("reverse-costs") and (pairs := reverse_columns(data, ends)):
        return replace(_by_reverse_costs(data, ends, pairs, options), as_written=data)
    if (options.family and family_named(options.family).ignores_direction) or not options.guesses(
        "direction"
    ):
        return data
    if ways := ways_of_column(data, ends):
        return _by_column(data, ends, ways)
    # In a graph file that says it is undirected, opposite edges are parallel ones.
    return data if data.row_word == "edge" else _by_opposite_rows(data, ends)


def _ends_of_graph(data: Dataset, options: ReadOptions) -> Ends | None:
    if options.rows in ("items", "pairs") or data.service or len(data.columns) < 2:
        return None
    if data.named_ends is None:
        return (data.columns[0], data.columns[1]) if options.rows == "links" else None
    if options.family is None and words_of(data.named_ends[0])[:1] == ["worker"]:
        return None
    # OSMnx saves an undirected graph's ends in any order, with the true one in two more columns.
    return None if data.row_word == "edge" and {"from", "to"} <= set(data.columns) else data.named_ends


def _by_column(data: Dataset, ends: Ends, ways: Ways) -> Dataset:
    two_way = ways.forward & ways.backward
    if two_way.all() and not _lists_ways_back(_has_opposite(*_pairs(data, ends))):
        return data
    is_listed = np.zeros(len(two_way), bool)
    tails, heads = _pairs(data, ends)
    if _lists_ways_back(opposed := _has_opposite(tails[two_way], heads[two_way])):
        is_listed[two_way] = opposed
    is_added = two_way & ~is_listed
    one_way = "no row" if two_way.all() else counted(int((~two_way).sum()), "row")
    findings = [f"Column {quoted(ways.column)} makes {one_way} one-way"]
    if against := int((~ways.forward).sum()):
        findings.append(f"{against:,} of them from {quoted(ends[1])} to {quoted(ends[0])}")
    if is_added.any():
        findings.append(f"and the way back is added to {counted(int(is_added.sum()), 'two-way row')}")
    elif two_way.any():
        findings.append("and the two-way edges have a row for each direction")
    note = Guess("direction", ", ".join(findings) + ".")
    return _as_arcs(data, ends, ways.forward, ways.backward & ~is_listed, {}, note)


def _lists_ways_back(opposed: Array) -> bool:
    """OSMnx does. A few opposite rows among many are parallel edges instead."""
    return len(opposed) > 0 and bool(opposed.mean() >= 0.8)


def _by_reverse_costs(data: Dataset, ends: Ends, pairs: dict[str, str], options: ReadOptions) -> Dataset:
    forward = ~np.any([_closes(data, column) for column in pairs], axis=0)
    backward = ~np.any([_closes(data, column) for column in pairs.values()], axis=0)
    empty_there, empty_back = (
        np.all([missing(data.table[column]) for column in side], axis=0) for side in (pairs, pairs.values())
    )
    forward &= ~empty_there | empty_back
    backward &= ~empty_back
    if options.guesses("direction") and (ways := ways_of_column(data, ends, may_ask=False)):
        # An empty cell on a way that this column calls open is a gap in the data, to be asked about.
        forward, backward = ways.forward & (forward | empty_there), ways.backward & (backward | empty_back)
    closed = int((~forward).sum() + (~backward).sum())
    closing = f" Left out {counted(closed, 'closed direction')}, such as by a negative or empty cost."
    finding = (
        f"The way back has its own rows, with {listing(list(pairs.values()))} as {listing(list(pairs))}."
    )
    return _as_arcs(
        data, ends, forward, backward, pairs, Guess("reverse-costs", finding + closing * bool(closed))
    )


def _closes(data: Dataset, column: str) -> Array:
    """pgRouting closes a direction by any negative cost. Elsewhere only -1 does: a climb may be negative."""
    values = rough_values(data.table[column], data.mark)
    closes = values < 0
    if "cost" not in column.casefold() and (values[closes] != -1).any():
        closes[:] = False
    return closes | as_text(data.table[column]).str.fullmatch(_NOT_FINITE).to_numpy()


def _by_opposite_rows(data: Dataset, ends: Ends) -> Dataset:
    tails, heads = _pairs(data, ends)
    if not (opposed := _has_opposite(tails, heads) & (tails != heads)).any():
        return data
    rows, size = np.flatnonzero(opposed), max(tails.max(), heads.max()) + 1
    keys = pd.Index(tails[rows] * size + heads[rows])
    is_first = ~keys.duplicated()
    rows = rows[is_first]
    others = rows[keys[is_first].get_indexer(heads[rows] * size + tails[rows])]
    differ = np.zeros(len(rows), bool)
    for column in data.columns[:50]:
        if column not in ends and not LABEL_WORDS & set(words_of(column)) and data.is_numeric(column):
            cells = as_text(data.table[column]).array
            differ |= np.asarray(cells[rows] != cells[others])
    once = int((~opposed & (tails != heads)).sum())
    # Parallel edges, written in any order, repeat a direction as often as they reverse it.
    repeats = int(pd.Index(tails * size + heads).duplicated().sum())
    is_list_of_arcs = len(rows) >= (6 if once else 4) and opposed.mean() >= 0.6 and repeats <= len(rows) / 4
    if not differ.any() or (repeats and not is_list_of_arcs):
        return data
    first = int(np.argmax(differ))
    example = f"{data.where(rows[first])} and {data.where(others[first])}"
    if not is_list_of_arcs:
        note = (
            f"Opposite edges, as in {example}, both count as two-way. If rows are one-way, use directed=True."
        )
        return replace(data, notes=(*data.notes, note))
    finding = (
        f"Edges are listed in both directions with different values, as in {example}, so each row is one-way."
    )
    finding += f" There is no way back for {counted(once, 'row')}." * bool(once)
    return replace(data, directed=True, notes=(*data.notes, Guess("direction", finding)))


def _pairs(data: Dataset, ends: Ends) -> tuple[Array, Array]:
    """Unlike `Dataset.network` this allows empty ends, whose rows the user may yet drop."""
    network = network_of(data.table[ends[0]], data.table[ends[1]])
    return network.tails, network.heads


def _has_opposite(tails: Array, heads: Array) -> Array:
    size = max(tails.max(initial=0), heads.max(initial=0)) + 1
    return pd.Index(heads * size + tails).isin(tails * size + heads)


def _as_arcs(
    data: Dataset, ends: Ends, forward: Array, backward: Array, reverse: dict[str, str], note: Guess
) -> Dataset:
    """The file's rows keep their order and their numbers; the added ways back follow them."""
    kept, added = np.flatnonzero(forward | backward), np.flatnonzero(forward & backward)
    if not len(kept):
        raise InputError(f"Every edge is closed in both directions. {note}")
    is_turned = np.concatenate([~forward[kept], np.ones(len(added), bool)])
    if len(added) or len(kept) < len(forward):
        data = data.taking(np.concatenate([kept, added]))
    table = data.table.drop(columns=list(reverse.values()))
    for column, other in [ends, ends[::-1], *reverse.items()]:
        own, turned = data.table[column], data.table[other]
        if own.dtype != turned.dtype:
            own, turned = as_text(own), as_text(turned)
        table[column] = own.mask(is_turned, turned)
    return replace(data, table=table, directed=True, notes=(*data.notes, note))
