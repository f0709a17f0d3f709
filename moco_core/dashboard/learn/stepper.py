"""Back, forward, play and a slider over one recorded run."""

from bisect import bisect_left
from contextlib import nullcontext, suppress
from dataclasses import replace
from functools import lru_cache, partial
from itertools import combinations
from time import monotonic

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from moco_core.dashboard import jobs, workspace
from moco_core.dashboard.explore.state import palette
from moco_core.dashboard.guard import guarded
from moco_core.dashboard.learn import address, arrows, board, notes
from moco_core.model.errors import InputError
from moco_core.model.project import Project
from moco_core.plots.geometry import Pair
from moco_core.teaching.demos import DEMOS, first_formula
from moco_core.teaching.examples import with_origin
from moco_core.teaching.handout import handout
from moco_core.teaching.lessons import LESSONS
from moco_core.teaching.recording import Recorder
from moco_core.teaching.story import Story, story_of

_HEIGHT = 385
_SECONDS_A_STEP = 2.5
_FORWARD_WIDTH = 100
_AGAIN_WIDTH = 125
_MOST_PAIRED = 8
_PROBLEMS = {"example": "The example", "own": "My problem"}
_SHOWN_AT, _STEPS_TAKEN = "learn-shown-at", "learn-steps-taken"

_story_of = lru_cache(maxsize=16)(story_of)


def show(tools: DeltaGenerator) -> None:
    """``tools`` is the row above, which takes the choice of method and problem."""
    with tools:
        project = _chosen_project()
    # A recording holds the project's name, so it is shared only among projects of that name.
    key = f"{project.key}+recording+{(project.name, project.description)!r}"
    job = jobs.run(key, partial(Recorder, project), "learn")
    if not job.done:
        jobs.watch(job, key="learn")
        return
    with tools.container(width=_AGAIN_WIDTH) if job.result and job.stopped else nullcontext():
        jobs.explain(job, "learn")
    if job.result is not None:
        story = _story_of(job.result)
        is_playing = st.session_state[address.PLAYING]
        st.fragment(_player, run_every=_SECONDS_A_STEP if is_playing else None)(story, is_playing)


def _chosen_project() -> Project:
    place = address.here()
    lesson, demo = LESSONS.get(place.lesson), DEMOS[place.demo]
    chosen = address.mirrored(
        f"method-{place.lesson}", place.demo, lambda new: address.move(method=new, step=0)
    )
    if lesson is None:
        st.selectbox(
            "Method",
            place.demos,
            format_func=lambda name: DEMOS[name].title,
            label_visibility="collapsed",
            width=330,
            **chosen,
        )
        st.segmented_control(
            "Run it on",
            list(_PROBLEMS),
            format_func=_PROBLEMS.__getitem__,
            required=True,
            label_visibility="collapsed",
            **address.mirrored("problem", place.problem, _choose_problem),
        )
    else:
        st.segmented_control(
            "Method",
            place.demos,
            format_func=lambda name: DEMOS[name].name,
            required=True,
            label_visibility="collapsed",
            **chosen,
        )
    if lesson or place.problem == "example":
        return demo.on(demo.example)
    own, formula = with_origin(workspace.current()), None
    if demo.concept == "utility" and demo.applies_to(own):
        key = f"learn-formula-{own.key}"
        formula = st.text_input(
            "Utility formula",
            first_formula(own),
            key=key,
            label_visibility="collapsed",
            icon=":material/function:",
            width=240,
        )
    return demo.on(own, formula)


def _choose_problem(problem: str) -> None:
    """Turns to a method that applies, so that the first sight of one's own problem is no refusal."""
    place = address.here()
    address.move(problem=problem, step=0)
    with suppress(InputError):
        fitting = [name for name in (place.demo, *DEMOS) if DEMOS[name].applies_to(workspace.current())]
        if problem == "own" and fitting:
            address.move(method=fitting[0])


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
    with guarded(), st.container(gap="xsmall"):
        pair = _controls(story, kept, at)
        frame, index = story.frames[kept[at]], kept[at]
        notes.sentence(
            frame.sentence, f"Step {index:,} of {kept[-1]:,} · {frame.heading}", story.bounds_line(index)
        )
        board.show(story.panels(index, palette(), pair), _HEIGHT)
        _footnote(story, kept[-1])


def _footnote(story: Story, last: int) -> None:
    place, project = address.here(), story.recording.project
    about = f"{project.name}. {project.description}"
    if place.lesson in LESSONS or place.problem == "example":
        about = project.description
    if story.recording.feasible is None and story.recording.status == "complete":
        about += " It is too large to show all its solutions."
    beyond = f"There is no step {place.step:,}: the run ends at {last:,}. " if place.step > last else ""
    notes.small_print(f"{about} Method: {DEMOS[place.demo].source}.", beyond + story.thinning_note())


def _controls(story: Story, kept: list[int], at: int) -> Pair:
    def step_by(change: int) -> None:
        now = min(bisect_left(kept, address.here().step), len(kept) - 1)
        address.move(step=kept[max(0, min(now + change, len(kept) - 1))])
        st.session_state[_STEPS_TAKEN] = st.session_state.get(_STEPS_TAKEN, 0) + 1

    def play_or_pause() -> None:
        st.session_state[_SHOWN_AT] = monotonic()
        address.go(replace(address.here(), step=0 if is_last else kept[at]), not is_playing)

    is_playing, is_last = st.session_state[address.PLAYING], at == len(kept) - 1
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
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
        pair = _chosen_pair(story)
        st.download_button(
            "Handout",
            partial(handout, story, LESSONS.get(address.here().lesson), pair),
            f"{address.here().demo}-handout.html",
            "text/html",
            icon=":material/download:",
            help="This run as one web page that works offline and prints.",
            on_click="ignore",
        )
    return pair


def _chosen_pair(story: Story) -> Pair:
    axes = story.recording.axes
    if len(axes) <= 2 or story.recording.result.concept == "lex-max-ordering":
        return (0, 1)
    return st.selectbox(
        "Objectives in the plot",
        list(combinations(range(min(len(axes), _MOST_PAIRED)), 2)),
        format_func=lambda pair: f"Plot {axes[pair[0]].name} and {axes[pair[1]].name}",
        label_visibility="collapsed",
        key=f"learn-pair-{story.recording.project.problem_key}",
        width=250,
    )
