"""Values in the billions, on which an integer solver can creep along a unit at a time."""

from fractions import Fraction
from itertools import product
from random import Random
from unittest.mock import patch

import enumeration
import pytest
from test_methods_match_enumeration import check, seeded

from moco_core import Problem, solve
from moco_core.engine.digits import Digits
from moco_core.engine.integer_model import IntegerModel
from moco_core.engine.run import Run
from moco_core.formats.programs import program_dataset
from moco_core.model.linear import Constraint, LinearObjective, LinearProgram, Variable


@pytest.mark.parametrize("span", [4096, 4097, 5000, 8191, 8192, 12_345])
def test_digits_spell_exactly_the_range(span):
    model = IntegerModel()
    model.variable(-7, span - 7)
    digits = Digits(model, Run())
    ranges = [range(low, high + 1) for low, high in zip(digits.model.lower, digits.model.upper)]
    assert {digits.read(list(values))[0] for values in product(*ranges)} == set(range(-7, span - 6))


@pytest.mark.parametrize("method", ["ordered-outcomes", "big-m"])
@seeded(25)
def test_outcomes_of_very_different_sizes(method, seed):
    def column(random, count, signed):
        top = random.choice([30, 10**8, 10**11])
        return [random.randint(-top // 2 if signed else 0, top) for _ in range(count)]

    random = Random(seed)
    kinds = random.choices(["sum", "bottleneck", "kmax=2"], k=3)
    with patch.object(enumeration, "_column", column):
        case = enumeration.random_case(random.choice(["assignment", "tree", "knapsack"]), kinds, random)
    check(case, method, "lex-max-ordering", random)


def test_a_fair_share_of_a_billion():
    one, variable = Fraction(1), Variable(Fraction(-5), Fraction(10**9), True)
    program = LinearProgram(
        {"x": variable, "y": variable},
        [Constraint("budget", {"x": 3 * one, "y": 7 * one}, upper=Fraction(10**9 + 4))],
        [LinearObjective(f"share of {name}", {name: one}, sense="max") for name in "xy"],
    )
    result = solve(Problem(program_dataset(program), "program"), concept="lex-max-ordering")
    assert (result.status, result.best.elements) == ("complete", {"x": 10**8 + 1, "y": 10**8})
