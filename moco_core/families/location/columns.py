"""What a column's name means in location: the clients' distances, the sites' own values, or both."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from math import floor

import numpy as np

from moco_core.engine.factors import Factors, require_factors
from moco_core.engine.run import Run
from moco_core.families.conditions import DIRECTIONS
from moco_core.families.criterion import axis_for, with_room_for_products
from moco_core.families.location.distances import DISTANCE, distances
from moco_core.families.location.measure import UNREACHED, Bound, Measure
from moco_core.families.location.places import Places, clients_of, is_per_client, sites_of
from moco_core.model.dataset import COUNT, Column, Dataset
from moco_core.model.elements import Rows
from moco_core.model.errors import InputError, listing, quoted, suggestion
from moco_core.model.kinds import Beyond, kind_named
from moco_core.model.names import demand_column, find_column, split_unit
from moco_core.model.numbers import LARGEST_TOTAL, Array
from moco_core.model.objective import Objective
from moco_core.model.problem import Problem
from moco_core.model.rules import Rule
from moco_core.model.scale import Axis
from moco_core.model.scopes import groups_of

SITES = "sites"


def is_of_clients(name: str, data: Dataset) -> bool:
    if data.has_points:
        return bool(find_column(name, [DISTANCE]))
    # Along a graph, `count` is the number of edges.
    return bool(find_column(name, [*data.columns, *([] if data.has_pairs else [COUNT])]))


def client_measures(data: Dataset) -> list[str]:
    """The columns that may be the clients' distances, the likelier first."""
    if data.has_points:
        return [DISTANCE]
    apart = (*(data.named_ends or data.columns[:2]), *(data.place_pair or ()))
    columns = [column for column in data.columns if column not in apart and data.is_numeric(column)]
    if not data.has_pairs:
        return columns
    own = [*demands_of(data), demand_column(columns)]
    return [column for column in columns if column not in own] or columns


def demands_of(data: Dataset) -> list[str]:
    """The columns of numbers that have one value for each client."""
    try:
        clients = clients_of(data)
    except InputError:
        return []
    apart = (clients.naming_column, *(data.service_pair or ()), *(clients.place_pair or ()))
    columns = [
        column for column in clients.columns[:200] if column not in apart and clients.is_numeric(column)
    ]
    return [column for column in columns if not data.has_pairs or is_per_client(data, column)]


def site_measures(data: Dataset) -> list[str]:
    try:
        sites = sites_of(data)
    except InputError:
        return []
    apart = (sites.naming_column, *(sites.place_pair or ()))
    return [column for column in sites.columns[:200] if column not in apart and sites.is_numeric(column)]


