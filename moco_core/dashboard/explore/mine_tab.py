"""Why not mine? The plan in use today, held against the rules and the front."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from moco_core.analysis.elements import described
from moco_core.analysis.measures import measures
from moco_core.analysis.own_plan import elements_of, entries_of, next_stops
from moco_core.analysis.question import conditions
from moco_core.analysis.rules.wording import rule_sentence
from moco_core.analysis.sentence import first_few, joined, rough
from moco_core.analysis.usage import usages
from moco_core.dashboard import jobs
from moco_core.dashboard.explore import headline, state, tables
from moco_core.dashboard.explore.answer import Answer, await_job, own_plan
from moco_core.dashboard.explore.pins_tab import difference
from moco_core.dashboard.text import escaped
from moco_core.evaluation import Evaluation
from moco_core.model.elements import elements_in
from moco_core.model.errors import counted
from moco_core.model.family import family_of
from moco_core.model.numbers import exact_text
from moco_core.model.options import items_of
from moco_core.model.result import Solution
from moco_core.whatif.fewest_changes import FewestChanges

_MOST_OFFERED = 5000
_MOST_NEXT_STOPS = 30
_MOST_LISTED = 200


def mine_tab(answer: Answer) -> None:
    project, entries = answer.project, state.own_entries(answer.project)
    family, problem = family_of(project), project.problem()
    _entry_boxes(answer, entries)
    elements = elements_of(problem, entries)
    if family.is_walk and (stops := next_stops(problem, list(map(int, elements)))):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.markdown(f"From {escaped(entries[-1] if entries else project.source)} on to", width="content")
            for stop in stops[:_MOST_NEXT_STOPS]:
                go = partial(state.set_own_entries, project, [*entries, stop])
                st.button(escaped(stop), key=f"stop-{len(entries)}-{stop}", on_click=go)
    elif (evaluation := own_plan(project)) is not None:
        _verdict(answer, Solution(evaluation.values or (), elements), evaluation)


def _entry_boxes(answer: Answer, entries: list[str]) -> None:
    project, family = answer.project, family_of(answer.project)
    keep, rows = partial(state.set_own_entries, project), elements_in(project)
    what = "its stops in order" if family.is_walk else "name = value" if project.dataset.program else "names"
    st.caption(f"Give the {family.noun} that you use today, to see what beats it.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if what == "names" and len(rows.data.table) <= _MOST_OFFERED:
            offered = list(dict.fromkeys([*rows.labels(), *entries]))
            st.multiselect(f"Your {family.noun}", offered, **state.bound("mine", entries, keep))
        line = ", ".join(_in_a_list(entry) for entry in entries)
        typed = state.bound_value("mine-typed", line, lambda text: keep(items_of(text) or []))
        st.text_input(f"Type or paste {what}, with commas between", **typed)
        if shown := answer.shown:
            copy = "Start from the one on show"
            st.button(
                copy, type="tertiary", on_click=lambda: keep(entries_of(project.problem(), shown.elements))
            )
        if entries and family.is_walk:
            st.button("One stop back", type="tertiary", on_click=partial(keep, entries[:-1]))
        if entries:
            st.button("Clear", type="tertiary", on_click=partial(keep, []))


def _in_a_list(entry: str) -> str:
    return '"' + entry.replace('"', '""') + '"' if "," in entry or '"' in entry else entry


def _verdict(answer: Answer, own: Solution, evaluation: Evaluation) -> None:
    front, noun = answer.front, family_of(answer.project).noun
    is_measured = evaluation.values is not None and len(own.values) == len(front.axes)
    if is_measured:
        values = joined(
            first_few([f"{a.name} {rough(a, value)}" for a, value in measures(front.axes, own.values)])
        )
        st.markdown(f"**Your {noun} has {escaped(values)}.**")
    if not (evaluation.is_solution and is_measured):
        st.warning(
            "\n".join(
                ["**It is not allowed.**", *(f"- {escaped(f)}" for f in _faults(answer, own, evaluation))]
            )
        )
        _fewest(answer, own, [], must_beat=False)
        return
    beating = [front.solutions[row] for row in front.beating(own.values)]
    keeps = "It keeps the rules. " * bool(conditions(answer.project))
    if beating:
        st.info(f"{keeps}It is beaten by {counted(len(beating), 'trade-off')}, with no objective worse:")
        listed = beating[:: -(-len(beating) // _MOST_LISTED)]
        tables.clickable(answer, "beating", listed, tables.frame_of(answer, listed, {}))
    elif front.whole:
        st.success(f"{keeps}Nothing beats it in everything: it is one of the trade-offs.")
    else:
        st.info(f"{keeps}None of the solutions found beats it in everything.")
    if not answer.proved and answer.can_narrow:
        st.caption(headline.caveat(answer))
    if beating or not front.whole:
        _fewest(answer, own, beating, must_beat=True)


def _faults(answer: Answer, own: Solution, evaluation: Evaluation) -> list[str]:
    family = family_of(answer.project)
    if evaluation.fits:
        return [f"It breaks a rule: {rule_sentence(rule, answer.project)}." for rule in evaluation.broken]
    over = [
        f"{use.name} comes to {exact_text(use.used)}, which misses its limit by {exact_text(-use.left)}."
        for use in usages(answer.project.problem(), own)
        if use.left < 0
    ]
    return over or [f"It is no whole {family.noun}, or one that the problem's options forbid. {family.help}"]


def _fewest(answer: Answer, own: Solution, known: Sequence[Solution], must_beat: bool) -> None:
    project = answer.project
    if family_of(project).is_single:
        return
    search = partial(FewestChanges, project.problem(), own, must_beat, known)
    job = jobs.run(f"{project.key}-nearest-{own.elements}", search, "nearest")
    aim = "improve it" if must_beat else "make it allowed"
    if not job.done:
        await_job(job)
        st.caption(f"Looking for the fewest changes that {aim}…")
    elif (nearest := job.result) is None:
        jobs.explain(job, "nearest")
    elif nearest.solution is not None:
        with st.container(border=True, gap="xsmall"):
            st.markdown(f"**The fewest changes {'that' if nearest.proved else 'found that'} {aim}**")
            difference(answer, own, nearest.solution)
            st.caption(escaped(described(project.problem(), nearest.solution)))
            st.button(
                "Show it above", type="tertiary", on_click=partial(state.click, project, nearest.solution)
            )
    elif nearest.proved and must_beat:
        st.success("Nothing beats it in everything: a search of all solutions proves that.")
