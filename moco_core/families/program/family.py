"""A linear program with several objectives."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product

import numpy as np

from moco_core.engine.run import Run
from moco_core.families.generating import COSTS, GAINS, Recipe, numbered, random_shares, whole_columns
from moco_core.families.instance import Instance
from moco_core.families.program.instance import IntegerProgram
from moco_core.families.program.rules import ruled_program
from moco_core.model.family import Family
from moco_core.model.joint import Goal, Version
from moco_core.model.linear import Constraint, LinearObjective, LinearProgram, Variable
from moco_core.model.numbers import Array
from moco_core.model.problem import Problem


class ProgramFamily(Family):
    name = "program"
    title, help = "A linear program", "The file gives the variables, constraints and objectives."
    noun, element = "plan", "a variable"
    rows = chooses = "variables"
    shapes = {"packing": 500, "covering": 500}
    size_counts, usual_size = "variables", 15

    def instance(self, problem: Problem, run: Run) -> Instance:
        return IntegerProgram(ruled_program(problem, run.notes), problem.decimals, run)

    def joint(self, versions: Sequence[Version], goals: Sequence[Goal]) -> Problem:
        """All the constraints of all. A variable that some version lacks stays at 0."""
        parts = [ruled_program(version.problem, []) for version in versions]
        variables = {name: variable for part in parts for name, variable in part.variables.items()}
        for part, (name, variable) in product(parts, variables.items()):
            absent = variable if variable.is_helper else Variable(Fraction(0), Fraction(0))
            variables[name] = variables[name].narrowed(part.variables.get(name, absent))
        distinct = {(tuple(c.terms.items()), c.lower, c.upper): c for part in parts for c in part.constraints}
        objectives = [parts[place].objectives[objective] for place, objective in goals]
        program, first = LinearProgram(variables, list(distinct.values()), objectives), versions[0].problem
        return replace(first, data=replace(first.data, program=program), rules=None)

    def generate(self, recipe: Recipe, random: np.random.Generator) -> LinearProgram:
        names, packs = numbered("x", recipe.size), recipe.shape == "packing"

        def terms(factors: Array) -> dict[str, Fraction]:
            return {name: Fraction(factor) for name, factor in zip(names, factors.tolist()) if factor}

        columns = whole_columns(random_shares(recipe, random, recipe.size), GAINS if packs else COSTS)
        objectives = [
            LinearObjective(n, terms(c), sense="max" if packs else "min") for n, c in columns.items()
        ]
        constraints = []
        for name in numbered("limit" if packs else "need", 3):
            factors = random.integers(1, 20, recipe.size)
            half = Fraction(int(factors.sum()) // 2)
            constraints.append(Constraint(name, terms(factors), *((None, half) if packs else (half, None))))
        variables = {name: Variable(Fraction(0), Fraction(1), integer=True) for name in names}
        return LinearProgram(variables, constraints, objectives)


FAMILY = ProgramFamily()
