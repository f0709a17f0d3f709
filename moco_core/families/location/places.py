"""Who the clients are and where sites may open, for points, a graph, or a table of pairs."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from moco_core.model.cells import as_text
from moco_core.model.dataset import Column, Dataset
from moco_core.model.errors import Impossible, InputError, counted, listing, quoted, suggestion
from moco_core.model.family import Posed
from moco_core.model.names import find_column, tidy
from moco_core.model.numbers import Array
from moco_core.model.questions import EmptyCells

MOST_PAIRS = 10_000_000


@dataclass(frozen=True, eq=False)
class Places:
    """``clients`` and ``sites`` have a row each; ``candidates`` are the rows of the sites that may open."""

    data: Dataset
    clients: Dataset
    sites: Dataset
    candidates: Array

    @cached_property
    def client_names(self) -> list[str]:
        return names_of(self.clients)

    @cached_property
    def site_names(self) -> list[str]:
        return names_of(self.sites)

    @property
    def are_apart(self) -> bool:
        """Whether the sites are other things than the clients."""
        data = self.data
        return data.has_pairs or bool(data.has_points and data.sites and data.sites.place_pair)

    @cached_property
    def homes(self) -> Array:
        """Unless they are apart: for each site, the client at which it stands."""
        return pd.Index(self.client_names).get_indexer(self.site_names)

    @cached_property
    def pairs(self) -> tuple[Array, Array]:
        """For each row of a table of pairs, its client and its site."""
        client, site = _sides(self.data)
        return pd.factorize(client)[0], pd.Index(self.site_names).get_indexer(self.data.network.nodes)[site]

    def only(self, names: list[str]) -> "Places":
        for name in sorted(set(names) - set(self.site_names))[:1]:
            raise InputError(
                f"The candidate site {quoted(name)} is not in the data.{suggestion(name, self.site_names)}"
            )
        return replace(self, candidates=np.flatnonzero(pd.Index(self.site_names).isin(names)))

    def client_columns(self) -> Dataset:
        """Of a table of pairs, only the columns that have one value for each client."""
        if not self.data.has_pairs:
            return self.clients
        same = [column for column in self.data.columns if is_per_client(self.data, column)]
        return replace(self.clients, table=self.clients.table[same])

    def numbers(self, table: Dataset, name: str, decimals: int) -> Column:
        """The remedies for empty cells work on the main table, so another's are not offered them."""
        try:
            return table.numbers(name, decimals)
        except EmptyCells as fault:
            if table is self.data:
                raise
            place = table.where(fault.rows[0])
            raise InputError(f"Column {quoted(fault.column)} is empty in {place}. Fill it in.") from None

    def demand(self, name: str, decimals: int) -> Column:
        data = self.data if self.data.has_pairs else self.clients
        if not self.data.has_pairs and not self.data.has_points and data.columns == ("client",):
            raise InputError(
                f"The nodes of a graph have no column {quoted(name)}. "
                "List every node with its demand in a table, and give that with sites=FILE."
            )
        column = self.numbers(data, name, decimals)
        if len(negative := np.flatnonzero(column.integers < 0)):
            raise InputError(
                f"The demand {quoted(column.name)} is negative in {data.where(negative[0])}. "
                "Correct it, or write 0 for a client that does not count."
            )
        if not data.has_pairs:
            return column
        owners = self.pairs[0]
        firsts = np.unique(owners, return_index=True)[1]
        for row in np.flatnonzero(column.integers != column.integers[firsts][owners])[:1]:
            first, cells = firsts[owners[row]], as_text(data.table[column.name])
            raise InputError(
                f"The demand of {quoted(self.client_names[owners[row]])} is {cells[first]} in "
                f"{data.where(first)} but {cells[row]} in {data.where(row)}. "
                f"Give a client the same {quoted(column.name)} in all its rows."
            )
        return replace(column, integers=column.integers[firsts])


def names_of(table: Dataset) -> list[str]:
    return [tidy(name) for name in table.row_names]


def _sides(data: Dataset) -> tuple[Array, Array]:
    """The nodes that are each row's client and site."""
    network = data.network
    is_in_order = data.end_pair == data.service_pair
    return (network.tails, network.heads) if is_in_order else (network.heads, network.tails)


