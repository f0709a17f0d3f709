"""The nondominated paths of a decision diagram, by dynamic programming with exact completion bounds."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from moco_core.engine.diagram import Diagram
from moco_core.engine.kernel import grown, helper, kernel
from moco_core.engine.run import Run
from moco_core.engine.vectors import beyond, comes_before
from moco_core.model.numbers import Array

_WORK_PER_CALL = 20_000_000
_MARKS_A_CALL = 1_000_000
_FEW_ZONES = 4


def nondominated_solutions(diagram: Diagram, costs: Array, corners: Array, run: Run) -> list[Array]:
    """The rows of one solution for each nondominated point that is at most some corner.

    ``costs`` has a row an element. Its last column, like that of ``corners``, is a weighted sum of the
    others: it bounds, and takes no part in dominance.
    """
    chosen = np.zeros(len(costs), dtype=bool)
    chosen[diagram.base] = True
    corners = corners - costs[diagram.base].sum(axis=0)
    nodes = int(diagram.heads[-1]) + 1
    far = beyond(costs.ravel()) // 2
    rest = _completions(diagram.tails, diagram.heads, diagram.elements, costs, chosen, nodes, far)
    first = np.zeros(nodes + 1, dtype=np.int64)
    first[1] = 1
    values = np.zeros((1024, costs.shape[1]), dtype=costs.dtype)
    links = np.full((1024, 2), -1, dtype=np.int64)
    arc = 0
    while arc < len(diagram.tails):
        run.check()
        arc, full = _extend(
            diagram.tails,
            diagram.heads,
            diagram.elements,
            costs,
            chosen,
            rest,
            far,
            corners,
            len(corners) > _FEW_ZONES,
            first,
            values,
            links,
            arc,
        )
        if full:
            run.check_memory(3 * (values.nbytes + links.nbytes))
            values, links = grown(values), grown(links)
    ends = [*range(first[nodes - 1], first[nodes], 1 + _MARKS_A_CALL // len(chosen)), int(first[nodes])]
    return [marks.nonzero()[0] for part in pairwise(ends) for marks in _marks(links, *part, chosen)]


def all_solutions(diagram: Diagram, costs: Array, corner: Sequence[int]) -> Iterator[Array | None]:
    """The rows of every solution whose totals are at most the corner, and None for each step between."""
    chosen = np.zeros(len(costs), dtype=bool)
    chosen[diagram.base] = True
    end, far = int(diagram.heads[-1]), beyond(costs.ravel()) // 2
    rest = _completions(diagram.tails, diagram.heads, diagram.elements, costs, chosen, end + 1, far)
    steps = np.vstack([np.where(chosen[:, None], -costs, costs), 0 * costs[:1]])
    order = np.argsort(diagram.tails, kind="stable")
    first = np.searchsorted(diagram.tails[order], np.arange(end + 1))
    waiting = [(0, np.array(corner, dtype=costs.dtype) - costs[diagram.base].sum(axis=0), tuple[int, ...]())]
    while waiting:
        node, room, toggled = waiting.pop()
        if node == end:
            yield np.setxor1d(diagram.base, np.array(toggled, dtype=np.int64))
            continue
        yield None
        arcs = order[first[node] : first[node + 1]]
        heads, elements = diagram.heads[arcs], diagram.elements[arcs]
        rooms = room - steps[elements]
        for place in np.flatnonzero((rest[heads] <= rooms).all(axis=1) & (rest[heads, 0] < far)):
            element = int(elements[place])
            waiting.append((heads[place], rooms[place], toggled if element < 0 else (*toggled, element)))


@kernel
def _completions(
    tails: Array, heads: Array, elements: Array, costs: Array, chosen: Array, nodes: int, far: int
) -> Array:
    rest = np.full((nodes, costs.shape[1]), far, dtype=costs.dtype)
    rest[nodes - 1, :] = 0
    for arc in range(len(tails) - 1, -1, -1):
        if rest[heads[arc], 0] < far:
            for q in range(costs.shape[1]):
                through = rest[heads[arc], q] + _step(costs, chosen, elements[arc], q)
                rest[tails[arc], q] = min(rest[tails[arc], q], through)
    return rest


@helper
def _step(costs: Array, chosen: Array, element: int, q: int) -> int:
    if element < 0:
        return 0
    return -costs[element, q] if chosen[element] else costs[element, q]


@helper
def _fits(values: Array, label: int, rest: Array, node: int, corners: Array, zone: int) -> bool:
    q = corners.shape[1] - 1
    while q >= 0 and values[label, q] + rest[node, q] <= corners[zone, q]:
        q -= 1
    return q < 0


@helper
def _is_covered(values: Array, label: int, start: int, end: int) -> bool:
    """By one of a sorted front's labels, which all come before it. In the plane only the last can do that."""
    if values.shape[1] <= 3:
        start = max(start, end - 1)
    q = 1
    while end > start and q > 0:
        end, q = end - 1, values.shape[1] - 2
        while q > 0 and values[end, q] <= values[label, q]:
            q -= 1
    return q <= 0


