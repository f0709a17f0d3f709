"""Clients joined to their nearest sites: on a map, or by their distances where there is none."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from moco_core.analysis.rules.fit import marks_of
from moco_core.families.location.places import Places
from moco_core.families.location.service import Service, service_of
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError
from moco_core.model.names import is_longitude
from moco_core.model.numbers import Array, off_grid, plain
from moco_core.model.problem import Problem
from moco_core.model.result import Solution
from moco_core.model.scale import Axis
from moco_core.plots.layout import flattened, layout_of
from moco_core.plots.network import graph_figure, link_labels, map_figure, name_labels
from moco_core.plots.palette import Palette, translucent
from moco_core.plots.rule_marks import clickable, rule_marks
from moco_core.plots.style import Trace, figure_of, line, literal, markers, strokes

_COORDINATE_DECIMALS = 6
_MOST_NAMED_SITES = 30


class Spots(NamedTuple):
    """Where each client and each site is drawn."""

    clients: Array
    sites: Array


def spots_of(problem: Problem, places: Places) -> Spots | None:
    """None for pairs whose clients or sites lack coordinates."""
    data = problem.data
    if not data.has_points and not data.has_pairs:
        nodes = layout_of(data).places
        return Spots(nodes, nodes[places.homes])
    if not (data.place_pair and places.sites.place_pair):
        return None
    with suppress(InputError):
        both = np.vstack([_coordinates(places.clients), _coordinates(places.sites)])
        in_degrees = problem.metric == "great-circle" or (data.has_pairs and is_longitude(data.place_pair[0]))
        both = flattened(both, 1 if data.geographic or in_degrees else None)
        return Spots(*np.split(both, [len(places.client_names)]))
    return None


def _coordinates(table: Dataset) -> Array:
    columns = [table.numbers(name, _COORDINATE_DECIMALS) for name in table.place_pair or ()]
    return np.column_stack([column.integers / 10**column.places for column in columns])


def spots_figure(problem: Problem, traces: Sequence[Trace], spots: Spots, palette: Palette) -> go.Figure:
    if problem.data.has_points or problem.data.has_pairs:
        return map_figure(traces, np.vstack(spots), palette)
    if (labels := link_labels(problem)) is None:
        return graph_figure(problem.data, traces, palette)
    notes = labels.annotations(palette)
    return graph_figure(problem.data, [*traces, labels.key()], palette, annotations=notes)


def sites_picture(problem: Problem, axes: Sequence[Axis], solution: Solution, palette: Palette) -> go.Figure:
    service = service_of(problem, solution.elements)
    places, away = service.places, service.distance.integers
    if (spots := spots_of(problem, places)) is None:
        return _by_distance(service, palette)
    is_out, ends, opened = service.is_out_of_reach, spots.sites[service.sites], places.candidates
    furthest = (away == away.max()) & (away > 0)
    traces = [line(strokes(spots.clients[~is_out], ends[~is_out]), "served by", palette.shown, 1.2)]
    if service.beyond:
        outside = strokes(spots.clients[is_out], ends[is_out])
        traces.append(line(outside, "too far", palette.bottleneck, 1.2, "dot", showlegend=False))
    else:
        traces.append(
            line(strokes(spots.clients[furthest], ends[furthest]), "furthest", palette.bottleneck, 3.5, "dot")
        )
    traces += _client_marks(service, spots.clients, palette)

    def site_marks(rows: Array, name: str, crowd: int, **marker: object) -> Trace:
        labels = name_labels([places.site_names[row] for row in rows], crowd, palette)
        return markers(spots.sites[rows], name, marker, customdata=clickable(rows), **labels)

    if places.are_apart and len(closed := np.setdiff1d(np.arange(len(spots.sites)), opened)):
        crowd = len(spots.clients) + len(spots.sites)
        traces.append(
            site_marks(closed, "not opened", crowd, color=palette.muted, size=9, symbol="square-open")
        )
    traces.append(site_marks(opened, "site", len(opened), color=palette.shown, size=14, symbol="square"))
    traces += rule_marks(marks_of(problem), spots.sites, palette)
    return spots_figure(problem, traces, spots, palette)


def _client_marks(service: Service, spots: Array, palette: Palette, named: bool = True) -> list[Trace]:
    """A mark's area shows the demand. Clients out of reach have a colour and a shape of their own."""
    places, distance, demand, is_out = (
        service.places,
        service.distance,
        service.demand,
        service.is_out_of_reach,
    )
    sizes, is_drawn = np.full(len(spots), 7.0), np.ones(len(spots), dtype=bool)
    if demand:
        largest = 26 if len(spots) <= 100 else 14
        sizes = np.maximum(largest * np.sqrt(demand.integers / max(int(demand.integers.max()), 1)), 3)
    site_at = np.full(len(spots), -1)
    if not places.are_apart:
        site_at[places.homes] = np.arange(len(places.homes))
        is_drawn[places.homes[places.candidates]] = False
    groups = [
        (
            f"client, sized by {literal(demand.name, 20)}" if demand else "client",
            ~is_out,
            palette.muted,
            "circle",
        )
    ]
    if service.beyond:
        groups.append(
            (f"out of reach: above {service.beyond.written}", is_out, palette.bottleneck, "diamond")
        )
    traces = []
    for name, is_in, colour, symbol in groups:
        # Under an open site a client shows only by its demand, and the site gives the name.
        rows = np.flatnonzero(is_in & (is_drawn | bool(demand)))
        crowd = len(spots) + len(places.site_names) * places.are_apart if named else 10**9
        labels = name_labels([places.client_names[row] * int(is_drawn[row]) for row in rows], crowd, palette)
        labels["hovertext"] = [
            "<br>".join(
                [
                    literal(f"{places.client_names[row]} → {places.site_names[service.sites[row]]}"),
                    *(
                        literal(f"{c.name}: {plain(off_grid(int(c.integers[row]), c.places), True)}")
                        for c in filter(None, (distance, demand))
                    ),
                ]
            )
            for row in rows
        ]
        if (site_at[rows] >= 0).all():
            labels["customdata"] = clickable(site_at[rows])
        marker = {"color": translucent(colour, 0.7) if demand else colour, "symbol": symbol, "opacity": 1}
        marker |= {"size": sizes[rows], "line": {"color": colour, "width": 1}}
        traces.append(markers(spots[rows], name, marker, **labels))
    return traces


