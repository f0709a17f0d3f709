"""A nonlinear utility, by closing a box around the optimum from both sides.

Algorithm 1 of Ozlen, Azizoğlu and Burton, Optimising a nonlinear utility function in multi-objective
integer programming, 2013. Inverting the utility lowers the upper bounds, linear relaxations raise the
lower ones, and the front is generated only inside the box.
"""

from fractions import Fraction
from math import isfinite

from moco_core.engine.relaxation import relaxed_minimum
from moco_core.engine.vectors import replaced
from moco_core.methods.recursive import Recursion
from moco_core.methods.task import Method, Task
from moco_core.model.scale import Point
from moco_core.model.steps import BoxShrunk

# Rounds of relaxations between two integer programs: on fine grids they would creep on for ever.
_MOST_ROUNDS = 12


class _Search:
    def __init__(self, task: Task) -> None:
        self.task, self.instance = task, task.instance
        self.utility, self.high = task.checked_utility()
        self.low, self.best = task.ideal, min(task.payoff, key=self.utility.at)
        self.recursion = Recursion(task)
        self.recursion.remember(self.instance.ceiling, task.payoff[0])

    def report(self, reason: str) -> None:
        value, run = self.utility.at(self.best), self.task.run
        if isinstance(bound := min(value, self.utility.or_worst(self.low)), Fraction):
            run.raise_bound(bound)
        if isinstance(value, Fraction) or isfinite(value):
            run.report(self.box_shrunk, reason, value)

    def box_shrunk(self, reason: str, value: Fraction | float) -> BoxShrunk:
        instance, run, sign = self.instance, self.task.run, self.utility.sign
        ends = instance.values(self.low), instance.values(self.high)
        bound = None if run.bound is None else sign * Fraction(run.bound)
        best = instance.solution(self.best)
        return BoxShrunk(reason, *ends, sign * Fraction(value), run.subproblems, best, bound)

    def shrink(self) -> bool:
        """Steps 1 and 2. False when nothing better can be left."""
        for _ in range(_MOST_ROUNDS):
            if (high := self.utility.better_than(self.utility.at(self.best), self.low, self.high)) is None:
                return False
            self.high = high
            self.report("inversion")
            formulation = self.instance.formulate(high)
            bounds = [
                relaxed_minimum(formulation.model, formulation.objective(q), self.task.run)
                for q in self.instance.objectives
            ]
            if (low := tuple(map(max, self.low, bounds))) == self.low:
                break
            self.low = low
            self.report("relaxation")
        return True

    def generate(self) -> bool:
        """Step 3: find a better point, or else lower the limit on the last objective."""
        last, reached = len(self.high) - 1, []
        for point in self.recursion.points(last, self.high):
            if self.utility.at(point) < self.utility.at(self.best):
                self.best = point
                self.report("better solution")
                return True
            reached.append(point[last])
        if reached:
            self.high = replaced(self.high, last, max(reached) - 1)
            self.report("generation")
        return bool(reached)


def _solve(task: Task) -> list[Point]:
    if not task.extremes():
        return []
    search = _Search(task)
    search.report("start")
    while search.shrink() and search.generate():
        pass
    return [search.best]


SHRINKING_BOUNDS = Method(
    "shrinking-bounds", ("utility",), _solve, "sums only", lambda shape: shape.only_sums
)
