"""From the project to what the page shows, solving only what is not known yet."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import streamlit as st

from moco_core.analysis import picks
from moco_core.analysis.front import Front, front_of
from moco_core.analysis.own_plan import elements_of
from moco_core.analysis.picks import UtilityFunction
from moco_core.dashboard import jobs
from moco_core.dashboard.explore import state
from moco_core.dashboard.scheduler import Job
from moco_core.evaluation import Evaluation, evaluate
from moco_core.model.choices import FRONT_CONCEPTS
from moco_core.model.discrete import has_endless_front
from moco_core.model.errors import InputError
from moco_core.model.numbers import Array
from moco_core.model.project import Project
from moco_core.model.result import Result, Solution, axes_of
from moco_core.model.scale import Axis, Outcomes
from moco_core.model.settings import Settings

_SETTLED_BY_THE_FRONT = ("pareto", "max-ordering", "lex-max-ordering", "lexicographic")
_CONTEXT_SECONDS = 6.0
_MOST_CONTEXT_OBJECTIVES = 6
_SIDE_WAIT = 0.25
_POLL_SECONDS = 0.5


@dataclass(frozen=True, eq=False)
class Answer:
    """``source`` is the solve that the pick rests on. ``front`` is all that is known, for the plots."""

    project: Project
    source: Result
    front: Front
    outcomes: Outcomes
    # The rows within the user's limits, or None without limits.
    kept: Array | None
    # None when the limits leave nothing.
    pick: Solution | None

    @property
    def concept(self) -> str:
        return self.project.settings.concept

    @property
    def proved(self) -> bool:
        return self.source.status == "complete"

    @property
    def is_approximate(self) -> bool:
        return self.source.status == "approximate"

    @property
    def can_narrow(self) -> bool:
        """Whether there is a front to choose from, and not just one pick."""
        return self.front.whole or self.concept in FRONT_CONCEPTS

    @cached_property
    def shown(self) -> Solution | None:
        return state.clicked(self.project) or self.pick

    @cached_property
    def fair(self) -> Solution | None:
        """The lex-MO solution, where it is proved."""
        if self.proved and self.concept in ("pareto", "lex-max-ordering"):
            return self.pick
        if self.pick and self.front.whole:
            return self.front.solutions[picks.lex_max_ordering(self.front, self.outcomes, self.kept)]
        return None

    @cached_property
    def result(self) -> Result:
        """What is on the page, as a result to export."""
        if self.source.concept not in FRONT_CONCEPTS and self.kept is None:
            return self.source
        solutions = self.front.solutions
        if self.concept not in FRONT_CONCEPTS:
            solutions = (self.pick,) if self.pick else ()
        elif self.kept is not None:
            solutions = tuple(solutions[row] for row in self.kept)
        narrowed = () if self.kept is None else ("Only solutions within the limits set on the page count.",)
        return replace(
            self.source,
            concept=self.concept,
            solutions=solutions,
            best=self.pick,
            weights=self.outcomes.weights,
            reference=self.outcomes.reference,
            notes=self.source.notes + narrowed,
        )


def methods_for(project: Project, concept: str) -> list[str]:
    """Nothing while the problem is unfinished: the solve itself says what is missing."""
    from moco_core.solving import applicable_methods

    def look_up() -> list[str]:
        try:
            return applicable_methods(project.problem(), concept)
        except InputError:
            return []

    return state.memo(f"methods-{concept}", project.problem_key, look_up)


def utility_of(formula: object, axes: tuple[Axis, ...]) -> UtilityFunction:
    from moco_core.model.formula import parse_formula

    return parse_formula(str(formula), [axis.label for axis in axes])


def _facts(project: Project) -> dict[str, Any]:
    """What this session has learnt about the problem, whatever the settings."""
    return state.memo("facts", project.problem_key, dict)


def own_plan(project: Project) -> Evaluation | None:
    """What the plan in use today comes to. None while there is none, or it cannot be read."""

    def look_up() -> Evaluation | None:
        try:
            return evaluate(project.problem(), elements_of(project.problem(), entries))
        except InputError:
            return None

    entries = state.own_entries(project)
    return state.memo("own plan", (project.problem_key, entries), look_up) if entries else None


def known_axes(project: Project) -> tuple[Axis, ...]:
    return _facts(project).get("axes", ())


def known_front(project: Project) -> Front | None:
    return _facts(project).get("whole")


def _front(project: Project, result: Result) -> Front:
    facts = _facts(project)
    facts["axes"] = axes_of(result)
    if result.concept not in FRONT_CONCEPTS:
        return front_of(result)
    if facts.get("last", (None,))[0] is not result:
        facts["last"] = (result, front_of(result))
    if facts["last"][1].whole and facts["front asked"].settings.method == "auto":
        facts["whole"], facts["whole from"] = facts["last"][1], facts["front asked"]
    return facts["last"][1]


def find(project: Project) -> Job[Result]:
    """The job that answers the question: the one that found the whole front, where that settles it."""
    settings, facts = project.settings, _facts(project)
    settled = settings.method == "auto" and settings.concept in _SETTLED_BY_THE_FRONT
    if settled and not settings.share and "whole" in facts and facts.get("direct") != project.key:
        facts["front asked"] = facts["whole from"]
        return jobs.solve(facts["whole from"])
    if settings.concept in FRONT_CONCEPTS:
        # Weights do not change a front, so they stay out of its key.
        bare = Settings(
            settings.concept, settings.method, time_limit=settings.time_limit, within=settings.within
        )
        facts["front asked"] = replace(project, settings=bare)
        return jobs.solve(facts["front asked"])
    # Of equally good picks, the one on show must not change when the front around it arrives.
    facts["direct"] = project.key
    return jobs.solve(project)


def answer_of(project: Project, result: Result, finished: bool = True) -> Answer:
    """For a result that holds a solution."""
    settings, front = project.settings, _front(project, result)
    is_front = result.concept in FRONT_CONCEPTS
    if is_front:
        outcomes = picks.outcomes_on(front, settings)
    else:
        outcomes = Outcomes(front.axes, result.weights, result.reference)
        if finished and result.status == "complete":
            front = _surroundings(project, result) or front
    limits = state.limits(project) if is_front or front.whole else {}
    kept = front.within(limits) if limits else None
    if not is_front and kept is None:
        return Answer(project, result, front, outcomes, kept, result.best)
    pick = None if kept is not None and not len(kept) else _pick(front, settings, outcomes, kept)
    return Answer(project, result, front, outcomes, kept, pick)


def _pick(front: Front, settings: Settings, outcomes: Outcomes, kept: Array | None) -> Solution:
    if settings.concept == "lexicographic":
        row = picks.lexicographic(front, among=kept)
    elif settings.concept == "utility":
        row = picks.by_utility(
            front, utility_of(settings.utility, front.axes), settings.maximise_utility, kept
        )
    else:
        row = picks.lex_max_ordering(front, outcomes, kept)
    return front.solutions[row]


def _surroundings(project: Project, result: Result) -> Front | None:
    """The front around a single pick, if a short solve finds all of it."""
    if whole := known_front(project):
        return whole
    continuous, count = has_endless_front(project.dataset.program), len(axes_of(result))
    if not 2 <= count <= (2 if continuous else _MOST_CONTEXT_OBJECTIVES):
        return None
    settings = Settings("supported" if continuous else "pareto", time_limit=_CONTEXT_SECONDS)
    asked = _facts(project)["front asked"] = replace(project, settings=settings)
    found = on_the_side(asked, "surroundings")
    return _front(project, found) if found and found.status == "complete" else None


def on_the_side(project: Project, slot: str, steps: bool = False) -> Result | None:
    """A solve that only adds to the page: None until it ends, when the page runs again."""
    job = jobs.solve(project, slot, steps, _SIDE_WAIT)
    if not job.done:
        await_job(job)
        return None
    # The first solve of a kind may spend its short time limit on compiling.
    retried = st.session_state.setdefault("explore-retried", set())
    if job.result and job.result.status == "partial" and slot not in retried:
        retried.add(slot)
        jobs.restart(job)
        return on_the_side(project, slot, steps)
    return job.result


def await_job(job: Job[Any]) -> None:
    """The page runs again when it ends."""
    st.session_state.setdefault("explore-awaited", []).append(job)


def await_side_solves() -> None:
    """The last call of the page."""
    awaited = st.session_state.pop("explore-awaited", [])

    @st.fragment(run_every=_POLL_SECONDS)
    def poll() -> None:
        if any(job.done for job in awaited):
            st.rerun()

    if awaited:
        poll()
