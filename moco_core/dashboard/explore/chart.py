"""A figure on the page."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import plotly.graph_objects as go
import streamlit as st
from plotly.io.json import to_json_plotly

from moco_core.dashboard.explore.state import palette
from moco_core.dashboard.guard import guarded
from moco_core.plots.palette import DARK, LIGHT

HEIGHT = 396

_SCRIPT = Path(__file__).with_name("chart.js").read_text(encoding="utf-8")
_MODEBAR = {
    "orientation": "v",
    "bgcolor": "rgba(0,0,0,0)",
    "color": LIGHT.muted,
    "activecolor": LIGHT.supported,
}
_LOADED = "plotly-is-loaded"
_BLANK = go.Figure(layout={"template": {}, "xaxis": {"visible": False}, "yaxis": {"visible": False}})


def load_plotly() -> None:
    """Once a page: an unseen chart makes Streamlit load its copy of Plotly, which `chart` draws with."""
    with st.container(key="plotly-loader"):
        if not st.session_state.get(_LOADED):
            st.plotly_chart(_BLANK, theme=None, config={"staticPlot": True})


def chart(
    figure: go.Figure,
    name: str,
    on_click: Callable[[int], None] | None = None,
    on_brush: Callable[[Mapping[str, Sequence[float]]], None] | None = None,
) -> None:
    """``on_click`` gets the ``customdata`` of the mark that was clicked.

    ``on_brush`` gets the ends of a dragged box on its two axes, by Plotly's names for them, such as ``x2``.
    """
    key, parts = f"chart-{name}", figure.to_plotly_json()
    in_space = "scene" in parts["layout"]
    buttons = ["resetCameraLastSave3d"] if in_space else ["zoom2d", "pan2d", "resetScale2d"]
    if on_brush:
        buttons, parts["layout"]["dragmode"] = ["select2d", *buttons], "select"

    def brushed() -> None:
        with guarded():
            if on_brush and (box := st.session_state[key].get("brushed")):
                on_brush(box)

    def clicked() -> None:
        # The click may have been on a former figure, with more marks.
        with guarded(), suppress(IndexError):
            if on_click and (row := st.session_state[key].get("clicked")) is not None:
                on_click(int(row))

    draw = st.components.v2.component(
        "chart", html='<div class="moco-chart"></div>', js=_SCRIPT, isolate_styles=False
    )
    data = {
        "data": to_json_plotly(parts["data"]),
        "layout": to_json_plotly(parts["layout"] | {"meta": {"name": name}, "modebar": _MODEBAR}),
        "config": {
            "displaylogo": False,
            "showTips": False,
            "doubleClick": "reset",
            "modeBarButtons": [buttons],
        },
        "height": HEIGHT,
        # In 3-D, Plotly takes the start of a drag for a click.
        "clickable": on_click is not None and not in_space,
        "dark": palette() is DARK,
        "announce": not st.session_state.get(_LOADED),
    }
    draw(
        data=data,
        key=key,
        height=HEIGHT,
        on_clicked_change=clicked,
        on_brushed_change=brushed,
        on_loaded_change=lambda: st.session_state.update({_LOADED: True}),
    )
