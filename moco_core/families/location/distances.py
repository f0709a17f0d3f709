"""The distances from clients to candidate sites: between points, along a graph, or as given."""

from dataclasses import replace
from math import isqrt

import numpy as np

from moco_core.engine.run import Run
from moco_core.engine.vectors import beyond
from moco_core.families.location.places import Places
from moco_core.families.path.distances import dijkstra, star_arrays
from moco_core.model.choices import MOST_DECIMALS
from moco_core.model.dataset import Column, Dataset
from moco_core.model.errors import InputError, counted, quoted
from moco_core.model.family import is_directed
from moco_core.model.numbers import LARGEST_TOTAL, Array
from moco_core.model.problem import Problem

DISTANCE = "distance"
_PAIRS_BETWEEN_CHECKS = 100_000
_FLOAT_ERROR = 1e-14
_EARTH_RADIUS_KM = 6371.0088


def distances(problem: Problem, column: str, places: Places, run: Run) -> Column:
    """A row a client, a column a candidate site; -1 where the client cannot reach the site."""
    if problem.data.has_points:
        measured = _between_points(problem, places, run)
    elif problem.metric is not None:
        given = "as the pairs give them" if problem.data.has_pairs else "shortest paths in the graph"
        raise InputError(f"A metric applies to points with x and y. Here distances are {given}.")
    elif problem.data.has_pairs:
        measured = _as_given(problem, column, places)
    else:
        measured = _along_graph(problem, column, places.homes[places.candidates], run)
    if int(measured.integers.max(initial=0)) * len(measured.integers) >= LARGEST_TOTAL:
        raise InputError(
            "The distances have too many digits. Round them with decimals=N, or use a larger unit."
        )
    return measured


def _lengths(problem: Problem, name: str) -> Column:
    column = problem.data.numbers(name, problem.decimals)
    if len(negative := np.flatnonzero(column.integers < 0)):
        raise InputError(
            f"Column {quoted(column.name)} is negative in {problem.data.where(negative[0])}, "
            "but a distance cannot be. Correct it or remove the row."
        )
    return column


def _as_given(problem: Problem, name: str, places: Places) -> Column:
    column, (client, site), data = _lengths(problem, name), places.pairs, problem.data
    rows = np.flatnonzero(np.isin(site, places.candidates))
    cells = client[rows], np.searchsorted(places.candidates, site[rows])
    matrix = np.full((len(places.client_names), len(places.candidates)), -1)
    matrix[cells] = column.integers[rows]
    for row in rows[matrix[cells] != column.integers[rows]][:1]:
        same = (client == client[row]) & (site == site[row]) & (column.integers != column.integers[row])
        raise InputError(
            f"The client {quoted(places.client_names[client[row]])} and the site "
            f"{quoted(places.site_names[site[row]])} have one {quoted(column.name)} in {data.where(row)} and "
            f"another in {data.where(int(np.argmax(same)))}. Keep one row for each pair."
        )
    return replace(column, integers=matrix)


def _along_graph(problem: Problem, name: str, sites: Array, run: Run) -> Column:
    column, network = _lengths(problem, name), problem.data.network
    along, far = network.tails != network.heads, beyond(column.integers)
    star = star_arrays(
        len(network.nodes), network.heads, network.tails, along, along & (not is_directed(problem))
    )
    is_terminal = np.array(network.nodes.isin(problem.data.terminals))
    owners = np.repeat(np.arange(len(network.nodes)), np.diff(star[0]))
    matrix = np.empty((len(network.nodes), len(sites)), dtype=np.int64)
    for index, site in enumerate(sites.tolist()):
        run.check()
        usable = ~is_terminal[owners] | (owners == site)
        matrix[:, index] = dijkstra(*star, usable, column.integers, False, site, 0, -1, 0, far)[0]
    return Column(column.name, np.where(matrix == far, -1, matrix), column.places, column.notes)


