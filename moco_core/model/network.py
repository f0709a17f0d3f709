"""The graph that an edge table describes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from moco_core.model.cells import as_text
from moco_core.model.errors import InputError, listing, quoted, suggestion
from moco_core.model.names import narrow, tidy
from moco_core.model.numbers import Array


@dataclass(frozen=True, eq=False)
class Network:
    """Row ``i`` of the table joins ``nodes[tails[i]]`` to ``nodes[heads[i]]``."""

    nodes: pd.Index
    tails: Array
    heads: Array
    aliases: Mapping[str, str] = field(default_factory=dict)

    def find(self, name: object, role: str) -> int:
        matches = np.flatnonzero(self.nodes == tidy(name))
        if not len(matches) and tidy(name) in self.aliases:
            matches = np.flatnonzero(self.nodes == self.aliases[tidy(name)])
        if not len(matches):
            matches = np.flatnonzero(self.nodes.map(narrow) == narrow(tidy(name)))
        if len(matches) != 1:
            hint = suggestion(tidy(name), self.nodes) or f" The nodes are {listing(self.nodes, 6)}."
            raise InputError(f"The {role} {quoted(name)} is not a node of this graph.{hint}")
        return int(matches[0])

    def walk(self, start: int, rows: Sequence[int]) -> list[int]:
        """The nodes that rows in travel order lead through."""
        nodes = [start]
        for tail, head in zip(self.tails[list(rows)].tolist(), self.heads[list(rows)].tolist()):
            nodes.append(head if tail == nodes[-1] else tail)
        return nodes


def network_of(tails: pd.Series, heads: pd.Series, aliases: Mapping[str, str] | None = None) -> Network:
    """Nodes come in order of first appearance. Categorical ends bring their own, isolated ones too."""
    if all(isinstance(ends.dtype, pd.CategoricalDtype) for ends in (tails, heads)):
        nodes, numbers = tails.cat.categories, [tails.cat.codes, heads.cat.codes]
    elif tails.dtype == heads.dtype == np.int64:
        codes, distinct = pd.factorize(np.column_stack([tails.to_numpy(), heads.to_numpy()]).ravel())
        nodes, numbers = pd.Index(list(map(str, distinct.tolist())), dtype="str"), [codes[0::2], codes[1::2]]
    else:
        both = pd.concat([as_text(tails), as_text(heads)], ignore_index=True)
        codes, nodes = pd.factorize(both.take(np.arange(len(both)).reshape(2, -1).T.ravel()))
        numbers = [codes[0::2], codes[1::2]]
    first, second = (np.array(side, dtype=np.int64) for side in numbers)
    return Network(nodes, first, second, aliases or {})
