"""TSPLIB's instances, with the distances and the rounding that Reinelt's description lays down."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from moco_core.model.dataset import LEG, Dataset
from moco_core.model.errors import InputError, quoted, require_one_of
from moco_core.model.numbers import Array

MOST_NODES = 2000
_KEYWORD = re.compile(
    r"^[ \t]*([A-Z][A-Z0-9_]{2,})[ \t]*(?::(.*)|$|(?<=SECTION))", re.MULTILINE | re.IGNORECASE
)
# The description's own values: the published optima rest on them.
_PI, _EARTH_RADIUS = 3.141592, 6378.388


@dataclass(frozen=True, eq=False)
class Cities:
    """One file. ``places`` are only for drawing."""

    name: str
    nodes: list[str]
    distances: Array
    places: Array | None
    geographic: bool
    notes: tuple[str, ...]


def _nearest(values: Array) -> Array:
    return np.floor(values + 0.5)


def _sides(points: Array) -> Array:
    return np.abs(points[:, None] - points)


def _squares(points: Array) -> Array:
    return (_sides(points) ** 2).sum(axis=2)


def _degrees(points: Array) -> Array:
    """From degrees, with minutes after the point."""
    return np.trunc(points) + 5 * (points - np.trunc(points)) / 3


def _on_the_globe(points: Array) -> Array:
    latitude, longitude = (_PI * _degrees(points) / 180).T
    east, north = (np.cos(angle[:, None] - angle) for angle in (longitude, latitude))
    cosine = 0.5 * ((1 + east) * north - (1 - east) * np.cos(latitude[:, None] + latitude))
    return np.floor(_EARTH_RADIUS * np.arccos(cosine.clip(-1, 1)) + 1)


_DISTANCES: dict[str, Callable[[Array], Array]] = {
    **dict.fromkeys(("EUC_2D", "EUC_3D"), lambda points: _nearest(np.sqrt(_squares(points)))),
    **dict.fromkeys(("MAN_2D", "MAN_3D"), lambda points: _nearest(_sides(points).sum(axis=2))),
    **dict.fromkeys(("MAX_2D", "MAX_3D"), lambda points: _nearest(_sides(points).max(axis=2))),
    "CEIL_2D": lambda points: np.ceil(np.sqrt(_squares(points))),
    "ATT": lambda points: np.ceil(np.sqrt(_squares(points) / 10)),
    "GEO": _on_the_globe,
}
# Whether the triangle is the upper one when read by rows, and whether it leaves out the diagonal.
_TRIANGLES = {
    f"{side}{diagonal}_{way}": ((side == "UPPER") == (way == "ROW"), int(not diagonal))
    for side in ("UPPER", "LOWER")
    for diagonal in ("", "_DIAG")
    for way in ("ROW", "COL")
}


def read_tsplib(text: str, name: str) -> Cities:
    parts = _parts(text)
    kind = (parts.get("TYPE", "").upper().split() or ["TSP"])[0]
    if kind not in ("TSP", "ATSP", "CVRP"):
        raise InputError(f"This TSPLIB file is of the type {quoted(kind)}. Only TSP and ATSP can be read.")
    for section in ("FIXED_EDGES_SECTION", "EDGE_DATA_SECTION"):
        if section in parts:
            raise InputError(
                f"The {section} is not read. Remove it, and say the same with rules such as 'require 1 -> 2'."
            )
    if not re.fullmatch("[0-9]{1,9}", size := _part(parts, "DIMENSION")) or not 2 <= int(size) <= MOST_NODES:
        raise InputError(
            f"The DIMENSION must be a whole number from 2 to {MOST_NODES:,}, not {quoted(size)}."
        )
    measure, count = _part(parts, "EDGE_WEIGHT_TYPE").upper(), int(size)
    require_one_of("EDGE_WEIGHT_TYPE", measure, [*_DISTANCES, "EXPLICIT"])
    notes = ("Only the distances are read: a tour has no demands and no capacity.",) * (kind == "CVRP")
    if measure == "EXPLICIT":
        shown = (
            _points(parts, "DISPLAY_DATA_SECTION", count, 2)[1] if "DISPLAY_DATA_SECTION" in parts else None
        )
        return Cities(
            name, [str(node + 1) for node in range(count)], _matrix(parts, count), shown, False, notes
        )
    nodes, points = _points(parts, "NODE_COORD_SECTION", count, 3 if measure.endswith("3D") else 2)
    places = _degrees(points)[:, ::-1] if measure == "GEO" else points[:, :2]
    return Cities(name, nodes, _DISTANCES[measure](points), places, measure == "GEO", notes)


def _parts(text: str) -> dict[str, str]:
    """Each keyword's value, or the text of its section."""
    found, parts = list(_KEYWORD.finditer(text)), dict[str, str]()
    for match, stop in zip(found, [*(match.start() for match in found[1:]), len(text)]):
        if (keyword := match[1].upper()) in parts and keyword not in ("COMMENT", "EOF"):
            raise InputError(f"{keyword} stands twice. Put each instance in a file of its own.")
        body = text[match.end() : stop] if keyword.endswith("SECTION") else ""
        parts[keyword] = f"{match[2] or ''} {body}".strip()
    return parts


