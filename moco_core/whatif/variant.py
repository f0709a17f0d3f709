"""A scenario applied to its base."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from moco_core.families.location.distances import places_of
from moco_core.model.dataset import Dataset
from moco_core.model.elements import label, rows_in
from moco_core.model.errors import InputError, counted, listing, quoted, suggestion
from moco_core.model.family import has_links
from moco_core.model.filters import matching
from moco_core.model.names import find_column
from moco_core.model.numbers import Array, exact
from moco_core.model.project import Project
from moco_core.model.result import Elements
from moco_core.model.scenario import OPTION_ACTIONS, Change
from moco_core.whatif import programs, tables
from moco_core.whatif.matchings import Sides

_FAMILIES_OF = {
    "source": ("path",),
    "target": ("path",),
    "facilities": ("location",),
    "capacity": ("knapsack", "program"),
}


class ChangeError(InputError):
    """The change at ``place`` in its scenario does not fit the base."""

    def __init__(self, message: str, place: int = 0) -> None:
        super().__init__(message)
        self.place = place


@dataclass(frozen=True, eq=False)
class Variant:
    """The edited problem. Its table has no closed rows."""

    project: Project
    # For each row, its row in the base; -1 for a new one.
    origin: Array
    # rows_in, or sites, that every solution must hold.
    forced: tuple[int | str, ...] = ()
    # Why there is no solution, where the changes alone tell.
    impossible: str = ""

    def in_base(self, elements: Elements) -> Elements | None:
        """A solution of this variant in the base's terms, unless it uses a new row."""
        if self.project.family in ("location", "program"):
            return elements
        rows = tuple(self.origin[np.array(elements, dtype=np.int64)].tolist())
        return None if -1 in rows else rows

    def own_rows(self, base_rows: Sequence[int]) -> Array:
        """-1 for a row that is not here."""
        places = np.full(max(self.origin.max(initial=0), max(base_rows, default=0)) + 2, -1)
        places[self.origin] = np.arange(len(self.origin))
        return places[list(base_rows)]


def variant_of(base: Project, changes: Sequence[Change]) -> Variant:
    """A second version of the data comes first; the other changes apply in their order."""
    draft = _Draft(replace(base, scenarios=()))
    for place, change in sorted(enumerate(changes), key=lambda pair: pair[1].action != "data"):
        try:
            draft.apply(change)
        except InputError as error:
            raise ChangeError(str(error), place) from None
    return draft.finished()


