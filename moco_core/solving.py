"""One solve from start to end: the method, the scaling, the deadline, and the final exact check."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from moco_core.conflicts import why_no_solution
from moco_core.engine.hull import Support, support
from moco_core.engine.kernel import while_compiling
from moco_core.engine.run import Chosen, Observer, Run, Stopped, Unbounded
from moco_core.engine.vectors import nondominated
from moco_core.methods import registry
from moco_core.methods.runners_up import runners_up
from moco_core.methods.scaling import outcomes_of
from moco_core.methods.task import Shape, Task
from moco_core.methods.ties import ties
from moco_core.methods.utility import Utility
from moco_core.model.choices import FRONT_CONCEPTS, MOST_TIES
from moco_core.model.discrete import is_continuous
from moco_core.model.errors import InputError
from moco_core.model.numbers import LARGEST_TOTAL, Number, off_grid
from moco_core.model.problem import Problem
from moco_core.model.result import Result, Solution, Status
from moco_core.model.scale import Point
from moco_core.model.settings import Settings
from moco_core.preparing import instance_for, method_for, shape_of
from moco_core.scouting import SCOUTED, Scout

MOST_OBJECTIVES = 30
_FAILED_CHECK = "Stopped because a solver's answer failed the exact check."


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
    within: Number | None = None,
    all_ties: bool = False,
    most_ties: int = MOST_TIES,
    top: int | None = None,
    steps: bool = False,
) -> Result:
    """Solve exactly, or say in the result's status why not. Bad input raises `InputError`.

    An objective's outcome is ``weight * (value - reference)``, negated if it is maximised. ``normalise``
    measures from the ideal point and divides each weight by the objective's range. ``utility`` is a
    formula, or a function that takes the objectives' values as its arguments. ``time_limit``, in seconds,
    and Ctrl-C end the solve with a ``partial`` result. ``steps`` keeps what the method reports; of a
    long run, the start and the end.

    ``within``, such as ``"1%"``, asks for a front that is proved to be that close, as a share of each
    objective's range. ``all_ties`` lists every Pareto-optimal solution that is as good as the answer, up to
    ``most_ties`` more. ``top`` lists that many of a pick's best solutions in order, dominated ones included.

    >>> import pandas as pd, moco_core
    >>> offers = moco_core.from_frame(pd.DataFrame({"price": [1, 6, 7, 9], "days": [9, 6, 8, 1]}))
    >>> problem = moco_core.Problem(offers, "choice", ["price", "days"])
    >>> [solution.values for solution in solve(problem).solutions]
    [(1, 9), (6, 6), (9, 1)]
    >>> [solution.values for solution in solve(problem, concept="max-ordering", top=2).solutions]
    [(6, 6), (7, 8)]
    """
    settings = Settings(
        concept,
        method,
        weights,
        reference,
        normalise,
        utility,
        maximise_utility,
        time_limit,
        within,
        all_ties,
        most_ties,
        top,
    )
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
        self._scout: Scout | None = None
        # The proved answer, while its ties or runners-up are being listed.
        self._settled: Result | None = None

    def result(self) -> Result:
        self.run.restart_clock()
        shape = shape_of(self.problem)
        if not 0 < len(shape.kinds) <= MOST_OBJECTIVES:
            raise InputError(f"There are {len(shape.kinds):,} objectives. Use from 1 to {MOST_OBJECTIVES}.")
        watching = while_compiling.set(self.run.check)
        try:
            result = self._finished(points := self._points(shape))
            wants_more = result.status == "complete" and (self.settings.all_ties or self.settings.top)
            return self._with_more(result, points, shape) if wants_more else result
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
            if self._scout:
                self._scout.recall()

    def _points(self, shape: Shape) -> list[Point]:
        settings, instance = self.settings, instance_for(self.problem, self.settings, self.run)
        method = method_for(self.problem, settings, instance)
        self.method = method.name
        utility = Utility(settings, instance.axes, self.run) if settings.concept == "utility" else None
        task = self._task = Task(
            instance, settings.concept, outcomes_of(settings, instance.axes), utility, settings.share
        )
        if settings.within is not None and settings.share is None:
            self.run.notes.append(
                "The slack is not used: a pick, or a method given by name, is always exact."
            )
        instance.require_bounded(settings.concept)
        if (
            settings.concept in FRONT_CONCEPTS
            and settings.share is None
            and 1 < len(instance.axes) <= SCOUTED
            and not shape.has_product
        ):
            self._scout = Scout(self.problem, task.outcomes, self.run)
        if settings.normalise:
            task.outcomes = outcomes_of(settings, instance.axes, task.payoff)
        return method.solve(task)

    def _finished(self, points: list[Point]) -> Result:
        assert self._task is not None
        instance, concept = self._task.instance, self.settings.concept
        if len(self._checked(points)) < len(points) or (self.run.found and not points):
            raise Stopped(_FAILED_CHECK)
        if doubt := instance.doubt():
            self.run.bound = None
            return replace(self.so_far(doubt), bound=None, gap=None)
        if not points:
            note, conflict = why_no_solution(self.problem, instance)
            return replace(self._result("infeasible", [], note), conflict=conflict)
        if concept not in FRONT_CONCEPTS:
            return self._result("complete", points)
        if self._scout:
            self._scout.recall()
        if self.run.slack and any(self.run.slack):
            return self._result("approximate", points, slack=self.run.slack)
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

    def _with_more(self, result: Result, points: list[Point], shape: Shape) -> Result:
        """With its ties or its runners-up."""
        assert self._task is not None
        task, settings, self._settled = self._task, self.settings, result
        instance, firsts = task.instance, {solution.values: solution for solution in result.solutions}
        points = [point for point in points if instance.values(point) in firsts]
        listed = [(point, firsts[instance.values(point)]) for point in points]
        more = (
            runners_up(task, shape, points[0], settings.top - 1)
            if settings.top
            else ties(task, shape, points)
        )
        try:
            for count, chosen in enumerate(more):
                if count == settings.most_ties and not settings.top:
                    raise Stopped(f"The list of ties ends at {count:,}. There are more: raise most_ties=N.")
                if not instance.is_feasible(chosen):
                    raise Stopped(_FAILED_CHECK)
                values = instance.values(point := instance.evaluate(chosen))
                like = firsts.get(values, Solution(values, ()))
                listed.append((point, replace(like, elements=instance.elements(chosen))))
        except Stopped as reason:
            result = self.so_far(str(reason))
        listed.sort(
            key=lambda pair: list(pair[0]) if settings.concept in FRONT_CONCEPTS else task.rank(pair[0])
        )
        solutions = tuple(solution for _, solution in listed)
        best = result.best if settings.concept in FRONT_CONCEPTS else solutions[0]
        return replace(
            result, solutions=solutions, best=best, seconds=self.run.seconds, subproblems=self.run.subproblems
        )

    def _checked(self, points: list[Point], found: dict[Point, Chosen] | None = None) -> list[Point]:
        """Each point is checked once, however often `so_far` is asked."""
        assert self._task is not None
        instance, found = self._task.instance, found or self.run.found
        for point in points:
            if point not in self._verdicts:
                self._verdicts[point] = (
                    instance.is_feasible(found[point]) and instance.evaluate(found[point]) == point
                )
        return [point for point in points if self._verdicts[point]]

    def so_far(self, reason: str = "") -> Result:
        """The partial result. Its points may yet be dominated by ones not found."""
        if settled := self._settled:
            return replace(settled, status="partial", notes=(*settled.notes, *filter(None, [reason])))
        if (task := self._task) is None:
            return self._result("partial", [], reason)
        slack, found = self._scout.findings() if self._scout else (self.run.slack, {})
        found |= self.run.found.copy()
        points = nondominated(found)
        if self.settings.concept in FRONT_CONCEPTS:
            checked = self._checked(points, found)
            is_proved = checked == points and not task.instance.doubt()
            return self._result("partial", checked, reason, slack=slack if is_proved else None, found=found)
        points.sort(key=task.rank)
        best = next((point for point in points if self._checked([point])), None)
        result = self._result("partial", [] if best is None else [best], reason)
        bound, reached = self._bound(task, best)
        gap = None if bound is None or reached is None else abs(reached - bound)
        return replace(result, bound=bound, gap=gap)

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
        self,
        status: Status,
        points: list[Point],
        note: str = "",
        supported: dict[Point, bool] | None = None,
        slack: Point | None = None,
        found: dict[Point, Chosen] | None = None,
    ) -> Result:
        task, solutions, found = self._task, {}, found or self.run.found
        axes = task.instance.axes if task else ()
        for p in points if task else ():
            assert task is not None
            solutions[p] = Solution(
                task.instance.values(p), task.instance.elements(found[p]), (supported or {}).get(p)
            )
        if status == "complete" and self.settings.concept in FRONT_CONCEPTS:
            slack = (0,) * len(axes)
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
            slack=slack and tuple(off_grid(amount, axis.places) for amount, axis in zip(slack, axes)),
            _axes=axes,
            seconds=self.run.seconds,
        )
