"""From a location problem and its rules to the instance that suits it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, reduce
from math import comb, floor

import numpy as np
import pandas as pd

from moco_core.engine.run import Run
from moco_core.families.conditions import DIRECTIONS, SideLimits, conditions_of
from moco_core.families.criterion import axis_for
from moco_core.families.instance import Instance
from moco_core.families.location import median
from moco_core.families.location.distances import DISTANCE, Places, distances, places_of
from moco_core.families.location.instance import ListedLocation, Location, MedianLocation
from moco_core.families.location.measure import UNREACHED, Bound, Measure
from moco_core.model.dataset import Column
from moco_core.model.elements import elements_in
from moco_core.model.errors import Impossible, InputError
from moco_core.model.joint import Joint
from moco_core.model.kinds import kind_named
from moco_core.model.names import find_column
from moco_core.model.numbers import LARGEST_TOTAL
from moco_core.model.problem import Problem, objectives_of
from moco_core.model.rules import Rule, blaming
from moco_core.model.scopes import groups_of, rules_of

# Up to this many distances over all sets of sites, listing the sets beats the integer model.
MOST_LISTED = 4_000_000


def location_instance(problem: Problem, run: Run) -> Instance:
    location, limits = _shared(problem, run) if isinstance(problem, Joint) else _location(problem, run)
    return location.under(limits)


def _location(problem: Problem, run: Run) -> tuple[Location, SideLimits]:
    places, count = places_of(problem), problem.facilities
    if isinstance(count, int) and count > len(places.sites):
        raise Impossible(
            f"{count:,} sites cannot open. Give facilities=P from 1 to {len(places.sites):,}, "
            "the number of candidate sites."
        )
    if not isinstance(count, int) or count < 1:
        raise InputError(
            f"Give the number of sites to open with facilities=P: from 1 to {len(places.sites):,}, "
            "the number of candidate sites."
        )
    rules = rules_of(problem)
    conditions = conditions_of(problem, run, [rule for rule in rules if not _is_about_clients(rule, problem)])
    limits = conditions.limits
    if len(sites := places.sites[conditions.allowed[places.sites]]) >= count:
        places = replace(places, sites=sites)
    else:
        limits = SideLimits.at_least(limits.size, 1, sites[:0])

    @cache
    def measured(name: str) -> Column:
        column = distances(problem, name, places, run)
        run.notes += column.notes
        return replace(column, integers=np.where(column.integers < 0, UNREACHED, column.integers))

    measures, axes = [], []
    for objective in objectives_of(problem):
        column, kind = measured(objective.column), kind_named(objective.kind)
        for client, member in enumerate(places.names if kind.is_per_member else [""]):
            axes.append(axis_for(objective, column, member))
            rows = column.integers[client : client + 1] if kind.is_per_member else column.integers
            measures.append(Measure(rows, axes[-1].sign, kind.k))
    matrix, bounds = column.integers, []
    reach = matrix < UNREACHED
    for rule in (rule for rule in rules if _is_about_clients(rule, problem)):
        with blaming(rule):
            for measure, most in _bounds(rule, problem, measured(rule.column), run):
                if measure.matrix is matrix and measure.k and measure.sign > 0:
                    reach &= matrix <= most
                else:
                    bounds.append((measure, most))
    is_listable = (
        comb(len(places.sites), count) * max(len(places.names), count) * measured.cache_info().currsize
        <= MOST_LISTED
    )
    is_median = (
        [measure.k for measure in measures if measure.k != 1] == [0]
        and all(measure.matrix is matrix and measure.sign > 0 for measure in measures)
        and not bounds
        and median.fits(matrix, reach)
    )
    suited = ListedLocation if is_listable else MedianLocation if is_median else Location
    return suited(measures, axes, places, count, reach, run, bounds), limits.among(places.sites)


def _shared(joint: Joint, run: Run) -> tuple[Location, SideLimits]:
    """The sites that every version allows. Each version measures its own clients over its own distances."""
    parts, limits = zip(*(_location(version.problem, run) for version in joint.versions))
    sites = [pd.Index(part.places.names)[part.places.sites] for part in parts]
    names = reduce(lambda kept, own: kept.intersection(own, sort=False), sites)
    if len(names) < parts[0].count:
        raise Impossible("The versions have too few sites in common.")
    columns = [own.get_indexer(names) for own in sites]

    def moved(measure: Measure, place: int) -> Measure:
        return replace(measure, matrix=measure.matrix[:, columns[place]])

    shared = (ListedLocation if isinstance(parts[0], ListedLocation) else Location)(
        [moved(parts[place].measures[objective], place) for place, objective in joint.goals],
        [parts[place].axes[objective] for place, objective in joint.goals],
        Places(names.tolist(), np.arange(len(names))),
        parts[0].count,
        np.vstack([part.reach[:, own] for part, own in zip(parts, columns)]),
        run,
        [(moved(measure, place), most) for place, part in enumerate(parts) for measure, most in part.bounds],
    )
    return shared, SideLimits.joined(len(names), [part.among(own) for part, own in zip(limits, columns)])


def _is_about_clients(rule: Rule, problem: Problem) -> bool:
    """The nodes of a graph have no columns of their own, so there every column is a distance."""
    if rule.verb not in ("total", "every"):
        return False
    return not problem.data.has_points or bool(find_column(rule.column, [DISTANCE]))


def _bounds(rule: Rule, problem: Problem, column: Column, run: Run) -> Iterator[Bound]:
    for clients, amount in groups_of(rule, elements_in(problem), problem.decimals, run.notes).each():
        matrix = column.integers if len(clients) == len(column.integers) else column.integers[clients]
        for sign in DIRECTIONS[rule.sign] if len(clients) or rule.verb == "total" else ():
            most = max(-LARGEST_TOTAL, min(floor(sign * amount * 10**column.places), LARGEST_TOTAL))
            yield Measure(matrix, sign, int(rule.verb == "every")), most
