"""Tables of clients and sites: which columns name the two, and what further tables add to them."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from moco_core.formats.options import ReadOptions
from moco_core.model.cells import as_text
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, listing, quoted
from moco_core.model.names import (
    CLIENT_WORDS,
    SITE_WORDS,
    find_column,
    role_column,
    service_columns,
    words_of,
)
from moco_core.model.numbers import Array
from moco_core.model.questions import Ambiguous


def with_service(data: Dataset, options: ReadOptions) -> Dataset:
    """States the columns of the client and the site, if a row is such a pair."""
    if options.client or options.site:
        pair = _stated(data, options)
    elif data.service or data.named_ends or options.ends or options.rows not in (None, "places"):
        return data
    elif (named := service_columns(data.columns)) and (options.rows or role_column(named, CLIENT_WORDS)):
        pair = named
    else:
        if options.rows and options.layout is None and not data.place_pair and has_two_sides(data):
            raise _which_is_the_client(data)
        return data
    # The first two columns keep their order, which tells other families the worker from the task.
    keeps_order = options.family is None and set(pair) == set(data.columns[:2])
    return replace(data, service=pair, ends=(data.columns[0], data.columns[1]) if keeps_order else pair)


def holds_pairs(table: Dataset, options: ReadOptions) -> bool:
    """Among several tables, before their columns have roles."""
    if stated := [name for name in (options.client, options.site) if name]:
        held = [found for name in stated for found in find_column(name, table.columns)[:1]]
        return len(held) == 2 or (len(held) == len(stated) and not table.table[held[0]].is_unique)
    pair = table.service or (None if table.named_ends or options.ends else service_columns(table.columns))
    return pair is not None and not table.table[pair[1]].is_unique


def lists_sites(title: str, table: Dataset) -> bool:
    """By the name of its file or sheet, or of its first column."""
    return _is_about(SITE_WORDS, title, table)


def describes_places(title: str, table: Dataset) -> bool:
    return _is_about(SITE_WORDS + CLIENT_WORDS, title, table)


def _is_about(words: Sequence[str], title: str, table: Dataset) -> bool:
    singular = {re.sub("ies$", "y", word).removesuffix("s") for word in words_of(title)}
    return bool(singular.intersection(words) or role_column(table.columns[:1], words))


def _stated(data: Dataset, options: ReadOptions) -> tuple[str, str]:
    if options.ends:
        raise InputError("The client and the site are the two ends of a row. Leave out ends=(FROM, TO).")
    client, site = (name and data.column(name) for name in (options.client, options.site))
    rest = [column for column in data.columns if column not in (client, site)]
    ends = data.named_ends or data.columns[:2]
    beside = next((end for end in ends if end in rest), None) if {client, site} & set(ends) else None
    client, site = (
        client or role_column(rest, CLIENT_WORDS) or beside,
        site or role_column(rest, SITE_WORDS) or beside,
    )
    if not client or not site or client == site:
        raise InputError(
            "Name two different columns with client=COLUMN and site=COLUMN. "
            f"The columns are {listing(data.columns)}."
        )
    return client, site


def has_two_sides(data: Dataset) -> bool:
    """Whether no name is in both of the first two columns, and most of their pairs have a row."""
    if len(data.columns) < 3:
        return False
    first, second = (set(as_text(data.table[column]).unique()) for column in data.columns[:2])
    is_full = 2 * len(data.table) >= len(first) * len(second)
    return is_full and len(data.table) >= len(first) + len(second) and first.isdisjoint(second)


def _which_is_the_client(data: Dataset) -> Ambiguous:
    first, second = data.columns[:2]
    question = f"No name is both in {quoted(first)} and in {quoted(second)}. Which of them holds the clients?"
    return Ambiguous(
        f"{question} Say so with client=COLUMN. If the rows are roads, and every place is both a client "
        "and a site, use ends=(FROM, TO).",
        question,
        "client",
        {first: first, second: second},
    )


def _key(table: Dataset, names: pd.Index, header: str | None) -> tuple[str, int]:
    """The column that holds most of the names, and how many."""
    columns = [table.name_column] if table.name_column else table.columns[:50]
    held = {column: int(names.isin(as_text(table.table[column])).sum()) for column in columns}
    # A column of costs may well hold the numbers that sites are called by, so a telling name goes first.
    named = [*find_column(header or "", columns), role_column(columns, SITE_WORDS + CLIENT_WORDS)]
    likely = [column for column in (*named, table.naming_column, columns[0]) if column and held.get(column)]
    is_likely = likely and 2 * max(map(held.__getitem__, likely)) >= max(held.values())
    column = max(likely if is_likely else held, key=held.__getitem__)
    return column, held[column]


def _names(data: Dataset, column: str) -> pd.Index:
    return pd.Index(as_text(data.table[column]).unique())


def with_sites(data: Dataset, sites: Dataset) -> Dataset:
    """``sites`` has one row a site."""
    if data.program is not None or sites.program is not None:
        raise InputError("A table of sites goes with clients, not with a program.")
    if data.service_pair:
        column, held = _key(sites, _names(data, data.service_pair[1]), data.service_pair[1])
    else:
        column, held = _key(sites, pd.Index(data.row_names) if data.has_points else data.network.nodes, None)
    if not held or (data.has_points and sites.place_pair):
        column = role_column(sites.columns, SITE_WORDS) or sites.naming_column or ""
    if column and len(blank := np.flatnonzero(as_text(sites.table[column]) == "")):
        raise InputError(
            f"In the sites' file, {sites.where(blank[0])} has no name. Give it one or remove it."
        )
    notes = (*data.notes, *(f"In the sites' file: {note}" for note in sites.notes))
    own = replace(sites, name_column=column or None, notes=(), row_word=f"the sites' {sites.row_word}")
    return replace(data, sites=replace(own, ends=None, service=None), notes=notes)


def with_further_tables(data: Dataset, tables: Sequence[tuple[str, Dataset]]) -> Dataset:
    """Beside a table of pairs, each table describes the sites, the clients, or both."""
    assert data.service_pair is not None
    clients, sites = (_names(data, column) for column in data.service_pair)
    for title, table in tables:
        (client_key, of_clients), (site_key, of_sites) = (
            _key(table, names, header) for names, header in zip((clients, sites), data.service_pair)
        )
        has_clients, has_sites = of_clients == len(clients), 2 * of_sites > len(sites) and data.sites is None
        if has_clients and has_sites:
            # Where both are numbered from 1, the header or the length tells.
            is_listing_both = len(table.table) == len(clients.union(sites)) and client_key == site_key
            is_listing_both &= clients.intersection(sites).empty or not table.is_numeric(site_key)
            if not is_listing_both:
                has_sites = bool(role_column([site_key], SITE_WORDS)) or len(table.table) == len(sites)
                has_clients = not has_sites
        if not has_clients and not has_sites:
            keys = as_text(table.table[client_key])
            lacking = (
                f": it lacks the client {quoted(clients[~clients.isin(keys)][0])}" if not has_clients else ""
            )
            raise InputError(
                f"{quoted(title)} does not list the clients or the sites of the pairs{lacking}. "
                "Use the same names in all the tables."
            )
        if has_clients:
            data = _with_client_columns(data, table, client_key, title)
        if has_sites:
            rows = np.flatnonzero(as_text(table.table[site_key]).isin(sites))
            data = with_sites(data, table.taking(rows) if has_clients else table)
        told = " and ".join(["the clients"] * has_clients + ["the sites"] * has_sites)
        data = replace(data, notes=(*data.notes, f"{quoted(title)} gave the columns of {told}."))
    return data


def _with_client_columns(data: Dataset, clients: Dataset, key: str, title: str) -> Dataset:
    assert data.service_pair is not None
    names = pd.Index(as_text(clients.table[key]))
    for row in np.flatnonzero(names.duplicated())[:1]:
        raise InputError(
            f"{quoted(title)} lists {quoted(names[row])} again in {clients.where(row)}. Keep one row."
        )
    rows = names.get_indexer(as_text(data.table[data.service_pair[0]]))
    more = [column for column in clients.columns if column != key and not find_column(column, data.columns)]
    return replace(
        data, table=pd.concat([data.table, clients.table[more].iloc[rows].reset_index(drop=True)], axis=1)
    )


def refuse_lost_clients(data: Dataset, kept: Array, cause: str) -> None:
    """A client whose pairs all go would vanish from the problem, and every answer would look the better."""
    if data.service_pair is not None:
        names = as_text(data.table[data.service_pair[0]])
        for row in np.flatnonzero(~names.isin(names.iloc[kept]))[:1]:
            raise InputError(
                f"The client {quoted(names[row])} of {data.where(row)} has no allowed site: {cause}."
            )
