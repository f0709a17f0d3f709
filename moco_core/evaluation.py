"""What a given set of elements comes to in a problem."""

from dataclasses import dataclass, replace

from moco_core.engine.run import Run
from moco_core.families.building import instance_of
from moco_core.families.instance import Instance
from moco_core.families.program.rules import with_rules_as_rows
from moco_core.methods import continuous
from moco_core.model.family import family_of
from moco_core.model.problem import Problem
from moco_core.model.result import Elements, Solution, Values
from moco_core.model.settings import Settings


@dataclass(frozen=True)
class Evaluation:
    """``values`` is None for what cannot be measured, such as elements that the problem lacks.

    ``fits`` says whether it is a solution but for the rules. Only then are the ``broken`` ones known.
    """

    values: Values | None
    fits: bool
    broken: tuple[str, ...] = ()

    @property
    def is_solution(self) -> bool:
        return self.fits and not self.broken


def as_solution(problem: Problem, elements: Elements) -> Solution | None:
    """None unless the elements, written as in a `Solution`, are one that keeps the rules."""
    values, is_feasible = _measured(problem, elements)
    return Solution(values, elements) if values is not None and is_feasible else None


def evaluate(problem: Problem, elements: Elements) -> Evaluation:
    """
    >>> import pandas as pd, moco_core
    >>> items = moco_core.from_frame(pd.DataFrame({"name": ["a", "b"], "cost": [3, 4]}))
    >>> evaluate(Problem(items, "knapsack", ["cost"], rules=["require a", "count <= 1"]), (0, 1))
    Evaluation(values=(7,), fits=True, broken=('count <= 1',))
    """
    if solution := as_solution(problem, elements):
        return Evaluation(solution.values, True)
    values, fits = _measured(replace(problem, rules=None), elements)
    rules = problem.rules or () if fits else ()
    broken = (rule for rule in rules if not as_solution(replace(problem, rules=[rule]), elements))
    return Evaluation(values, fits, tuple(broken))


def _measured(problem: Problem, elements: Elements) -> tuple[Values | None, bool]:
    rows = range(len(problem.data.table))
    if family_of(problem).chooses == "rows" and not all(element in rows for element in elements):
        return None, False
    instance = _instance(problem)
    if (chosen := instance.chosen(elements)) is None:
        return None, False
    return instance.values(instance.evaluate(chosen)), instance.accepts(chosen)


def _instance(problem: Problem) -> Instance:
    """A given value of a continuous variable need not lie on the grid that an exact solve would search."""
    if problem.data.program is None or problem.data.program.all_integer:
        return instance_of(problem, Run())
    return continuous.instance_for(with_rules_as_rows(problem, []), Settings("lexicographic"), Run())
