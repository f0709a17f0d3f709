"""A lesson's text, beside the thing to move."""

from functools import lru_cache, partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from moco_core.dashboard.explore.state import palette
from moco_core.dashboard.learn import address, board, notes, share
from moco_core.plots.palette import LIGHT, Palette
from moco_core.teaching.experiments import Control, Scene
from moco_core.teaching.lessons import Lesson

_HEIGHT, _PROJECTOR_HEIGHT = 495, 360


def show(lesson: Lesson, tools: DeltaGenerator) -> None:
    """``tools`` is the row above."""
    experiment, place = lesson.experiment, address.here()
    choices = {
        control.name: place.controls.get(control.name, control.default) for control in experiment.controls
    }
    scene, first = _scene(lesson, tuple(choices.items()), palette()), experiment.controls[0]
    with tools:
        share.menu(lambda: experiment.scene(choices, LIGHT).panels)

    def controls() -> None:
        with st.container(horizontal=True, key="learn-controls"):
            for control in experiment.controls:
                _control(control, choices[control.name])
        notes.sentence(scene.sentence)

    def pictures(height: int) -> None:
        board.show(scene.panels, height, lambda option: _choose(first, first.options[option]))
        notes.small_print(f"{experiment.data_note} Source: {lesson.source}.")

    if place.projector:
        # The lecturer says the lesson's text.
        controls()
        pictures(_PROJECTOR_HEIGHT)
        return
    left, right = st.columns([1, 1.95], gap="medium")
    with left, st.container(gap="small", key="learn-text"):
        st.markdown("\n\n".join(lesson.paragraphs))
        controls()
        st.button(
            "Watch the solver",
            icon=":material/arrow_forward:",
            icon_position="right",
            type="tertiary",
            on_click=partial(address.move, part="steps"),
        )
    with right, st.container(gap="xsmall", key="learn-pictures"):
        pictures(_HEIGHT)


@lru_cache(maxsize=256)
def _scene(lesson: Lesson, choices: tuple[tuple[str, str], ...], colours: Palette) -> Scene:
    return lesson.experiment.scene(dict(choices), colours)


def _choose(control: Control, option: str) -> None:
    address.move(controls={**address.here().controls, control.name: option})


def _control(control: Control, option: str) -> None:
    chosen = address.mirrored(f"control-{control.name}", option, partial(_choose, control))
    if control.is_slider:
        st.select_slider(control.label, control.options, **chosen)
    else:
        st.segmented_control(control.label, control.options, required=True, **chosen)
