"""Solutions as rows of a table that takes clicks."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from moco_core.analysis.breakdown import breakdown
from moco_core.analysis.elements import described
from moco_core.dashboard.explore import state
from moco_core.dashboard.explore.answer import Answer
from moco_core.dashboard.text import escaped
from moco_core.model.family import family_of
from moco_core.model.numbers import plain
from moco_core.model.result import Solution, Values
from moco_core.model.scale import Axis

_MOST_DESCRIBED = 400
_MOST_EXACT_DIGITS = 15


def value_columns(axes: Sequence[Axis], rows: Sequence[Values]) -> dict[str, list[object]]:
    """Numbers, so that they sort; text where a browser would round them."""
    columns: dict[str, list[object]] = {}
    for axis, values in zip(axes, zip(*rows)):
        fits = max(map(abs, values)) * 10**axis.places < 10**_MOST_EXACT_DIGITS
        fits &= not axis.is_product or len({round(v, axis.places) for v in values}) == len(set(values))
        columns[axis.label] = [float(value) if fits else plain(value, True) for value in values]
    return columns


def frame_of(
    answer: Answer, solutions: Sequence[Solution], leading: Mapping[str, Sequence[object]]
) -> pd.DataFrame:
    parts = [leading, value_columns(answer.front.axes, [solution.values for solution in solutions])]
    if len(solutions) <= _MOST_DESCRIBED:
        problem = answer.project.problem()
        words = {family_of(problem).noun: [described(problem, solution) for solution in solutions]}
        parts.insert(1 if family_of(problem).is_single else 2, words)
    return joined_columns(parts)


def joined_columns(parts: Sequence[Mapping[str, Sequence[object]]]) -> pd.DataFrame:
    """An objective may share its name with a column of ours."""
    columns: dict[str, Sequence[object]] = {}
    for name, cells in (column for part in parts for column in part.items()):
        while name in columns:
            name += " "
        columns[name] = cells
    return pd.DataFrame(columns)


def number_formats(axes: Sequence[Axis], frame: pd.DataFrame) -> dict[str, Any]:
    return {
        axis.label: st.column_config.NumberColumn(format=f"%,.{axis.places}f")
        for axis in axes
        if axis.label in frame and frame[axis.label].dtype == float
    }


def clickable(answer: Answer, name: str, solutions: Sequence[Solution], frame: pd.DataFrame) -> None:
    """A click on any cell shows that row's solution."""
    key = f"table-{name}"

    def clicked() -> None:
        for row, _ in st.session_state[key].selection.cells[:1]:
            if row < len(solutions):
                state.click(answer.project, solutions[row])

    # A long table stays as it is, so that the browser need not load it again after each click.
    shown = answer.shown.values if answer.shown and len(solutions) <= _MOST_DESCRIBED else None
    matching = [solution for solution in solutions if solution.values == shown]
    # Of solutions that tie, only the one on show is marked.
    exact = [solution for solution in matching if answer.shown and solution.elements == answer.shown.elements]
    marks = ["▶" if solution in (exact or matching) else "" for solution in solutions]
    st.dataframe(
        frame.set_axis(pd.Index(marks, name=" ")),
        key=key,
        on_select=clicked,
        selection_mode="single-cell",
        column_config=number_formats(answer.front.axes, frame)
        | {"_index": st.column_config.Column(width=32)},
    )


def solutions_table(answer: Answer) -> None:
    front = answer.front
    solutions = front.solutions if answer.kept is None else [front.solutions[row] for row in answer.kept]
    if not solutions:
        return

    def build() -> pd.DataFrame:
        kinds = {True: "supported", False: "unsupported", None: "found"}
        return frame_of(answer, solutions, {"point": [kinds[solution.supported] for solution in solutions]})

    frame = state.memo("solutions", (front, state.limits(answer.project)), build)
    clickable(answer, "solutions", solutions, frame)
    if len(solutions) > _MOST_DESCRIBED and answer.shown:
        st.text(f"On show: {described(answer.project.problem(), answer.shown)}")


def breakdown_table(answer: Answer) -> None:
    assert answer.shown is not None
    for table in breakdown(answer.project.problem(), answer.front.axes, answer.shown):
        if table.rows:
            cells = [[c if isinstance(c, str) else plain(c, True) for c in row] for row in table.rows]
            frame = joined_columns([{name: column} for name, column in zip(table.header, zip(*cells))])
            numbers = [n for n, cell in zip(frame, table.rows[-1]) if not isinstance(cell, str)]
            right = {name: st.column_config.TextColumn(alignment="right") for name in numbers}
            st.dataframe(frame, hide_index=True, column_config=right)
        if table.remark:
            st.caption(escaped(table.remark))
