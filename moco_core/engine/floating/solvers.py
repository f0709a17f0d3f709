"""The one place that calls HiGHS, for linear programs, and SCIP, for mixed ones.

SciPy's HiGHS could do both, but on mixed programs it cannot be stopped, writes to the terminal, and misses
optima behind a big-M.
"""

import ctypes
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Literal

import numpy as np

from moco_core.engine.floating.model import FloatModel
from moco_core.engine.outside import answer_of, solver_failure
from moco_core.engine.run import Run
from moco_core.model.numbers import Array

NAME = "the floating-point solver"
# The second is for when the first ends in numerical trouble.
_TOLERANCES = 1e-9, 1e-7
# Both solvers drop a factor of 1e-9 or less, and HiGHS refuses one of 1e15. Both take 1e20 for infinity.
_SMALLEST_FACTOR, _LARGEST_FACTOR, _LARGEST_LIMIT = 1e-9, 1e15, 1e20
_LARGEST_COST = 2.0**30
# Left alone, SCIP spends half a second on cuts at the root of even a tiny model with big-Ms.
_SCIP_SETTINGS = "limits/gap = 0\nmisc/catchctrlc = FALSE\nseparating/maxroundsroot = 8"


@dataclass(frozen=True)
class Answer:
    """An optimum has ``values``. That of a linear program also has ``prices``, the rows' dual values."""

    verdict: Literal["optimal", "infeasible", "unbounded", "failed"]
    values: Array = field(default_factory=lambda: np.zeros(0))
    prices: Array = field(default_factory=lambda: np.zeros(0))
    cause: str = ""

    def require_verdict(self) -> "Answer":
        if self.verdict == "failed":
            raise solver_failure(NAME, self.cause)
        return self


def minimise(model: FloatModel, cost: Array, run: Run) -> Answer:
    """The solver's word. For a mixed program, "infeasible" and "unbounded" may each mean the other."""
    model, multipliers, units = model.scaled()
    factors = np.abs(model.matrix.data)
    limits = np.abs(np.concatenate([model.least, model.most, model.lower, model.upper]))
    if ((factors <= _SMALLEST_FACTOR) | (factors >= _LARGEST_FACTOR)).any() or (
        limits[np.isfinite(limits)] >= _LARGEST_LIMIT
    ).any():
        return Answer(
            "failed", cause="the program's numbers differ too much in size. Remove the extreme ones"
        )
    cost = cost * units
    sizes = np.abs(cost[cost != 0]) if cost.any() else np.ones(1)
    cost_unit = 2.0 ** np.rint(np.log2(max(sizes.min(), sizes.max() / _LARGEST_COST)))
    answer = (_on_scip if model.is_integer.any() else _on_highs)(model, cost / cost_unit, run)
    run.check()
    if answer.verdict != "optimal":
        return answer
    prices = answer.prices * multipliers * cost_unit if len(answer.prices) else answer.prices
    return Answer("optimal", answer.values * units, prices)


def has_improving_ray(model: FloatModel, cost: Array, run: Run) -> bool:
    """A solver's own "unbounded" can be numerical trouble. This program is bounded, and has small values."""
    model, _, units = model.scaled()
    cost = cost * units
    if not (np.isinf(model.lower[cost > 0]).any() or np.isinf(model.upper[cost < 0]).any()):
        return False
    ray = minimise(model.rays(), cost, run).require_verdict().values
    return bool(cost @ ray < -_TOLERANCES[1] * (np.abs(cost) @ np.maximum(np.abs(ray), _TOLERANCES[1])))


def _on_highs(model: FloatModel, cost: Array, run: Run) -> Answer:
    from scipy.optimize import linprog
    from scipy.sparse import vstack

    above, below = np.isfinite(model.most), np.isfinite(model.least)
    rows = (
        vstack([model.matrix[above], -model.matrix[below]]),
        np.append(model.most[above], -model.least[below]),
    )
    bounds = np.column_stack([model.lower, model.upper])
    # Presolve cannot tell infeasible from unbounded, so only an optimum is taken from the first attempt.
    for tolerance, presolve in zip(_TOLERANCES, (True, False)):
        options = {
            "presolve": presolve,
            "time_limit": run.seconds_left,
            "primal_feasibility_tolerance": tolerance,
            "dual_feasibility_tolerance": tolerance,
        }
        answer = answer_of(NAME, partial(linprog, cost, *rows, bounds=bounds, options=options), run)
        if answer.status == 0:
            prices, marginals = np.zeros(len(above)), answer.ineqlin.marginals
            prices[above] = marginals[: above.sum()]
            prices[below] -= marginals[above.sum() :]
            return Answer("optimal", answer.x, prices)
    # SciPy gives a model error the status of infeasibility too.
    if answer.status == 2 and "infeasible" in answer.message.lower():
        return Answer("infeasible")
    return Answer("unbounded") if answer.status == 3 else Answer("failed", cause=answer.message.strip("()."))


def _on_scip(model: FloatModel, cost: Array, run: Run) -> Answer:
    from ortools.linear_solver.python import model_builder_helper as builder
    from scipy.sparse import csr_matrix

    with suppress(OSError, AttributeError):
        # SCIP traces its failures on the terminal, whatever the parameters say.
        ctypes.CDLL(builder.__file__).SCIPmessageSetErrorPrinting(None, None)
    translated = builder.ModelBuilderHelper()
    translated.fill_model_from_sparse_data(
        model.lower, model.upper, cost, model.least, model.most, csr_matrix(model.matrix)
    )
    for variable in np.flatnonzero(model.is_integer).tolist():
        translated.set_var_integrality(variable, True)
    for tolerance in _TOLERANCES:
        solver = builder.ModelSolverHelper("scip")
        solver.set_solver_specific_parameters(f"numerics/feastol = {tolerance}\n{_SCIP_SETTINGS}")
        if run.time_limit is not None:
            solver.set_time_limit_in_seconds(run.seconds_left)
        answer_of(NAME, partial(solver.solve, translated), run, solver.interrupt_solve)
        status = solver.status().name
        if status == "OPTIMAL":
            return Answer("optimal", solver.variable_values())
        if status in ("INFEASIBLE", "UNBOUNDED"):
            return Answer("infeasible" if status == "INFEASIBLE" else "unbounded")
    return Answer("failed", cause=solver.status_string() or "it met numerical trouble")
