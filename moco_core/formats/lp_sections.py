"""LP text as lines in their sections. Writers let rows and variables be named like a heading."""

import re
from dataclasses import dataclass

from moco_core.formats import limits
from moco_core.formats.decoding import lines_of
from moco_core.model.errors import InputError

SENSES = ("min", "max")
LISTS = ("integers", "binaries")

_HEADING = re.compile(
    r"(?:(?P<max>max(?:imi[sz]e|imum)?)|(?P<min>min(?:imi[sz]e|imum)?)"
    r"|(?P<constraints>subject\s+to|such\s+that|s\.?t\.?|lazy\s+constraints(?:\s+[0-9]$)?|user\s+cuts)"
    r"|(?P<bounds>bounds?)"
    r"|(?P<unsupported>semi-continuous|semis?|sos|general\s+constraints|pwlobj|scenario)"
    r"|(?P<integers>gen(?:erals?)?|int(?:egers?)?)|(?P<binaries>bin(?:ary|aries)?)|(?P<end>end))"
    r"(?:\s+multi-?objectives?)?(?=[\s:]|$)",
    re.IGNORECASE,
)
_AFTER_A_VARIABLE = re.compile(r"[-+<>=*≤≥]|free$", re.IGNORECASE)
_NOT_A_LIST = re.compile(r"[<>=≤≥]")
# A label, a coefficient, a second term, or a line that compares nothing.
_NOT_A_BOUND = re.compile(r"(?i):|(?<!\S)[-+]?[0-9.]++\s*+[a-df-z]|\w\s+[-+]|^(?!.*([<>=≤≥]|\sfree$))")
_LP_SOLVE = re.compile(r"^/[*/]|;\s*(?:$|/[*/])")


@dataclass(slots=True)
class Line:
    """``opens`` marks a section's first line, whose text is what follows the heading."""

    number: int
    text: str
    indent: int
    section: str = ""
    opens: bool = False


def lines_in_sections(text: str) -> list[Line]:
    limits.require_at_most(text.count("\n"), limits.ROWS, "lines of LP text")
    lines = _without_comments(text)
    headings = _Headings(lines)
    section = ""
    for place, line in enumerate(lines):
        if _LP_SOLVE.search(line.text):
            raise InputError(
                f"Line {line.number}: Semicolons and /* comments */ belong to lp_solve's format, which is "
                "not read. Save the model as MPS (lp_solve model.lp -wfmps model.mps), or write it in "
                "CPLEX's LP format, with Subject To and no semicolons."
            )
        if (found := headings.found.get(place)) and headings.is_heading(place, section):
            section = str(found.lastgroup)
            line.text, line.opens = _rest(found).removeprefix(":"), True
        line.section = section
        if section == "end":
            return lines[: place + 1]
    return lines


def _without_comments(text: str) -> list[Line]:
    r"""A backslash hides the rest of its line. \* hides more only if a later *\ has no opening of its own."""
    lines: list[Line] = []
    block_start = None
    for number, line in enumerate(lines_of(text), 1):
        code, backslash, comment = line.partition("\\")
        if block_start is not None and backslash and code.endswith("*"):
            del lines[block_start:]
            block_start = None
            continue
        if bare := code.strip():
            lines.append(Line(number, bare, len(code) - len(code.lstrip())))
        if "*\\" in comment:
            block_start = None
        elif comment.startswith("*") and not bare:
            block_start = len(lines)
    return lines


def _rest(heading: re.Match[str]) -> str:
    return heading.string[heading.end() :].strip()


def _is_bare(rest: str) -> bool:
    """Whether what follows a keyword makes it neither a label nor a variable."""
    return not (rest.startswith(":") or _AFTER_A_VARIABLE.match(rest))


class _Headings:
    """The lines that start with a keyword, and which of them start a section."""

    def __init__(self, lines: list[Line]) -> None:
        self.lines = lines
        self.found = {
            place: found for place, line in enumerate(lines) if (found := _HEADING.match(line.text))
        }
        self.variables = self._keywords_used_as_variables()
        alone = [
            (found.lastgroup, place)
            for place, found in self.found.items()
            if not _rest(found) and found[0] not in self.variables
        ]
        self.last_alone = dict(alone)
        first_row = next((place + 1 for kind, place in alone if kind == "constraints"), 1)
        self.indents_rows = self._is_indented(first_row)

    def _keywords_used_as_variables(self) -> set[str]:
        keywords = {found[0] for found in self.found.values()}
        used: set[str] = set()
        for line in self.lines:
            if _NOT_A_LIST.search(line.text) or "+" in line.text or "-" in line.text:
                words = line.text.split()
                is_operand = len(words) > 1 and _AFTER_A_VARIABLE.match(words[1]) and words[1][0] not in "+-"
                used |= keywords.intersection(words if is_operand else words[1:])
        return used

    def _is_indented(self, place: int) -> bool:
        return place < len(self.lines) and self.lines[place].indent > self.lines[0].indent

    def is_heading(self, place: int, section: str) -> bool:
        """``section`` is the one that the line before is in."""
        found = self.found[place]
        kind, rest = str(found.lastgroup), _rest(found)
        if not section:
            return place == 0
        if section in SENSES and kind not in SENSES:
            # Nothing comes between the objectives and the constraints.
            if self.last_alone.get("constraints", -1) > place:
                return kind == "constraints" and found[0] not in self.variables and _is_bare(rest)
            if kind == "constraints":
                return True
        if found[0] in self.variables and ":" not in rest and self._stands_like_a_variable(place, section):
            return False
        if kind in SENSES:
            return section in SENSES and not self._names_an_objective(place)
        if kind == "constraints":
            return " " in found[0] or _is_bare(rest)
        if rest == ":":
            return section != "constraints" or not self._names_a_row(place, kind)
        return _is_bare(rest) and (":" not in rest or kind == "unsupported")

    def _stands_like_a_variable(self, place: int, section: str) -> bool:
        """Writers indent all but the headings. PuLP indents nothing, and lists one name a line."""
        if place + 1 == len(self.lines):
            return self.found[place].lastgroup != "end" and section in LISTS
        if self._is_indented(place):
            return True
        return section in LISTS and not (self.indents_rows or self._is_indented(place + 1))

    def _names_an_objective(self, place: int) -> bool:
        """'min:' right under 'Maximize', or 'min cost:' among multi-objectives, gives no sense."""
        rest = _rest(self.found[place])
        if rest.startswith(":") and place == 1 and not _rest(self.found[0]):
            return True
        return ":" in rest and "objective" in self.found[0][0].lower() and self._is_indented(place)

    def _names_a_row(self, place: int, kind: str) -> bool:
        """People type 'Bounds:', and writers put a row's name alone on a line. What follows tells which."""
        if kind == "end":
            return place + 1 < len(self.lines)
        if kind == "bounds" and self.last_alone.get("bounds", -1) > place:
            return True
        misfit = _NOT_A_BOUND if kind == "bounds" else _NOT_A_LIST
        for later in range(place + 1, len(self.lines)):
            if later in self.found and _is_bare(_rest(self.found[later]).removesuffix(":")):
                break
            if misfit.search(self.lines[later].text):
                return True
        return False
