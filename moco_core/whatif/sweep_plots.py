"""The pick along a sweep, across weights, and across scenarios."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import plotly.graph_objects as go

from moco_core.analysis.sentence import amount
from moco_core.model.scale import Axis
from moco_core.plots.palette import LIGHT, Palette, translucent
from moco_core.plots.style import Trace, axis_title, figure_of, line, literal, markers, strokes, value_field
from moco_core.whatif.robust import Standing
from moco_core.whatif.sweeps import Interval, Step

_MOST_PANELS = 4
_GAP = 0.07


def _panels(axes: Sequence[Axis], x_axis: Trace) -> dict[str, object]:
    """One panel an objective, the first on top, over one horizontal axis."""
    height = (1 + _GAP) / len(axes)
    layout: dict[str, object] = {"xaxis": x_axis | {"anchor": f"y{len(axes)}", "zeroline": False}}
    for q, axis in enumerate(axes):
        domain = [max(0.0, 1 - q * height - height + _GAP), 1 - q * height]
        title = {"text": literal(axis.label, 60 // len(axes)), "font": {"size": 12}}
        layout[f"yaxis{q + 1}"] = {"domain": domain, "title": title, "zeroline": False, "anchor": "x"}
    return layout


def _upright(x: float, colour: str) -> dict[str, object]:
    ends = {"x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1}
    return {"type": "line", **ends, "line": {"color": colour, "width": 1.5, "dash": "dash"}}


def sweep_plot(parameter: str, steps: Sequence[Step], palette: Palette = LIGHT) -> go.Figure:
    """A dashed line stands between two steps whose picks differ."""
    measured = [step.finding.measures(step.finding.pick) for step in steps]
    axes = [axis for axis, _ in next(filter(None, measured), [])][:_MOST_PANELS]
    x = np.array([float(step.value) for step in steps])
    traces: list[Trace] = []
    for q, axis in enumerate(axes):
        places = np.column_stack([x, [float(values[q][1]) if values else np.nan for values in measured]])
        hover = f"{literal(parameter)}: %{{x}}<br>{literal(axis.label)}: %{{y:,}}<extra></extra>"
        symbols = ["circle" if step.finding.status == "complete" else "circle-open" for step in steps]
        marker = {"color": palette.supported, "size": 7, "symbol": symbols}
        style = {"mode": "lines+markers", "line": {"color": palette.supported, "width": 1.5}}
        traces.append(
            markers(
                places, "the pick", marker, yaxis=f"y{q + 1}", hovertemplate=hover, showlegend=not q, **style
            )
        )
    marks = [
        _upright(float(a.value + b.value) / 2, palette.unsupported) for a, b in pairwise(steps) if b.is_new
    ]
    if marks:
        traces.append(line(np.full((1, 2), np.nan), "the pick changes", palette.unsupported, 1.5, "dash"))
    if axes and len(empty := x[[step.finding.status == "infeasible" for step in steps]]):
        lowest = min(float(values[len(axes) - 1][1]) for values in measured if values)
        cross = {"symbol": "x", "size": 9, "color": palette.bottleneck}
        places = np.column_stack([empty, np.full(len(empty), lowest)])
        traces.append(markers(places, "no solution", cross, yaxis=f"y{len(axes)}", hoverinfo="x+name"))
    margin = (x[-1] - x[0]) * 0.03 or 1
    across = {"title": literal(parameter), "range": [x[0] - margin, x[-1] + margin]}
    return figure_of(traces, palette, shapes=marks, showlegend=True, **_panels(axes or [Axis("")], across))


def intervals_plot(
    axes: Sequence[Axis], intervals: Sequence[Interval], now: float | None, palette: Palette = LIGHT
) -> go.Figure:
    """Each pick's values, as a level stretch over its weights. ``now`` is the present share, from 0 to 1."""
    ends = np.array([[100 * float(i.low), 100 * float(i.high)] for i in intervals])
    traces: list[Trace] = []
    for q, axis in enumerate(axes):
        level = np.array([float(interval.solution.values[q]) for interval in intervals])
        left, right = (np.column_stack([side, level]) for side in ends.T)
        texts = [
            literal(f"{low:.4g}% to {high:.4g}%: {amount(axis, interval.solution.values[q])}")
            for (low, high), interval in zip(ends, intervals)
        ]
        panel = {"yaxis": f"y{q + 1}"}
        stairs = np.stack([left, right], axis=1).reshape(-1, 2)
        traces.append(line(stairs, "", palette.faint, 1, showlegend=False, **panel))
        traces.append(line(strokes(left, right), "the pick", palette.supported, 4, showlegend=not q, **panel))
        hidden = {"color": "rgba(0,0,0,0)", "size": 12}
        traces.append(
            markers(
                (left + right) / 2, "", hidden, hovertext=texts, hoverinfo="text", showlegend=False, **panel
            )
        )
    if now is not None:
        traces.append(line(np.full((1, 2), np.nan), "your weights", palette.shown, 1.5, "dash"))
    across = {
        "title": f"share of the weight on {literal(axes[0].name)}",
        "range": [0, 100],
        "ticksuffix": "%",
    }
    marks = [] if now is None else [_upright(100 * now, palette.shown)]
    return figure_of(traces, palette, shapes=marks, showlegend=True, **_panels(axes, across))


