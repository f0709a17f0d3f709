"""In place of the answer: the rules that stand in its way, each with its ways out."""

import streamlit as st

from moco_core.analysis.rules.edits import rules_on
from moco_core.dashboard.explore.rules import actions, editor
from moco_core.dashboard.scheduler import Job
from moco_core.dashboard.text import escaped
from moco_core.model.family import family_of
from moco_core.model.project import Project
from moco_core.model.result import Conflict, Result
from moco_core.model.rules import RuleError


def obstacles(project: Project, job: Job[Result]) -> bool:
    """Whether rules are why this finished job has no solution."""
    if job.result and job.result.conflict:
        _conflict(project, job.result.conflict)
        return True
    if not isinstance(job.fault, RuleError):
        return False
    faults = {text: fault for text in rules_on(project) if (fault := actions.fit(project, text, job).fault)}
    if faults:
        subject = "A rule does" if len(faults) == 1 else f"{len(faults)} rules do"
        st.warning(f"**{subject} not fit this problem.** Edit it, or switch it off to keep it for later.")
    for place, (text, fault) in enumerate(faults.items()):
        _row(project, text, place, remark=fault)
    return bool(faults)


def _conflict(project: Project, conflict: Conflict) -> None:
    noun, count = family_of(project).noun, len(conflict.rules)
    if count == 1:
        st.warning(f"**No {noun} keeps this rule.** Loosen it or switch it off.")
    elif conflict.is_minimal:
        st.warning(
            f"**No {noun} keeps these {count} rules together.** Giving way on any one ends the conflict."
        )
    else:
        st.warning(
            f"**No {noun} keeps these {count} rules together.** There was no time to narrow them down."
        )
    for place, text in enumerate(conflict.rules):
        _row(project, text, place, conflict.nearest.get(text, ""))


def _row(project: Project, text: str, place: int, nearest: str = "", remark: str = "") -> None:
    with st.container(border=True, gap="xxsmall", key=f"obstacle-{place}"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{actions.sentence(project, text)}**", width="stretch")
            if nearest:
                actions.nearest_button(project, text, nearest, f"obstacle-nearest-{place}")
            st.button("Switch off", f"obstacle-off-{place}", on_click=actions.switch, args=(text, False))
            if st.button("Edit", f"obstacle-edit-{place}", type="tertiary"):
                editor.start(text)
                st.rerun()
        if remark:
            st.caption(escaped(remark))
