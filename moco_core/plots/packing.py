"""The chosen items against their limits, beside those left out."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

import numpy as np
import plotly.graph_objects as go

from moco_core.analysis.elements import bottlenecks, rows_of
from moco_core.analysis.rules.fit import marks_of
from moco_core.model.errors import InputError
from moco_core.model.numbers import exact, off_grid, plain
from moco_core.model.problem import Problem
from moco_core.model.result import Solution
from moco_core.model.scale import Axis
from moco_core.model.scopes import rules_of
from moco_core.plots.palette import Palette, translucent
from moco_core.plots.rule_marks import clickable, signed
from moco_core.plots.style import Trace, figure_of, line, literal

# In percent of a stack's height.
_ROOM_FOR_A_NAME = 3.5
_HIGHEST_TILE = 10
_MOST_TILES = 100


def packing_picture(
    problem: Problem, axes: Sequence[Axis], solution: Solution, palette: Palette
) -> go.Figure:
    """One stack of the packed items for each capacity, as a share of it."""
    data, rows, marks = problem.data, rows_of(solution), marks_of(problem)
    worst = {bottleneck.row for bottleneck in bottlenecks(problem, axes, solution)}
    colours = [palette.bottleneck if row in worst else palette.shown for row in rows]
    traces: list[Trace] = []
    labels: list[str] = []

    def stack(label: str, items: list[int], shares: Sequence[float], remarks: Sequence[str]) -> Trace:
        names = signed(marks, [literal(data.row_names[row], 24) for row in items], items)
        is_packed = items is rows
        edge = {"color": palette.paper, "width": int(len(items) < 80)}
        labels.append(label)
        return {
            "type": "bar",
            "x": [len(labels) - 1] * len(items),
            "y": shares,
            "marker": {"color": colours if is_packed else translucent(palette.faint, 0.5), "line": edge},
            "text": [name if share >= _ROOM_FOR_A_NAME else "" for name, share in zip(names, shares)],
            "textposition": "inside",
            "insidetextanchor": "middle",
            "textangle": 0,
            "textfont": {"color": palette.paper if is_packed else palette.ink, "size": 11},
            "hovertext": [name + remark for name, remark in zip(names, remarks)],
            "hoverinfo": "text",
            "customdata": clickable(items),
            "name": f"packed: {len(rows):,} of {len(data.table):,} items" if is_packed else label,
            "showlegend": is_packed and len(labels) == 1,
        }

    def tiles(label: str, items: list[int]) -> Trace:
        count = len(items)
        return stack(label, items, [min(_HIGHEST_TILE, 100 / max(1, count))] * count, [""] * count)

    limits = _limits(problem)
    for name, limit in limits:
        column = data.numbers(name, problem.decimals)
        sizes = column.integers[rows]
        used = off_grid(int(sizes.sum()), column.places)
        label = f"{literal(column.name, 24)}<br>{plain(used, True)} of {plain(limit, True)}"
        shares = sizes / 10**column.places / float(abs(limit) or 1) * 100
        remarks = [f": {plain(off_grid(size, column.places))}" for size in sizes.tolist()]
        traces.append(stack(label, rows, shares.tolist(), remarks))
    if limits:
        top = np.column_stack([[-0.5, len(limits) - 0.5], [100, 100]])
        traces.append(line(top, "capacity", palette.ink, 1.5, "dash"))
    else:
        traces.append(tiles("packed", rows))
    if 0 < len(data.table) - len(rows) <= _MOST_TILES:
        traces.append(tiles("left out", sorted(set(range(len(data.table))) - set(rows))))
    x = {"tickvals": list(range(len(labels))), "ticktext": labels, "range": [-0.5, len(labels) - 0.5]}
    y = {"title": "share of the capacity", "ticksuffix": "%", "rangemode": "tozero", "visible": bool(limits)}
    return figure_of(traces, palette, xaxis=x, yaxis=y, barmode="relative", showlegend=True)


def _limits(problem: Problem) -> list[tuple[str, Fraction]]:
    """The capacities, and the rules that say the same of a column."""
    limits = [(name, exact(given, "A capacity")) for name, given in (problem.capacities or {}).items()]
    for rule in rules_of(problem):
        if (rule.verb, rule.sign, rule.per, rule.where) == ("total", "<=", "", ""):
            with suppress(InputError):
                limits.append((rule.column, exact(rule.amount, "The limit")))
    return limits
