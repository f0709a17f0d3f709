"""From a location problem and its rules to the instance that suits it."""

from dataclasses import replace
from functools import reduce
from itertools import accumulate
from math import comb

import numpy as np
import pandas as pd

from moco_core.engine.run import Run
from moco_core.families.conditions import SideLimits, conditions_of
from moco_core.families.instance import Instance
from moco_core.families.location.columns import SITES, Columns, is_of_clients
from moco_core.families.location.instance import BoundedLocation, ListedLocation, Location
from moco_core.families.location.measure import Bound, Measure
from moco_core.families.location.places import Places, places_of, require_solvable
from moco_core.model.dataset import COUNT
from moco_core.model.errors import Impossible, InputError, counted, listing
from moco_core.model.joint import Joint
from moco_core.model.names import find_column
from moco_core.model.numbers import Array
from moco_core.model.options import site_counts
from moco_core.model.problem import Problem, objectives_of
from moco_core.model.rules import Rule, blaming
from moco_core.model.scopes import rules_of

# Up to this many distances over all sets of sites, listing the sets beats a search.
MOST_LISTED = 4_000_000
# The branch and bound prices every side limit at every step.
_MOST_PRICED_LIMITS = 200


def location_instance(problem: Problem, run: Run) -> Instance:
    plain = _shared(problem, run) if isinstance(problem, Joint) else _location(problem, run)
    measures = [*plain.measures, *(measure for measure, _ in plain.bounds)]
    # The objectives of `each` have a row apiece.
    clients = sum({id(measure.matrix): len(measure.matrix) for measure in measures}.values())
    suited = Location
    if _are_few(len(plain.places.candidates), plain.counts, MOST_LISTED // max(clients, plain.counts[-1])):
        suited = ListedLocation
    elif (
        all(measure.sign > 0 for measure in measures)
        and not any(axis.is_per_member for axis in plain.axes)
        and len(plain.limits) + len(plain.bounds) <= _MOST_PRICED_LIMITS
    ):
        suited = BoundedLocation
    return suited(plain.measures, plain.axes, plain.places, plain.counts, plain.bounds, plain.limits, run)


def _location(problem: Problem, run: Run) -> Location:
    places = places_of(problem)
    counts = _counts(problem, len(places.candidates))
    require_solvable(places)
    rules = rules_of(problem)
    of_clients = [r for r in rules if r.verb in ("total", "every") and is_of_clients(r.column, places.data)]
    conditions = conditions_of(problem, run, [_of_sites(r, places) for r in rules if r not in of_clients])
    limits, usable = conditions.limits, conditions.allowed[places.candidates]
    if usable.sum() < counts[0]:
        limits, usable = SideLimits.at_least(limits.size, 1, places.candidates[:0]), np.ones_like(usable)
    columns = Columns(problem, places, usable, run)
    if columns.demand is not None and not columns.demand.integers.any():
        run.notes.append("Every demand is 0, so no client counts in a total.")
    measures, axes = zip(*(pair for o in objectives_of(problem) for pair in columns.measures(o)))
    bounds: list[Bound] = []
    for rule in of_clients:
        with blaming(rule):
            bounds += columns.bounds(rule)
    bounds = columns.reach() + bounds
    run.notes += _notes(places, columns)
    places = replace(places, candidates=places.candidates[usable])
    counts = range(counts[0], min(counts[-1], len(places.candidates)) + 1)
    return Location(measures, axes, places, counts, bounds, limits.among(places.candidates), run)


def _shared(joint: Joint, run: Run) -> Location:
    """The sites that every version allows. Each version measures its own clients over its own distances."""
    parts = [_location(version.problem, run) for version in joint.versions]
    sites = [pd.Index(part.places.site_names)[part.places.candidates] for part in parts]
    names = reduce(lambda kept, own: kept.intersection(own, sort=False), sites)
    counts = range(max(p.counts[0] for p in parts), min(len(names), *(p.counts[-1] for p in parts)) + 1)
    if not counts:
        raise Impossible("The versions have too few sites in common.")
    columns = [own.get_indexer(names) for own in sites]
    matrices: dict[int, Array] = {}

    def moved(measure: Measure, place: int) -> Measure:
        if measure.factors:
            return Measure.of_product(measure.factors.among(columns[place]))
        matrix = matrices.setdefault(id(measure.matrix), measure.matrix[:, columns[place]])
        return replace(
            measure, matrix=matrix, own=None if measure.own is None else measure.own[columns[place]]
        )

    return Location(
        [moved(parts[place].measures[objective], place) for place, objective in joint.goals],
        [parts[place].axes[objective] for place, objective in joint.goals],
        replace(parts[0].places, candidates=parts[0].places.candidates[columns[0]]),
        counts,
        [(moved(measure, place), most) for place, part in enumerate(parts) for measure, most in part.bounds],
        SideLimits.joined(len(names), [part.limits.among(own) for part, own in zip(parts, columns)]),
        run,
    )


def _of_sites(rule: Rule, places: Places) -> Rule:
    """The total of `sites` is their number."""
    is_number = find_column(rule.column, [SITES]) and not find_column(SITES, places.sites.columns)
    return replace(rule, verb=COUNT, column="") if rule.verb == "total" and is_number else rule


def _counts(problem: Problem, candidates: int) -> range:
    least, most = site_counts(problem)
    if not 1 <= least <= candidates:
        raise (InputError if least < 1 else Impossible)(
            f"{least:,} sites cannot open. Give facilities=P from 1 to {candidates:,}, "
            "the number of candidate sites."
        )
    return range(least, min(most or candidates, candidates) + 1)


def _are_few(size: int, counts: range, most: int) -> bool:
    return all(total <= most for total in accumulate(comb(size, count) for count in counts))


def _notes(places: Places, columns: Columns) -> list[str]:
    notes, matrices = [], columns.matrices
    if not places.data.has_pairs and not places.data.has_points and places.data.sites is None:
        network = places.data.network
        if len(network.tails) >= len(network.nodes) and not np.isin(network.tails, network.heads).any():
            notes.append(
                "Every node counts as a client and as a site, although none is in both columns. If each row "
                "is a client and a site, say so with client=COLUMN and site=COLUMN."
            )
    if places.data.has_pairs and len(idle := np.setdiff1d(places.candidates, places.pairs[1])):
        names = [places.site_names[site] for site in idle]
        notes.append(
            f"No client is paired with {counted(len(idle), 'site')} of the file: {listing(names, 5)}."
        )
    if places.data.has_pairs and len(matrices) > 1:
        order = np.lexsort([column.integers for column in matrices])
        if any((np.diff(np.take_along_axis(column.integers, order, 1)) < 0).any() for column in matrices):
            notes.append(
                f"The columns {listing([column.name for column in matrices])} disagree on which site is "
                "nearest. Each is measured to the open site that is nearest by that column."
            )
    return notes
