"""A what-if question: a named list of changes over a base problem."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass

from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, require_one_of
from moco_core.model.names import tidy
from moco_core.model.numbers import Number

ELEMENT_ACTIONS = ("close", "force", "add", "set", "scale")
OPTION_ACTIONS = ("source", "target", "facilities", "weights", "concept")
RULE_ACTIONS = ("rule", "drop", "limit")
ACTIONS = (*ELEMENT_ACTIONS, "capacity", *RULE_ACTIONS, *OPTION_ACTIONS, "data")

# An edge or a pair is two names; an item, a site or a variable is one.
Element = str | Sequence[object]


@dataclass(frozen=True)
class Change:
    """One edit. It names elements and columns, never row numbers, so it follows edits of the base.

    Make one with `close`, `force`, `add`, `set`, `scale`, `capacity`, `rule`, `drop`, `limit`, `option` or
    `version`.
    """

    action: str
    _: KW_ONLY
    element: tuple[str, ...] = ()
    # Of several rows with the element's name, the k-th of n. None means all of them.
    twin: tuple[int, int] | None = None
    where: str = ""
    column: str = ""
    value: str = ""
    cells: tuple[tuple[str, str], ...] = ()
    data: Dataset | None = None

    def __post_init__(self) -> None:
        require_one_of("action", self.action, ACTIONS)
        if len(self.element) > 2:
            raise InputError("An element is one name, or the two ends of a link.")
        if self.action in ("close", "force") and not (self.element or self.where.strip()):
            raise InputError(f"Say what to {self.action}: name an element, or give a filter.")
        if self.action in ("set", "scale", "capacity") and not self.column:
            raise InputError(f"The action '{self.action}' needs a column.")
        if self.action == "limit" and not self.column:
            raise InputError("The action 'limit' needs the rule as its column, as in: total cost <= 5000.")
        if self.action in ("set", "scale", "capacity", *RULE_ACTIONS, *OPTION_ACTIONS) and not self.value:
            raise InputError(f"The action '{self.action}' needs a value.")
        if self.action == "add" and not self.cells:
            raise InputError("To add an element, give its values, column by column.")
        if (self.action == "data") != isinstance(self.data, Dataset):
            raise InputError("A second version must come from read(), from_frame() or from_networkx().")

    @classmethod
    def close(cls, *element: object, where: str = "") -> "Change":
        """No solution may use the element, or any that matches the filter."""
        return cls("close", element=_names(element), where=where)

    @classmethod
    def force(cls, *element: object, where: str = "") -> "Change":
        """Every solution must use the element."""
        return cls("force", element=_names(element), where=where)

    @classmethod
    def add(cls, cells: Mapping[str, object]) -> "Change":
        """A new row, with a value for each column in use."""
        return cls("add", cells=tuple((column, tidy(cell)) for column, cell in cells.items()))

    @classmethod
    def set(cls, column: str, value: Number, element: Element = (), where: str = "") -> "Change":
        """With neither an element nor a filter, in every row."""
        return cls("set", column=column, value=str(value), element=_names(element), where=where)

    @classmethod
    def scale(cls, column: str, factor: Number, element: Element = (), where: str = "") -> "Change":
        """As `set`, but it multiplies."""
        return cls("scale", column=column, value=str(factor), element=_names(element), where=where)

    @classmethod
    def capacity(cls, column: str, limit: Number) -> "Change":
        """A knapsack's capacity, or the right-hand side of a program's constraint."""
        return cls("capacity", column=column, value=str(limit))

    @classmethod
    def rule(cls, text: str) -> "Change":
        """One more rule."""
        return cls("rule", value=text)

    @classmethod
    def drop(cls, rule: str) -> "Change":
        """Without this rule."""
        return cls("drop", value=rule)

    @classmethod
    def limit(cls, rule: str, limit: Number) -> "Change":
        """Another number in one of the ``total``, ``count`` or ``every`` rules."""
        return cls("limit", column=rule, value=str(limit))

    @classmethod
    def option(cls, name: str, value: object) -> "Change":
        """``source``, ``target``, ``facilities``, ``weights`` or ``concept``."""
        require_one_of("option", name, OPTION_ACTIONS)
        is_list = name == "weights" and isinstance(value, list | tuple)
        return cls(name, value=", ".join(map(str, value)) if is_list else str(value))  # type: ignore[call-overload]

    @classmethod
    def version(cls, data: Dataset, name: str = "") -> "Change":
        """Other data in place of the base's. Rows are matched by their names."""
        return cls("data", data=data, value=name)


@dataclass(frozen=True)
class Scenario:
    """A named list of changes, which apply in their order.

    >>> Scenario("Flood", [Change.close("A", "B"), Change.scale("time", 1.5, where="height < 3")]).name
    'Flood'
    """

    name: str
    changes: Sequence[Change] = ()

    def __post_init__(self) -> None:
        changes = (self.changes,) if isinstance(self.changes, Change) else tuple(self.changes)
        if not all(isinstance(change, Change) for change in changes):
            raise InputError("A scenario is a list of changes, such as [Change.close('A', 'B')].")
        if not tidy(self.name):
            raise InputError("Give the scenario a name.")
        object.__setattr__(self, "name", tidy(self.name))
        object.__setattr__(self, "changes", changes)


def _names(element: Element) -> tuple[str, ...]:
    return tuple(map(tidy, element if isinstance(element, list | tuple) else [element]))
