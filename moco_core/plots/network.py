"""A graph with a path, a tree or a tour drawn on it."""

from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from moco_core.analysis.elements import bottlenecks, rows_of
from moco_core.analysis.rules.fit import marks_of
from moco_core.analysis.sentence import stated
from moco_core.model.dataset import Dataset
from moco_core.model.family import family_of
from moco_core.model.names import tidy
from moco_core.model.numbers import Array
from moco_core.model.problem import Problem, objectives_of
from moco_core.model.result import Solution
from moco_core.model.scale import Axis
from moco_core.plots.backdrop import Box, backdrop
from moco_core.plots.layout import layout_of
from moco_core.plots.link_labels import MOST_LABELLED_LINKS, LinkLabels, placed_labels
from moco_core.plots.palette import LIGHT, Palette, translucent
from moco_core.plots.rule_marks import clickable, rule_marks
from moco_core.plots.style import Trace, figure_of, line, literal, markers, padded, strokes

MOST_NAMED_NODES = 40
_MOST_TRACED_EDGES = 2500
_MOST_DETAILED_EDGES = 300
_MOST_CLICKABLE_NODES = 1000
_MOST_NODES_ALL_LINKED = 10
_CLICKABLE_GRID = 24
_MOST_FURTHER_COLUMNS = 3
_BOTTLENECK_SHAPES = ("x", "square", "triangle-up", "diamond", "hourglass")


def network_picture(
    problem: Problem,
    axes: Sequence[Axis],
    solution: Solution | None,
    palette: Palette = LIGHT,
    banned: Collection[int] = (),
) -> go.Figure:
    """Each node that can be clicked carries its number as ``customdata``; for links, see `clickable`.

    ``banned`` rows fade.
    """
    data, family = problem.data, family_of(problem)
    rows = rows_of(solution) if solution else []
    traces = [*_arrows(problem, rows, palette)]
    if solution:
        width = 4.5 if len(rows) <= 60 else 2.5 if len(rows) <= 2000 else 1
        if family.is_walk and len(data.table) > _MOST_DETAILED_EDGES:
            drawn = layout_of(data).places[family.walk(problem, rows)]
        else:
            drawn = edge_strokes(data, rows)
        chosen = line(drawn, family.noun if family.is_walk else "chosen links", palette.shown, width)
        traces.append(chosen | ({"type": "scattergl"} if len(drawn) > 3 * _MOST_TRACED_EDGES else {}))
    traces += [_edge_hover(problem, rows), node_marks(data, palette), *_landmark_traces(problem, palette)]
    if problem.rules:
        traces += rule_marks(marks_of(problem), edge_middles(data), palette, layout_of(data).places)
    if (labels := link_labels(problem, off_middle=bool(problem.rules))) is None:
        traces += _bottleneck_marks(problem, axes, solution, palette) if solution else []
        return graph_figure(data, traces, palette, _focus(problem), banned)
    # Labels would hide the marks on the bottlenecks, and so are framed in their place.
    if worst := {found.row for found in bottlenecks(problem, axes, solution)} if solution else set():
        frame = {"symbol": "square-open", "size": 11, "color": palette.bottleneck, "line": {"width": 2}}
        traces.append(markers(np.full((1, 2), np.nan), "bottleneck", frame))
    annotations = labels.annotations(palette, worst, banned)
    return graph_figure(data, [*traces, labels.key()], palette, banned=banned, annotations=annotations)


def link_labels(problem: Problem, off_middle: bool = False) -> LinkLabels | None:
    """None unless the graph is small."""
    data = problem.data
    if not 0 < len(data.table) <= MOST_LABELLED_LINKS:
        return None
    ends = layout_of(data).places[np.column_stack([data.network.tails, data.network.heads])]
    return placed_labels(problem, ends, edge_middles(data), off_middle)


def graph_figure(
    data: Dataset,
    traces: Sequence[Trace],
    palette: Palette,
    focus: Box | None = None,
    banned: Collection[int] = (),
    **layout: Any,
) -> go.Figure:
    """The traces on top of all the graph's edges. A large graph opens on ``focus``."""
    places, count = layout_of(data).places, len(data.table)
    count = 0 if _is_thicket(data) else count
    if count <= _MOST_TRACED_EDGES:
        colour = translucent(palette.muted, 0.8) if banned or count <= MOST_LABELLED_LINKS else palette.faint
        allowed = edge_strokes(data, [row for row in range(count) if row not in banned])
        edges = [
            line(allowed, "links", colour, 1.5 if count <= _MOST_DETAILED_EDGES else 0.8, showlegend=False)
        ]
        if banned and count:
            edges.append(line(edge_strokes(data, list(banned)), "banned", palette.faint, 1, "dot"))
        return map_figure([*edges, *traces], places, palette, **layout)
    (left, right), (bottom, top) = (padded(column, 0.01) for column in places.T)
    images = [backdrop(data, (left, bottom, right, top), palette.faint)]
    if focus and (focus[2] - focus[0]) < 0.7 * max(right - left, top - bottom):
        images.append(backdrop(data, focus, palette.faint, palette.paper))
        corners = np.reshape(focus, (2, 2))
        places = corners + (corners.mean(axis=0) - corners) / 4
    return map_figure(traces, places, palette, images=images)


