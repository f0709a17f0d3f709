"""Inputs of the kinds that make other tools wrong or endless."""

from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from math import log
from random import Random
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest
from enumeration import random_case
from scipy.optimize import linprog
from test_methods_match_enumeration import seeded

from moco_core import InputError, Problem, from_frame, solve
from moco_core.engine.hull import Support, support
from moco_core.engine.vectors import nondominated
from moco_core.generators import Recipe, generate
from moco_core.samples import SAMPLES


def table(columns, *rows):
    return from_frame(pd.DataFrame(rows, columns=columns.split()))


def values(result):
    assert result.status == "complete"
    return sorted(solution.values for solution in result.solutions)


OFFERS = Problem(table("a b", (1, 9), (6, 6), (9, 1)), "choice", ["a", "b"])
TRIANGLE = table("source target a b", ("x", "y", 0.1, 1), ("y", "z", 0.2, 1), ("x", "z", 0.3, 5))


def test_tenths_tie_exactly():
    assert values(solve(Problem(TRIANGLE, "path", ["a", "b"], source="x", target="z"))) == [
        (Decimal("0.3"), 2)
    ]


def test_a_path_to_itself_is_empty():
    result = solve(Problem(TRIANGLE, "path", ["a", "b:bottleneck:max"], source="x", target="x"))
    assert [(s.values, s.elements) for s in result.solutions] == [((0, 5), ())]


@pytest.mark.parametrize("family", ["path", "tree"])
def test_2_to_the_40_tied_solutions(family):
    rows = [(i, i + 1, 1, 1) for i in range(40) for _ in "ab"] + [
        (40, 41, *v) for v in [(0, 9), (6, 6), (9, 0)]
    ]
    ends = {"source": 0, "target": 41} if family == "path" else {}
    problem = Problem(table("source target a b", *rows), family, ["a", "b"], **ends)
    assert values(solve(problem, time_limit=60)) == [(40, 49), (46, 46), (49, 40)]
    assert values(solve(problem, concept="lex-max-ordering", time_limit=60)) == [(46, 46)]


def test_every_tree_on_one_line():
    rows = [(a, b, a * b % 7, 10 - a * b % 7) for a, b in combinations(range(1, 8), 2)]
    result = solve(Problem(table("source target a b", *rows), "tree", ["a", "b"]))
    totals = [a for a, _ in values(result)]
    assert totals == list(range(totals[0], totals[-1] + 1)) and len(totals) > 15
    assert all(solution.supported for solution in result.solutions)


def test_one_quota_on_a_large_tree_needs_no_integer_model():
    data = generate(Recipe("tree", "complete", 25)).dataset
    with patch("moco_core.engine.cpsat.minimise", side_effect=AssertionError):
        result = solve(Problem(data, "tree", ["cost", "time:kmax=4"]), method="threshold")
    assert len(values(result)) > 5


def test_epsilon_constraint_needs_about_two_solves_a_point():
    result = solve(
        generate(Recipe("choice", "convex front", 150, objectives=3)).problem(), method="epsilon-constraint"
    )
    assert len(values(result)) > 50
    assert result.subproblems <= 2 * len(result.solutions) + 1


@pytest.mark.parametrize("family", ["tree", "assignment", "knapsack", "path"])
@pytest.mark.parametrize("objectives", [2, 3])
def test_picks_lie_on_a_front_too_large_to_enumerate(family, objectives):
    shape, size = {
        "tree": ("grid", 16),
        "assignment": ("twice the tasks", 7),
        "knapsack": ("two capacities", 20),
        "path": ("grid", 100),
    }[family]
    problem = generate(Recipe(family, shape, size, objectives)).problem()
    front = solve(problem, normalise=True)
    assert solve(problem, concept="lex-max-ordering", normalise=True).best.values == front.best.values


@seeded(25)
def test_support_in_space_agrees_with_linear_programming(seed):
    random = Random(seed)
    front = nondominated({tuple(random.randint(0, 5) for _ in range(3 + seed % 2)) for _ in range(25)})
    for point, kind in zip(front, support(front)):
        others = np.array([other for other in front if other != point]).reshape(-1, len(point))

        def has_weights(margin, point=point, others=others):
            rows = np.array(point) - others
            return linprog(np.ones(len(point)), rows, np.full(len(rows), -margin), bounds=(1, None)).success

        assert kind == Support(has_weights(0) + has_weights(1))


def test_normalising_survives_a_zero_range():
    problem = Problem(table("a b c", (10, 900, 4), (60, 600, 4), (90, 100, 4)), "choice", ["a", "b", "c"])
    result = solve(problem, concept="max-ordering", normalise=True)
    assert result.weights == (Fraction(1, 80), Fraction(1, 800), 1)
    assert (result.reference, result.best.values) == ((10, 100, 4), (60, 600, 4))


@pytest.mark.parametrize(
    ("options", "best"),
    [
        ({"utility": "a^3 + b^3"}, (6, 6)),
        ({"utility": "sqrt(f1) + 2*sqrt(f2)"}, (9, 1)),
        ({"utility": "max(a, b)"}, (6, 6)),
        ({"utility": "log(9 - a) + log(9 - b)", "maximise_utility": True}, (6, 6)),
        ({"utility": lambda a, b: log(a) + b / 100}, (1, 9)),
    ],
)
@pytest.mark.parametrize("method", ["auto", "shrinking-bounds"])
def test_utilities(options, best, method):
    assert values(solve(OFFERS, concept="utility", method=method, **options)) == [best]


