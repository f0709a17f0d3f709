"""The sidebar's list of rules, with what is known about each."""

from functools import partial

import streamlit as st

from moco_core.analysis.rules.edits import rules_on
from moco_core.dashboard.explore.answer import find
from moco_core.dashboard.explore.rules import actions, editor
from moco_core.dashboard.explore.rules.prices import prices_on_request
from moco_core.dashboard.explore.state import bound
from moco_core.dashboard.scheduler import Job
from moco_core.dashboard.text import escaped
from moco_core.model.errors import counted
from moco_core.model.family import family_of
from moco_core.model.project import Project
from moco_core.model.result import Result
from moco_core.whatif.prices import price_text

_MOST_ON_A_LINE = 3


def rule_list(project: Project) -> None:
    family = family_of(project)
    if not project.rules:
        st.caption(
            f"A rule says what every {family.noun} must keep, such as a limit or {family.element} to avoid."
        )
    job = find(project)
    with st.container(key="rules", gap="xsmall"):
        texts = dict.fromkeys(project.rules or ())
        boxes = {text: st.container(gap=None, key=f"rule-{place}") for place, text in enumerate(texts)}
    for place, (text, box) in enumerate(boxes.items()):
        with box:
            _rule(project, text, place)
            _remarks(project, text, place, job)
    st.button("Add a rule", icon=":material/add:", on_click=editor.start)
    st.caption(f"Or click {family.element} in the picture.")
    if rules_on(project):
        is_solved = job.done and job.result is not None and bool(job.result.solutions)
        for text, price in prices_on_request(project, is_solved).items():
            words = ":green[Costs nothing.]" if price.costs_nothing else escaped(price_text(price))
            boxes[text].caption(words)


def _rule(project: Project, text: str, place: int) -> None:
    with st.container(horizontal=True, vertical_alignment="top", gap="xsmall", wrap=False):
        on = bound(f"rule-on-{text}", text not in project.rules_off, partial(actions.switch, text))
        st.checkbox(actions.sentence(project, text), width="stretch", wrap=True, **on)
        for icon, meaning, act in (("edit", "Edit", editor.start), ("close", "Delete", actions.remove)):
            key = f"rule-{icon}-{place}"
            st.button(f":material/{icon}:", key, f"{meaning} this rule", act, (text,), type="tertiary")


def _remarks(project: Project, text: str, place: int, job: Job[Result]) -> None:
    fault, doubts = actions.fit(project, text, job)
    if fault:
        st.caption(f":red[:material/error: Does not fit.] {escaped(fault)}")
    for doubt in doubts:
        st.caption(f":orange[:material/warning:] {escaped(doubt)}")
    conflict = job.result.conflict if job.done and job.result else None
    if conflict and text in conflict.rules:
        others = len(conflict.rules) - 1
        cause = f"Conflicts with {counted(others, 'other rule')}" if others else "Cannot be kept"
        st.caption(f":red[:material/block: {cause}.]")
        if nearest := conflict.nearest.get(text):
            actions.nearest_button(project, text, nearest, f"rule-nearest-{place}")


def rules_in_force(project: Project) -> None:
    """Under the answer, since the list may be out of sight."""
    if rules := rules_on(project):
        named = [actions.sentence(project, text) for text in rules[:_MOST_ON_A_LINE]]
        more = [f"{len(rules) - len(named):,} more"] * (len(rules) > len(named))
        with st.container(key="rules-in-force"):
            st.caption(f":material/rule: {' · '.join(named + more)}")
