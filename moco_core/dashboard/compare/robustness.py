"""What keeping the base's pick costs in each scenario, and the solution that is best in the worst one."""

from dataclasses import replace
from functools import partial
from math import nan

import plotly.graph_objects as go
import streamlit as st

from moco_core.analysis.elements import described
from moco_core.dashboard.compare import fields, output, work
from moco_core.dashboard.explore.chart import chart
from moco_core.dashboard.explore.state import memo, palette
from moco_core.dashboard.guard import guarded
from moco_core.dashboard.text import escaped
from moco_core.model.errors import InputError, counted
from moco_core.model.family import family_of
from moco_core.model.project import Project
from moco_core.plots.palette import LIGHT, Palette
from moco_core.whatif import sheets, wording
from moco_core.whatif.batch_result import BatchResult
from moco_core.whatif.findings import Finding
from moco_core.whatif.pictures import difference_picture
from moco_core.whatif.robust import Robust, Standing
from moco_core.whatif.sweep_plots import standings_plot
from moco_core.whatif.variant import has_each, variant_of

_YARDSTICKS = {"regret": "Least regret", "value": "Best worst case"}
_UNUSABLE = {
    "error": "cannot be solved",
    "infeasible": "has no solution",
    "unbounded": "has no best solution",
}
_MOST_OUTCOMES_UNASKED = 16
_YARDSTICK_HELP = (
    "**Regret** is how far a solution falls short of the best one for a scenario; the largest is kept "
    "small. **Best worst case** keeps the worst value itself as good as it can be."
)


def robustness(comparison: BatchResult) -> None:
    project = comparison.project
    if not project.scenarios:
        output.sentence(f"Which {family_of(project).noun} holds up best, whatever happens?")
        st.caption("Add a change on the left to make a first scenario.")
        return
    with guarded():
        _robust_pick(comparison)
    if comparison.base.pick:
        st.subheader(f"If you keep the base's {family_of(project).noun}")
        st.caption("Its values in each scenario, and how they differ from those of the scenario's own pick.")
        output.table(sheets.base_pick_sheet(comparison))


def _left_out(comparison: BatchResult) -> dict[str, str]:
    """The scenarios for which one solution for all makes no sense, each with the reason."""
    base, reasons = comparison.project, {}
    for place, (name, finding) in enumerate(zip(comparison.names, comparison.findings)):
        if finding.status in _UNUSABLE:
            reasons[name] = _UNUSABLE[finding.status]
            continue
        try:
            if unlike := family_of(base).unlike(base, comparison.variant(place).project):
                reasons[name] = f"{unlike}, so no one solution can serve both it and the base"
        except InputError:
            reasons[name] = _UNUSABLE["error"]
    return reasons


def _robust_pick(comparison: BatchResult) -> None:
    project, reasons = (
        comparison.project,
        memo("compare-left-out", comparison, partial(_left_out, comparison)),
    )
    headline = st.container(gap="xxsmall")
    names = [name for name in comparison.names if name not in reasons]
    objective, by, wanted = _question(project, names)
    for name, reason in list(reasons.items())[:5]:
        st.caption(escaped(f"Left out: “{name}” {reason}."))
    if len(reasons) > 5:
        st.caption(f"{counted(len(reasons) - 5, 'more scenario')} left out.")
    if not wanted:
        with headline:
            output.sentence(
                "A robust pick needs at least one scenario that a solution of the base can serve."
            )
        return
    asked = replace(project, scenarios=tuple(s for s in project.scenarios if s.name in wanted))
    if (robust := work.outcome(work.robust_job(asked, objective, by), "robust")) is None:
        return
    with headline:
        text = wording.robust_text(project.family, robust)
        text = (
            text
            if wanted == comparison.names
            else text.replace("every scenario", "every scenario counted", 1)
        )
        ruled_out = [n for n, f in comparison.named() if n in wanted and f.pick and f.base_pick is None]
        if ruled_out and robust.solution and comparison.base.pick:
            more = f" and {len(ruled_out) - 1:,} more" * (len(ruled_out) > 1)
            text += f" The base's {family_of(project).noun} fails in “{ruled_out[0]}”{more}."
        output.sentence(text)
    figures = partial(_figures, comparison, robust)
    sheet = output.extras(project).keep(sheets.robust_sheet(project, robust), figures)
    if robust.solution:
        for side, (name, figure) in zip(st.columns(2), figures(palette()).items()):
            with side:
                chart(figure, name)
        elements = escaped(described(project.problem(), robust.solution))
        st.markdown(f"**The robust {family_of(project).noun}:** {elements}")
        st.caption("The picture on the right shows how it differs from the base's pick.")
        output.table(sheet)


def _question(project: Project, names: list[str]) -> tuple[int | None, str, list[str]]:
    labels = fields.objective_names(project)
    has_all = len(labels) > 1 and not has_each(project)
    first = len(labels) if has_all and len(labels) * (len(names) + 1) <= _MOST_OUTCOMES_UNASKED else 0
    labels += ["all objectives, by their weights"] * has_all
    key = f"compare-robust-{project.problem_key}"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        by = st.segmented_control(
            "Aim",
            list(_YARDSTICKS),
            default="regret",
            required=True,
            format_func=_YARDSTICKS.__getitem__,
            help=_YARDSTICK_HELP,
            key=f"{key}-by",
            persist_state="session",
        )
        place = st.selectbox(
            "Judged by",
            range(len(labels)),
            first,
            format_func=labels.__getitem__,
            width=280,
            key=f"{key}-q",
            persist_state="session",
        )
        with st.popover("Scenarios counted"):
            wanted = st.multiselect("Besides the base", names, names, key=f"{key}-{hash(tuple(names))}")
    objective = place if place < len(fields.objective_names(project)) else None
    return objective, by or "regret", [name for name in names if name in wanted]


def _figures(comparison: BatchResult, robust: Robust, colours: Palette = LIGHT) -> dict[str, go.Figure]:
    """The standings, and the pick against the base's."""
    if robust.solution is None:
        return {}
    project, findings = comparison.project, dict(comparison.named())

    def kept_value(standing: Standing) -> float:
        axis, finding = standing.axis, findings[standing.scenario]
        # Of an objective for each member, the worst comes first.
        for other, value in finding.measures(finding.base_pick):
            is_alike = other.kind == axis.kind or (axis.is_bottleneck and other.is_per_member)
            if is_alike and (other.column, other.sign) == (axis.column, axis.sign):
                return float(value)
        return nan

    kept = [kept_value(standing) for standing in robust.standings]
    assert comparison.base.result is not None
    elements = robust.solution.elements
    rows = tuple(element for element in elements if isinstance(element, int))
    finding = Finding(replace(comparison.base.result, best=robust.solution), pick_origin=rows)
    return {
        "The robust pick in each scenario": standings_plot(robust.standings, kept, colours),
        "The robust pick against the base's": difference_picture(
            project, comparison.base.pick, variant_of(project, ()), finding, colours
        ),
    }
