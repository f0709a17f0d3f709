"""A linear program with several objectives."""

from moco_core.engine.run import Run
from moco_core.families.instance import Instance
from moco_core.families.program.instance import IntegerProgram
from moco_core.model.family import Family
from moco_core.model.problem import Problem


class ProgramFamily(Family):
    name = "program"
    title, help = "A linear program", "The file gives the variables, constraints and objectives."
    noun, element = "plan", "a variable"
    rows = chooses = "variables"

    def instance(self, problem: Problem, run: Run) -> Instance:
        assert problem.data.program is not None
        return IntegerProgram(problem.data.program, problem.decimals, run)


FAMILY = ProgramFamily()
