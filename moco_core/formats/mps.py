"""MPS and MOP files, free or fixed. Every N row is an objective."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from math import inf

from moco_core.formats.decoding import lines_of
from moco_core.formats.helper_variables import fold_helper_variables
from moco_core.formats.printed_numbers import Numbers
from moco_core.formats.programs import (
    AS_WRITTEN,
    Limit,
    add_term,
    apply_solver_weights,
    finite,
    is_as_written,
    lower_bound,
    program_dataset,
    upper_bound,
)
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, counted, listing, quoted, suggestion
from moco_core.model.linear import Constraint, LinearObjective, LinearProgram, Variable
from moco_core.model.numbers import plain

_ROW_SECTIONS = ("ROWS", "LAZYCONS", "USERCUTS")
_SECTIONS = ("NAME", "OBJSENSE", "OBJNAME", *_ROW_SECTIONS, "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA")
_UNSUPPORTED = (
    "SOS",
    "SETS",
    "QUADOBJ",
    "QMATRIX",
    "QSECTION",
    "QCMATRIX",
    "INDICATORS",
    "GENCONS",
    "PWLOBJ",
)
_WITH_ARGUMENT = ("OBJSENSE", "LAZYCONS", *_UNSUPPORTED)
_FIXED_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
_BOUNDS_WITH_VALUE = ("LO", "UP", "FX", "LI", "UI")
_BOUNDS_WITHOUT = ("FR", "MI", "PL", "BV")
# The comments before ROWS. PuLP keeps the sense in one; GLPK and lp_solve have customs of their own.
_SENSE_COMMENT = re.compile(
    r"(?im)^\*[ \t]*(?:obj(?:ective)?[ _]?)?sense[ \t:=]+(min|max)(?:imi[sz]e)?[ \t]*$"
)
_BY_GLPK = re.compile(r"(?m)^\* Non-zeros: .*\n\* Format: +(Free|Fixed) MPS")
_BY_LP_SOLVE = "*<meta creator='lp_solve"


def read_mps(text: str) -> Dataset:
    """Names with spaces only fit a layout in columns, which is tried second."""
    try:
        return _Reader(text).read(str.split)
    except InputError as error:
        for split in (_fixed_fields, _wide_fields):
            with suppress(InputError):
                return _Reader(text).read(split)
        raise error from None


def _fixed_fields(line: str) -> list[str]:
    fields = [field for start, stop in _FIXED_FIELDS if (field := line[start:stop].strip())]
    # A punched card has its number in the columns 73 to 80.
    if "".join("".join(fields).split()) != "".join((line[:72] + line[80:]).split()):
        raise InputError("Text stands between the fields.")
    return fields


def _wide_fields(line: str) -> list[str]:
    """CPLEX and SCIP widen the fields to fit, and keep them two spaces apart but for a priority."""
    if line.startswith(" N ") and len(fields := line[4:].strip().rsplit(None, 4)) == 5:
        return ["N", *fields]
    return [*line[:4].split(), *re.split(r"\s{2,}", line[4:].strip())]


class _Reader:
    def __init__(self, text: str) -> None:
        self.text, self.head = text, text[:5000].partition("\nROWS")[0]
        self.number = Numbers(is_as_written(text), has_fields=True)
        self.sense = ""
        self.rows: dict[str, Constraint | LinearObjective] = {}
        self.objectives: list[LinearObjective] = []
        self.relations: dict[str, str] = {}
        self.variables: dict[str, Variable] = {}
        self.weights: dict[int, Limit] = {}
        self.sides: dict[str, Limit] = {}
        self.ranges: dict[str, Limit] = {}
        self.set_names: dict[str, dict[str, None]] = {}
        self.current_set: dict[str, str] = {}
        self.column = ""
        self.bounded: set[str] = set()
        self.bounded_below: set[str] = set()
        self.among_integers = False
        self.notes: list[str] = []

    def read(self, split: Callable[[str], list[str]]) -> Dataset:
        section = ""
        for number, line in enumerate(lines_of(self.text), 1):
            words = line.split()
            if not words or words[0].startswith("*"):
                continue
            try:
                head = words[0].upper()
                alone = len(words) == 1 or (head in _SECTIONS[:3] and not self.rows)
                alone |= head in _WITH_ARGUMENT and len(words) == 2 and not line[0].isspace()
                if head in _UNSUPPORTED and alone:
                    raise InputError(f"The section {head} is not supported: the program must be linear.")
                if head in _SECTIONS and alone:
                    section = head
                    if section == "OBJSENSE" and len(words) > 1:
                        self._record(section, words[1:])
                elif section == "OBJSENSE":
                    self._record(section, words)
                else:
                    self._record(section, self._fields(section, line, split))
            except InputError as error:
                raise InputError(f"Line {number}: {error}") from None
            if section == "ENDATA":
                return self._dataset()
        raise InputError("The file does not end with ENDATA. It may be cut short; if not, add that line.")

    def _fields(self, section: str, line: str, split: Callable[[str], list[str]]) -> list[str]:
        fields = split(self._without_comment(line) if "$" in line else line)
        repeats_column = section == "COLUMNS" and len(fields) in (2, 4) and line[:12].isspace()
        return [self.column, *fields] if repeats_column and self.column else fields

    def _without_comment(self, line: str) -> str:
        """From the third word on, a $ starts a comment, unless a name starts with it."""
        for word in list(re.finditer(r"\S+", line))[2:]:
            if word[0][0] == "$" and word[0] not in self.rows and word[0] not in self.variables:
                return line[: word.start()]
        return line

    def _record(self, section: str, fields: list[str]) -> None:
        if section == "OBJSENSE":
            self.sense = fields[0][:3].lower()
            if self.sense not in ("min", "max") or len(fields) > 1:
                raise InputError(f"The sense must be MIN or MAX, not {quoted(' '.join(fields))}.")
        elif section in _ROW_SECTIONS:
            self._row(fields)
        elif section == "COLUMNS":
            self._column(fields)
        elif section in ("RHS", "RANGES"):
            pairs = dict(self._pairs(fields[len(fields) % 2 :]))
            if self._is_in_first_set(section, fields[0] if len(fields) % 2 else ""):
                (self.sides if section == "RHS" else self.ranges).update(pairs)
        elif section == "BOUNDS":
            self._bound(fields)
        elif section != "OBJNAME":
            raise InputError(f"{quoted(fields[0])} is not a section of an MPS file, such as ROWS.")

    def _is_in_first_set(self, section: str, name: str) -> bool:
        """Further sets are alternatives to the first. A line with no name goes on with the set before it."""
        names = self.set_names.setdefault(section, {})
        if name:
            names[name], self.current_set[section] = None, name
        return not names or self.current_set[section] == next(iter(names))

    def _row(self, fields: list[str]) -> None:
        kind = fields[0].upper()
        if kind not in ("N", "L", "G", "E") or len(fields) not in ((2, 6) if kind == "N" else (2,)):
            raise InputError(f"A row is N, L, G or E and a name, not {quoted(' '.join(fields))}.")
        if (name := fields[1]) in self.rows:
            raise InputError(f"Two rows are called {quoted(name)}. Rename one.")
        if kind != "N":
            self.rows[name], self.relations[name] = Constraint(name), kind
            return
        if len(fields) == 6:
            self.weights[len(self.objectives)] = self.number(fields[3])
        self.objectives.append(LinearObjective(name))
        self.rows[name] = self.objectives[-1]

    def _column(self, fields: list[str]) -> None:
        if len(fields) == 3 and fields[1].strip("'\"").upper() == "MARKER" and fields[1] not in self.rows:
            if (marker := fields[2].strip("'\"").upper()) not in ("INTORG", "INTEND"):
                raise InputError(f"The marker {quoted(marker)} is not supported; only INTORG and INTEND are.")
            self.among_integers = marker == "INTORG"
            return
        self.column = fields[0]
        if self.column not in self.variables:
            self.variables[self.column] = Variable(integer=self.among_integers)
        for row, value in self._pairs(fields[1:]):
            add_term(self.rows[row].terms, self.column, finite(value))

    def _pairs(self, fields: list[str]) -> Iterator[tuple[str, Limit]]:
        if len(fields) % 2 or not fields:
            raise InputError("Each row's name needs a number after it.")
        for row, value in zip(fields[0::2], fields[1::2]):
            if row not in self.rows:
                raise InputError(f"There is no row {quoted(row)}.{suggestion(row, self.rows)}")
            yield row, self.number(value)

    def _bound(self, fields: list[str]) -> None:
        kind, rest = fields[0].upper(), fields[1:]
        if kind in ("SC", "SI"):
            raise InputError("Semi-continuous bounds are not supported. Model them with a binary variable.")
        if (
            kind not in _BOUNDS_WITH_VALUE + _BOUNDS_WITHOUT
            or not 1 + (kind in _BOUNDS_WITH_VALUE) <= len(rest) <= 3
        ):
            raise InputError(f"A bound looks like 'UP BND x 5', not {quoted(' '.join(fields))}.")
        value: Limit = inf
        if kind in _BOUNDS_WITH_VALUE or len(rest) == 3 or (len(rest) == 2 and rest[1] not in self.variables):
            value = (
                self.number(rest.pop())
                if kind in _BOUNDS_WITH_VALUE or rest[-1][-1] in "0123456789."
                else inf
            )
        if (name := rest[-1]) not in self.variables:
            raise InputError(f"There is no variable {quoted(name)}.{suggestion(name, self.variables)}")
        variable = self.variables[name]
        if not self._is_in_first_set("BOUNDS", rest[0] if len(rest) > 1 else ""):
            return
        self.bounded.add(name)
        variable.integer |= kind in ("BV", "LI", "UI")
        if kind in ("LO", "LI", "FX", "FR", "MI", "BV"):
            variable.lower = (
                Fraction(0) if kind == "BV" else None if kind in _BOUNDS_WITHOUT else lower_bound(value)
            )
            self.bounded_below.add(name)
        if kind in ("UP", "UI", "FX", "FR", "PL", "BV"):
            variable.upper = (
                Fraction(1) if kind == "BV" else None if kind in _BOUNDS_WITHOUT else upper_bound(value)
            )

    def _dataset(self) -> Dataset:
        constraints = [row for row in self.rows.values() if isinstance(row, Constraint)]
        for constraint in constraints:
            relation, side = self.relations[constraint.name], self.sides.get(constraint.name, Fraction(0))
            span = self.ranges.get(constraint.name, Fraction(0) if relation == "E" else inf)
            below = relation == "L" or (relation == "E" and span < 0)
            reach = span if (span < 0) == below else -span
            other = reach if isinstance(reach, float) else side + reach
            constraint.lower = lower_bound(other if below else side)
            constraint.upper = upper_bound(side if below else other)
        self._settle_objectives()
        self._apply_customs()
        for section, (first, *others) in ((s, list(names)) for s, names in self.set_names.items() if names):
            if others:
                self.notes.append(
                    f"{section} has several sets. The first, {quoted(first)}, is used, "
                    f"and not {listing(others, 3)}."
                )
        program = LinearProgram(self.variables, constraints, self.objectives or [LinearObjective("f1")])
        if not self.number.as_written:
            self.notes += self.number.notes(f"* {AS_WRITTEN}") + fold_helper_variables(program)
        return program_dataset(program, self.notes)

    def _settle_objectives(self) -> None:
        by_glpk = _BY_GLPK.search(self.head)
        if not self.sense and (comment := _SENSE_COMMENT.search(self.head)):
            self.sense = comment[1].lower()
            if self.sense == "max":
                self.notes.append(f"The program is maximised, as its comment {quoted(comment[0])} says.")
        elif not self.sense and by_glpk:
            self.notes.append(
                "GLPK writes no sense, so the program is minimised. "
                "To maximise, add OBJSENSE MAX before ROWS."
            )
        for objective in self.objectives:
            objective.sense = self.sense or "min"
            side = finite(self.sides.get(objective.name, Fraction(0)))
            objective.constant = side if by_glpk else -side
            if side and _BY_LP_SOLVE in self.head:
                self.notes.append(
                    f"The objective's constant is read as {plain(-side)}. "
                    "Check its sign: lp_solve writes it either way."
                )
        self.notes += apply_solver_weights(self.objectives, self.weights)

    def _apply_customs(self) -> None:
        """Two rules on which solvers differ, so each gets a note."""
        binary = [name for name, v in self.variables.items() if v.integer and name not in self.bounded]
        for name in binary:
            self.variables[name].upper = Fraction(1)
        if binary:
            self.notes.append(
                f"Integer variables with no bound are 0 or 1: {counted(len(binary), 'variable')}, "
                f"such as {quoted(binary[0])}. A PL bound lifts that."
            )
        negative = [
            n for n, v in self.variables.items() if (v.upper or 0) < 0 and n not in self.bounded_below
        ]
        for name in negative:
            self.variables[name].lower = None
        if negative:
            self.notes.append(
                f"A negative upper bound, as on {quoted(negative[0])}, lifts the lower bound of 0."
            )
