"""What a user can say about how files are to be read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from moco_core.formats.guesses import ALL, GUESSES
from moco_core.model.choices import FAMILIES, RowKind
from moco_core.model.errors import InputError, quoted, require_one_of

LAYOUTS = ("rows", "adjacency", "assignment", "service")
DECIMAL_MARKS = {"point": ".", "comma": ","}
DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " "}
DROP = "drop"


@dataclass(frozen=True)
class ReadOptions:
    """None leaves a choice to the reader."""

    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal_mark: str | None = None
    # The file's own number of the row that names the columns; 0 when there is none.
    header: int | None = None
    layout: str | None = None
    ends: tuple[str, str] | None = None
    xy: tuple[str, str] | None = None
    name: str | None = None
    # The columns of a table of pairs. With one of them, the other is found.
    client: str | None = None
    site: str | None = None
    # The name of the file, among those read, that has one row a site.
    sites: str | None = None
    # For each column: DROP, or the number that fills its empty cells.
    empty: Mapping[str, object] = field(default_factory=dict)
    # The guesses that are switched off: one name or several, or ALL.
    no_guess: Sequence[str] = ()
    # What the data are meant for. These only settle how the files are read.
    family: str | None = None
    directed: bool | None = None

    def __post_init__(self) -> None:
        given = self.no_guess or ()
        names = list(given) if isinstance(given, list | tuple | set) else [str(given)]
        for name in names:
            require_one_of("guess", name, (*GUESSES, ALL))
        object.__setattr__(self, "no_guess", tuple(GUESSES if ALL in names else names))
        if self.family is not None:
            require_one_of("problem family", self.family, FAMILIES)
        if self.layout is not None:
            require_one_of("layout", self.layout, LAYOUTS)
        if self.decimal_mark not in (None, *DECIMAL_MARKS.values()):
            require_one_of("decimal mark", str(self.decimal_mark), tuple(DECIMAL_MARKS))
        if self.separator is not None and (len(self.separator) != 1 or self.separator in '"\r\n'):
            raise InputError(
                f"The delimiter must be one character or one of {', '.join(DELIMITERS)}, "
                f"not {quoted(self.delimiter)}."
            )
        if self.header is not None and (type(self.header) is not int or self.header < 0):
            raise InputError("The header must be the number of a row, or 0 when no row names the columns.")
        for option, pair in (("ends", self.ends), ("xy", self.xy)):
            if pair is not None and (isinstance(pair, str) or len(pair) != 2 or pair[0] == pair[1]):
                raise InputError(f"The option '{option}' needs two different columns.")
        if not isinstance(self.empty, Mapping):
            raise InputError("The option 'empty' maps columns to 'drop' or a number, as in {'toll': 0}.")

    def guesses(self, kind: str) -> bool:
        """A stated direction leaves none to guess, but a directed graph still has its reverse costs."""
        is_stated = {"direction": self.directed is not None, "reverse-costs": self.directed is False}
        return kind not in self.no_guess and not is_stated.get(kind)

    @property
    def rows(self) -> RowKind | None:
        """What the family takes a row for."""
        from moco_core.model.family import family_named  # Too heavy for `moco --help`.

        return None if self.family is None else family_named(self.family).rows

    @property
    def mark(self) -> str | None:
        return self.decimal_mark and DECIMAL_MARKS.get(self.decimal_mark, self.decimal_mark)

    @property
    def separator(self) -> str | None:
        return self.delimiter and {**DELIMITERS, "\\t": "\t"}.get(self.delimiter, self.delimiter)