def is_per_client(pairs: Dataset, column: str) -> bool:
    """Whether all the rows of each client have one value in the column."""
    return bool(pairs.table[column].groupby(_sides(pairs)[0]).nunique().max() <= 1)


def _named(role: str, names: object) -> Dataset:
    return Dataset(pd.DataFrame({role: names}), name_column=role)


def sites_of(data: Dataset) -> Dataset:
    """A row for each site, with its own columns."""
    if data.sites is None:
        if data.has_pairs:
            return _named("site", data.network.nodes[pd.unique(_sides(data)[1])])
        return data if data.has_points else _named("site", data.network.nodes)
    if not data.has_points or data.sites.place_pair:
        return data.sites
    # Sites that are among the points have the points' columns too.
    rows = _homes(data.sites, names_of(data), "points")
    more = [c for c in data.columns if not find_column(c, data.sites.columns)]
    table = pd.concat([data.sites.table, data.table[more].iloc[rows].reset_index(drop=True)], axis=1)
    return replace(data.sites, table=table, name_column=data.sites.naming_column, places=data.place_pair)


def _homes(sites: Dataset, known: list[str], what: str) -> Array:
    position = {name: index for index, name in enumerate(known)}
    for row, name in enumerate(names := names_of(sites)):
        if name not in position:
            raise InputError(
                f"The site {quoted(name)} in {sites.where(row)} is not among the {what}."
                f"{suggestion(name, known)} Correct its name or remove the row."
            )
    return np.array([position[name] for name in names], dtype=np.int64)


def clients_of(data: Dataset) -> Dataset:
    if data.service_pair is not None:
        firsts = np.sort(np.unique(_sides(data)[0], return_index=True)[1])
        return replace(data.taking(firsts), name_column=data.service_pair[0])
    if data.has_points:
        return data
    nodes = data.network.nodes.tolist()
    if data.sites is not None and len(homes := _homes(data.sites, nodes, "nodes")) == len(nodes):
        return data.sites.taking(np.argsort(homes))
    return _named("client", nodes)


def _refuse_twins(table: Dataset, what: str) -> None:
    names = pd.Index(names_of(table))
    for row in np.flatnonzero(names.duplicated())[:1]:
        first = int(np.argmax(names == names[row]))
        raise InputError(
            f"The name {quoted(names[row])} is used in {table.where(first)} and "
            f"in {table.where(row)}. Give each {what} its own name."
        )


def places_of(posed: Posed) -> Places:
    data = posed.data
    if data.has_points:
        _refuse_twins(data, "point")
    if data.sites is not None:
        _refuse_twins(data.sites, "site")
    sites = sites_of(data)
    places = Places(data, clients_of(data), sites, np.arange(len(sites.table)))
    if data.has_pairs and len(rows := np.flatnonzero(places.pairs[1] < 0)):
        names = data.network.nodes[pd.unique(_sides(data)[1][rows])].tolist()
        more = f" So are {listing(names[1:], 5)}." if len(names) > 1 else ""
        raise InputError(
            f"The site {quoted(names[0])} of {data.where(rows[0])} is missing from the sites' file."
            f"{more or suggestion(names[0], places.site_names)} Add it there, or remove its pairs."
        )
    if posed.candidates is not None:
        places = places.only([tidy(name) for name in posed.candidates])
    return places


def require_solvable(places: Places) -> None:
    clients, sites, data = len(places.clients.table), len(places.candidates), places.data
    if clients * sites > MOST_PAIRS:
        raise InputError(
            f"{clients:,} clients and {sites:,} sites make over {MOST_PAIRS:,} distances. "
            "Name fewer sites with candidates=[A, B]."
        )
    if data.has_pairs:
        client, site = places.pairs
        served = client[np.isin(site, places.candidates)]
        if len(alone := np.flatnonzero(np.bincount(served, minlength=clients) == 0)):
            more = f", nor have {counted(len(alone) - 1, 'more client')}" if len(alone) > 1 else ""
            raise Impossible(
                f"The client {quoted(places.client_names[alone[0]])} of {places.clients.where(alone[0])} has "
                f"no allowed site{more}. Add a pair for it, or add one of its sites to candidates=[A, B]."
            )
