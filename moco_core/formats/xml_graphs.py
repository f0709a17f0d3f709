"""GraphML and GEXF. Values stay text whatever type they declare, and entities are never expanded."""

from collections.abc import Iterator
from io import BytesIO
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, iterparse

from moco_core.formats import limits, memory
from moco_core.formats.foreign import foreign_xml
from moco_core.formats.graphs import GraphRecords, cell_text
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, listing

# For nodes and for edges: an attribute's id, and its name or its default value.
Keys = dict[str, dict[str, str]]
Events = Iterator[tuple[bool, Element]]

# Their children are used as they close, and need not be kept.
_CONTAINERS = ("graphml", "graph", "nodes", "edges")
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}


def read_xml_graph(text: str) -> Dataset:
    events = _events(text.lstrip())
    _, root = next(events)
    if root.tag == "graphml":
        return _graphml(events)
    if root.tag == "gexf":
        return _gexf(events)
    raise foreign_xml(root.tag, text[:5000])


def _events(text: str) -> Events:
    """(True, element) as it opens and (False, element) as it closes, with no namespaces."""
    around: list[Element] = []
    graphs = 0
    memory.require(len(text))
    try:
        source = BytesIO(text.encode())
        parser = DefusedXMLParser(target=TreeBuilder(), encoding="utf-8")
        for count, (event, element) in enumerate(iterparse(source, ("start", "end"), parser)):
            memory.watch(count)
            if event == "end":
                yield False, around.pop()
                if around and around[-1].tag in _CONTAINERS:
                    del around[-1][:]
                continue
            element.tag = element.tag.rpartition("}")[2]
            around.append(element)
            limits.require_at_most(len(around), limits.NESTING, "levels of nesting")
            graphs += element.tag == "graph" and len(around) == 2
            if graphs > 1:
                raise InputError("The file holds several graphs. Save each in its own file.")
            yield True, element
    except DefusedXmlException:
        raise InputError(
            "The file defines XML entities, which are not expanded. Remove its DOCTYPE."
        ) from None
    except ParseError as error:
        raise InputError(f"The XML is faulty: {error}. Correct it or export the graph again.") from None


def _graphml(events: Events) -> Dataset:
    records = GraphRecords()
    names: dict[str, str] = {}
    defaults: Keys = {"node": {}, "edge": {}}
    # A node may hold a graph, which has a default direction of its own.
    directed_within = [False]
    system = None
    for opens, element in events:
        tag, get = element.tag, element.get
        if tag == "locator":
            raise InputError("A part of the graph is kept in another file. Save all of it in one.")
        if tag == "hyperedge":
            raise InputError("The graph has hyperedges. Replace them by edges with two ends.")
        if opens:
            if tag == "graph":
                stated = get("edgedefault", "").strip().lower()
                directed_within.append(stated == "directed" if stated else directed_within[-1])
        elif tag == "graph":
            directed_within.pop()
        elif tag == "key":
            name = names[get("id", "")] = cell_text(get("attr.name") or get("id"))
            if (default := element.findtext("default")) is not None:
                for owner in (
                    defaults.keys() if get("for", "all") == "all" else defaults.keys() & {get("for")}
                ):
                    defaults[owner][name] = cell_text(default)
        elif tag == "data" and names.get(get("key", "")) == "crs":
            system = element.text
        elif tag in defaults:
            values = defaults[tag] | _graphml_values(element, names)
            if tag == "node":
                records.add_node(get("id"), values)
                if element.find("graph") is not None or get("yfiles.foldertype"):
                    records.groups.add(cell_text(get("id")))
            else:
                directed = _BOOLEANS.get(get("directed", "").strip().lower(), directed_within[-1])
                records.add_edge(get("source"), get("target"), values, directed)
    if system:
        records.state_system(system)
    return records.dataset()


def _graphml_values(element: Element, names: dict[str, str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for data in element.findall("data"):
        if not len(data):
            key = data.get("key", "")
            values[names.get(key, key)] = cell_text(data.text)
        for part in data.iter():  # yEd keeps labels and positions in its own elements.
            if part.tag in ("NodeLabel", "EdgeLabel"):
                values.setdefault("label", cell_text(part.text))
            elif part.tag == "Geometry":
                values = {axis: part.get(axis, "") for axis in "xy"} | values
    return values


def _gexf(events: Events) -> Dataset:
    records = GraphRecords()
    names: Keys = {"node": {}, "edge": {}}
    defaults: Keys = {"node": {}, "edge": {}}
    has_weights = False
    changing: dict[str, None] = {}
    for opens, element in events:
        tag, get = element.tag, element.get
        if opens:
            if tag == "graph":
                records.directed = get("defaultedgetype", "").strip().lower() == "directed"
        elif tag == "attributes" and (owner := get("class", "")) in names:
            for attribute in element:
                key = attribute.get("id", "")
                name = names[owner][key] = cell_text(attribute.get("title") or key)
                if (default := attribute.findtext("default")) is not None:
                    defaults[owner][name] = cell_text(default)
        elif tag in names:
            values = defaults[tag] | {key: cell_text(get(key)) for key in ("label", "weight") if get(key)}
            for position in element.findall("position"):
                values |= {axis: position.get(axis, "") for axis in "xy"}
            over_time = _gexf_values(element, names[tag])
            values |= {name: "; ".join(given) for name, given in over_time.items()}
            if tag == "node":
                records.add_node(get("id"), values)
                records.groups |= _gexf_groups(element)
            else:
                has_weights = has_weights or bool(get("weight"))
                changing |= dict.fromkeys(name for name, given in over_time.items() if len(given) > 1)
                directed = None if get("type") is None else get("type", "").lower() == "directed"
                records.add_edge(get("source"), get("target"), values, directed)
    if changing:
        records.notes.append(
            f"The values of {listing(list(changing))} change over time. To use them, export one moment."
        )
    return records.dataset(unit_weights=has_weights)


def _gexf_values(element: Element, names: dict[str, str]) -> dict[str, dict[str, None]]:
    """Each attribute's distinct values. In a dynamic graph there may be several."""
    values: dict[str, dict[str, None]] = {}
    for value in element.findall("attvalues/attvalue"):
        key = value.get("for") or value.get("id", "")
        values.setdefault(names.get(key, key), {})[cell_text(value.get("value"))] = None
    return values


def _gexf_groups(node: Element) -> set[str]:
    """A hierarchy is written by nesting the nodes, or by naming each node's parents."""
    parents = [node.get("pid"), *(parent.get("for") for parent in node.findall("parents/parent"))]
    own = node.get("id") if node.find("nodes") is not None else None
    return {cell_text(name) for name in (*parents, own) if name}
