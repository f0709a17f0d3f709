"""Staffing, the totals of groups and products, against enumeration and on cases with a known story."""

from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from math import prod
from random import Random
from unittest.mock import patch

import pandas as pd
import pytest
from enumeration import Case, assert_solutions_are_real, random_case
from rule_cases import with_rules
from test_methods_match_enumeration import EXAMPLES, check, mixes, seeded

import moco_core
from moco_core.engine import factors
from moco_core.engine.run import Run, Stopped
from moco_core.methods.registry import applicable
from moco_core.model.choices import CONCEPTS
from moco_core.preparing import shape_of

OVER_ROWS = ("path", "tree", "choice", "assignment", "staffing", "knapsack")
SHARES = [("each=Team",), ("each=Team",), ("each=Team", "sum"), ("bottleneck", "each=Team")]
PRODUCTS = [
    ("product",),
    ("sum", "product"),
    ("product", "sum"),
    ("product", "bottleneck"),
    ("kmax=2", "product"),
    ("product", "product"),
    ("sum", "product", "sum"),
    ("each=Team", "product"),
]


def check_any_method(family, kinds, concept, random):
    case = random_case(family, kinds, random, 3 if family == "knapsack" else 4 if family == "staffing" else 5)
    if random.random() < 0.5:
        case, _ = with_rules(case, random, random.randint(1, 2))
    methods = [
        m for m in applicable(shape_of(case.problem), concept) if m not in ("ordered-outcomes", "big-m")
    ]
    check(case, random.choice(["auto", random.choice(methods)]), concept, random)


@pytest.mark.parametrize("concept", CONCEPTS)
@seeded(2 * EXAMPLES)
def test_staffing(concept, seed):
    random = Random(f"{seed} {concept}")
    check_any_method("staffing", random.choice(mixes("assignment")), concept, random)


@pytest.mark.parametrize("family", OVER_ROWS)
@seeded(EXAMPLES)
def test_the_totals_of_groups(family, seed):
    random = Random(f"{seed} {family}")
    check_any_method(family, random.choice(SHARES), CONCEPTS[seed % len(CONCEPTS)], random)


@pytest.mark.parametrize("fineness", [factors.COST_OF_A_ROW, 3], ids=["fine", "logarithms-that-mislead"])
@pytest.mark.parametrize("family", OVER_ROWS)
@seeded(EXAMPLES)
def test_products(family, fineness, seed):
    random = Random(f"{seed} {family} {fineness}")
    with patch.object(factors, "COST_OF_A_ROW", fineness):
        check_any_method(family, random.choice(PRODUCTS), CONCEPTS[seed % len(CONCEPTS)], random)


@pytest.mark.parametrize("concept", ["pareto", "lexicographic", "max-ordering"])
@seeded(EXAMPLES)
def test_a_stopped_search_for_products_lists_exact_values_and_is_partial(concept, seed):
    random = Random(seed)
    case = random_case("tree", ("sum", "product"), random)
    whole = moco_core.solve(case.problem, concept=concept)
    last, begin = random.randrange(whole.subproblems), Run.begin_subproblem

    def stopping(run):
        if run.subproblems >= last:
            raise Stopped("Stopped.")
        begin(run)

    with patch.object(Run, "begin_subproblem", stopping):
        result = moco_core.solve(case.problem, concept=concept)
    assert result.status == "partial"
    assert_solutions_are_real(case, result)


def routes(*ways):
    """Parallel routes from s to t, each a cost and its links' reliabilities."""
    rows = []
    for number, (cost, links) in enumerate(ways):
        nodes = ["s", *(f"{number}.{step}" for step in range(1, len(links))), "t"]
        rows += [(a, b, cost * (a == "s"), p) for a, b, p in zip(nodes, nodes[1:], links)]
    data = moco_core.from_frame(pd.DataFrame(rows, columns=["from", "to", "cost", "p"]))
    return moco_core.Problem(data, "path", ["cost", "p:product:max"], source="s", target="t")


def test_products_that_floats_cannot_tell_apart_are_both_on_the_front():
    # Prouhet's split of 0 to 7: the products agree in their first 16 digits.
    one, other = ([f"0.99999{9 - k}" for k in ks] for ks in ((1, 2, 4, 7), (0, 3, 5, 6)))
    worse, better = sorted((one, other), key=lambda links: prod(map(Fraction, links)))
    result = moco_core.solve(routes((1, worse), (2, better)))
    assert result.status == "complete"
    found = [Fraction(solution.values[1]) for solution in result.solutions]
    assert found == [prod(map(Fraction, links)) for links in (worse, better)]
    assert 0 < found[1] - found[0] < 1e-16


