"""One parameter over a range; for two objectives, also the exact weights of each pick."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from moco_core.analysis.front import point_of
from moco_core.analysis.picks import outcomes_on
from moco_core.analysis.sentence import joined
from moco_core.dashboard.compare import fields, output, work
from moco_core.dashboard.compare.side_by_side import whole_fronts
from moco_core.dashboard.explore.chart import chart
from moco_core.dashboard.explore.state import memo, palette
from moco_core.dashboard.text import escaped
from moco_core.methods.scaling import one_for_each
from moco_core.model.discrete import has_endless_front
from moco_core.model.errors import InputError, counted
from moco_core.model.family import family_of
from moco_core.model.numbers import exact, plain
from moco_core.model.options import site_counts
from moco_core.model.project import Project
from moco_core.model.scenario import Change
from moco_core.whatif import sheets
from moco_core.whatif.batch_result import BatchResult
from moco_core.whatif.sweep_plots import intervals_plot, sweep_plot
from moco_core.whatif.sweeps import SWEPT, Step, steps_between, steps_of, sweep_scenarios, weight_intervals
from moco_core.whatif.variant import has_each, variant_of

_RULES = {"lex-max-ordering": "Fairest", "weighted-sum": "Weighted sum"}
_MOST_STEPS = 200


def _parameters(project: Project) -> dict[str, str]:
    count, program = len(fields.objective_names(project)), project.dataset.program
    options = {}
    if fields.limits(project):
        options["capacity"] = fields.limit_noun(project).capitalize()
    if fields.rule_limits(project):
        options["limit"] = "A rule's limit"
    if "facilities" in family_of(project).options:
        options["facilities"] = "The number of sites"
    if count == 2 and not has_each(project) and not has_endless_front(program):
        options["intervals"] = "The weights, exactly"
    elif count > 1 and not has_each(project):
        options["weights"] = "One weight"
    return options | {"scale": "A factor on values", "set": "A value"}


def sweep(comparison: BatchResult) -> None:
    project = comparison.project
    headline, options, key = st.container(), _parameters(project), f"sweep-{project.problem_key}"
    form, plot = st.columns([3, 8])
    with form, st.container(gap="xsmall"):
        action = st.selectbox(
            "Vary", list(options), format_func=options.__getitem__, key=key, persist_state="session"
        )
    if action == "intervals":
        return _weights(comparison, headline, form, plot)
    with form, st.container(gap="xsmall"):
        try:
            parameter, change, values = _question(comparison, action, f"{key}-{action}")
            swept = replace(project, scenarios=sweep_scenarios(change, values))
            variant_of(project, swept.scenarios[-1].changes)
        except InputError as error:
            plot.info(escaped(error))
            return
    with plot:
        if (solved := work.outcome(work.comparison_job(swept, "sweep"), "sweep")) is None:
            return
        steps = memo("compare-steps", solved, partial(steps_of, solved))
        if any(step.finding.pick for step in steps):
            chart(sweep_plot(parameter, steps, palette()), "Sweep")
    with headline:
        output.sentence(_sweep_sentence(family_of(project).noun, parameter, steps))
    sheet = sheets.sweep_sheet(parameter, steps)
    output.table(output.extras(project).keep(sheet, lambda: {"Sweep": sweep_plot(parameter, steps)}))


def _question(comparison: BatchResult, action: str, key: str) -> tuple[str, Change, list[Fraction]]:
    project, column, pattern = comparison.project, "", SWEPT
    rows: Callable[[], dict[str, Any]] = dict
    first, last, parameter = "0.5", "2", "number of sites"
    if action == "facilities":
        first, last = "1", str((site_counts(project)[1] or 3) + 2)
    elif action in ("capacity", "limit"):
        limits = fields.limits(project) if action == "capacity" else fields.rule_limits(project)
        column = st.selectbox("Which", list(limits), key=f"{key}-column") or ""
        now = exact(limits[column], "The limit")
        parameter = f"limit on {column}" if action == "capacity" else f"limit in “{column}”"
        first, last = map(plain, sorted([now / 2, now * 3 / 2 or Fraction(10)]))
    elif action == "weights":
        names = fields.objective_names(project)
        place = st.selectbox("Of", range(len(names)), format_func=names.__getitem__, key=f"{key}-column")
        weights = [str(weight) for weight in one_for_each(project.settings.weights, len(names), "weight", 1)]
        pattern, parameter = (
            ", ".join([*weights[:place], SWEPT, *weights[place + 1 :]]),
            f"weight of {names[place]}",
        )
        first, last = "0.25", "4"
    else:
        column = st.selectbox("Column", fields.value_columns(project), key=f"{key}-column") or ""
        rows = fields.rows_choice(project, comparison.base.pick, action, key, "One")
        parameter = f"factor on {column}" if action == "scale" else f"value of {column}"
        first, last = (first, last) if action == "scale" else ("0", "100")
    sides, own = st.columns(3, gap="xsmall"), f"{key}-{column}"
    first, last = (
        sides[n].text_input(name, text, key=f"{own}-{n}")
        for n, (name, text) in enumerate((("From", first), ("To", last)))
    )
    count = sides[2].number_input(
        "Steps", 2, _MOST_STEPS, 16 if action in ("scale", "weights") else 11, key=f"{own}-steps"
    )
    change = Change(action, column=column, value=pattern, **rows())
    return parameter, change, steps_between(first, last, count, action == "facilities")


def _sweep_sentence(noun: str, parameter: str, steps: list[Step]) -> str:
    span = f"As the {parameter} goes from {plain(steps[0].value)} to {plain(steps[-1].value)}"
    gaps = [f"{plain(a.value)} and {plain(b.value)}" for a, b in pairwise(steps) if b.is_new]
    unsettled = [step for step in steps if step.finding.status not in ("complete", "infeasible")]
    doubt = (
        f" Not settled at {counted(len(unsettled), 'step')}: {unsettled[0].finding.reason}"
        if unsettled
        else ""
    )
    if not any(step.finding.pick for step in steps):
        return f"{span}, no {noun} is {'found' if unsettled else 'possible'} at any step.{doubt}"
    if not gaps:
        return f"{span}, the recommended {noun} is the same at every step.{doubt}"
    if len(gaps) > 3:
        return f"{span}, the recommended {noun} changes at {len(gaps)} of the {len(steps)} steps.{doubt}"
    return f"{span}, the recommended {noun} changes {joined([f'between {gap}' for gap in gaps])}.{doubt}"


def _weights(
    comparison: BatchResult, headline: DeltaGenerator, form: DeltaGenerator, plot: DeltaGenerator
) -> None:
    project = comparison.project
    rule = form.radio("Pick by", list(_RULES), format_func=_RULES.__getitem__, key="sweep-rule")
    form.caption("Every weighting is covered, not a sample of them.")
    asked = replace(
        project, scenarios=(), settings=replace(project.settings, concept="lexicographic", utility=None)
    )
    with plot:
        is_whole = comparison.fronts[0] is not None and comparison.fronts[0].whole
        fronts = comparison if is_whole else whole_fronts(BatchResult(asked, comparison.base, ()))
        if fronts is None:
            return
        if (front := fronts.fronts[0]) is None or not front.whole:
            st.info(escaped(f"Exact weights need all the trade-offs. {fronts.base.reason}"))
            return
        intervals = weight_intervals(front, project.settings, rule)
        weights = one_for_each(project.settings.weights, 2, "weight", 1)
        now = weights[0] / sum(weights)
        chart(intervals_plot(front.axes, intervals, float(now), palette()), "Weights")
    # On a boundary, the second worst outcome decides between the two neighbours.
    outcomes, noun = outcomes_on(front, project.settings), family_of(project).noun
    near = [interval for interval in intervals if interval.low <= now <= interval.high]
    here = min(near, key=lambda i: outcomes.worst_first(point_of(front.axes, i.solution.values)))
    low, high, share = (f"{float(100 * end):.3g}%" for end in (here.low, here.high, now))
    which = f"fairest {noun}" if rule == "lex-max-ordering" else f"{noun} with the best weighted sum"
    with headline:
        output.sentence(
            f"The {which} stays the same while {front.axes[0].name} has from {low} to {high} of the weight; "
            f"it has {share} now. Other weights lead to {counted(len(intervals) - 1, 'other pick')}."
        )
    sheet = sheets.intervals_sheet(project, [axis.label for axis in front.axes], intervals)
    sheet = replace(sheet, remark=f"{sheet.remark} The pick is by {rule}.")
    output.table(
        output.extras(project).keep(
            sheet, lambda: {"Weights": intervals_plot(front.axes, intervals, float(now))}
        )
    )
