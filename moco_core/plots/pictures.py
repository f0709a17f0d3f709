"""Each family's pictures: of one solution, and of elements in coloured groups."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from moco_core.analysis.elements import bottlenecks, rows_of
from moco_core.analysis.rules.fit import marks_of
from moco_core.analysis.sentence import amount
from moco_core.model.elements import elements_in
from moco_core.model.numbers import Array, off_grid, plain
from moco_core.model.problem import Problem
from moco_core.model.result import Solution
from moco_core.model.scale import Axis
from moco_core.plots.link_labels import LinkLabels, link_texts
from moco_core.plots.loads import loads_picture
from moco_core.plots.marked import Group, as_tiles, between_sides, on_graph, on_map, sides_figure, two_sides
from moco_core.plots.network import network_picture
from moco_core.plots.packing import packing_picture
from moco_core.plots.palette import LIGHT, Palette, translucent
from moco_core.plots.rule_marks import clickable, rule_marks, signed
from moco_core.plots.sites import sites_picture
from moco_core.plots.style import Trace, figure_of, line, literal, markers, strokes

_MOST_LABELS = 30
_MOST_LABELLED_PAIRS = 10
_MOST_FAINT_LINES = 400
_MOST_BARS = 60
_MOST_OTHERS = 100


class Pictures(NamedTuple):
    of_solution: Callable[[Problem, Sequence[Axis], Solution, Palette], go.Figure]
    of_groups: Callable[[Problem, Sequence[Group], Palette], go.Figure]


def solution_picture(
    problem: Problem, axes: Sequence[Axis], solution: Solution, palette: Palette = LIGHT
) -> go.Figure:
    return PICTURES[problem.family].of_solution(problem, axes, solution, palette)


def marked_picture(problem: Problem, groups: Sequence[Group], palette: Palette) -> go.Figure:
    return PICTURES[problem.family].of_groups(problem, [g for g in groups if len(g.elements)], palette)


def is_listed(family: str) -> bool:
    """Whether groups of elements are shown by their labels alone."""
    return PICTURES[family].of_groups is as_tiles


def matching_picture(
    problem: Problem, axes: Sequence[Axis], solution: Solution, palette: Palette
) -> go.Figure:
    """The two sides in columns, with the chosen pairs joined. A staffing shows the workers' loads."""
    if problem.assign_each is not None:
        return loads_picture(problem, axes, solution, palette)
    rows = rows_of(solution)
    (left, right), sides = two_sides(problem.data, palette)
    traces = [
        line(strokes(left[rows], right[rows]), "chosen pairs", palette.shown, 3 if len(rows) < 30 else 1)
    ]
    if len(left) <= _MOST_FAINT_LINES:
        traces.insert(0, line(strokes(left, right), "allowed", translucent(palette.faint, 0.7), 1))
    if worst := [bottleneck.row for bottleneck in bottlenecks(problem, axes, solution)]:
        marker = {"symbol": "x", "size": 13, "color": palette.bottleneck}
        traces.append(
            markers(0.15 * left[worst] + 0.85 * right[worst], "bottleneck", marker, hoverinfo="skip")
        )
    # Lines cross, so each worker's pairs have their spots at a distance of their own.
    spots = left + (right - left) * (0.25 + 0.65 * abs(left[:, 1:]))
    pairs = list(range(len(left))) if len(left) <= _MOST_FAINT_LINES else rows
    names = [literal(" → ".join(elements_in(problem).names(row))) for row in pairs]
    hidden = {"color": "rgba(0,0,0,0)", "size": 6}
    hover = {"hovertext": names, "hoverinfo": "text", "showlegend": False}
    traces.append(markers(spots[pairs], "pairs", hidden, customdata=clickable(pairs), **hover))
    figure = sides_figure([*traces, *rule_marks(marks_of(problem), spots, palette), *sides], palette)
    if len(rows) <= _MOST_LABELLED_PAIRS and (named := link_texts(problem, rows))[0]:
        # Near the left ends, where no two chosen pairs meet.
        labels = LinkLabels(*named, 0.8 * left[rows] + 0.2 * right[rows])
        figure.add_trace(labels.key("pairs show")).update_layout(annotations=labels.annotations(palette))
    return figure


