"""Widgets that mirror the project, and view state that lasts only as long as what it is about."""

import secrets
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

import streamlit as st

from moco_core.analysis.front import Limit
from moco_core.analysis.preferences import Preference
from moco_core.dashboard import workspace
from moco_core.dashboard.guard import guarded
from moco_core.dashboard.store import WORK_IN_VIEW
from moco_core.formats.result_json import restored, stored
from moco_core.model.numbers import plain
from moco_core.model.project import Project
from moco_core.model.result import Solution
from moco_core.plots.palette import DARK, LIGHT, Palette

Kept = TypeVar("Kept")


@dataclass
class _Mirror:
    """What a widget is known to hold. A value that changes elsewhere gets a new widget, under a new key."""

    value: object
    key: str = field(default_factory=lambda: secrets.token_hex(4))


def _widget(name: str, value: object, keep: Callable[[Any], object]) -> dict[str, Any]:
    mirrors: dict[str, _Mirror] = memo("mirrors", workspace.generation(), dict)
    if name not in mirrors or mirrors[name].value != value:
        mirrors[name] = _Mirror(value)
    mirror, generation = mirrors[name], workspace.generation()
    key = f"explore-{name}-{mirror.key}"

    def changed() -> None:
        # After an interrupted run Streamlit calls back for widgets that nobody touched.
        if st.session_state[key] != mirror.value and workspace.generation() == generation:
            mirror.value = st.session_state[key]
            with guarded():
                keep(mirror.value)

    return {"key": key, "on_change": changed}


def bound(name: str, value: object, keep: Callable[[Any], object]) -> dict[str, Any]:
    """Keyword arguments for a widget that shows ``value`` and hands the user's changes to ``keep``."""
    arguments = _widget(name, value, keep)
    st.session_state[arguments["key"]] = value
    return arguments


def bound_value(name: str, text: Kept, keep: Callable[[Kept], object]) -> dict[str, Any]:
    """For a text box or a slider, where setting the value on every run would undo a change under way."""
    return _widget(name, text, keep) | {"value": text}


def bound_to_view(name: str, value: object) -> dict[str, Any]:
    return bound(name, value, lambda new: workspace.remember(name, new))


def edit(**changes: Any) -> None:
    workspace.save(replace(workspace.current(), **changes))


def edit_settings(**changes: Any) -> None:
    edit(settings=replace(workspace.current().settings, **changes))


def _by_key(name: str) -> dict[str, Any]:
    kept = workspace.recall(name)
    if not isinstance(kept, dict):
        return {}
    others = kept.get("others")
    return (others if isinstance(others, dict) else {}) | {str(kept.get("for")): kept.get("value")}


def recall_for(key: str, name: str, default: Any = None) -> Any:
    value = _by_key(name).get(key)
    return default if value is None else value


def remember_for(key: str, name: str, value: object) -> None:
    """What the user made for another problem, such as pins, is there again when they go back to it."""
    others = {k: v for k, v in _by_key(name).items() if v and k != key and name in WORK_IN_VIEW}
    workspace.remember(name, {"for": key, "value": value} | ({"others": others} if others else {}))


def memo(name: str, key: object, make: Callable[[], Kept]) -> Kept:
    """The last value made under this name in this session, as long as the key is the same."""
    slot = f"explore-memo-{name}"
    if slot not in st.session_state or st.session_state[slot][0] != key:
        st.session_state[slot] = (key, make())
    return st.session_state[slot][1]


def limits(project: Project) -> dict[int, Limit]:
    """A limit is kept as its two ends, or as one text if it has only the worst."""
    kept = recall_for(project.problem_key, "limits", {})
    pairs = {int(q): ends if isinstance(ends, list) else [ends] for q, ends in kept.items()}
    return {q: Limit(*(None if end is None else Fraction(end) for end in ends)) for q, ends in pairs.items()}


def set_limits(project: Project, new: Mapping[int, Limit]) -> None:
    texts = {q: [None if end is None else str(end) for end in limit] for q, limit in new.items()}
    kept = {q: ends if ends[1] else ends[0] for q, ends in texts.items() if any(ends)}
    remember_for(project.problem_key, "limits", kept)


def preferences(project: Project) -> list[Preference]:
    """The answers to "A or B?"."""
    kept = recall_for(project.problem_key, "preferences", [])
    return [(tuple(map(Decimal, liked)), tuple(map(Decimal, other))) for liked, other in kept]


def set_preferences(project: Project, new: Sequence[Preference]) -> None:
    remember_for(project.problem_key, "preferences", [[list(map(plain, v)) for v in pair] for pair in new])


def own_entries(project: Project) -> list[str]:
    """The plan in use today. It goes by names, and so outlasts a change of the data or the rules."""
    return list(map(str, recall_for(project.family, "mine", [])))


def set_own_entries(project: Project, entries: Sequence[str]) -> None:
    remember_for(project.family, "mine", list(filter(None, entries)))


def _view_key(project: Project) -> str:
    return f"{project.key} {sorted(limits(project).items())}"


def clicked(project: Project) -> Solution | None:
    """What the user chose to look at. A new question goes back to its own pick."""
    kept = recall_for(_view_key(project), "clicked")
    return restored(kept) if kept else None


def click(project: Project, solution: Solution | None) -> None:
    remember_for(_view_key(project), "clicked", solution and stored(solution))


def pins(project: Project) -> dict[str, Solution]:
    return {name: restored(kept) for name, kept in recall_for(project.problem_key, "pins", {}).items()}


def set_pins(project: Project, new: dict[str, Solution]) -> None:
    remember_for(project.problem_key, "pins", {name: stored(new[name]) for name in sorted(new)})


def palette() -> Palette:
    return DARK if st.context.theme.type == "dark" else LIGHT
