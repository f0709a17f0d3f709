"""The left half of the answer: the objective space and its other views."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from moco_core.analysis.sentence import one_for_each_member
from moco_core.dashboard import workspace
from moco_core.dashboard.explore import state, wording
from moco_core.dashboard.explore.answer import Answer, methods_for, on_the_side, own_plan, utility_of
from moco_core.dashboard.explore.chart import chart
from moco_core.dashboard.explore.members import compared_solutions
from moco_core.dashboard.explore.state import bound, bound_to_view
from moco_core.dashboard.explore.ties import shared_points
from moco_core.model.discrete import has_endless_front
from moco_core.model.steps import Step
from moco_core.plots import many_objectives
from moco_core.plots.objective_space import FIRST_LAYERS, LAYERS, Highlights, objective_space

_PLANE, _PARALLEL, _MATRIX, _SPACE, _BARS = (
    "Two at a time",
    "Parallel lines",
    "Every pair",
    "3-D",
    "Sorted bars",
)
_AXES_OF_VIEW = {_PLANE: ("Across", "Up"), _SPACE: ("Across", "Deep", "Up")}
_PICK_NAMES = {
    "supported": "fairest of these",
    "max-ordering": "max-ordering",
    "lexicographic": "lexicographic",
    "utility": "best utility",
}
_MOST_IN_MATRIX = 5
_MOST_WHILE_SOLVING = 500
_PHASE_TWO_SECONDS = 3.0
# Above this, the layer that needs a solve of its own waits to be asked for.
_MOST_ROWS_FOR_PHASE_TWO = 1000


def front_panel(answer: Answer) -> None:
    count = len(answer.front.axes)
    if count == 1:
        st.info("With one objective there is nothing to trade off. Add a second one in the sidebar.")
        return
    with st.container(horizontal=True, vertical_alignment="center", key="front-tools"):
        view = _view_choice(answer)
        with st.popover("Layers" if count == 2 else "Axes", icon=":material/layers:", type="tertiary"):
            objectives = _axes_choice(answer, view)
            layers = _layer_choice(answer) if view == _PLANE else []
        normalise = answer.project.settings.normalise
        equal = bound("normalise", normalise, lambda on: state.edit_settings(normalise=on))
        st.toggle("Equal scales", help=wording.NORMALISE_HELP, **equal)
        if count == 2 and answer.can_narrow and len(answer.front) > 2:
            st.caption("Drag a box to narrow it down.")
    figure = front_figure(answer, view, objectives, layers)

    def show(row: int) -> None:
        state.click(answer.project, answer.front.solutions[row])

    def narrow(box: Mapping[str, Sequence[float]]) -> None:
        ranges = _brushed_ranges(answer, view, objectives, box)
        if ranges and (limits := answer.front.limits_around(ranges)):
            state.set_limits(answer.project, state.limits(answer.project) | limits)
        else:
            st.toast("That box holds no trade-off, so nothing changed.")

    takes_brush = answer.can_narrow and view in (_PLANE, _PARALLEL, _MATRIX)
    chart(figure, "Trade-offs", show, narrow if takes_brush else None)


def _brushed_ranges(
    answer: Answer, view: str, objectives: Sequence[int], box: Mapping[str, Sequence[float]]
) -> Mapping[int, Sequence[float]]:
    if view == _PARALLEL:
        return many_objectives.parallel_ranges(answer.front, _highlights(answer), box["x"], box["y"])
    if view == _PLANE:
        return dict(zip(objectives, (box["x"], box["y"])))
    return {objectives[int(name[1:] or 1) - 1]: ends for name, ends in box.items()}


def growing_front(answer: Answer) -> go.Figure:
    """While the solve runs."""
    pick = answer.pick.values if answer.pick else None
    if one_for_each_member(answer.front.axes) and pick:
        return many_objectives.sorted_outcomes(answer.front.axes, {"on show": pick}, state.palette())
    # Few enough points to draw again at every poll, so that Stop stays quick.
    front = answer.front
    drawn = np.arange(0, len(front), -(-len(front) // _MOST_WHILE_SOLVING))
    return objective_space(front, highlights=Highlights(shown=pick, drawn=drawn), palette=state.palette())


def front_figure(answer: Answer, view: str, objectives: Sequence[int], layers: Sequence[str]) -> go.Figure:
    front, palette, highlights = answer.front, state.palette(), _highlights(answer)
    if view == _BARS:
        return many_objectives.sorted_outcomes(front.axes, compared_solutions(answer), palette)
    if view == _PARALLEL:
        return many_objectives.parallel_coordinates(front, highlights, palette)
    if view != _PLANE:
        draw = many_objectives.scatter_matrix if view == _MATRIX else many_objectives.three_dimensions
        return draw(front, highlights, objectives, palette)
    if "phase-2 triangle" in layers or "ranked tries" in layers:
        highlights = replace(highlights, steps=_phase_two(answer))
    pair = (objectives[0], objectives[1])
    return objective_space(front, answer.outcomes, highlights, pair, layers, palette)


def _highlights(answer: Answer) -> Highlights:
    pick = answer.pick.values if answer.pick else None
    utility, own = answer.project.settings.utility, own_plan(answer.project)
    pinned = {name: pin.values for name, pin in state.pins(answer.project).items()}
    # A plan over its budget still has a place. Half a route has none.
    if own and own.values and (own.fits or answer.project.options.get("capacities")):
        pinned["mine" if own.is_solution else "mine, not allowed"] = own.values
    return Highlights(
        shown=answer.shown.values if answer.shown else None,
        fair=answer.fair.values if answer.fair else None,
        pick=pick if answer.concept in _PICK_NAMES or not answer.proved else None,
        pick_name=_PICK_NAMES.get(answer.concept, "") if answer.proved else "best so far",
        pinned=pinned,
        kept=answer.kept,
        shared=shared_points(answer),
        level=pick if answer.concept == "max-ordering" and answer.proved else None,
        utility=utility_of(utility, answer.front.axes) if utility else None,
    )


def _phase_two(answer: Answer) -> Sequence[Step]:
    """The real method's own steps, from a short solve beside the page."""
    if not answer.proved or answer.kept is not None:
        return ()
    settings = replace(
        answer.project.settings,
        concept="max-ordering",
        method="two-phase",
        weights=answer.outcomes.weights,
        reference=answer.outcomes.reference,
        normalise=False,
        time_limit=_PHASE_TWO_SECONDS,
    )
    result = on_the_side(replace(answer.project, settings=settings), "phase-2", steps=True)
    return result.steps if result else ()


