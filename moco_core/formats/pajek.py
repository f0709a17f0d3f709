"""Pajek networks. networkx's reader drops lists, mixed directions and digits beyond a float's."""

import re
from collections.abc import Iterator
from itertools import takewhile

from moco_core.formats import limits, memory
from moco_core.formats.decoding import lines_of
from moco_core.formats.graphs import GraphRecords, cell_text
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, counted, quoted

_WORD = re.compile(r'"((?:[^"\\]|\\.)*+)"|(\S+)')
_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_ZERO = re.compile(r"[+-]?[0.]+([eE][+-]?[0-9]+)?")
_LINKS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")
# A project file holds these after its network, each with a *Vertices line of its own.
_EXTRAS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


def read_pajek(text: str) -> Dataset:
    reader = _Reader()
    for number, words in _lines(text):
        try:
            reader.take(words)
        except InputError as error:
            raise InputError(f"Line {number}: {error}") from None
    return reader.dataset()


def _lines(text: str) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(lines_of(text), 1):
        memory.watch(number)
        words = (
            [bare or inner.replace('\\"', '"') for inner, bare in _WORD.findall(line)]
            if '"' in line
            else line.split()
        )
        if words and words[0].startswith("*"):
            words = list(takewhile(lambda word: not word.startswith("%"), words))
        if words and not words[0].startswith(("%", "#")):
            yield number, words


class _Reader:
    def __init__(self) -> None:
        self.graph = GraphRecords()
        self.section = ""
        self.size = 0
        # In a two-mode network, how many vertices are of the first kind.
        self.first_mode = 0
        self.vertices: dict[str, dict[str, str]] = {}
        self.relation: dict[str, str] = {}
        self.relations: set[str] = set()
        self.matrix_cells = 0

    def take(self, words: list[str]) -> None:
        if words[0].startswith("*"):
            self.start(words[0].lower(), words[1:])
        elif self.section == "*vertices":
            self.vertex(words)
        elif self.section == "*matrix":
            self.matrix_row(words)
        elif self.section in _LINKS:
            relation = self.relation
            if words[0].endswith(":"):
                relation = self.named(words.pop(0)[:-1])
            if self.section.endswith("list"):
                for other in words[1:]:
                    self.link(words[0].lstrip("-"), other.lstrip("-"), relation)
            elif len(words) < 2:
                raise InputError("A link needs its two vertices.")
            else:
                self.link(words[0], words[1], _link_values(words[2:]) | relation)

    def start(self, section: str, rest: list[str]) -> None:
        self.check_matrix()
        if section == "*vertices" and self.section in _EXTRAS:
            return
        if section in ("*network", "*vertices") and self.size:
            raise InputError("The file holds several networks. Save each in its own file.")
        if section == "*vertices":
            if not rest or not all(re.fullmatch("[0-9]{1,18}", word) for word in rest[:2]):
                raise InputError("*Vertices needs the number of vertices.")
            self.size, self.first_mode = int(rest[0]), int(rest[1]) if rest[1:] else 0
            limits.require_at_most(self.size, limits.ROWS, "nodes")
        elif section in _LINKS:
            self.relation = self.named(rest[-1].lstrip(":")) if rest and rest[0].startswith(":") else {}
        elif section not in (*_EXTRAS, "*network", "*description"):
            raise InputError(f"The section {quoted(section)} is not read. Remove it.")
        self.section, self.matrix_cells = section, 0

    def named(self, relation: str) -> dict[str, str]:
        self.relations.add(relation)
        return {"relation": relation}

    def vertex(self, words: list[str]) -> None:
        if not re.fullmatch("[0-9]{1,18}", words[0]) or int(words[0]) > self.size:
            raise InputError(f"A vertex starts with its number, up to {self.size:,}, not {quoted(words[0])}.")
        if (number := str(int(words[0]))) in self.vertices:
            raise InputError(f"Two vertices have the number {number}. Give each its own.")
        values = {"label": cell_text(words[1]) if words[1:] and words[1] else number}
        if len(words) > 3 and all(map(_NUMBER.fullmatch, words[2:4])):
            values["x"], values["y"] = words[2:4]
        self.vertices[number] = values

    def link(self, tail: str, head: str, values: dict[str, str]) -> None:
        directed = not self.section.startswith("*edges") and not (
            self.first_mode and self.section == "*matrix"
        )
        self.graph.add_edge(self.known(tail), self.known(head), values, directed)

    def known(self, word: str) -> str:
        if word in self.vertices:
            return word
        if re.fullmatch("[0-9]{1,18}", word) and 1 <= int(word) <= self.size:
            return str(int(word))
        raise InputError(f"{quoted(word)} is not a vertex: *Vertices allows 1 to {self.size:,}. Correct one.")

    def matrix_row(self, words: list[str]) -> None:
        """A row may run over several lines. 0 is no link."""
        for word in words:
            if not _NUMBER.fullmatch(word) or self.matrix_cells == self.matrix_size:
                raise InputError(
                    f"The matrix needs {self.matrix_size:,} numbers; {quoted(word)} is not one of them."
                )
            row, column = divmod(self.matrix_cells, self.size - self.first_mode)
            self.matrix_cells += 1
            if not _ZERO.fullmatch(word):
                self.link(str(row + 1), str(self.first_mode + column + 1), {"weight": word} | self.relation)

    @property
    def matrix_size(self) -> int:
        return (self.first_mode or self.size) * max(0, self.size - self.first_mode)

    def check_matrix(self) -> None:
        if self.section == "*matrix" and self.matrix_cells != self.matrix_size:
            raise InputError(
                f"The matrix needs {self.matrix_size:,} numbers, but has {self.matrix_cells:,}. "
                "The file may be cut short."
            )

    def dataset(self) -> Dataset:
        self.check_matrix()
        unlisted = self.size - len(self.vertices)
        limits.require_at_most(
            unlisted - 2 * self.graph.edge_count, limits.UNUSED_NODES, "nodes that no link touches"
        )
        # networkx puts every vertex at 0, 0 when it has no positions.
        is_drawn = len({(given.get("x"), given.get("y")) for given in self.vertices.values()}) > 1
        first = 0 if "0" in self.vertices else 1
        for number in map(str, range(first, first + self.size)):
            given = self.vertices.get(number, {"label": number})
            self.graph.add_node(number, given if is_drawn else {"label": given["label"]})
        if len(self.relations) > 1:
            self.graph.notes.append(
                f"The links of all {counted(len(self.relations), 'relation')} form one graph; "
                "the column 'relation' tells them apart."
            )
        return self.graph.dataset(name_by_label=True, unit_weights=True)


def _link_values(words: list[str]) -> dict[str, str]:
    """The weight, and then pairs such as ``c Blue``. A last ``[1-5]`` says when the link exists."""
    if not words or (len(words) % 2 == 0 and words[0][:1].isalpha()) or words[0].startswith("["):
        return dict(zip(words[::2], words[1::2]))
    if len(words) > 1 and _NUMBER.fullmatch(words[1]):
        return {"weight": words[0]} | {f"weight{i}": word for i, word in enumerate(words[1:], 2)}
    return {"weight": words[0]} | dict(zip(words[1::2], words[2::2]))
