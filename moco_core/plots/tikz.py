"""Figures of lines and marks, such as small graphs and fronts, as a LaTeX document of TikZ pictures."""

import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from functools import partial
from html import unescape
from itertools import groupby
from math import ceil, floor, log10
from typing import Any

import numpy as np
import plotly.graph_objects as go
from plotly.colors import hex_to_rgb

from moco_core.model.numbers import Array, plain
from moco_core.plots.style import Trace, padded

MOST_POINTS = 2000
# In centimetres. TeX cannot reckon with lengths beyond 5 m.
_WIDTH, _HEIGHT, _FURTHEST = 10.0, 7.5, 250
_POINTS_A_PIXEL = 0.6
_MOST_ZEROS = 5
_MARKS = {
    "circle": ("*", "o"),
    "circle-x": ("otimes", "otimes"),
    "square": ("square*", "square"),
    "diamond": ("diamond*", "diamond"),
    "triangle-up": ("triangle*", "triangle"),
    "pentagon": ("pentagon*", "pentagon"),
    "star": ("star", "star"),
    "x": ("x", "x"),
    "cross-thin": ("+", "+"),
}
_DASHES = {"dot": "dotted", "dash": "dashed", "dashdot": "dash dot"}
_SIDES = {"top": "above", "bottom": "below", "left": "left", "right": "right"}
_BESIDE = {"bottom": "above", "top": "below", "left": "right", "right": "left"}
_SPECIAL = {sign: rf"\{sign}" for sign in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    "−": "$-$",
    "×": r"$\times$",
}
_LEFT_OUT = f"TikZ takes lines and marks, up to {MOST_POINTS:,} of them. Save this figure as SVG."
_PREAMBLE = r"""% Made with MOCO Explorer. To paste a picture elsewhere, load TikZ and plotmarks.
\documentclass{article}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage{tikz}
\usetikzlibrary{plotmarks}
\pagestyle{empty}"""


def tikz_document(figures: Mapping[str, go.Figure]) -> bytes:
    """``figures`` maps a caption to a figure for a white page. One that TikZ cannot take is named as such."""
    parts = []
    for caption, figure in figures.items():
        picture = "\n".join(_Picture(figure).lines()) if _is_drawable(figure) else _LEFT_OUT
        heading = rf"\noindent\begin{{minipage}}{{\linewidth}}\textbf{{{tex(caption)}}}\par\smallskip"
        parts += [heading, picture, r"\end{minipage}\par\bigskip"]
    body = "\n".join(parts) or _LEFT_OUT
    return "\n".join(
        [_PREAMBLE, *_stand_ins(body), r"\begin{document}", body, r"\end{document}", ""]
    ).encode()


def tex(text: str) -> str:
    r"""
    >>> print(tex(r"50% of \input"))
    50\% of \textbackslash{}input
    """
    return "".join(_SPECIAL.get(sign, sign if sign.isprintable() else " ") for sign in text)


def _stand_ins(body: str) -> Iterator[str]:
    """pdfLaTeX stops at a letter that it has no font for, and so is given a question mark for each."""
    if foreign := sorted({sign for sign in body if not sign.isascii()}):
        yield r"\ifdefined\DeclareUnicodeCharacter"
        for sign in foreign:
            known = rf"\ifcsname u8:\detokenize{{{sign}}}\endcsname"
            yield rf"  {known}\else\DeclareUnicodeCharacter{{{ord(sign):04X}}}{{?}}\fi"
        yield r"\fi"


def _is_drawable(figure: go.Figure) -> bool:
    is_plain = not figure.layout.images and all(trace.type in ("scatter", "contour") for trace in figure.data)
    counts = [
        len(trace.x) / (1 if "markers" in getattr(trace, "mode", "") else 10)
        for trace in figure.data
        if is_plain
    ]
    return 0 < sum(counts) <= MOST_POINTS


def _label(markup: object) -> str:
    return tex(unescape(re.sub("<[^>]*>", "", str(markup))).strip())


def _paint(role: str, colour: str) -> str:
    """``role`` is draw, fill or text."""
    red, green, blue, *alpha = hex_to_rgb(colour) if colour[0] == "#" else re.findall(r"[\d.]+", colour)
    painted = f"{role}={{rgb,255:red,{red};green,{green};blue,{blue}}}"
    return f"{painted}, {role} opacity={alpha[0]}" if alpha else painted


def _is_unseen(colour: object) -> bool:
    return str(colour).replace(" ", "").endswith(",0)")


def _marker_at(marker: Trace, row: int) -> Trace:
    """A size, a colour or a symbol may be given for each mark."""
    return {name: value[row] if np.ndim(value) else value for name, value in marker.items()}


