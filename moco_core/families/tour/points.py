"""The complete graph between points."""

from dataclasses import replace

import numpy as np
import pandas as pd

from moco_core.engine.run import Run
from moco_core.families.location.distances import DISTANCE, distances
from moco_core.families.location.places import names_of, places_of
from moco_core.model.choices import DEFAULT_DECIMALS
from moco_core.model.dataset import LEG, Dataset
from moco_core.model.errors import InputError
from moco_core.model.numbers import off_grid, plain
from moco_core.model.problem import Problem

MOST_POINTS = 1000


def links_between(points: Dataset, metric: str | None, decimals: int) -> Dataset:
    """A row for each pair of points, with the distance that location would measure."""
    if not 2 <= len(points.table) <= MOST_POINTS:
        raise InputError(
            f"A tour takes from 3 to {MOST_POINTS:,} points, and these are {len(points.table):,}."
        )
    problem = Problem(points, "location", [DISTANCE], metric=metric, decimals=decimals)
    column = distances(problem, DISTANCE, places_of(problem), Run())
    nodes, pairs = pd.Index(names_of(points), dtype=str), np.triu_indices(len(points.table), 1)
    lengths = column.integers[pairs]
    if column.places:
        lengths = pd.array(
            [plain(off_grid(length, column.places)) for length in lengths.tolist()], dtype="str"
        )
    ends = {end: pd.Categorical.from_codes(codes, nodes) for end, codes in zip(("from", "to"), pairs)}
    x, y = (points.numbers(name, DEFAULT_DECIMALS) for name in points.place_pair or ())
    places = {axis: c.integers / 10**c.places for axis, c in zip("xy", (x, y))}
    return Dataset(
        pd.DataFrame(ends | {column.name: lengths}),
        notes=(*points.notes, *column.notes),
        row_word=LEG,
        ends=("from", "to"),
        coordinates=pd.DataFrame(places, index=nodes),
        geographic=column.name != DISTANCE,
        mark=".",
        mark_is_stated=True,
        points=points,
        measured_by=_measure(metric, decimals),
    )


def _measure(metric: str | None, decimals: int) -> str:
    return f"{metric or 'usual'} to {int(decimals)} places"


def as_links(data: Dataset, metric: str | None, decimals: int) -> Dataset:
    """Links that were made from points are made anew once they are to be measured otherwise."""
    if data.has_points:
        return links_between(data, metric, decimals)
    if data.points is not None and data.measured_by != _measure(metric, decimals):
        return replace(links_between(data.points, metric, decimals), formulas=data.formulas)
    return data
