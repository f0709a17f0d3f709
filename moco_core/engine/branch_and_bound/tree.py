"""One depth-first search for many zones at once.

A node is a box of the variables with the zones that it may still reach. Its relaxation minimises how far
the objectives lie beyond the corner of its first zone. The multipliers weight the objectives, so the bound
that they prove closes other zones too. A node is only dropped when no zone is left or it is a single
solution, and its two children share out all that it holds: so no solution in a zone is missed.
"""

from time import perf_counter

import numpy as np

from moco_core.engine.branch_and_bound import proof, simplex
from moco_core.engine.branch_and_bound.proof import Matrix
from moco_core.engine.branch_and_bound.root import Root
from moco_core.engine.branch_and_bound.simplex import LOWER, NAME, UPPER, VALUE
from moco_core.engine.kernel import grown, helper, kernel
from moco_core.engine.run import Run
from moco_core.engine.zones import split_zones
from moco_core.model.numbers import Array
from moco_core.model.scale import Point

# Columns of `nodes`, the stack: where a node's columns and zones lie, how many of the points found it has
# taken out of its zones, and the pivots spent on its present relaxation.
_COLUMN, _WIDTH, _ZONE, _ZONES, _SEEN, _PIVOTS = range(6)
# Entries of `counts`. Work is in cells of the tableau.
_DEPTH, _FOUND, _WORK = range(3)
_WORK_A_SECOND = 10**9
# What the kernel returns: that it paused, or which arrays are full.
_PAUSED, _NO_NODES, _NO_COLUMNS, _NO_ENTRIES, _NO_ZONES = range(5)
# A relaxation that takes more pivots is cycling. Its bound holds wherever it is stopped.
_PIVOTS_A_ROW = 20
_CLEARLY_BEYOND = 1e-6
_FIRST_STRIDE, _SECONDS_A_CALL = 20_000, 0.02
MOST_BYTES = 100_000_000


class Tree:
    """The search of some boxes, which ends early with ``most_points``."""

    def __init__(self, root: Root, boxes: Array, most_points: int) -> None:
        self.root, self.boxes, corners = root, boxes, root.corners_of(boxes)
        self._tableau, self._entries, self._corners = grown(root.tableau), grown(root.entries), grown(corners)
        self._nodes = np.zeros((8, 6), dtype=np.int64)
        self._nodes[0, [_WIDTH, _ZONES]] = len(root.tableau), len(corners)
        self._settled = np.zeros((8, root.tableau.shape[1]), dtype=np.int64)
        self._values = np.zeros(len(root.tableau) - 1, dtype=np.int64)
        self._points = np.empty((most_points, boxes.shape[1]), dtype=np.int64)
        self._solutions = np.empty((most_points, len(self._values)), dtype=np.int64)
        self._counts = np.zeros(3, dtype=np.int64)
        self._harvested = 0
        self.is_too_large = False

    @property
    def is_done(self) -> bool:
        return bool(self._counts[_DEPTH] < 0)

    @property
    def has_enough(self) -> bool:
        return bool(self._counts[_FOUND] == len(self._points))

    def harvest(self) -> dict[Point, Array]:
        """The points found since the last call, with the values of the variables."""
        new = slice(self._harvested, int(self._counts[_FOUND]))
        self._harvested = new.stop
        return dict(zip(self.root.points_of(self._points[new]), self._solutions[new]))

    def advance(self, effort: float, run: Run) -> float:
        """Returns the effort spent. Where the kernel pauses changes nothing, so that may go by the clock."""
        counts, stride = self._counts, _FIRST_STRIDE
        before = int(counts[_WORK])
        end = before + max(1, int(effort * _WORK_A_SECOND))
        while counts[_WORK] < end and not (self.is_done or self.has_enough or self.is_too_large):
            run.check()
            started, pause = perf_counter(), min(end, int(counts[_WORK]) + stride)
            stacks = self._nodes, self._settled, self._tableau, self._entries, self._corners
            full = _advance(
                *self.root.matrix, *stacks, self._values, self._points, self._solutions, counts, pause
            )
            if full == _PAUSED:
                stride *= 16 if perf_counter() - started < _SECONDS_A_CALL else 1
            elif 2 * sum(stack.nbytes for stack in stacks) > MOST_BYTES:
                self.is_too_large = True
            elif full == _NO_NODES:
                self._nodes, self._settled = grown(self._nodes), grown(self._settled)
            elif full == _NO_COLUMNS:
                self._tableau = grown(self._tableau)
            elif full == _NO_ENTRIES:
                self._entries = grown(self._entries)
            else:
                self._corners = grown(self._corners)
        return (int(counts[_WORK]) - before) / _WORK_A_SECOND


@helper
def _aim(matrix: Matrix, tableau: Array, entries: Array, corner: Array) -> None:
    variables, rows = len(matrix.first) - 1, tableau.shape[1]
    for entry in range(1, len(entries)):
        q = int(entries[entry, NAME]) - variables
        if 0 <= q < len(corner):
            entries[entry, UPPER] = corner[q] * matrix.scales[q]
            if entry >= rows:
                simplex.move(tableau, entries, entry - rows, entries[entry, UPPER])


@helper
def _holds(corners: Array, point: Array) -> bool:
    for zone in range(len(corners)):
        q = 0
        while q < corners.shape[1] and point[q] <= corners[zone, q]:
            q += 1
        if q == corners.shape[1]:
            return True
    return False


