"""Panels on the page."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from html import escape
from pathlib import Path

import plotly.graph_objects as go
import streamlit as st

from moco_core.dashboard.explore.state import palette
from moco_core.dashboard.learn import address
from moco_core.teaching.handout import table_style
from moco_core.teaching.panels import Panel, Table

_SCRIPT = Path(__file__).with_name("figure.js").read_text(encoding="utf-8")
_STYLE = Path(__file__).with_name("learn.css").read_text(encoding="utf-8")
_BLANK = go.Figure(layout={"template": "none"})
_PROJECTOR_STYLE = Path(__file__).with_name("projector.css").read_text(encoding="utf-8")
_PROJECTOR_SCALE = 1.5


def prepare() -> None:
    """Once a page. An empty chart makes Streamlit load its copy of Plotly, which the figures then use."""
    larger = _PROJECTOR_STYLE * address.here().projector
    st.html(f"<style>{_STYLE}{table_style()}{larger}.ledger {{ --paper: {palette().paper}; }}</style>")
    with st.container(key="learn-loader"):
        st.plotly_chart(_BLANK, height=10)


def title(text: str) -> None:
    st.html(f'<div class="learn-title" title="{escape(text)}">{escape(text)}</div>')


def show(panels: Sequence[Panel], height: int, on_click: Callable[[int], object] | None = None) -> None:
    """``height`` is for a window of 720 pixels. On a projector, the panels take what a higher one adds."""
    is_large = address.here().projector
    size = f"max(250px, 100vh - {720 - height}px)" if is_large else f"{height}px"
    widths = [1.15, *[1] * (len(panels) - 1)]
    for slot, (column, panel) in enumerate(zip(st.columns(widths, gap="small"), panels)):
        with column, st.container(gap=None):
            title(panel.title)
            if isinstance(panel.content, Table):
                st.html(
                    f'<div class="learn-table" style="--panel-height: {size}">{panel.content.html()}</div>'
                )
            else:
                _figure(panel, f"learn-figure-{slot}", height, size, on_click if panel.clickable else None)


def _figure(panel: Panel, key: str, height: int, size: str, on_click: Callable[[int], object] | None) -> None:
    def clicked() -> None:
        # The click may have been on a former figure, with more marks.
        with suppress(IndexError):
            if on_click and (click := st.session_state[key].get("click")):
                on_click(int(click["number"]))

    draw = st.components.v2.component(
        "learn_figure", html='<div class="learn-figure"></div>', js=_SCRIPT, isolate_styles=False
    )
    is_large = address.here().projector
    data = {
        "figure": panel.json,
        "name": panel.title.partition(":")[0],
        "height": size,
        "scale": _PROJECTOR_SCALE if is_large else 1,
        "clickable": on_click is not None,
    }
    draw(data=data, key=key, height="content" if is_large else height, on_click_change=clicked)
