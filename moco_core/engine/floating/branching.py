"""The optimum of a mixed program, with integers that are whole.

A solver takes 0.99999999 for 1, and times a big-M of 1e8 that is a whole unit. So it only gets a relaxation
without such rows. The integers of its answer are rounded, and the rest is solved again under all rows. If
that costs more, the search branches on the integer to blame. Once a solution is known, its cost bounds the
variables, and that mostly shrinks the big-Ms until the solver can have them.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from moco_core.engine.floating import solvers
from moco_core.engine.floating.model import FloatModel
from moco_core.engine.floating.solvers import Answer
from moco_core.engine.floating.tightening import tightened, usual_sizes, without_big_ms
from moco_core.engine.outside import solver_failure
from moco_core.engine.run import Run
from moco_core.model.numbers import Array

_MOST_PARTS = 5000
_SAME_SHARE = 1e-9


def minimise(model: FloatModel, cost: Array, resolution: float, starts: Sequence[Array], run: Run) -> Answer:
    """Costs that differ by less than ``resolution`` count as equal. A failure raises `Stopped`.

    ``starts`` are values for the first variables, whose integers may suit this model.
    """
    search = _Search(model, cost, resolution, run)
    answer = search.optimum(starts) if model.is_integer.any() else _solved(model, cost, run)
    if answer.verdict == "optimal" or not cost.any():
        return answer
    if solvers.has_improving_ray(model, cost, run):
        # With rational data, the program then is unbounded as soon as it has a solution.
        is_feasible = minimise(model, 0 * cost, 0, starts, run).verdict == "optimal"
        return Answer("unbounded" if is_feasible else "infeasible")
    if answer.verdict == "unbounded":
        raise solver_failure(solvers.NAME, "it contradicted itself")
    return answer


class _Search:
    def __init__(self, model: FloatModel, cost: Array, resolution: float, run: Run) -> None:
        self.model, self.cost, self.resolution, self.run = model, cost, resolution, run
        self.best, self.cutoff = Answer("infeasible"), np.inf

    def _is_better(self, values: Array, than: float) -> bool:
        noise = self.resolution + _SAME_SHARE * (np.abs(self.cost) @ np.abs(values))
        return bool(self.cost @ values < than - noise)

    def _try(self, values: Array) -> bool:
        """Whether these integers give a better solution."""
        whole = _solved(_fixed(self.model, self.model.is_integer, values), self.cost, self.run)
        if whole.verdict != "optimal" or not self._is_better(whole.values, self.cutoff):
            return False
        self.best, self.cutoff = whole, float(self.cost @ whole.values)
        return True

    def optimum(self, starts: Sequence[Array]) -> Answer:
        model, cost, run = self.model, self.cost, self.run
        usual = usual_sizes(model)
        has_big_ms = len(without_big_ms(model, usual).most) < len(model.most)
        for start in starts if has_big_ms else ():
            if self._try(np.pad(start, (0, len(cost) - len(start)))):
                break
        needs_big_ms = has_big_ms and solvers.has_improving_ray(without_big_ms(model, usual), cost, run)
        parts = [model]
        for _ in range(_MOST_PARTS):
            if not parts:
                return self.best
            part, is_first = parts.pop(), self.best.verdict != "optimal"
            tight = tightened(part.with_row(cost, self.cutoff))
            rough = _solved(without_big_ms(tight, usual), cost, run)
            if needs_big_ms and rough.verdict != "optimal":
                rough = _solved(tight, cost, run)
            if rough.verdict == "unbounded":
                return rough
            if rough.verdict == "infeasible" or not self._is_better(rough.values, self.cutoff):
                continue
            rounded = np.where(model.is_integer, np.rint(rough.values), rough.values)
            if not self._try(rounded):
                parts += _split(part, rounded)
            elif is_first and part is not model:
                parts = [model]
            elif self._is_better(rough.values, self.cutoff):
                parts.append(part)
        raise solver_failure(
            solvers.NAME, "it keeps taking fractions for whole numbers. Make the big-Ms smaller"
        )


def _solved(model: FloatModel, cost: Array, run: Run) -> Answer:
    if (rest := model.without_fixed()) is None:
        return Answer("infeasible")
    values, free = model.lower.copy(), model.lower < model.upper
    if free.any():
        answer = solvers.minimise(rest, cost[free], run).require_verdict()
        if answer.verdict != "optimal":
            return answer
        values[free] = answer.values
    return Answer("optimal", values)


def _fixed(model: FloatModel, variables: Array, values: Array) -> FloatModel:
    lower, upper = (np.where(variables, values, end) for end in (model.lower, model.upper))
    return replace(model, lower=lower, upper=upper)


def _split(model: FloatModel, values: Array) -> list[FloatModel]:
    """At the largest factor of an integer in the row that the values break most: above, below and at it."""
    entries, activity = model.matrix.tocoo(), model.matrix @ values
    is_open = model.is_integer & (model.lower < model.upper)
    if not is_open.any():
        return []
    broken = np.maximum(model.least - activity, activity - model.most).clip(min=0)[entries.row]
    order = np.lexsort((abs(entries.data), broken, is_open[entries.col]))
    chosen = entries.col[order[-1]] if is_open[entries.col].any() else is_open.argmax()
    is_chosen = np.arange(len(values)) == chosen
    sides = [
        replace(model, lower=np.where(is_chosen, values + 1, model.lower)),
        replace(model, upper=np.where(is_chosen, values - 1, model.upper)),
    ]
    return [
        *(side for side in sides if side.lower[chosen] <= side.upper[chosen]),
        _fixed(model, is_chosen, values),
    ]
