"""The sentences and tables that the views show, and those that they keep for the exports."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import plotly.graph_objects as go
import streamlit as st

from moco_core.dashboard.compare.work import key_of, on_base_scales
from moco_core.dashboard.explore.state import memo
from moco_core.dashboard.text import escaped
from moco_core.formats.export.sheets import Sheet
from moco_core.model.project import Project
from moco_core.whatif.batch_result import BatchResult
from moco_core.whatif.sheets import frame_of

# Makes figures for a white page, by caption.
Figures = Callable[[], Mapping[str, go.Figure]]

_MOST_SHOWN_ROWS = 5000


def sentence(text: str) -> None:
    with st.container(key="sentence"):
        st.markdown(escaped(text))


def table(sheet: Sheet, without: Sequence[str] = ()) -> None:
    """The status column shows only when it has something to say."""
    if not sheet.rows:
        return
    frame = frame_of(Sheet(sheet.name, sheet.header, sheet.rows[:_MOST_SHOWN_ROWS]))
    hidden = [*without, *["status"] * all(row[1] == "complete" for row in sheet.rows)]
    frame = frame.loc[:, ~frame.columns.isin(hidden) & ~frame.columns.duplicated()]
    signed = [name for name in frame if name.startswith(("change in ", "against "))]
    formats = {
        name: st.column_config.NumberColumn(format="%+.10g" if name in signed else "%.12g")
        for name in frame.select_dtypes("number")
    }
    st.dataframe(frame, hide_index=True, column_config=formats, placeholder="")
    if len(sheet.rows) > _MOST_SHOWN_ROWS:
        st.caption(f"The first {_MOST_SHOWN_ROWS:,} of {len(sheet.rows):,} rows.")


@dataclass
class Extras:
    """What the views have worked out for this project, which then goes into its exports."""

    fronts: BatchResult | None = None
    sheets: dict[str, Sheet] = field(default_factory=dict)
    figures: dict[str, Figures] = field(default_factory=dict)

    def keep(self, sheet: Sheet, figures: Figures = dict) -> Sheet:
        self.sheets[sheet.name], self.figures[sheet.name] = sheet, figures
        return sheet


def extras(project: Project) -> Extras:
    return memo("compare-extras", (key_of(project), on_base_scales()), Extras)
