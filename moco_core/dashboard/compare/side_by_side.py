"""One scenario against the base, and all of them in a table."""

from functools import partial

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from moco_core.analysis.elements import shortened
from moco_core.analysis.sentence import one_for_each_member
from moco_core.dashboard import workspace
from moco_core.dashboard.compare import fields, output, state, work
from moco_core.dashboard.explore.chart import chart
from moco_core.dashboard.explore.state import bound_to_view, memo, palette
from moco_core.dashboard.guard import guarded, show_error
from moco_core.dashboard.text import escaped
from moco_core.model.choices import FRONT_CONCEPTS
from moco_core.model.discrete import has_endless_front
from moco_core.model.elements import label
from moco_core.model.family import family_of
from moco_core.model.project import Project
from moco_core.model.scenario import Change
from moco_core.plots.many_objectives import sorted_outcomes
from moco_core.plots.marked import MOST_CLICKABLE_EDGES
from moco_core.plots.overlay import MOST_OVERLAID, fronts_overlaid
from moco_core.whatif import sheets, wording
from moco_core.whatif.batch_result import BatchResult
from moco_core.whatif.findings import Finding, difference
from moco_core.whatif.importance import for_fronts
from moco_core.whatif.indicators import are_comparable, overlap
from moco_core.whatif.pictures import difference_picture
from moco_core.whatif.report import layers_of
from moco_core.whatif.variant import has_each, variant_of

_CLICKED = "compare-clicked-row"
# Up to this many rows, the fronts around single picks are found unasked.
_MOST_ROWS_UNASKED = 60


def whole_fronts(comparison: BatchResult) -> BatchResult | None:
    """The same scenarios, asked for all trade-offs. None until they are solved."""
    project = comparison.project
    if project.settings.concept in FRONT_CONCEPTS and not has_each(project):
        return comparison
    return work.outcome(work.comparison_job(for_fronts(project), "fronts"), "fronts")


def side_by_side(comparison: BatchResult) -> BatchResult | None:
    """Returns the comparison of fronts that it drew."""
    project, place = comparison.project, state.chosen(comparison.project)
    _headline(comparison, place)
    left, right = st.columns([1, 1], gap="small")
    fronts = None
    with left, st.container(gap=None), guarded():
        fronts = _overlay(comparison, place)
    with right, st.container(gap=None), guarded():
        _picture(comparison, place)
    if place is not None:
        _differences(comparison, fronts, place)
        st.subheader("All scenarios")
        output.table(
            memo("compare-summary", comparison, partial(sheets.summary_sheet, comparison)), ["solutions"]
        )
        measured = fronts and memo("compare-fronts", fronts, partial(sheets.fronts_sheet, fronts))
        if measured and measured.rows and len(fields.objective_names(for_fronts(project))) > 1:
            st.subheader("The trade-offs, measured")
            st.caption(measured.remark)
            output.table(measured)
    return fronts


def _headline(comparison: BatchResult, place: int | None) -> None:
    if place is None:
        output.sentence(
            f"What happens to the recommended {family_of(comparison.project).noun} if something changes?"
        )
        clickable = (
            family_of(comparison.project).on_graph
            and len(comparison.project.dataset.table) <= MOST_CLICKABLE_EDGES
        )
        st.caption(
            "Add a change on the left" + ", or click a link on the map" * clickable + ". "
            "It starts a scenario, which is solved beside your problem. The problem itself stays as it is."
        )
    elif (finding := comparison.findings[place]).fault:
        show_error(f"“{comparison.names[place]}” cannot be solved. {finding.fault}")
    else:
        output.sentence(f"{comparison.names[place]}: {wording.summary(comparison, place)}")