def _part(parts: dict[str, str], keyword: str) -> str:
    if keyword not in parts:
        raise InputError(f"This TSPLIB file has no {keyword}. It may be cut short; if not, add that.")
    return parts[keyword]


def _numbers(parts: dict[str, str], section: str, count: int) -> Array:
    words = pd.Series(_part(parts, section).split(), dtype=object)
    numbers = pd.to_numeric(words, errors="coerce").to_numpy(dtype=float)
    if len(odd := np.flatnonzero(~(np.abs(numbers) < 1e15))):
        raise InputError(
            f"The {section} holds {quoted(words[odd[0]])}, but needs numbers of up to 15 digits."
        )
    if len(numbers) != count:
        raise InputError(
            f"The {section} has {len(numbers):,} numbers, but the DIMENSION calls for {count:,}. "
            "The file may be cut short; if not, correct one of them."
        )
    return numbers


def _points(parts: dict[str, str], section: str, count: int, axes: int) -> tuple[list[str], Array]:
    """In the order of the nodes' numbers."""
    rows = _numbers(parts, section, count * (1 + axes)).reshape(count, -1)
    numbers, first = np.unique(rows[:, 0], return_index=True)
    if len(numbers) < count or (numbers % 1).any():
        raise InputError(f"Each line of the {section} must start with a whole number of its own.")
    return [str(int(number)) for number in numbers], rows[first, 1:]


def _matrix(parts: dict[str, str], count: int) -> Array:
    layout = _part(parts, "EDGE_WEIGHT_FORMAT").upper()
    require_one_of("EDGE_WEIGHT_FORMAT", layout, ["FULL_MATRIX", *_TRIANGLES])
    if layout == "FULL_MATRIX":
        return _numbers(parts, "EDGE_WEIGHT_SECTION", count * count).reshape(count, count)
    is_upper, offset = _TRIANGLES[layout]
    cells = np.triu_indices(count, offset) if is_upper else np.tril_indices(count, -offset)
    matrix = np.zeros((count, count))
    matrix[cells] = matrix[cells[::-1]] = _numbers(parts, "EDGE_WEIGHT_SECTION", len(cells[0]))
    return matrix


def dataset_of_cities(files: Sequence[Cities], is_directed: bool) -> Dataset:
    """Files with the same nodes make one complete graph, with costs c1, c2, ... It is drawn as the first."""
    first, count = files[0], len(files[0].nodes)
    for other in files[1:]:
        if other.nodes != first.nodes:
            sizes = f"have {count:,} and {len(other.nodes):,}" if count != len(other.nodes) else ""
            raise InputError(
                f"{quoted(first.name)} and {quoted(other.name)} must have the same cities, but they "
                f"{sizes or 'number them differently'}. Give one file for each objective of one instance."
            )
    is_directed = is_directed or any((file.distances != file.distances.T).any() for file in files)
    pairs = np.nonzero(~np.eye(count, dtype=bool)) if is_directed else np.triu_indices(count, 1)
    nodes = pd.Index(first.nodes, dtype=str)
    table = {end: pd.Categorical.from_codes(codes, nodes) for end, codes in zip(("source", "target"), pairs)}
    for place, file in enumerate(files, 1):
        costs = file.distances[pairs]
        table[f"c{place}"] = costs if (costs % 1).any() else costs.astype(np.int64)
    drawn = next((file for file in files if file.places is not None), first)
    return Dataset(
        pd.DataFrame(table),
        bool(is_directed),
        tuple(dict.fromkeys(note for file in files for note in file.notes)),
        row_word=LEG,
        ends=("source", "target"),
        coordinates=None if drawn.places is None else pd.DataFrame(drawn.places, nodes, ["x", "y"]),
        geographic=drawn.geographic,
    )
