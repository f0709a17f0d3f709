"""The dialog in which a rule is built from menus, or typed."""

import secrets
from contextlib import suppress

import streamlit as st

from moco_core.dashboard import workspace
from moco_core.dashboard.explore.rules import actions, menus
from moco_core.dashboard.guard import guarded, show_error
from moco_core.dashboard.text import escaped
from moco_core.model.errors import InputError
from moco_core.model.names import tidy
from moco_core.model.project import Project
from moco_core.model.rules import FORMS, Rule
from moco_core.model.scopes import rule_in

_OPEN = "explore-rule-editor"


def start(text: str | None = None) -> None:
    """Opens the dialog on this rule, or on a new one. It outlasts the reruns that end a solve."""
    st.session_state[_OPEN] = (workspace.generation(), text, f"rule-form-{secrets.token_hex(4)}")


def _close() -> None:
    st.session_state.pop(_OPEN, None)


def rule_editor(project: Project) -> None:
    generation, text, key = st.session_state.get(_OPEN, (None, None, ""))
    if generation == workspace.generation():
        st.dialog("Edit the rule" if text else "Add a rule", on_dismiss=_close)(_form)(project, text, key)


def _form(project: Project, former: str | None, key: str) -> None:
    with guarded():
        drafts = st.session_state.setdefault(f"{key}-drafts", {"text": former or "", "turn": 0})
        start = drafts.setdefault("start", _for_menus(project, drafts["text"]))

        def turn() -> None:
            """The other way of writing starts from what is there."""
            drafts.update(start=_for_menus(project, drafts["text"]), turn=drafts["turn"] + 1)

        body, fields = st.container(), f"{key}-{drafts['turn']}"
        verdict, buttons = st.container(), st.container(horizontal=True, vertical_alignment="center")
        is_sent = buttons.button("Save" if former else "Add", type="primary", key=f"{key}-send")
        is_typed = buttons.toggle("Type it", start is None, key=f"{key}-typed", on_change=turn)
        with body:
            if is_typed or start is None:
                text, missing = _typed(drafts["text"], fields, is_typed), "Type a rule first."
            else:
                text, missing = menus.built(project, start, fields)
        drafts["text"] = text
        with verdict:
            if text and _is_sound(project, text) and is_sent:
                actions.put(text, former)
                _close()
                st.rerun()
            if is_sent and not text:
                show_error(missing)


def _for_menus(project: Project, text: str) -> Rule | None:
    """None for a rule that says more than the menus can."""
    if not text:
        return Rule("")
    with suppress(InputError):
        return rule if menus.can_show(rule := rule_in(project, text), project) else None
    return None


def _typed(text: str, key: str, is_wanted: bool) -> str:
    st.session_state.setdefault(f"{key}-text", text)
    typed = st.text_input("Rule", key=f"{key}-text", live=True)
    if not is_wanted:
        st.caption("The menus cannot show this rule.")
    st.caption("  \n".join(["For example:", *map(escaped, FORMS.values())]))
    return tidy(typed)


def _is_sound(project: Project, text: str) -> bool:
    fault, doubts = actions.fit(project, text)
    if fault:
        st.caption(f":red[:material/error:] {escaped(fault)}")
        return False
    st.info(actions.sentence(project, text), icon=":material/rule:")
    for doubt in doubts:
        st.caption(f":orange[:material/warning:] {escaped(doubt)}")
    return True
