"""What a family of problems declares. All code outside its folder asks this, never its name."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import cache
from importlib import import_module
from typing import Any, Literal

from moco_core.model.choices import FAMILIES, RowKind
from moco_core.model.dataset import Dataset
from moco_core.model.errors import require_one_of
from moco_core.model.objective import Objective
from moco_core.model.options import Options


class Posed(Options):
    """What a problem and a project share: data, a family and its options."""

    data: Dataset
    family: str


class Family(ABC):
    name: str
    # As a menu offers it, with a line of help.
    title: str
    help: str
    # A solution, and one of the things that it is made of.
    noun: str
    element: str
    # What a row of an uploaded table is taken for; empty if the family takes no table.
    row_meaning: str = ""
    # What to try when there is no solution.
    remedy: str = "Loosen a constraint or add to the data."
    # Fields of `Options`. Their order is part of the keys in saved projects.
    options: tuple[str, ...] = ()
    # What a solution's elements are.
    chooses: Literal["rows", "sites", "variables"] = "rows"
    # What a row of the data is. A link joins two nodes of one graph, and a pair joins two sides.
    # Places are points, or the links between them.
    rows: RowKind = "items"
    # Whether the chosen links come in travel order.
    is_walk = False
    # Whether points stand for the links between them all.
    joins_points = False
    # Whether one-way links count as running both ways.
    ignores_direction = False
    # Whether a solution is exactly one row.
    is_single = False
    # Who gets an objective of the kind `each`; empty if nobody does.
    member = ""
    # Of random problems: each shape's largest size, what the size counts, and a size to start from.
    shapes: Mapping[str, int] = {}
    size_counts: str
    usual_size: int

    @abstractmethod
    def instance(self, problem: Any, run: Any) -> Any:
        """The `Instance` that methods work on, for a `Problem` and a `Run`."""

    def generate(self, recipe: Any, random: Any) -> Any:
        """A random `Project`, or a bare `LinearProgram`, for a `Recipe` and a NumPy generator."""
        raise NotImplementedError

    def table_for(self, posed: Posed) -> Dataset:
        """The data as this family's problems and projects hold it."""
        return posed.data

    def first_options(self, posed: Posed, sizes: Sequence[str]) -> dict[str, Any]:
        """Guesses at the options that are needed and unset. ``sizes`` are columns that look like weights."""
        return {}

    def shortage(self, problem: Any, run: Any) -> str:
        """For a `Problem` whose rules conflict: what in the data causes that, if the family can tell."""
        return ""

    @property
    def on_graph(self) -> bool:
        """Whether the chosen rows are links of one graph."""
        return self.rows == "links"

    def has_links(self, data: Dataset) -> bool:
        """Whether a row is named by two ends."""
        return self.rows in ("links", "pairs")

    def is_one_way(self, posed: Posed) -> bool:
        return False

    def elements(self, posed: Posed) -> Dataset:
        """A row for each thing that a solution may hold."""
        return posed.data

    def measured_over(self, posed: Posed, column: str) -> Dataset | None:
        """The members, if the column's values are theirs and not the elements'."""
        return None

    def measurable(self, data: Dataset) -> list[str] | None:
        """What objectives may name, if that is not the table's columns of numbers."""
        return None

    def first_objectives(self, data: Dataset) -> tuple[Objective, ...]:
        """A guess at the question, if the columns' names are not what tells it."""
        return ()

    def unlike(self, base: Posed, other: Posed) -> str:
        """How the other asks for what no solution of the base can be, as in "has other ends"; or nothing."""
        return ""

    def joint(self, versions: Any, goals: Any) -> Any:
        """One `Problem` for what the `Version`s share. None leaves that to a `Joint`."""
        return None

    def landmarks(self, posed: Posed) -> dict[str, Sequence[Any]]:
        """The names of the nodes that a picture marks, by what its legend calls them."""
        return {}

    def walk(self, posed: Posed, rows: Sequence[int]) -> list[int]:
        """The nodes of a walk, in travel order."""
        raise NotImplementedError


@cache
def family_named(name: str) -> Family:
    """Found by name, so that `model` depends on no family."""
    require_one_of("problem family", name, FAMILIES)
    family: Family = import_module(f"moco_core.families.{name}.family").FAMILY
    return family


def family_of(posed: Posed) -> Family:
    return family_named(posed.family)


def all_families() -> list[Family]:
    return [family_named(name) for name in FAMILIES]


def is_directed(posed: Posed) -> bool:
    return posed.data.directed if posed.directed is None else posed.directed


def has_links(posed: Posed) -> bool:
    return family_of(posed).has_links(posed.data)
