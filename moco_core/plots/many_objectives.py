"""Views of a front with three or more objectives."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from textwrap import wrap

import numpy as np
import plotly.graph_objects as go

from moco_core.analysis.front import Front
from moco_core.model.numbers import Array, plain
from moco_core.model.result import Values
from moco_core.model.scale import Axis
from moco_core.plots.objective_space import Highlights, point_groups
from moco_core.plots.palette import LIGHT, Palette, translucent
from moco_core.plots.style import Trace, figure_of, line, literal, markers, value_field

_MOST_LINES = 1500
_MOST_BARS = 30


def _layers(
    front: Front, highlights: Highlights, palette: Palette, size: int
) -> Iterator[tuple[Array, Trace]]:
    """The values and the style of each kind of point, then of the marks."""
    for name, rows, colour, symbol in point_groups(front, highlights.kept, palette):
        marker = {"color": colour, "symbol": symbol, "size": size}
        yield front.values[rows], {"name": name, "marker": marker, "customdata": rows}
    marks = (
        (highlights.fair, "lex-MO", palette.fair, "square-open", 7),
        (highlights.shown, "on show", palette.shown, "circle-open", 12),
    )
    for values, name, colour, symbol, larger in marks:
        if values:
            marker = {"color": colour, "symbol": symbol, "size": size + larger}
            marker["line"] = {"width": 2, "color": colour}
            yield np.array([values], dtype=float), {"name": name, "marker": marker, "hoverinfo": "skip"}


def scatter_matrix(
    front: Front, highlights: Highlights, objectives: Sequence[int], palette: Palette = LIGHT
) -> go.Figure:
    """Every pair of the given objectives."""
    traces = [
        {
            "type": "splom",
            # Plotly keeps a trace's marks by this name, and would mix them up when a group comes or goes.
            "uid": style["name"].replace(" ", "-"),
            "dimensions": [
                {"label": literal(front.axes[q].label, 20), "values": values[:, q]} for q in objectives
            ],
            "showupperhalf": False,
            "diagonal": {"visible": False},
            "unselected": {"marker": {"opacity": 1}},
            **style,
        }
        for values, style in _layers(front, highlights, palette, 6)
    ]
    figure = figure_of(traces, palette, showlegend=True, dragmode="zoom")
    small = {"title": {"font": {"size": 11}}, "tickfont": {"size": 10}, "showgrid": True, "zeroline": False}
    figure.update_layout({f"{side}axis{n + 1}": small for side in "xy" for n in range(len(objectives))})
    return figure


def three_dimensions(
    front: Front, highlights: Highlights, objectives: Sequence[int], palette: Palette = LIGHT
) -> go.Figure:
    axes = dict(zip("xyz", objectives))
    fields = "<br>".join(value_field(front.axes[q], name) for name, q in axes.items())
    traces = [
        {
            "type": "scatter3d",
            "mode": "markers",
            "hovertemplate": f"{fields}<extra></extra>",
            **{name: values[:, q] for name, q in axes.items()},
            **style,
        }
        for values, style in _layers(front, highlights, palette, 4)
    ]
    walls = {"gridcolor": palette.faint, "showbackground": False, "tickfont": {"size": 10}}
    scene = {f"{name}axis": {"title": literal(front.axes[q].label, 24), **walls} for name, q in axes.items()}
    view = {"aspectmode": "cube", "camera": {"eye": {"x": 1.55, "y": 1.55, "z": 0.8}, "center": {"z": -0.2}}}
    return figure_of(traces, palette, scene=scene | view, showlegend=True, uirevision=str(objectives))


def _parallel_ends(front: Front, highlights: Highlights) -> tuple[Array, Array]:
    """The top and the bottom of each line's axis, negated where more is better."""
    given = (highlights.fair, highlights.shown, *highlights.pinned.values())
    marked = [np.array(values, dtype=float) for values in given if values]
    costs = np.vstack([front.values, *marked]) * [axis.sign for axis in front.axes]
    return costs.min(axis=0), costs.max(axis=0)


def parallel_ranges(
    front: Front, highlights: Highlights, across: Sequence[float], up: Sequence[float]
) -> dict[int, list[float]]:
    """What a box on the parallel lines covers of each objective that it crosses."""
    best, worst = _parallel_ends(front, highlights)
    return {
        q: [axis.sign * (worst[q] - height * (worst[q] - best[q])) for height in up]
        for q, axis in enumerate(front.axes)
        if min(across) <= q <= max(across) and worst[q] > best[q]
    }


