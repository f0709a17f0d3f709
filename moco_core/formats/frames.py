"""Data that are already in Python: DataFrames and networkx graphs."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from moco_core.formats.graphs import GraphRecords, cell_text, texts_of
from moco_core.formats.options import ReadOptions
from moco_core.formats.places import places_of_table, with_places
from moco_core.formats.roles import with_roles
from moco_core.formats.siting import with_sites
from moco_core.formats.tables import distinct_names
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError

if TYPE_CHECKING:
    import networkx as nx


def from_frame(
    frame: pd.DataFrame,
    *,
    directed: bool | None = None,
    ends: tuple[str, str] | None = None,
    nodes: pd.DataFrame | None = None,
    client: str | None = None,
    site: str | None = None,
    sites: pd.DataFrame | None = None,
    no_guess: str | Sequence[str] = (),
) -> Dataset:
    """A copy of a DataFrame with one row an element. Messages count its rows from 0, as `iloc` does.

    ``ends`` names an edge's two columns where their names do not tell. ``nodes`` holds names and
    coordinates. ``client`` and ``site`` name the columns of a table of such pairs, and ``sites`` has one row
    a site. An index that has a name or holds text becomes a column. One-way columns and rows such as
    totals are found as in a file, with a note, unless ``directed`` or ``no_guess`` says otherwise.

    >>> from_frame(pd.DataFrame({"from": ["A"], "to": ["B"], "cost": [0.1]})).columns
    ('from', 'to', 'cost')
    """
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"from_frame() needs a pandas DataFrame, not a {type(frame).__name__}.")
    if frame.empty:
        raise InputError("The table is empty: it has no rows of data.")
    columns = [(cell_text(name), cells) for name, cells in frame.items()]
    index = frame.index
    if any(index.names) or (index.nlevels == 1 and index.dtype.kind not in "iuf"):
        levels = [
            (cell_text(name) or "name", index.get_level_values(i)) for i, name in enumerate(index.names)
        ]
        taken = {name for name, _ in columns}
        columns = [(name, level.to_series()) for name, level in levels if name not in taken] + columns
    names = distinct_names(name for name, _ in columns)
    table = pd.DataFrame({name: _cells(cells) for name, (_, cells) in zip(names, columns)})
    options = ReadOptions(ends=ends, client=client, site=site, no_guess=no_guess, directed=directed)
    data = with_roles(Dataset(table, row_numbers=np.arange(len(table))), options)
    data = replace(data, directed=bool(directed or data.directed))
    if sites is not None:
        data = with_sites(data, from_frame(sites, no_guess=no_guess))
    if nodes is None:
        return data
    return with_places(data, places_of_table(from_frame(nodes, no_guess=no_guess), data.network.nodes))


def _cells(cells: pd.Series) -> pd.Series:
    if cells.dtype in (np.int64, np.float64):
        return cells.reset_index(drop=True)
    if cells.dtype.kind == "b" and not cells.hasnans:
        return cells.astype(np.int64).reset_index(drop=True)
    values = cells.to_numpy() if cells.dtype == np.float32 else cells.astype(object)
    return pd.Series([cell_text(value) for value in values], dtype="str")


def from_networkx(graph: "nx.Graph") -> Dataset:
    """One row an edge, in the order of ``graph.edges``; parallel edges and isolated nodes are kept.

    Coordinates come from the node attributes x and y, lon and lat, or pos.

    >>> import networkx as nx
    >>> from_networkx(nx.DiGraph([("A", "B", {"cost": 2})])).directed
    True
    """
    if not hasattr(graph, "is_directed"):
        raise InputError(f"from_networkx() needs a networkx graph, not a {type(graph).__name__}.")
    records = GraphRecords(graph.is_directed(), geographic="4326" in str(graph.graph.get("crs", "")))
    for node, attributes in graph.nodes(data=True):
        position = attributes.get("pos")
        xy = zip("xy", position) if isinstance(position, tuple | list | np.ndarray) else ()
        records.add_node(node, texts_of([*xy, *attributes.items()]))
    for source, target, attributes in graph.edges(data=True):
        records.add_edge(source, target, texts_of(attributes.items()))
    return records.dataset()
