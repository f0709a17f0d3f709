"""Puts the Compare page together."""

from pathlib import Path

import streamlit as st

from moco_core.dashboard import exports, workspace
from moco_core.dashboard.compare import output, state, work
from moco_core.dashboard.compare.editor import scenario_editor
from moco_core.dashboard.compare.importance import what_matters
from moco_core.dashboard.compare.robustness import robustness
from moco_core.dashboard.compare.side_by_side import side_by_side
from moco_core.dashboard.compare.sweep import sweep
from moco_core.dashboard.explore.chart import load_plotly
from moco_core.dashboard.explore.state import bound, bound_to_view, limits
from moco_core.dashboard.guard import guarded
from moco_core.formats.export.spreadsheets import to_csv
from moco_core.whatif.batch_result import BatchResult
from moco_core.whatif.report import Report
from moco_core.whatif.sheets import summary_sheet

_STYLE = Path(__file__).with_name("compare.css")


def show() -> None:
    st.html(_STYLE)
    load_plotly()
    project, view = workspace.current(), state.view()
    with st.container(gap="xsmall"):
        top = st.container(horizontal=True, horizontal_alignment="distribute", vertical_alignment="center")
        chosen = bound("compare-view", view, state.show_view)
        top.segmented_control("View", state.VIEWS, required=True, label_visibility="collapsed", **chosen)
        job = work.comparison_job(project, "main")
        comparison, known = work.outcome(job, "compare"), job.so_far()
        with st.sidebar, guarded():
            scenario_editor(project, known.base.pick if known else None)
        if comparison is None:
            if job.fault:
                st.page_link(
                    "pages/explore.py", label="Finish the problem in Explore", icon=":material/arrow_back:"
                )
            return
        if limits(project):
            st.caption("The limits set in Explore do not apply here.")
        if project.settings.normalise and (project.scenarios or view == state.VIEWS[-1]):
            _yardstick_choice(comparison)
        fronts = None
        with guarded():
            if view == state.VIEWS[0]:
                fronts = side_by_side(comparison)
            else:
                dict(zip(state.VIEWS[1:], (robustness, what_matters, sweep)))[view](comparison)
        with top, guarded():
            _export_menu(comparison, fronts)


def _yardstick_choice(comparison: BatchResult) -> None:
    wanted = work.on_base_scales()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.toggle("One yardstick", **bound_to_view("one yardstick", wanted))
        if comparison.on_base_scales:
            st.caption("Every scenario is judged on the base's scales, so only the data can change a pick.")
        else:
            why = "The base has no proved scales. " * wanted
            st.caption(f"{why}Each scenario is scaled by its own ranges, which alone can change its pick.")


def _export_menu(comparison: BatchResult, fronts: BatchResult | None) -> None:
    extras, stem = output.extras(comparison.project), f"{exports.file_stem(comparison.project)}-comparison"
    extras.fronts, is_guess = fronts or extras.fronts, workspace.is_guess()

    def report(with_figures: bool = False) -> Report:
        makers = extras.figures.values() if with_figures else ()
        figures = {caption: figure for make in makers for caption, figure in make().items()}
        return Report(comparison, extras.fronts, list(extras.sheets.values()), figures, is_guess)

    files = {
        "Report": (".html", lambda: report(with_figures=True).to_html()),
        "Excel": (".xlsx", lambda: report().to_xlsx()),
        "CSV": (".csv", lambda: to_csv(summary_sheet(comparison))),
    }
    with st.popover("Export", icon=":material/download:"), st.container(width=360, gap="xsmall"):
        st.caption("The comparison. The report and the workbook also hold the views that you have opened.")
        with st.container(horizontal=True, gap="xsmall"):
            for label, (ending, make) in files.items():
                st.download_button(label, make, stem + ending, on_click="ignore")
            exports.project_button(workspace.current(), "Project")
        st.caption("Figures, as you see them")
        exports.figure_buttons(stem)
