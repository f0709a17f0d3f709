"""Several methods on the same problems, one after another, with their subproblems and times."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product

from moco_core.analysis import picks
from moco_core.analysis.front import front_of
from moco_core.engine.run import Observer, Run, Stopped
from moco_core.families.building import instance_of
from moco_core.model.formula import parse_formula
from moco_core.model.project import Project
from moco_core.model.result import Result, Values, axes_of
from moco_core.solving import Solver, applicable_methods
from moco_core.teaching.recording import Recording

# The two baselines of the papers, which are no methods of the solver.
WHOLE_FRONT, EVERY_THRESHOLD = "the whole front", "every threshold"
_WARM_UP_SECONDS = 1


@dataclass(frozen=True, eq=False)
class Race:
    """``problems`` maps a size, counted in ``unit``, to a project whose settings hold the concept."""

    entrants: Sequence[str]
    problems: dict[int, Project]
    unit: str
    seconds: float

    @property
    def key(self) -> str:
        return repr([self.entrants, [project.key for project in self.problems.values()], self.seconds])


@dataclass(frozen=True)
class Lap:
    """``answer`` is what all exact methods must agree on. It is None if the method did not finish."""

    entrant: str
    size: int
    subproblems: int
    seconds: float
    answer: object


@dataclass(frozen=True)
class Standings:
    race: Race
    laps: Sequence[Lap]


def entrants_for(project: Project) -> list[str]:
    methods = applicable_methods(project.problem(), project.settings.concept)
    if project.settings.concept == "utility" and methods:
        return [*methods, WHOLE_FRONT]
    return [*methods, *[EVERY_THRESHOLD] * ("threshold" in methods)]


class Racer:
    """Shaped like `Solver`, so that it can run as a background job."""

    def __init__(self, race: Race, observer: Observer | None = None) -> None:
        self.race, self.observer = race, observer or Observer()
        self._laps: list[Lap] = []

    def so_far(self) -> Standings:
        return Standings(self.race, tuple(self._laps))

    def result(self) -> Standings:
        """An entrant that runs out of time is not sent on to larger problems."""
        race, running = self.race, list(self.race.entrants)
        for entrant in running:
            # Not timed: a method's first run loads its libraries.
            self._lap(entrant, min(race.problems), min(race.seconds, _WARM_UP_SECONDS))
        for size, entrant in product(race.problems, race.entrants):
            if entrant in running and not self.observer.stop.is_set():
                self._laps.append(lap := self._lap(entrant, size, race.seconds))
                if lap.answer is None:
                    running.remove(entrant)
        return self.so_far()

    def _lap(self, entrant: str, size: int, seconds: float) -> Lap:
        project = self.race.problems[size]
        if entrant == EVERY_THRESHOLD:
            run = Run(seconds, self.observer)
            answer = _front_without_skipping(project, run)
            return Lap(entrant, size, run.subproblems, run.seconds, answer)
        settings = replace(project.settings, method=entrant, time_limit=seconds)
        if entrant == WHOLE_FRONT:
            settings = replace(settings, concept="pareto", method="recursive", utility=None)
        result = Solver(project.problem(), settings, self.observer).result()
        return Lap(entrant, size, result.subproblems, result.seconds, _answer(project, result))


def _front_without_skipping(project: Project, run: Run) -> frozenset[Values] | None:
    """Gorski, Klamroth and Ruzika's Algorithm 1 without its Lemmas 3.2 and 3.3."""
    with suppress(Stopped):
        instance = instance_of(project.problem(), run)
        optimised = next((q for q, axis in enumerate(instance.axes) if axis.is_sum), 0)
        levels = [
            [top] if q == optimised else instance.levels(q).tolist() for q, top in enumerate(instance.ceiling)
        ]
        for limits in product(*levels):
            run.check()
            instance.best_within([optimised], limits)
        return frozenset(map(instance.values, instance.known_front([instance.ceiling])))
    return None


def _answer(project: Project, result: Result) -> object:
    settings = project.settings
    if result.status == "partial":
        return None
    if result.best is None or settings.concept in ("pareto", "supported"):
        return frozenset(solution.values for solution in result.solutions)
    if settings.concept == "utility":
        utility, front = (
            parse_formula(str(settings.utility), [a.label for a in axes_of(result)]),
            front_of(result),
        )
        return utility(front.solutions[picks.by_utility(front, utility, settings.maximise_utility)].values)
    if settings.concept == "lexicographic":
        return result.best.values
    outcomes = Recording(project, result).worst_first(result.best.values)
    return outcomes[0] if settings.concept == "max-ordering" else tuple(outcomes)
