"""The sentence for a decision maker, and how far it is proved."""

from functools import partial

import streamlit as st

from moco_core.analysis.bounds import bound_text, closeness, slack_text
from moco_core.analysis.elements import described
from moco_core.analysis.sentence import decision_sentence
from moco_core.dashboard import workspace
from moco_core.dashboard.explore import state
from moco_core.dashboard.explore.answer import Answer
from moco_core.dashboard.explore.rules.limits import conversion
from moco_core.dashboard.text import escaped
from moco_core.model.choices import FRONT_CONCEPTS
from moco_core.model.discrete import has_endless_front
from moco_core.model.errors import counted
from moco_core.model.family import family_named, family_of
from moco_core.model.project import Project
from moco_core.model.result import Result, Solution, Values

_SUBJECTS = {
    "pareto": "The fairest {noun}",
    "supported": "The fairest {noun} among these",
    "max-ordering": "The {noun} with the best worst case",
    "lex-max-ordering": "The fairest {noun}",
    "lexicographic": "The best {noun} in your order",
    "utility": "The best {noun} by your formula",
}


def sentence_of(answer: Answer, solution: Solution) -> str:
    noun = family_of(answer.project).noun
    if answer.pick is None or solution.values != answer.pick.values:
        subject = f"The {noun} you clicked"
    elif not answer.proved:
        subject = f"The {'fairest' if answer.concept in FRONT_CONCEPTS else 'best'} {noun} found"
        subject += "" if answer.is_approximate else " so far"
    elif len(answer.front.axes) == 1:
        subject = f"The best {noun}"
    else:
        subject = _SUBJECTS[answer.concept].format(noun=noun) + " within your limits" * (
            answer.kept is not None
        )
    if family_of(answer.project).is_single:
        subject += f", {described(answer.project.problem(), solution)},"
    best, proved = _best_values(answer)
    return decision_sentence(subject, answer.front.axes, solution.values, best, proved)


def _best_values(answer: Answer) -> tuple[Values | None, bool]:
    """The best of each objective, and whether it is proved."""
    front, settings = answer.front, answer.project.settings
    if front.spanning or answer.concept in FRONT_CONCEPTS:
        return front.ideal, front.spanning
    if answer.proved and settings.normalise and settings.reference is None:
        ideal = zip(front.axes, answer.outcomes.reference)
        return tuple(axis.value(axis.steps(best)) for axis, best in ideal), True
    return None, False


def sentence(answer: Answer) -> None:
    with st.container(key="sentence"):
        if answer.shown:
            st.markdown(escaped(sentence_of(answer, answer.shown)))
        else:
            st.markdown("No solution found meets all your limits. Loosen one under *Limits* in the sidebar.")


def badges(answer: Answer) -> str:
    close = closeness(answer.source)
    if answer.is_approximate:
        badge = f":blue-badge[:material/check: Proved {close}]"
    elif not answer.proved:
        badge = f":orange-badge[:material/warning: Stopped early: {close or 'not proved'}]"
    elif workspace.is_guess():
        badge = ""
    elif answer.source.method == "floating-point":
        badge = ":green-badge[:material/check: Complete, in floating point]"
    else:
        badge = ":green-badge[:material/check: Proved complete]"
    return ":orange-badge[:material/help: Rests on a guess] " * workspace.is_guess() + badge


def status(answer: Answer) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="status"):
        st.markdown(f"{badges(answer)} :small[:gray[{' · '.join(_findings(answer))}]]", width="content")
        if answer.kept is not None:
            clear = partial(state.set_limits, answer.project, {})
            st.button("Show all", icon=":material/undo:", type="tertiary", on_click=clear)
        if answer.kept is not None and not answer.proved and (convert := conversion(answer)):
            how = "Makes rules of the limits, and solves only this part of the front."
            st.button(
                "Refine this part", help=how, icon=":material/zoom_in:", type="tertiary", on_click=convert
            )
        elif answer.is_approximate and not has_endless_front(answer.project.dataset.program):
            whole = partial(state.edit_settings, within=None)
            st.button("Find all", icon=":material/zoom_in:", type="tertiary", on_click=whole)
        _details(answer)
    bound(answer.source, answer.project)


def caveat(answer: Answer) -> str:
    """For whatever chooses among the points of a front that is not whole."""
    if answer.is_approximate:
        return "This front is close, not whole: slightly better trade-offs may exist."
    if not answer.proved:
        return ":orange[The solve stopped early: better trade-offs than those found may exist.]"
    return "" if answer.front.whole else "Only the corners that weighted sums find take part."


def bound(result: Result, project: Project) -> None:
    if text := bound_text(result, project.settings) or slack_text(result):
        st.caption(escaped(text))


def _findings(answer: Answer) -> list[str]:
    result, front = answer.source, answer.front
    findings = []
    if answer.concept in FRONT_CONCEPTS:
        findings.append(
            counted(len(front), "trade-off" if answer.concept == "pareto" else "corner")
            + " so far" * (result.status == "partial")
        )
    elif result.concept in FRONT_CONCEPTS:
        findings.append(f"picked from all {counted(len(front), 'trade-off')}")
    if answer.kept is not None:
        findings.append(f"{len(answer.kept):,} within your limits")
    return findings


def _details(answer: Answer) -> None:
    result, notes = answer.source, answer.result.notes
    label = counted(len(notes), "note") if notes else "Details"
    with st.popover(label, type="tertiary", icon=":material/info:"):
        for note in notes:
            st.markdown(escaped(note))
        if hidden := sum(solution.supported is False for solution in answer.front.solutions):
            st.markdown(f"No weighted sum finds {hidden:,} of the trade-offs: the unsupported ones.")
        work = counted(result.subproblems, "subproblem")
        st.caption(f"Solved by {result.method}: {work} in {result.seconds:.2f} s.")


def no_solution(result: Result, family_name: str) -> None:
    reasons = " ".join(escaped(note) for note in result.notes)
    family = family_named(family_name)
    if result.status == "infeasible":
        remedy = "The rules are on the Explore page." if result.conflict else family.remedy
        st.warning(f"**No {family.noun} is possible.** {reasons} {remedy}")
    elif result.status == "unbounded":
        st.warning(f"**There is no best {family.noun}.** {reasons} Add a bound or a constraint.")
    else:
        st.warning(f"**Stopped before any solution was found.** {reasons}")
