"""A staffing: each worker's tasks stacked up against the worker's limit."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
import plotly.graph_objects as go

from moco_core.analysis.elements import bottlenecks, rows_of
from moco_core.analysis.rules.fit import marks_of
from moco_core.model.cells import Column, as_text
from moco_core.model.dataset import COUNT
from moco_core.model.elements import elements_in
from moco_core.model.groups import groups_in, staffing_ends
from moco_core.model.kinds import kind_named
from moco_core.model.names import find_column
from moco_core.model.numbers import off_grid, plain
from moco_core.model.problem import Problem
from moco_core.model.result import Solution
from moco_core.model.scale import Axis
from moco_core.model.scopes import groups_of, rules_of
from moco_core.plots.palette import Palette
from moco_core.plots.rule_marks import clickable, signed
from moco_core.plots.style import Trace, figure_of, line, literal, strokes

_MOST_NAMED = 40


def loads_picture(problem: Problem, axes: Sequence[Axis], solution: Solution, palette: Palette) -> go.Figure:
    data, rows, (task_end, worker_end) = problem.data, rows_of(solution), staffing_ends(problem)
    workers, names = groups_in(data, worker_end)
    column, limits = _load_and_limits(problem, axes, worker_end, workers)
    worst = {bottleneck.row for bottleneck in bottlenecks(problem, axes, solution)}
    tasks, sizes = as_text(data.table[task_end]).iloc[rows].tolist(), column.integers[rows]
    loads = [off_grid(int(sizes[workers[rows] == w].sum()), column.places) for w in range(len(names))]
    bars: Trace = {
        "type": "bar",
        "orientation": "h",
        "y": workers[rows],
        "x": sizes / 10**column.places,
        "width": 0.62,
        "marker": {
            "color": [palette.bottleneck if row in worst else palette.shown for row in rows],
            "line": {"color": palette.paper, "width": 1.5},
        },
        "text": [literal(task, 24) for task in signed(marks_of(problem), tasks, rows)],
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "textfont": {"color": palette.paper, "size": 11},
        "hovertext": [
            f"{literal(task)}: {plain(off_grid(size, column.places), True)}"
            for task, size in zip(tasks, sizes.tolist())
        ],
        "hoverinfo": "text",
        "customdata": clickable(rows),
        "name": f"one {literal(task_end, 24)}",
    }
    traces = [bars]
    if limits:
        ends = np.array([(float(limit), worker) for worker, limit in limits.items()])
        traces.append(line(strokes(ends - (0, 0.42), ends + np.array([0, 0.42])), "limit", palette.ink, 2))
    labels = [
        f"{literal(name, 20)}: {plain(load, True)}" + (f" of {plain(limits[w], True)}" if w in limits else "")
        for w, (name, load) in enumerate(zip(names, loads))
    ]
    y = {"tickvals": list(range(len(names))), "ticktext": labels, "range": [len(names) - 0.4, -0.6]}
    y |= {"showticklabels": len(names) <= _MOST_NAMED, "showgrid": False, "ticklabelstandoff": 6}
    x = {"title": literal(column.name, 40), "rangemode": "tozero"}
    small_text = {"minsize": 8, "mode": "hide"}
    return figure_of(
        traces, palette, xaxis=x, yaxis=y, barmode="relative", uniformtext=small_text, showlegend=True
    )


def _load_and_limits(
    problem: Problem, axes: Sequence[Axis], worker_end: str, workers: np.ndarray
) -> tuple[Column, dict[int, Fraction]]:
    """What a rule limits for each worker; failing that, what is shared out, or else the number of tasks."""
    data = problem.data
    for rule in rules_of(problem):
        if rule.sign != ">=" and not rule.where and find_column(rule.per, data.columns) == [worker_end]:
            groups = groups_of(rule, elements_in(problem), problem.decimals, []).each()
            limits = {int(workers[rows[0]]): limit for rows, limit in groups}
            return data.numbers(rule.column or COUNT, problem.decimals), limits
    shared = (a.column for a in axes if find_column(kind_named(a.kind).group, data.columns) == [worker_end])
    return data.numbers(next(shared, COUNT), problem.decimals), {}
