"""Back, forward, play and a slider over one recorded run."""

from bisect import bisect_left
from dataclasses import replace
from functools import lru_cache, partial
from time import monotonic

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from moco_core.dashboard import workspace
from moco_core.dashboard.explore.state import palette
from moco_core.dashboard.guard import guarded
from moco_core.dashboard.learn import address, arrows, board, choice, guess, notes, share
from moco_core.plots.geometry import Pair
from moco_core.plots.palette import LIGHT, Palette
from moco_core.teaching.demos import DEMOS
from moco_core.teaching.lessons import LESSONS
from moco_core.teaching.links import OWN, PANELS, SHARED
from moco_core.teaching.panels import Panel
from moco_core.teaching.story import Story

_HEIGHT, _PROJECTOR_HEIGHT, _PREDICTION_HEIGHT = 375, 370, 72
_SECONDS_A_STEP = 2.5
_FORWARD_WIDTH = 100
_SHOWN_AT = "learn-shown-at"
_STEPS_TAKEN = "learn-steps-taken"


def show(tools: DeltaGenerator) -> None:
    """``tools`` is the row above, which takes the choice of method and problem."""
    if story := choice.chosen_story(tools):
        is_playing = st.session_state[address.PLAYING]
        st.fragment(_player, run_every=_SECONDS_A_STEP if is_playing else None)(story, is_playing)


@lru_cache(maxsize=64)
def _panels(story: Story, index: int, colours: Palette, pair: Pair) -> dict[str, Panel]:
    """By their names in a link. A click on the first reports a feasible solution."""
    if not (panels := story.panels(index, colours, pair)):
        return {}
    return dict(zip(PANELS, [replace(panels[0], clickable=True), *panels[1:], story.algorithm_panel(index)]))


def _player(story: Story, was_playing: bool) -> None:
    kept, place, is_playing = story.kept(), address.here(), st.session_state[address.PLAYING]
    at = min(bisect_left(kept, place.step), len(kept) - 1)
    if is_playing and monotonic() - st.session_state[_SHOWN_AT] > 0.8 * _SECONDS_A_STEP:
        at = min(at + 1, len(kept) - 1)
        is_playing, st.session_state[_SHOWN_AT] = at < len(kept) - 1, monotonic()
        address.go(replace(place, step=kept[at]), is_playing)
    if is_playing != was_playing:
        # Only a run of the whole page starts or stops the timer.
        st.rerun()
    index, place = kept[at], address.here()

    def panels(colours: Palette) -> list[Panel]:
        every = _panels(story, index, colours, story.pair(place.plot))
        return [every[name] for name in place.shown_panels if name in every]

    with guarded(), st.container(gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            _controls(story, kept, at)
            share.menu(partial(panels, LIGHT), story)
        frame = story.frames[index]
        notes.sentence(
            frame.sentence, f"Step {index:,} of {kept[-1]:,} · {frame.heading}", story.bounds_line(index)
        )
        height, on_click = _PROJECTOR_HEIGHT if place.projector else _HEIGHT, None
        if place.predict:
            on_click = guess.ask(story, index, partial(_go_to, index + 1) if index + 1 in kept else None)
            height -= _PREDICTION_HEIGHT
        board.show(panels(palette()), height, on_click)
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            _footnote(story, kept[-1])
            _view_choice(story)


def _go_to(step: int) -> None:
    address.move(step=step)
    st.session_state[_STEPS_TAKEN] = st.session_state.get(_STEPS_TAKEN, 0) + 1


def _footnote(story: Story, last: int) -> None:
    place, project = address.here(), story.recording.project
    about = f"{project.name}. " * (place.problem in (OWN, SHARED)) + project.description
    if story.recording.feasible is None and story.recording.status == "complete":
        about += " It is too large to show all its solutions."
    beyond = f"There is no step {place.step:,}: the run ends at {last:,}. " if place.step > last else ""
    with st.container(width="stretch", key="learn-footnote"):
        notes.small_print(f"{about} Method: {DEMOS[place.demo].source}.", beyond + story.thinning_note())
    if place.problem == SHARED and place.shared:
        hint = "Opens a copy in Explore. Your present work stays under Earlier work on the Data page."
        if st.button("Work on a copy", icon=":material/content_copy:", type="tertiary", help=hint):
            workspace.start(place.shared)
            st.switch_page("pages/explore.py")


def _controls(story: Story, kept: list[int], at: int) -> None:
    def step_by(change: int) -> None:
        now = min(bisect_left(kept, address.here().step), len(kept) - 1)
        _go_to(kept[max(0, min(now + change, len(kept) - 1))])

    def play_or_pause() -> None:
        st.session_state[_SHOWN_AT] = monotonic()
        address.go(replace(address.here(), step=0 if is_last else kept[at]), not is_playing)

    is_playing, is_last = st.session_state[address.PLAYING], at == len(kept) - 1
    st.button("Back", key="learn-back", shortcut="Left", disabled=not at, on_click=partial(step_by, -1))
    if is_last and address.here().lesson in LESSONS:
        if st.button("Question", type="primary", width=_FORWARD_WIDTH):
            address.move(part="question")
            st.rerun()
    else:
        st.button(
            "Forward",
            key="learn-forward",
            shortcut="Right",
            type="primary",
            width=_FORWARD_WIDTH,
            disabled=is_last,
            on_click=partial(step_by, 1),
        )
    label, icon = ("Pause", "pause") if is_playing else ("Play", "play_arrow")
    st.button(label, key="learn-play", icon=f":material/{icon}:", width=92, on_click=play_or_pause)
    with st.container(key="learn-slider"):
        # A new slider for each step taken: the next key brings the old one's position, which is no drag.
        name = f"step-of-{len(story.frames)}-{st.session_state.get(_STEPS_TAKEN, 0)}"
        moved = address.mirrored(name, kept[at], lambda new: address.move(step=new))
        st.select_slider("Step", kept, label_visibility="collapsed", **moved)
    arrows.listen(step_by)
    switched = address.mirrored("predicting", address.here().predict, lambda on: address.move(predict=on))
    st.toggle("Predict first", **switched)


def _view_choice(story: Story) -> None:
    place, axes, pairs = address.here(), story.recording.axes, story.pairs

    def choose(names: list[str]) -> None:
        """A panel too many takes the place of the last."""
        new = [name for name in names if name not in place.shown_panels]
        kept = [*new, *(name for name in place.shown_panels if name in names)][: place.most_panels]
        address.move(panels=tuple(name for name in PANELS if name in kept) or place.panels)

    if len(pairs) > 1:
        plotted = min(place.plot, len(pairs) - 1)
        st.selectbox(
            "Objectives in the plot",
            range(len(pairs)),
            format_func=lambda number: "Plot " + " and ".join(axes[q].name for q in pairs[number]),
            label_visibility="collapsed",
            width=190,
            **address.mirrored(
                f"pair-{story.recording.project.problem_key}", plotted, lambda n: address.move(plot=n)
            ),
        )
    st.pills(
        "Panels",
        PANELS,
        selection_mode="multi",
        format_func=str.capitalize,
        label_visibility="collapsed",
        **address.mirrored("panels", list(place.shown_panels), choose),
    )