@pytest.mark.parametrize("method", ["auto", "shrinking-bounds"])
@seeded(10)
def test_a_flat_utility_still_gives_a_pareto_point(method, seed):
    case = random_case("knapsack", ("sum", "sum", "sum"), Random(seed))
    result = solve(case.problem, concept="utility", method=method, utility=f"max(0, {case.signs[1]} * f2)")
    assert [case.minimised(s.values) in case.front() for s in result.solutions] == [True] * bool(case.front())


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"concept": "utility", "utility": "a - b"}, "not monotone in 'b'"),
        ({"concept": "utility", "utility": "(a - 5)^2 + b"}, "not monotone in 'a'"),
        ({"concept": "utility", "utility": "__import__('os')"}, "not known"),
        ({"concept": "utility", "utility": "a^9^9^9"}, "exponent"),
        ({"concept": "utility", "utility": "exp(exp(exp(a)))"}, "too large"),
        ({"concept": "utility", "utility": "(" * 99 + "a" + ")" * 99}, "nested"),
        ({"concept": "utility", "utility": "a+" * 2000 + "b"}, "longer"),
        ({"concept": "utility", "utility": "a + "}, "found the end"),
        ({"concept": "utility", "utility": "sqrt(a - 5)"}, "no value"),
        ({"concept": "utility", "utility": lambda a, b: "high"}, "must return a number"),
        ({"weights": [1, 0]}, "above 0"),
        ({"weights": [1]}, "one weight for each"),
        (
            {"method": "sum-bottleneck", "concept": "lex-max-ordering"},
            "one sum and one bottleneck.*level-search",
        ),
        ({"method": "big-m"}, "serves lex-max-ordering.*two-phase"),
        ({"method": "twophase"}, "Did you mean 'two-phase'"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(InputError, match=words):
        solve(OFFERS, **options)


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (Problem(TRIANGLE, "path", ["a:sum:max"], source="x", target="z"), "'a' is maximised"),
        (Problem(table("u v a", (1, 2, -1)), "path", ["a"], source=1, target=2), "'a' is negative in .*row"),
        (Problem(TRIANGLE, "path", ["a"]), "source="),
        (Problem(TRIANGLE, "tree", ["a:each"]), "assignment or location"),
        (Problem(TRIANGLE, "location", ["a"], facilities=4), "from 1 to 3"),
        (Problem(TRIANGLE, "location", ["a"], facilities=1, candidates=["q"]), "'q' is not in the data"),
        (
            Problem(table("name x y", ("p", 0, 0), ("p", 1, 1)), "location", ["distance"], facilities=1),
            "own name",
        ),
    ],
)
def test_problems_that_are_refused(problem, words):
    with pytest.raises(InputError, match=words):
        solve(problem)


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (Problem(TRIANGLE, "path", ["a"], source="z", target="x", directed=True), "'x' cannot be reached"),
        (Problem(table("u v a", (1, 2, 1), (3, 4, 1), (5, 5, 1)), "tree", ["a"]), "3 components"),
        (
            Problem(
                table("worker task a", *[(w, t, 1) for w, t in ["Ax", "Bx", "Cy", "Cz"]]), "assignment", ["a"]
            ),
            "'A', 'B' have only 1 partner",
        ),
    ],
)
def test_infeasible_says_why(problem, words):
    result = solve(problem)
    assert result.status == "infeasible" and words in result.notes[-1]


@pytest.mark.parametrize(
    ("metric", "other", "decimals", "distance"),
    [
        ("euclidean", (1, 1), 6, "1.414214"),
        ("euclidean", (1.5, 2), 0, "2"),
        ("manhattan", (1.25, 2.25), 0, "4"),
        ("great-circle", (0, 90), 0, "10008"),
    ],
)
def test_metrics_round_half_to_even(metric, other, decimals, distance):
    data = table("name x y", ("p", 0, 0), ("q", *other))
    problem = Problem(data, "location", ["distance"], facilities=1, metric=metric, decimals=decimals)
    assert values(solve(problem)) == [(Decimal(distance),)]


def test_a_utility_is_not_misled_by_dominated_solutions():
    """The product is monotone on the front, and largest at the worst row."""
    problem = Problem(table("a b", (1, 9), (4, 4), (9, 1), (-9, -9)), "choice", ["a:sum:max", "b:sum:max"])
    assert values(solve(problem, concept="utility", utility="a * b", maximise_utility=True)) == [(4, 4)]


def test_shrinking_bounds_proves_the_paper_example_with_few_integer_programs():
    problem = SAMPLES["ozlen"].project().problem()
    result = solve(problem, concept="utility", method="shrinking-bounds", utility="f1^3 + f2^3 + f3^3")
    assert values(result) == [(96, 186, 204)] and result.subproblems <= 8
    assert len(values(solve(problem, method="recursive"))) == 15


def test_the_better_of_two_parallel_arcs_counts_wherever_it_is_listed():
    data = table("source target a b", (1, 2, 5, 9), (1, 2, 5, 4), (2, 3, 1, 1))
    problem = Problem(data, "path", ["a", "b", "count"], source=1, target=3, directed=True)
    assert values(solve(problem)) == [(6, 5, 2)]
