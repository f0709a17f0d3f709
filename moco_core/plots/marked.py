"""A problem's elements in coloured groups, drawn as suits its family."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from moco_core.families.location.places import places_of
from moco_core.model.dataset import Dataset
from moco_core.model.elements import rows_in
from moco_core.model.numbers import Array
from moco_core.model.problem import Problem
from moco_core.plots.network import (
    edge_middles,
    edge_strokes,
    graph_figure,
    link_labels,
    name_labels,
    node_marks,
)
from moco_core.plots.palette import Palette
from moco_core.plots.sites import spots_figure, spots_of
from moco_core.plots.style import Trace, figure_of, line, literal, markers, strokes

_MOST_NAMED_ON_A_SIDE = 30
_MOST_TILES = 48
_TILES_ACROSS = 3
MOST_CLICKABLE_EDGES = 300
_MOST_SVG_STROKES = 2500
_HIDDEN = {"visible": False}


@dataclass(frozen=True)
class Group:
    """Rows, sites or variables. ``labels`` name them where the picture is a list."""

    name: str
    elements: Sequence[int | str]
    colour: str
    symbol: str = "circle"
    dash: str = "solid"
    width: float = 4.5
    labels: Sequence[str] = ()


def _lines(places: Array, group: Group) -> Trace:
    width = group.width if len(group.elements) <= 60 else max(1, group.width / 2)
    drawn = line(places, literal(group.name), group.colour, width, group.dash)
    return drawn | ({"type": "scattergl"} if len(group.elements) > _MOST_SVG_STROKES else {})


def _links(problem: Problem, groups: Sequence[Group], palette: Palette) -> list[Trace]:
    traces = []
    for group in groups:
        rows = [element for element in group.elements if isinstance(element, int)]
        if rows and group.width:
            traces.append(_lines(edge_strokes(problem.data, rows), group))
        elif rows:
            marker = {"symbol": group.symbol, "size": 12 if len(rows) < 60 else 5, "color": group.colour}
            traces.append(markers(edge_middles(problem.data)[rows], group.name, marker, hoverinfo="skip"))
    return traces


def on_graph(problem: Problem, groups: Sequence[Group], palette: Palette) -> go.Figure:
    """On a small graph, the middle of each link carries its row as ``customdata``."""
    data = problem.data
    nodes = node_marks(data, palette)
    del nodes["customdata"]
    traces = [*_links(problem, groups, palette), nodes]
    if len(data.table) <= MOST_CLICKABLE_EDGES:
        cells = data.table.iloc[:, :8].astype(str).to_numpy()
        texts = ["<br>".join(literal(f"{c}: {v}") for c, v in zip(data.columns, row)) for row in cells]
        hidden = {"color": "rgba(0,0,0,0)", "size": 16}
        style = {"hovertext": texts, "hoverinfo": "text", "showlegend": False}
        traces.insert(
            0, markers(edge_middles(data), "links", hidden, customdata=np.arange(len(texts)), **style)
        )
    # The middle of a link is kept free for marks.
    if labels := link_labels(problem, off_middle=any(not group.width for group in groups)):
        traces.append(labels.key("links show the base's"))
    return graph_figure(data, traces, palette, annotations=labels.annotations(palette) if labels else [])


def on_map(problem: Problem, groups: Sequence[Group], palette: Palette) -> go.Figure:
    places = places_of(problem)
    if (spots := spots_of(problem, places)) is None:
        named = [replace(g, labels=[_label(problem, element) for element in g.elements]) for g in groups]
        return as_tiles(problem, named, palette)
    names, dots = places.client_names, {"color": palette.muted, "size": 6}
    labels = name_labels(names, len(names) + len(places.site_names) * places.are_apart, palette)
    traces = [] if problem.data.has_pairs else _links(problem, groups, palette)
    traces.append(markers(spots.clients, "places", dots, **labels, showlegend=False))
    for group in groups:
        if problem.data.has_pairs and (rows := [e for e in group.elements if isinstance(e, int)]):
            middles = (spots.clients[places.pairs[0][rows]] + spots.sites[places.pairs[1][rows]]) / 2
            marker = {"symbol": group.symbol, "size": 7, "color": group.colour}
            traces.append(markers(middles, f"{group.name} pairs", marker, hoverinfo="skip"))
        is_in = pd.Index(places.site_names).isin([e for e in group.elements if isinstance(e, str)])
        if len(sites := np.flatnonzero(is_in)):
            size = (14 if group.width else 9) / (1 if len(sites) < 60 else 2)
            marker = {"symbol": group.symbol, "size": size, "color": group.colour}
            labels = name_labels([places.site_names[site] for site in sites], len(spots.sites), palette)
            look = labels if places.are_apart and group.width else {"hoverinfo": "skip"}
            traces.append(markers(spots.sites[sites], group.name, marker, **look))
    return spots_figure(problem, traces, spots, palette)


def _label(problem: Problem, element: int | str) -> str:
    rows = rows_in(problem)
    return element if isinstance(element, str) else rows.label(rows.names(element))


def two_sides(data: Dataset, palette: Palette) -> tuple[list[Array], list[Trace]]:
    """Where each row's two ends are drawn, and the marks of the two sides."""
    ends, sides = [], []
    for x, (column, position) in enumerate(zip(data.end_pair, ("middle left", "middle right"))):
        codes, names = pd.factorize(data.table[column].astype(str))
        places = np.column_stack([np.full(len(names), x), -(np.arange(len(names)) + 0.5) / len(names)])
        ends.append(places[codes])
        few = len(names) <= _MOST_NAMED_ON_A_SIDE
        dots = {"color": palette.muted, "size": 10 if few else 3, "symbol": ("circle", "square")[x]}
        named = {"text": [literal(name, 18) for name in names], "textposition": position, "hoverinfo": "text"}
        sides.append(
            markers(places, literal(column), dots, mode="markers+text" if few else "markers", **named)
        )
    return ends, sides