def standing_picture(
    problem: Problem, axes: Sequence[Axis], solution: Solution, palette: Palette
) -> go.Figure:
    """Where the chosen alternative stands among all of them, in each objective."""
    data, (chosen,) = problem.data, rows_of(solution)
    others = np.arange(0, len(data.table), -(-len(data.table) // _MOST_OTHERS))
    traces: list[Trace] = []
    own, marks = [], marks_of(problem)
    for position, axis in enumerate(axes):
        column = data.numbers(axis.column, problem.decimals)
        merit = _from_worst_to_best(axis.sign * column.integers.astype(float))
        own.append((merit[chosen], position))
        cells = (off_grid(cell, column.places) for cell in column.integers[others].tolist())
        traces.append(
            markers(
                np.column_stack([merit[others], np.full(len(others), position)]),
                "the others" if len(others) == len(data.table) else "some of the others",
                {"color": palette.faint, "size": 9},
                hovertext=[literal(f"{data.row_names[r]}: {amount(axis, c)}") for r, c in zip(others, cells)],
                hoverinfo="text",
                customdata=clickable(others),
                showlegend=not position,
            )
        )
        spots = np.column_stack([merit, np.full(len(merit), position)])
        traces += [mark | {"showlegend": not position} for mark in rule_marks(marks, spots, palette)]
    traces.append(
        markers(
            np.array(own),
            literal(data.row_names[chosen], 40),
            {"color": palette.shown, "size": 15, "symbol": "diamond"},
            mode="markers+text",
            text=[literal(amount(axis, value)) for axis, value in zip(axes, solution.values)],
            textposition="top center",
            hoverinfo="skip",
            legendrank=1,
        )
    )
    x = {"tickvals": [0, 1], "ticktext": ["worst", "best"], "range": [-0.15, 1.15], "zeroline": False}
    y = _rows_named([axis.name for axis in axes]) | {"showgrid": True}
    return figure_of(traces, palette, xaxis=x, yaxis=y, showlegend=True)


def _from_worst_to_best(costs: Array) -> Array:
    return np.asarray(1 - (costs - costs.min()) / (np.ptp(costs) or 1))


def _rows_named(names: Sequence[str]) -> dict[str, object]:
    ticks = {"tickvals": list(range(len(names))), "ticktext": [literal(name, 24) for name in names]}
    return ticks | {"range": [len(names) - 0.4, -0.6], "zeroline": False}


def variables_picture(
    problem: Problem, axes: Sequence[Axis], solution: Solution, palette: Palette
) -> go.Figure:
    """The variables that are not 0; of many, the largest."""
    values = solution.elements if isinstance(solution.elements, dict) else {}
    used = [name for name, value in values.items() if value]
    largest = set(sorted(used, key=lambda name: -abs(float(values[name])))[:_MOST_BARS])
    names = [name for name in used if name in largest]
    numbers = {name: row for row, name in enumerate(problem.data.row_names)}
    rows = [numbers[name] for name in names]
    bars = {
        "customdata": clickable(rows),
        "type": "bar",
        "orientation": "h",
        "y": list(range(len(names))),
        "x": [float(values[name]) for name in names],
        "text": [plain(values[name], True) for name in names],
        "hovertext": [f"{literal(name)} = {plain(values[name], True)}" for name in names],
        "hoverinfo": "text",
        "marker": {"color": palette.shown},
        "insidetextfont": {"color": palette.paper},
    }
    title = "variables that are not 0" + (f": the largest {len(names)} of {len(used):,}" * (names != used))
    y = _rows_named(signed(marks_of(problem), names, rows))
    y |= {"showticklabels": False} if len(names) > _MOST_LABELS else {}
    return figure_of([bars], palette, xaxis={"title": title if used else "every variable is 0"}, yaxis=y)


PICTURES = {
    "path": Pictures(network_picture, on_graph),
    "tree": Pictures(network_picture, on_graph),
    "tour": Pictures(network_picture, on_graph),
    "choice": Pictures(standing_picture, as_tiles),
    "assignment": Pictures(matching_picture, between_sides),
    "knapsack": Pictures(packing_picture, as_tiles),
    "location": Pictures(sites_picture, on_map),
    "program": Pictures(variables_picture, as_tiles),
}