def _is_thicket(data: Dataset) -> bool:
    """Where many nodes are all linked, the links would only hide what is chosen."""
    nodes = len(data.network.nodes)
    return nodes > _MOST_NODES_ALL_LINKED and len(data.table) >= nodes * (nodes - 1) // 2


def map_figure(traces: Sequence[Trace], in_view: Array, palette: Palette, **layout: Any) -> go.Figure:
    """Equal scales and no axes."""
    x, y = ({"visible": False, "range": padded(column, 0.09)} for column in in_view.T)
    equal = {"scaleanchor": "x", "scaleratio": 1}
    view = str((x, y))
    return figure_of(
        traces, palette, xaxis=x, yaxis=y | equal, showlegend=True, dragmode="pan", uirevision=view, **layout
    )


def edge_strokes(data: Dataset, rows: Sequence[int]) -> Array:
    places, index = layout_of(data).places, np.array(rows, dtype=np.int64)
    tails, heads = places[data.network.tails[index]], places[data.network.heads[index]]
    if len(data.table) > _MOST_DETAILED_EDGES or _is_thicket(data):
        return strokes(tails, heads)
    middles = edge_middles(data)[index]
    bend = middles - (tails + heads) / 2
    return strokes(*(tails + (heads - tails) * t + bend * 4 * t * (1 - t) for t in np.linspace(0, 1, 9)))


@lru_cache(maxsize=8)
def edge_middles(data: Dataset) -> Array:
    """In a small graph, parallel edges bow apart and loops stick out."""
    places, network = layout_of(data).places, data.network
    low, high = np.minimum(network.tails, network.heads), np.maximum(network.tails, network.heads)
    middles = (places[low] + places[high]) / 2
    if len(middles) > _MOST_DETAILED_EDGES or _is_thicket(data):
        return middles
    twins = pd.Series(low).groupby([low, high])
    place, count = twins.cumcount().to_numpy(), twins.transform("size").to_numpy()
    across = (places[high] - places[low])[:, ::-1] * (1, -1)
    middles += across * ((place - (count - 1) / 2) * 0.3 / np.maximum(count, 2))[:, None]
    middles[:, 1] -= (low == high) * (place + 1) * 0.05 * (np.ptp(places, axis=0).max() or 1)
    return middles


@lru_cache(maxsize=8)
def _clickable_nodes(data: Dataset) -> Array:
    """All nodes, or of a large graph one in each cell of a grid."""
    places = layout_of(data).places
    if len(places) <= _MOST_CLICKABLE_NODES:
        return np.arange(len(places))
    side = _CLICKABLE_GRID
    cells = ((places - places.min(axis=0)) / (np.ptp(places, axis=0) + 1e-12) * (side - 0.01)).astype(
        np.int64
    )
    return np.unique(cells[:, 0] * side + cells[:, 1], return_index=True)[1]


def _has_names_inside(data: Dataset) -> bool:
    nodes = data.network.nodes
    return max(len(data.table), len(nodes)) <= MOST_LABELLED_LINKS and all(len(str(n)) <= 2 for n in nodes)


def node_marks(data: Dataset, palette: Palette) -> Trace:
    nodes, count = _clickable_nodes(data), len(data.network.nodes)
    colour = palette.muted if count <= _MOST_CLICKABLE_NODES else "rgba(0,0,0,0)"
    names = data.network.nodes[nodes].tolist()
    marks = markers(
        layout_of(data).places[nodes],
        "nodes",
        {"color": colour, "size": 8 if count <= MOST_NAMED_NODES else 3},
        **name_labels(names, count, palette),
        customdata=nodes,
        showlegend=False,
    )
    if not _has_names_inside(data):
        return marks
    disc = {"size": 24, "color": palette.paper, "opacity": 1, "line": {"width": 1.5, "color": palette.muted}}
    return marks | {"marker": disc, "textposition": "middle center", "textfont": {"size": 14}}


def name_labels(names: Sequence[object], count: int, palette: Palette) -> Trace:
    """Names show on hover, and beside their marks too while the figure has few."""
    hover = {"hovertext": [literal(name) for name in names], "hoverinfo": "text"}
    if count > MOST_NAMED_NODES:
        return hover
    text = [literal(name, 16) for name in names]
    halo = ", ".join(f"{x}px {y}px 1px {palette.paper}" for x in (-1, 1) for y in (-1, 1))
    font = {"size": 11, "shadow": halo}
    return hover | {"mode": "markers+text", "text": text, "textposition": "top center", "textfont": font}