class Columns:
    """Measures over the ``usable`` ones of the candidate sites."""

    def __init__(self, problem: Problem, places: Places, usable: Array, run: Run) -> None:
        self.problem, self.places, self.usable, self.run = problem, places, usable, run
        self._measured: dict[str, tuple[Column, int]] = {}

    @cached_property
    def demand(self) -> Column | None:
        if self.problem.demand is None:
            return None
        demand = self.places.demand(self.problem.demand, self.problem.decimals)
        self.run.notes += demand.notes
        return demand

    @property
    def matrices(self) -> list[Column]:
        return [column for column, _ in self._measured.values()]

    def _distances(self, name: str) -> tuple[Column, int]:
        """And the longest, whatever the rules."""
        key = DISTANCE if self.places.data.has_points else self.places.data.find(name)
        if key not in self._measured:
            column = distances(self.problem, key, self.places, self.run)
            self.run.notes += column.notes
            matrix = column.integers if self.usable.all() else column.integers[:, self.usable]
            usable = replace(column, integers=np.where(matrix < 0, UNREACHED, matrix))
            self._measured[key] = usable, int(column.integers.max(initial=0))
        return self._measured[key]

    def _own(self, name: str) -> Column | None:
        """With a value for every site."""
        sites = self.places.sites
        if find_column(name, sites.columns):
            column = self.places.numbers(sites, name, self.problem.decimals)
            self.run.notes += column.notes
            return column
        if is_of_clients(name, self.places.data):
            return None
        if counting := find_column(name, [SITES, COUNT]):
            return Column(counting[0], np.ones(len(sites.table), dtype=np.int64))
        data = self.places.data
        known = list(dict.fromkeys([*client_measures(data), SITES, *site_measures(data)]))
        is_unread = not (data.has_points or data.has_pairs or data.named_ends)
        raise InputError(
            f"There is no column {quoted(name)}.{suggestion(name, known)} "
            f"What can be measured here is {listing(known)}."
            + " If the table is a matrix of clients by sites, read it with layout='service'."
            * is_unread
        )

    def _kept(self, own: Array) -> Array:
        return own[self.places.candidates[self.usable]]

    def measures(self, objective: Objective) -> Iterator[tuple[Measure, Axis]]:
        name, kind, sign = objective.column, kind_named(objective.kind), 1 if objective.sense == "min" else -1
        if not is_of_clients(name, self.places.data):
            own = self._own(name)
            assert own is not None
            if kind.is_per_member:
                raise InputError(
                    f"The kind 'each' gives one objective per client, but {quoted(own.name)} belongs to the "
                    "sites. Use sum, bottleneck or kmax=K."
                )
            if kind.is_product:
                require_factors(self.places.sites, own)
                factors = Factors(replace(own, integers=self._kept(own.integers)), sign)
                yield Measure.of_product(factors), axis_for(objective, with_room_for_products(own))
                return
            signed = sign * (own := kind.measured(own)).integers
            extremes = int(signed.min(initial=0)), int(signed.max(initial=0))
            yield Measure.of_sites(self._kept(signed), kind.k, extremes), axis_for(objective, own)
            return
        if kind.is_product:
            raise InputError(
                f"A product runs over the open sites, but {quoted(name)} belongs to the clients. "
                "Use a column of the sites, or another kind."
            )
        column, longest = self._distances(name)
        plain = Measure(column.integers, sign, kind.k, (min(0, sign * longest), max(0, sign * longest)))
        if kind.is_per_member:
            for client, member in enumerate(self.places.client_names):
                row = column.integers[client : client + 1]
                yield replace(plain, matrix=row), axis_for(objective, column, member)
        elif kind.k:
            yield plain, axis_for(objective, column)
        elif isinstance(kind, Beyond):
            who = self.demand or Column("clients", np.ones(len(column.integers), dtype=np.int64))
            (counted, unit), axis = split_unit(who.name), axis_for(objective, column)
            what, reach_unit = split_unit(column.name)
            name = (
                f"{counted} beyond {kind.written} {reach_unit}"
                if reach_unit
                else kind.label(what, sign, counted)
            )
            measure = replace(plain, weights=who.integers, radius=kind.radius(column.places))
            yield measure, replace(axis, name=name, unit=unit, places=who.places)
        else:
            measure, places = self._total(name, sign)
            axis = axis_for(objective, replace(column, places=places))
            if self.demand:
                weight, unit = split_unit(self.demand.name)
                axis = replace(
                    axis, name=f"{weight} × {axis.name}", unit="·".join(filter(None, [unit, axis.unit]))
                )
            yield measure, axis

    def _total(self, name: str, sign: int) -> tuple[Measure, int]:
        """Serving plus opening, and its decimal places."""
        (column, longest), own = self._distances(name), self._own(name)
        demand = self.demand or Column("", np.ones(len(column.integers), dtype=np.int64))
        places = max(column.places + demand.places, own.places if own else 0)
        finer, own_finer = (
            10 ** (places - column.places - demand.places),
            10 ** (places - (own or column).places),
        )
        opening = int(np.abs(own.integers).sum()) * own_finer if own else 0
        if max(longest, 1) * max(int(demand.integers.sum()), 1) * finer + opening >= LARGEST_TOTAL:
            raise InputError(
                f"The total of {quoted(column.name)} has too many digits. "
                "Round the data with decimals=N, or use larger units."
            )
        signed = self._kept(sign * own.integers * own_finer) if own and opening else None
        return Measure(column.integers, sign, 0, weights=demand.integers * finer, own=signed), places

    def bounds(self, rule: Rule) -> Iterator[Bound]:
        """For a `total` or an `every` of the clients."""
        column, is_partial = self._distances(rule.column)[0], bool(rule.per or rule.where)
        if rule.verb == "total" and is_partial and self._own(rule.column):
            raise InputError(
                f"Both the clients and the sites have {quoted(column.name)}, so 'per' and 'where' could mean "
                "either. Rename the column of the sites."
            )
        everyone = Rows(self.places.client_columns() if is_partial else self.places.clients)
        for clients, amount in groups_of(rule, everyone, self.problem.decimals, self.run.notes).each():
            for sign in DIRECTIONS[rule.sign] if len(clients) or rule.verb == "total" else ():
                is_in = np.bincount(clients, minlength=len(column.integers))
                if rule.verb == "total":
                    measure, places = self._total(rule.column, sign)
                    measure = replace(measure, weights=measure.costs(is_in) * sign)
                else:
                    matrix = column.integers if is_in.all() else column.integers[clients]
                    measure, places = Measure(matrix, sign, 1), column.places
                yield measure, max(-LARGEST_TOTAL, min(floor(sign * amount * 10**places), LARGEST_TOTAL))

    def reach(self) -> list[Bound]:
        """Every client needs a site that it can get to, whatever is measured."""
        if self.places.data.has_points:
            return []
        matrix = (self.matrices or [self._distances(COUNT)[0]])[0].integers
        return [(Measure(matrix, 1, 1), UNREACHED - 1)] if (matrix == UNREACHED).any() else []
