"""A scenario applied to its base: a problem like any other, and how its rows answer to the base's."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from moco_core.analysis.elements import rows_of
from moco_core.evaluation import as_solution
from moco_core.families.program.rules import ruled_program
from moco_core.formats.programs import program_dataset
from moco_core.formats.siting import refuse_lost_clients
from moco_core.model.dataset import Dataset
from moco_core.model.elements import Rows, elements_in, rows_in
from moco_core.model.errors import InputError, listing, quoted, suggestion
from moco_core.model.family import family_of, has_links
from moco_core.model.filters import matching, parse_filter
from moco_core.model.kinds import kind_named
from moco_core.model.names import find_column
from moco_core.model.numbers import Array, exact
from moco_core.model.options import OPTIONS
from moco_core.model.project import Project
from moco_core.model.quoting import as_word
from moco_core.model.result import Elements, Solution
from moco_core.model.rules import Rule, parse_rule
from moco_core.model.scenario import OPTION_ACTIONS, RULE_ACTIONS, Change
from moco_core.model.scopes import numeric_columns, selected
from moco_core.whatif import programs, tables
from moco_core.whatif.rule_changes import check_rule, with_changed_rules

_VERBS = {"close": "avoid", "force": "require"}


class ChangeError(InputError):
    """The change at ``place`` in its scenario does not fit the base."""

    def __init__(self, message: str, place: int = 0) -> None:
        super().__init__(message)
        self.place = place


@dataclass(frozen=True, eq=False)
class Variant:
    """In ``project`` closed elements are still there, and rules avoid them.

    Users see the `edited` table, which has no closed rows, and solutions that are `renumbered` for it.
    """

    project: Project
    # For each row, its row in the base; -1 for a new one.
    origin: Array
    # Written as the elements of a solution are.
    closed: tuple[int | str, ...]
    forced: tuple[int | str, ...]
    # The rules that close and force, and the columns that were made for those.
    marks: tuple[str, ...]
    mark_columns: tuple[str, ...]

    @cached_property
    def open_rows(self) -> Array:
        return np.delete(np.arange(len(self.origin)), [row for row in self.closed if isinstance(row, int)])

    def edited(self) -> pd.DataFrame:
        data = self.project.dataset
        if data.program:
            return program_dataset(ruled_program(replace(self.project, rules=self.marks).problem(), [])).table
        return data.table.drop(columns=list(self.mark_columns)).take(self.open_rows).reset_index(drop=True)

    def renumbered(self, solution: Solution) -> Solution:
        if len(self.open_rows) == len(self.origin):
            return solution
        return replace(solution, elements=tuple(self.open_rows.searchsorted(rows_of(solution)).tolist()))

    def row_of(self, element: int | str) -> int | str:
        """An element of a renumbered solution, as `project` knows it."""
        return int(self.open_rows[element]) if isinstance(element, int) else element

    def carried_over(self, elements: Elements) -> Solution | None:
        """A solution in the base's terms, as one of `project`; None if it is none there."""
        if isinstance(elements, dict):
            unused = dict.fromkeys(self.project.dataset.row_names, 0)
            elements = unused | {name: value for name, value in elements.items() if value or name in unused}
        elif family_of(self.project).chooses == "rows":
            own_rows = {origin: row for row, origin in enumerate(self.origin.tolist())}
            elements = tuple(own_rows.get(row, -1) for row in elements)
        return as_solution(self.project.problem(), elements)


def variant_of(base: Project, changes: Sequence[Change]) -> Variant:
    """A second version of the data comes first; the other changes apply in their order."""
    rules = tuple(rule for rule in base.rules or () if rule not in base.rules_off)
    draft = _Draft(replace(base, scenarios=(), rules=rules, rules_off=()))
    for place, change in sorted(enumerate(changes), key=lambda pair: pair[1].action != "data"):
        try:
            draft.apply(change)
        except InputError as error:
            raise ChangeError(str(error), place) from None
    variant = draft.finished()
    for place, change in enumerate(changes):
        if change.action == "rule" and change.value in (variant.project.rules or ()):
            try:
                check_rule(variant.project, change.value)
            except InputError as error:
                raise ChangeError(str(error), place) from None
    return variant


