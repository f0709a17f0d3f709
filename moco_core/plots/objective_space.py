"""The front in the plane of two objectives, with the layers that explain a pick."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import plotly.graph_objects as go

from moco_core.analysis.front import Front
from moco_core.analysis.picks import UtilityFunction
from moco_core.model.numbers import Array
from moco_core.model.result import Values
from moco_core.model.scale import Outcomes
from moco_core.model.steps import Ranked, Step, Triangle
from moco_core.plots import geometry
from moco_core.plots.geometry import Pair, Window
from moco_core.plots.palette import LIGHT, Palette, translucent
from moco_core.plots.style import (
    MOST_SVG_POINTS,
    Trace,
    axis_title,
    figure_of,
    line,
    literal,
    markers,
    padded,
    value_field,
)

LAYERS = {
    "hull": "The line through the points that a weighted sum can find.",
    "triangles": "Every point that no weighted sum finds lies in one of these.",
    "halving line": "Where both objectives fare equally, under your weights.",
    "level square": "Nothing inside it exists: that is why the pick's worst outcome cannot be improved.",
    "lex-MO": "The fairest point: its worst outcome is least, then its second worst, and so on.",
    "phase-2 triangle": "Where the two-phase method looks for the fairest point.",
    "ranked tries": "The solutions that it tries there, numbered in its order.",
    "ideal point": "The best of each objective at once, which is usually out of reach.",
    "utility contour": "Points that your formula rates the same as its optimum.",
}
FIRST_LAYERS = ("halving line", "lex-MO", "phase-2 triangle", "utility contour")
_MOST_NUMBERED = 12
_MOST_RANKED = 500
_RING = 15
_BETTER, _WORSE = -1, 1


@dataclass(frozen=True, eq=False)
class Highlights:
    """What to mark on a front. ``kept`` are the rows within the user's limits; None stands for all."""

    shown: Values | None = None
    fair: Values | None = None
    # The concept's pick and what to call it, where that is not the lex-MO point.
    pick: Values | None = None
    pick_name: str = "pick"
    pinned: Mapping[str, Values] = field(default_factory=dict)
    kept: Array | None = None
    # For a point that several solutions share, how many.
    shared: Mapping[Values, str] = field(default_factory=dict)
    # A point whose worst outcome sets the level square.
    level: Values | None = None
    steps: Sequence[Step] = ()
    utility: UtilityFunction | None = None
    # The only rows to draw as points; None stands for all.
    drawn: Array | None = None


def objective_space(
    front: Front,
    outcomes: Outcomes | None = None,
    highlights: Highlights | None = None,
    pair: Pair = (0, 1),
    layers: Collection[str] = FIRST_LAYERS,
    palette: Palette = LIGHT,
) -> go.Figure:
    """Each point of the front carries its row as ``customdata``."""
    plot = _Plane(front, highlights or Highlights(), pair, palette)
    window = plot.window()
    guides = [
        *plot.band(),
        *plot.hull(),
        *plot.phase_two(),
        *plot.fairness(outcomes, window),
        *plot.contour(window),
    ]
    traces = [*guides, *plot.points(), *plot.marks()]
    x, y = (
        {"title": axis_title(front.axes[q]), "range": ends, "zeroline": False, "showgrid": True}
        for q, ends in zip(pair, window)
    )
    drawn = [t for t in traces if t.get("legendgroup") not in LAYERS or t["legendgroup"] in layers]
    labels = [plot.label(trace, window) for trace in drawn if "meta" in trace]
    return figure_of(
        [trace | {"showlegend": False} if "meta" in trace else trace for trace in drawn],
        palette,
        xaxis=x,
        yaxis=y,
        showlegend=True,
        uirevision=str(window),
        shapes=[*plot.ring()],
        annotations=labels,
    )


def point_groups(front: Front, kept: Array | None, palette: Palette) -> Iterator[tuple[str, Array, str, str]]:
    """The name, rows, colour and symbol of each kind of point."""
    inside = np.ones(len(front), dtype=bool) if kept is None else np.isin(np.arange(len(front)), kept)
    supported = np.array([solution.supported for solution in front.solutions], dtype=object)
    groups = (
        ("outside your limits", ~inside, palette.faint, "circle"),
        ("unsupported", inside & np.equal(supported, False), palette.unsupported, "diamond"),
        ("supported", inside & np.equal(supported, True), palette.supported, "circle"),
        ("found", inside & np.array([flag is None for flag in supported]), palette.muted, "square"),
    )
    return (
        (name, np.flatnonzero(rows), colour, symbol) for name, rows, colour, symbol in groups if rows.any()
    )


