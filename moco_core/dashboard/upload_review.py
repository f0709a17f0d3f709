"""What was understood of an upload, and the controls that correct it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from moco_core.dashboard import remedies
from moco_core.dashboard.intake import Intake
from moco_core.dashboard.text import escaped
from moco_core.formats.guesses import GUESSES, Guess
from moco_core.formats.matrices import ROWS_ARE_CLIENTS
from moco_core.formats.options import DECIMAL_MARKS, DELIMITERS, ReadOptions
from moco_core.formats.summary import Summary
from moco_core.model.errors import counted
from moco_core.model.family import all_families, family_of
from moco_core.model.project import Project

Reread = Callable[[ReadOptions], None]

_LAYOUTS = {
    "rows": "one element a row",
    "adjacency": "matrix of nodes",
    "assignment": "matrix of workers by tasks",
    "service": "matrix of clients by sites",
}
_ENCODINGS = ("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "mac_roman", "shift_jis", "gb18030")
_MOST_COLUMNS_SHOWN = 60
_MOST_FAULTS_SHOWN = 3


def counts_line(summary: Summary) -> str:
    shown = {noun: n for noun, n in summary.counts.items() if n > (noun == "components")}
    return ", ".join(counted(count, noun.removesuffix("s")) for noun, count in shown.items())


def other_faults(intake: Intake) -> list[Any]:
    """In columns that are not in use yet."""
    columns = intake.summary.columns if intake.summary and intake.view is None else ()
    return [column.fault for column in columns if column.fault and column.fault is not intake.fault]


def show(intake: Intake, reread: Reread) -> None:
    data = intake.project.dataset if intake.project else None
    for place, fault in enumerate(filter(None, [intake.fault, *other_faults(intake)[:_MOST_FAULTS_SHOWN]])):
        if options := remedies.ask(fault, data, intake.options, f"{intake.key}-{place}"):
            reread(options)
    controls = _Controls(intake, reread)
    if intake.project and intake.summary:
        if intake.view is None and family_of(intake.project).row_meaning:
            controls.roles(intake.project)
        _preview(intake.summary)
    if intake.view is None:
        controls.guesses()
        controls.reading()


def _preview(summary: Summary) -> None:
    columns = summary.columns[:_MOST_COLUMNS_SHOWN]
    headers = {c.name: c.name if c.name.casefold() == c.role else f"{c.name} · {c.role}" for c in columns}
    rows = summary.preview[list(headers)]
    st.dataframe(rows, column_config=headers, height=min(len(rows), 5) * 30 + 45, row_height=30)
    if notes := [note for note in summary.notes if not isinstance(note, Guess)]:
        st.caption("  \n".join(map(escaped, notes)))


def _service(client: str, site: str) -> dict[str, Any]:
    return {"client": client, "site": site, "ends": None}


class _Controls:
    def __init__(self, intake: Intake, reread: Reread) -> None:
        self.intake, self.reread, self.options = intake, reread, intake.options
        notes = intake.summary.notes if intake.summary else ()
        self.made = [note for note in notes if isinstance(note, Guess)]

    def choose(
        self, label: str, choices: Mapping[Any, str], now: object, change: Callable[[Any], dict[str, Any]]
    ) -> None:
        values = list(choices)
        index = values.index(now) if now in values else None
        chosen = st.selectbox(
            label, values, index, choices.__getitem__, key=f"read-{self.intake.key}-{label}"
        )
        if index != (values.index(chosen) if chosen in values else None):
            self.reread(replace(self.options, **change(chosen)))

    def option(self, label: str, name: str, choices: Mapping[Any, str]) -> None:
        choices = {"": "automatic", **choices}
        now = getattr(self.options, name)
        self.choose(
            label, choices, "" if now is None else now, lambda new: {name: None if new == "" else new}
        )

    def pair(self, labels: Sequence[str], name: str, now: Sequence[str], columns: Mapping[str, str]) -> None:
        """Choosing the other one's column swaps the two."""
        first, second = now
        self.choose(labels[0], columns, first, lambda new: {name: (new, first if new == second else second)})
        self.choose(labels[1], columns, second, lambda new: {name: (second if new == first else first, new)})

    def roles(self, project: Project) -> None:
        data, rows = project.dataset, family_of(project).rows
        meanings = {family.name: family.row_meaning for family in all_families() if family.row_meaning}
        columns = {column: column for column in data.columns}
        with st.container(horizontal=True):
            self.choose(
                "Each row is",
                meanings,
                project.family,
                lambda new: {"family": new, "client": None, "site": None},
            )
            if rows == "places" and data.service_pair:
                self.service(data.service_pair, columns)
            elif rows == "pairs" and data.named_ends:
                self.pair(("Worker", "Task"), "ends", data.named_ends, columns)
            elif rows != "items" and data.named_ends:
                self.pair(("From", "To"), "ends", data.named_ends, columns)
                self.direction(data.directed)
            else:
                self.choose("Names", columns, data.naming_column, lambda new: {"name": new})
                if rows == "places" and len(columns) > 1:
                    self.pair(
                        ("X or longitude", "Y or latitude"),
                        "xy",
                        data.place_pair or data.columns[-2:],
                        columns,
                    )

    def service(self, now: tuple[str, str], columns: Mapping[str, str]) -> None:
        """In a matrix the two sides have no columns to choose from."""
        notes = self.intake.summary.notes if self.intake.summary else ()
        if ROWS_ARE_CLIENTS not in notes:
            client, site = now
            self.choose("Client", columns, client, lambda new: _service(new, client if new == site else site))
            self.choose("Site", columns, site, lambda new: _service(site if new == client else client, new))

    def sites_file(self) -> None:
        names = [name for name, _ in self.intake.files]
        if len(names) > 1:
            self.option("File of the sites", "sites", {name: name for name in names})

    def direction(self, is_directed: bool) -> None:
        ways: dict[bool | str, str] = {False: "run both ways", True: "are one-way"}
        is_guessed = any(guess.kind in ("direction", "reverse-costs") for guess in self.made)
        if is_guessed or self.options.directed is not None:
            ways = {"": "as the file says", **ways}
        now = "" if is_guessed and self.options.directed is None else is_directed
        self.choose("Edges", ways, now, lambda new: {"directed": None if new == "" else new})

    def guesses(self) -> None:
        """A switch for each guess that was made, or that the user switched off."""
        off = self.options.no_guess
        for kind, action in GUESSES.items():
            findings = " ".join(guess.finding for guess in self.made if guess.kind == kind)
            if findings or kind in off:
                label = f"**{action}.** {escaped(findings) or 'Off: read as written.'}"
                if st.toggle(label, kind not in off, key=f"guess-{self.intake.key}-{kind}") == (kind in off):
                    self.reread(replace(self.options, no_guess=sorted(set(off) ^ {kind})))

    def reading(self) -> None:
        with (
            st.expander("How the file is read", expanded=len(self.intake.sheets) > 1),
            st.container(horizontal=True),
        ):
            if self.intake.sheets:
                self.option("Sheet", "sheet", {sheet: sheet for sheet in self.intake.sheets})
            else:
                self.option("Delimiter", "delimiter", {name: name for name in DELIMITERS})
                self.option("Encoding", "encoding", {name: name for name in _ENCODINGS})
            self.option("Header", "header", {0: "none", **{row: f"row {row}" for row in range(1, 51)}})
            self.option("Decimal mark", "decimal_mark", {name: name for name in DECIMAL_MARKS})
            self.option("Layout", "layout", _LAYOUTS)
            if self.intake.project is None or family_of(self.intake.project).rows == "places":
                self.sites_file()