@helper
def _move(values: Array, links: Array, source: int, to: int) -> None:
    for q in range(values.shape[1]):
        values[to, q] = values[source, q]
    links[to, 0], links[to, 1] = links[source, 0], links[source, 1]


@helper
def _merged(values: Array, links: Array, start: int, middle: int, end: int) -> int:
    """Joins two adjacent sorted fronts, using as many rows beyond them. Returns the new end."""
    old, new, kept = start, middle, end
    while old < middle or new < end:
        if new == end or (old < middle and not comes_before(values, values.shape[1] - 1, new, old)):
            label, is_covered, old = old, _is_covered(values, old, middle, new), old + 1
        else:
            label, is_covered, new = new, _is_covered(values, new, start, old), new + 1
        if not is_covered:
            _move(values, links, label, kept)
            kept += 1
    for label in range(end, kept):
        _move(values, links, label, start + label - end)
    return start + kept - end


@kernel
def _extend(
    tails: Array,
    heads: Array,
    elements: Array,
    costs: Array,
    chosen: Array,
    rest: Array,
    far: int,
    corners: Array,
    sifts_zones: bool,
    first: Array,
    values: Array,
    links: Array,
    arc: int,
) -> tuple[int, bool]:
    """Label whole nodes from ``arc`` on. Returns the arc to go on from, and whether the arrays are full."""
    work, zones = 0, np.arange(len(corners))
    ideal = np.empty((1, values.shape[1]), dtype=values.dtype)
    while arc < len(tails) and work < _WORK_PER_CALL:
        node, node_arc = heads[arc], arc
        start = end = first[node]
        # The zones that the best of the arriving labels could reach go first; no label needs the others.
        arriving, reachable = 0, len(zones)
        while sifts_zones and arc < len(tails) and heads[arc] == node:
            for label in range(first[tails[arc]], first[tails[arc] + 1] if rest[node, 0] < far else 0):
                for q in range(values.shape[1]):
                    value = values[label, q] + _step(costs, chosen, elements[arc], q)
                    ideal[0, q] = min(ideal[0, q], value) if arriving else value
                arriving += 1
            arc += 1
        if arriving > 1:
            reachable = 0
            for place in range(len(zones)):
                if _fits(ideal, 0, rest, node, corners, zones[place]):
                    zones[reachable], zones[place] = zones[place], zones[reachable]
                    reachable += 1
        arc, work = node_arc, work + len(zones)
        while arc < len(tails) and heads[arc] == node:
            # The labels that come along one arc are a sorted front, as those of every node are.
            middle = end
            for label in range(first[tails[arc]], first[tails[arc] + 1] if rest[node, 0] < far else 0):
                if 2 * (end + 1) - start > len(values):
                    return node_arc, True
                for q in range(values.shape[1]):
                    values[end, q] = values[label, q] + _step(costs, chosen, elements[arc], q)
                place = 0
                while place < reachable and not _fits(values, end, rest, node, corners, zones[place]):
                    place += 1
                work += 1 + place + (middle - start if values.shape[1] > 3 else 0)
                if place == reachable:
                    continue
                zones[place // 2], zones[place] = zones[place], zones[place // 2]
                links[end, 0], links[end, 1] = label, elements[arc]
                end += 1
            if start < middle < end:
                work += end - start
                end = _merged(values, links, start, middle, end)
            arc += 1
        first[node + 1] = end
    return arc, False


@kernel
def _marks(links: Array, start: int, end: int, base: Array) -> Array:
    """For each of these labels, which rows it chooses."""
    marks = np.empty((end - start, len(base)), dtype=np.bool_)
    for place in range(end - start):
        for row in range(len(base)):
            marks[place, row] = base[row]
        label = start + place
        while label > 0:
            if links[label, 1] >= 0:
                marks[place, links[label, 1]] = not marks[place, links[label, 1]]
            label = links[label, 0]
    return marks
