"""The menus for each kind of rule. What they offer comes from the family's traits and from the data."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from moco_core.analysis.rules.fit import limitable
from moco_core.analysis.rules.wording import FILTER_WORDS, element_noun
from moco_core.dashboard.explore.state import memo
from moco_core.model.cells import as_text
from moco_core.model.dataset import COUNT, Dataset
from moco_core.model.elements import elements_in
from moco_core.model.family import family_of
from moco_core.model.filters import Condition, filter_text, parse_filter
from moco_core.model.project import Project, data_key
from moco_core.model.quoting import as_word, unquoted
from moco_core.model.rules import LIMITS, NODE, SIGN_WORDS, Rule

_MOST_LISTED = 3000
_MOST_CONDITIONS = 4


def can_show(rule: Rule, project: Project) -> bool:
    groups = parse_filter(rule.where) if rule.where else [[]]
    is_simple = len(groups) == 1 and len(groups[0]) <= _MOST_CONDITIONS
    return is_simple and rule.verb in _verbs(project) and not (rule.verb == "every" and rule.per)


def _verbs(project: Project) -> dict[str, str]:
    family, has_numbers = family_of(project), bool(limitable(project))
    offered = [
        ("avoid", "Avoid", True),
        ("require", "Require", True),
        ("via", "Go by way of", family.is_walk),
        ("total", "Limit a value" if family.is_single else "Limit a total", has_numbers),
        ("count", "Limit how many", not family.is_single),
        ("every", "Limit every value", has_numbers and not family.is_single),
        ("needs", "One needs another", not family.is_single),
    ]
    return {verb: title for verb, title, applies in offered if applies}


def built(project: Project, start: Rule, key: str) -> tuple[str, str]:
    """The rule's text; or nothing, and what is still missing."""
    verbs, form = _verbs(project), _Form(project, start, key)
    verb = st.pills(
        "Kind of rule",
        list(verbs),
        default=start.verb or "avoid",
        format_func=verbs.__getitem__,
        required=True,
        label_visibility="collapsed",
        key=f"{key}-verb",
    )
    rule = form.limit(verb) if verb in LIMITS else form.naming(str(verb))
    return ("", f"Fill in “{form.missing[0]}” first.") if form.missing else (str(rule), "")