def _by_distance(service: Service, palette: Palette) -> go.Figure:
    """A line for each open site, with its clients at their distances."""
    places, distance = service.places, service.distance
    opened, away = places.candidates, distance.integers / 10**distance.places
    lines = np.searchsorted(opened, service.sites)
    # Neighbours in distance step aside from each other.
    aside = (np.argsort(np.lexsort([away, lines])) % 3 - 1) * 0.16 * (len(away) > 4 * len(opened))
    starts = np.column_stack([np.zeros(len(opened)), np.arange(len(opened))])
    ends = starts.copy()
    np.maximum.at(ends[:, 0], lines, away)
    names = [places.site_names[site] for site in opened]
    hover = {
        "hovertext": [literal(name) for name in names],
        "hoverinfo": "text",
        "customdata": clickable(opened),
    }
    traces = [
        line(strokes(starts, ends), "served by", palette.shown, 1.2, showlegend=False),
        *_client_marks(service, np.column_stack([away, lines + aside]), palette, named=False),
        markers(starts, "site", {"color": palette.shown, "size": 14, "symbol": "square"}, **hover),
    ]
    if service.beyond and service.is_out_of_reach.any():
        edge = np.column_stack([[float(service.beyond.written)] * 2, [-0.6, len(opened) - 0.4]])
        traces.insert(0, line(edge, "reach", palette.bottleneck, 1.5, "dash", showlegend=False))
    y = {
        "tickvals": list(range(len(names))),
        "ticktext": [literal(name, 24) for name in names],
        "showticklabels": len(names) <= _MOST_NAMED_SITES,
        "showgrid": False,
        "range": [len(names) - 0.4, -0.6],
    }
    x = {"title": f"{literal(distance.name, 40)} to the nearest open site"}
    return figure_of(traces, palette, xaxis=x, yaxis=y, showlegend=True)
