"""Predict, then see: the question about the next step, and the verdict on the last answer."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from html import escape

import streamlit as st

from moco_core.dashboard.text import escaped
from moco_core.model.errors import InputError
from moco_core.teaching.predictions import Prediction, predictions
from moco_core.teaching.story import Story
from moco_core.teaching.wording import few

_PROGRESS, _TYPED = "learn-guesses", "learn-guess"


@dataclass
class _Progress:
    """``answered`` counts the questions about the step after ``index`` that are done."""

    story: Story
    index: int
    answered: int = 0
    verdict: tuple[str, str] = ("", "")
    marks: list[bool] = field(default_factory=list)


def ask(story: Story, index: int, advance: Callable[[], None] | None) -> Callable[[int], None] | None:
    """``advance`` shows the very next step, if one follows. Returns what a click on a feasible dot does."""
    progress: _Progress | None = st.session_state.get(_PROGRESS)
    if progress is None or progress.story is not story:
        progress = st.session_state[_PROGRESS] = _Progress(story, index)
    if progress.index != index:
        progress.index, progress.answered, progress.verdict = index, 0, ("", "")
    waiting = predictions(story, index + 1)[progress.answered :] if advance else []

    def answer(asked: Prediction, number: int, text: str) -> None:
        if (progress.index, progress.answered) != (index, number):
            return
        try:
            is_right = asked.is_right(text)
        except InputError as error:
            progress.verdict = ("wrong", str(error))
            return
        progress.marks.append(is_right)
        told = f"{asked.wanted[0].upper()}{asked.wanted[1:]}: {asked.answer}."
        progress.verdict = (
            ("right", f"Right. {told}")
            if is_right
            else ("wrong", f"Not quite: you said {text.strip()}. {told}")
        )
        progress.answered += 1
        if len(waiting) == 1 and advance:
            progress.index, progress.answered = index + 1, 0
            advance()

    reply = partial(answer, waiting[0], progress.answered) if waiting else None
    # With more objectives, one dot may stand for several solutions.
    has_dots = len(story.recording.axes) == 2 and story.recording.feasible
    takes_clicks = bool(has_dots and waiting and waiting[0].is_solution)
    with st.container(key="learn-predict", gap=None):
        _verdict(progress, takes_clicks)
        _question(waiting[0] if waiting else None, reply)
    if reply is None or not takes_clicks:
        return None
    return lambda dot: reply(", ".join(map(str, story.recording.feasible_values[dot])))


def _verdict(progress: _Progress, takes_clicks: bool) -> None:
    look, text = progress.verdict
    text = text or ("Type the values, or click the dot." if takes_clicks else "\N{NO-BREAK SPACE}")
    score = f"{sum(progress.marks)} of {len(progress.marks)} right" * bool(progress.marks)
    st.html(f'<p class="learn-verdict {look}" role="status"><span>{escape(text)}</span><b>{score}</b></p>')


def _question(asked: Prediction | None, reply: Callable[[str], None] | None) -> None:
    """The form stays in place from step to step, and so keeps the focus."""
    with (
        st.form("learn-prediction", clear_on_submit=True, border=False),
        st.container(horizontal=True, vertical_alignment="center", gap="small"),
    ):
        prompt = f"**Predict** {escaped(asked.prompt)}." if asked else "Nothing to predict here. Go forward."
        st.markdown(prompt, width="stretch")
        st.text_input(
            "Your prediction",
            key=_TYPED,
            max_chars=200,
            placeholder=few(asked.fields, 3).replace(" and ", ", ") if asked else "",
            label_visibility="collapsed",
            disabled=asked is None,
            width=290,
        )
        st.form_submit_button(
            "Check", disabled=asked is None, on_click=lambda: reply and reply(st.session_state[_TYPED])
        )