def test_equal_products_of_other_factors_tie():
    result = moco_core.solve(routes((2, ["0.9", "0.8"]), (1, ["0.72"]), (3, ["0.96", "0.75"])))
    assert [solution.values for solution in result.solutions] == [(1, Decimal("0.72"))]


def test_a_long_product_keeps_every_digit():
    (solution,) = moco_core.solve(routes((1, ["0.999999"] * 900))).solutions
    assert Fraction(solution.values[1]) == Fraction("0.999999") ** 900


@pytest.mark.parametrize("odd", ["1.2", "-0.1", "95"])
def test_a_factor_outside_0_to_1_is_refused_by_its_row(odd):
    with pytest.raises(moco_core.InputError, match=f"'p', row 1: {odd} is not from 0 to 1"):
        moco_core.solve(routes((1, ["0.9", odd])))


def staffing(rows, *rules, end="task"):
    data = moco_core.from_frame(pd.DataFrame(rows, columns=["worker", "task", "hours", "available"]))
    return moco_core.Problem(data, "assignment", ["hours:each=worker"], assign_each=end, rules=rules)


@pytest.mark.parametrize(
    ("hours", "told"),
    [
        ({"A": (9, 12, 0), "B": (1, 1, 1)}, "Nobody can take 'A', even with nothing else to do."),
        (dict.fromkeys("ABCD", (7, 7, 7)), "need at least 28 of 'hours', but the limits add up to 24."),
        (
            {"A": (5, 5, 0), "B": (5, 5, 0), "C": (1, 1, 1), "D": (5, 6, 0)},
            "no room for all of 'A', 'B', 'D' within the limits of 'Ann', 'Bo', and nobody else",
        ),
    ],
)
def test_an_impossible_staffing_names_its_cause(hours, told):
    rows = [(w, task, h, 8) for task, needs in hours.items() for w, h in zip(("Ann", "Bo", "Cy"), needs) if h]
    result = moco_core.solve(staffing(rows, "total hours <= available per worker"))
    assert result.status == "infeasible" and told in result.notes[-1]
    assert result.conflict.rules == ("total hours <= available per worker",)


def test_groups_are_named_in_order_of_first_appearance_and_an_idle_one_has_0():
    rows = [("Zoe", "A", 9, 0), ("Ann", "A", 2, 0), ("Ann", "B", 3, 0)]
    result = moco_core.solve(staffing(rows), concept="lex-max-ordering")
    assert result.objectives == ("hours of Zoe", "hours of Ann") and result.best.values == (0, 5)


def test_only_an_end_can_be_assigned():
    with pytest.raises(moco_core.InputError, match=r"'hours' is not one of the ends.*'worker', 'task'"):
        moco_core.solve(staffing([("Ann", "A", 2, 0)], end="hours"))


@pytest.mark.parametrize("fineness", [factors.COST_OF_A_ROW, 3], ids=["fine", "logarithms-that-mislead"])
@seeded(EXAMPLES)
def test_a_product_over_the_open_sites(fineness, seed):
    random = Random(f"{seed} {fineness}")
    places = {f"p{i}": random.randint(0, 20) for i in range(5)}
    chances = {name: random.choice(["0.9", "0.8", "0.72", "0.999999", "0.5", "1", "0"]) for name in places}
    table = pd.DataFrame({"name": list(places), "x": places.values(), "y": 0, "p": chances.values()})
    sense = random.choice(["min", "max"])
    problem = moco_core.Problem(
        moco_core.from_frame(table), "location", ["distance", f"p:product:{sense}"], rules=["avoid p1"]
    )
    solutions = {
        sites: (
            sum(min(abs(x - places[site]) for site in sites) for x in places.values()),
            prod(Fraction(chances[site]) for site in sites),
        )
        for count in range(1, 5)
        for sites in combinations(sorted(places.keys() - {"p1"}), count)
    }
    with patch.object(factors, "COST_OF_A_ROW", fineness):
        check(Case(problem, solutions, [1, 1 if sense == "min" else -1]), "auto", CONCEPTS[seed % 6], random)
