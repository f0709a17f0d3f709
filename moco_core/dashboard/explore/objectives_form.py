"""The sidebar's list of objectives: a column, a kind and a sense for each."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import streamlit as st

from moco_core.analysis.column_meanings import holds_shares
from moco_core.analysis.defaults import default_objective, group_columns
from moco_core.dashboard import workspace
from moco_core.dashboard.explore import wording
from moco_core.dashboard.explore.problem_form import measurable
from moco_core.dashboard.explore.state import bound, bound_value, edit, memo
from moco_core.families.location.columns import SITES, is_of_clients
from moco_core.model.elements import elements_in
from moco_core.model.errors import InputError
from moco_core.model.family import family_of
from moco_core.model.kinds import KINDS, Beyond, kind_named
from moco_core.model.objective import Objective
from moco_core.model.project import Project, data_key


def objectives_form(project: Project) -> None:
    if family_of(project).chooses == "variables":
        return
    columns = measurable(project)
    for place, objective in enumerate(project.objectives):
        _objective_form(project, place, objective, columns)
    used = [_column_of(project, objective) for objective in project.objectives]
    unused = next((column for column in columns if column not in used), columns[0])
    st.button(
        "Add an objective",
        icon=":material/add:",
        type="tertiary",
        on_click=keep_objectives,
        args=([*project.objectives, default_objective(unused, project.family, project.dataset)],),
    )


def _column_of(project: Project, objective: Objective) -> str:
    with suppress(InputError):
        return project.dataset.find(objective.column)
    return objective.column


def keep_objectives(objectives: Sequence[Objective], same_meaning: bool = False) -> None:
    """Weights, aspirations and the method were chosen for the former objectives."""
    settings = replace(workspace.current().settings, method="auto", reference=None)
    if not same_meaning:
        settings = replace(settings, weights=None)
    edit(objectives=tuple(objectives), settings=settings)


def _objective_form(project: Project, place: int, objective: Objective, columns: Sequence[str]) -> None:
    before, after = project.objectives[:place], project.objectives[place + 1 :]

    def change(**changes: str) -> None:
        now = list(workspace.current().objectives)
        if place < len(now):
            former, now[place] = now[place], replace(now[place], **changes)
            keep_objectives(
                now, same_meaning=not any(kind_named(o.kind).is_per_member for o in (former, now[place]))
            )

    def change_kind(name: str, number: object) -> None:
        change(kind=f"{name}={number}" if number else name)

    def usual(name: str) -> str:
        return next(iter(members), "") if KINDS[name].is_per_member else KINDS[name].usual_number

    def change_limit(text: str) -> None:
        with suppress(InputError):
            change_kind("beyond", text.strip().replace(",", ".").lower() or "0")

    def change_column(new: str) -> None:
        change(
            column=new,
            kind=objective.kind if kind in _kinds_for(project, new) or kind == "product" else "sum",
        )

    column = _column_of(project, objective)
    kind, _, number = objective.kind.partition("=")
    members, offered = _members(project), _kinds_for(project, column)
    with st.container(gap="xxsmall"):
        with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
            st.selectbox(
                f"Objective {place + 1}",
                list(dict.fromkeys([*columns, column])),
                help=wording.KINDS_HELP,
                **bound(f"column-{place}", column, change_column),
            )
            if before:
                raised = [*before[:-1], objective, before[-1], *after]
                _icon_button(f"raise-{place}", "arrow_upward", "Move this objective up", raised)
            if before or after:
                _icon_button(f"remove-{place}", "close", "Remove this objective", [*before, *after])
        left, right = st.columns(2, gap="xxsmall")
        left.selectbox(
            f"Sense of objective {place + 1}",
            list(wording.SENSES),
            format_func=wording.SENSES.__getitem__,
            label_visibility="collapsed",
            **bound(f"sense-{place}", objective.sense, lambda new: change(sense=new)),
        )
        right.selectbox(
            f"Kind of objective {place + 1}",
            [name for name in KINDS if name in offered or name == kind],
            format_func=lambda name: KINDS[name].title,
            label_visibility="collapsed",
            **bound(f"kind-{place}", kind, lambda new: change_kind(new, usual(new))),
        )
        if KINDS[kind].is_per_member and (number or len(members) > 1):
            st.selectbox(
                "One objective for each",
                list(dict.fromkeys([*members, number])),
                format_func=lambda group: f"{group}: the total" if group else members.get(group, "pair"),
                **bound(f"group-{place}", number, lambda new: change_kind(kind, new)),
            )
        elif isinstance(kind_named(objective.kind), Beyond):
            typed = bound_value(f"beyond-{place}", number, change_limit)
            st.text_input(Beyond.number_help, **typed)
        elif number:
            st.number_input(
                KINDS[kind].number_help,
                1,
                10**9 - 1,
                **bound(f"rank-{place}", int(number), lambda new: change_kind(kind, new)),
            )


def _members(project: Project) -> dict[str, str]:
    """Who could get an objective each, likeliest first: columns of groups, and "" for the family's own."""
    family = family_of(project)
    key = data_key(project.dataset), project.family, project.assign_each
    groups = memo("groups", key, lambda: {column: column for column in group_columns(project)})
    if "assign_each" in project.options:
        return groups | {"": project.assign_each or ""}
    return ({"": family.member} if family.member else {}) | groups


def _kinds_for(project: Project, column: str) -> list[str]:
    is_of_sites = family_of(project).chooses == "sites" and not is_of_clients(column, project.dataset)
    if is_of_sites and column == SITES:
        return ["sum"]
    applies = {
        "each": bool(_members(project)) and not is_of_sites,
        "product": (is_of_sites or family_of(project).chooses == "rows")
        and not family_of(project).is_single
        and holds_shares(elements_in(project).data, column),
    }
    return [name for name in KINDS if applies.get(name, True)]


def _icon_button(key: str, icon: str, meaning: str, objectives: Sequence[Objective]) -> None:
    st.button(
        f":material/{icon}:", key, meaning, on_click=keep_objectives, args=(objectives,), type="tertiary"
    )