def _overlay(comparison: BatchResult, place: int | None) -> BatchResult | None:
    project, fronts = comparison.project, comparison
    count = len(fields.objective_names(for_fronts(project)))
    tools = st.container(horizontal=True, vertical_alignment="center", key="overlay-tools")
    if (project.settings.concept not in FRONT_CONCEPTS or has_each(project)) and count > 1:
        is_small = len(project.dataset.table) <= _MOST_ROWS_UNASKED and count <= 3
        wanted = bool(workspace.recall("compare fronts", is_small and _can_have_fronts(project)))
        if _can_have_fronts(project):
            tools.toggle("Trade-offs", **bound_to_view("compare fronts", wanted))
        if wanted and _can_have_fronts(project):
            if (found := whole_fronts(comparison)) is None:
                return None
            fronts = found
    layers = layers_of(comparison, fronts)
    show_all = bool(workspace.recall("compare all", False))
    if len(project.scenarios) > 1:
        tools.toggle("All scenarios", **bound_to_view("compare all", show_all))
    elif fronts is comparison and project.settings.concept in FRONT_CONCEPTS:
        tools.caption("Each point is one trade-off.", width="content")
    shown = [layer for layer in layers if layer.place in (0, (place or 0) + 1)]
    if show_all:
        others = [layer for layer in layers if layer not in shown][: MOST_OVERLAID - len(shown)]
        shown = sorted(shown + others, key=lambda layer: layer.place)
        if len(shown) < len(layers):
            tools.caption(f"{len(shown) - 1} of {len(layers) - 1}")
    if shown and fronts is comparison and len(axes := shown[0].front.axes) > 1 and one_for_each_member(axes):
        picks = {layer.name: layer.pick for layer in shown if layer.pick}
        chart(sorted_outcomes(axes, picks, palette()), "Trade-offs")
    elif shown:
        labels = [axis.label for axis in shown[0].front.axes]
        pair = _pair(labels, tools) if len(labels) > 2 else (0, 1)
        chart(fronts_overlaid(shown, pair, palette()), "Trade-offs")
    return fronts


def _can_have_fronts(project: Project) -> bool:
    program = project.dataset.program
    return not program or not has_endless_front(program) or len(program.objectives) == 2


def _pair(labels: list[str], tools: DeltaGenerator) -> tuple[int, int]:
    with tools.popover("Axes", type="tertiary"):
        places, key = range(len(labels)), f"compare-axis-{len(labels)}"
        across = st.selectbox("Across", places, format_func=labels.__getitem__, key=f"{key}-x")
        return across, st.selectbox("Up", places, 1, format_func=labels.__getitem__, key=f"{key}-y")


def _picture(comparison: BatchResult, place: int | None) -> None:
    project, base = comparison.project, comparison.base
    is_solved = place is not None and comparison.findings[place].result is not None
    finding = comparison.findings[place] if place is not None and is_solved else Finding()
    changes = project.scenarios[place].changes if place is not None and is_solved else ()
    on_graph = family_of(project).on_graph
    with st.container(horizontal=True, vertical_alignment="center", key="link-tools"):
        if on_graph:
            _link_tools(project, place)
        else:
            st.caption("The base's pick." if not is_solved else "The scenario's pick, against the base's.")

    def note(row: int) -> None:
        if row < len(project.dataset.table):
            st.session_state[_CLICKED] = (project.problem_key, row)

    def draw() -> go.Figure:
        return difference_picture(project, base.pick, variant_of(project, changes), finding, palette())

    chart(
        memo("compare-picture", (comparison, place, palette()), draw),
        "What changes",
        note if on_graph else None,
    )


def _link_tools(project: Project, place: int | None) -> None:
    key, row = st.session_state.get(_CLICKED, (None, 0))
    if key != project.problem_key:
        is_small = len(project.dataset.table) <= MOST_CLICKABLE_EDGES
        st.caption(
            "Click a link to close or force it." if is_small else "Drag to move; double-click to reset."
        )
        return
    named = fields.reference(project, row)

    def act(action: str = "") -> None:
        st.session_state.pop(_CLICKED, None)
        if action:
            state.add_change(Change(action, **named))

    st.markdown(f"**{escaped(label(project, named['element'], named['twin'])[:36])}**", width="content")
    st.button("Close it", on_click=work.safely(act, "close"))
    st.button("Force it", on_click=work.safely(act, "force"))
    st.button("Cancel", type="tertiary", on_click=work.safely(act))


def _differences(comparison: BatchResult, fronts: BatchResult | None, place: int) -> None:
    project, before, finding = comparison.project, comparison.base.pick, comparison.findings[place]
    lines = []
    if before and finding.pick and not finding.keeps_base_pick:
        variant = memo("compare-variant", (comparison, place), lambda: comparison.variant(place))
        dropped, added = difference(before, finding).names(project, before, variant, finding.pick)
        lines += [
            f"**Dropped:** {escaped(shortened(dropped, most=20))}",
            f"**Added:** {escaped(shortened(added, most=20))}",
        ]
    old, new = (fronts.fronts[0], fronts.fronts[place + 1]) if fronts else (None, None)
    if old and new and old.spanning and new.spanning and are_comparable(old, new) and len(old.axes) > 1:
        lines.append(wording.overlap_text(overlap(old, new), len(old), len(new)))
    st.markdown("  \n".join(lines))
