"""Which points of a front a weighted sum can find."""

from collections.abc import Callable, Sequence
from enum import IntEnum
from math import factorial, lcm

import numpy as np

from moco_core.engine import rough_facets
from moco_core.engine.facets import Facet, facing_facet
from moco_core.model.numbers import Array
from moco_core.model.scale import Point

FEW_POINTS = 40
_POINTS_A_CALL = 128
_WIDEST_ROUGH = 2**48


class Support(IntEnum):
    UNSUPPORTED = 0
    ON_A_FACE = 1
    VERTEX = 2


def support(front: Sequence[Point], check: Callable[[], None] = lambda: None) -> list[Support]:
    """Classify a sorted front. Supported means optimal for some weights that are all positive.

    >>> [kind.name for kind in support([(0, 8), (2, 6), (3, 5), (7, 4), (9, 0)])]
    ['VERTEX', 'ON_A_FACE', 'VERTEX', 'UNSUPPORTED', 'VERTEX']
    """
    if len(front) <= 2:
        return [Support.VERTEX] * len(front)
    return _in_the_plane(front) if len(front[0]) == 2 else _in_space(_whole(front), check)


def _whole(front: Sequence[Point]) -> Array:
    """Products are ratios. Stretching an axis changes no point's support."""
    if (points := np.array(front)).dtype.hasobject:
        return (
            points * np.array([lcm(*(v.denominator for v in values)) for values in zip(*front)], object) // 1
        )
    return points


def _in_the_plane(front: Sequence[Point]) -> list[Support]:
    def turn(i: int, j: int, k: int) -> int:
        a, b, c = front[i], front[j], front[k]
        return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])

    chain: list[int] = []
    for index in range(len(front)):
        while len(chain) > 1 and turn(chain[-2], chain[-1], index) < 0:
            chain.pop()
        chain.append(index)
    kinds = [Support.UNSUPPORTED] * len(front)
    kinds[0] = kinds[-1] = Support.VERTEX
    for before, index, after in zip(chain, chain[1:], chain[2:]):
        kinds[index] = Support.VERTEX if turn(before, index, after) else Support.ON_A_FACE
    return kinds


def _in_space(points: Array, check: Callable[[], None]) -> list[Support]:
    points = points - points.min(axis=0)
    points = points[:, points.any(axis=0)]
    spans = points.max(axis=0)
    scales = [int(spans.max() // span) for span in spans]
    unit = (points / spans).astype(float)
    kinds = [Support.VERTEX] * len(points)
    proved = _plain_cases(points, spans, check)
    candidates = proved != rough_facets.BEHIND
    for index in np.random.default_rng(0).permutation(len(points)):
        if not candidates[index] or proved[index] == rough_facets.VERTEX:
            continue
        check()
        others = np.flatnonzero(candidates)
        others = others[others != index]
        offsets = points[others] - points[index]
        facet = facing_facet(offsets, scales)
        if facet.margin < 0:
            candidates[index] = False
            candidates[others[_clearly_behind(unit[others], facet)]] = False
        elif facet.margin == 0:
            kinds[index] = Support.ON_A_FACE
            candidates[index] = all(facet.weights) or _has_positive_weights(offsets)
    return [kind if kept else Support.UNSUPPORTED for kind, kept in zip(kinds, candidates)]


def _plain_cases(points: Array, spans: Array, check: Callable[[], None]) -> Array:
    """Most points of a large front need no exact game."""
    kinds = np.full(len(points), rough_facets.DOUBTFUL)
    if len(points) > FEW_POINTS and points.dtype == np.int64 and spans.max() < _WIDEST_ROUGH:
        points, count = np.ascontiguousarray(points), 0
        members, hull = np.empty(len(points), dtype=np.int64), np.empty(points.shape)
        for start in range(0, len(points), _POINTS_A_CALL):
            check()
            end = min(start + _POINTS_A_CALL, len(points))
            count = rough_facets.classify(points, spans, start, end, kinds, members, hull, count)
    return kinds


def _clearly_behind(unit: Array, facet: Facet) -> Array:
    """Points that a mix of the facet's corners beats by far more than rounding could explain."""
    corners = unit[facet.rows]
    tight = np.array([weight > 0 for weight in facet.weights])
    system = np.block([[corners[:, tight], np.ones((len(corners), 1))], [np.ones(tight.sum()), 0]])
    mixes = np.column_stack([unit[:, tight], np.ones(len(unit))]) @ np.linalg.pinv(system)
    mixes = np.maximum(mixes[:, :-1], 1e-12)
    return ((mixes / mixes.sum(axis=1, keepdims=True)) @ corners < unit - 1e-9).all(axis=1)


def _has_positive_weights(offsets: Array) -> bool:
    """Play again with every weight at least 1/steep of the others: no facet is steeper than that."""
    size = offsets.shape[1]
    steep = factorial(size + 1) * int(np.abs(offsets).max()) ** size
    exact = offsets.astype(object)
    return facing_facet(steep * exact + exact.sum(axis=1, keepdims=True), [1] * size).margin >= 0
