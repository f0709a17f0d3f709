"""A table of elements as it was read, with its columns available as exact numbers."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from moco_core.model.cells import Column, NumberReader, as_text, mostly_numeric
from moco_core.model.choices import DEFAULT_DECIMALS
from moco_core.model.computed import Computation, name_and_formula, parsed
from moco_core.model.errors import InputError, listing, quoted, suggestion
from moco_core.model.linear import LinearProgram
from moco_core.model.names import NAME_WORDS, end_columns, find_column, place_columns, service_columns
from moco_core.model.network import Network, network_of
from moco_core.model.numbers import Array
from moco_core.model.questions import EmptyCells

COUNT = "count"
# What a row is called in data that is meant for tours.
LEG = "leg"


@dataclass(frozen=True, eq=False)
class Dataset:
    """What `read`, `from_frame` and `from_networkx` return.

    ``table`` has one row an element. It, ``directed``, ``notes`` and `with_column` are public.
    """

    table: pd.DataFrame
    directed: bool = False
    notes: tuple[str, ...] = ()
    _: KW_ONLY
    # What the file calls each row, for messages: its line, or the number of its edge.
    row_numbers: Array | None = None
    row_word: str = "row"
    # Each row's 0-based place among the file's data rows, where rows were dropped or doubled.
    data_rows: Array | None = None
    # Roles that the user or the format states; otherwise the columns' names tell.
    ends: tuple[str, str] | None = None
    places: tuple[str, str] | None = None
    name_column: str | None = None
    # The columns with the client and the site, where a row is such a pair.
    service: tuple[str, str] | None = None
    # The candidate sites, with columns of their own.
    sites: "Dataset | None" = None
    # Columns x and y, indexed by node name.
    coordinates: pd.DataFrame | None = None
    # Whether the coordinates are degrees of longitude and latitude.
    geographic: bool = False
    # Other names by which a node can be asked for, such as its label.
    aliases: Mapping[str, str] = field(default_factory=dict)
    # Nodes that may start or end a path but not lie inside it.
    terminals: frozenset[str] = frozenset()
    # The decimal mark, for columns that do not tell; stated by the user or seen in other columns.
    # A question mark says that even a point is in doubt.
    mark: str | None = None
    mark_is_stated: bool = False
    program: LinearProgram | None = None
    # Where the rows are the pairs of some points: those, and how their distances were measured.
    points: "Dataset | None" = None
    measured_by: str = ""
    # The table before a guess used up some of its columns, for a problem that measures one of them.
    as_written: "Dataset | None" = field(default=None, compare=False)
    # The computed columns' formulas, in the order in which they are worked out.
    formulas: Mapping[str, str] = field(default_factory=dict)
    _parsed: dict[tuple[str, int | None], Column] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        if self.formulas:
            object.__setattr__(self, "table", self._computation.table)

    @cached_property
    def _computation(self) -> Computation:
        return Computation(self.table, self.formulas, self._reader)

    def with_column(self, definition: str) -> "Dataset":
        """A copy with a column such as ``"fuel = length * 0.31 + toll"``, which follows later changes."""
        name, formula = name_and_formula(definition)
        if self.program is not None:
            raise InputError("A program has no table to compute a column from. Write it in the model's file.")
        if name in self.columns:
            raise InputError(f"There already is a column {quoted(name)}. Give the computed one another name.")
        return self.with_formulas({**self.formulas, name: formula})

    def with_formulas(self, formulas: Mapping[str, str]) -> "Dataset":
        """Refuses a new formula that cannot be worked out. Empty cells only count once a column is used."""
        written = self.as_written and replace(self.as_written, formulas=formulas)
        data = replace(self, formulas=formulas, as_written=written)
        for name, fault in data._computation.own_faults.items():
            if formulas[name] != self.formulas.get(name):
                raise fault
        return data

    def sources(self, column: str) -> list[str]:
        """The columns that a computed one is worked out from, through any others; else the column itself."""
        if column not in self.formulas:
            return [column]
        inputs = parsed(column, self.formulas, self.columns).inputs
        return list(dict.fromkeys(source for name in inputs for source in self.sources(name)))

    def __repr__(self) -> str:
        return f"<Dataset: {len(self.table):,} rows; columns {listing(self.columns)}>"

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(self.table.columns)

    def where(self, row: int) -> str:
        return f"{self.row_word} {row + 1 if self.row_numbers is None else self.row_numbers[row]}"

    def find(self, name: str) -> str:
        matches = find_column(name, self.columns)
        if len(matches) > 1:
            raise InputError(f"{quoted(name)} fits several columns: {listing(matches)}. Give the full name.")
        if matches:
            return matches[0]
        if name.casefold() == COUNT:
            return COUNT
        # A reader that used the column up, as it does with reverse costs, said so in a note.
        told = "".join(f" {note}" for note in self.notes if quoted(name) in note)
        raise InputError(
            f"There is no column {quoted(name)}.{told or suggestion(name, self.columns)} "
            f"The columns are {listing(self.columns)}."
        )

    def column(self, name: str) -> str:
        """Like `find`, but only a column that the table has."""
        if (column := self.find(str(name))) not in self.table:
            raise InputError(f"There is no column {quoted(name)}. The columns are {listing(self.columns)}.")
        return column

    def taking(self, rows: Array) -> "Dataset":
        """These rows only, each remembering where it stood in the file."""
        return replace(
            self,
            table=self.table.iloc[rows].reset_index(drop=True),
            row_numbers=rows + 1 if self.row_numbers is None else self.row_numbers[rows],
            data_rows=rows if self.data_rows is None else self.data_rows[rows],
        )

    @cached_property
    def named_ends(self) -> tuple[str, str] | None:
        return self.ends or end_columns(self.columns)

    @cached_property
    def service_pair(self) -> tuple[str, str] | None:
        """Readers state it. Otherwise only the first two columns' names can tell."""
        if self.service or self.named_ends or self.place_pair:
            return self.service
        return service_columns(self.columns[:2])

    @cached_property
    def end_pair(self) -> tuple[str, str]:
        """The columns that hold an edge's ends: by their names, or else the first two."""
        if self.named_ends is None and len(self.columns) < 2:
            raise InputError(
                "Each row must name its two ends, in columns such as 'from' and 'to'. "
                f"This table has only {listing(self.columns)}."
            )
        pair = self.named_ends or (self.columns[0], self.columns[1])
        for end in pair:
            cells = self.table[end]
            if cells.dtype != np.int64 and len(blank := np.flatnonzero((cells == "") | cells.isna())):
                raise EmptyCells(
                    f"Column {quoted(end)} is empty in {self.where(blank[0])}. "
                    "Fill it in, or use empty={COLUMN: 'drop'} to leave such rows out.",
                    end,
                    blank.tolist(),
                    can_fill=False,
                )
        return pair

    @cached_property
    def network(self) -> Network:
        return network_of(self.table[self.end_pair[0]], self.table[self.end_pair[1]], self.aliases)

    @cached_property
    def naming_column(self) -> str | None:
        """A column called name, id or the like, or else the first column of text."""
        if self.name_column:
            return self.name_column
        named = [column for word in NAME_WORDS[:4] for column in find_column(word, self.columns)]
        named += [c for c in self.columns if not self.is_numeric(c) and any(self.table[c].head(2000) != "")]
        named += [column for word in NAME_WORDS[4:] for column in find_column(word, self.columns[:1])]
        return named[0] if named else None

    @cached_property
    def row_names(self) -> list[str]:
        """From `naming_column`, or else 1, 2, ..."""
        if self.naming_column:
            return as_text(self.table[self.naming_column]).tolist()
        return [str(row + 1) for row in range(len(self.table))]

    @property
    def place_pair(self) -> tuple[str, str] | None:
        return self.places or place_columns(self.columns)

    @property
    def has_points(self) -> bool:
        return self.place_pair is not None and self.named_ends is None and not self.has_pairs

    @property
    def has_pairs(self) -> bool:
        """Whether a row is a client and a site."""
        return self.service_pair is not None

    def is_numeric(self, column: str) -> bool:
        return mostly_numeric(self.table[column])

    def numbers(self, name: str, decimals: int) -> Column:
        """The column on its own decimal grid, rounded half to even at ``decimals`` places."""
        column = self.find(name)
        if column not in self.table:
            return Column(COUNT, np.ones(len(self.table), dtype=np.int64))
        key = column, None if decimals is DEFAULT_DECIMALS else decimals
        if key not in self._parsed:
            if column in self.formulas and (fault := self._computation.faults.get(column)):
                raise fault
            read = self._reader(column).read(self.table[column], decimals)
            told = self._computation.notes[column] if column in self.formulas else ()
            self._parsed[key] = replace(read, notes=(*told, *read.notes))
        return self._parsed[key]

    def _reader(self, column: str) -> NumberReader:
        if column in self.formulas:
            return NumberReader(column, self.where, "," if self.mark == "," else ".", mark_is_stated=True)
        return NumberReader(column, self.where, self.mark, self.mark_is_stated)
