"""Puts the Learn page together."""

from functools import partial

import streamlit as st

from moco_core.dashboard.learn import address, board, idea, maths, quiz, race, share, stepper
from moco_core.teaching.glossary import GLOSSARY as TERMS
from moco_core.teaching.lessons import LESSONS
from moco_core.teaching.links import GLOSSARY, METHODS, RACE

_NUMBERS = {name: number for number, name in enumerate(LESSONS, 1)}
_CONTENTS = {name: f"{_NUMBERS[name]} {lesson.short_title}" for name, lesson in LESSONS.items()} | {
    METHODS: "Step through",
    RACE: "Race",
    GLOSSARY: "Glossary",
}
_PARTS = {"idea": "The idea", "steps": "Watch the solver", "maths": "The maths", "question": "Question"}
_METHOD_PARTS = {"steps": "Steps", "maths": "The maths"}
_TITLES = {METHODS: "Step through", RACE: "A race of methods", GLOSSARY: "Glossary"}
_GLOSSARY_COLUMNS = 4


def show() -> None:
    with st.container(key="learn-faults"):
        address.arrive()
    board.prepare()
    place = address.here()
    lesson = LESSONS.get(place.lesson)
    parts = _PARTS if lesson else _METHOD_PARTS if place.lesson == METHODS else {}
    part = place.part if place.part in parts else next(iter(parts), "")
    with st.container(key="learn", gap="xsmall"):
        st.segmented_control(
            "Lesson",
            list(_CONTENTS),
            format_func=_CONTENTS.__getitem__,
            required=True,
            label_visibility="collapsed",
            width="stretch",
            **address.mirrored(
                "lesson", place.lesson, lambda name: address.go(address.here().turned_to(name))
            ),
        )
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="learn-heading"):
            st.header(lesson.title if lesson else _TITLES[place.lesson], anchor=False, width="stretch")
            tools = st.container(horizontal=True, vertical_alignment="center", gap="xsmall", width="content")
            if parts:
                st.segmented_control(
                    "Part",
                    list(parts),
                    format_func=parts.__getitem__,
                    required=True,
                    label_visibility="collapsed",
                    **address.mirrored(f"part-of-{len(parts)}", part, lambda new: address.move(part=new)),
                )
            _projector_switch()
        if place.lesson == GLOSSARY:
            _glossary()
        elif place.lesson == RACE:
            race.show()
        elif part == "maths":
            maths.show(tools)
        elif lesson is None or part == "steps":
            stepper.show(tools)
        elif part == "idea":
            idea.show(lesson, tools)
        else:
            quiz.show(lesson)
        if place.lesson == RACE or part in ("maths", "question"):
            with tools:
                share.menu(has_figures=part != "maths")


def _projector_switch() -> None:
    is_on = address.here().projector
    st.button(
        "",
        key="learn-projector",
        icon=":material/fullscreen_exit:" if is_on else ":material/co_present:",
        help="Leave projector mode" if is_on else "Projector mode: large type, and one or two panels",
        on_click=partial(address.move, projector=not is_on, panels=()),
    )


def _glossary() -> None:
    entries = [f"**{t.name}**: {t.meaning} :gray[Lesson&nbsp;{_NUMBERS[t.lesson]}]" for t in TERMS.values()]
    size = -(-len(entries) // _GLOSSARY_COLUMNS)
    with st.container(key="learn-glossary"):
        for number, column in enumerate(st.columns(_GLOSSARY_COLUMNS, gap="small")):
            column.markdown("\n\n".join(entries[number * size :][:size]))
