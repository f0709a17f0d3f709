"""A map of clients joined to their nearest sites."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go

from moco_core.analysis.rules.fit import marks_of
from moco_core.engine.run import Run
from moco_core.families.location.distances import distances, places_of
from moco_core.model.numbers import Array
from moco_core.model.problem import Problem, objectives_of
from moco_core.model.result import Solution
from moco_core.model.scale import Axis
from moco_core.plots.layout import flattened, layout_of
from moco_core.plots.network import graph_figure, map_figure, name_labels
from moco_core.plots.palette import Palette
from moco_core.plots.rule_marks import clickable, rule_marks
from moco_core.plots.style import Trace, line, markers, strokes

_COORDINATE_DECIMALS = 6


def sites_picture(problem: Problem, axes: Sequence[Axis], solution: Solution, palette: Palette) -> go.Figure:
    """Nearest is by the first objective's column, measured as the solver does."""
    data, opened = problem.data, places_of(replace(problem, candidates=list(solution.elements)))
    measured = distances(problem, objectives_of(problem)[0].column, opened, Run()).integers
    away = np.where(measured < 0, np.inf, measured)
    places = drawn_places(problem)
    traces = _service(places, opened.names, opened.sites, away, palette)
    traces += rule_marks(marks_of(problem), places, palette)
    return map_figure(traces, places, palette) if data.has_points else graph_figure(data, traces, palette)


def drawn_places(problem: Problem) -> Array:
    data = problem.data
    if not data.has_points:
        return layout_of(data).places
    columns = [data.numbers(name, _COORDINATE_DECIMALS) for name in data.place_pair or ()]
    places = np.column_stack([column.integers / 10**column.places for column in columns])
    return flattened(places, 1 if data.geographic or problem.metric == "great-circle" else None)


def _service(places: Array, names: Sequence[str], sites: Array, away: Array, palette: Palette) -> list[Trace]:
    nearest, reach = sites[away.argmin(axis=1)], away.min(axis=1)
    clients = np.setdiff1d(np.arange(len(places)), sites)
    furthest = np.flatnonzero((reach == reach.max()) & (reach > 0))

    def marks(rows: Array, name: str, **marker: object) -> Trace:
        labels = name_labels([names[row] for row in rows], len(places), palette)
        return markers(places[rows], name, marker, customdata=clickable(rows), **labels)

    return [
        line(strokes(places, places[nearest]), "served by", palette.shown, 1.2),
        line(
            strokes(places[furthest], places[nearest[furthest]]), "furthest", palette.bottleneck, 3.5, "dot"
        ),
        marks(clients, "client", color=palette.muted, size=7),
        marks(sites, "site", color=palette.shown, size=14, symbol="square"),
    ]
