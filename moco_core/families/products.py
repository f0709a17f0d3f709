"""Exact products on any family. Logarithms find the candidates, and then rule out that any was missed.

The guide is the family's own instance, with whole costs just under the scaled logarithms. What it meets is
multiplied out and compared exactly. Rounding could still hide a better solution, so each zone that the known
points leave open is proved empty:

1. A solution that beats the product of x costs at most the scaled logarithm of that product.
2. That box also holds x and its ties. But a better product has a lower total in one of a few columns, such
   as a prime's exponent. Adding a multiple of the column to the costs moves x and its ties out of the box,
   and keeps those better solutions in. If the family's search finds all these boxes empty, so is the zone.
3. Otherwise the integer model lists what is left in the box, and each solution is compared exactly.
"""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from moco_core.engine import cpsat
from moco_core.engine.factors import Factors
from moco_core.engine.integer_model import IntegerModel, Linear, combined
from moco_core.engine.run import Chosen, Run, SideRun
from moco_core.engine.vectors import nondominated, total, within
from moco_core.engine.zones import Zones
from moco_core.families.feasible_set import as_linear
from moco_core.families.instance import Formulation, Instance
from moco_core.model.numbers import Array
from moco_core.model.result import Elements
from moco_core.model.scale import Point


@dataclass(frozen=True, eq=False)
class _Zone:
    """The points up to ``corner``, which in the products of ``to_beat`` are better than those solutions."""

    corner: Point
    to_beat: dict[int, Chosen]
    # In the guide's costs. It holds the whole zone.
    box: Point

    def misses(self, point: Point) -> list[int]:
        limits = enumerate(zip(point, self.corner))
        return [q for q, (value, most) in limits if value > most or (value == most and q in self.to_beat)]


