"""A lesson's question, and the verdict on the answer."""

from dataclasses import dataclass, field
from functools import partial
from typing import Literal

import streamlit as st

from moco_core.analysis.sentence import joined
from moco_core.dashboard.explore.state import palette
from moco_core.dashboard.learn import address, board, notes
from moco_core.teaching.lessons import LESSONS, Lesson
from moco_core.teaching.links import LARGEST_NUMBER, METHODS
from moco_core.teaching.questions import Question, ask

_HEIGHT = 520
_ATTEMPT = "learn-attempt"


@dataclass
class _Attempt:
    question: Question
    chosen: set[int] = field(default_factory=set)
    is_checked: bool = False

    def mark(self, options: set[int]) -> None:
        """A single answer is checked at once."""
        self.chosen, self.is_checked = options, bool(options) and not self.question.takes_several

    def click(self, option: int) -> None:
        self.mark(self.chosen ^ {option} if self.question.takes_several else {option})

    def check(self) -> None:
        self.is_checked = True


def show(lesson: Lesson) -> None:
    place = address.here()
    question = ask(lesson.question, place.seed)
    attempt: _Attempt | None = st.session_state.get(_ATTEMPT)
    if attempt is None or attempt.question is not question:
        attempt = st.session_state[_ATTEMPT] = _Attempt(question)
    text, picture = st.columns([1, 1.3], gap="medium")
    with text:
        st.markdown(f"### {question.prompt}", anchors=False)
        _letters(attempt)
        if attempt.is_checked:
            _verdict(attempt)
        following = [*LESSONS, METHODS][list(LESSONS).index(place.lesson) + 1]
        with st.container(horizontal=True):
            another = partial(address.move, seed=place.seed % LARGEST_NUMBER + 1)
            st.button("Another question", icon=":material/casino:", on_click=another)
            st.button(
                "Next lesson" if following in LESSONS else "Step through any method",
                icon=":material/arrow_forward:",
                icon_position="right",
                on_click=partial(address.go, place.turned_to(following)),
            )
        notes.small_print(f"Made up at random from the seed {place.seed}. The solver gives the answer.")
    with picture:
        board.show([question.picture(attempt.chosen, attempt.is_checked, palette())], _HEIGHT, attempt.click)


def _letters(attempt: _Attempt) -> None:
    question = attempt.question
    with st.container(horizontal=True, gap="xsmall", key="learn-letters"):
        for option, name in enumerate(question.names):
            look: Literal["primary", "secondary"] = "primary" if option in attempt.chosen else "secondary"
            st.button(
                name,
                key=f"learn-option-{option}",
                type=look,
                width=42,
                on_click=partial(attempt.click, option),
            )
        if question.takes_several:
            st.button("Check", icon=":material/check:", disabled=not attempt.chosen, on_click=attempt.check)


def _verdict(attempt: _Attempt) -> None:
    question = attempt.question
    answer = joined([question.names[option] for option in sorted(question.correct)])
    reasons = "".join(f"\n- {reason}" for reason in question.explanation(attempt.chosen))
    if attempt.chosen == question.correct:
        st.success(f"**Right.** The answer is {answer}.\n{reasons}", icon=":material/check_circle:")
    else:
        st.warning(f"**Not quite.** The answer is {answer}.\n{reasons}", icon=":material/cancel:")
