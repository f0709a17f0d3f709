"""One solve from start to end: the method, the scaling, the deadline, and the final exact check."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

from moco_core.conflicts import why_no_solution
from moco_core.engine.hull import Support, support
from moco_core.engine.kernel import while_compiling
from moco_core.engine.run import Observer, Run, Stopped, Unbounded
from moco_core.engine.vectors import nondominated
from moco_core.methods import registry
from moco_core.methods.scaling import outcomes_of
from moco_core.methods.task import Shape, Task
from moco_core.methods.utility import Utility
from moco_core.model.choices import FRONT_CONCEPTS
from moco_core.model.discrete import is_continuous
from moco_core.model.errors import InputError
from moco_core.model.numbers import LARGEST_TOTAL, Number
from moco_core.model.problem import Problem
from moco_core.model.result import Result, Status
from moco_core.model.scale import Point
from moco_core.model.settings import Settings
from moco_core.preparing import instance_for, method_for, shape_of

MOST_OBJECTIVES = 30


def solve(
    problem: Problem,
    *,
    concept: str = "pareto",
    method: str = "auto",
    weights: Sequence[Number] | None = None,
    reference: Sequence[Number] | None = None,
    normalise: bool = False,
    utility: str | Callable[..., Number] | None = None,
    maximise_utility: bool = False,
    time_limit: float | None = None,
    steps: bool = False,
) -> Result:
    """Solve exactly, or say in the result's status why not. Bad input raises `InputError`.

    An objective's outcome is ``weight * (value - reference)``, negated if it is maximised. ``normalise``
    measures from the ideal point and divides each weight by the objective's range. ``utility`` is a
    formula, or a function that takes the objectives' values as its arguments. ``time_limit``, in seconds,
    and Ctrl-C end the solve with a ``partial`` result. ``steps`` keeps what the method reports; of a
    long run, the start and the end.
    """
    settings = Settings(concept, method, weights, reference, normalise, utility, maximise_utility, time_limit)
    return Solver(problem, settings, Observer(keep_steps=steps)).result()


def applicable_methods(problem: Problem, concept: str) -> list[str]:
    """The names that can be given in place of ``auto``."""
    return [] if is_continuous(problem.data.program) else registry.applicable(shape_of(problem), concept)


class Solver:
    """Call `result` once. Meanwhile other threads may call `so_far`."""

    def __init__(self, problem: Problem, settings: Settings, observer: Observer | None = None) -> None:
        self.problem, self.settings = problem, settings
        self.run = Run(settings.time_limit, observer)
        self.method = settings.method
        self._task: Task | None = None
        self._verdicts: dict[Point, bool] = {}

    def result(self) -> Result:
        self.run.restart_clock()
        shape = shape_of(self.problem)
        if not 0 < len(shape.kinds) <= MOST_OBJECTIVES:
            raise InputError(f"There are {len(shape.kinds):,} objectives. Use from 1 to {MOST_OBJECTIVES}.")
        watching = while_compiling.set(self.run.check)
        try:
            return self._finished(self._points(shape))
        except Unbounded as reason:
            return self._result("unbounded", [], str(reason))
        except Stopped as reason:
            return self.so_far(str(reason))
        except KeyboardInterrupt:
            return self.so_far("Stopped on request.")
        except (MemoryError, RecursionError):
            return self.so_far("Stopped because the search ran out of memory.")
        finally:
            self.run.is_over = True
            while_compiling.reset(watching)

    def _points(self, shape: Shape) -> list[Point]:
        settings, instance = self.settings, instance_for(self.problem, self.settings, self.run)
        method = method_for(self.problem, settings, instance)
        self.method = method.name
        utility = Utility(settings, instance.axes, self.run) if settings.concept == "utility" else None
        task = self._task = Task(instance, settings.concept, outcomes_of(settings, instance.axes), utility)
        instance.require_bounded(settings.concept)
        if settings.normalise:
            task.outcomes = outcomes_of(settings, instance.axes, task.payoff)
        return method.solve(task)

    def _finished(self, points: list[Point]) -> Result:
        assert self._task is not None
        instance, concept = self._task.instance, self.settings.concept
        if len(self._checked(points)) < len(points) or (self.run.found and not points):
            raise Stopped("Stopped because a solver's answer failed the exact check.")
        if doubt := instance.doubt():
            self.run.bound = None
            return replace(self.so_far(doubt), bound=None, gap=None)
        if not points:
            note, conflict = why_no_solution(self.problem, instance)
            return replace(self._result("infeasible", [], note), conflict=conflict)
        if concept not in FRONT_CONCEPTS:
            return self._result("complete", points)
        try:
            kinds = dict(zip(points, support(points, self.run.check)))
        except Stopped:
            if concept == "supported":
                raise
            return self._result("complete", points, "No time was left to mark the supported points.")
        if concept == "supported":
            points = [point for point in points if kinds[point] == Support.VERTEX]
        return self._result(
            "complete", points, supported={p: kinds[p] != Support.UNSUPPORTED for p in points}
        )

    def _checked(self, points: list[Point]) -> list[Point]:
        """Each point is checked once, however often `so_far` is asked."""
        assert self._task is not None
        instance, found = self._task.instance, self.run.found
        for point in points:
            if point not in self._verdicts:
                self._verdicts[point] = (
                    instance.is_feasible(found[point]) and instance.evaluate(found[point]) == point
                )
        return [point for point in points if self._verdicts[point]]

    def so_far(self, reason: str = "") -> Result:
        """The partial result. Its points may yet be dominated by ones not found."""
        task = self._task
        points = nondominated(list(self.run.found)) if task else []
        if task is None or self.settings.concept in FRONT_CONCEPTS:
            return self._result("partial", self._checked(points) if task else [], reason)
        points.sort(key=self._ranking(task))
        best = next((point for point in points if self._checked([point])), None)
        result = self._result("partial", [] if best is None else [best], reason)
        bound, reached = self._bound(task, best)
        gap = None if bound is None or reached is None else abs(reached - bound)
        return replace(result, bound=bound, gap=gap)

    def _ranking(self, task: Task) -> Callable[[Point], Any]:
        if task.utility is not None:
            return task.utility.or_worst
        return tuple if task.concept == "lexicographic" else task.outcomes.worst_first

    def _bound(self, task: Task, best: Point | None) -> tuple[Fraction | None, Fraction | None]:
        """What no solution can beat, and what the best one reaches, in the user's terms."""
        floor, proved = task.instance.floor, self.run.bound
        if task.instance.doubt() or (proved is None and min(floor) <= -LARGEST_TOTAL):
            return None, None
        if task.concept == "lexicographic":
            first = task.instance.axes[0]
            return first.ratio(floor[0] if proved is None else proved), first.ratio(best[0]) if best else None
        if task.utility is None:
            level = (
                max(task.outcomes.worst(floor), proved) if proved is not None else task.outcomes.worst(floor)
            )
            return task.outcomes.ratio(level), task.outcomes.ratio(
                task.outcomes.worst(best)
            ) if best else None
        if proved is None and best is not None:
            with suppress(InputError):
                task.utility.require_monotone(floor, best)
                proved = value if isinstance(value := task.utility.at(floor), Fraction) else None
        reached = task.utility.or_worst(best) if best else None
        sign = task.utility.sign
        return (
            None if proved is None else sign * Fraction(proved),
            sign * reached if isinstance(reached, Fraction) else None,
        )

    def _result(
        self, status: Status, points: list[Point], note: str = "", supported: dict[Point, bool] | None = None
    ) -> Result:
        task = self._task
        solutions = {p: task.instance.solution(p, (supported or {}).get(p)) for p in points} if task else {}
        notes = [*self.problem.data.notes, *self.run.notes, note]
        return Result(
            status=status,
            concept=self.settings.concept,
            method=self.method,
            solutions=tuple(solutions.values()),
            best=solutions[min(points, key=task.outcomes.worst_first)] if task and points else None,
            weights=task.outcomes.weights if task else (),
            reference=task.outcomes.reference if task else (),
            bound=None,
            gap=None,
            subproblems=self.run.subproblems,
            notes=tuple(dict.fromkeys(filter(None, notes))),
            steps=tuple(self.run.observer.steps or ()),
            _axes=task.instance.axes if task else (),
            seconds=self.run.seconds,
        )