def _contour_line(trace: Trace) -> Trace:
    """Where the grid changes sign. A monotone function's contour runs one way, so sorting joins it up."""
    xs, ys, grid = (np.array(trace[name], dtype=float) for name in "xyz")
    found = []
    for along, across, values, order in ((xs, ys, grid, 1), (ys, xs, grid.T, -1)):
        for row, at in np.argwhere(values[:, :-1] * values[:, 1:] < 0):
            share = values[row, at] / (values[row, at] - values[row, at + 1])
            found.append((along[at] + share * (along[at + 1] - along[at]), across[row])[::order])
    x, y = np.array(sorted(found)).reshape(-1, 2).T
    return {"x": x, "y": y, "mode": "lines", "line": trace["line"], "name": trace["name"]}


def _ticks(axis: Trace, low: float, high: float) -> list[tuple[float, str]]:
    if "tickvals" in axis:
        return list(zip(axis["tickvals"], map(_label, axis.get("ticktext") or axis["tickvals"])))
    power = floor(log10((high - low) / 6))
    unit = next(unit for unit in (1, 2, 5, 10) if (high - low) / (unit * 10.0**power) <= 6)
    counts = range(ceil(low / (unit * 10.0**power)), floor(high / (unit * 10.0**power)) + 1)
    values = [Decimal(count * unit).scaleb(power).normalize() for count in counts]
    if abs(power) > _MOST_ZEROS:
        return [
            (float(value), rf"${count * unit}\cdot 10^{{{power}}}$") for count, value in zip(counts, values)
        ]
    return [(float(value), f"${plain(value)}$") for value in values]


