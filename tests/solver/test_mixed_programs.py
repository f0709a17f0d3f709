"""Continuous variables that leave the front a list, and what happens when an outside solver fails."""

from fractions import Fraction
from itertools import product
from random import Random
from types import SimpleNamespace
from unittest.mock import patch

import programs
import pytest
from test_methods_match_enumeration import EXAMPLES, seeded
from test_real_magnitudes import points

from moco_core import InputError, solve

WHOLE = dict.fromkeys("ab", (0, 6, True))
FREE = (None, None, False)


@seeded(EXAMPLES)
def test_fixed_defined_and_hemmed_in_variables_leave_a_front(seed):
    random = Random(seed)
    p, q, r, s = (Fraction(random.randint(1, 30), random.choice([1, 4, 10])) for _ in range(4))
    variables = WHOLE | {"fee": (s, s, False), "spent": FREE, "taxed": FREE, "peak": (0, None, False)}
    rows = [
        ({"spent": 1, "a": -p, "b": -q}, 0, 0),
        ({"taxed": 4, "spent": -5, "fee": -4}, 0, 0),
        ({"peak": 1, "a": r}, 20, None),
        ({"peak": 2, "b": s}, 31, None),
    ]
    every = [
        ((p * a + q * b) * 5 / 4 + s, max(0, 20 - r * a, (31 - s * b) / 2))
        for a, b in product(range(7), repeat=2)
    ]
    problem = programs.problem_of(variables, rows, [{"taxed": 1}, {"peak": 1}])
    assert points(problem) == programs.front_of(every)


def test_a_variable_defined_in_thirds_is_rounded_only_in_the_total():
    rows = [({"mean": 3, "a": -1, "b": -1}, 0, 0), ({"a": 1, "b": 1}, 4, 5)]
    problem = programs.problem_of(WHOLE | {"mean": FREE}, rows, [{"mean": 1}, {"a": -1}])
    assert points(problem) == [(Fraction("1.333333"), -4), (Fraction("1.666667"), -5)]


def _blend(goals):
    variables = {"x": (0, None, False), "y": (0, None, False), "a": (0, 3, True)}
    rows = [({"x": 2, "y": 1, "a": 1}, 7, None), ({"x": 1, "y": 3}, 5, None)]
    return programs.problem_of(variables, rows, goals)


def test_one_objective_has_a_front_whatever_the_variables():
    assert points(_blend([{"x": 5, "y": 5, "a": 1}])) == [(16,)]
    with pytest.raises(InputError, match="infinitely many points"):
        solve(_blend([{"x": 1}, {"y": 1}]))


def test_tiny_factors_of_an_objective_are_kept():
    tiny = Fraction(1, 10**8)
    rows = [({"a": 1, "b": 1}, 2, 2)]
    whole = programs.problem_of(WHOLE, rows, [{"a": tiny, "b": 3 * tiny}, {"a": 1}])
    assert points(whole) == [(2 * tiny, 2), (4 * tiny, 1), (6 * tiny, 0)]
    mixed = _blend([{"x": tiny}, {"y": 1}])
    assert points(mixed, concept="supported") == [(0, 4), (tiny * 7 / 5, Fraction(6, 5)), (5 * tiny, 0)]
    fairest = points(mixed, concept="max-ordering", weights=[10**8, 1])
    assert fairest == [(Fraction("1.33333") * tiny, Fraction("1.333333"))]


def _linear():
    variables = dict.fromkeys("xy", (0, None, False))
    return programs.problem_of(variables, [({"x": 2, "y": 3}, 7, None)], [{"x": 1}, {"y": 1}])


@pytest.mark.parametrize(("status", "message"), [(2, "Model error"), (4, "Numerical difficulties")])
def test_a_failure_of_highs_is_no_proof(status, message):
    with patch("scipy.optimize.linprog", return_value=SimpleNamespace(status=status, message=message)):
        result = solve(_linear(), concept="lexicographic")
    assert result.status == "partial" and message in result.notes[-1]


def test_a_crash_of_cp_sat_is_no_proof():
    problem = programs.problem_of(WHOLE, [({"a": 2, "b": 3}, 7, None)], [{"a": 1}, {"b": 1}])
    with patch("ortools.sat.python.cp_model_helper.SolveWrapper.solve", side_effect=RuntimeError("no luck")):
        result = solve(problem, concept="lex-max-ordering", method="ordered-outcomes")
    assert result.status == "partial" and "no luck" in result.notes[-1]


def test_numbers_beyond_any_scaling_are_no_proof():
    rows = [({"x": 10**40, "y": 1}, 1, None), ({"x": 1, "y": 10**40}, 1, None), ({"x": 1, "y": 1}, 1, None)]
    problem = programs.problem_of(dict.fromkeys("xy", (0, None, False)), rows, [{"x": 1}, {"y": 1}])
    result = solve(problem, concept="lexicographic")
    assert result.status == "partial" and "differ too much in size" in result.notes[-1]


def test_no_solver_writes_to_the_terminal(capfd):
    for seed in range(4):
        problem, front = programs.jobs(Random(seed), 4, 10**7, whole=False)
        assert points(problem, concept="lexicographic") == front[:1]
    assert capfd.readouterr() == ("", "")
