"""A few named solutions that span the front."""

import streamlit as st

from moco_core.analysis.shortlist import coverage_sentence, shortlist
from moco_core.dashboard.explore import headline, state, tables
from moco_core.dashboard.explore.answer import Answer
from moco_core.dashboard.text import escaped


def shortlist_tab(answer: Answer) -> None:
    front = answer.front
    listed = state.memo(
        "shortlist", (front, state.limits(answer.project)), lambda: shortlist(front, answer.kept)
    )
    solutions = [front.solutions[row] for row in listed.names]
    frame = tables.frame_of(answer, solutions, {"called": list(listed.names.values())})
    tables.clickable(answer, "shortlist", solutions, frame)
    st.caption(f"{escaped(coverage_sentence(front, listed))} {headline.caveat(answer)}")