class _Draft:
    def __init__(self, base: Project) -> None:
        self.base = self.project = base
        self.origin = np.arange(len(base.dataset.table))
        # Each change that closes or forces, with the elements that it meant in its turn.
        self.marked: list[tuple[Change, Array]] = []
        # Closed rows that are no elements, such as the roads between sites.
        self.removed: list[int] = []
        self.is_prepared = base.dataset.program is not None

    @property
    def data(self) -> Dataset:
        if not self.is_prepared:
            self.is_prepared = True
            self.data = tables.prepared(self.project.dataset, has_links(self.project))
        return self.project.dataset

    @data.setter
    def data(self, data: Dataset) -> None:
        self.project = replace(self.project, dataset=data)

    def apply(self, change: Change) -> None:
        if not is_open_to(self.project, change.action):
            raise InputError(f"A {self.project.family} problem has no {change.action} to change.")
        if change.action in OPTION_ACTIONS:
            self.project = _with_option(self.project, change)
        elif change.action == "data":
            self._use_version(change)
        elif change.action in RULE_ACTIONS:
            self.project = with_changed_rules(self.project, change)
        elif change.action in _VERBS:
            self._mark(change)
        elif self.data.program:
            self.data = programs.changed_program(self.data, change, self._rows(change).tolist())
        elif change.action == "capacity":
            exact(change.value, "The capacity")
            limits = {self.data.find(name): limit for name, limit in (self.project.capacities or {}).items()}
            limits[self.data.find(change.column)] = change.value
            self.project = replace(self.project, capacities=limits)
        elif change.action == "add":
            links = has_links(self.project)
            self.data = tables.with_row_added(
                self.data, links, dict(change.cells), used_columns(self.project)
            )
            self.origin = np.append(self.origin, -1)
        elif self.data.sites is not None and self._is_about_sites(change):
            sites, scales = tables.prepared(self.data.sites, False), change.action == "scale"
            sites = tables.with_values(sites, False, change.column, self._sites(change), change.value, scales)
            self.data = replace(self.data, sites=sites)
        else:
            rows, links, scales = self._rows(change), has_links(self.project), change.action == "scale"
            self.data = tables.with_values(self.data, links, change.column, rows, change.value, scales)

    def _is_about_sites(self, change: Change) -> bool:
        """For a problem whose sites are not the table's rows: by the name, the column or else the filter."""
        if change.element and has_links(self.project):
            return len(change.element) == 1
        columns = (
            [change.column] if change.column else [c.column for g in parse_filter(change.where) for c in g]
        )
        own, in_table = (
            all(find_column(column, data.columns) for column in columns)
            for data in (self.data.sites or elements_in(self.project).data, self.data)
        )
        return own and not in_table

    def _sites(self, change: Change) -> Array:
        return self._rows(change, elements_in(self.project))

    def _rows(self, change: Change, among: Rows | None = None) -> Array:
        data = self.data if among is None else among.data
        rows = (among or rows_in(self.project)).find(change.element, change.twin) if change.element else None
        rows = np.arange(len(data.table)) if rows is None else rows
        if change.where.strip():
            rows = rows[matching(data, change.where, self.project.decimals)[rows]]
            if not len(rows):
                raise InputError(f"No row matches the filter {quoted(change.where)}.")
        return rows

    def _mark(self, change: Change) -> None:
        data = self.data
        if (elements := elements_in(self.project)).data is data:
            self.marked.append((change, self._rows(change)))
        elif data.sites is not None or data.has_pairs:
            if data.has_points or self._is_about_sites(change):
                self.marked.append((change, self._sites(change)))
            else:
                self._remove(change)
        elif len(change.element) == 1:
            name = str(data.network.nodes[data.network.find(change.element[0], "site")])
            self.marked.append((replace(change, element=(name,), where=""), elements.find((name,), None)))
        else:
            self._remove(change)

    def _remove(self, change: Change) -> None:
        if change.action != "close":
            family = family_of(self.project)
            raise InputError(
                f"A link cannot be forced here: a solution is a {family.noun}. Name {family.element}."
            )
        self.removed += self._rows(change).tolist()

    def _use_version(self, change: Change) -> None:
        old, new = self.base.dataset, change.data
        assert new is not None
        for name, formula in old.formulas.items():
            new = new if name in new.columns else new.with_column(f"{name} = {formula}")
        if (old.program is None) != (new.program is None):
            raise InputError("Either both versions are linear programs, or both are tables.")
        if old.program and new.program:
            wanted, given = ([(o.name, o.sense) for o in p.objectives] for p in (old.program, new.program))
            if wanted != given:
                raise InputError(
                    f"The second version needs the objectives {listing([n for n, _ in wanted])}."
                )
        elif lacking := [column for column in used_columns(self.base) if column not in new.table]:
            hint = suggestion(lacking[0], new.columns)
            raise InputError(f"The second version has no column {listing(lacking)}.{hint}")
        if new.coordinates is None:
            new = replace(new, coordinates=old.coordinates, geographic=old.geographic)
        if old.named_ends and not new.named_ends and set(old.named_ends) <= set(new.columns):
            new = replace(new, ends=old.named_ends)
        if old.service and new.service is None and set(old.service) == set(new.named_ends or ()):
            new = replace(new, service=old.service)
        self.data = replace(new, directed=old.directed, sites=new.sites or old.sites)
        if has_links(self.project) != has_links(self.base):
            raise InputError("One version lists points and the other links. Give both in the same form.")
        self.is_prepared = new.program is not None
        rows = {identity: row for row, identity in enumerate(rows_in(self.base).identities())}
        self.origin = np.array([rows.get(identity, -1) for identity in rows_in(self.project).identities()])

    def finished(self) -> Variant:
        if self.removed:
            if not len(kept := np.delete(np.arange(len(self.origin)), self.removed)):
                raise InputError("This closes every row, which leaves nothing to decide. Close fewer.")
            refuse_lost_clients(self.data, kept, "every pair of it is closed. Leave one open")
            self.data, self.origin = tables.with_rows(self.data, kept), self.origin[kept]
        columns = self.project.dataset.columns
        marks = tuple(self._rule_for(change, rows) for change, rows in self.marked)
        project = replace(self.project, rules=(*(self.project.rules or ()), *marks))
        closed, forced = map(self._elements, _VERBS)
        return Variant(project, self.origin, closed, forced, marks, project.dataset.columns[len(columns) :])

    def _rule_for(self, change: Change, rows: Array) -> str:
        """In the change's own words, unless later changes have given those another meaning."""
        verb, elements = _VERBS[change.action], elements_in(self.project)
        name = elements.label(tuple(map(as_word, change.element)), change.twin)
        text = str(Rule(verb, element=name) if name else Rule(verb, where=change.where))
        with suppress(InputError):
            if np.array_equal(selected(parse_rule(text), elements, self.project.decimals, []), rows):
                return text
        column = f"{change.action}d"
        while find_column(column, self.data.columns):
            column += " too"
        is_marked = np.isin(np.arange(len(self.origin)), rows)
        self.data = tables.with_column(self.data, column, is_marked.astype(np.int64))
        return str(Rule(verb, where=f"{column} = 1"))

    def _elements(self, action: str) -> tuple[int | str, ...]:
        marked = {row for change, rows in self.marked if change.action == action for row in rows.tolist()}
        if not marked or family_of(self.project).chooses == "rows":
            return tuple(sorted(marked))
        elements = elements_in(self.project)
        return tuple(elements.names(row)[0] for row in sorted(marked))


