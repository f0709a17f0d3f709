"""Integer models on CP-SAT, which works in exact arithmetic."""

from collections.abc import Callable, Mapping, Sequence
from math import gcd, inf
from typing import Any

from moco_core.engine.digits import Digits
from moco_core.engine.integer_model import IntegerModel, Linear, combined
from moco_core.engine.outside import answer_of, solver_failure
from moco_core.engine.run import Effort, Run, Stopped
from moco_core.engine.vectors import lexicographic_weights

_NAME = "the integer solver"
_LARGEST = 2**62
# Goals are merged into one while the weights stay this small: larger ones weaken the LP bounds.
_LARGEST_MERGED = 2**40
# Presolve adds coefficients in 32 bits, and then proves wrong optima (OR-Tools issue 5293). So it sees only
# small numbers, and the step known to overflow stays off, since substitutions can make them grow.
_LARGEST_PRESOLVED = 2**30
_EXACT = {
    "num_workers": 1,
    "linearization_level": 2,
    "absolute_gap_limit": 0,
    "catch_sigint_signal": False,
    "presolve_inclusion_work_limit": 0,
}
# Most subproblems are over before presolve and cuts would have paid for themselves.
_QUICK: dict[str, object] = {
    "cp_model_presolve": False,
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "cut_level": 0,
    "add_lp_constraints_lazily": False,
}
_QUICK_WORK = 0.1
# What a call costs before it starts, and for each unit of CP-SAT's deterministic time.
_SECONDS_A_CALL, _SECONDS_A_UNIT = 0.003, 4.0


class OutOfEffort(Exception):
    """A call has reached the limit of its `Effort`."""


class TooManyDigits(Stopped):
    def __init__(self) -> None:
        super().__init__(
            "Stopped because the integer model needs numbers of over 18 digits. "
            "Round the data with decimals=N, use simpler weights, or choose another method."
        )


def minimise(
    model: IntegerModel,
    goals: Sequence[Linear],
    run: Run,
    interrupted: Callable[[list[int]], object] = lambda values: None,
    hint: list[int] | None = None,
    effort: Effort | None = None,
) -> list[int] | None:
    """The values that minimise the goals, one after the other; None when the model is infeasible.

    When the solve is stopped, ``interrupted`` gets the best values so far. ``hint`` may be a solution's
    first values.
    """
    model, values, waiting = model.copy(), None, list(goals) or [Linear({})]
    while waiting and not model.contradictory:
        spans = [most - least for least, most in map(model.span, waiting)]
        count = len(waiting)
        while count > 1 and lexicographic_weights(spans[:count])[0] * (spans[0] + 1) > _LARGEST_MERGED:
            count -= 1
        stage, waiting = waiting[:count], waiting[count:]
        goal = combined(zip(lexicographic_weights(spans[:count]), stage))
        try:
            improved = _solve(model, goal, values or hint, run, interrupted, effort or run.effort)
        except (Stopped, OutOfEffort):
            if values is not None:
                interrupted(values)
            raise
        if improved is None:
            if values is not None:
                raise Stopped("Stopped because the integer solver contradicted itself.")
            return None
        values = improved
        for reached in stage if waiting else ():
            model.require(reached, at_most=reached.at(values))
    return values


def _translated(model: IntegerModel, goal: dict[int, int], hint: dict[int, int], run: Run) -> Any:
    from ortools.sat.python import cp_model

    translated = cp_model.CpModel()
    proto = translated.proto
    try:
        for bounds in run.checking(zip(model.lower, model.upper)):
            proto.variables.add().domain.extend(bounds)
        for terms, low, high in run.checking(model.rows):
            row = proto.constraints.add().linear
            row.vars.extend(list(terms))
            row.coeffs.extend(list(terms.values()))
            row.domain.extend((low, high))
        for arcs in model.circuits:
            circuit = proto.constraints.add().circuit
            for part, numbers in zip((circuit.tails, circuit.heads, circuit.literals), zip(*arcs)):
                part.extend(numbers)
        if goal:
            proto.objective.vars.extend(list(goal))
            proto.objective.coeffs.extend(list(goal.values()))
    except (TypeError, OverflowError) as error:
        raise TooManyDigits from error
    if hint:
        proto.solution_hint.vars.extend(list(hint))
        proto.solution_hint.values.extend(list(hint.values()))
    return translated


def _attempt(
    translated: Any, parameters: Mapping[str, object], run: Run, effort: Effort
) -> tuple[Any, list[int]]:
    """CP-SAT's status, and its best values if it has any."""
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    for name, value in {**_EXACT, **parameters, "max_time_in_seconds": run.seconds_left}.items():
        setattr(solver.parameters, name, value)
    status = answer_of(_NAME, lambda: solver.solve(translated), run, solver.stop_search)
    gave_up = status == cp_model.UNKNOWN
    work = solver.parameters.max_deterministic_time if gave_up else solver.response_proto.deterministic_time
    effort.spent += _SECONDS_A_CALL + _SECONDS_A_UNIT * work
    has_values = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return status, list(solver.response_proto.solution) if has_values else []


def _solve(
    model: IntegerModel,
    goal: Linear,
    hint: list[int] | None,
    run: Run,
    interrupted: Callable[[list[int]], object],
    effort: Effort,
) -> list[int] | None:
    from ortools.sat.python import cp_model

    if model.reach(goal.terms) >= _LARGEST:
        raise TooManyDigits
    digits = Digits(model, run)
    if digits.model.contradictory:
        return None
    divisor = gcd(*goal.terms.values())
    terms = digits.spelt({variable: factor // divisor for variable, factor in goal.terms.items() if factor})
    translated = _translated(digits.model, terms, digits.hint(hint or []), run)
    thorough = {"cp_model_presolve": max(model.longest_row, digits.model.reach(terms)) < _LARGEST_PRESOLVED}
    for is_hard in (True,) if model.needs_cuts or effort.met_hard_model else (False, True):
        effort.met_hard_model |= is_hard
        work = {"max_deterministic_time": effort.limit / _SECONDS_A_UNIT if is_hard else _QUICK_WORK}
        status, values = _attempt(translated, {**(thorough if is_hard else _QUICK), **work}, run, effort)
        if status == cp_model.OPTIMAL:
            return digits.read(values)
        if status == cp_model.INFEASIBLE:
            return None
        if status == cp_model.MODEL_INVALID:
            raise TooManyDigits
        if status == cp_model.FEASIBLE:
            interrupted(digits.read(values))
        run.check()
    if effort.limit < inf:
        raise OutOfEffort
    raise solver_failure(_NAME, "it gave up before it had a proof")
