"""The sidebar's choice of data, family and the family's options."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import streamlit as st

from moco_core.analysis.defaults import criteria, for_family
from moco_core.dashboard import upload, workspace
from moco_core.dashboard.explore.state import bound, bound_value, edit, memo
from moco_core.dashboard.text import escaped
from moco_core.families.location.columns import demands_of
from moco_core.model.choices import METRICS
from moco_core.model.dataset import COUNT
from moco_core.model.errors import InputError, counted
from moco_core.model.family import all_families, family_named, family_of, has_links, is_directed
from moco_core.model.names import find_column
from moco_core.model.options import OPTIONS
from moco_core.model.project import Project, data_key
from moco_core.samples import SAMPLES

_MOST_LISTED_NODES = 3000


def data_choice(project: Project) -> None:
    by_title = {sample.title: sample for sample in SAMPLES.values()}
    sample = by_title.get(project.name)
    if sample and data_key(sample.project().dataset) != data_key(project.dataset):
        sample = None

    def open_sample(title: str | None) -> None:
        if title:
            workspace.start(by_title[title].project())

    st.selectbox(
        "Sample",
        list(by_title),
        index=0 if sample else None,
        placeholder="Choose a sample",
        **bound("sample", sample and sample.title, open_sample),
    )
    if sample is None:
        rows = len((project.dataset.points or project.dataset).table)
        st.caption(f"Your data: **{escaped(project.name)}**, {counted(rows, 'row')}.")
    else:
        notice = sample.notice if sample.project().problem_key == project.problem_key else ""
        st.caption(f"{notice} *{'Made-up data' if sample.made_up else sample.source}.*")
    with st.expander("Upload your own data", icon=":material/upload:"):
        upload.uploader()


def measurable(project: Project) -> list[str]:
    key = (data_key(project.dataset), project.family)
    counting = [COUNT] * (family_of(project).chooses != "sites")
    return memo(
        "criteria", key, lambda: list(dict.fromkeys([*criteria(project.dataset, project.family), *counting]))
    )


def family_choice(project: Project) -> None:
    family_box(project, "family", "What to find")
    st.caption(family_of(project).help)


def family_box(project: Project, name: str, label: str, **look: Any) -> None:
    is_program, chosen = project.dataset.program is not None, family_of(project)
    st.selectbox(
        label,
        [f.name for f in all_families() if (f.chooses == "variables") == is_program or f is chosen],
        format_func=lambda family: family_named(family).title,
        **look,
        **bound(name, project.family, lambda new: workspace.save(for_family(workspace.current(), new))),
    )


def family_options(project: Project) -> None:
    """A widget for each option that the family declares. Options may share one."""
    names = family_of(project).options
    for widget in dict.fromkeys(_WIDGETS.get(name) or partial(_plain, name) for name in names):
        widget(project)


def _plain(name: str, project: Project) -> None:
    option, value, label = OPTIONS[name], getattr(project, name), name.replace("_", " ").capitalize()
    if option.form.stored is bool:
        st.toggle(label, help=option.help, **_setting(name, bool(value)))
    elif option.form.stored is int:
        st.number_input(label, value=None, step=1, help=option.help, **_setting(name, value))
    elif option.form.stored == list[str]:
        _several(name, label, [], project, help=option.help, accept_new_options=True)
    else:
        st.text_input(
            label, help=option.help, **bound_value(name, value or "", lambda new: edit(**{name: new or None}))
        )


def _several(name: str, label: str, offered: Sequence[str], project: Project, **look: Any) -> None:
    chosen = list(getattr(project, name) or ())
    keep = bound(name, chosen, lambda new: edit(**{name: tuple(new) or None}))
    st.multiselect(label, list(dict.fromkeys([*offered, *chosen])), **look, **keep)


def _setting(name: str, value: object) -> dict[str, Any]:
    return bound(name, value, partial(_keep_option, name))


def _keep_option(name: str, value: object) -> None:
    edit(**{name: value})


def _ends(project: Project) -> None:
    nodes = project.dataset.network.nodes
    how = "Type to search, or click a node on the map."
    for column, (name, label) in zip(st.columns(2, gap="xsmall"), (("source", "Start"), ("target", "End"))):
        node = getattr(project, name)
        if len(nodes) <= _MOST_LISTED_NODES:
            listed = _setting(name, node if node in nodes else None)
            column.selectbox(label, nodes.tolist(), help=how, **listed)
        else:
            typed = bound_value(f"typed-{name}", node or "", partial(_keep_option, name))
            column.text_input(label, help="Type a node's name, or click on the map.", **typed)


def _direction(project: Project) -> None:
    if (
        has_links(project)
        and not family_of(project).ignores_direction
        and not project.dataset.points
        and not (project.dataset.has_pairs and family_of(project).rows == "places")
    ):
        how = "Each row leads only from its first node."
        st.toggle("One-way links", help=how, **_setting("directed", is_directed(project)))


def _capacities(project: Project) -> None:
    capacities = dict(project.capacities or {})

    def keep_columns(columns: Sequence[str]) -> None:
        # A new capacity starts without a value, so that the solver asks for one.
        edit(capacities={column: capacities.get(column, "") for column in columns})

    def keep_limit(column: str, limit: str) -> None:
        edit(capacities={**(workspace.current().capacities or {}), column: limit})

    st.multiselect(
        "Capacities",
        list(dict.fromkeys([*measurable(project), *capacities])),
        help="The chosen items' total in each of these columns must stay within its limit.",
        **bound("capacities", list(capacities), keep_columns),
    )
    for place, (column, limit) in enumerate(capacities.items()):
        st.text_input(
            f"Most {escaped(column)}",
            placeholder="a number",
            **bound_value(f"capacity-{place}", str(limit), partial(keep_limit, column)),
        )


def pairing_box(project: Project, name: str, label: str, **look: Any) -> None:
    """One to one, or every value of one end once."""
    first, second = project.dataset.end_pair
    ways = {
        "": "one to one",
        second: f"every {second} to some {first}",
        first: f"every {first} to some {second}",
    }
    now = next(iter(find_column(project.assign_each or "", (first, second))), project.assign_each or "")
    keep = bound(name, now, lambda new: edit(assign_each=new or None))
    st.selectbox(
        label, list(dict.fromkeys([*ways, now])), format_func=lambda w: ways.get(w, w), **look, **keep
    )


def _pairing(project: Project) -> None:
    how = "One to one, nobody is in two pairs. Otherwise one may take as many as the rules allow."
    pairing_box(project, "assign_each", "Pair up", help=how)


def _facilities(project: Project) -> None:
    how = "A number, a range such as 2..6, or nothing for any number."
    st.text_input("Number of sites", help=how, **sites_box("facilities", project))


def sites_box(name: str, project: Project) -> dict[str, Any]:
    """The arguments of a box for the number of sites. What cannot be read stays, for the solver to name."""

    def keep(text: str) -> None:
        counts: int | str | None = re.sub(r"(?<=[0-9])\s*(?:-|–|to)\s*", "..", text.strip()) or None
        with suppress(InputError):
            counts = None if counts in (None, "any") else OPTIONS["facilities"].form.plain(counts)
        edit(facilities=counts)

    return {"placeholder": "any number", **bound_value(name, str(project.facilities or ""), keep)}


def _demand(project: Project) -> None:
    columns = memo("demands", data_key(project.dataset), lambda: demands_of(project.dataset))
    if columns or project.demand:
        st.selectbox(
            "Demand",
            list(dict.fromkeys([*columns, *filter(None, [project.demand])])),
            help="A client counts this many times in a total, and among those above a limit.",
            index=None,
            placeholder="1 for every client",
            **_setting("demand", project.demand),
        )


def _metric(project: Project) -> None:
    if project.dataset.has_points or project.dataset.points:
        st.selectbox(
            "Distance",
            METRICS,
            help="A straight line, along a street grid, or over the globe from longitude and latitude.",
            index=None,
            placeholder="as the columns suggest",
            **_setting("metric", project.metric),
        )


def _candidates(project: Project) -> None:
    names = family_of(project).elements(project).row_names
    if len(names) <= _MOST_LISTED_NODES:
        _several("candidates", "Possible sites", names, project, placeholder="anywhere")


def _terminals(project: Project) -> None:
    nodes = project.dataset.network.nodes
    is_listed = len(nodes) <= _MOST_LISTED_NODES
    _several(
        "terminals",
        "Nodes to join",
        nodes.tolist() if is_listed else [],
        project,
        placeholder="all of them",
        accept_new_options=not is_listed,
        help="Type their names, or click them on the map. Other nodes are used only where that helps.",
    )


# Options that deserve more than the plain widget of their form.
_WIDGETS: dict[str, Callable[[Project], None]] = {
    "source": _ends,
    "target": _ends,
    "terminals": _terminals,
    "directed": _direction,
    "capacities": _capacities,
    "assign_each": _pairing,
    "facilities": _facilities,
    "demand": _demand,
    "metric": _metric,
    "candidates": _candidates,
}
