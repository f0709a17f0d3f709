"""Graphviz's DOT language. pydot's parser takes time that is exponential in the depth of subgraphs."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import NamedTuple

from moco_core.formats import limits, memory
from moco_core.formats.graphs import GraphRecords, cell_text
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, counted, quoted

Values = dict[str, str]

_TOKEN = re.compile(
    r"(?:\s|//.*|#.*|/\*(?s:.*?)\*/)*+"
    r'(?:"(?P<quoted>(?:[^"\\]++|\\(?s:.))*+)"'
    r"|(?P<bare>-?(?:[0-9]+\.?[0-9]*|\.[0-9]+)[eE][+-]?[0-9]+\b|-?(?:[\w.]|[^\x00-\x7f])++)"
    r"|(?P<sign>->|--|\S|\Z))"
)
_ANGLE = re.compile("[<>]")
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_NAME, _END = "a name", ""


class Token(NamedTuple):
    # _NAME, a keyword or a sign.
    kind: str
    text: str
    start: int


@dataclass
class Scope:
    """The graph or a subgraph: the defaults that it sets, and the nodes in it."""

    defaults: dict[str, Values] = field(default_factory=lambda: {"graph": {}, "node": {}, "edge": {}})
    members: dict[str, None] = field(default_factory=dict)
    subgraphs: dict[str, "Scope"] = field(default_factory=dict)


def read_dot(text: str) -> Dataset:
    return _Reader(text).read()


def _tokens(text: str) -> Iterator[Token]:
    at = 0
    while match := _TOKEN.match(text, at):
        group, at = str(match.lastgroup), match.end()
        word, start = match[group], match.start(group)
        if group == "quoted":
            yield Token(_NAME, word.replace("\\\n", "").replace('\\"', '"'), start)
        elif group == "bare":
            yield Token(word.lower() if word.lower() in _KEYWORDS else _NAME, word, start)
        elif word == "<" and (end := _html_end(text, start)):
            yield Token(_NAME, text[at : end - 1], start)
            at = end
        else:
            yield Token(word, word, start)


def _html_end(text: str, start: int) -> int | None:
    depth = 0
    for angle in _ANGLE.finditer(text, start):
        depth += 1 if angle[0] == "<" else -1
        if not depth:
            return angle.end()
    return None


class _Reader:
    def __init__(self, text: str) -> None:
        self.text, self.tokens = text, _tokens(text)
        self.next = next(self.tokens)
        self.graph = GraphRecords()
        self.scopes = [Scope()]
        self.is_strict = False
        # In a strict graph a later statement may add to an edge, so edges wait here until the end.
        self.waiting: dict[tuple[str, ...], tuple[str, str, Values]] = {}
        self.redirected = 0

    def accept(self, *kinds: str) -> Token | None:
        if (token := self.next).kind not in kinds:
            return None
        self.next = next(self.tokens)
        return token

    def expect(self, *kinds: str) -> Token:
        if token := self.accept(*kinds):
            return token
        if self.next.kind == _END:
            raise InputError(
                "The DOT text ends before all its brackets are closed. The file may be cut short."
            )
        line = self.text.count("\n", 0, self.next.start) + 1
        wanted = " or ".join(
            kind if kind == _NAME else quoted(kind) if kind else "nothing more" for kind in kinds
        )
        raise InputError(f"Line {line} has {quoted(self.next.text)} where DOT needs {wanted}.")

    def name(self) -> str:
        text = self.expect(_NAME).text
        while self.accept("+"):
            text += self.expect(_NAME).text
        return cell_text(text)

    def read(self) -> Dataset:
        self.is_strict = bool(self.accept("strict"))
        self.graph.directed = self.expect("graph", "digraph").kind == "digraph"
        self.accept(_NAME)
        self.block()
        self.accept(";")
        if self.accept("strict", "graph", "digraph"):
            raise InputError("The file holds several graphs. Save each in its own file.")
        self.expect(_END)
        for edge in self.waiting.values():
            self.add_edge(*edge)
        for values in self.graph.nodes.values():
            values |= dict(zip("xy", values.pop("pos").rstrip("!").split(","))) if "pos" in values else {}
        if self.redirected:
            edges = counted(self.redirected, "edge")
            self.graph.notes.append(f"The attribute 'dir' gives the direction of {edges}, as in the drawing.")
        return self.graph.dataset(unit_weights=self.graph.has_column("weight"))

    def block(self) -> None:
        self.expect("{")
        while not self.accept("}"):
            if owner := self.accept("graph", "node", "edge"):
                self.scopes[-1].defaults[owner.kind] |= self.attributes()
            elif not self.accept(";"):
                self.statement()

    def statement(self) -> None:
        is_subgraph = self.next.kind != _NAME
        if not (chain := [self.nodes()])[0] and self.accept("="):
            self.name()
            return
        while self.next.kind in ("->", "--"):
            self.expect("->" if self.graph.directed else "--")
            chain.append(self.nodes())
        values = self.attributes()
        if len(chain) == 1 and not is_subgraph:
            for node in chain[0]:
                self.graph.nodes[node] |= values
        for tails, heads in pairwise(chain):
            limits.require_at_most(len(tails) * len(heads), limits.ROWS, "edges")
            for tail, head in product(tails, heads):
                self.edge(tail, head, values)

    def nodes(self) -> list[str]:
        """A subgraph's nodes, or names with commas between them. Empty if the name is a graph attribute's."""
        if self.next.kind in ("subgraph", "{"):
            return self.subgraph()
        names: list[str] = []
        while not names or self.accept(","):
            names.append(name := self.name())
            if self.next.kind == "=":
                return []
            while self.accept(":"):  # A port is a place on the node.
                self.name()
            if name not in self.graph.nodes:
                self.graph.add_node(name, self.defaults("node"))
            for scope in self.scopes[1:]:
                scope.members[name] = None
        return names

    def subgraph(self) -> list[str]:
        scope = Scope()
        if self.accept("subgraph") and self.next.kind == _NAME:
            scope = self.scopes[-1].subgraphs.setdefault(self.name(), scope)
        if self.next.kind == "{":
            self.scopes.append(scope)
            limits.require_at_most(len(self.scopes), limits.NESTING, "levels of nesting")
            self.block()
            self.scopes.pop()
        return list(scope.members)

    def attributes(self) -> Values:
        values: Values = {}
        while self.accept("["):
            while not self.accept("]"):
                key = self.name()
                values[key] = self.name() if self.accept("=") else "true"
                self.accept(",", ";")
        return values

    def defaults(self, owner: str) -> Values:
        return {key: value for scope in self.scopes for key, value in scope.defaults[owner].items()}

    def edge(self, tail: str, head: str, values: Values) -> None:
        if not self.is_strict:
            self.add_edge(tail, head, self.defaults("edge") | values)
            return
        pair = (tail, head) if self.graph.directed else tuple(sorted((tail, head)))
        self.waiting.setdefault(pair, (tail, head, self.defaults("edge")))[2].update(values)
        memory.watch(len(self.waiting))

    def add_edge(self, tail: str, head: str, values: Values) -> None:
        usual = "forward" if self.graph.directed else "none"
        drawn = values.pop("dir") if values.get("dir") in ("forward", "back", "both", "none") else usual
        self.redirected += drawn != usual
        ends = (head, tail) if drawn == "back" else (tail, head)
        self.graph.add_edge(*ends, values, drawn in ("forward", "back"))
