"""What a click on the picture of a solution offers: rules for an element, and a role for a node."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from moco_core.analysis.rules.edits import rules_on
from moco_core.dashboard.explore import state
from moco_core.dashboard.explore.rules import actions
from moco_core.dashboard.text import escaped
from moco_core.model.elements import elements_in
from moco_core.model.family import family_of
from moco_core.model.project import Project
from moco_core.model.quoting import as_word
from moco_core.model.rules import Rule

_CLICKED = "explore-clicked-mark"
_LONGEST_NAME = 32

Offers = dict[str, Callable[[], None]]


def _moment(project: Project) -> object:
    return project.key, state.clicked(project)


def note(project: Project, mark: int) -> None:
    """``mark`` is a node's number, or ``~row`` for an element."""
    st.session_state[_CLICKED] = (
        _moment(project),
        *(_node(project, mark) if mark >= 0 else _element(project, ~mark)),
    )


def offer(project: Project) -> bool:
    """Stays until the user turns to something else."""
    moment, name, offers = st.session_state.get(_CLICKED, (None, "", {}))
    if moment != _moment(project) or not offers:
        return False

    def choose(act: Callable[[], object]) -> None:
        st.session_state.pop(_CLICKED, None)
        act()

    st.markdown(f"**{escaped(name[:_LONGEST_NAME])}**", width="content")
    for label, act in offers.items():
        st.button(label, on_click=choose, args=(act,))
    st.button(":material/close:", help="Cancel", type="tertiary", on_click=choose, args=(dict,))
    return True


def _node(project: Project, node: int) -> tuple[str, Offers]:
    name, family = str(project.dataset.network.nodes[node]), family_of(project)
    ends = {"Start here": "source", "End here": "target"}
    offers: Offers = {
        label: partial(state.edit, **{end: name}) for label, end in ends.items() if end in family.options
    }
    if "source" in family.options and name not in (project.source, project.target):
        offers |= _toggle(project, "Go via", "No need", str(Rule("via", element=as_word(name))))
    if "terminals" in family.options:
        named = project.terminals or ()
        label, terminals = (
            ("No need to join", tuple(n for n in named if n != name))
            if name in named
            else ("Must be joined", (*named, name))
        )
        offers[label] = partial(state.edit, terminals=terminals or None)
    return name, offers


def _element(project: Project, row: int) -> tuple[str, Offers]:
    rows = elements_in(project)
    avoid, require = (str(Rule(verb, element=rows.written(row))) for verb in ("avoid", "require"))
    offers = _toggle(project, "Avoid", "Allow again", avoid, require)
    return rows.label(*rows.reference(row)), offers | _toggle(project, "Require", "No need", require, avoid)


def _toggle(project: Project, label: str, undo: str, text: str, opposite: str | None = None) -> Offers:
    if text in rules_on(project):
        return {undo: partial(actions.remove, text)}
    return {label: partial(actions.put, text, opposite)}