def parallel_coordinates(front: Front, highlights: Highlights, palette: Palette = LIGHT) -> go.Figure:
    """One line a solution, with the best value of each objective at the top.

    Drawn from scatter traces, because Plotly's own parallel coordinates take no clicks.
    """
    signs = np.array([axis.sign for axis in front.axes])
    best, worst = _parallel_ends(front, highlights)
    count, varies = len(front.axes), worst > best

    def places(values: Array) -> Array:
        heights = np.where(varies, 1 - (values * signs - best) / np.where(varies, worst - best, 1), 0.5)
        lifted = np.column_stack([heights, np.full(len(values), np.nan)])
        return np.column_stack([np.tile(np.arange(count + 1), len(values)), lifted.ravel()])

    traces = []
    stride = -(-len(front) // _MOST_LINES)
    for name, group, colour, symbol in point_groups(front, highlights.kept, palette):
        rows = group[::stride]
        faded = translucent(colour, 0.7 if len(front) <= 40 else 0.25)
        traces.append(
            markers(
                places(front.values[rows]),
                name if stride == 1 else f"{name} (1 in {stride})",
                {"color": colour, "symbol": symbol, "size": 6},
                mode="lines+markers",
                line={"color": faded, "width": 1},
                customdata=np.repeat(rows, count + 1),
                text=[text for row in rows for text in (*map(plain, front.solutions[row].values), "")],
                hovertemplate="%{text}<extra></extra>",
            )
        )
    same = highlights.fair == highlights.shown
    for values, name, colour, thickness, dash in (
        (highlights.shown, "lex-MO, on show" if same else "on show", palette.shown, 5, "solid"),
        (None if same else highlights.fair, "lex-MO", palette.fair, 2.5, "dot"),
        *((pin, literal(name), palette.ink, 2, "dash") for name, pin in highlights.pinned.items()),
    ):
        if values:
            drawn = line(places(np.array([values], dtype=float)), name, colour, thickness, dash)
            traces.append(drawn | {"type": "scattergl" if len(front) > 100 else "scatter"})
    ends = [
        {
            "x": q,
            "y": height,
            "yshift": shift,
            "text": plain(float(cost * signs[q]), True),
            "showarrow": False,
        }
        for q in range(count if count <= 10 else 0)
        for cost, height, shift in (
            [(best[q], 1, 13), (worst[q], 0, -13)] if varies[q] else [(best[q], 0.5, 13)]
        )
    ]
    width = max(8, 64 // count)
    labels = [
        "<br>".join(map(literal, wrap(axis.label, width, max_lines=3, placeholder="…")))
        for axis in front.axes
    ]
    x = {"tickvals": list(range(count)), "ticktext": labels, "range": [-0.3, count - 0.7], "showgrid": True}
    y = {"tickvals": [0, 1], "ticktext": ["worst", "best"], "range": [-0.1, 1.1], "showgrid": False}
    y["visible"] = bool(varies.any())
    flat = {"zeroline": False, "ticklabeloverflow": "allow"}
    return figure_of(traces, palette, xaxis=x | flat, yaxis=y | flat, annotations=ends, showlegend=True)


def sorted_outcomes(
    axes: Sequence[Axis], solutions: Mapping[str, Values], palette: Palette = LIGHT
) -> go.Figure:
    """Each solution's values from the worst-off member to the best-off: bars, or steps if there are many."""
    meanings = {
        "lex-MO": (palette.fair, "", "solid"),
        "on show": (palette.shown, "x", "dashdot"),
        "min-max": (palette.unsupported, "/", "dash"),
    }
    traces = []
    for place, (name, values) in enumerate(solutions.items()):
        members = sorted(zip(axes, values), key=lambda member: -member[0].sign * member[1])
        colour, pattern, dash = meanings.get(name, (palette.series[place % len(palette.series)], ".", "dot"))
        hatching = {"shape": pattern, "size": 5, "fillmode": "overlay"}
        bars: Trace = {"type": "bar", "marker": {"color": colour, "pattern": hatching}}
        steps: Trace = {
            "type": "scatter",
            "mode": "lines",
            "line": {"color": colour, "dash": dash, "shape": "hvh"},
        }
        traces.append(
            {
                **(bars if len(axes) <= _MOST_BARS else steps),
                "name": f"{literal(name, 30)}: total {plain(Fraction(sum(values)), True)}",
                "x": np.arange(1, len(values) + 1),
                "y": [float(value) for _, value in members],
                "hovertext": [f"{literal(axis.name)}: {plain(value, True)}" for axis, value in members],
                "hoverinfo": "text",
            }
        )
    x = {"title": "from the worst-off to the best-off", "tickformat": "d"}
    y = {"title": literal(axes[0].column, 40), "rangemode": "tozero"}
    return figure_of(traces, palette, xaxis=x, yaxis=y, barmode="group", bargap=0.2, showlegend=True)