def sides_figure(traces: Sequence[Trace], palette: Palette) -> go.Figure:
    across = _HIDDEN | {"range": [-0.45, 1.45]}
    return figure_of(traces, palette, xaxis=across, yaxis=_HIDDEN, showlegend=True)


def between_sides(problem: Problem, groups: Sequence[Group], palette: Palette) -> go.Figure:
    ends, sides = two_sides(problem.data, palette)
    traces = []
    for group in groups:
        left, right = (side[[int(row) for row in group.elements]] for side in ends)
        if group.width:
            traces.append(_lines(strokes(left, right), replace(group, width=group.width * 0.7)))
        else:
            marker = {"symbol": group.symbol, "size": 11, "color": group.colour}
            traces.append(markers(0.8 * left + 0.2 * right, group.name, marker, hoverinfo="skip"))
    return sides_figure([*traces, *(side | {"showlegend": False} for side in sides)], palette)


def as_tiles(problem: Problem, groups: Sequence[Group], palette: Palette) -> go.Figure:
    """One column of names for each group."""
    groups = [group for group in groups if group.labels]
    most, traces = _MOST_TILES // _TILES_ACROSS, []
    for x, group in enumerate(groups):
        labels = list(group.labels)
        if len(labels) > most:
            labels[most - 1 :] = [f"and {len(labels) - most + 1:,} more"]
        traces.append(
            markers(
                np.column_stack([np.full(len(labels), x), -np.arange(len(labels))]),
                f"{group.name}: {len(group.labels):,}",
                {"symbol": group.symbol, "size": 12, "color": group.colour},
                mode="markers+text",
                text=[" " + literal(label, 60 // len(groups)) for label in labels],
                textposition="middle right",
                hovertext=[literal(label) for label in labels],
                hoverinfo="text",
            )
        )
    rows = max([10, *(len(trace["x"]) for trace in traces)])
    across, down = {"range": [-0.08, max(1, len(groups))]}, {"range": [0.3 - rows, 1.6]}
    heads = [
        {"x": x - 0.05, "y": 1, "text": f"<b>{trace['name']}</b>", "xanchor": "left", "showarrow": False}
        for x, trace in enumerate(traces)
    ]
    axes = {"xaxis": _HIDDEN | across, "yaxis": _HIDDEN | down}
    return figure_of(traces, palette, annotations=heads, showlegend=False, **axes)
