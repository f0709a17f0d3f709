"""The choice of concept, utility formula, method and time limit."""

import streamlit as st

from moco_core.analysis.picks import payoff_ranges
from moco_core.dashboard import workspace
from moco_core.dashboard.explore import wording
from moco_core.dashboard.explore.answer import known_axes, known_front, methods_for
from moco_core.dashboard.explore.state import bound, bound_value, edit_settings, recall_for, remember_for
from moco_core.dashboard.text import escaped
from moco_core.model.discrete import has_endless_front
from moco_core.model.numbers import Number, plain
from moco_core.model.project import Project

_MOST_NAMED = 3
_USUAL_SLACK, _WHOLE = "1%", "whole"


def concept_choice(project: Project) -> None:
    def keep(concept: str) -> None:
        now = workspace.current()
        if now.settings.utility:
            remember_for(now.problem_key, "formula", [now.settings.utility, now.settings.maximise_utility])
        formula, maximise = last_formula(now) or _first_formula(now)
        wanted = concept == "utility"
        edit_settings(
            concept=concept,
            method="auto",
            utility=formula if wanted else None,
            maximise_utility=wanted and maximise,
            within=_slack_for(now, concept),
            top=None,
        )

    st.segmented_control(
        "What to show",
        list(wording.CONCEPTS),
        format_func=lambda concept: wording.CONCEPTS[concept].name,
        required=True,
        label_visibility="collapsed",
        **bound("concept", project.settings.concept, keep),
    )


def _slack_for(project: Project, concept: str) -> Number | None:
    """A front with endlessly many points can only be shown within a slack."""
    if concept != "pareto":
        return None
    return project.settings.within or (_USUAL_SLACK if has_endless_front(project.dataset.program) else None)


def last_formula(project: Project) -> tuple[str, bool] | None:
    """The formula in use, or the last one typed for this problem, and whether it is maximised."""
    if isinstance(project.settings.utility, str):
        return project.settings.utility, project.settings.maximise_utility
    kept = recall_for(project.problem_key, "formula")
    return (str(kept[0]), bool(kept[1])) if kept else None


def _first_formula(project: Project) -> tuple[str, bool]:
    """A sum, on equal scales if they are known: monotone whatever the values, and easy to build on."""
    program, front = project.dataset.program, known_front(project)
    senses = [objective.sense for objective in (program.objectives if program else project.objectives)]
    signs = [axis.sign for axis in known_axes(project)] or [1 if sense == "min" else -1 for sense in senses]
    scaled = project.settings.normalise
    divisors = [f"/{plain(span)}" for span in payoff_ranges(front)] if front and scaled else [""] * len(signs)
    terms = (
        f"{'+' if sign == signs[0] else '-'} f{number}{divisor}"
        for number, (sign, divisor) in enumerate(zip(signs, divisors), 1)
    )
    return " ".join(terms).removeprefix("+ ") or "f1", signs[:1] == [-1]


def concept_help(project: Project) -> None:
    settings, axes = project.settings, known_axes(project)
    if settings.concept != "utility":
        st.caption(wording.CONCEPTS[settings.concept].help)
        return
    named = [(f"f{number}", axis.name) for number, axis in enumerate(axes, 1)]
    names = [f"{short} is {escaped(name)}" for short, name in named if short != name]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.text_input(
            "Utility formula",
            label_visibility="collapsed",
            icon=":material/function:",
            width=280,
            **bound_value(
                "formula",
                str(settings.utility),
                lambda new: _keep_utility(utility=new),
            ),
        )
        maximise = bound("maximise", settings.maximise_utility, lambda on: _keep_utility(maximise_utility=on))
        st.toggle("Maximise it", **maximise)
        st.caption(
            ", ".join(names[:_MOST_NAMED] + ["…"] * (len(names) > _MOST_NAMED))
            or "f1 is the first objective",
            help="Use numbers, + - * / ^, log, exp, sqrt, min and max. The solver minimises the formula, "
            "which must not improve when an objective gets worse.",
        )


def _keep_utility(**change: object) -> None:
    """An emptied box gets its formula back."""
    if workspace.current().settings.concept == "utility" and change.get("utility") != "":
        edit_settings(**change)


def method_form(project: Project) -> None:
    settings = project.settings
    st.selectbox(
        "Method",
        list(dict.fromkeys(["auto", *methods_for(project, settings.concept), settings.method])),
        **bound("method", settings.method, lambda method: edit_settings(method=method)),
    )
    st.caption("All are exact. Auto takes the fastest; the others run the papers' own algorithms.")
    if settings.concept == "pareto" and settings.method == "auto":
        within = str(settings.within or _WHOLE)
        st.selectbox(
            "How much of the front",
            list(dict.fromkeys([_WHOLE, "0.1%", _USUAL_SLACK, "5%", "10%", within])),
            format_func=lambda share: "Every trade-off" if share == _WHOLE else f"Within {share} of it",
            **bound("within", within, lambda share: edit_settings(within=None if share == _WHOLE else share)),
        )
        st.caption("On a large problem, a front that is proved to be close takes a fraction of the time.")
    seconds = None if settings.time_limit is None else float(settings.time_limit)
    st.number_input(
        "Time limit in seconds",
        0.0,
        value=None,
        step=10.0,
        format="%g",
        placeholder="none",
        **bound("time-limit", seconds, lambda limit: edit_settings(time_limit=limit)),
    )
    st.caption("A solve that runs out of time keeps what it has found, and says so.")
