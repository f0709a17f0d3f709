"""GeoJSON: lines are edges that meet at their end points, and points are nodes or clients."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from moco_core.formats import memory
from moco_core.formats.graphs import GraphRecords, cell_text
from moco_core.formats.json_data import part, record_of
from moco_core.formats.places import distances
from moco_core.formats.records import Columns
from moco_core.formats.reference_systems import System, system_of
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, counted
from moco_core.model.names import end_columns, find_column
from moco_core.model.numbers import Array

Shape = tuple[dict[str, str], Array]


def read_geojson(document: dict[str, Any]) -> Dataset:
    features = part(document, "features", list, "The collection")
    points: list[Shape] = []
    lines: list[Shape] = []
    for number, feature in enumerate(features, 1):
        memory.watch(number)
        where = f"Feature {number}"
        properties = record_of(part(feature, "properties", dict, where, {}), where)
        geometry = part(feature, "geometry", dict, where, {})
        kind, given = geometry.get("type"), geometry.get("coordinates")
        if kind == "Point" or (kind == "MultiPoint" and isinstance(given, list) and len(given) == 1):
            named = {"id": cell_text(feature["id"])} if "id" in feature else {}
            points.append((named | properties, _positions([given] if kind == "Point" else given, where)))
        elif kind in ("LineString", "MultiLineString"):
            given = part(geometry, "coordinates", list, where)
            pieces = [_positions(piece, where) for piece in ([given] if kind == "LineString" else given)]
            if not pieces or any((one[-1] != other[0]).any() for one, other in pairwise(pieces)):
                raise InputError(f"{where} is a line with gaps. Split it into single lines.")
            lines.append((properties, np.concatenate(pieces)))
    if not points and not lines:
        raise InputError("The collection is empty: it has no lines and no points.")
    geographic, note = _system(document)
    if geographic and not (abs(np.concatenate([shape for _, shape in points + lines])) <= (360, 90)).all():
        geographic = False
        note = "The coordinates are too large for longitude and latitude, so they are taken to be flat."
    notes = [note] if note else []
    data = _network(lines, points, geographic) if lines else _point_table(points, geographic)
    if skipped := len(features) - len(points) - len(lines):
        notes.append(f"Left out {counted(skipped, 'feature')} with neither a line nor a point.")
    return replace(data, notes=(*data.notes, *notes))


def _system(document: dict[str, Any]) -> System:
    """GeoJSON is in longitude and latitude, unless it names another system as its first version allowed."""
    if "crs" not in document:
        return System(True)
    if (crs := document["crs"]) is None:
        return System(
            False, "The file says that its coordinate system is unknown, so it is taken to be flat."
        )
    if isinstance(crs, dict) and isinstance(given := crs.get("properties"), dict):
        code = given.get("code") and f"EPSG:{given['code']}"
        crs = given.get("name") or given.get("urn") or code or given.get("href") or crs
    return system_of(str(crs))


def _positions(given: Any, where: str) -> Array:
    try:
        if all(isinstance(position, list) for position in given):
            positions = np.array([(float(x), float(y)) for x, y, *_ in given])
            if len(positions) and (abs(positions) < 1e15).all():
                return positions
    except (TypeError, ValueError):
        pass
    raise InputError(f"{where} has faulty coordinates. Each position needs two numbers.")


def _xy(position: Array) -> dict[str, str]:
    return {"x": cell_text(position[0]), "y": cell_text(position[1])}


def _point_table(points: list[Shape], geographic: bool) -> Dataset:
    table = Columns(properties | _xy(shape[0]) for properties, shape in points).frame()
    return Dataset(table, row_word="point", places=("x", "y"), geographic=geographic, mark=".")


def _network(lines: list[Shape], points: list[Shape], geographic: bool) -> Dataset:
    """An end is named by the line's properties, or by a point at the same place, or by its coordinates."""
    graph = GraphRecords(geographic=geographic)
    names: dict[tuple[float, ...], str] = {}
    for properties, shape in points:
        keys = [key for word in ("name", "id", "label") for key in find_column(word, list(properties))]
        if keys:
            names[tuple(shape[0])] = properties[keys[0]]
    if len(set(names.values())) < len(names):
        names.clear()
        graph.notes.append("The points' names repeat, so nodes are named by their coordinates.")
    keys = list(dict.fromkeys(key for properties, _ in lines for key in properties))
    end_keys, has_length = end_columns(keys), find_column("length", keys)
    length = "length (m)" if geographic else "length"
    for properties, shape in lines:
        ends = []
        for side, position in enumerate((shape[0], shape[-1])):
            xy = _xy(position)
            name = names.get(tuple(position)) or f"{xy['x']},{xy['y']}"
            ends.append(properties.pop(end_keys[side], "") if end_keys else name)
            graph.nodes.setdefault(ends[-1], xy)
        if not has_length:
            properties[length] = (
                f"{distances(shape[:-1], shape[1:], geographic).sum():.{1 if geographic else 6}f}"
            )
        graph.add_edge(ends[0], ends[1], properties)
    if not has_length:
        graph.notes.append(f"The column '{length}' is measured along each line.")
    return graph.dataset()
