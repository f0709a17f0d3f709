"""Coordinates of nodes, and the lengths that follow from them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from moco_core.model.cells import as_text
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, counted, listing, quoted
from moco_core.model.names import find_column, is_longitude, place_columns
from moco_core.model.numbers import Array

_EARTH_RADIUS = 6_371_008.8


@dataclass(frozen=True, eq=False)
class Places:
    """``points`` has the float columns x and y, indexed by node name."""

    points: pd.DataFrame
    geographic: bool = False


def places_of(names: object, x: pd.Series, y: pd.Series, geographic: bool) -> Places:
    """Nodes whose coordinates are no numbers are left out: a drawing can do without them."""
    points = pd.DataFrame({"x": _floats(x), "y": _floats(y)}, index=pd.Index(names, dtype=str))
    points = points[(points.abs() < 1e15).all(axis=1) & ~points.index.duplicated()]
    return Places(points, geographic and within_globe(points))


def within_globe(points: pd.DataFrame) -> bool:
    return bool((points["x"].abs() <= 360).all() and (points["y"].abs() <= 90).all())


def _floats(cells: pd.Series) -> Array:
    if cells.dtype.kind not in "if":
        cells = cells.astype(str).str.replace(",", ".").str.replace("−", "-")
    return pd.to_numeric(cells, errors="coerce").to_numpy(dtype=float, na_value=np.nan)


def places_of_records(nodes: Mapping[str, Mapping[str, str]], geographic: bool) -> Places | None:
    keys = list(dict.fromkeys(key for attributes in nodes.values() for key in attributes))
    if not (pair := place_columns([key for key in keys if key not in ("x", "y")]) or place_columns(keys)):
        return None
    x, y = (pd.Series([attributes.get(key, "") for attributes in nodes.values()]) for key in pair)
    places = places_of(list(nodes), x, y, geographic or is_longitude(pair[0]))
    return places if len(places.points) else None


def places_of_table(table: Dataset, nodes: pd.Index) -> Places:
    """The column that names most of the graph's nodes is the key, unless the user chose one."""
    if table.place_pair is None:
        raise InputError(
            f"The table of nodes has no coordinates among {listing(table.columns)}. "
            "Call them x and y, or name them with xy=(X, Y)."
        )
    x, y = table.place_pair
    keys = [table.name_column] if table.name_column else [c for c in table.columns if c not in (x, y)]
    if not keys:
        raise InputError("The table of coordinates needs a column with the nodes' names.")
    names = max((as_text(table.table[key]) for key in keys), key=lambda cells: nodes.isin(cells).sum())
    return places_of(names, table.table[x], table.table[y], table.geographic or is_longitude(x))


def with_places(data: Dataset, places: Places) -> Dataset:
    """Adds the column ``length`` too, if there is none. It is empty where an end is not placed."""
    network, notes, table = data.network, list(data.notes), data.table
    points = places.points.reindex(network.nodes)
    unplaced = points.index[points["x"].isna()]
    if len(unplaced) == len(points):
        raise InputError(
            f"The coordinates are for other nodes ({listing(places.points.index, 3)}) "
            f"than the graph has ({listing(network.nodes, 3)}). Use the same names in both."
        )
    if len(unplaced):
        notes.append(f"No coordinates for {counted(len(unplaced), 'node')}, such as {quoted(unplaced[0])}.")
    xy = points.to_numpy()
    lengths = distances(xy[network.tails], xy[network.heads], places.geographic)
    if not find_column("length", data.columns) and np.isfinite(lengths).any():
        name = "length (m)" if places.geographic else "length"
        table = table.assign(**{name: lengths.round(1 if places.geographic else 6)})
        unknown = int(np.isnan(lengths).sum())
        gaps = f" It is empty for {counted(unknown, 'edge')} with an end that is not placed." * bool(unknown)
        notes.append(f"The column {quoted(name)} is the straight distance between an edge's ends.{gaps}")
    return replace(
        data, table=table, notes=tuple(notes), coordinates=points.dropna(), geographic=places.geographic
    )


def distances(starts: Array, stops: Array, geographic: bool) -> Array:
    """Between rows of x, y: in the plane, or in metres along great circles."""
    if not geographic:
        return np.hypot(*(stops - starts).T)
    (lon1, lat1), (lon2, lat2) = np.radians(starts).T, np.radians(stops).T
    haversine = np.sin((lat2 - lat1) / 2) ** 2 + np.cos(lat1) * np.cos(lat2) * np.sin((lon2 - lon1) / 2) ** 2
    return 2 * _EARTH_RADIUS * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))
