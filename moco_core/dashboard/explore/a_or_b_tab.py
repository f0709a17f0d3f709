"""Questions between two solutions, which end in a pick."""

from collections.abc import Sequence
from functools import partial
from math import ceil

import streamlit as st

from moco_core.analysis.elements import described
from moco_core.analysis.preferences import SMALL_REGRET, Advice, Contradiction, Preference, advise
from moco_core.analysis.sentence import joined, rough, stated
from moco_core.analysis.tradeoffs import gains
from moco_core.dashboard.explore import headline, state
from moco_core.dashboard.explore.answer import Answer
from moco_core.dashboard.explore.priorities import make_fairest
from moco_core.dashboard.text import escaped
from moco_core.model.family import family_of
from moco_core.model.result import Solution, Values

_MOST_ELEMENTS = 10


def a_or_b_tab(answer: Answer) -> None:
    project, front = answer.project, answer.front
    given = state.preferences(project)
    advice = state.memo(
        "advice", (front, state.limits(project), given), lambda: advise(front, given, answer.kept)
    )
    if isinstance(advice, Contradiction):
        numbers = joined([str(place + 1) for place in advice.answers])
        st.warning(
            f"**Answers {numbers} contradict each other.** Whatever weight each objective gets, one of them "
            "prefers the solution that falls further short. Reverse or remove one of them below."
            if len(advice.answers) > 1
            else f"**Answer {numbers} prefers a solution that is worse in everything.** Reverse or remove it."
        )
    else:
        if advice.question:
            _question(answer, given, advice.question)
        if given or not advice.question:
            _verdict(answer, advice)
    if caveat := headline.caveat(answer):
        st.caption(caveat)
    _history(answer, given, advice.answers if isinstance(advice, Contradiction) else ())


def _question(answer: Answer, given: Sequence[Preference], rows: tuple[int, int]) -> None:
    project, axes = answer.project, answer.front.axes
    st.markdown(f"**Question {len(given) + 1}.** Which {family_of(project).noun} would you rather have?")
    pair = [answer.front.solutions[row] for row in rows]
    for letter, column, own, other in zip("AB", st.columns(2, border=True), pair, pair[::-1]):
        lines = [
            escaped(stated(axis, value))
            + (f" :green-badge[better by {escaped(rough(axis, gain))}]" if gain > 0 else "")
            for axis, value, gain in zip(axes, own.values, gains(axes, other, own))
        ]
        with column, st.container(gap="xsmall"):
            st.markdown("  \n".join(lines))
            st.caption(escaped(described(project.problem(), own, _MOST_ELEMENTS)))
            with st.container(horizontal=True):
                answered = partial(state.set_preferences, project, [*given, (own.values, other.values)])
                # The key changes with the question, so that a double click does not answer the next one.
                st.button(f"I prefer {letter}", key=f"prefer-{letter}-{rows}", on_click=answered)
                _look_button(answer, own, letter)


def _look_button(answer: Answer, solution: Solution, key: str) -> None:
    show = partial(state.click, answer.project, solution)
    st.button("Show above", key=f"look-{key}", type="tertiary", icon=":material/visibility:", on_click=show)


def _verdict(answer: Answer, advice: Advice) -> None:
    leader, noun = answer.front.solutions[advice.row], family_of(answer.project).noun
    share = ceil(round(100 * advice.regret, 6))
    regret = (
        f"Your regret is at most {share}%: under any weights that fit your answers, it falls short of the "
        "ideal by at most that much of a range more than the best one does."
    )
    if advice.wins:
        heading, reason = f"One {noun} wins", "It is the best under all the weights that fit your answers."
    elif advice.regret <= SMALL_REGRET:
        heading, reason = "Close enough", regret
    else:
        heading, reason = "Best so far" if advice.question else "Enough questions", regret
    (st.caption if advice.question else st.success)(
        f"**{heading}: {_values(answer, leader.values)}.** {reason}"
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        if answer.pick and answer.pick.values == leader.values:
            st.markdown(":material/check: This is the pick under your priorities.", width="content")
        else:
            st.button(
                "Make it my pick",
                type="secondary" if advice.question else "primary",
                help="Sets the weights under Priorities so that they pick it.",
                on_click=partial(make_fairest, answer, advice.row),
            )
        _look_button(answer, leader, "leader")


def _values(answer: Answer, values: Values) -> str:
    return escaped(joined(list(map(stated, answer.front.axes, values))))


def _history(answer: Answer, given: list[Preference], clashing: Sequence[int]) -> None:
    if not given:
        return

    def button(label: str, key: object, then: list[Preference], icon: str | None = None) -> None:
        keep = partial(state.set_preferences, answer.project, then)
        st.button(label, key=f"answers-{label}-{key}", type="tertiary", icon=icon, on_click=keep)

    with st.container(horizontal=True):
        button("Undo the last answer", len(given), given[:-1], ":material/undo:")
        button("Start again", "", [], ":material/restart_alt:")
    with st.expander("Your answers", expanded=bool(clashing)):
        for place, (liked, other) in enumerate(given):
            before, after = given[:place], given[place + 1 :]
            with st.container(horizontal=True, vertical_alignment="center"):
                number = f":orange-badge[{place + 1}]" if place in clashing else f":gray-badge[{place + 1}]"
                st.markdown(f"{number} {_values(answer, liked)} *rather than* {_values(answer, other)}")
                button("Reverse", place, [*before, (other, liked), *after])
                button("Remove", place, [*before, *after])
