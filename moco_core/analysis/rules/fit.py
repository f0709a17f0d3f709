"""How a rule fits the data, found without solving: its faults, and the elements that it singles out."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from moco_core.analysis.defaults import criteria
from moco_core.model.dataset import COUNT
from moco_core.model.elements import Rows, elements_in
from moco_core.model.errors import InputError
from moco_core.model.family import Posed, family_of
from moco_core.model.names import find_column
from moco_core.model.numbers import Array
from moco_core.model.quoting import unquoted
from moco_core.model.rules import LIMITS, Rule, RuleError
from moco_core.model.scopes import groups_of, rule_in, selected


class Fit(NamedTuple):
    """A ``fault`` stops the solve. ``doubts`` do not, such as a filter that matches no row."""

    fault: str = ""
    doubts: tuple[str, ...] = ()


class Marks(NamedTuple):
    """Rows of the elements' table, and the numbers of nodes."""

    avoided: Array
    required: Array
    via: Array


def limitable(posed: Posed) -> list[str]:
    """The columns that `total` and `every` can limit."""
    if program := posed.data.program:
        return [o.name for o in program.objectives] + [c.name for c in program.constraints if c.name]
    return criteria(posed.data, posed.family)


def fit_of(text: str, posed: Posed) -> Fit:
    doubts: list[str] = []
    try:
        _check(rule_in(posed, text), posed, doubts)
    except InputError as error:
        return Fit(fault_of(error))
    return Fit(doubts=tuple(doubts))


def fault_of(error: InputError) -> str:
    """The message, for a place where the rule itself is on show."""
    return error.reason if isinstance(error, RuleError) else str(error)


def _check(rule: Rule, posed: Posed, doubts: list[str]) -> None:
    rows, data = elements_in(posed), posed.data
    if rule.verb == "via":
        _node(rule, posed)
    elif rule.verb not in LIMITS:
        selected(rule, rows, posed.decimals, doubts)
        if rule.needed:
            rows.meant_by(rule.needed)
    else:
        if rule.verb != COUNT and data.program:
            data.program.line(rule.column)
        elif rule.verb != COUNT and not find_column(rule.column, limitable(posed)):
            data.numbers(rule.column, posed.decimals)
        members = family_of(posed).measured_over(posed, rule.column) if rule.column else None
        groups_of(rule, rows if members is None else Rows(members), posed.decimals, doubts)


def _node(rule: Rule, posed: Posed) -> int:
    if not family_of(posed).is_walk:
        raise InputError("Only a route can go by way of a node.")
    return posed.data.network.find(unquoted(rule.element), "stop")


def marks_of(posed: Posed) -> Marks:
    """What the rules avoid, require and go by way of. A faulty rule marks nothing."""
    found: dict[str, list[int]] = {"avoid": [], "require": [], "via": []}
    for text in posed.rules or ():
        with suppress(InputError):
            if (rule := rule_in(posed, text)).verb == "via":
                found["via"].append(_node(rule, posed))
            elif rule.verb in found:
                found[rule.verb] += selected(rule, elements_in(posed), posed.decimals, []).tolist()
    return Marks(*(np.unique(np.array(numbers, dtype=np.int64)) for numbers in found.values()))
