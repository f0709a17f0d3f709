"""Limits on the objectives that become rules, so that every page and export keeps them."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from moco_core.analysis.rules import edits
from moco_core.analysis.rules.limits import limit_on, limit_rule, objective_of, objectives_in
from moco_core.dashboard import workspace
from moco_core.dashboard.explore import state
from moco_core.dashboard.explore.answer import Answer
from moco_core.dashboard.explore.rules import actions
from moco_core.dashboard.text import escaped
from moco_core.model.family import family_of
from moco_core.model.kinds import kind_named
from moco_core.model.names import split_unit
from moco_core.model.numbers import exact, exact_text
from moco_core.model.objective import Objective
from moco_core.model.project import Project


def typed_limits(project: Project) -> None:
    objectives = [o for o in dict.fromkeys(objectives_in(project)) if limit_rule(project, o, "0")]
    if objectives:
        st.caption("A typed limit becomes a rule, which every page and export keeps.")
    for place, objective in enumerate(objectives):
        (name, unit), sign = split_unit(objective.column), 1 if objective.sense == "min" else -1
        name = kind_named(objective.kind).label(name, sign, f"every {family_of(project).member}")
        label = f"{name} at {'most' if sign > 0 else 'least'}" + (unit and f" ({unit})")
        _, amount = limit_on(project, objective) or ("", "")
        box = state.bound_value(f"typed-limit-{place}", amount, partial(_keep, objective))
        st.text_input(escaped(label), placeholder="no limit", **box)


def _keep(objective: Objective, amount: str) -> None:
    if amount.strip():
        workspace.save(_limited(workspace.current(), objective, exact_text(exact(amount, "A limit"))))
    elif former := limit_on(workspace.current(), objective):
        actions.remove(former[0])


def _limited(project: Project, objective: Objective, amount: str) -> Project:
    text, former = limit_rule(project, objective, amount), limit_on(project, objective)
    return edits.with_rule(project, text, former and former[0]) if text else project


def conversion(answer: Answer) -> Callable[[], None] | None:
    """Makes rules of the limits that only narrow what is on the screen, if any can be one."""
    project, axes = answer.project, answer.front.axes
    limits = {
        q: exact_text(limit.worst)
        for q, limit in state.limits(project).items()
        if limit.worst is not None
        and not axes[q].is_per_member
        and limit_rule(project, objective_of(axes[q]), "0")
    }

    def convert() -> None:
        limited = project
        for q, amount in limits.items():
            limited = _limited(limited, objective_of(axes[q]), amount)
        rest = {
            q: limit._replace(worst=None) if q in limits else limit
            for q, limit in state.limits(project).items()
        }
        state.set_limits(project, {})
        state.set_limits(limited, rest)
        workspace.save(limited)

    return convert if limits else None


def offer_as_rules(answer: Answer | None) -> None:
    if answer is None or answer.kept is None:
        return
    st.caption("These only narrow this page. Compare, the command line and scripts do not see them.")
    if convert := conversion(answer):
        st.button(
            "Make them rules",
            icon=":material/rule:",
            help="Equal scales are then taken over what the rules leave, so the pick can change.",
            on_click=convert,
        )
