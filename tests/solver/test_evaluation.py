"""Given solutions against enumeration."""

from fractions import Fraction
from random import Random

import pandas as pd
import pytest
from enumeration import FAMILIES, random_case
from rule_cases import with_rules
from test_methods_match_enumeration import EXAMPLES, mixes, seeded

import moco_core
from moco_core.evaluation import Evaluation, evaluate


@pytest.mark.parametrize("family", FAMILIES)
@seeded(2 * EXAMPLES)
def test_values_and_broken_rules_are_those_of_enumeration(family, seed):
    random = Random(f"{seed} {family}")
    free = random_case(family, random.choice(mixes(family)), random, 4)
    case, tests = with_rules(free, random, 2)
    program = case.problem.data.program
    for key in random.sample(list(free.solutions), min(4, len(free.solutions))):
        found = evaluate(case.problem, dict(zip(program.variables, key)) if program else key)
        assert tuple(map(Fraction, found.values)) == tuple(map(Fraction, free.solutions[key]))
        assert found.broken == tuple(rule for rule, keeps in tests.items() if not keeps(key))
        assert found.is_solution == (key in case.solutions)


def test_what_is_no_solution_has_values_if_its_elements_exist():
    items = moco_core.from_frame(pd.DataFrame({"gain": [3, 4], "size": [2, 2]}))
    problem = moco_core.Problem(items, "knapsack", ["gain"], capacities={"size": 3}, rules=["count <= 1"])
    assert evaluate(problem, (0, 1)) == Evaluation((7,), fits=False)
    assert evaluate(problem, (2,)) == evaluate(problem, (-1,)) == Evaluation(None, fits=False)
