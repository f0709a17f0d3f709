"""A matching that covers the smaller side."""

from moco_core.engine.run import Run
from moco_core.families.assignment.assignments import Assignments
from moco_core.families.criterion import criteria_of
from moco_core.families.instance import Instance
from moco_core.families.subsets import Subsets
from moco_core.model.family import Family, Posed
from moco_core.model.problem import Problem


class AssignmentFamily(Family):
    name = "assignment"
    title, help = "A matching", "Each row is an allowed pair. Match everyone on the smaller side."
    noun, element, row_meaning = "assignment", "a pair", "a worker and a task"
    rows, member = "pairs", "worker"

    def instance(self, problem: Problem, run: Run) -> Instance:
        assignments = Assignments(problem.data, run)
        members = {name: assignments.rows_of(worker) for worker, name in enumerate(assignments.names)}
        return Subsets(assignments, *criteria_of(problem, run, members))

    def is_one_way(self, posed: Posed) -> bool:
        return True


FAMILY = AssignmentFamily()