@helper
def _widest(entries: Array, variables: int) -> int:
    best, widest = 0, 0.0
    for entry in range(1, len(entries)):
        if entries[entry, NAME] < variables and entries[entry, UPPER] - entries[entry, LOWER] > widest:
            best, widest = entry, entries[entry, UPPER] - entries[entry, LOWER]
    return best


@helper
def _copy(table: Array, start: int, count: int) -> None:
    """Repeat some rows just after themselves."""
    source, copy = table[start : start + count], table[start + count :]
    for row in range(count):
        for column in range(table.shape[1]):
            copy[row, column] = source[row, column]


@helper
def _restrict(tableau: Array, entries: Array, entry: int, last_below: float, is_up: bool) -> None:
    entries[entry, LOWER if is_up else UPPER] = last_below + is_up
    if entry >= tableau.shape[1]:
        inside = min(max(entries[entry, VALUE], entries[entry, LOWER]), entries[entry, UPPER])
        simplex.move(tableau, entries, entry - tableau.shape[1], inside)


@kernel
def _advance(
    first: Array,
    term_rows: Array,
    factors: Array,
    least: Array,
    most: Array,
    reach: Array,
    scales: Array,
    nodes: Array,
    all_settled: Array,
    all_columns: Array,
    all_entries: Array,
    all_corners: Array,
    values: Array,
    points: Array,
    solutions: Array,
    counts: Array,
    most_work: int,
) -> int:
    matrix = Matrix(first, term_rows, factors, least, most, reach, scales)
    rows, variables, objectives = len(least), len(values), points.shape[1]
    spare, ratios = np.empty(rows), np.empty(variables + 1)
    multipliers, totals = np.empty(rows, dtype=np.int64), np.empty(rows, dtype=np.int64)
    reduced = np.empty(rows + variables + 1, dtype=np.int64)
    while counts[_DEPTH] >= 0 and counts[_WORK] < most_work and counts[_FOUND] < len(points):
        depth = counts[_DEPTH]
        node, settled = nodes[depth], all_settled[depth]
        column, width, zone = node[_COLUMN], node[_WIDTH], node[_ZONE]
        while node[_SEEN] < counts[_FOUND]:
            count = split_zones(all_corners[zone:], node[_ZONES], points[node[_SEEN]], least)
            if count < 0:
                return _NO_ZONES
            node[_ZONES] = count
            node[_SEEN] += 1
        if node[_ZONES] == 0:
            counts[_DEPTH] -= 1
            continue
        start = column + depth * rows
        if depth + 1 == len(nodes):
            return _NO_NODES
        if column + 2 * width > len(all_columns):
            return _NO_COLUMNS
        if start + 2 * (rows + width) > len(all_entries):
            return _NO_ENTRIES
        if zone + 2 * node[_ZONES] > len(all_corners):
            return _NO_ZONES
        tableau, entries = all_columns[column : column + width], all_entries[start : start + rows + width]
        corners = all_corners[zone : zone + node[_ZONES]]

        if node[_PIVOTS] == 0:
            _aim(matrix, tableau, entries, corners[0])
        row, sign = 0, 1.0
        counts[_WORK] += (rows + 16) * (width + 16)
        if node[_PIVOTS] < _PIVOTS_A_ROW * rows and (len(corners) > 1 or entries[0, VALUE] < _CLEARLY_BEYOND):
            row = simplex.leaving_row(tableau, entries)
        if row:
            sign = 1.0 if simplex.excess(entries, row) > 0 else -1.0
            node[_PIVOTS] += 1
            if simplex.pivot(tableau, entries, row, ratios, reduced, spare):
                continue
        node[_PIVOTS] = 0

        proof.round_multipliers(matrix, tableau, entries, row, sign, spare, multipliers)
        bound = proof.weighted_bound(matrix, entries, settled, objectives, multipliers, reduced)
        counts[_WORK] += 4 * objectives * len(corners)
        node[_ZONES], gap, is_open = proof.keep_reachable(corners, multipliers, bound)
        if node[_ZONES] == 0:
            continue
        width = node[_WIDTH] = proof.tighten(matrix, tableau, entries, reduced, gap, settled, values)
        if not is_open:
            continue
        tableau, entries, corners = tableau[:width], entries[: rows + width], corners[: node[_ZONES]]

        entry, is_up = simplex.branching_row(tableau, entries, variables)
        last_below = np.floor(entries[entry, VALUE])
        if not entry:
            if proof.rounds_to_solution(matrix, entries, settled, objectives, values, totals) and _holds(
                corners, totals
            ):
                for q in range(objectives):
                    points[counts[_FOUND], q] = totals[q]
                for variable in range(variables):
                    solutions[counts[_FOUND], variable] = values[variable]
                counts[_FOUND] += 1
                continue
            # Rounding errors hide what to branch on.
            entry = _widest(entries, variables)
            if not entry:
                node[_ZONES] = 0
                continue
            last_below = np.floor((entries[entry, LOWER] + entries[entry, UPPER]) / 2)

        # The node itself becomes the child that waits.
        _copy(all_columns, column, width)
        _copy(all_entries, start, rows + width)
        _copy(all_corners, zone, len(corners))
        _copy(all_settled, depth, 1)
        _copy(nodes, depth, 1)
        nodes[depth + 1, _COLUMN] += width
        nodes[depth + 1, _ZONE] += len(corners)
        _restrict(tableau, entries, entry, last_below, not is_up)
        _restrict(
            all_columns[column + width :], all_entries[start + rows + width :], entry, last_below, is_up
        )
        counts[_DEPTH] += 1
    return _PAUSED
