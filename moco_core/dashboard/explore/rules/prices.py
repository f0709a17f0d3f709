"""What each rule costs, worked out in the background on request."""

from functools import partial

import streamlit as st

from moco_core.dashboard import jobs, workspace
from moco_core.dashboard.explore.state import bound_to_view
from moco_core.model.project import Project
from moco_core.whatif.prices import Price, Pricing

_ASKED = "rule prices"
_JOB = "explore-pricing"


def prices_on_request(project: Project, is_solved: bool) -> dict[str, Price]:
    """By rule, once all are known. They wait for the answer, which they would slow down."""
    is_asked = bool(workspace.recall(_ASKED))
    st.toggle(
        "Show what each rule costs",
        help="Solves again without each rule in turn, while the others hold.",
        **bound_to_view(_ASKED, is_asked),
    )
    if not (is_asked and is_solved):
        if (former := st.session_state.pop(_JOB, None)) and not former.done:
            jobs.restart(former)
        return {}
    job = st.session_state[_JOB] = jobs.run(f"{project.key}-prices", partial(Pricing, project), "prices")
    if not job.done:
        jobs.watch(job, key="prices")
        return {}
    jobs.explain(job, "prices")
    return {price.rule: price for price in job.result or ()}
