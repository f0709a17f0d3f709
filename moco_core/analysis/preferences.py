"""Finds the solution that someone likes best, by asking which of two they prefer.

The model is that of max-ordering: a point is as good as its largest weighted shortfall from the best known
values. Unlike a weighted sum, that makes every Pareto point the best under some weights. A point's regret is
how much more it falls short than the best point does, with the largest weight at 1.

An answer "a, not b" says max(w·a) <= max(w·b), with products taken entry by entry. With max in the place of
addition that is a linear inequality, so the weights that fit all answers form a cone, which the double
description method keeps as a few corners: every fitting w is the entrywise max of corners scaled by at most
1. For such a w, a point's shortfall is that under one scaled corner, and its rival's is no less than under
that corner. So the worst regret over all fitting weights is met at a corner, and nothing is sampled.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from moocore import is_nondominated

from moco_core.analysis.front import Front, point_of
from moco_core.model.numbers import Array
from moco_core.model.result import Values

# The values of the solution that was preferred, then those of the other.
Preference = tuple[Values, Values]

# Nobody weighs more numbers than this at a glance, and the corners multiply with them.
MOST_OBJECTIVES = 6
SMALL_REGRET = 0.05
MOST_ANSWERS = 15
# Corners lie on the border of an answer, where floats may put them a hair outside.
_ROUNDING = 1e-9
_MOST_RIVALS = 5
_MOST_LOOKED_AHEAD = 250


@dataclass(frozen=True)
class Advice:
    """``row`` has the least worst ``regret``. There is no ``question`` once that is small, or after many."""

    row: int
    regret: float
    question: tuple[int, int] | None

    @property
    def wins(self) -> bool:
        """Whether it is the best under all weights that fit the answers."""
        return self.regret <= _ROUNDING


@dataclass(frozen=True)
class Contradiction:
    """The places of answers that no weights fit together, though they fit once any one is left out."""

    answers: tuple[int, ...]


def advise(front: Front, answers: Sequence[Preference], among: Array | None = None) -> Advice | Contradiction:
    pairs = [front.shares(np.array([point_of(front.axes, v) for v in pair], object)) for pair in answers]
    corners = _corners(pairs, len(front.axes))
    if not len(corners):
        return Contradiction(_clashing(pairs, len(front.axes)))
    rows = front.rows(among)
    points = front.shortfalls[rows]
    regrets = _regrets(corners, points)
    leader = _leader(regrets)
    regret = float(regrets[:, leader].max())
    if regret <= SMALL_REGRET or len(answers) >= MOST_ANSWERS:
        return Advice(int(rows[leader]), regret, None)
    first, second = sorted(int(rows[place]) for place in _question(corners, points, regrets, leader))
    return Advice(int(rows[leader]), regret, (first, second))


def _corners(pairs: Sequence[Array], count: int) -> Array:
    corners = np.eye(count)
    for liked, other in pairs:
        corners = _cut(corners, liked, other)
    return corners


def _cut(corners: Array, liked: Array, other: Array) -> Array:
    """The corners that fit, and a new one on the border between each of those and each that does not."""
    own, rival = (corners * liked).max(axis=1), (corners * other).max(axis=1)
    fits = own <= rival * (1 + _ROUNDING)
    inside, outside = corners[fits], corners[~fits]
    border = np.maximum(own[~fits, None, None] * inside, (rival[fits, None] * outside[:, None]))
    return _extreme(np.vstack([inside, border.reshape(-1, corners.shape[1])]))


def _extreme(weights: Array) -> Array:
    """Scaled to a largest entry of 1, and without those that are the entrywise max of scaled others.

    A row is needed only if, for some entry, no other row lies below it once both have a 1 there.
    """
    logs = np.log(weights, out=np.full(weights.shape, -1e6), where=weights > 0)
    is_needed = np.zeros(len(weights), dtype=bool)
    for entry in range(weights.shape[1]):
        if len(rows := np.flatnonzero(weights[:, entry])):
            relative = (logs[rows] - logs[rows, entry, None]).round(10).clip(min=-1e5)
            is_needed[rows[is_nondominated(relative)]] = True
    return weights[is_needed] / weights[is_needed].max(axis=1, keepdims=True)


def _regrets(corners: Array, points: Array) -> Array:
    """One row for each corner, and one column for each point."""
    worst = np.zeros((len(corners), len(points)))
    for weights, shortfalls in zip(corners.T, points.T):
        np.maximum(worst, np.outer(weights, shortfalls), out=worst)
    return worst - worst.min(axis=1, keepdims=True)


def _leader(regrets: Array) -> int:
    """The sum settles ties, so that no point is as good under every corner and better under one."""
    worst = regrets.max(axis=0)
    return int(np.where(worst <= worst.min() + _ROUNDING, regrets.sum(axis=0), np.inf).argmin())


def _question(corners: Array, points: Array, regrets: Array, leader: int) -> tuple[int, int]:
    """Of the pairs among the leader and its strongest rivals, that whose worse answer leaves least regret."""
    threats = regrets[np.argsort(-regrets[:, leader])]
    rivals = list(dict.fromkeys(threats.argmin(axis=1).tolist()))[:_MOST_RIVALS]
    # Halfway to a rival there is often a question that splits the weights more evenly.
    halfway = [
        int(np.abs(points - (points[leader] + points[r]) / 2).max(axis=1).argmin()) for r in rivals[:2]
    ]
    pool = list(dict.fromkeys([leader, *rivals, *halfway]))
    likeliest = np.argsort(regrets.max(axis=0))[: len(points) // 4 + _MOST_LOOKED_AHEAD]
    sample = points[[*pool, *likeliest[:: -(-len(likeliest) // _MOST_LOOKED_AHEAD)]]]

    def regret_left(pair: tuple[int, int]) -> tuple[float, float]:
        after = (_regrets(_cut(corners, *points[list(order)]), sample) for order in (pair, pair[::-1]))
        left = [float(table.max(axis=0).min()) for table in after]
        return round(max(left), 9), min(left)

    def is_open(pair: tuple[int, int]) -> bool:
        lead = regrets[:, pair[0]] - regrets[:, pair[1]]
        return bool(lead.min() < -_ROUNDING and lead.max() > _ROUNDING)

    return min(filter(is_open, combinations(pool, 2)), key=regret_left, default=(leader, rivals[0]))


def _clashing(pairs: Sequence[Array], count: int) -> tuple[int, ...]:
    needed = list(range(len(pairs)))
    for place in range(len(pairs)):
        rest = [other for other in needed if other != place]
        if not len(_corners([pairs[other] for other in rest], count)):
            needed = rest
    return tuple(needed)