def standings_plot(
    standings: Sequence[Standing], kept: Sequence[float], palette: Palette = LIGHT
) -> go.Figure:
    """A row a scenario and a panel an objective. ``kept`` is the base's pick; NaN where it cannot be."""
    axes = list(dict.fromkeys(standing.axis for standing in standings))[: _MOST_PANELS - 1]
    scenarios = list(dict.fromkeys(standing.scenario for standing in standings))
    series = (
        (
            "best",
            [s.optimum for s in standings],
            {"symbol": "line-ns-open", "size": 20, "color": palette.ink},
        ),
        (
            "robust pick",
            [s.value for s in standings],
            {"symbol": "diamond", "size": 12, "color": palette.fair},
        ),
        ("base's pick", kept, {"symbol": "circle-open", "size": 16, "color": palette.shown}),
    )
    ticks = {"tickvals": list(range(len(scenarios))), "ticktext": [literal(name, 20) for name in scenarios]}
    layout = {"yaxis": ticks | {"range": [len(scenarios) - 0.4, -0.6], "zeroline": False, "showgrid": True}}
    traces, width = [], (1 + _GAP) / len(axes)
    for q, axis in enumerate(axes):
        own = [place for place, standing in enumerate(standings) if standing.axis == axis]
        gaps = [
            np.array([(float(values[p]), row) for row, p in enumerate(own)]) for _, values, _ in series[:2]
        ]
        traces.append(
            line(
                strokes(*gaps),
                "regret",
                translucent(palette.fair, 0.4),
                5,
                xaxis=f"x{q + 1}",
                showlegend=not q,
            )
        )
        for name, values, marker in series:
            places = np.array([(float(values[place]), row) for row, place in enumerate(own)])
            outline = {"line": {"width": 2 * (name != "robust pick")}}
            style = {"xaxis": f"x{q + 1}", "showlegend": not q, "legendgroup": name, "cliponaxis": False}
            hover = f"{value_field(axis, 'x')}<extra>{name}</extra>"
            traces.append(markers(places, name, marker | outline, hovertemplate=hover, **style))
        title = (
            axis_title(axis)
            if len(axes) == 1
            else literal(axis.label if len(axes) == 2 else axis.name, 44 // len(axes))
        )
        domain = [q * width, min(1.0, (q + 1) * width - _GAP)]
        layout[f"xaxis{q + 1}"] = {
            "domain": domain,
            "title": title,
            "zeroline": False,
            "anchor": "y",
            "nticks": 4,
        }
    return figure_of(traces, palette, showlegend=True, **layout)
