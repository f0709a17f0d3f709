"""Which elements a rule speaks of, and the limit for each group of them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain

import numpy as np
import pandas as pd

from moco_core.model.cells import as_text, looks_numeric
from moco_core.model.dataset import Dataset
from moco_core.model.elements import Rows, elements_in
from moco_core.model.errors import InputError, quoted
from moco_core.model.family import Posed
from moco_core.model.filters import matching, parse_filter
from moco_core.model.names import find_column
from moco_core.model.numbers import Array, exact, off_grid, plain
from moco_core.model.rules import NODE, Rule, parse_rule

_COLUMN_AND_SHIFT = re.compile(r"(.*\S)\s+([+-])\s*([0-9][0-9./]*)")


def rules_of(posed: Posed) -> list[Rule]:
    return [rule_in(posed, text) for text in posed.rules or ()]


def rule_in(posed: Posed, text: str) -> Rule:
    return parse_rule(text, lambda name: elements_in(posed).has(name))


def numeric_columns(rules: Iterable[str], data: Dataset) -> list[str]:
    """Those that the rules add up, take limits from or compare with numbers. Faulty rules are skipped."""
    names = []
    for text in rules:
        with suppress(InputError):
            rule = parse_rule(text)
            names += [rule.column, rule.per and column_and_shift(rule.amount, Rows(data))[0]]
            conditions = chain(*parse_filter(rule.where)) if rule.where else ()
            names += [c.column for c in conditions if looks_numeric(c.value) and c.sign != "contains"]
    found = (column for name in names if name for column in find_column(name, data.columns)[:1])
    return [column for column in dict.fromkeys(found) if data.is_numeric(column)]


def selected(rule: Rule, rows: Rows, decimals: int, notes: list[str]) -> Array:
    """The rows that the rule's element or filter means; with neither, all."""
    if rule.element:
        return rows.meant_by(rule.element)
    if not rule.where:
        return np.arange(len(rows.data.table))
    if not len(found := np.flatnonzero(matching(rows.data, rule.where, decimals))):
        notes.append(f"No row matches the filter {quoted(rule.where)}. Check its spelling.")
    return found


@dataclass(frozen=True)
class Groups:
    """``rows[i]`` counts towards the group ``owners[i]``. ``amounts`` has one limit for all, or one each."""

    rows: Array
    owners: Array
    count: int
    amounts: list[Fraction]

    def each(self) -> list[tuple[Array, Fraction]]:
        amounts = self.amounts * self.count if len(self.amounts) == 1 else self.amounts
        return [(self.rows[self.owners == group], amount) for group, amount in enumerate(amounts)]


def groups_of(rule: Rule, rows: Rows, decimals: int, notes: list[str]) -> Groups:
    data, counted = rows.data, selected(rule, rows, decimals, notes)
    if not rule.per:
        return Groups(counted, np.zeros_like(counted), 1, [exact(rule.amount, "Without 'per', the limit")])
    if (
        rule.per.casefold() == NODE
        and not find_column(NODE, data.columns)
        and (rows.has_links or data.named_ends)
    ):
        tails, heads = data.network.tails[counted], data.network.heads[counted]
        # A worker and a task of one name are two things.
        heads = ~heads if rows.has_two_sides else heads
        nodes, owners = np.unique(np.append(tails, heads[heads != tails]), return_inverse=True)
        counted = np.append(counted, counted[heads != tails])
        return Groups(counted, owners, len(nodes), [exact(rule.amount, "With 'per node', the limit")])
    if (column := data.find(rule.per)) not in data.table:
        raise InputError(f"There is no column {quoted(rule.per)} to group by.")
    cells = as_text(data.table[column]).to_numpy(dtype=object)[counted]
    if (is_empty := cells == "").any():
        notes.append(f"Rows in which {quoted(column)} is empty belong to no group.")
    counted, (owners, names) = counted[~is_empty], pd.factorize(cells[~is_empty])
    if looks_numeric(rule.amount) or re.fullmatch(r"[-+0-9./ ]+", rule.amount):
        return Groups(counted, owners, len(names), [exact(rule.amount, "The limit")])
    name, shift = column_and_shift(rule.amount, rows)
    limits = data.numbers(name, decimals)
    firsts = counted[np.unique(owners, return_index=True)[1]]
    if len(odd := np.flatnonzero(limits.integers[counted] != limits.integers[firsts][owners])):
        first, row = firsts[owners[odd[0]]], counted[odd[0]]
        one, other = (plain(off_grid(int(limits.integers[r]), limits.places)) for r in (first, row))
        raise InputError(
            f"{quoted(limits.name)} is {one} in {data.where(first)} but {other} in {data.where(row)}, "
            f"both of {quoted(names[owners[odd[0]]])}. Give each group one limit."
        )
    amounts = [Fraction(limit, 10**limits.places) + shift for limit in limits.integers[firsts].tolist()]
    return Groups(counted, owners, len(names), amounts)


def column_and_shift(amount: str, rows: Rows) -> tuple[str, Fraction]:
    """A limit such as ``available + 2``."""
    if amount not in rows.data.columns and (parts := _COLUMN_AND_SHIFT.fullmatch(amount)):
        return parts[1], exact(parts[2] + parts[3], "What is added to the limit")
    return amount, Fraction(0)
