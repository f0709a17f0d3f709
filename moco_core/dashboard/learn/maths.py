"""A method's pseudocode, formulas and departures from its paper; and the three models of lex-MO."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from moco_core.dashboard.learn import address, board, choice, notes
from moco_core.dashboard.text import escaped
from moco_core.teaching.demos import DEMOS, Demo
from moco_core.teaching.models import location_model, three_models
from moco_core.teaching.recording import Recording
from moco_core.teaching.walkthroughs.common import short_names
from moco_core.teaching.wording import listed, number

_VIEWS = ("The algorithm", "The three models, for this problem")
_MOST_LISTED = 16


def show(tools: DeltaGenerator) -> None:
    story, place = choice.chosen_story(tools), address.here()
    demo = DEMOS[place.demo]
    has_models = demo.concept == "lex-max-ordering"
    row = st.container(horizontal=True, vertical_alignment="center") if has_models else None
    if row:
        view = address.mirrored(
            "view", _VIEWS[bool(place.criterion)], lambda view: address.move(criterion=_VIEWS.index(view))
        )
        row.segmented_control("View", _VIEWS, required=True, label_visibility="collapsed", **view)
    with st.container(key="learn-maths", gap="xsmall"):
        if not row or not place.criterion:
            _algorithm(demo)
        elif story:
            _models(story.recording, row)


def _algorithm(demo: Demo) -> None:
    code, formulas, departures = st.columns([1, 1.1, 1.1], gap="medium")
    with code, st.container(gap=None):
        board.title("The algorithm")
        st.html(demo.algorithm.listing().html())
    with formulas, st.container(gap=None):
        board.title("Its formulas")
        for caption, formula in demo.algorithm.formulas.items():
            notes.lead_in(caption)
            st.latex(formula)
    with departures, st.container(gap=None):
        board.title("Where we depart from the paper")
        st.markdown("\n".join(f"- {escaped(text)}" for text in demo.algorithm.departures))
    notes.small_print(f"Source: {demo.source}.")


def _models(recording: Recording, row: DeltaGenerator) -> None:
    models = three_models(recording)
    last = max(len(model.criteria) for model in models)
    k = min(address.here().criterion, last)
    if last > 1:
        moved = address.mirrored(f"criterion-of-{last}", k, lambda new: address.move(criterion=new))
        row.markdown("Criterion k", width="content")
        row.slider("Criterion k", 1, last, label_visibility="collapsed", width=360, **moved)
    for column, model in zip(st.columns(len(models), gap="medium"), models):
        with column, st.container(gap=None):
            board.title(model.title)
            notes.lead_in(model.meaning)
            if k <= len(model.criteria):
                st.latex(model.criteria[k - 1].latex())
                notes.lead_in(f"With the earlier criteria held, the least is {number(model.optimum[k - 1])}.")
            notes.lead_in(f"Its {len(model.criteria)} criteria end at {listed(model.optimum, _MOST_LISTED)}.")
    names = ", ".join(f"y{j} of {name}" for j, name in enumerate(short_names(recording.axes), 1))
    sites = location_model(recording)
    feasible = f"a feasible {recording.noun}" + ", by model (8) below" * bool(sites)
    notes.small_print(f"The outcomes of {feasible}: {names}. Source: {DEMOS['ordered-values'].source}.")
    if sites:
        board.title("Model (8): the sites, and who uses which")
        st.latex(sites)
        notes.small_print(f"The sites, from 1 on: {', '.join(map(recording.named, recording.single_sites))}.")