def _labelled(colour: str, way: int, gap: int = 2) -> Trace:
    return {"meta": {"colour": colour, "way": way, "gap": gap}}


@dataclass(frozen=True)
class _Plane:
    front: Front
    highlights: Highlights
    pair: Pair
    palette: Palette

    def places(self, *points: Sequence[object]) -> Array:
        return np.array(points, dtype=float)[:, self.pair]

    def window(self) -> Window:
        marked = [values for values in (self.highlights.shown, self.highlights.pick) if values]
        marked += self.highlights.pinned.values()
        places = np.vstack([self.front.values[:, self.pair], *map(self.places, marked)])
        return [padded(column) for column in places.T]

    def label(self, trace: Trace, window: Window) -> Trace:
        """A trace with ``meta`` is named in the plot, not in the legend: at its best or its worst place."""
        way, gap = trace["meta"]["way"], trace["meta"]["gap"]
        signs = np.array([self.front.axes[q].sign for q in self.pair]) * way
        places = np.column_stack([trace["x"], trace["y"]]).clip(*np.transpose(window))
        place = places[(places * signs / np.ptp(window, axis=1)).sum(axis=1).argmax()]
        # The text runs away from the front, unless the window ends there.
        shares = (place - np.min(window, axis=1)) / np.ptp(window, axis=1)
        room = np.where(signs > 0, 1 - shares, shares)
        right, up = np.where(room < (0.24, 0.06), -signs, signs).tolist()
        return {
            "text": trace["name"],
            "x": place[0],
            "y": place[1],
            "xanchor": "left" if right > 0 else "right",
            "yanchor": "bottom" if up > 0 else "top",
            "xshift": right * gap,
            "yshift": up * gap / 2,
            "showarrow": False,
            "font": {"size": 12, "color": trace["meta"]["colour"]},
            "bgcolor": translucent(self.palette.paper, 0.75),
        }

    def band(self) -> Iterator[Trace]:
        """Between the staircase of the listed points and the same staircase, better by the slack."""
        front = self.front
        if len(front.axes) == 2 and front.slack and any(front.slack):
            signs = np.array([axis.sign for axis in front.axes])
            listed = front.values[np.argsort(signs[0] * front.values[:, 0])]
            stairs = np.column_stack([np.repeat(listed[:, 0], 2)[1:], np.repeat(listed[:, 1], 2)[:-1]])
            # A slack is only proved once the best value of each objective is known.
            better = np.maximum(
                signs * stairs - np.array(front.slack, dtype=float), (signs * listed).min(axis=0)
            )
            outline = np.vstack([stairs, signs * better[::-1]])
            yield self.area(
                outline[:, self.pair], "where unseen ones can lie", self.palette.supported, 0.3, 0
            )

    def hull(self) -> Iterator[Trace]:
        if (
            len(self.front.axes) != 2
            or not self.front.spanning
            or len(chain := geometry.hull(self.front)) < 2
        ):
            return
        yield self.area(geometry.triangles(chain)[:, self.pair], "triangles", self.palette.muted, 0.16, 0)
        yield line(chain[:, self.pair], "hull", self.palette.supported, legendgroup="hull")

    def area(self, places: Array, name: str, colour: str, opacity: float, width: float) -> Trace:
        fill = translucent(colour, opacity)
        return line(places, name, colour, width, fill="toself", fillcolor=fill, legendgroup=name)

    def phase_two(self) -> Iterator[Trace]:
        steps, layer = self.highlights.steps, "phase-2 triangle"
        if triangle := next((step for step in steps if isinstance(step, Triangle)), None):
            corners = self.places(*triangle.corners, triangle.corners[0])
            named = _labelled(self.palette.bottleneck, _WORSE)
            yield self.area(corners, layer, self.palette.unsupported, 0.16, 1) | named
        ranks = defaultdict(list)
        for step in [step for step in steps if isinstance(step, Ranked)][:_MOST_RANKED]:
            ranks[step.solution.values].append(step.rank)
        if ranks:
            ringed = (self.highlights.shown, self.highlights.fair)
            numbers = [
                f"{' ' * (5 if values in ringed else 1)}{own[0]}{'+' * (len(own) > 1)}"
                for values, own in list(ranks.items())[:_MOST_NUMBERED]
            ]
            yield markers(
                self.places(*ranks),
                "ranked tries",
                {"color": self.palette.muted, "size": 5},
                mode="markers+text",
                text=numbers + [""] * (len(ranks) - len(numbers)),
                textposition="top right",
                textfont={"size": 11},
                legendgroup="ranked tries",
                hoverinfo="skip",
            )

    def fairness(self, outcomes: Outcomes | None, window: Window) -> Iterator[Trace]:
        if outcomes is None:
            return
        axes, colour = self.front.axes, self.palette.fair
        if (halving := geometry.halving_line(axes, outcomes, self.pair, window)) is not None:
            yield line(halving, "halving line", colour, 1.5, "dash", legendgroup="halving line") | _labelled(
                colour, _WORSE
            )
        if pick := self.highlights.level or self.highlights.fair:
            square = geometry.level_square(axes, outcomes, self.pair, pick, window)
            yield line(square, "level square", colour, 1.2, "dot", legendgroup="level square")

    def contour(self, window: Window) -> Iterator[Trace]:
        if self.highlights.utility and self.highlights.pick:
            places = geometry.contour(self.highlights.utility, self.highlights.pick, self.pair, window)
            yield line(
                places, "utility contour", self.palette.ink, 1.5, "dashdot", legendgroup="utility contour"
            )

    def points(self) -> Iterator[Trace]:
        count = len(self.front)
        size = 10 if count <= 60 else 7 if count <= 400 else 5
        fields = "<br>".join(value_field(self.front.axes[q], name) for q, name in zip(self.pair, "xy"))
        shared = {values: f"<br>shared by {count}" for values, count in self.highlights.shared.items()}
        for rank, (name, rows, colour, symbol) in enumerate(
            point_groups(self.front, self.highlights.kept, self.palette)
        ):
            rows = rows if self.highlights.drawn is None else np.intersect1d(rows, self.highlights.drawn)
            yield markers(
                self.front.values[rows][:, self.pair],
                name,
                {"color": colour, "symbol": symbol, "size": size},
                customdata=rows,
                hovertemplate=f"{fields}<br><i>{name}</i>{'%{hovertext}' * bool(shared)}<extra></extra>",
                hovertext=[shared.get(self.front.solutions[row].values, " ") for row in rows]
                if shared
                else None,
                # WebGL lies above SVG, so all groups use the same, and the supported points stay on top.
                type="scatter" if count <= MOST_SVG_POINTS else "scattergl",
                legendrank=10 - rank,
            )

    def marks(self) -> Iterator[Trace]:
        highlights, palette = self.highlights, self.palette

        def mark(values: Values, name: str, symbol: str, colour: str, size: int, **more: object) -> Trace:
            marker = {"symbol": symbol, "color": colour, "size": size, "line": {"width": 2, "color": colour}}
            return markers(self.places(values), name, marker, hoverinfo="skip", legendrank=20, **more)

        if self.front.spanning:
            yield mark(
                self.front.ideal, "ideal point", "cross-thin", palette.muted, 10, legendgroup="ideal point"
            )
        if highlights.fair:
            star = mark(
                highlights.fair, "fairest (lex-MO)", "star-open", palette.fair, 19, legendgroup="lex-MO"
            )
            # On one point with the pick, the two names would cover each other.
            yield star | (
                {} if highlights.pick == highlights.fair else _labelled(palette.fair, _BETTER, _RING)
            )
        if highlights.pick:
            square = mark(highlights.pick, highlights.pick_name, "square-open", palette.ink, 17)
            yield square | _labelled(palette.ink, _BETTER, _RING)
        for name, values in highlights.pinned.items():
            label = {
                "mode": "markers+text",
                "text": [f"<b>{literal(name)}</b>"],
                "textposition": "bottom left" if self.front.row_of(values) is not None else "top center",
            }
            yield mark(values, "pinned", "circle-open", palette.muted, 16, showlegend=False, **label)

    def ring(self) -> Iterator[Trace]:
        """A shape, not a trace: Plotly moves it without drawing the front again."""
        if self.highlights.shown:
            x, y = self.places(self.highlights.shown)[0].tolist()
            around = {
                "x0": -_RING,
                "x1": _RING,
                "y0": -_RING,
                "y1": _RING,
                "xsizemode": "pixel",
                "ysizemode": "pixel",
            }
            outline = {"color": self.palette.shown, "width": 2.5}
            yield {"type": "circle", "xanchor": x, "yanchor": y, "line": outline, "opacity": 1, **around}
