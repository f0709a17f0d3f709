"""The sidebar's weights, aspiration levels and limits."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial

import numpy as np
import streamlit as st

from moco_core.analysis.front import Front, Limit
from moco_core.analysis.reverse import settings_that_pick
from moco_core.analysis.sentence import amount
from moco_core.dashboard import workspace
from moco_core.dashboard.explore import state
from moco_core.dashboard.explore.answer import Answer
from moco_core.dashboard.explore.state import bound, bound_value, edit_settings
from moco_core.dashboard.text import escaped
from moco_core.methods.scaling import one_for_each
from moco_core.model.errors import InputError
from moco_core.model.numbers import exact_text, plain
from moco_core.model.project import Project
from moco_core.model.scale import Axis

_MOST_SLIDERS = 8
_MOST_STOPS = 80
_WEIGHTS = [Fraction(text) for text in "0.1 0.15 0.2 0.3 0.4 0.5 0.6 0.8 1 1.2 1.5 2 2.5 3 4 5 7 10".split()]  # noqa: SIM905


def priorities_form(project: Project, axes: Sequence[Axis], answer: Answer | None) -> None:
    settings = project.settings
    # A list that does not fit is reported by the solve, and mended in the boxes below.
    with suppress(InputError):
        if 1 < len(axes) <= _MOST_SLIDERS:
            _weights(project, axes)
            if answer and len(answer.front) > 1:
                _aspirations(project, answer)
    with st.expander("Type exact values", expanded=not 0 < len(axes) <= _MOST_SLIDERS):
        _typed("weights", "Weights", settings.weights, "all 1")
        _typed(
            "reference",
            "Aspiration levels",
            settings.reference,
            "the best" if settings.normalise else "all 0",
        )
    st.button(
        "Reset priorities",
        icon=":material/undo:",
        type="tertiary",
        disabled=settings.weights is None and settings.reference is None,
        on_click=partial(edit_settings, weights=None, reference=None),
    )


def _typed(name: str, label: str, numbers: Sequence[object] | None, placeholder: str) -> None:
    def keep(text: str) -> None:
        edit_settings(**{name: tuple(re.findall(r"[^\s,;]+", text)) or None})

    st.text_input(
        label,
        placeholder=placeholder,
        help="One number for each objective, such as 1, 2.5, 1/3.",
        **bound_value(f"typed-{name}", ", ".join(map(str, numbers or ())), keep),
    )


def _slider(
    name: str,
    label: str,
    stops: Sequence[Fraction],
    value: Fraction,
    shown: Callable[[Fraction], str],
    keep: Callable[[Fraction], None],
) -> None:
    """Exact values: the stops, and the present value wherever it lies."""
    by_text = {shown(stop): stop for stop in [*stops, value]}
    if len(by_text) > 1:
        texts = sorted(by_text, key=by_text.__getitem__)
        st.select_slider(label, texts, **bound_value(name, shown(value), lambda text: keep(by_text[text])))


def _keep_entry(name: str, numbers: Sequence[Fraction], place: int, number: Fraction) -> None:
    latest = getattr(workspace.current().settings, name) or [exact_text(entry) for entry in numbers]
    edit_settings(**{name: (*latest[:place], exact_text(number), *latest[place + 1 :])})


def _weights(project: Project, axes: Sequence[Axis]) -> None:
    weights = one_for_each(project.settings.weights, len(axes), "weight", 1)
    st.caption("More weight pulls the fairest point towards that objective.")
    for q, (axis, weight) in enumerate(zip(axes, weights)):
        keep = partial(_keep_entry, "weights", weights, q)
        _slider(f"weight-{q}", f"Weight of {escaped(axis.name)}", _WEIGHTS, weight, plain, keep)


def _aspirations(project: Project, answer: Answer) -> None:
    front = answer.front

    def switch(on: bool) -> None:
        edit_settings(reference=tuple(map(plain, front.ideal)) if on else None)

    aiming = st.toggle(
        "Aim at levels of my own",
        help="Aspiration levels: the fairest point is the one that falls least short of them.",
        **bound("aiming", project.settings.reference is not None, switch),
    )
    levels = answer.outcomes.reference
    for q, axis in enumerate(front.axes if aiming else ()):
        best, worst = front.points[:, q].min(), front.points[:, q].max()
        stops = [
            axis.ratio(axis.steps(axis.ratio(best + Fraction((worst - best) * step, _MOST_STOPS))))
            for step in range(_MOST_STOPS + 1)
        ]
        keep = partial(_keep_entry, "reference", levels, q)
        _slider(f"aim-{q}", f"Aim for {escaped(axis.label)}", stops, levels[q], _bare(axis), keep)


def _bare(axis: Axis) -> Callable[[Fraction], str]:
    """Without the unit, which is users' text and goes in the label."""
    return partial(amount, Axis("", places=axis.places))


def make_fairest(answer: Answer, row: int) -> None:
    """Sets the priorities so that they pick this row of the front."""
    settings = settings_that_pick(answer.front, row, answer.project.settings)
    if settings.concept not in ("pareto", "supported", "lex-max-ordering"):
        settings = settings.for_concept("lex-max-ordering")
    if answer.kept is not None and row not in answer.kept:
        state.set_limits(answer.project, {})
    state.edit(settings=settings)
    state.click(workspace.current(), None)
    weights = zip(answer.front.axes[:8], settings.weights or ())
    st.toast(escaped("Weights now: " + ", ".join(f"{axis.name} {weight}" for axis, weight in weights) + "."))


def limits_form(project: Project, answer: Answer | None) -> None:
    if answer is None or not answer.can_narrow:
        st.caption("Limits narrow a front. Choose *All trade-offs* to find it.")
        return
    limits = state.limits(project)
    st.caption("Drag the ends here, or a box on the plot. The pick comes from what is left.")
    for q in range(min(len(answer.front.axes), 3 * _MOST_SLIDERS)):
        _range_slider(project, answer.front, q, limits.get(q, Limit(None)))
    clear = partial(state.set_limits, project, {})
    st.button("Clear limits", icon=":material/undo:", type="tertiary", disabled=not limits, on_click=clear)


def _range_slider(project: Project, front: Front, q: int, limit: Limit) -> None:
    axis, stops = front.axes[q], _attained(front, q)
    widest = Limit(worst=stops[-1], best=stops[0])
    ends = sorted(stop if end is None else end for end, stop in zip(limit, (stops[-1], stops[0])))
    shown = _bare(axis)
    by_text = {shown(stop): stop for stop in sorted({*stops, *ends})}

    def keep(texts: Sequence[str]) -> None:
        chosen = sorted((by_text[text] for text in texts), reverse=axis.sign > 0)
        new = Limit(*(None if end == open_end else end for end, open_end in zip(chosen, widest)))
        state.set_limits(project, state.limits(project) | {q: new})

    if len(by_text) > 1:
        label = f"{escaped(axis.label)}, {'less' if axis.sign > 0 else 'more'} is better"
        st.select_slider(label, list(by_text), **bound_value(f"limit-{q}", tuple(map(shown, ends)), keep))


def _attained(front: Front, objective: int) -> list[Fraction]:
    """Values on the front from the best to the worst, thinned if there are many."""
    distinct = sorted(set(front.points[:, objective]))
    places = np.linspace(0, len(distinct) - 1, min(len(distinct), _MOST_STOPS)).round().astype(int)
    return [front.axes[objective].ratio(distinct[place]) for place in places]
