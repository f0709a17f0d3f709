"""What a search is still after."""

from collections.abc import Sequence

import numpy as np

from moco_core.engine.vectors import weighted_points
from moco_core.engine.zones import Zones
from moco_core.model.numbers import Array
from moco_core.model.scale import Point

_ROUNDING = 1e-6


class Wanted:
    """All solutions that cost at most the cutoff. ``version`` counts the changes."""

    # The columns that a box limits, and a box that holds all that is wanted.
    columns: Sequence[Array] = ()
    box: Point = ()

    def __init__(self, cutoff: int) -> None:
        self.cutoff, self.version = cutoff, 0

    def lower_to(self, cutoff: int) -> None:
        self.cutoff, self.version = cutoff, self.version + 1

    def within(self, box: Point, least: int | None) -> tuple[Point, int] | None:
        """A box and a cutoff for what is wanted of this box, where nothing costs less than ``least``."""
        return (box, self.cutoff) if least is None or least <= self.cutoff else None

    def apart_from(self, box: Point, reached: Sequence[float]) -> list[Point] | None:
        """Smaller boxes that hold all that is wanted of this one but not the point, if there are such."""
        return None


class Undominated(Wanted):
    """The solutions in a box that no point met is as good as. The cost is a weighted sum of the columns."""

    def __init__(self, columns: Sequence[Array], weights: Point, box: Point, floor: Point) -> None:
        self.columns, self.weights, self.box, self.version = columns, weights, box, 0
        self._zones = Zones([box], floor)

    def holds(self, point: Point) -> bool:
        return bool((self._zones.corners >= point).all(axis=1).any())

    def exclude(self, point: Point) -> None:
        self._zones.exclude([point])
        self.version += 1

    def within(self, box: Point, least: int | None) -> tuple[Point, int] | None:
        corners = np.minimum(self._zones.corners, box)
        reach = weighted_points(corners, self.weights)
        if least is not None:
            corners, reach = corners[reach >= least], reach[reach >= least]
        return (tuple(corners.max(axis=0).tolist()), int(reach.max())) if len(corners) else None

    def apart_from(self, box: Point, reached: Sequence[float]) -> list[Point] | None:
        corners = np.minimum(self._zones.corners, box)
        # Only where a corner is inside the box, so that every split makes progress.
        misses = (corners + _ROUNDING * (1 + np.abs(corners) * _ROUNDING) < reached) & (corners < box)
        if not misses.any(axis=1).all():
            return None
        first = misses.argmax(axis=1)
        return [tuple(corners[first == q].max(axis=0).tolist()) for q in np.unique(first)]
