"""Node-link JSON, as networkx, D3 and Cytoscape write it."""

from functools import lru_cache
from typing import Any

from moco_core.formats.graphs import GraphRecords
from moco_core.formats.json_data import lists_parts, part, record_of
from moco_core.model.dataset import Dataset
from moco_core.model.names import end_columns, find_column

_end_keys = lru_cache(maxsize=16)(end_columns)


def is_json_graph(document: dict[str, Any]) -> bool:
    return _edge_key(_graph_part(document)) is not None


def read_json_graph(document: dict[str, Any]) -> Dataset:
    inner = _graph_part(document)
    graph = GraphRecords(str(inner.get("directed", document.get("directed"))).lower() in ("true", "1"))
    if isinstance(document.get("graph"), dict) and (crs := document["graph"].get("crs")):
        graph.state_system(str(crs))
    nodes = [
        record_of(node if isinstance(node, dict) else {"id": node}, f"Node {number}")
        for number, node in enumerate(part(inner, "nodes", list, "The graph", []), 1)
    ]
    for number, item in enumerate(inner[_edge_key(inner)], 1):
        edge = record_of(item, f"Edge {number}")
        source, target = _end_keys(tuple(edge)) or ("source", "target")
        graph.add_edge(edge.pop(source, None), edge.pop(target, None), edge)
    # D3's older files give nodes no id and refer to them by position.
    ends = graph.ends.keys()
    keys = [
        key for word in ("id", "key", "name") for key in find_column(word, list(nodes[0] if nodes else ()))
    ]
    by_position = ends <= set(map(str, range(len(nodes)))) and (not keys or keys[0].lower() == "name")
    if keys and ends <= {node.get(keys[0]) for node in nodes}:
        by_position = False
    for position, node in enumerate(nodes):
        graph.add_node(position if by_position else node.get(keys[0] if keys else "id"), node)
    if "elements" in document:  # Cytoscape's compound nodes.
        graph.groups = {node["parent"] for node in nodes if "parent" in node}
    return graph.dataset(name_by_label=by_position)


def _graph_part(document: dict[str, Any]) -> Any:
    return next((document[key] for key in ("elements", "graph") if _edge_key(document.get(key))), document)


def _edge_key(holder: object) -> str | None:
    if not isinstance(holder, dict):
        return None
    return next(
        (key for key in holder if key.lower() in ("edges", "links") and lists_parts(holder[key])), None
    )
