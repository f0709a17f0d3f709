"""One option from a list."""

from moco_core.engine.run import Run
from moco_core.families.choice.instance import Choice
from moco_core.families.criterion import criteria_of
from moco_core.families.instance import Instance
from moco_core.model.family import Family
from moco_core.model.problem import Problem


class ChoiceFamily(Family):
    name = "choice"
    title, help = "One option from a list", "Each row is an alternative. Take exactly one."
    noun, element, row_meaning = "option", "an option", "an option; choose one"
    is_single = True

    def instance(self, problem: Problem, run: Run) -> Instance:
        return Choice(*criteria_of(problem, run), run)


FAMILY = ChoiceFamily()
