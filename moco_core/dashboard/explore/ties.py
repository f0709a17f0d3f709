"""Solutions that share a point, and those that come next. They take solves of their own, beside the page."""

from collections import Counter
from dataclasses import replace

import streamlit as st

from moco_core.analysis.reverse import settings_that_pick
from moco_core.dashboard import jobs, workspace
from moco_core.dashboard.explore import state, tables
from moco_core.dashboard.explore.answer import Answer, await_job, on_the_side
from moco_core.dashboard.text import escaped
from moco_core.model.choices import FRONT_CONCEPTS
from moco_core.model.errors import counted
from moco_core.model.family import family_of
from moco_core.model.result import Result, Values
from moco_core.model.settings import Settings

_SECONDS = 20.0
_MOST_TIES = 99
_MOST_RUNNERS_UP = 100
# Ties are counted unasked only where that is quick.
_UNASKED_SECONDS = 1.0
_MOST_UNASKED_POINTS = 200
_MOST_UNASKED_ROWS = 1000


def shared_points(answer: Answer) -> dict[Values, str]:
    """For each point that is known to have several solutions, how many."""
    project, front = answer.project, answer.front
    is_small = len(front) <= _MOST_UNASKED_POINTS and len(project.dataset.table) <= _MOST_UNASKED_ROWS
    if not (front.whole and is_small and project.dataset.program is None):
        return {}
    asked = replace(project, settings=Settings(all_ties=True, time_limit=_UNASKED_SECONDS))
    if (found := on_the_side(asked, "shared-points")) is None:
        return {}
    counts = Counter(solution.values for solution in found.solutions)
    more = "" if found.status == "complete" else " or more"
    return {values: f"{count:,}{more} solutions" for values, count in counts.items() if count > 1}


def ties_tab(answer: Answer) -> None:
    _ties(answer)
    _runners_up(answer)


def _solved(answer: Answer, settings: Settings, slot: str) -> Result | None:
    job = jobs.solve(replace(answer.project, settings=replace(settings, time_limit=_SECONDS)), slot)
    if not job.done:
        await_job(job)
        st.caption("Searching…")
    elif job.result is None:
        st.caption(escaped(job.error or "Stopped before it began."))
    return job.result if job.done else None


def _as_a_pick(settings: Settings) -> Settings:
    plain = replace(settings, method="auto", all_ties=False, top=None)
    return plain.for_concept("lex-max-ordering") if plain.concept in FRONT_CONCEPTS else plain


def _ties(answer: Answer) -> None:
    shown, front, noun = answer.shown, answer.front, family_of(answer.project).noun
    assert shown is not None
    st.markdown(f"**Ties with the {noun} on show**")
    row = front.row_of(shown.values)
    if row is not None and front.spanning:
        settings = settings_that_pick(front, row, Settings("lex-max-ordering"))
    elif answer.proved and answer.pick and answer.pick.values == shown.values:
        settings = _as_a_pick(answer.project.settings)
    else:
        st.caption("Ties are listed for a point that is proved to be on the front.")
        return
    if not (found := _solved(answer, replace(settings, all_ties=True, most_ties=_MOST_TIES), "ties")):
        return
    same = [solution for solution in found.solutions if solution.values == shown.values]
    if found.status != "complete":
        st.caption(f"{counted(len(same), 'solution')} found with these values. The list was cut short.")
    elif len(same) == 1:
        st.caption(f"No other {noun} has these values.")
    else:
        st.caption(f"Exactly {len(same):,} solutions have these values. Click one to see it.")
    if len(same) > 1:
        tables.clickable(answer, "ties", same, tables.frame_of(answer, same, {}))


def _runners_up(answer: Answer) -> None:
    count = workspace.recall("runners-up", 5)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("**The best under your priorities**", width="content")
        how_many = state.bound_to_view("runners-up", count)
        st.number_input("How many", 1, _MOST_RUNNERS_UP, label_visibility="collapsed", width=130, **how_many)
    if not (found := _solved(answer, replace(_as_a_pick(answer.project.settings), top=count), "top")):
        return
    remarks = [
        "In order. Those that another solution beats in everything count too.",
        "Your limits on the objectives do not apply." * (answer.kept is not None),
        ":orange[The search stopped early: the order is not proved.]" * (found.status != "complete"),
    ]
    st.caption(" ".join(remarks))
    if listed := found.solutions:
        places = {"place": list(range(1, len(listed) + 1))}
        tables.clickable(answer, "runners-up", listed, tables.frame_of(answer, listed, places))
