"""Which method runs on which problem, and the story of that run."""

from collections import OrderedDict
from contextlib import nullcontext, suppress
from functools import partial
from threading import Lock

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from moco_core.dashboard import jobs
from moco_core.dashboard.learn import address
from moco_core.model.errors import InputError
from moco_core.model.project import Project
from moco_core.teaching.demos import DEMOS, first_formula
from moco_core.teaching.exercises import exercise
from moco_core.teaching.lessons import LESSONS
from moco_core.teaching.links import EXAMPLE, LARGEST_NUMBER, OWN, RANDOM, SHARED, Place
from moco_core.teaching.recording import Recorder, Recording
from moco_core.teaching.story import Story, story_of

_AGAIN_WIDTH = 125
_MOST_STORIES = 64
_PROBLEMS = {EXAMPLE: "The example", RANDOM: "A random one", OWN: "My problem", SHARED: "From the link"}

_stories: OrderedDict[object, Story] = OrderedDict()
_telling = Lock()


def chosen_story(tools: DeltaGenerator) -> Story | None:
    """``tools`` is the row that takes the choices. None while the run is under way, or if it failed."""
    with tools:
        _method_choice()
        _problem_choice()
    project = _project(address.here())
    # A recording holds the project's name, so it is shared only among projects of that name.
    key = f"{project.key}+recording+{(project.name, project.description)!r}"
    job = jobs.run(key, partial(Recorder, project), "learn")
    if not job.done:
        jobs.watch(job, key="learn")
        return None
    with tools.container(width=_AGAIN_WIDTH) if job.result and job.stopped else nullcontext():
        jobs.explain(job, "learn")
    return _story(key, job.result) if job.result else None


def _story(key: str, recording: Recording) -> Story:
    """A class that follows one link gets one story, and so shares its drawn figures."""
    name = key if recording.status == "complete" else recording
    with _telling:
        story = _stories[name] = _stories.pop(name) if name in _stories else story_of(recording)
        if len(_stories) > _MOST_STORIES:
            _stories.popitem(last=False)
    return story


def _method_choice() -> None:
    place = address.here()

    def choose(method: str) -> None:
        is_case = place.problem not in _PROBLEMS
        address.move(method=method, step=0, problem=EXAMPLE if is_case else place.problem)

    if len(place.demos) == 1:
        return
    chosen = address.mirrored(f"method-{place.lesson}", place.demo, choose)
    if place.lesson in LESSONS:
        names = {name: DEMOS[name].name for name in place.demos}
        st.segmented_control(
            "Method",
            names,
            format_func=names.__getitem__,
            required=True,
            label_visibility="collapsed",
            **chosen,
        )
    else:
        names = {name: DEMOS[name].title for name in place.demos}
        st.selectbox(
            "Method", names, format_func=names.__getitem__, label_visibility="collapsed", width=320, **chosen
        )


def _problem_choice() -> None:
    place = address.here()
    names = {name: _PROBLEMS.get(name) or name.replace("-", " ").capitalize() for name in place.problems}
    st.selectbox(
        "Run it on",
        names,
        format_func=names.__getitem__,
        label_visibility="collapsed",
        width=150,
        **address.mirrored(f"problem-{place.demo}-{len(names)}", place.problem, _choose_problem),
    )
    if place.problem == RANDOM:
        another = partial(address.move, seed=place.seed % LARGEST_NUMBER + 1, step=0)
        st.button("", icon=":material/casino:", help="Draw other numbers", on_click=another)
    brought = _brought(place)
    if brought and DEMOS[place.demo].concept == "utility" and DEMOS[place.demo].applies_to(brought):

        def keep() -> None:
            address.move(formula=st.session_state[key], step=0)

        formula = place.formula or first_formula(brought)
        key = f"learn-formula-{formula}"
        st.text_input(
            "Utility formula",
            formula,
            max_chars=500,
            key=key,
            on_change=keep,
            label_visibility="collapsed",
            icon=":material/function:",
            width=220,
        )


def _choose_problem(problem: str) -> None:
    """Turns to a method that applies, so that the first sight of one's own problem is no refusal."""
    address.move(problem=problem, step=0, formula="")
    place = address.here()
    with suppress(InputError):
        if brought := _brought(place):
            fitting = (name for name in (place.demo, *place.demos) if DEMOS[name].applies_to(brought))
            address.move(method=next(fitting, place.demo))


def _brought(place: Place) -> Project | None:
    return address.own() if place.problem == OWN else place.shared if place.problem == SHARED else None


def _project(place: Place) -> Project:
    demo = DEMOS[place.demo]
    if brought := _brought(place):
        return demo.on(brought, place.formula)
    if place.problem == RANDOM:
        return exercise(demo, place.seed)
    return demo.on(demo.cases.get(place.problem, demo.example))