class _Form:
    """Each field starts from its part of ``start``, also where the data no longer has that."""

    def __init__(self, project: Project, start: Rule, key: str) -> None:
        self.project, self.start, self.key = project, start, key
        self.rows, self.noun = elements_in(project), element_noun(project)
        self.missing: list[str] = []

    def _menu(
        self,
        label: str,
        offered: Sequence[str],
        first: str,
        shown: Callable[[str], str] = str,
        key: str = "",
        **look: Any,
    ) -> str:
        """Left empty, a menu counts as missing, unless its placeholder says what that means."""
        options = list(dict.fromkeys([*offered, *filter(None, [first])]))
        is_optional = "placeholder" in look
        look = {"placeholder": "Choose", "key": f"{self.key}-{key or label}"} | look
        if is_optional or not first:
            st.session_state.setdefault(look["key"], first or None)
        index = None if is_optional or not first else options.index(first)
        chosen = st.selectbox(label, options, index, shown, **look) or ""
        return chosen if is_optional else self._needed(label, chosen)

    def _box(self, label: str, first: str, placeholder: str, key: str = "") -> str:
        typed = st.text_input(
            label, first, key=f"{self.key}-typed-{key or label}", placeholder=placeholder, live=True
        )
        return self._needed(label, typed.strip())

    def _needed(self, label: str, value: str) -> str:
        self.missing += [] if value else [label]
        return value

    def naming(self, verb: str) -> Rule:
        start = self.start if self.start.verb != "via" else Rule("")
        if verb == "via":
            return Rule(verb, element=as_word(self._node()))
        if verb == "needs":
            element = self._element(self.noun.capitalize(), start.element)
            return Rule(verb, element=element, needed=self._element("Only with", start.needed))
        ways = [f"One {self.noun}", f"Every {self.noun} where…"]
        way = st.radio(
            "Which",
            ways,
            int(bool(start.where)),
            key=f"{self.key}-way",
            horizontal=True,
            label_visibility="collapsed",
        )
        if way == ways[0]:
            return Rule(verb, element=self._element(self.noun.capitalize(), start.element))
        return Rule(verb, where=self._filter("Where", is_optional=False))

    def _node(self) -> str:
        nodes = self.project.dataset.network.nodes
        first = unquoted(self.start.element) if self.start.verb == "via" else ""
        if len(nodes) > _MOST_LISTED:
            return self._box("Node", first, "its name")
        return self._menu("Node", nodes.tolist(), first)

    def _element(self, label: str, first: str) -> str:
        if len(self.rows.data.table) > _MOST_LISTED:
            return self._box(label, first, "A -> B" if self.rows.has_links else "its name")
        about = (data_key(self.project.dataset), self.project.family, self.project.directed)
        written = memo("rule-elements", about, lambda: self.rows.labels(as_word))
        return self._menu(label, written, first, self.rows.shown)

    def limit(self, verb: str) -> Rule:
        start, data, column = self.start, self.rows.data, ""
        with st.container(horizontal=True, gap="xsmall"):
            if verb != COUNT:
                columns = limitable(self.project)
                column = self._menu("Column", columns, start.column or columns[0])
            sign = self._menu(
                "Must be", list(SIGN_WORDS), start.sign or "<=", SIGN_WORDS.__getitem__, width=120
            )
            limit = st.container(width=130)
        groups = [NODE] * self.rows.has_links + _groupings(data)
        per, is_single = "", family_of(self.project).is_single
        if verb != "every" and (start.per or (groups and not is_single)):
            per = self._menu("Separately for each", groups, start.per, placeholder="no, all together")
        own, first = "", "" if start.amount in data.columns else start.amount
        if columns := _constant_in(per, data):
            given = start.amount if start.amount in columns else ""
            own = self._menu("Take each limit from", columns, given, placeholder="no, one number for all")
        with limit:
            amount = own or self._box("Limit", first, "a number")
        rule = Rule(verb, column, sign, amount, per)
        return replace(rule, where=self._filter(f"Only {self.noun}s where", is_optional=True))

    def _filter(self, label: str, is_optional: bool) -> str:
        """A further row appears once the last one is filled in."""
        data, conditions = self.rows.data, list[Condition]()
        given = parse_filter(self.start.where)[0] if self.start.where else []
        for place in range(_MOST_CONDITIONS):
            first = given[place] if place < len(given) else Condition("", "", "")
            look: dict[str, Any] = {"placeholder": "no condition"} if place or is_optional else {}
            with st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom", wrap=False):
                key = f"where-{place}" + "-needed" * (not look)
                column = self._menu("and" if place else label, data.columns, first.column, key=key, **look)
                if not column:
                    break
                condition = self._condition(
                    first if first.column == column else Condition(column, "", ""), place
                )
            conditions.append(condition)
            if not condition.value:
                break
        return filter_text([conditions])

    def _condition(self, first: Condition, place: int) -> Condition:
        data, key = self.rows.data, f"{place}-{first.column}"
        is_name = first.column in _names(data)
        signs = ["=", "!=", "contains"] if is_name else [">", ">=", "<", "<=", "=", "!="]
        sign = self._menu(
            "Test", signs, first.sign or signs[0], FILTER_WORDS.__getitem__, f"test-{key}", width=125
        )
        if is_name and sign != "contains":
            values = sorted(filter(None, as_text(data.table[first.column]).unique()))
            if len(values) <= _MOST_LISTED:
                return Condition(
                    first.column, sign, self._menu("Value", values, first.value, key=f"value-{key}")
                )
        return Condition(first.column, sign, self._box("Value", first.value, "", f"value-{key}"))


def _names(data: Dataset) -> list[str]:
    """The columns that name things, rather than measure them."""
    return [
        c for c in data.columns if c in (*(data.named_ends or ()), data.name_column) or not data.is_numeric(c)
    ]


def _groupings(data: Dataset) -> list[str]:
    """The columns in which a value comes again; names before numbers."""
    names = _names(data)
    repeating = [column for column in data.columns if data.table[column].head(5000).duplicated().any()]
    return sorted(repeating, key=lambda column: column not in names)


def _constant_in(group: str, data: Dataset) -> list[str]:
    """The columns that can hold each group's own limit."""
    if group not in data.columns:
        return []
    counts = data.table.groupby(group, observed=True).nunique()
    return [column for column in counts if data.is_numeric(column) and (counts[column] == 1).all()]
