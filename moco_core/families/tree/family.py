"""A spanning tree."""

from moco_core.engine.run import Run
from moco_core.families.criterion import criteria_of
from moco_core.families.instance import Instance
from moco_core.families.subsets import Subsets
from moco_core.families.tree.trees import Trees
from moco_core.model.family import Family, is_directed
from moco_core.model.problem import Problem


class TreeFamily(Family):
    name = "tree"
    title, help = "A network that joins all", "Each row is a link. Join every node, with no loop."
    noun, element, row_meaning = "network", "a link", "an edge; connect everything"
    remedy = "Add links that join the parts."
    options = ("directed",)
    rows, ignores_direction = "links", True

    def instance(self, problem: Problem, run: Run) -> Instance:
        criteria, axes = criteria_of(problem, run)
        if is_directed(problem):
            run.notes.append("A spanning tree ignores the direction of the edges.")
        return Subsets(Trees(problem.data.network, run), criteria, axes)


FAMILY = TreeFamily()