def _arrows(problem: Problem, chosen: Sequence[int], palette: Palette) -> Iterator[Trace]:
    data = problem.data
    rows = chosen if _is_thicket(data) else range(len(data.table))
    if family_of(problem).is_one_way(problem) and 0 < len(rows) <= _MOST_DETAILED_EDGES:
        points = edge_strokes(data, rows).reshape(len(rows), -1, 2)
        before, after = points[:, [5, 7] if points.shape[1] > 7 else [0, 1]].transpose(1, 0, 2)
        step = after - before
        angles = (np.degrees(np.arctan2(step[:, 0], step[:, 1])).round() + 180) % 360 - 180
        marker = {"symbol": "arrow", "angle": angles, "size": 10, "color": palette.muted}
        yield markers((before + after) / 2, "direction", marker, hoverinfo="skip", showlegend=False)


def _edge_hover(problem: Problem, chosen: Sequence[int]) -> Trace:
    data = problem.data
    rows = list(
        chosen if len(data.table) > _MOST_DETAILED_EDGES or _is_thicket(data) else range(len(data.table))
    )
    rows = rows if len(rows) <= _MOST_CLICKABLE_NODES else []
    measured = [data.find(objective.column) for objective in objectives_of(problem)]
    columns = [column for column in dict.fromkeys(measured) if column in data.table]
    # Further columns, such as a link's mode, are what rules speak of.
    others = [column for column in data.columns if column not in (*data.end_pair, *columns)]
    columns += others[:_MOST_FURTHER_COLUMNS]
    cells = data.table.iloc[rows][[*data.end_pair, *columns]].to_numpy(dtype=object)
    texts = [
        "<br>".join(
            [
                f"{literal(tail)} – {literal(head)}",
                *(f"{literal(c)}: {literal(v)}" for c, v in zip(columns, rest)),
            ]
        )
        for tail, head, *rest in cells
    ]
    hidden = {"color": "rgba(0,0,0,0)", "size": 6}
    hover = {"hovertext": texts, "hoverinfo": "text", "showlegend": False}
    return markers(edge_middles(data)[rows], "link middles", hidden, customdata=clickable(rows), **hover)


def _landmarks(problem: Problem) -> dict[str, Array]:
    """The places of those that are nodes."""
    data, found = problem.data, {}
    for role, given in family_of(problem).landmarks(problem).items():
        names = [tidy(name) for name in given if name is not None]
        names = [name if name in data.network.nodes else data.aliases.get(name, name) for name in names]
        if len(nodes := np.setdiff1d(data.network.nodes.get_indexer(names), -1)):
            found[role] = layout_of(data).places[nodes]
    return found


def _landmark_traces(problem: Problem, palette: Palette) -> Iterator[Trace]:
    for (name, places), symbol in zip(_landmarks(problem).items(), ("circle", "square")):
        marker: Trace = {
            "symbol": symbol,
            "size": 11,
            "color": palette.paper,
            "line": {"width": 3, "color": palette.ink},
        }
        if _has_names_inside(problem.data):
            marker = {"symbol": f"{symbol}-open", "size": 26, "color": palette.ink, "line": {"width": 2}}
        yield markers(places, name, marker, hoverinfo="skip")


def _focus(problem: Problem) -> Box | None:
    places = np.vstack([np.zeros((0, 2)), *_landmarks(problem).values()])
    if not len(places) or not (reach := float(np.hypot(*np.ptp(places, axis=0)))):
        return None
    x, y = ((places.min(axis=0) + places.max(axis=0)) / 2).tolist()
    return (x - reach, y - reach, x + reach, y + reach)


def _bottleneck_marks(
    problem: Problem, axes: Sequence[Axis], solution: Solution, palette: Palette
) -> list[Trace]:
    found = bottlenecks(problem, axes, solution)
    traces: list[Trace] = []
    for axis, value in zip(axes, solution.values):
        if rows := [bottleneck.row for bottleneck in found if bottleneck.axis == axis][:_MOST_DETAILED_EDGES]:
            symbol = _BOTTLENECK_SHAPES[len(traces) % len(_BOTTLENECK_SHAPES)]
            marker = {"symbol": symbol, "size": 14}
            name = literal(f"bottleneck: {stated(axis, value)}", 60)
            places = edge_middles(problem.data)[rows]
            if len({bottleneck.axis for bottleneck in found}) > 1:
                # Several marks may share an edge, so each objective has its own spot along it.
                tails = layout_of(problem.data).places[problem.data.network.tails[rows]]
                places = places + (tails - places) * (0.3, -0.3, 0.6, -0.6)[len(traces) % 4]
            traces.append(markers(places, name, marker | {"color": palette.bottleneck}, hoverinfo="skip"))
    return traces
