"""One real solve with its steps kept, and what else its pictures need."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

from moco_core.analysis.elements import described
from moco_core.analysis.sentence import one_for_each_member
from moco_core.engine.run import Observer, Run, Stopped, Unbounded
from moco_core.families.building import instance_of
from moco_core.model.family import family_of
from moco_core.model.project import Project
from moco_core.model.result import Result, Solution, Values, axes_of
from moco_core.model.scale import Axis, Outcomes
from moco_core.model.settings import Settings
from moco_core.model.steps import StepLog
from moco_core.solving import Solver
from moco_core.teaching.feasible import feasible_solutions

THRESHOLD_METHODS = ("threshold", "sum-bottleneck")
# The whole front is only computed to compare with, and may be far harder than the solve itself.
_FRONT_SECONDS = 20
# The methods whose story needs the whole front, and the method that finds it for them.
_FRONT_METHODS = {"shrinking-bounds": "recursive", "level-search": "auto"}


@dataclass(frozen=True, eq=False)
class Recording:
    project: Project
    result: Result
    # None when there are too many.
    feasible: tuple[Solution, ...] | None = None
    # For `THRESHOLD_METHODS`: the values that each objective but a sum can take, the best first.
    levels: dict[int, Sequence[Fraction]] = field(default_factory=dict)
    # For the methods in `_FRONT_METHODS`.
    whole_front: Result | None = None

    @property
    def status(self) -> str:
        """The scheduler shares what is complete among its users."""
        return self.result.status

    @property
    def axes(self) -> tuple[Axis, ...]:
        return axes_of(self.result)

    @property
    def noun(self) -> str:
        return family_of(self.project).noun

    @cached_property
    def outcomes(self) -> Outcomes:
        return Outcomes(self.axes, self.result.weights, self.result.reference)

    @cached_property
    def outcomes_are_values(self) -> bool:
        result = self.result
        return {*result.weights, *(axis.sign for axis in self.axes)} == {1} and not any(result.reference)

    def outcomes_of(self, values: Values) -> list[Fraction]:
        terms = zip(self.axes, self.result.weights, values, self.result.reference)
        return [axis.sign * weight * (Fraction(value) - origin) for axis, weight, value, origin in terms]

    def worst_first(self, values: Values) -> list[Fraction]:
        return sorted(self.outcomes_of(values), reverse=True)

    @cached_property
    def feasible_values(self) -> list[Values]:
        return [solution.values for solution in self.feasible or ()]

    @cached_property
    def feasible_outcomes(self) -> list[list[Fraction]]:
        return [self.outcomes_of(values) for values in self.feasible_values]

    @cached_property
    def lex_max_ordering_optima(self) -> list[Solution]:
        """Every solution whose sorted outcomes are the answer's; none where they cannot be listed."""
        best = self.result.best
        if best is None or (self.result.concept, self.status) != ("lex-max-ordering", "complete"):
            return []
        profile = self.worst_first(best.values)
        return [solution for solution in self.feasible or () if self.worst_first(solution.values) == profile]

    def named(self, solution: Solution, most: int = 8) -> str:
        """By its elements, such as the nodes of a route."""
        return described(self.project.problem(), solution, most)

    @cached_property
    def single_sites(self) -> tuple[Solution, ...]:
        """Each site's value for each client, where a fixed number of sites open and each can serve all."""
        is_fixed = isinstance(self.project.options.get("facilities"), int)
        if not is_fixed or not self.feasible or not one_for_each_member(self.axes):
            return ()
        problem = replace(self.project, facilities=1, rules=None).problem()
        singles = feasible_solutions(problem, instance_of(problem, Run())) or ()
        used = {site for solution in self.feasible for site in solution.elements}
        return singles if used <= {site for single in singles for site in single.elements} else ()

    @cached_property
    def met(self) -> list[Values]:
        """The values of every solution that the run came across."""
        solutions = [getattr(step, "solution", None) for step in self.result.steps]
        return [solution.values for solution in (*solutions, *self.result.solutions) if solution]


class Recorder:
    """Shaped like `Solver`, so that it can run as a background job."""

    def __init__(self, project: Project, observer: Observer | None = None) -> None:
        self.project, self.problem = project, project.problem()
        observer = observer or Observer()
        observer.steps = StepLog()
        self._solver = Solver(self.problem, project.settings, observer)
        self._unwatched = Observer()
        self._unwatched.stop = observer.stop

    def so_far(self) -> Recording:
        return Recording(self.project, self._solver.so_far())

    def result(self) -> Recording:
        recording = Recording(self.project, self._solver.result())
        method = recording.result.method
        if not recording.axes or recording.status == "unbounded":
            return recording
        try:
            instance = instance_of(self.problem, Run(observer=self._unwatched))
            for q, axis in enumerate(instance.axes if method in THRESHOLD_METHODS else ()):
                if not axis.is_sum:
                    recording.levels[q] = [axis.ratio(level) for level in instance.levels(q).tolist()]
            recording = replace(recording, feasible=feasible_solutions(self.problem, instance))
        except (Stopped, Unbounded):
            return recording
        if self.project.settings.method in _FRONT_METHODS and recording.status == "complete":
            settings = Settings(method=_FRONT_METHODS[method], time_limit=_FRONT_SECONDS)
            self._unwatched.steps = StepLog()
            return replace(recording, whole_front=Solver(self.problem, settings, self._unwatched).result())
        return recording
