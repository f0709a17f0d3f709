"""What the forms for changes and sweeps offer to choose from."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from moco_core.dashboard.explore.state import memo
from moco_core.families.location.columns import site_measures
from moco_core.families.location.places import places_of
from moco_core.model.cells import looks_numeric
from moco_core.model.elements import Names, Twin, label, rows_in
from moco_core.model.errors import InputError
from moco_core.model.family import family_of, has_links
from moco_core.model.kinds import kind_named
from moco_core.model.numbers import plain
from moco_core.model.objective import Objective
from moco_core.model.project import Project
from moco_core.model.result import Solution
from moco_core.model.scopes import rule_in
from moco_core.whatif.importance import used
from moco_core.whatif.scenario_table import change_of
from moco_core.whatif.tables import name_columns
from moco_core.whatif.variant import used_columns

MOST_LISTED = 3000
MOST_FIELDS = 6

_FILTER_HELP = (
    "Conditions such as `time > 10` or `type = bridge`, joined by `and` and `or`. "
    "The signs are `=`, `!=`, `<`, `<=`, `>`, `>=` and `contains`."
)
_IN_PICK = "  ★"


def objective_names(project: Project) -> list[str]:
    if program := project.dataset.program:
        return [objective.name for objective in program.objectives]
    return [_objective_name(objective) for objective in project.objectives]


def _objective_name(objective: Objective) -> str:
    kind = kind_named(objective.kind)
    if kind.group:
        return f"worst {objective.column} per {kind.group}"
    words = "overall " if kind.is_product else {0: "", 1: "worst "}.get(kind.k, f"{objective.kind} of ")
    return words + objective.column


def value_columns(project: Project) -> list[str]:
    """Those that the problem uses come first."""
    data = project.dataset
    if data.program:
        return [o.name for o in data.program.objectives] + [c.name for c in data.program.constraints]
    names = name_columns(data, has_links(project))
    others = [column for column in data.columns if column not in names and data.is_numeric(column)]
    others += site_measures(data) if data.sites else []
    return list(dict.fromkeys([*used_columns(project), *others]))


def limits(project: Project) -> dict[str, str]:
    """Each capacity or constraint, with its present limit."""
    if program := project.dataset.program:
        ends = {c.name: c.lower if c.upper is None else c.upper for c in program.constraints}
        return {name: plain(end) for name, end in ends.items() if end is not None}
    capacities = project.capacities if "capacities" in family_of(project).options else None
    return {name: str(limit) for name, limit in (capacities or {}).items()}


def rules(project: Project) -> list[str]:
    return [rule for rule in project.rules or () if rule not in project.rules_off]


def rule_limits(project: Project) -> dict[str, str]:
    """Each rule that has a number for its limit, with that number."""
    amounts = {text: rule_in(project, text).amount for text in rules(project)}
    return {text: amount for text, amount in amounts.items() if looks_numeric(amount)}


def limit_noun(project: Project) -> str:
    return "a constraint's limit" if project.dataset.program else "a capacity"


def _choices(project: Project, pick: Solution | None, action: str) -> dict[str, int | str]:
    """Rows and sites by their labels, those of the pick first. Of very many, only the pick's."""
    rows, size, picked = rows_in(project), len(project.dataset.table), used(pick) if pick else []
    choices: dict[str, int | str] = {}
    has_sites = family_of(project).chooses == "sites" and action in ("close", "force")
    if has_sites or (project.dataset.sites and has_links(project)):
        places = places_of(project.problem())
        names = [places.site_names[site] for site in places.candidates]
        choices = {name: name for name in names if len(names) <= MOST_LISTED or name in picked}
    if not has_sites or (action == "close" and has_links(project)):
        if size <= MOST_LISTED:
            choices |= {name: row for row, name in enumerate(rows.labels())}
        else:
            own = [row for row in picked[:200] if isinstance(row, int)]
            choices |= {label(project, *rows.reference(row)): row for row in own}
    order = {element: place for place, element in enumerate(picked)}
    places_in_pick = {name: order.get(element, order.get(name)) for name, element in choices.items()}
    first = sorted((place, name) for name, place in places_in_pick.items() if place is not None)
    rest = {name: element for name, element in choices.items() if places_in_pick[name] is None}
    return {name + _IN_PICK: choices[name] for _, name in first} | rest


def reference(project: Project, element: int | str) -> dict[str, Any]:
    """The keyword arguments of a `Change` that name this row or site."""
    named: tuple[Names, Twin] = (
        ((element,), None) if isinstance(element, str) else rows_in(project).reference(element)
    )
    return {"element": named[0], "twin": named[1]}


def rows_choice(
    project: Project, pick: Solution | None, action: str, key: str, first: str = ""
) -> Callable[[], dict[str, Any]]:
    """Asks which rows a change is for. The answer gives keyword arguments of a `Change`.

    With ``first`` the form starts on that way, and on the first element.
    """
    ways = ["One", "By filter"] if action in ("close", "force") else ["All rows", "One", "By filter"]
    way = st.segmented_control(
        "Which rows",
        ways,
        default=first or ways[0],
        required=True,
        key=f"{key}-way",
        label_visibility="collapsed",
        width="stretch",
    )
    if way == "All rows":
        return dict
    if way == "By filter":
        example = f"{next(iter(value_columns(project)), 'cost')} > 10"
        where = st.text_input("Filter", placeholder=example, help=_FILTER_HELP, key=f"{key}-where").strip()
        return lambda: {"where": _required(where, "Type a filter first.")}
    about = (project.problem_key, pick and repr(pick.elements), action)
    choices = memo(f"compare-choices-{key.partition('-')[0]}", about, lambda: _choices(project, pick, action))
    is_large = len(project.dataset.table) > MOST_LISTED
    name = st.selectbox(
        "Element",
        list(choices),
        0 if first and choices else None,
        placeholder=("Choose, or type A -> B" if has_links(project) else "Choose or type")
        if is_large
        else "Choose",
        accept_new_options=is_large,
        help="A star marks the elements of the base's recommended solution.",
        key=f"{key}-element",
    )

    def chosen() -> dict[str, Any]:
        text = _required(name or "", "Choose an element first.")
        if text in choices:
            return reference(project, choices[text])
        typed = change_of("close", text, "", "", "")
        return {"element": typed.element, "twin": typed.twin}

    return chosen


def _required(text: str, request: str) -> str:
    if not text:
        raise InputError(request)
    return text
