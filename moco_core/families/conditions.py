"""Rules, compiled once: banned elements, required ones, and linear side limits."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import floor

import numpy as np

from moco_core.engine.integer_model import IntegerModel, Linear
from moco_core.engine.run import Run
from moco_core.model.dataset import COUNT
from moco_core.model.elements import Rows, elements_in
from moco_core.model.errors import InputError
from moco_core.model.family import family_of
from moco_core.model.joint import Joint
from moco_core.model.numbers import LARGEST_TOTAL, Array
from moco_core.model.problem import Problem
from moco_core.model.quoting import unquoted
from moco_core.model.rules import Rule, blaming
from moco_core.model.scopes import groups_of, rules_of, selected

# A cost column, and the most that it may add up to.
Limit = tuple[Array, int]
# Each comparison as limits from above: the signs to multiply it by.
DIRECTIONS = {"<=": (1,), ">=": (-1,), "=": (1, -1)}
_MOST_DENSE = 4


@dataclass(frozen=True, eq=False)
class SideLimits:
    """A sparse matrix: chosen, ``elements[i]`` adds ``weights[i]`` to the limit ``owners[i]``."""

    size: int
    elements: Array
    owners: Array
    weights: Array
    most: Array

    def __len__(self) -> int:
        return len(self.most)

    @classmethod
    def joined(cls, size: int, parts: Sequence["SideLimits"]) -> "SideLimits":
        starts = np.cumsum([0, *map(len, parts)])
        arrays = [(p.elements, p.owners + start, p.weights, p.most) for p, start in zip(parts, starts)]
        return cls(size, *(np.concatenate(column) for column in zip((np.zeros(0, np.int64),) * 4, *arrays)))

    @classmethod
    def at_least(cls, size: int, count: int, elements: Array) -> "SideLimits":
        return cls(size, elements, np.zeros_like(elements), np.full(len(elements), -1), np.array([-count]))

    def totals(self, weights: Array) -> Array:
        totals = np.zeros(len(self), dtype=np.int64)
        np.add.at(totals, self.owners, weights)
        return totals

    def among(self, elements: Array, limits: Array | None = None) -> "SideLimits":
        """Only these elements, numbered anew, and the limits in the mask."""
        limits = np.ones(len(self), dtype=bool) if limits is None else limits
        places = np.full(self.size, -1)
        places[elements] = np.arange(len(elements))
        kept = limits[self.owners] & (places[self.elements] >= 0)
        owners = (np.cumsum(limits) - 1)[self.owners[kept]]
        return SideLimits(
            len(elements), places[self.elements[kept]], owners, self.weights[kept], self.most[limits]
        )

    def moved(self, places: Array, size: int) -> "SideLimits":
        """Each element goes to its place among ``size``, or is left out if that is -1."""
        kept = places[self.elements] >= 0
        return SideLimits(size, places[self.elements[kept]], self.owners[kept], self.weights[kept], self.most)

    def limit(self, index: int) -> Limit:
        column, own = np.zeros(self.size, dtype=np.int64), self.owners == index
        column[self.elements[own]] = self.weights[own]
        return column, int(self.most[index])

    @cached_property
    def _columns(self) -> Array:
        return np.array([self.limit(index)[0] for index in range(len(self))]).reshape(len(self), self.size)

    def broken_by(self, chosen: Array) -> list[int]:
        if len(self) <= _MOST_DENSE:
            totals = self._columns[:, chosen].sum(axis=1)
        else:
            totals = self.totals(self.weights * np.bincount(chosen, minlength=self.size)[self.elements])
        return np.flatnonzero(totals > self.most).tolist()

    def kept_by(self, sets: Array, run: Run) -> Array:
        """A mask of the solutions, which are the rows of ``sets``."""
        kept = np.ones(len(sets), dtype=bool)
        for column, most in run.checking(map(self.limit, range(len(self)))):
            kept &= column[sets].sum(axis=1) <= most
        return kept

    @cached_property
    def _linears(self) -> list[Linear]:
        linears = [Linear({}) for _ in range(len(self))]
        for element, owner, weight in zip(*(a.tolist() for a in (self.elements, self.owners, self.weights))):
            linears[owner].terms[element] = weight
        return linears

    def constrain(self, model: IntegerModel, run: Run) -> None:
        """The model's first variables stand for the elements."""
        for linear, most in run.checking(zip(self._linears, self.most.tolist())):
            model.require(linear, at_most=most)


@dataclass(frozen=True, eq=False)
class Conditions:
    """A solution keeps the rules if its elements are ``allowed`` and it keeps the ``limits``.

    The limits say the rest too, but a family may serve it faster: the ``required`` elements, and the nodes
    to go ``via``.
    """

    allowed: Array
    limits: SideLimits
    required: Array
    via: list[int] = field(default_factory=list)


