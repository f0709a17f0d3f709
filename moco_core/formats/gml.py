"""GML. networkx's reader refuses the accents and undeclared parallel edges of real files."""

import html
import re
from collections.abc import Callable
from dataclasses import replace

from moco_core.formats import limits
from moco_core.formats.graphs import GraphRecords, cell_text
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, quoted

Items = list[tuple[str, "str | Items"]]

_TOKEN = re.compile(r'"[^"]*"|#.*|[\[\]]|[^\s\[\]"]+|"')


def read_gml(text: str) -> Dataset:
    """Nodes go by their labels if these are all distinct, and else by their ids."""
    records = GraphRecords()
    top = _parse(text, lambda kind, items: _add(records, kind, items))
    graphs = [value for key, value in top if key.lower() == "graph" and isinstance(value, list)]
    if len(graphs) != 1:
        raise InputError(f"A GML file needs one 'graph [ ... ]'; this has {len(graphs)}.")
    directed = any(key.lower() == "directed" and value == "1" for key, value in graphs[0])
    return replace(records.dataset(name_by_label=True), directed=directed)


def _add(records: GraphRecords, kind: str, items: Items) -> None:
    values = {name: item for name, item in items if isinstance(item, str)}
    if kind == "edge":
        records.add_edge(values.pop("source", None), values.pop("target", None), values)
        return
    drawn = (part for name, item in items if name == "graphics" and isinstance(item, list) for part in item)
    xy = {axis: item for axis, item in drawn if axis in ("x", "y") and isinstance(item, str)}
    records.add_node(values.get("id"), xy | values)
    if values.get("isGroup") == "1":
        records.groups.add(values["id"])


def _parse(text: str, add: Callable[[str, Items], None]) -> Items:
    """The graph's nodes and edges are handed to ``add`` as they close, and not kept."""
    open_lists: list[Items] = [[]]
    key: str | None = None
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token[0] == "#":
            continue
        if key is None and token == "]" and len(open_lists) > 1:
            items = open_lists.pop()
            in_graph = len(open_lists) == 2 and open_lists[0][-1][0].lower() == "graph"
            if in_graph and open_lists[1][-1][0].lower() in ("node", "edge"):
                add(open_lists[1].pop()[0].lower(), items)
        elif key is None and (token[0].isalpha() or token[0] == "_"):
            key = token
        elif key is not None and token == "[":
            inner: Items = []
            open_lists[-1].append((key, inner))
            open_lists.append(inner)
            limits.require_at_most(len(open_lists), limits.NESTING, "levels of nesting")
            key = None
        elif key is not None and token not in ("]", '"'):
            open_lists[-1].append((key, _value(token)))
            key = None
        else:
            line = text.count("\n", 0, match.start()) + 1
            wanted = "a key" if key is None else f"a value for {quoted(key)}"
            raise InputError(f"Line {line} has {quoted(token)} where GML needs {wanted}.")
    if key is not None or len(open_lists) > 1:
        raise InputError("The GML ends before all its brackets are closed. The file may be cut short.")
    return open_lists[0]


def _value(token: str) -> str:
    """Only complete character references count, so that R&D stays as it is."""
    if token[0] != '"':
        return token
    return cell_text(re.sub(r"&#?\w{1,10};", lambda match: html.unescape(match[0]), token[1:-1]))
