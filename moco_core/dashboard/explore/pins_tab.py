"""Pinned solutions against the one on show."""

from functools import partial

import streamlit as st

from moco_core.analysis.elements import element_names, shortened
from moco_core.analysis.sentence import change_sentence, price_sentence
from moco_core.analysis.tradeoffs import differing, prices
from moco_core.dashboard.explore import state, tables
from moco_core.dashboard.explore.answer import Answer
from moco_core.dashboard.text import escaped
from moco_core.model.result import Solution

_MOST_PRICES = 4


def pins_tab(answer: Answer) -> None:
    pins, shown = state.pins(answer.project), answer.shown
    if not pins:
        st.caption("Choose *Pin to compare* above the picture, then click another point to see what differs.")
        return
    listed = dict(pins)
    if shown and all(pin.values != shown.values for pin in pins.values()):
        listed["on show"] = shown
    solutions = list(listed.values())
    tables.clickable(answer, "pins", solutions, tables.frame_of(answer, solutions, {"pin": list(listed)}))
    (base_name, base), *others = listed.items()
    for name, other in others:
        with st.container(border=True, gap="xsmall"):
            st.markdown(
                f"**From {escaped(base_name)} to {escaped('the one on show' if name not in pins else name)}**"
            )
            difference(answer, base, other)
    if not others:
        st.caption("Now click another point to see what differs.")
    clear = partial(state.set_pins, answer.project, {})
    st.button("Remove all pins", icon=":material/keep_off:", type="tertiary", on_click=clear)


def difference(answer: Answer, before: Solution, after: Solution) -> None:
    axes, problem = answer.front.axes, answer.project.problem()
    rates = prices(axes, before, after)
    priced = map(price_sentence, rates if len(rates) <= _MOST_PRICES else ())
    if before.values:
        st.markdown(escaped(" ".join([change_sentence(axes, before, after), *priced])))
    for verb, solution, elements in zip(("Drops", "Adds"), (before, after), differing(before, after)):
        st.markdown(f":gray[{verb}:] {escaped(shortened(element_names(problem, solution, elements)))}")
