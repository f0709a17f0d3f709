"""Several fronts in one plot."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import plotly.graph_objects as go

from moco_core.analysis.front import Front
from moco_core.model.result import Values
from moco_core.plots.palette import LIGHT, SHAPES, Palette, translucent
from moco_core.plots.style import Trace, axis_title, figure_of, line, literal, markers, value_field

MOST_OVERLAID = 7


@dataclass(frozen=True)
class Layer:
    """``place`` is 0 for the base, and settles the colour and the shape."""

    name: str
    front: Front
    pick: Values | None
    place: int


def colour_of(place: int, palette: Palette) -> str:
    hues = palette.series[:5]
    return hues[(place - 1) % len(hues)] if place else palette.muted


def fronts_overlaid(
    layers: Sequence[Layer], objectives: tuple[int, int] = (0, 1), palette: Palette = LIGHT
) -> go.Figure:
    """Two of the objectives. The base is large and pale, so that points on top of it stay visible."""
    axes = layers[0].front.axes
    if len(axes) == 1:
        return _one_objective(layers, palette)
    x, y = (axes[q] for q in objectives)
    fields = f"{value_field(x, 'x')}<br>{value_field(y, 'y')}"
    traces: list[Trace] = []
    for layer in layers:
        colour, name = colour_of(layer.place, palette), literal(layer.name, 32)
        points = layer.front.values[:, list(objectives)]
        points = points[np.argsort(x.sign * points[:, 0], kind="stable")]
        if len(axes) == 2:
            stairs = line(
                points, name, translucent(colour, 0.55), 1.2, showlegend=False, legendgroup=str(layer.place)
            )
            stairs["line"]["shape"] = "hv" if layer.front.whole or not layer.front.spanning else "linear"
            traces.append(stairs)
        size = (8 if layer.place else 14) / (1 if len(points) < 80 else 2)
        marker = {"color": translucent(colour, 1 if layer.place else 0.5), "size": size}
        marker["symbol"] = SHAPES[layer.place % len(SHAPES)]
        hover = f"<b>{name}</b><br>{fields}<extra></extra>"
        traces.append(markers(points, name, marker, hovertemplate=hover, legendgroup=str(layer.place)))
        if layer.pick:
            ring = {"symbol": "circle-open", "size": 20 if layer.place else 27, "color": colour}
            picked = np.array([[float(layer.pick[q]) for q in objectives]])
            style = {"hoverinfo": "skip", "showlegend": False, "legendgroup": str(layer.place)}
            traces.append(markers(picked, name, ring | {"line": {"width": 2}}, **style))
    if any(layer.pick for layer in layers):
        key = {"symbol": "circle-open", "size": 13, "color": palette.ink, "line": {"width": 2}}
        traces.append(markers(np.full((1, 2), np.nan), "recommended", key))
    titles = {
        "xaxis": {"title": axis_title(x), "zeroline": False},
        "yaxis": {"title": axis_title(y), "zeroline": False},
    }
    return figure_of(traces, palette, showlegend=True, **titles)


def _one_objective(layers: Sequence[Layer], palette: Palette) -> go.Figure:
    axis = layers[0].front.axes[0]
    bars = {
        "type": "bar",
        "x": list(range(len(layers))),
        "y": [layer.front.values[0, 0] for layer in layers],
        "marker": {"color": [colour_of(layer.place, palette) for layer in layers]},
        "hovertemplate": f"{value_field(axis, 'y')}<extra></extra>",
    }
    names = {"tickvals": bars["x"], "ticktext": [literal(layer.name, 24) for layer in layers]}
    return figure_of([bars], palette, xaxis=names, yaxis={"title": axis_title(axis)})
