"""The form that adds one change to the scenario on show."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from moco_core.dashboard import workspace
from moco_core.dashboard.compare import fields, state
from moco_core.dashboard.explore.wording import CONCEPTS
from moco_core.dashboard.guard import guarded
from moco_core.dashboard.text import escaped
from moco_core.formats.options import ReadOptions
from moco_core.formats.reading import read_files
from moco_core.model.errors import InputError
from moco_core.model.family import family_of, has_links
from moco_core.model.options import site_counts
from moco_core.model.project import Project
from moco_core.model.result import Solution
from moco_core.model.scenario import Change
from moco_core.whatif.programs import VARIABLE_CELLS
from moco_core.whatif.tables import name_columns
from moco_core.whatif.variant import has_each, used_columns

# Reads the fields once the button is pressed.
Make = Callable[[], Change]

_RULE_HELP = (
    "Such as `total cost <= 5000`, `count >= 1 per region`, `every width >= 3.5`, "
    "`avoid where mode = ferry`, `Pool needs Car park` or `via Hamburg`."
)
_OPTION_CHANGES = {
    "source": "Start elsewhere",
    "target": "End elsewhere",
    "facilities": "Change the number of sites",
}


def _actions(project: Project) -> dict[str, str]:
    family = family_of(project)
    noun, has_sites = family.element, family.chooses == "sites"
    own = {name: text for name, text in _OPTION_CHANGES.items() if name in family.options}
    if fields.limits(project):
        own["capacity"] = f"Change {fields.limit_noun(project)}"
    link = "a pair" if project.dataset.has_pairs else "a link"
    row = noun if not has_sites else link if has_links(project) else "a place"
    return {
        "close": f"Close {noun}" + f" or {link}" * (has_sites and has_links(project)),
        "force": f"Force {noun}",
        "add": f"Add {row}",
        "scale": "Multiply values",
        "set": "Set values",
        **own,
        "rule": "Add a rule",
        **({"drop": "Drop a rule"} if fields.rules(project) else {}),
        **({"limit": "Change a rule's limit"} if fields.rule_limits(project) else {}),
        "weights": "Change the weights",
        "concept": "Pick in another way",
        "data": "Use a second version of the data",
    }


def change_form(project: Project, pick: Solution | None) -> None:
    actions = _actions(project)
    stem = f"compare-{workspace.generation()}-{project.family}"
    action = st.selectbox(
        "Add a change" + " to it" * bool(project.scenarios),
        list(actions),
        format_func=actions.__getitem__,
        key=f"{stem}-action",
    )
    # A new key empties the fields once a change is in.
    key = f"{stem}-{action}-{st.session_state.get('compare-added', 0)}"
    make = _FIELDS.get(action, _option)(project, pick, action, key)
    if st.button("Add the change", type="primary", width="stretch"):
        with guarded():
            state.add_change(make())
            st.session_state["compare-added"] = st.session_state.get("compare-added", 0) + 1
            st.rerun()


def _elements(project: Project, pick: Solution | None, action: str, key: str) -> Make:
    rows = fields.rows_choice(project, pick, action, key)
    if project.dataset.program:
        st.caption("Closing holds a variable at 0; forcing, at 1 or more.")
    return lambda: Change(action, **rows())


def _values(project: Project, pick: Solution | None, action: str, key: str) -> Make:
    column = st.selectbox("Column", fields.value_columns(project), key=f"{key}-column")
    label, example = ("Multiply by", "1.2 for 20% more") if action == "scale" else ("New value", "")
    value = st.text_input(label, placeholder=example, key=f"{key}-value")
    rows = fields.rows_choice(project, pick, action, key)
    return lambda: Change(action, column=column or "", value=value.strip(), **rows())


def _new_element(project: Project, pick: Solution | None, action: str, key: str) -> Make:
    if project.dataset.program:
        columns = [*VARIABLE_CELLS, *fields.value_columns(project)]
    else:
        columns = list(
            dict.fromkeys([*name_columns(project.dataset, has_links(project)), *used_columns(project)])
        )
    hints = {"type": "integer", "lower": "0", "upper": "none"} if project.dataset.program else {}
    cells, sides = {}, st.columns(2, gap="xsmall")
    for place, column in enumerate(columns[: fields.MOST_FIELDS * 4]):
        if place and not place % 2:
            sides = st.columns(2, gap="xsmall")
        cells[column] = sides[place % 2].text_input(
            escaped(column), placeholder=hints.get(column), key=f"{key}-{place}"
        )
    return lambda: Change.add(cells)


def _capacity(project: Project, pick: Solution | None, action: str, key: str) -> Make:
    limits = fields.limits(project)
    column = st.selectbox("Which", list(limits), key=f"{key}-column") or ""
    value = st.text_input("New limit", placeholder=f"now {limits.get(column, '')}", key=f"{key}-value")
    return lambda: Change.capacity(column, value.strip())


def _new_rule(project: Project, pick: Solution | None, action: str, key: str) -> Make:
    example = f"total {next(iter(fields.value_columns(project)), 'cost')} <= 100"
    text = st.text_input("Rule", placeholder=example, help=_RULE_HELP, key=key).strip()

    def make() -> Change:
        if not text:
            raise InputError("Type a rule first.")
        return Change.rule(text)

    return make


def _dropped_rule(project: Project, pick: Solution | None, action: str, key: str) -> Make:
    return partial(Change.drop, st.selectbox("Rule", fields.rules(project), key=key) or "")


def _rule_limit(project: Project, pick: Solution | None, action: str, key: str) -> Make:
    rule = st.selectbox("Rule", list(fields.rule_limits(project)), key=f"{key}-rule") or ""
    return partial(Change.limit, rule, st.text_input("New limit", key=f"{key}-value").strip())


def _weights(project: Project, pick: Solution | None, action: str, key: str) -> Make:
    names = fields.objective_names(project)
    if has_each(project) or len(names) > fields.MOST_FIELDS:
        text = st.text_input("One weight for each objective", placeholder="1, 2, 1", key=f"{key}-all")
        return lambda: Change.option("weights", text)
    now = project.settings.weights or [1] * len(names)
    weights = [
        st.text_input(escaped(f"Weight of {name}"), str(weight), key=f"{key}-{q}")
        for q, (name, weight) in enumerate(zip(names, now))
    ]
    return lambda: Change.option("weights", [weight.strip().replace(",", ".") or "1" for weight in weights])


def _concept(project: Project, pick: Solution | None, action: str, key: str) -> Make:
    concept = st.selectbox(
        "Pick", list(CONCEPTS), format_func=lambda c: CONCEPTS[c].name, key=f"{key}-concept"
    )
    st.caption(CONCEPTS[concept].help)
    formula = (
        st.text_input("Formula to minimise", placeholder="f1 + 2*f2", key=key) if concept == "utility" else ""
    )
    return lambda: Change("concept", value=concept, column=formula.strip())


def _option(project: Project, pick: Solution | None, action: str, key: str) -> Make:
    value: object
    if action == "facilities":
        value = st.number_input("Sites", 1, value=(site_counts(project)[1] or 1) + 1, key=key)
    else:
        nodes = project.dataset.network.nodes
        many = len(nodes) > fields.MOST_LISTED
        hint = "Type a node's name" if many else "Choose a node"
        listed = [] if many else sorted(nodes.tolist())
        value = st.selectbox("Node", listed, None, placeholder=hint, accept_new_options=many, key=key) or ""
    return partial(Change.option, action, value)


def _version(project: Project, pick: Solution | None, action: str, key: str) -> Make:
    hint = "With the same columns. Rows are matched to the base's by their names."
    uploads = st.file_uploader("The second version", accept_multiple_files=True, help=hint, key=key)

    def make() -> Change:
        if not uploads:
            raise InputError("Choose a file first.")
        options = ReadOptions(family=project.family, directed=project.directed)
        data = read_files([(upload.name, upload.getvalue()) for upload in uploads], options)
        return Change.version(replace(data, data_rows=None), uploads[0].name[:100])

    return make


_FIELDS: dict[str, Callable[[Project, Solution | None, str, str], Make]] = {
    "close": _elements,
    "force": _elements,
    "set": _values,
    "scale": _values,
    "add": _new_element,
    "capacity": _capacity,
    "rule": _new_rule,
    "drop": _dropped_rule,
    "limit": _rule_limit,
    "weights": _weights,
    "concept": _concept,
    "data": _version,
}
