"""The look that all figures share."""

from collections.abc import Iterable
from html import escape
from typing import Any

import numpy as np
import plotly.graph_objects as go

from moco_core.model.numbers import Array
from moco_core.model.scale import Axis
from moco_core.model.visible import visible
from moco_core.plots.palette import Palette, translucent

# A trace, as the dictionary that Plotly takes.
Trace = dict[str, Any]

_CLEAR = "rgba(0,0,0,0)"
_LISTS = ("annotations", "shapes", "images")
MOST_SVG_POINTS = 1000


def literal(text: object, most: int = 80) -> str:
    """Users' text as Plotly shows it unchanged: no tags, no template fields, no TeX.

    >>> literal("<b>%{x}</b>")
    '&lt;b&gt;&#37;{x}&lt;/b&gt;'
    """
    shown = visible(" ".join(str(text).splitlines()), keep="\t")
    shown = shown if len(shown) <= most else shown[: most - 1] + "…"
    return escape(shown, quote=False).replace("%", "&#37;").replace("$", "&#36;")


def figure_of(traces: Iterable[Trace], palette: Palette, **layout: Any) -> go.Figure:
    """Text and grid colours sit in the template, where a host page's theme can replace them."""
    axis = {
        "gridcolor": translucent(palette.faint, 0.4),
        "automargin": True,
        "title": {"standoff": 8},
        "zeroline": False,
    }
    template = {"layout": {"font": {"color": palette.ink}, "xaxis": axis, "yaxis": axis}}
    shared = {
        "template": template,
        "paper_bgcolor": _CLEAR,
        "plot_bgcolor": _CLEAR,
        "margin": {"l": 8, "r": 8, "t": 8, "b": 8},
        "hovermode": "closest",
        "hoverlabel": {
            "bgcolor": palette.paper,
            "bordercolor": palette.muted,
            "font": {"color": palette.ink},
        },
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1,
            "yanchor": "bottom",
            "font": {"size": 11},
            "bgcolor": _CLEAR,
            "tracegroupgap": 0,
            "traceorder": "normal",
        },
    }
    # Plotly's checks take four times as long as all the rest. The tests apply them instead.
    return go.Figure(
        [_spelled_out(trace) for trace in traces], _spelled_out(shared | layout), _validate=False
    )


def _spelled_out(part: Any) -> Any:
    """In the form that Plotly's checks would give it: a title is an object, and what is empty is left out."""
    if isinstance(part, list | tuple) and part and isinstance(part[0], dict):
        return [_spelled_out(item) for item in part]
    if not isinstance(part, dict):
        return part
    return {
        name: {"text": value} if name == "title" and isinstance(value, str) else _spelled_out(value)
        for name, value in part.items()
        if value is not None and not (isinstance(value, list) and not value and name in _LISTS)
    }


def markers(places: Array, name: str, marker: dict[str, Any], **more: Any) -> Trace:
    """A click does not dim the other marks: the figure itself shows what is chosen."""
    return {
        "type": "scatter" if len(places) <= MOST_SVG_POINTS else "scattergl",
        "x": places[:, 0],
        "y": places[:, 1],
        "mode": "markers",
        "name": name,
        "marker": marker,
        "unselected": {"marker": {"opacity": 1}},
        **more,
    }


def line(
    places: Array, name: str, colour: str, width: float = 1.5, dash: str = "solid", **more: Any
) -> Trace:
    """A row of NaN lifts the pen."""
    return {
        "type": "scatter",
        "x": places[:, 0],
        "y": places[:, 1],
        "mode": "lines",
        "name": name,
        "line": {"color": colour, "width": width, "dash": dash},
        "hoverinfo": "skip",
        **more,
    }


def strokes(*corners: Array) -> Array:
    """For `line`: stroke ``i`` runs through row ``i`` of each argument."""
    return np.stack([*corners, np.full(corners[0].shape, np.nan)], axis=1).reshape(-1, 2)


def axis_title(axis: Axis) -> str:
    return f"{literal(axis.label, 40)}, {'less' if axis.sign > 0 else 'more'} is better"


def value_field(axis: Axis, field: str) -> str:
    """One line of a hover template."""
    return f"{literal(axis.name)}: %{{{field}:,.{axis.places}~f}} {literal(axis.unit)}"


def padded(values: Array, share: float = 0.08) -> list[float]:
    low, high = float(values.min()), float(values.max())
    margin = (high - low) * share or max(abs(high) * share, 1)
    return [low - margin, high + margin]
