"""A race of methods: what runs on what, and the standings."""

from functools import partial

import streamlit as st

from moco_core.dashboard import jobs
from moco_core.dashboard.explore.state import palette
from moco_core.dashboard.explore.wording import CONCEPTS
from moco_core.dashboard.learn import address, board, notes
from moco_core.teaching.demos import asked
from moco_core.teaching.links import LARGEST_NUMBER
from moco_core.teaching.race import Race, Racer, Standings, entrants_for
from moco_core.teaching.race_presets import PRESETS, Preset, problems_of
from moco_core.teaching.standings import standings_panels, verdict

_HEIGHT = 350
_SECONDS, _LONGEST_SECONDS = 10, 120
_STARTED = "learn-race-started"
_SLOT = "learn-race"


def show() -> None:
    place = address.here()
    preset = PRESETS[place.race]
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        st.selectbox(
            "The race",
            list(PRESETS),
            format_func=lambda name: PRESETS[name].title,
            width=320,
            **address.mirrored("race", place.race, lambda name: address.move(race=name)),
        )
        race = _chosen_race(preset)
        started, count = st.session_state.get(_STARTED, (None, 0))
        if st.button("Start", type="primary", icon=":material/flag:", disabled=not race.entrants):
            started, count = st.session_state[_STARTED] = race, count + 1
    if started is None:
        notes.sentence(f"{preset.about} Press Start.")
    else:
        _run(started, count, started.key == race.key)
    remarks = [
        preset.about * bool(started),
        "The problems are made up." * bool(preset.sizes),
        "Subproblems differ in cost from method to method, and times depend on the server's other work.",
        f"Source: {preset.source}." * bool(preset.source),
    ]
    notes.small_print(" ".join(filter(None, remarks)))


def _chosen_race(preset: Preset) -> Race:
    place, own = address.here(), address.own()
    problems = problems_of(preset, place.seed) or {len(own.dataset.table): own}
    first = next(iter(problems.values()))
    key = f"learn-race-{place.race}-{'' if preset.sizes else own.key}"
    concept = st.selectbox(
        "Question",
        list(CONCEPTS),
        index=list(CONCEPTS).index(preset.concept or own.settings.concept),
        format_func=lambda name: CONCEPTS[name].name,
        key=f"{key}-concept",
        width=160,
    )
    problems = {size: asked(project, concept) for size, project in problems.items()}
    offered = entrants_for(asked(first, concept))
    usual = [name for name in preset.entrants if name in offered and concept == preset.concept] or offered[:3]
    entrants = st.multiselect(
        "Methods",
        offered,
        usual,
        key=f"{key}-{concept}",
        placeholder="Choose methods" if offered else "None applies",
    )
    seconds = st.number_input(
        "Seconds each", 1, _LONGEST_SECONDS, _SECONDS, key="learn-race-seconds", width=95
    )
    if preset.sizes:
        seed = address.mirrored("race-seed", place.seed, lambda new: address.move(seed=new))
        st.number_input("Seed", 0, LARGEST_NUMBER, width=70, **seed)
    return Race(entrants, problems, preset.unit, seconds)


def _run(race: Race, count: int, is_as_chosen: bool) -> None:
    job = jobs.run(f"race {count} {race.key}", partial(Racer, race), _SLOT)
    if not job.done:
        jobs.watch(job, _standings, _SLOT)
    elif job.result is None:
        jobs.explain(job, _SLOT)
    else:
        former = "" if is_as_chosen else "This is the last race; press Start for the one now chosen. "
        notes.sentence(former + "Stopped. " * job.stopped + verdict(job.result))
        _standings(job.result)


def _standings(standings: Standings) -> None:
    if standings.laps:
        board.show(standings_panels(standings, palette()), _HEIGHT)
