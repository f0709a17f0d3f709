"""The concepts for programs with continuous variables, in floating point."""

from fractions import Fraction
from heapq import heappop, heappush
from itertools import pairwise

import numpy as np

from moco_core.engine.dichotomy import hull_between
from moco_core.engine.run import Run, Stopped
from moco_core.engine.vectors import dot, envelope, nondominated, replaced
from moco_core.families.building import with_distinct_names
from moco_core.families.program.continuous import TOLERANCE, ContinuousProgram
from moco_core.methods.task import Method, Task
from moco_core.model.choices import CONCEPTS
from moco_core.model.errors import InputError
from moco_core.model.linear import LinearProgram
from moco_core.model.problem import Problem
from moco_core.model.scale import Axis, Point
from moco_core.model.settings import Settings

# A utility counts as optimal within this share of its range over the payoff table.
_UTILITY_TOLERANCE = Fraction(1, 10_000)
_MOST_UTILITY_STEPS = 3000


def objection(program: LinearProgram, settings: Settings) -> str:
    """Why floating point cannot answer the question, if it cannot."""
    picks, count = "max-ordering, lex-max-ordering, lexicographic or utility", len(program.objectives)
    if settings.all_ties or settings.top:
        return (
            "The program has continuous variables, so endlessly many solutions can tie or come second. "
            "Ask for one solution, or declare all variables integer."
        )
    if settings.concept == "pareto" and count > 1 and not settings.share:
        return (
            "The program has continuous variables, so its front can have infinitely many points and "
            "cannot be listed. Ask for one that is close, as with within='1%', "
            f"use the concept {'supported, ' if count == 2 else ''}{picks}, "
            "or declare all variables integer."
        )
    if settings.concept == "supported" and count > 2:
        return f"With continuous variables, supported works for two objectives. Use {picks}."
    if settings.method not in ("auto", FLOATING_POINT.name):
        return f"The method {settings.method} needs integer variables. With continuous ones use: auto."
    return ""


def instance_for(problem: Problem, settings: Settings, run: Run) -> ContinuousProgram:
    program = problem.data.program
    assert program is not None
    if reason := objection(program, settings):
        raise InputError(reason)
    axes = [
        Axis(o.name, "", 1 if o.sense == "min" else -1, o.decimals(problem.decimals), "sum", o.name)
        for o in program.objectives
    ]
    return ContinuousProgram(program, with_distinct_names(tuple(axes)), run)


def _supported(task: Task, program: ContinuousProgram) -> list[Point]:
    def best(weights: Point, left: Point, right: Point) -> Point:
        chosen = program.minimise_in_turn(
            np.array([[w / sum(weights) for w in weights]]), np.zeros((0, 2)), np.zeros(0)
        )
        point = left if chosen is None else program.record(chosen)
        return point if is_clearly_below(point, left, right) else left

    def is_clearly_below(point: Point, left: Point, right: Point) -> bool:
        weights = left[1] - right[1], right[0] - left[0]
        noise = 1 + TOLERANCE / 1000 * max(map(abs, left + right))
        return dot(weights, left) - dot(weights, point) > noise * sum(weights)

    if len(ends := nondominated(task.payoff)) < 2:
        return ends
    chain = hull_between(ends[0], ends[1], best)
    corners = [chain[0]]
    for point, following in pairwise(chain[1:]):
        corners += [point] * is_clearly_below(point, corners[-1], following)
    return [*corners, chain[-1]]


def _fairest(task: Task, program: ContinuousProgram) -> list[Point]:
    """Model (5) of Ogryczak and Śliwiński: for each k a level, and each outcome's overshoot."""
    count, outcomes = len(program.axes), task.outcomes
    weights = np.array([float(weight / max(outcomes.weights)) for weight in outcomes.weights])
    origin = weights * [float(axis.sign * value) for axis, value in zip(program.axes, outcomes.reference)]
    weights, origin = weights * program.scales.max() / program.scales, origin * program.scales.max()
    place = np.hstack([-np.ones((count, 1)), -np.eye(count)])
    rows = np.hstack([np.tile(np.diag(weights), (count, 1)), np.kron(np.eye(count), place)])
    # The worst outcome needs no overshoots. Without them its level bounds every objective, and so the big-Ms.
    rows[:count, count + 1 :] = 0
    goals = np.zeros((count, rows.shape[1]))
    for k in range(count):
        goals[k, count + k * (count + 1) :][: count + 1] = [k + 1, *[1] * count]
    chosen = program.minimise_in_turn(goals, rows, np.tile(origin, count), [-np.inf, *[0] * count] * count)
    return [] if chosen is None else [program.record(chosen)]


def _best_utility(task: Task, program: ContinuousProgram) -> list[Point]:
    """Tuy's outer approximation: push the lowest corner along the diagonal until it meets a solution."""
    if not task.payoff:
        return []
    utility, _ = task.checked_utility()
    ideal, count = task.ideal, len(task.ideal)
    spans = (
        np.array([max(worst - best, 1) for best, worst in zip(ideal, envelope(task.payoff))]) / program.grid
    )
    if (slopes := utility.slopes(ideal, envelope(task.payoff))) is not None:
        goals = np.vstack([[float(slope / (max(slopes) or 1)) for slope in slopes], np.eye(count)])
        chosen = program.minimise_in_turn(goals, np.zeros((0, count)), np.zeros(0))
        return [] if chosen is None else [program.record(chosen)]
    best = min(task.payoff, key=utility.at)
    values = [value for value in map(utility.at, [ideal, *task.payoff]) if isinstance(value, Fraction)]
    slack = _UTILITY_TOLERANCE * (max(values, default=0) - min(values, default=0))
    program.run.notes.append("The utility is optimal within 0.01% of its range.")
    corners, rows = [(utility.at(ideal), ideal)], np.column_stack([np.eye(count), -spans])
    for _ in range(_MOST_UTILITY_STEPS):
        if not corners or corners[0][0] >= utility.at(best) - slack:
            return [program.best_within(program.objectives, tuple(value + 1 for value in best)) or best]
        bound, corner = heappop(corners)
        if isinstance(bound, Fraction):
            task.run.raise_bound(bound)
        chosen = program.minimise_in_turn(np.eye(count + 1)[-1:], rows, np.array(corner) / program.grid, [0])
        assert chosen is not None
        point = program.record(chosen)
        best = min(best, point, key=utility.or_worst)
        share = max((reached - start) / span for reached, start, span in zip(point, corner, spans))
        for q in program.objectives if share > 0 else ():
            pushed = replaced(corner, q, corner[q] + max(1, round(share * spans[q])))
            heappush(corners, (utility.or_worst(pushed), pushed))
    raise Stopped(f"Stopped after {_MOST_UTILITY_STEPS:,} linear programs, before the gap had closed.")


def _solve(task: Task) -> list[Point]:
    program = task.instance
    assert isinstance(program, ContinuousProgram)
    if task.concept == "lexicographic" or (len(program.axes) == 1 and task.concept != "utility"):
        return list(filter(None, [program.best_within(program.objectives, program.ceiling)]))
    return {"supported": _supported, "utility": _best_utility}.get(task.concept, _fairest)(task, program)


FLOATING_POINT = Method("floating-point", CONCEPTS, _solve)
