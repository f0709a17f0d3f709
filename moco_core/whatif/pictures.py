"""Pictures of what a scenario changes, and of which elements the front uses."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from moco_core.analysis.elements import element_names
from moco_core.model.cells import as_text
from moco_core.model.dataset import Dataset
from moco_core.model.elements import rows_in
from moco_core.model.family import family_of, has_links
from moco_core.model.project import Project
from moco_core.model.result import Solution
from moco_core.plots.layout import layout_of
from moco_core.plots.marked import Group
from moco_core.plots.palette import LIGHT, Palette
from moco_core.plots.pictures import is_listed, marked_picture
from moco_core.whatif.findings import Finding, difference
from moco_core.whatif.importance import Usage, used
from moco_core.whatif.variant import Variant


def difference_picture(
    base: Project, before: Solution | None, variant: Variant, finding: Finding, palette: Palette = LIGHT
) -> go.Figure:
    """Drawn on the base's rows, followed by the scenario's new ones."""
    after = finding.pick
    if before and after:
        changed = difference(before, finding)
        kept, dropped, added = changed.kept, changed.dropped, changed.added
    else:
        kept, dropped, added = [], used(before) if before else [], used(after) if after else []
    lost, gained = ("in the base", "now") if base.dataset.program else ("dropped", "added")
    is_new, has_labels = variant.origin < 0, is_listed(base.family)
    place = np.where(is_new, len(base.dataset.table) + np.cumsum(is_new) - 1, variant.origin)

    def drawn(elements: Iterable[int | str]) -> list[int | str]:
        return [element if isinstance(element, str) else int(place[element]) for element in elements]

    def group(name: str, elements: list[int | str], colour: str, symbol: str, dash: str = "solid") -> Group:
        is_old = elements is dropped
        project, solution = (base, before) if is_old else (variant.project, after)
        elements = elements if is_old else list(map(variant.row_of, elements))
        labels = element_names(project.problem(), solution, elements) if solution and has_labels else []
        return Group(
            name, elements if is_old else drawn(elements), colour, symbol, dash, 3 if is_old else 4.5, labels
        )

    groups = [
        group("kept", kept, palette.supported, "square"),
        group(lost if after else "the base's pick", dropped, palette.bottleneck, "square-open", "dot"),
        group(gained, added, palette.fair, "diamond"),
    ]
    if finding.result is None:
        groups = [replace(group("the base's pick", dropped, palette.supported, "square"), width=4.5)]
    if not has_labels:
        groups.append(
            Group("closed", [*drawn(variant.closed), *_gone(base, variant)], palette.ink, "x", width=0)
        )
        groups.append(Group("forced", drawn(variant.forced), palette.ink, "star", width=0))
    return marked_picture(replace(base, dataset=_with_new_rows(base, variant)).problem(), groups, palette)


def _gone(base: Project, variant: Variant) -> list[int | str]:
    rows = np.setdiff1d(np.arange(len(base.dataset.table)), variant.origin).tolist()
    return rows if has_links(base) else [rows_in(base).names(row)[0] for row in rows]


def _with_new_rows(base: Project, variant: Variant) -> Dataset:
    old, new, is_new = base.dataset, variant.project.dataset, variant.origin < 0
    if is_listed(base.family):
        return old
    if not has_links(base):
        gone = np.setdiff1d(np.arange(len(old.table)), variant.origin)
        return new if not len(gone) else replace(new, table=_stacked(new, old, gone), row_numbers=None)
    if not is_new.any():
        return old
    table = _stacked(old, new, np.flatnonzero(is_new))
    joined = replace(old, table=table, ends=old.end_pair, row_numbers=None, data_rows=None)
    if family_of(base).rows == "pairs" or old.has_pairs:
        return joined
    nodes = old.network.nodes.append(new.network.nodes).unique()
    table = table.assign(**{end: pd.Categorical(table[end], nodes) for end in old.end_pair})
    if layout_of(old).given:
        known = pd.concat([places for places in (old.coordinates, new.coordinates) if places is not None])
        return replace(joined, table=table, coordinates=known)
    return replace(joined, table=table, coordinates=_drawn_places(old), geographic=False)


@lru_cache(maxsize=4)
def _drawn_places(data: Dataset) -> pd.DataFrame:
    """A new link must not move the nodes. The factor keeps the places from being taken for degrees."""
    return pd.DataFrame(layout_of(data).places * 1000, index=data.network.nodes, columns=["x", "y"])


def _stacked(first: Dataset, second: Dataset, rows: np.ndarray) -> pd.DataFrame:
    """Some of the second's rows below the first's, with the columns that name them lined up."""
    roles = [(d.named_ends or (d.naming_column, *(d.place_pair or ()))) for d in (second, first)]
    below = second.table.take(rows).rename(
        columns=dict(zip(*roles)) if len(roles[0]) == len(roles[1]) else {}
    )
    below = below.loc[:, ~below.columns.duplicated()].reindex(columns=first.columns)
    return pd.DataFrame(
        {c: pd.concat([as_text(first.table[c]), as_text(below[c])], ignore_index=True) for c in first.columns}
    )


def usage_picture(project: Project, usage: Usage, palette: Palette = LIGHT) -> go.Figure:
    def group(kind: str, colour: str, symbol: str, width: float) -> Group:
        places = usage.in_(kind)
        elements, labels = [usage.elements[p] for p in places], [usage.names[p] for p in places]
        return Group(f"in {kind}", elements, colour, symbol, "solid", width, labels)

    groups = [group("all", palette.supported, "square", 6), group("some", palette.unsupported, "diamond", 3)]
    # On a large graph, the faint background already stands for the unused links.
    if len(usage.counts) <= 2500 or is_listed(project.family):
        unused = group("none", palette.faint, "circle", 1.5)
        groups = [*groups, unused] if is_listed(project.family) else [unused, *groups[::-1]]
    return marked_picture(project.problem(), groups, palette)