class _Picture:
    def __init__(self, figure: go.Figure) -> None:
        self.layout: Trace = figure.layout.to_plotly_json()
        drawn = (trace.to_plotly_json() for trace in figure.data)
        self.traces = [_contour_line(trace) if trace["type"] == "contour" else trace for trace in drawn]
        self.axes = [self.layout.get(name, {}) for name in ("xaxis", "yaxis")]
        everything = np.vstack([self._values(trace) for trace in self.traces])
        known = everything[np.isfinite(everything).all(axis=1)]
        self.window = np.array([a.get("range") or padded(c) for a, c in zip(self.axes, known.T)], dtype=float)
        spans = self.window[:, 1] - self.window[:, 0]
        self.scale = np.array([_WIDTH, _HEIGHT]) / spans
        if "scaleanchor" in self.axes[1]:
            self.scale[:] = self.scale.min()
        self.size = spans * self.scale

    @staticmethod
    def _values(trace: Trace) -> Array:
        return np.column_stack([np.array(trace[name], dtype=float) for name in "xy"])

    def _paper(self, values: Any) -> Array:
        return np.asarray((np.array(values, dtype=float) - self.window[:, 0]) * self.scale)

    @staticmethod
    def _at(place: Any) -> str:
        x, y = np.clip(place, -_FURTHEST, _FURTHEST).round(3) + 0
        return f"({x:g},{y:g})"

    def lines(self) -> Iterator[str]:
        yield r"\begin{tikzpicture}[font=\footnotesize, line cap=round, line join=round]"
        yield from self._frame()
        for trace in self.traces:
            places = self._paper(self._values(trace))
            if drawn := [*self._strokes(trace, places), *self._marks(trace, places)]:
                yield f"% {_label(trace.get('name', ''))}"
                yield from drawn
        for shape in self.layout.get("shapes", ()):
            centre, radius = self._at(self._paper([shape["xanchor"], shape["yanchor"]])), shape["x1"]
            yield rf"\draw[{self._pen(shape['line'])}] {centre} circle ({radius * _POINTS_A_PIXEL:g}pt);"
        yield from map(self._note, self.layout.get("annotations", ()))
        yield from self._legend()
        yield r"\end{tikzpicture}"

    def _frame(self) -> Iterator[str]:
        for q, axis in enumerate(self.axes):
            if axis.get("visible", True):
                along, side = np.eye(2)[q], ("below", "left")[q]
                yield rf"\draw[gray] (0,0) -- {self._at(along * self.size)};"
                ticks = _ticks(axis, *sorted(self.window[q]))
                for value, text in ticks:
                    foot = along * (value - self.window[q, 0]) * self.scale[q]
                    tip = self._at(foot - 0.08 * along[::-1])
                    yield rf"\draw[gray] {self._at(foot)} -- {tip} node[{side}, black] {{{text}}};"
                away = 0.8 if q == 0 else 0.3 + 0.16 * max((len(text) for _, text in ticks), default=0)
                title = _label(axis.get("title", {}).get("text", ""))
                middle = self._at(along * self.size / 2 - away * along[::-1])
                yield rf"\node[rotate={90 * q}] at {middle} {{{title}}};"

    @staticmethod
    def _pen(line: Trace) -> str:
        width = f"line width={line.get('width', 2) * _POINTS_A_PIXEL:.2g}pt"
        return ", ".join(
            filter(None, [_paint("draw", line["color"]), width, _DASHES.get(line.get("dash", ""))])
        )

    def _look(self, trace: Trace) -> str:
        pen = self._pen(trace["line"]) if trace["line"].get("width", 2) else ""
        return ", ".join(
            filter(None, [pen, _paint("fill", trace["fillcolor"]) if "fillcolor" in trace else ""])
        )

    def _strokes(self, trace: Trace, places: Array) -> Iterator[str]:
        if "lines" not in trace["mode"]:
            return
        pieces = np.split(places, np.flatnonzero(np.isnan(places).any(axis=1)))
        corners = [_corners(piece[np.isfinite(piece).all(axis=1)]) for piece in pieces]
        if paths := [" -- ".join(map(self._at, path)) for path in corners if len(path) > 1]:
            yield rf"\begin{{scope}}\clip (0,0) rectangle {self._at(self.size)};"
            yield from (rf"  \path[{self._look(trace)}] {path};" for path in paths)
            yield r"\end{scope}"

    def _marks(self, trace: Trace, places: Array) -> Iterator[str]:
        rows = np.flatnonzero(((places >= 0) & (places <= self.size)).all(axis=1)).tolist()
        marker = trace.get("marker", {})
        if "markers" not in trace["mode"] or _is_unseen(marker["color"]) or not rows:
            return
        if marker.get("symbol") == "arrow":
            for row in rows:
                turn = f"shift={{{self._at(places[row])}}}, rotate={-marker['angle'][row]:.0f}"
                yield rf"\path[{_paint('fill', marker['color'])}, {turn}] (0,0) -- (-.08,-.2) -- (.08,-.2);"
            return
        for look, alike in groupby(rows, partial(_marker_at, marker)):
            yield self._plot(look, " ".join(self._at(places[row]) for row in alike))
        if "text" in trace["mode"]:
            side = " ".join(_SIDES[word] for word in trace["textposition"].split() if word in _SIDES)
            for row in rows:
                if text := _label(trace["text"][row]):
                    yield rf"\node[{side}] at {self._at(places[row])} {{{text}}};"

    @staticmethod
    def _plot(marker: Trace, places: str, largest: float = 30) -> str:
        shape, is_open, _ = marker.get("symbol", "circle").partition("-open")
        outline = marker.get("line", {})
        look = [
            _paint("draw", outline.get("color", marker["color"])),
            _paint("fill", marker["color"]),
            f"line width={outline.get('width', 2 if shape == 'x' else 1) * _POINTS_A_PIXEL:.2g}pt",
            f"mark={_MARKS.get(shape, _MARKS['circle'])[bool(is_open)]}",
            f"mark size={min(marker.get('size', 8), largest) * _POINTS_A_PIXEL / 2:.2g}pt",
        ]
        return rf"\path[only marks, {', '.join(look)}] plot coordinates {{{places}}};"

    def _note(self, note: Trace) -> str:
        place, text = self._paper([note["x"], note["y"]]), _label(note.get("text", ""))
        if note.get("showarrow", True):
            tip = self._at(place + np.array([note["ax"], -note["ay"]]) / 45)
            pen = _paint("draw", note["arrowcolor"])
            return rf"\draw[->, thick, {pen}] {self._at(place)} -- {tip} node[below] {{{text}}};"
        look = ["fill=white", "inner sep=1.5pt", f"text opacity={note.get('opacity', 1):g}"]
        if note.get("xanchor") in _BESIDE and note.get("yanchor") in _BESIDE:
            look.append(f"{_BESIDE[note['yanchor']]} {_BESIDE[note['xanchor']]}")
        look += [f"thick, {_paint('draw', note['bordercolor'])}"] if note.get("borderwidth") else []
        return rf"\node[{', '.join(look)}] at {self._at(place)} {{{text}}};"

    def _legend(self) -> Iterator[str]:
        """Below the picture, in rows."""
        x, y = 0.0, -1.4 if self.axes[0].get("visible", True) else -0.3
        for trace in self.traces:
            if not (name := _label(trace.get("name", ""))) or not trace.get("showlegend", len(trace["x"])):
                continue
            if x + (width := 0.9 + 0.14 * len(name)) > _WIDTH and x:
                x, y = 0, y - 0.45
            if "fillcolor" in trace:
                yield rf"\path[{self._look(trace)}] {self._at((x, y - 0.1))} rectangle ++(0.4,0.2);"
            elif "lines" in trace["mode"]:
                yield rf"\path[{self._look(trace)}] {self._at((x, y))} -- ++(0.4,0);"
            elif not _is_unseen(trace["marker"]["color"]):
                yield self._plot(_marker_at(trace["marker"], 0), self._at((x + 0.2, y)), 11)
            yield rf"\node[right] at {self._at((x + 0.4, y))} {{{name}}};"
            x += width


def _corners(path: Array) -> Array:
    """Without the points that lie on the way between their neighbours."""
    if len(path) < 3:
        return path
    before, after = path[1:-1] - path[:-2], path[2:] - path[1:-1]
    turns = np.abs(before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0]) > 1e-6
    return path[np.concatenate([[True], turns | ((before * after).sum(axis=1) <= 0), [True]])]
