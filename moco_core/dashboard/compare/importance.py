"""Which elements the trade-offs rest on, and which of the pick's would be missed most."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import streamlit as st

from moco_core.dashboard.compare import output, state, work
from moco_core.dashboard.compare.side_by_side import whole_fronts
from moco_core.dashboard.explore.chart import chart
from moco_core.dashboard.explore.state import memo, palette
from moco_core.dashboard.guard import guarded
from moco_core.formats.export.sheets import Sheet
from moco_core.model.errors import counted
from moco_core.model.family import family_of
from moco_core.model.scenario import Change
from moco_core.whatif import sheets, wording
from moco_core.whatif.batch_result import BatchResult
from moco_core.whatif.importance import Loss, loss_scenarios, ranked_losses, usage_of
from moco_core.whatif.pictures import usage_picture

# Beyond this many solves, the page asks first.
_MOST_UNASKED = 150


def what_matters(comparison: BatchResult) -> None:
    if comparison.base.pick is None:
        output.sentence(f"The base has no solution to look into. {comparison.base.reason}")
        return
    headline = st.container()
    left, right = st.columns(2)
    usage = None
    with left, st.container(gap="xxsmall"), guarded():
        st.markdown("**What the trade-offs have in common**")
        usage = _usage(comparison)
    with right, st.container(gap="xxsmall"), guarded():
        st.markdown(f"**What the recommended {family_of(comparison.project).noun} would miss most**")
        if losses := _losses(comparison):
            with headline:
                output.sentence(_worst_loss(comparison, losses))
    if usage:
        with st.expander("All elements, and how many of the trade-offs use each"):
            output.table(usage)


def _usage(comparison: BatchResult) -> Sheet | None:
    project = comparison.project
    alone = memo(
        "compare-alone", comparison, lambda: BatchResult(replace(project, scenarios=()), comparison.base, ())
    )
    if (fronts := whole_fronts(alone)) is None or not (result := fronts.base.result) or not result.solutions:
        return None
    usage = memo("compare-usage", result, partial(usage_of, project, result.solutions))
    counts = ", ".join(f"{len(usage.in_(kind)):,} in {kind}" for kind in ("all", "some", "none"))
    found = " found before the solve stopped" * (result.status != "complete")
    st.caption(
        f"Elements of the {counted(usage.total, 'trade-off')}{found}: {counts}.",
        help="Each trade-off counts with one solution. Another with equal values may use other elements.",
    )
    chart(usage_picture(project, usage, palette()), "Elements on the front")
    sheet = replace(sheets.usage_sheet(usage), remark=f"Of the trade-offs{found}." * bool(found))
    return output.extras(project).keep(
        sheet, lambda: {"Elements on the front": usage_picture(project, usage)}
    )


def _losses(comparison: BatchResult) -> list[Loss]:
    project, base = comparison.project, comparison.base
    closings = memo("compare-closings", (project.key, base.pick), partial(loss_scenarios, project, base))
    if not closings.scenarios:
        st.caption("The recommended solution is empty, so it has nothing to lose.")
        return []
    count = len(closings.scenarios)
    if count > _MOST_UNASKED and not st.toggle(f"Solve once without each of its {count:,} elements"):
        return []
    if (solved := work.outcome(work.comparison_job(closings, "losses", base), "losses")) is None:
        return []
    losses = ranked_losses(solved)
    st.caption(
        "Each element is closed in turn, and the best replacement found. The worst loss comes first.",
        help="The harm is judged as the pick is, on the base's own weights and scales.",
    )
    output.table(output.extras(project).keep(sheets.losses_sheet(losses)), ["instead"])
    worst = next(scenario for scenario in closings.scenarios if scenario.name == losses[0].element)
    st.button(
        "Make the worst loss a scenario", icon=":material/add:", on_click=work.safely(_adopt, worst.changes)
    )
    return losses


def _adopt(changes: Sequence[Change]) -> None:
    state.create(changes)
    state.show_view(state.VIEWS[0])


def _worst_loss(comparison: BatchResult, losses: list[Loss]) -> str:
    noun, worst, base = family_of(comparison.project).noun, losses[0], comparison.base
    proved = base.status == "complete" and all(
        loss.finding.status in ("complete", "infeasible") for loss in losses
    )
    doubt = "" if proved else " Not all of this is proved."
    if worst.finding.status == "infeasible":
        others = sum(loss.finding.status == "infeasible" for loss in losses) - 1
        more = f" The same holds for {counted(others, 'other element')}." * bool(others)
        return f"Without {worst.element}, no {noun} is possible.{more}{doubt}"
    if worst.finding.pick is None:
        return f"Without {worst.element}: {worst.finding.reason}"
    moved = wording.movement(base.measures(base.pick), worst.finding.measures(worst.finding.pick))
    if not moved:
        return f"Every element has a replacement that is as good.{doubt}"
    return f"Losing {worst.element} hurts most: with the best replacement, {moved}.{doubt}"