def conditions_of(problem: Problem, run: Run, rules: Sequence[Rule] | None = None) -> Conditions:
    if isinstance(problem, Joint):
        return _joint_conditions(problem, run)
    rows = elements_in(problem)
    size, parts, via = len(rows.data.table), list[SideLimits](), []
    allowed = np.ones(size, dtype=bool)
    for rule in rules_of(problem) if rules is None else rules:
        run.check()
        with blaming(rule):
            if rule.verb == "avoid":
                allowed[selected(rule, rows, problem.decimals, run.notes)] = False
            elif rule.verb == "require":
                required = selected(rule, rows, problem.decimals, run.notes)
                parts.append(SideLimits.at_least(size, len(required), required))
            elif rule.verb == "needs":
                parts.append(_needing(size, rows.meant_by(rule.element), rows.meant_by(rule.needed)))
            elif rule.verb == "via":
                via.append(node := _node(rule, problem))
                network, is_there = problem.data.network, node in family_of(problem).walk(problem, [])
                touching = np.flatnonzero((network.tails == node) | (network.heads == node))
                parts.append(SideLimits.at_least(size, int(not is_there), touching))
            else:
                for limits in _limits(rule, rows, problem.decimals, run):
                    if rule.verb == "every":
                        allowed[limits.elements[limits.weights > limits.most[limits.owners]]] = False
                    else:
                        parts.append(limits)
    return _simplified(allowed, SideLimits.joined(size, parts), via)


def _joint_conditions(joint: Joint, run: Run) -> Conditions:
    size = len(joint.data.table)
    allowed, via, tightest = np.ones(size, dtype=bool), list[int](), dict[object, SideLimits]()
    for version in joint.versions:
        own = conditions_of(version.problem, run)
        allowed &= version.aligned(own.allowed, size)
        if own.via:
            via += joint.data.network.nodes.get_indexer(version.problem.data.network.nodes[own.via]).tolist()
        # Most limits come again in each version, and the searches slow down with every one.
        limits = own.limits.moved(version.origin, size)
        key = len(limits), limits.elements.tobytes(), limits.owners.tobytes(), limits.weights.tobytes()
        tightest[key] = replace(limits, most=np.minimum(limits.most, tightest.get(key, limits).most))
    return _simplified(allowed, SideLimits.joined(size, [*tightest.values()]), [n for n in via if n >= 0])


def _node(rule: Rule, problem: Problem) -> int:
    if not (family := family_of(problem)).is_walk:
        raise InputError(
            f"Only a route goes via a node. To make a {family.noun} hold {family.element}, require it."
        )
    return problem.data.network.find(unquoted(rule.element), "stop")


def _needing(size: int, needing: Array, needed: Array) -> SideLimits:
    pairs = np.array([(a, b) for a in needing for b in needed if a != b], dtype=np.int64).reshape(-1, 2)
    owners, weights = np.repeat(np.arange(len(pairs)), 2), np.tile([1, -1], len(pairs))
    return SideLimits(size, pairs.ravel(), owners, weights, np.zeros(len(pairs), dtype=np.int64))


def _limits(rule: Rule, rows: Rows, decimals: int, run: Run) -> Iterator[SideLimits]:
    size, weights, places = len(rows.data.table), np.ones(len(rows.data.table), dtype=np.int64), 0
    if rule.verb != COUNT:
        column = rows.data.numbers(rule.column, decimals)
        weights, places = column.integers, column.places
        run.notes += column.notes
    groups = groups_of(rule, rows, decimals, run.notes)
    for sign in DIRECTIONS[rule.sign]:
        most = [max(-LARGEST_TOTAL, min(floor(sign * a * 10**places), LARGEST_TOTAL)) for a in groups.amounts]
        every = np.broadcast_to(np.array(most, dtype=np.int64), groups.count)
        yield SideLimits(size, groups.rows, groups.owners, sign * weights[groups.rows], every)


def _simplified(allowed: Array, limits: SideLimits, via: list[int]) -> Conditions:
    """Bans what alone breaks a limit, finds what a limit cannot do without, and drops idle limits."""
    weights = limits.weights * allowed[limits.elements]
    room = (limits.most - limits.totals(np.minimum(weights, 0)))[limits.owners]
    allowed[limits.elements[(weights > 0) & (weights > room)]] = False
    required = np.unique(limits.elements[(weights < 0) & (-weights > room) & (room >= 0)])
    can_bite = limits.totals(np.maximum(weights * allowed[limits.elements], 0)) > limits.most
    return Conditions(allowed, limits.among(np.arange(limits.size), can_bite), required, via)
