"""The problem that an upload was guessed to hold, as one sentence to change and confirm."""

from dataclasses import replace
from functools import partial

import streamlit as st

from moco_core.analysis.defaults import default_objective, unused_columns, with_options_for
from moco_core.analysis.elements import shortened
from moco_core.analysis.question import BETTER, conditions
from moco_core.dashboard import workspace
from moco_core.dashboard.explore import objectives_form, problem_form
from moco_core.dashboard.explore.state import bound, bound_value, edit
from moco_core.dashboard.text import escaped
from moco_core.model.family import family_of
from moco_core.model.kinds import kind_named
from moco_core.model.objective import Objective
from moco_core.model.project import Project

_MOST_LISTED_NODES = 3000


def confirmation(project: Project) -> None:
    if not workspace.is_guess():
        return
    with st.container(border=True, key="guess", gap="xsmall"):
        st.markdown("**Is this your question?** It is a guess from the headers. Change any part of it.")
        with _row():
            _words("Find")
            problem_form.family_box(
                project, "guess-family", "Guessed kind", **_look(family_of(project).title)
            )
            _options(project)
        with _row():
            _objectives(project)
        with _row():
            st.button(
                "Yes, that is my question", type="primary", on_click=partial(workspace.set_guess, False)
            )
            st.caption(escaped(_remainder(project)))


def _row() -> st.delta_generator.DeltaGenerator:
    return st.container(horizontal=True, vertical_alignment="center", gap="xsmall")


def _words(text: str) -> None:
    st.markdown(text, width="content")


def _look(text: object) -> dict:
    """A box just wide enough for its text."""
    return {"label_visibility": "collapsed", "width": min(260, max(110, 62 + 7 * len(str(text))))}


def _options(project: Project) -> None:
    options = family_of(project).options
    for name, word in (("source", "from"), ("target", "to")):
        if name in options:
            nodes, node = project.dataset.network.nodes, getattr(project, name)
            keep = partial(lambda name, new: edit(**{name: new}), name)
            _words(word)
            if len(nodes) <= _MOST_LISTED_NODES:
                listed = bound(f"guess-{name}", node if node in nodes else None, keep)
                st.selectbox(f"Guessed {name}", nodes.tolist(), **_look(node), **listed)
            else:
                st.text_input(
                    f"Guessed {name}", **_look(node), **bound_value(f"guess-{name}", node or "", keep)
                )
    for place, (column, limit) in enumerate(
        project.capacities.items() if "capacities" in options and project.capacities else ()
    ):
        _words("and" if place else "with a total")
        st.selectbox(
            f"Guessed limited column {place + 1}",
            list(dict.fromkeys([*problem_form.measurable(project), column])),
            **_look(column),
            **bound(f"guess-limited-{place}", column, partial(_set_capacity, column, limit=limit)),
        )
        _words("of at most")
        typed = bound_value(f"guess-limit-{place}", str(limit), partial(_set_capacity, column, column))
        st.text_input(f"Guessed limit {place + 1}", **_look(limit), **typed)
        if with_options_for(replace(project, capacities=None), project.family).capacities == {column: limit}:
            st.caption("That is half of all. Put in your own.")
    if "assign_each" in options:
        _words("that pairs up")
        problem_form.pairing_box(project, "guess-pairing", "Guessed pairing", **_look("x" * 30))
        _left_over(project)
    if "facilities" in options:
        _words("and open")
        count = problem_form.sites_box("guess-facilities", project)
        st.text_input("Guessed number of sites", **_look("any number"), **count)


def _left_over(project: Project) -> None:
    """Sides of two sizes may be meant either way, so the user is asked."""
    (few, _), (many, end) = sorted((project.data.table[end].nunique(), end) for end in project.data.end_pair)
    if project.assign_each is None and many > few:
        st.caption(escaped(f"That leaves {many - few:,} of the {many:,} in “{end}” without a partner."))
        st.button("Give them all out", type="tertiary", on_click=partial(edit, assign_each=end))


def _set_capacity(former: str, column: str, limit: object) -> None:
    now = (workspace.current().capacities or {}).items()
    edit(capacities=dict((column, limit) if name == former else (name, own) for name, own in now))


def _objectives(project: Project) -> None:
    columns = problem_form.measurable(project)
    for place, objective in enumerate(project.objectives):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", width="content"):
            _objective(project, place, objective, columns)
    if spare := unused_columns(project, measures_only=True):
        added = [*project.objectives, default_objective(spare[0], project.family, project.dataset)]
        st.button(
            f"Add {escaped(spare[0][:30])}",
            icon=":material/add:",
            type="tertiary",
            on_click=partial(objectives_form.keep_objectives, added),
        )


def _objective(project: Project, place: int, objective: Objective, columns: list[str]) -> None:
    def put(*new: Objective) -> None:
        now = workspace.current().objectives
        objectives_form.keep_objectives([*now[:place], *new, *now[place + 1 :]])

    def choose(column: str) -> None:
        guessed = default_objective(column, project.family, project.dataset)
        put(replace(objective, column=column) if kind_named(objective.kind).is_per_member else guessed)

    kind = "" if family_of(project).is_single else f" {kind_named(objective.kind).title}"
    if group := kind_named(objective.kind).group:
        kind = f" total of each {escaped(group)}"
    _words(("and" if place else "judged by") + (f" the{kind}:" if kind not in ("", " total") else kind))
    st.selectbox(
        f"Guessed objective {place + 1}",
        list(dict.fromkeys([*columns, objective.column])),
        **_look(objective.column),
        **bound(f"guess-column-{place}", objective.column, choose),
    )
    st.selectbox(
        f"Guessed direction {place + 1}",
        list(BETTER),
        format_func=BETTER.__getitem__,
        **_look(BETTER["max"]),
        **bound(f"guess-sense-{place}", objective.sense, lambda new: put(replace(objective, sense=new))),
    )
    if len(project.objectives) > 2:
        st.button(":material/close:", f"guess-drop-{place}", "Remove this objective", put, type="tertiary")


def _remainder(project: Project) -> str:
    """What the boxes do not show."""
    unused = unused_columns(project)
    if points := project.dataset.points:
        unused += [c for c in points.columns if c not in (points.naming_column, *(points.place_pair or ()))]
    rest = conditions(replace(project, capacities=None, facilities=None, assign_each=None))
    return " ".join(
        [*rest, f"Not used: {shortened(unused, most=12)}." if unused else "Every column is used."]
    )
