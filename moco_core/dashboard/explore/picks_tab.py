"""Every concept's pick side by side, and the payoff table."""

from dataclasses import replace

import streamlit as st

from moco_core.analysis import picks
from moco_core.dashboard.explore import tables, wording
from moco_core.dashboard.explore.answer import Answer, on_the_side
from moco_core.dashboard.explore.question import last_formula
from moco_core.model.project import Project
from moco_core.model.result import Solution

_SECONDS = 20.0


def picks_tab(answer: Answer) -> None:
    if answer.pick is None:
        return
    found = _from_the_front(answer) if answer.front.whole else _solved_one_by_one(answer)
    unlimited = " but without your limits" * (answer.kept is not None and not answer.front.whole)
    st.caption(f"What each way of deciding picks, under your priorities{unlimited}. Click a row to see it.")
    _table(answer, "picks", "way of deciding", found)
    st.markdown("**Payoff table**")
    payoff = _payoff(answer)
    st.caption(
        "Each row is the best in one objective. Their spread is the range that *Equal scales* divides by."
        if payoff
        else "It comes with the front: choose *All trade-offs*."
    )
    _table(answer, "payoff", "best in", payoff)


def _table(answer: Answer, name: str, heading: str, found: dict[str, Solution]) -> None:
    if solutions := list(found.values()):
        tables.clickable(answer, name, solutions, tables.frame_of(answer, solutions, {heading: list(found)}))


def _name(concept: str) -> str:
    return f"{wording.CONCEPTS[concept].name} ({concept})"


def _from_the_front(answer: Answer) -> dict[str, Solution]:
    front, outcomes, kept = answer.front, answer.outcomes, answer.kept
    fair = picks.lex_max_ordering(front, outcomes, kept)
    rows = {_name("lex-max-ordering"): fair, _name("max-ordering"): fair}
    ties = [int(row) for row in picks.max_ordering_ties(front, outcomes, kept) if row != fair]
    rows |= {f"{_name('max-ordering')}, tie {number}": row for number, row in enumerate(ties[:5], 2)}
    rows[_name("lexicographic")] = picks.lexicographic(front, among=kept)
    rows["Least weighted sum"] = picks.weighted_sum(front, outcomes, kept)
    found = {name: front.solutions[row] for name, row in rows.items()}
    if answer.concept == "utility" and answer.pick:
        return found | {_name("utility"): answer.pick}
    return found | (_solved(answer.project, "utility") if kept is None else {})


def _solved_one_by_one(answer: Answer) -> dict[str, Solution]:
    concepts = ("lex-max-ordering", "max-ordering", "lexicographic", "utility")
    return {name: pick for concept in concepts for name, pick in _solved(answer.project, concept).items()}


def _solved(project: Project, concept: str) -> dict[str, Solution]:
    formula, maximise = (concept == "utility" and last_formula(project)) or (None, False)
    if concept == "utility" and formula is None:
        return {}
    settings = replace(project.settings.for_concept(concept, formula, maximise), time_limit=_SECONDS)
    result = on_the_side(replace(project, settings=settings), f"pick-{concept}")
    if result is None or result.best is None:
        return {}
    return {_name(concept) + ", not proved" * (result.status != "complete"): result.best}


def _payoff(answer: Answer) -> dict[str, Solution]:
    front = answer.front
    rows = picks.payoff_rows(front) if front.spanning else []
    return {axis.label: front.solutions[row] for axis, row in zip(front.axes, rows)}