def _between_points(problem: Problem, places: Places, run: Run) -> Column:
    data, decimals, count = problem.data, problem.decimals, len(problem.data.table)
    tables = [data, places.sites] if places.are_apart else [data]
    x, y = (_coordinates(tables, axis, decimals) for axis in (0, 1))
    sites = count + places.candidates if places.are_apart else places.homes[places.candidates]
    metric = problem.metric or ("euclidean" if y.name.casefold()[:3] != "lat" else "great-circle")
    matrix, rounded = np.empty((count, len(sites)), dtype=np.int64), False
    for clients in np.array_split(np.arange(len(matrix)), 1 + matrix.size // _PAIRS_BETWEEN_CHECKS):
        run.check()
        if metric == "great-circle":
            matrix[clients], rounded = _great_circle(x, y, clients, sites, decimals), True
        else:
            matrix[clients], is_exact = _in_the_plane(x, y, clients, sites, decimals, metric)
            rounded |= not is_exact
    notes = [*x.notes, *y.notes] + [
        f"The {metric} distances were rounded to {counted(decimals, 'decimal place')}."
    ] * rounded
    kept, common = decimals, int(np.gcd.reduce(matrix, axis=None))
    while kept and not common % 10:
        kept, common = kept - 1, common // 10
    name = f"{DISTANCE} (km)" if metric == "great-circle" else DISTANCE
    return Column(name, matrix // 10 ** (decimals - kept), kept, tuple(notes))


def _coordinates(tables: list[Dataset], axis: int, decimals: int) -> Column:
    """Of all the tables' points, on one grid."""
    names = [(table, table.place_pair[axis]) for table in tables if table.place_pair]
    parts = [table.numbers(name, _finest(table, name, decimals)) for table, name in names]
    places = max(part.places for part in parts)
    if any(int(np.abs(p.integers).max()) * 10 ** (places - p.places) >= LARGEST_TOTAL for p in parts):
        raise InputError("The coordinates of the clients and of the sites differ too much. Use one unit.")
    integers = np.concatenate([part.integers * 10 ** (places - part.places) for part in parts])
    return Column(parts[0].name, integers, places, tuple(note for part in parts for note in part.notes))


def _in_the_plane(
    x: Column, y: Column, clients: Array, sites: Array, decimals: int, metric: str
) -> tuple[Array, bool]:
    """The distances rounded half to even, and whether they all were exact."""
    grid = max(x.places, y.places)
    across, up = (np.abs(c.integers[clients, None] - c.integers[sites]) for c in (x, y))
    sides = across * 10.0 ** (decimals - x.places), up * 10.0 ** (decimals - y.places)
    rough = np.minimum(np.add(*sides) if metric == "manhattan" else np.hypot(*sides), LARGEST_TOTAL)
    nearest, error = np.rint(rough), _FLOAT_ERROR * rough
    is_rounded = bool((np.abs(rough - nearest) > error).any())
    # Integers settle what floating point leaves in doubt.
    doubtful = np.abs(rough - nearest) >= 0.5 - error if is_rounded else np.ones(rough.shape, dtype=bool)
    across, up = (
        side[doubtful].astype(object) * 10 ** (grid - c.places) for side, c in ((across, x), (up, y))
    )
    squares = (across + up) ** 2 if metric == "manhattan" else across**2 + up**2
    roots, some_rounded = _roots(squares * 100**decimals, 10**grid)
    matrix = nearest.astype(np.int64)
    matrix[doubtful] = np.minimum(roots, LARGEST_TOTAL)
    return matrix, not (is_rounded or some_rounded)


def _finest(data: Dataset, name: str, decimals: int) -> int:
    """Coordinates keep more places than distances do, or `decimals=0` would move the points."""
    for places in range(MOST_DECIMALS, decimals, -3):
        try:
            data.numbers(name, places)
        except InputError:
            continue
        return places
    return decimals


def _roots(squares: Array, divisor: int) -> tuple[Array, bool]:
    """``sqrt(square) / divisor``, rounded half to even, and whether any was rounded."""
    doubled = np.frompyfunc(isqrt, 1, 1)(4 * squares)
    is_exact = doubled * doubled == 4 * squares
    nearest = (doubled + divisor) // (2 * divisor)
    is_half = is_exact & (doubled % (2 * divisor) == divisor)
    return nearest - (is_half & (nearest % 2 == 1)), not (is_exact & (doubled % (2 * divisor) == 0)).all()


def _great_circle(x: Column, y: Column, clients: Array, sites: Array, decimals: int) -> Array:
    longitude, latitude = (np.radians(column.integers / 10**column.places) for column in (x, y))
    if np.abs(latitude).max() > np.pi / 2 or np.abs(longitude).max() > 2 * np.pi:
        raise InputError(
            f"Great-circle distances need longitudes in {quoted(x.name)} and latitudes in {quoted(y.name)}, "
            "in degrees. These values are out of range: use metric='euclidean'."
        )
    north, east = (np.sin((angle[clients, None] - angle[sites]) / 2) ** 2 for angle in (latitude, longitude))
    haversine = np.minimum(north + np.cos(latitude)[clients, None] * np.cos(latitude[sites]) * east, 1)
    kilometres = 2 * _EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine))
    return np.minimum(np.rint(kilometres * 10**decimals), LARGEST_TOTAL).astype(np.int64)
