"""What all graph formats share: records of nodes and edges become a Dataset."""

from array import array
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd

from moco_core.formats import memory
from moco_core.formats.places import Places, places_of_records, with_places
from moco_core.formats.records import Columns
from moco_core.formats.reference_systems import system_of
from moco_core.formats.tables import distinct_names
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, counted, listing, quoted
from moco_core.model.names import tidy
from moco_core.model.numbers import Array


def cell_text(value: object) -> str:
    """A Python value as the text of a cell. 7.0 is 7, and a missing value is empty."""
    if isinstance(value, str):
        return value.strip() if value.isascii() else tidy(value)
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else str(value).removesuffix(".0")
    if isinstance(value, Fraction):
        return str(Decimal(value.numerator) / value.denominator)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return tidy(value)


def texts_of(attributes: Iterable[tuple[object, object]]) -> dict[str, str]:
    return {cell_text(key): cell_text(value) for key, value in attributes}


@dataclass
class GraphRecords:
    """Collects a graph in the order of its file. All values are text."""

    directed: bool = False
    geographic: bool = False
    nodes: dict[str, dict[str, str]] = field(default_factory=dict)
    # Nodes that only hold others, such as the boxes around a part of a drawing.
    groups: set[str] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)
    # The nodes that edges name, numbered as they come, and these numbers for each edge in turn.
    ends: dict[str, int] = field(default_factory=dict)
    _system_note: str = ""
    _numbers: array = field(default_factory=lambda: array("i"))
    _one_way: bytearray = field(default_factory=bytearray)
    _attributes: Columns = field(default_factory=Columns)

    @property
    def edge_count(self) -> int:
        return len(self._one_way)

    def has_column(self, name: str) -> bool:
        return name in self._attributes.arrays()

    def state_system(self, name: str) -> None:
        """Takes the coordinate reference system that the file names."""
        self.geographic, self._system_note = system_of(name)

    def add_node(self, name: object, attributes: dict[str, str]) -> None:
        if not (text := cell_text(name)):
            raise InputError(f"Node {len(self.nodes) + 1} has no id. Give it one.")
        if text in self.nodes:
            raise InputError(f"Two nodes are called {quoted(text)}. Give each its own id.")
        self.nodes[text] = attributes
        memory.watch(len(self.nodes))

    def add_edge(
        self, source: object, target: object, attributes: dict[str, str], directed: bool | None = None
    ) -> None:
        for end in cell_text(source), cell_text(target):
            if not end:
                raise InputError(f"Edge {self.edge_count + 1} lacks its source or its target. Give it both.")
            self._numbers.append(self.ends.setdefault(end, len(self.ends)))
        self._attributes.append(attributes)
        self._one_way.append(self.directed if directed is None else directed)

    def dataset(self, name_by_label: bool = False, unit_weights: bool = False) -> Dataset:
        """A node answers to its id and, where no other has the same, to its label.

        ``unit_weights`` is for formats in which an edge with no weight has the weight 1.
        """
        if not self.ends:
            raise InputError("The graph is empty: it has no edges.")
        memory.require(100 * (len(self.nodes) + len(self.ends)) + 30 * self.edge_count)
        self._settle_groups()
        ids = pd.Index([*self.nodes, *(end for end in self.ends if end not in self.nodes)])
        if self.nodes and len(ids) > len(self.nodes):
            self.notes.append(
                f"Edges name {counted(len(ids) - len(self.nodes), 'node')} that the list of nodes lacks, "
                f"such as {quoted(ids[len(self.nodes)])}."
            )
        labels = {node: given.get("label") or given.get("name", "") for node, given in self.nodes.items()}
        uses = Counter(labels.values())
        aliases = {label: node for node, label in labels.items() if label and uses[label] == 1}
        names = ids
        if name_by_label and len(aliases) == len(ids):
            names, aliases = pd.Index(list(aliases)), labels
        table = self._attributes.frame()
        if unit_weights:
            self._fill_weights(table)
        table.columns = distinct_names(
            f"{key} attribute" if key in ("source", "target") else key for key in table.columns
        )
        codes = ids.get_indexer(list(self.ends))[np.asarray(self._numbers)]
        for place, end in enumerate(("source", "target")):
            table.insert(place, end, pd.Categorical.from_codes(codes[place::2], names))
        data = Dataset(table, notes=tuple(self.notes), row_word="edge", ends=("source", "target"))
        data = with_directions(replace(data, aliases=aliases), np.frombuffer(self._one_way, bool))
        places: Places | None = places_of_records(dict(zip(names, self.nodes.values())), self.geographic)
        if places and not places.geographic and self._system_note:
            data = replace(data, notes=(*data.notes, self._system_note))
        return with_places(data, places) if places else data

    def _settle_groups(self) -> None:
        """A group that no edge touches would be an isolated node, and no tree could span the graph."""
        groups = {
            node: given.get("label") or node for node, given in self.nodes.items() if node in self.groups
        }
        if linked := [label for node, label in groups.items() if node in self.ends]:
            self.notes.append(
                "A group at which edges end is a node of its own, not joined to its members: "
                f"{listing(linked, 3)}."
            )
        if boxes := [node for node in groups if node not in self.ends]:
            names = listing([groups[node] for node in boxes], 3)
            self.notes.append(f"Left out {counted(len(boxes), 'group')} around other nodes: {names}.")
            for node in boxes:
                del self.nodes[node]

    def _fill_weights(self, table: pd.DataFrame) -> None:
        weights = table.get("weight", pd.Series("", table.index, dtype="str"))
        if count := int((weights == "").sum()):
            table["weight"] = weights.mask(weights == "", "1")
            self.notes.append(
                f"The weight is 1, the format's default, for {counted(count, 'edge')} with none."
            )


def with_directions(data: Dataset, one_way: Array) -> Dataset:
    """In a graph with edges of both kinds, each undirected edge gains a second row for the way back."""
    if one_way.all() or not one_way.any():
        return replace(data, directed=bool(one_way.any()))
    count, two_way = len(one_way), np.flatnonzero(~one_way)
    data = data.taking(np.concatenate([np.arange(count), two_way]))
    first, second = data.named_ends or data.end_pair
    is_original = np.arange(len(data.table)) < count
    tails, heads = data.table[first], data.table[second]
    table = data.table.copy()
    table[first], table[second] = tails.where(is_original, heads), heads.where(is_original, tails)
    note = f"The graph is directed; its {counted(len(two_way), 'undirected edge')} can be used both ways."
    return replace(data, table=table, directed=True, notes=(*data.notes, note))
