"""How the effort of several methods grows with the size of the problem."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from moco_core.plots.palette import SHAPES, Palette
from moco_core.plots.style import figure_of, literal, markers, padded

# A size, the effort, and whether the method finished.
Measure = tuple[int, float, bool]


def growth(
    efforts: Mapping[str, Sequence[Measure]], sizes: Sequence[int], titles: tuple[str, str], palette: Palette
) -> go.Figure:
    """Lines on a logarithmic scale; for one size, bars. A hollow mark or bar was stopped unfinished."""
    traces = []
    for place, (name, measures) in enumerate(efforts.items()):
        colour, shape = palette.series[place % len(palette.series)], SHAPES[place % len(SHAPES)]
        if len(sizes) == 1:
            for _, effort, is_finished in measures:
                fill = {
                    "color": colour if is_finished else palette.paper,
                    "line": {"color": colour, "width": 2},
                }
                traces.append({"type": "bar", "x": [literal(name)], "y": [effort], "marker": fill})
        else:
            places = np.array([measure[:2] for measure in measures], dtype=float).reshape(-1, 2)
            symbols = [shape if is_finished else f"{shape}-open" for *_, is_finished in measures]
            marker = {"color": colour, "size": 10, "symbol": symbols}
            traces.append(
                markers(places, literal(name), marker, mode="lines+markers", line={"color": colour})
            )
    across, up = map(literal, titles)
    if len(sizes) == 1:
        return figure_of(traces, palette, yaxis={"title": up}, showlegend=False)
    x = {"title": across, "tickvals": list(sizes), "range": padded(np.array(sizes))}
    return figure_of(
        traces,
        palette,
        xaxis=x,
        yaxis={"title": up, "type": "log", "dtick": "D2", "tickformat": ",.3~r"},
        showlegend=True,
    )
