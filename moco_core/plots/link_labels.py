"""The numbers on the links of a small graph, and where they go."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from moco_core.model.errors import InputError
from moco_core.model.numbers import Array, off_grid, plain
from moco_core.model.problem import Problem, objectives_of
from moco_core.plots.palette import Palette, translucent
from moco_core.plots.style import Trace, literal, markers

MOST_LABELLED_LINKS = 30
_MOST_COLUMNS = 4
_ROOMY_LINKS = 16
# Shares of a link's length, the best first.
_SPOTS = (0.5, 0.4, 0.6, 0.3, 0.7, 0.22, 0.78)
_TRAIL_POINTS = 25
# The smallest picture that the labels must fit, and the size of a node in it.
_PIXELS, _NODE_PIXELS = 300, 26


@dataclass(frozen=True)
class LinkLabels:
    """One text for each row, and where it stands."""

    columns: Sequence[str]
    texts: Sequence[str]
    places: Array

    def annotations(
        self, palette: Palette, framed: Collection[int] = (), faded: Collection[int] = ()
    ) -> list[Trace]:
        return [
            {
                "x": x,
                "y": y,
                "text": text,
                "showarrow": False,
                "bgcolor": translucent(palette.paper, 0.9),
                "bordercolor": palette.bottleneck if row in framed else None,
                "borderwidth": 2 * (row in framed),
                "opacity": 0.4 if row in faded else 1,
                "font": {"size": _font_size(len(self.texts))},
            }
            for row, (text, (x, y)) in enumerate(zip(self.texts, self.places.tolist()))
        ]

    def key(self, lead: str = "links show") -> Trace:
        """Only an entry in the legend."""
        name = literal(f"{lead} {', '.join(self.columns)}", 60)
        return markers(np.full((1, 2), np.nan), name, {"color": "rgba(0,0,0,0)"})


def _font_size(count: int) -> int:
    return 13 if count <= _ROOMY_LINKS else 11


def link_texts(problem: Problem, rows: list[int]) -> tuple[list[str], list[str]]:
    """The columns that the objectives measure, and each row's values in them."""
    data, columns = problem.data, {}
    for objective in objectives_of(problem):
        with suppress(InputError):
            if (name := data.find(objective.column)) in data.table:
                columns[name] = data.numbers(name, problem.decimals)
    shown = dict(list(columns.items())[:_MOST_COLUMNS])
    cells = ([plain(off_grid(cell, c.places)) for cell in c.integers[rows].tolist()] for c in shown.values())
    return list(shown), [", ".join(row) for row in zip(*cells)]


def _along(ends: Array, middles: Array, shares: Array) -> Array:
    """For each link, its points at these shares of the way."""
    t, tails, heads = shares[None, :, None], ends[:, None, 0], ends[:, None, 1]
    return np.asarray(
        tails + (heads - tails) * t + (middles[:, None] - (tails + heads) / 2) * 4 * t * (1 - t)
    )


def placed_labels(
    problem: Problem, ends: Array, middles: Array, off_middle: bool = False
) -> LinkLabels | None:
    """``ends`` has each link's tail and head. Each label takes the spot where it covers the least."""
    columns, texts = link_texts(problem, list(range(len(ends))))
    if not texts:
        return None
    shares = np.array(_SPOTS[3:] if off_middle else _SPOTS)
    spots, trails = _along(ends, middles, shares), _along(ends, middles, np.linspace(0, 1, _TRAIL_POINTS))
    nodes, size = np.unique(ends.reshape(-1, 2), axis=0), _font_size(len(texts))
    pixel = (np.ptp(nodes, axis=0).max() or 1) / _PIXELS
    own = np.array([(0.5 * size * len(text) + 6, size + 5) for text in texts]) * pixel
    sizes = np.vstack([own, np.full(nodes.shape, _NODE_PIXELS * pixel)])
    places = np.vstack([spots[:, 0], nodes])
    # On another link, a label could be taken for that link's.
    is_on = (np.abs(spots[:, :, None, None] - trails) < own[:, None, None, None] / 2).all(axis=4).any(axis=3)
    crossings = (is_on & ~np.eye(len(texts), dtype=bool)[:, None]).sum(axis=2)
    for row in 3 * list(range(len(texts))):
        overlaps = (sizes + sizes[row]) / 2 - np.abs(spots[row][:, None] - places)
        covered = overlaps.clip(0).prod(axis=2)
        covered[:, row] = 0
        places[row] = spots[row, (covered.sum(axis=1) + crossings[row] * own[row].prod() / 8).argmin()]
    return LinkLabels(columns, texts, places[: len(texts)])
