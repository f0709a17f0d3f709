"""A plane of two objectives that is drawn on one mark at a time, as on a blackboard."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
import plotly.graph_objects as go

from moco_core.model.numbers import Array
from moco_core.model.scale import Axis, Outcomes
from moco_core.plots import geometry
from moco_core.plots.geometry import Pair
from moco_core.plots.palette import Palette, translucent
from moco_core.plots.style import Trace, axis_title, figure_of, line, literal, markers, padded, value_field

# One value for each objective, in the user's units.
Place = Sequence[int | float | Decimal | Fraction]

_CONTOUR_GRID = 25
_ARROW_PIXELS = 55


class Plane:
    """``in_view`` sets the window; what is drawn later lies on top."""

    def __init__(
        self,
        axes: Sequence[Axis],
        in_view: Sequence[Place],
        palette: Palette,
        pair: Pair = (0, 1),
        has_equal_scales: bool = False,
    ) -> None:
        self.axes, self.palette, self.pair = axes, palette, pair
        self.window = [padded(column, 0.1) for column in self._flat(in_view).T]
        self._has_equal_scales = has_equal_scales
        self._signs = np.array([axes[q].sign for q in pair])
        self._traces: list[Trace] = []
        self._annotations: list[dict[str, Any]] = []
        self._numbers: dict[tuple[object, ...], int] = {}

    def _flat(self, places: Sequence[Place]) -> Array:
        return np.array([[place[q] for q in self.pair] for place in places], dtype=float).reshape(-1, 2)

    def _far(self, way: int) -> Array:
        """Well beyond the window, on its worse side (1) or its better side (-1)."""
        ends = np.array(self.window)
        return np.asarray(ends.mean(axis=1) + way * self._signs * 20 * np.ptp(ends, axis=1))

    def dots(
        self,
        places: Sequence[Place],
        name: str,
        colour: str,
        symbol: str = "circle",
        size: int = 10,
        labels: Sequence[str] = (),
        numbers: Sequence[int] | None = None,
    ) -> None:
        """A click on a dot reports its entry of ``numbers``, or else its place among the `feasible`."""
        if not len(places):
            return
        fields = "<br>".join(value_field(self.axes[q], field) for q, field in zip(self.pair, "xy"))
        more: Trace = {"hovertemplate": fields + "<extra></extra>", "showlegend": bool(name)}
        if labels:
            more |= {"mode": "markers+text", "text": list(map(literal, labels)), "textposition": "top right"}
        if numbers is not None or self._numbers:
            more["customdata"] = list(numbers or (self._numbers.get(tuple(place)) for place in places))
        marker = {"color": colour, "symbol": symbol, "size": size}
        self._traces.append(markers(self._flat(places), name, marker, **more))

    def feasible(self, places: Sequence[Place]) -> None:
        grey = translucent(self.palette.muted, 0.55)
        self._numbers = {tuple(place): number for number, place in enumerate(places)}
        self.dots(places, f"all {len(places):,} feasible", grey, size=7 if len(places) <= 200 else 5)

    def ring(self, places: Sequence[Place], name: str) -> None:
        self._outline(places, name, "circle-open", self.palette.shown, 24)

    def star(self, places: Sequence[Place], name: str) -> None:
        self._outline(places, name, "star-open", self.palette.fair, 18)

    def _outline(self, places: Sequence[Place], name: str, symbol: str, colour: str, size: int) -> None:
        if len(places):
            marker = {"symbol": symbol, "color": colour, "size": size, "line": {"width": 2}}
            self._traces.append(markers(self._flat(places), name, marker, hoverinfo="skip"))

    def join(self, places: Sequence[Place], name: str, colour: str, dash: str = "solid") -> None:
        self._traces.append(line(self._flat(places), name, colour, 2, dash))

    def polygon(self, corners: Sequence[Place], name: str, colour: str) -> None:
        self._area(self._flat(corners), name, colour)

    def box(self, best: Place | None, worst: Place | None, name: str, colour: str) -> None:
        """A missing corner leaves that side open."""
        (left, bottom), (right, top) = (
            self._far(way) if corner is None else self._flat([corner])[0]
            for corner, way in ((best, -1), (worst, 1))
        )
        self._area(np.array([(left, bottom), (right, bottom), (right, top), (left, top)]), name, colour)

    def limits(self, limits: Sequence[Fraction | None], name: str, colour: str) -> None:
        """The region that keeps the limits. It is not drawn while neither objective in view has one."""
        far = dict(zip(self.pair, self._far(1).tolist()))
        if any(limits[q] is not None for q in self.pair):
            self.box(
                None, [far.get(q, 0) if end is None else end for q, end in enumerate(limits)], name, colour
            )

    def _area(self, corners: Array, name: str, colour: str) -> None:
        closed, fill = np.vstack([corners, corners[:1]]), translucent(colour, 0.14)
        self._traces.insert(
            0, line(closed, name, colour, 1, fill="toself", fillcolor=fill, showlegend=bool(name))
        )

    def level_line(
        self, weights: Sequence[Fraction], through: Place, name: str, colour: str, dash: str = "solid"
    ) -> None:
        """The points whose weighted sum equals that of ``through``."""
        along = np.array([weights[1], -weights[0]], dtype=float) * self._signs
        reach = along / np.abs(along / np.ptp(self.window, axis=1)).max() * 4
        self._traces.append(line(self._flat([through]) + np.array([-reach, reach]), name, colour, 2, dash))

    def direction(self, weights: Sequence[Fraction], start: Place, text: str, colour: str) -> None:
        """An arrow the way that the weighted sum improves fastest on the screen."""
        way = -np.array(weights, dtype=float) * self._signs * np.ptp(self.window, axis=1)
        way /= np.hypot(*way)
        x, y = self._flat([start])[0].tolist()
        arrow = {"ax": way[0] * _ARROW_PIXELS, "ay": -way[1] * _ARROW_PIXELS, "arrowcolor": colour}
        head = {"arrowside": "start", "startarrowhead": 2, "arrowwidth": 2}
        self._annotations.append({"x": x, "y": y, "text": text, "font": {"color": colour}} | arrow | head)

    def halving_line(self, outcomes: Outcomes) -> None:
        if (places := geometry.halving_line(self.axes, outcomes, self.pair, self.window)) is not None:
            self._traces.append(line(places, "halving line", self.palette.fair, 1.5, "dash"))

    def contour(self, function: Callable[[Place], Fraction | float], level: float, held: Place) -> None:
        """Where the function equals ``level``, with the objectives out of view as in ``held``."""
        xs, ys = (np.linspace(low, high, _CONTOUR_GRID).tolist() for low, high in self.window)

        def excess(x: float, y: float) -> float | None:
            moved = dict(zip(self.pair, (x, y)))
            with suppress(ValueError, ArithmeticError):
                value = float(function([Fraction(moved.get(q, own)) for q, own in enumerate(held)]))
                return (value - level) / (abs(level) or 1) if np.isfinite(value) else None
            return None

        self._traces.append(
            {
                "type": "contour",
                "x": xs,
                "y": ys,
                "z": [[excess(x, y) for x in xs] for y in ys],
                "autocontour": False,
                "contours": {"start": 0, "end": 0, "size": 1, "coloring": "none"},
                "line": {"color": self.palette.ink, "width": 1.5, "dash": "dashdot"},
                "name": "utility contour",
                "showlegend": True,
                "hoverinfo": "skip",
            }
        )

    def figure(self) -> go.Figure:
        x, y = (
            {"title": axis_title(self.axes[q]), "range": ends, "zeroline": False}
            for q, ends in zip(self.pair, self.window)
        )
        if self._has_equal_scales:
            x, y = x | {"constrain": "domain"}, y | {"constrain": "domain", "scaleanchor": "x"}
        return figure_of(
            self._traces,
            self.palette,
            xaxis=x,
            yaxis=y,
            annotations=self._annotations,
            showlegend=True,
            uirevision=str(self.window),
        )