def is_open_to(project: Project, action: str) -> bool:
    """Whether the project has what the action changes."""
    options = family_of(project).options
    if action == "capacity":
        return "capacities" in options or project.dataset.program is not None
    return action in options or action not in ("source", "target", "facilities")


def has_each(project: Project) -> bool:
    return not project.dataset.program and any(kind_named(o.kind).is_per_member for o in project.objectives)


def used_columns(project: Project) -> list[str]:
    """The columns of the table that the problem takes numbers and groups from."""
    data, family = project.dataset, family_of(project)
    limited = numeric_columns(project.options.get("rules", ()), data)  # type: ignore[arg-type]
    names = [objective.column for objective in project.objectives]
    if family.rows == "places":
        names = [*(data.place_pair or () if data.has_points else ()), *names, *filter(None, [project.demand])]
    names += list(project.capacities or ()) if "capacities" in family.options else []
    names += [kind_named(objective.kind).group for objective in project.objectives]
    found = (column for name in names + limited for column in find_column(name, data.columns)[:1])
    return list(dict.fromkeys(source for column in found for source in data.sources(column)))


def _with_option(project: Project, change: Change) -> Project:
    value, settings = change.value.strip(), project.settings
    if change.action == "source":
        return replace(project, source=value)
    if change.action == "target":
        return replace(project, target=value)
    if change.action == "facilities":
        if not re.fullmatch(r"0*[1-9][0-9]{0,8}(\.\.[0-9]{1,9})?", value):
            raise InputError(
                f"The number of facilities must be a whole number from 1, or a range such as 2..6, "
                f"not {quoted(value)}."
            )
        return replace(project, facilities=OPTIONS["facilities"].form.plain(value))
    if change.action == "weights":
        weights = tuple(value.replace(",", " ").replace(";", " ").split())
        if min((exact(weight, "A weight") for weight in weights), default=0) <= 0:
            raise InputError("Every weight must be above 0.")
        return replace(project, settings=replace(settings, weights=weights))
    # A utility's formula travels in the change's column.
    formula = (change.column or settings.utility) if value == "utility" else None
    maximise = settings.maximise_utility and formula is not None and not change.column
    return replace(project, settings=settings.for_concept(value, formula, maximise))
