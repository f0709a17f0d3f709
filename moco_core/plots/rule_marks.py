"""What rules single out, marked on the picture of a solution."""

from collections.abc import Sequence

import numpy as np

from moco_core.analysis.rules.fit import Marks
from moco_core.model.numbers import Array
from moco_core.plots.palette import Palette
from moco_core.plots.style import Trace, markers

_MOST_LARGE = 60
_MOST_MARKED = 5000


def clickable(elements: Sequence[int] | Array) -> list[int]:
    """The ``customdata`` of marks that stand for elements: ``~row``, since nodes have the numbers from 0."""
    return [~int(row) for row in elements]


def rule_marks(marks: Marks, places: Array, palette: Palette, nodes: Array | None = None) -> list[Trace]:
    """``places`` has a row for each element, and ``nodes`` one for each node."""
    looks = [
        ("avoided", places[marks.avoided], "circle-x-open", palette.ink),
        ("required", places[marks.required], "circle-open", palette.fair),
        ("by way of", np.zeros((0, 2)) if nodes is None else nodes[marks.via], "diamond-open", palette.fair),
    ]
    traces = []
    for name, spots, symbol, colour in looks:
        size = 5 if len(spots) > _MOST_LARGE else 12 if name == "avoided" else 19
        marker = {"symbol": symbol, "size": size, "color": colour, "line": {"width": size / 8}}
        if len(spots) > _MOST_MARKED:
            name, spots = f"{name}: {len(spots):,}, too many to mark", np.full((1, 2), np.nan)
        traces += [markers(spots, name, marker, hoverinfo="skip")] if len(spots) else []
    return traces


def signed(marks: Marks, names: Sequence[str], elements: Sequence[int]) -> list[str]:
    """For pictures that list elements by name."""
    signs = dict.fromkeys(marks.avoided.tolist(), "✕ ") | dict.fromkeys(marks.required.tolist(), "✓ ")
    return [signs.get(row, "") + name for row, name in zip(elements, names)]
