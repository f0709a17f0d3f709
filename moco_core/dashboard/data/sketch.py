"""A project as the plain data that the canvas edits, and back."""

from dataclasses import replace

import numpy as np
import pandas as pd
from pydantic import BaseModel, ConfigDict, Field
from pydantic.alias_generators import to_camel

from moco_core.dashboard.data.edits import with_columns_changed
from moco_core.model.cells import as_text
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError
from moco_core.model.family import family_of, has_links
from moco_core.model.numbers import Array
from moco_core.model.project import Project
from moco_core.plots.layout import layout_of

# Of nodes, and of edges.
MOST_DRAWN = 600
MOST_COLUMNS = 40
_LAYOUT_WIDTH = 600


class _Part(BaseModel):
    model_config = ConfigDict(alias_generator=to_camel, populate_by_name=True, allow_inf_nan=False)


class Node(_Part):
    id: str
    name: str
    x: float
    y: float


class Edge(_Part):
    id: str
    tail: str
    head: str
    cells: dict[str, str]


class Column(_Part):
    id: str
    name: str
    numeric: bool


class Sketch(_Part):
    """Parts refer to each other by ids, so that they can be renamed."""

    nodes: list[Node] = Field(max_length=MOST_DRAWN + 1)
    edges: list[Edge] = Field(max_length=MOST_DRAWN + 1)
    columns: list[Column]
    ends: tuple[str, str]
    directed: bool
    source: str | None
    target: str | None
    terminals: list[str] = []
    # Until the user marks the target, it is the newest node.
    target_follows: bool
    # How much wider than high one unit is drawn: below 1 for degrees of longitude.
    stretch: float


def is_graph(project: Project) -> bool:
    return (
        has_links(project)
        and family_of(project).rows != "pairs"
        and not project.dataset.points
        and not (project.dataset.has_pairs and family_of(project).rows == "places")
    )


def sketch_of(project: Project) -> Sketch:
    data = project.dataset
    if max(len(data.table), len(data.network.nodes)) > MOST_DRAWN or len(data.columns) > MOST_COLUMNS:
        raise InputError(
            f"This graph is too large to edit by hand: the drawing takes up to {MOST_DRAWN} nodes, "
            f"{MOST_DRAWN} edges and {MOST_COLUMNS} columns."
        )
    network, (places, stretch) = data.network, _places(data)
    cells = {
        f"c{name}": as_text(data.table[name]).tolist() for name in data.columns if name not in data.end_pair
    }
    measured = {objective.column for objective in project.objectives}

    def node_id(name: str | None) -> str | None:
        try:
            return None if name is None else f"n{network.find(name, 'end')}"
        except InputError:
            return None

    return Sketch(
        nodes=[
            Node(id=f"n{i}", name=name, x=x, y=y)
            for i, (name, (x, y)) in enumerate(zip(network.nodes, places))
        ],
        edges=[
            Edge(id=f"e{row}", tail=f"n{tail}", head=f"n{head}", cells={c: cells[c][row] for c in cells})
            for row, (tail, head) in enumerate(zip(network.tails, network.heads))
        ],
        columns=[
            Column(id=c, name=c[1:], numeric=c[1:] in measured or data.is_numeric(c[1:])) for c in cells
        ],
        ends=data.end_pair,
        directed=data.directed if project.directed is None else project.directed,
        source=node_id(project.source),
        target=node_id(project.target),
        terminals=list(filter(None, map(node_id, project.terminals or ()))),
        target_follows=not len(data.table),
        stretch=stretch,
    )


def redrawn(project: Project, before: Sketch, after: Sketch) -> Project:
    """The project, which ``before`` shows, as ``after`` shows it."""
    names = {node.id: node.name for node in after.nodes}
    nodes = pd.Index(list(names.values()), dtype=str)
    renamed = {node.name: names[node.id] for node in before.nodes if node.id in names}
    if project.dataset.terminals or project.candidates:
        # An undo may bring back a sketch with other ids.
        renamed = {name: name for name in nodes} | renamed
    table = pd.DataFrame(
        {
            after.ends[0]: pd.Categorical([names[edge.tail] for edge in after.edges], nodes),
            after.ends[1]: pd.Categorical([names[edge.head] for edge in after.edges], nodes),
            **{
                c.name: pd.array([e.cells.get(c.id, "") for e in after.edges], dtype="str")
                for c in after.columns
            },
        }
    )
    old = project.dataset
    data = Dataset(
        table,
        after.directed,
        ends=after.ends,
        coordinates=pd.DataFrame([(n.x, n.y) for n in after.nodes], nodes, ["x", "y"], dtype=float),
        geographic=old.geographic,
        terminals=frozenset(renamed[name] for name in old.terminals if name in renamed),
        mark=old.mark,
        mark_is_stated=old.mark_is_stated,
    )
    now_called = {column.id: column.name for column in after.columns}
    columns = {c.name: now_called[c.id] for c in before.columns if c.id in now_called}
    known = {*columns.values(), *(set(old.columns) - columns.keys())}
    added = [column.name for column in after.columns if column.numeric and column.name not in known]
    return replace(
        with_columns_changed(project, data, columns, added),
        source=names.get(after.source or ""),
        target=names.get(after.target or ""),
        terminals=tuple(names[node] for node in after.terminals if node in names) or None,
        directed=None,
        candidates=tuple(renamed[name] for name in project.candidates or () if name in renamed) or None,
    )


def _places(data: Dataset) -> tuple[Array, float]:
    """The data's own coordinates where it has them, so that an edit leaves them as they are."""
    nodes = data.network.nodes
    if not len(nodes):
        return np.empty((0, 2)), 1
    layout = layout_of(data)
    if not layout.given or data.coordinates is None:
        shifted = layout.places - layout.places.min(axis=0)
        return (shifted * _LAYOUT_WIDTH / (shifted.max() or 1)).round(), 1
    own = data.coordinates.reindex(nodes)[["x", "y"]].to_numpy(float)
    known = np.isfinite(own).all(axis=1)
    width = np.ptp(own[known, 0])
    stretch = float(np.ptp(layout.places[known, 0]) / width) if width else 1
    return np.where(known[:, None], own, layout.places / [stretch, 1]), stretch
