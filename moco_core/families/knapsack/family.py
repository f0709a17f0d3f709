"""Any set of rows that fits."""

from moco_core.engine.run import Run
from moco_core.families.criterion import criteria_of
from moco_core.families.instance import Instance
from moco_core.families.knapsack.knapsacks import Knapsacks
from moco_core.families.subsets import Subsets
from moco_core.model.family import Family
from moco_core.model.problem import Problem


class KnapsackFamily(Family):
    name = "knapsack"
    title, help = "Items within a budget", "Each row is an item. Take any that fit the capacities."
    noun, element, row_meaning = "selection", "an item", "an item; fill a capacity"
    options = ("capacities",)

    def instance(self, problem: Problem, run: Run) -> Instance:
        criteria, axes = criteria_of(problem, run)
        knapsacks = Knapsacks(problem, run)
        run.notes += [note for column in knapsacks.columns for note in column.notes]
        return Subsets(knapsacks, criteria, axes)


FAMILY = KnapsackFamily()