class _Draft:
    def __init__(self, base: Project) -> None:
        self.base = self.project = base
        self.origin = np.arange(len(base.dataset.table))
        self.closed: set[int | str] = set()
        self.forced: set[int | str] = set()
        self.is_prepared = base.family == "program"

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
        family = self.project.family
        if family not in _FAMILIES_OF.get(change.action, (family,)):
            raise InputError(f"A {family} problem has no {change.action} to change.")
        if change.action in OPTION_ACTIONS:
            self.project = _with_option(self.project, change)
        elif change.action == "data":
            self._use_version(change)
        elif family == "program":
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
        elif change.action in ("set", "scale"):
            rows, links, scales = self._rows(change), has_links(self.project), change.action == "scale"
            self.data = tables.with_values(self.data, links, change.column, rows, change.value, scales)
        else:
            (self.closed if change.action == "close" else self.forced).update(self._elements(change))

    def _rows(self, change: Change) -> Array:
        data = self.data
        rows = rows_in(self.project).find(change.element, change.twin) if change.element else None
        rows = np.arange(len(data.table)) if rows is None else rows
        if change.where.strip():
            rows = rows[matching(data, change.where, self.project.decimals)[rows]]
            if not len(rows):
                raise InputError(f"No row matches the filter {quoted(change.where)}.")
        return rows

    def _elements(self, change: Change) -> list[int] | list[str]:
        if self.project.family != "location":
            return self._rows(change).tolist()
        if not has_links(self.project):
            return [rows_in(self.project).names(row)[0] for row in self._rows(change)]
        if len(change.element) == 1:
            return [str(self.data.network.nodes[self.data.network.find(change.element[0], "site")])]
        if change.action == "force":
            raise InputError("A link cannot be forced here: a solution is a set of sites. Name a site.")
        return self._rows(change).tolist()

    def _use_version(self, change: Change) -> None:
        old, new = self.base.dataset, change.data
        assert new is not None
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
        self.data = replace(new, directed=old.directed)
        if has_links(self.project) != has_links(self.base):
            raise InputError("One version lists points and the other links. Give both in the same form.")
        self.is_prepared = new.program is not None
        rows = {identity: row for row, identity in enumerate(rows_in(self.base).identities())}
        self.origin = np.array([rows.get(identity, -1) for identity in rows_in(self.project).identities()])

    def finished(self) -> Variant:
        if self.project.dataset.program:
            return Variant(self.project, self.origin, (), programs.contradiction(self.data.program))  # type: ignore[arg-type]
        reason = self._clash() or (self._close_sites() if self.project.family == "location" else "")
        kept = np.arange(len(self.origin))
        if closed := [row for row in self.closed if isinstance(row, int)]:
            kept = np.delete(kept, closed)
            reason = reason or self._why_too_few(kept)
            if self.project.family == "assignment" and not reason and has_each(self.project):
                sides = Sides(self.data)
                kept = sides.in_order(kept)
                self.data = sides.members_first(tables.with_rows(self.data, kept))
            else:
                self.data = tables.with_rows(self.data, kept)
        sites = sorted(site for site in self.forced if isinstance(site, str))
        rows = np.flatnonzero(np.isin(kept, [row for row in self.forced if isinstance(row, int)]))
        return Variant(self.project, self.origin[kept], (*sites, *rows.tolist()), reason)

    def _clash(self) -> str:
        for element in sorted(self.closed & self.forced, key=str):
            name = (
                element
                if isinstance(element, str)
                else label(self.project, rows_in(self.project).names(element))
            )
            return f"{quoted(name)} is both closed and forced."
        return ""

    def _why_too_few(self, kept: Array) -> str:
        project = self.project
        if project.family == "assignment":
            return Sides(self.data).why_unmatchable(kept)
        if len(kept):
            return ""
        if (
            project.family == "choice"
            or (project.family == "path" and project.source != project.target)
            or (project.family == "tree" and len(self.data.network.nodes) > 1)
        ):
            return "Every row is closed."
        raise InputError("This closes every row, which leaves nothing to decide. Close fewer.")

    def _close_sites(self) -> str:
        places = places_of(self.project.problem())
        sites = [places.names[site] for site in places.sites if places.names[site] not in self.closed]
        if len(sites) < len(places.sites):
            self.project = replace(self.project, candidates=tuple(sites))
        count = self.project.facilities or 0
        if barred := sorted(map(str, self.forced.difference(sites))):
            return f"{listing(barred)} cannot be forced: only candidate sites may open."
        if not len(self.forced) <= count <= len(sites) and count:
            there = f"{counted(len(self.forced), 'site')} forced and {len(sites):,} allowed"
            return f"Exactly {counted(count, 'site')} must open, with {there}."
        return ""


def has_each(project: Project) -> bool:
    return project.family != "program" and any(objective.kind == "each" for objective in project.objectives)


def used_columns(project: Project) -> list[str]:
    """The columns of the table that the problem takes numbers from."""
    data = project.dataset
    if project.family == "location" and not has_links(project):
        return list(data.place_pair or ())
    names = [objective.column for objective in project.objectives]
    names += list(project.capacities or ()) if project.family == "knapsack" else []
    return list(dict.fromkeys(found for name in names for found in find_column(name, data.columns)[:1]))


def _with_option(project: Project, change: Change) -> Project:
    value, settings = change.value.strip(), project.settings
    if change.action == "source":
        return replace(project, source=value)
    if change.action == "target":
        return replace(project, target=value)
    if change.action == "facilities":
        if not (value.isascii() and value.isdecimal() and len(value) < 10 and int(value)):
            raise InputError(f"The number of facilities must be a whole number from 1, not {quoted(value)}.")
        return replace(project, facilities=int(value))
    if change.action == "weights":
        weights = tuple(value.replace(",", " ").replace(";", " ").split())
        if min((exact(weight, "A weight") for weight in weights), default=0) <= 0:
            raise InputError("Every weight must be above 0.")
        return replace(project, settings=replace(settings, weights=weights))
    # A utility's formula travels in the change's column.
    formula = (change.column or settings.utility) if value == "utility" else None
    maximise = settings.maximise_utility and formula is not None and not change.column
    settings = replace(settings, concept=value, method="auto", utility=formula, maximise_utility=maximise)
    return replace(project, settings=settings)
