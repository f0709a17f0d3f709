"""Rows by their names, which stay the same when other rows come and go."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, counted, quoted, suggestion
from moco_core.model.family import Posed, family_of, has_links
from moco_core.model.names import tidy
from moco_core.model.numbers import Array
from moco_core.model.quoting import as_word, outside_quotes, unquoted

Names = tuple[str, ...]
Twin = tuple[int, int] | None


_ARROW = outside_quotes(r"->|→|(?<=\s)–(?=\s)")
_HYPHEN = outside_quotes(r"(?<=\s)-(?=\s)")
_TWIN = re.compile(r"(.*?)\s*\(#([0-9]{1,9}) of ([0-9]{1,9})\)", re.DOTALL)


def rows_in(posed: Posed) -> "Rows":
    family, links = family_of(posed), has_links(posed)
    return Rows(
        posed.data,
        links,
        family.is_one_way(posed),
        links and family.chooses == "rows" and not family.on_graph,
    )


def elements_in(posed: Posed) -> "Rows":
    """What solutions are made of: the rows, unless the family chooses something else."""
    elements = family_of(posed).elements(posed)
    return rows_in(posed) if elements is posed.data else Rows(elements)


def names_in(text: str, joints: Sequence[re.Pattern[str]] = (_ARROW,)) -> tuple[Names, Twin]:
    """
    >>> names_in("A -> B (#2 of 3)")
    (('A', 'B'), (2, 3))
    """
    twin = _TWIN.fullmatch(text.strip())
    text = twin[1] if twin else text
    joint = next((match for pattern in joints for match in pattern.finditer(text) if match[1]), None)
    parts = [text[: joint.start()], text[joint.end() :]] if joint else [text]
    return tuple(map(unquoted, parts)), (int(twin[2]), int(twin[3])) if twin else None


def label(posed: Posed, names: Names, twin: Twin = None) -> str:
    return rows_in(posed).label(names, twin)


@dataclass(frozen=True, eq=False)
class Rows:
    data: Dataset
    has_links: bool = False
    is_one_way: bool = False
    # Whether a link joins things of two kinds, such as a worker and a task.
    has_two_sides: bool = False

    def label(self, names: Names, twin: Twin = None) -> str:
        joint = " → " if self.is_one_way else " – "
        return joint.join(names) + (f" (#{twin[0]} of {twin[1]})" if twin else "")

    def names(self, row: int) -> Names:
        if not self.has_links:
            return (tidy(self.data.row_names[row]),)
        network = self.data.network
        return str(network.nodes[network.tails[row]]), str(network.nodes[network.heads[row]])

    def all_names(self) -> list[Names]:
        data = self.data
        if not self.has_links:
            return [(tidy(name),) for name in data.row_names]
        nodes = np.array(data.network.nodes.tolist(), dtype=object)
        return list(zip(nodes[data.network.tails], nodes[data.network.heads]))

    def called(self, names: Names) -> Array:
        data = self.data
        if len(names) != 1 + self.has_links:
            return np.zeros(0, dtype=np.int64)
        if len(names) == 1:
            return np.flatnonzero([tidy(name) == names[0] for name in data.row_names])
        network = data.network
        ends = [name if name in network.nodes else data.aliases.get(name, name) for name in names]
        tail, head = (network.nodes.get_loc(end) if end in network.nodes else -1 for end in ends)
        same = (network.tails == tail) & (network.heads == head)
        if not self.is_one_way:
            same |= (network.tails == head) & (network.heads == tail)
        return np.flatnonzero(same)

    def reference(self, row: int) -> tuple[Names, Twin]:
        """What a change needs to mean this row and no other."""
        twins = self.called(names := self.names(row)).tolist()
        return names, (twins.index(row) + 1, len(twins)) if len(twins) > 1 else None

    def find(self, names: Names, twin: Twin) -> Array:
        rows, shown = self.called(names), quoted(self.label(names))
        if not len(rows):
            known = (self.label(other) for other in self.all_names()[:5000])
            hint = suggestion(self.label(names), known) if len(self.data.table) else ""
            if self.has_links and len(names) == 1:
                hint = " Name a link by its two ends, as in A -> B."
            raise InputError(f"{shown} is not in the data.{hint}")
        if twin and (len(rows) != twin[1] or not 1 <= twin[0] <= len(rows)):
            raise InputError(
                f"This means number {twin[0]} of {twin[1]} rows called {shown}, but the data has "
                f"{counted(len(rows), 'such row')}. Choose the element again."
            )
        return rows[twin[0] - 1 : twin[0]] if twin else rows

    def written(self, row: int) -> str:
        """How a rule names this row and no other."""
        names, twin = self.reference(row)
        return self.label(tuple(map(as_word, names)), twin)

    def _names_in(self, text: str) -> tuple[Names, Twin]:
        return names_in(text, (_ARROW, _HYPHEN) if self.has_links else ())

    def shown(self, text: str) -> str:
        """The label of what a rule names, whether or not it is in the data."""
        return self.label(*self._names_in(text))

    def has(self, text: str) -> bool:
        return bool(len(self.called(self._names_in(text)[0])))

    def meant_by(self, text: str) -> Array:
        return self.find(*self._names_in(text))

    def identities(self) -> list[tuple[Names, int]]:
        """Each row's name, with the number of earlier rows that have it too."""
        names: Iterable[Names] = self.all_names()
        if self.has_links and not self.is_one_way:
            names = (tuple(sorted(pair)) for pair in names)
        seen: Counter[Names] = Counter()
        identities = []
        for name in names:
            identities.append((name, seen[name]))
            seen[name] += 1
        return identities

    def labels(self, word: Callable[[str], str] = str) -> list[str]:
        """A distinct label for each row. With `as_word`, a rule can name the row by it."""
        identities = self.identities()
        counts = Counter(name for name, _ in identities)
        return [
            self.label(tuple(map(word, names)), (before + 1, counts[name]) if counts[name] > 1 else None)
            for names, (name, before) in zip(self.all_names(), identities)
        ]
