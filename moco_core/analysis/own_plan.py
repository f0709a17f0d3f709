"""The plan that someone uses today, from the names that they give it by."""

from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from moco_core.model.elements import elements_in, names_in
from moco_core.model.errors import InputError, quoted, suggestion
from moco_core.model.family import family_of
from moco_core.model.numbers import parse_decimal, plain
from moco_core.model.problem import Problem
from moco_core.model.result import Elements


def elements_of(problem: Problem, entries: Sequence[str]) -> Elements:
    """Entries are a route's stops in order, a program's ``name = value``, or else elements' names."""
    family, rows = family_of(problem), elements_in(problem)
    if program := problem.data.program:
        given = dict(_assigned(entry, list(program.variables)) for entry in entries)
        return {name: given.get(name, 0) for name, v in program.variables.items() if not v.is_helper}
    if family.is_walk:
        return tuple(_legs(problem, entries))
    by_label = {label: row for row, label in enumerate(rows.labels())}
    chosen = {
        by_label[entry] if entry in by_label else _only(rows.meant_by(entry), entry) for entry in entries
    }
    if family.chooses == "rows":
        return tuple(sorted(chosen))
    return tuple(rows.data.row_names[row] for row in sorted(chosen))


def entries_of(problem: Problem, elements: Elements) -> list[str]:
    """The reverse of `elements_of`."""
    family = family_of(problem)
    if isinstance(elements, dict):
        return [f"{name} = {plain(value)}" for name, value in elements.items() if value]
    if family.chooses != "rows":
        return list(map(str, elements))
    chosen = list(map(int, elements))
    if family.is_walk:
        return [_stop(problem, row, node) for row, node in zip(chosen, family.walk(problem, chosen)[1:])]
    labels = elements_in(problem).labels()
    return [labels[row] for row in chosen]


def next_stops(problem: Problem, legs: Sequence[int]) -> list[str]:
    """Where a route can go on to; nowhere once it has arrived."""
    family, network = family_of(problem), problem.data.network
    visited = family.walk(problem, legs)
    if problem.target is not None and visited[-1] == network.find(problem.target, "target"):
        return []
    leaving = network.tails == visited[-1]
    if not family.is_one_way(problem):
        leaving |= network.heads == visited[-1]
    ends = {row: family.walk(problem, [*legs, row])[-1] for row in np.flatnonzero(leaving).tolist()}
    # A walk with no target is a round trip, which ends where it began.
    goes_home = problem.target is None and len(visited) == len(network.nodes)
    closed = visited[1:] if goes_home else visited
    return [_stop(problem, row, node) for row, node in ends.items() if node not in closed]


def _stop(problem: Problem, row: int, node: int) -> str:
    twin = elements_in(problem).reference(row)[1]
    return f"{problem.data.network.nodes[node]}" + (f" (#{twin[0]} of {twin[1]})" if twin else "")


def _legs(problem: Problem, stops: Sequence[str]) -> list[int]:
    network, rows, legs = problem.data.network, elements_in(problem), list[int]()
    here = str(network.nodes[family_of(problem).walk(problem, [])[0]])
    for stop in stops:
        (name,), twin = ((stop,), None) if stop in network.nodes else names_in(stop, ())
        there = str(network.nodes[network.find(name, "stop")])
        if there != here:
            if not len(rows.called((here, there))):
                raise InputError(
                    f"No link leads from {quoted(here)} to {quoted(there)}. Add the stops between."
                )
            legs.append(_only(rows.find((here, there), twin), stop))
        here = there
    return legs


def _only(rows: np.ndarray, entry: str) -> int:
    if len(rows) > 1:
        raise InputError(
            f"{quoted(entry)} fits {len(rows)} rows. Say which, as in: {entry} (#1 of {len(rows)})."
        )
    return int(rows[0])


def _assigned(entry: str, variables: Sequence[str]) -> tuple[str, int | Decimal]:
    name, _, text = (part.strip() for part in entry.rpartition("="))
    if not name or (value := parse_decimal(text)) is None:
        raise InputError(
            f"Cannot read {quoted(entry)}. Write a variable and its value, as in {variables[0]} = 2."
        )
    if name not in variables:
        raise InputError(f"There is no variable {quoted(name)}.{suggestion(name, variables)}")
    return name, int(value) if value == int(value) else value