class Products(Instance):
    """In its points a product is a `Fraction`, since it lies between the steps of any grid."""

    def __init__(self, guide: Instance, run: Run) -> None:
        floor, ceiling, factors = list(guide.floor), list(guide.ceiling), guide.factors()
        for q in factors:
            floor[q], ceiling[q] = sorted((0, guide.axes[q].sign * 10 ** guide.axes[q].places))
        super().__init__(guide.axes, tuple(floor), tuple(ceiling), run)
        self.guide, self._factors = guide, factors
        self._proved: set[tuple[Point, tuple[int, ...]]] = set()
        assert isinstance(guide.run, SideRun)
        guide.run.on_keep = self.record

    def evaluate(self, chosen: Chosen) -> Point:
        point: list[Any] = list(self.guide.evaluate(chosen))
        for q, factors in self._factors.items():
            point[q] = factors.value(chosen) * 10 ** self.axes[q].places
        return tuple(point)

    def is_feasible(self, chosen: Chosen) -> bool:
        return self.guide.is_feasible(chosen)

    def why_infeasible(self) -> str:
        return self.guide.why_infeasible()

    def elements(self, chosen: Chosen) -> Elements:
        return self.guide.elements(chosen)

    def chosen(self, elements: Elements) -> Chosen | None:
        return self.guide.chosen(elements)

    def formulate(self, box: Point) -> Formulation:
        """Of the logarithms, so it may hold a little more than the box."""
        return self.guide.formulate(self._guide_box(box, ()))

    def listed_within(self, box: Point) -> Iterator[Chosen]:
        listed = self.guide.listed_within(self._guide_box(box, ()))
        return (chosen for chosen in listed if within(self.evaluate(chosen), box))

    def _guide_box(self, box: Point, strict: Container[int]) -> Point:
        """Holds all that is in the box, less the products that only equal a ``strict`` limit."""
        limits = list(box)
        for q, factors in self._factors.items():
            most = factors.most_cost(Fraction(box[q], 10 ** self.axes[q].places), q in strict)
            limits[q] = self.guide.floor[q] - 1 if most is None else min(most, self.guide.ceiling[q])
        return tuple(limits)

    def best_within(self, order: Sequence[int], box: Point) -> Point | None:
        def best(points: Iterable[Point]) -> Point:
            return min(points, key=lambda point: [point[q] for q in order])

        if box != self.ceiling:
            return best(front) if (front := self.front_within([box])) else None
        if self.guide.best_within(order, self.guide.ceiling) is None:
            return None
        while not self._are_empty(self._zones_before(point := best(self.run.found), order)):
            pass
        return point

    def front_within(self, boxes: Sequence[Point]) -> list[Point]:
        if self.guide.front_within([self.guide.ceiling]):
            while not self._are_empty(self._zones_beside(nondominated(self.run.found))):
                pass
        return self.known_front(boxes)

    def _zones_before(self, point: Point, order: Sequence[int]) -> Iterator[_Zone]:
        """What would come earlier in the lexicographic order."""
        for place, q in enumerate(order):
            yield from self._zone(dict.fromkeys(order[: place + 1], point), strict=[q])

    def _zones_beside(self, front: list[Point]) -> Iterator[_Zone]:
        """What no point of the front dominates. The corners are found on the values' ranks."""
        ranked = [sorted({p[q]: p for p in front}.values(), key=lambda p: p[q]) for q in self.objectives]
        ranks = [{p[q]: rank for rank, p in enumerate(ranked[q])} for q in self.objectives]
        zones = Zones([tuple(map(len, ranks))], (-1,) * len(ranks))
        zones.exclude([tuple(rank[value] for rank, value in zip(ranks, point)) for point in front])
        for corner in zones.corners.tolist():
            limits = {q: ranked[q][rank + 1] for q, rank in enumerate(corner) if rank < len(ranks[q])}
            yield from self._zone(limits, strict=list(limits))

    def _zone(self, limits: Mapping[int, Point], strict: Sequence[int]) -> Iterator[_Zone]:
        """As good as a known point in each of some objectives. If none is a product, the guide was exact."""
        corner = tuple(
            limits[q][q] - (q in strict and q not in self._factors) if q in limits else self.ceiling[q]
            for q in self.objectives
        )
        to_beat = {q: self.run.found[limits[q]] for q in strict if q in self._factors}
        box = self._guide_box(corner, to_beat)
        if not self._factors.keys().isdisjoint(limits) and within(self.guide.floor, box):
            yield _Zone(corner, to_beat, box)

    def _are_empty(self, zones: Iterable[_Zone]) -> bool:
        """If not, a point in one of them has been recorded."""
        waiting = {
            key: zone for zone in zones if (key := (zone.corner, tuple(zone.to_beat))) not in self._proved
        }
        doubtful = [
            z for z in waiting.values() if self._likely_has_ties(z) or self._hit([z], self._by_rows(z))
        ]
        for q, factors in self._factors.items():
            tied = [zone for zone in doubtful if list(self._to_beat(zone)) == [q]]
            columns = factors.better_by_powers(np.concatenate([z.to_beat[q] for z in tied])) if tied else ()
            for column in columns:
                hit = self._hit(tied, {q: column})
                if not (tied := [zone for zone in tied if zone not in hit]):
                    break
            doubtful = [zone for zone in doubtful if zone not in tied]
        holding = [zone for zone in doubtful if self._finds_point_in(zone)]
        self._proved.update(key for key, zone in waiting.items() if zone not in holding)
        return not holding

    def _to_beat(self, zone: _Zone) -> dict[int, Chosen]:
        """The box alone says exactly what beats a product of 0."""
        return {q: rows for q, rows in zone.to_beat.items() if not self._factors[q].is_zero(rows)}

    def _likely_has_ties(self, zone: _Zone) -> bool:
        """Then the one test by rows would fail, and only those by powers can succeed."""
        return [self._factors[q].has_few_values for q in self._to_beat(zone)] == [True]

    def _by_rows(self, zone: _Zone) -> dict[int, Array]:
        return {q: self._factors[q].better_by_rows(rows) for q, rows in self._to_beat(zone).items()}

    def _hit(self, zones: list[_Zone], columns: Mapping[int, Array]) -> list[_Zone]:
        """The zones that may hold a solution with a lower total in the columns than those to beat."""
        boxes, costs = [list(zone.box) for zone in zones], {}
        for q, column in columns.items():
            own = self._factors[q].costs
            multiple = 1 + max(zone.box[q] - total(own, zone.to_beat[q]) for zone in zones)
            costs[q] = own + multiple * column
            for box, zone in zip(boxes, zones):
                box[q] += multiple * (total(column, zone.to_beat[q]) - 1)
        run = SideRun(self.run)
        if (search := self.guide.relaxed_with(costs, run)) is None:
            return zones
        met = search.front_within([tuple(map(min, box, search.ceiling)) for box in boxes])
        for chosen in filter(self.is_feasible, map(run.found.__getitem__, met)):
            self.record(chosen)
        return [zone for zone, box in zip(zones, boxes) if any(within(point, box) for point in met)]

    def _finds_point_in(self, zone: _Zone) -> bool:
        if not all(map(zone.misses, self.run.found)):
            return True
        formulation, beaten = self.guide.formulate(zone.box), zone.to_beat
        model, (goal, *_) = formulation.model, self._factors
        while True:
            for q, rows in beaten.items():
                _require_better(model, self._factors[q], rows)
            self.run.begin_subproblem()
            if (values := cpsat.minimise(model, [formulation.objective(goal)], self.run)) is None:
                return False
            chosen = formulation.decode(values)
            if not (missed := zone.misses(self.record(chosen))):
                return True
            beaten = {q: chosen for q in missed if q in self._factors}
            # A path's model may add a detached cycle, which would make it seem better.
            formulation.exclude(chosen)


def _require_better(model: IntegerModel, factors: Factors, rows: Array) -> None:
    """Rules out these rows and all their ties. The box already does that for a product of 0."""
    if factors.is_zero(rows):
        return
    flags = []
    for column in factors.better_by_powers(rows):
        linear, flag = as_linear(column), Linear({model.variable(): 1})
        most = model.span(linear)[1]
        model.require(combined([(1, linear), (most - total(column, rows) + 1, flag)]), at_most=most)
        flags.append((1, flag))
    model.require(combined(flags), at_least=1)