def _view_choice(answer: Answer) -> str:
    axes = answer.front.axes
    views = [_PLANE] if len(axes) == 2 else [_PARALLEL, _PLANE, _MATRIX, _SPACE]
    if one_for_each_member(axes):
        views.insert(0, _BARS)
    if len(views) == 1:
        return views[0]
    default = _PLANE if answer.concept == "utility" and _BARS not in views else views[0]
    view = workspace.recall("view") if workspace.recall("view") in views else default
    st.selectbox("View", views, label_visibility="collapsed", width=150, **bound_to_view("view", view))
    return view


def _axes_choice(answer: Answer, view: str) -> list[int]:
    axes, key = answer.front.axes, answer.project.problem_key
    everyone = list(range(len(axes)))

    def label(objective: int) -> str:
        return axes[objective].label

    if view == _MATRIX:
        chosen = state.recall_for(key, "matrix", everyone[: _MOST_IN_MATRIX - 1])
        keep: Callable[..., None] = partial(state.remember_for, key, "matrix")
        st.multiselect(
            "Objectives",
            everyone,
            format_func=label,
            max_selections=_MOST_IN_MATRIX,
            **bound("matrix", chosen, keep),
        )
        return chosen if len(chosen) > 1 else everyone[:2]
    if view not in _AXES_OF_VIEW:
        st.caption("This view shows every objective.")
        return everyone
    order = state.recall_for(key, "axes", everyone)

    def swap(place: int, objective: int) -> None:
        trade = {order[place]: objective, objective: order[place]}
        state.remember_for(key, "axes", [trade.get(entry, entry) for entry in order])

    for place, name in enumerate(_AXES_OF_VIEW[view] if len(axes) > 2 else ()):
        st.selectbox(
            name, everyone, format_func=label, **bound(f"axis-{place}", order[place], partial(swap, place))
        )
    return order[: len(_AXES_OF_VIEW[view])]


def _layer_choice(answer: Answer) -> list[str]:
    project = answer.project
    two = len(answer.front.axes) == 2
    about_fairness = answer.concept in ("pareto", "max-ordering", "lex-max-ordering")
    has_two_phases = about_fairness and "two-phase" in methods_for(project, "max-ordering")
    applies = {
        "hull": two,
        "triangles": two and not has_endless_front(project.dataset.program),
        "level square": two,
        "phase-2 triangle": has_two_phases,
        "ranked tries": has_two_phases,
        "utility contour": answer.concept == "utility",
    }
    on_at_first = {
        "hull": answer.concept == "supported",
        "halving line": about_fairness,
        "level square": answer.concept == "max-ordering",
        "ranked tries": project.settings.method == "two-phase",
        "phase-2 triangle": len(project.dataset.table) <= _MOST_ROWS_FOR_PHASE_TWO
        or project.settings.method == "two-phase",
    }
    st.caption(wording.POINTS_HELP)
    chosen = []
    for layer in [layer for layer in LAYERS if applies.get(layer, True)]:
        on = bool(workspace.recall(f"layer {layer}", on_at_first.get(layer, layer in FIRST_LAYERS)))
        st.checkbox(f"**{layer}** :gray[{LAYERS[layer]}]", **bound_to_view(f"layer {layer}", on))
        chosen += [layer] * on
    return chosen
