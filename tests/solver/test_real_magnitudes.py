"""Numbers as large, as fine and as unequal as people's own, which can break the solvers underneath."""

from decimal import Decimal
from fractions import Fraction
from itertools import combinations, product
from math import isqrt
from random import Random
from unittest.mock import patch

import enumeration
import numpy as np
import pandas as pd
import programs
import pytest
from test_methods_match_enumeration import EXAMPLES, check, corners, mixes, seeded

from moco_core import Problem, from_frame, solve
from moco_core.families.location import building as location
from moco_core.generators import Recipe, generate
from moco_core.model.choices import CONCEPTS


def points(problem, **options):
    result = solve(problem, time_limit=120, **options)
    assert result.status == ("complete" if result.solutions else "infeasible"), result.notes
    return sorted(tuple(map(Fraction, solution.values)) for solution in result.solutions)


def _real_column(random, count, signed):
    """Money in cents, six decimals, sixteen digits, counts, or tiny values among huge ones."""
    top, unit = random.choice(
        [(10**11, Fraction(1, 100)), (10**9, Fraction(1, 10**6)), (10**16, 1), (9, 1), (None, 1)]
    )
    if top is None:
        return [random.randint(1, 5) * random.choice([1, 10**12]) for _ in range(count)]
    return [unit * random.randint(-top // 2 if signed else 0, top) for _ in range(count)]


@pytest.mark.parametrize("concept", CONCEPTS)
@pytest.mark.parametrize("family", ["path", "tree", "steiner", "tour", "choice", "assignment", "knapsack"])
@seeded(EXAMPLES)
def test_columns_of_very_different_scales(family, concept, seed):
    random = Random(f"{seed} {concept}")
    kinds = random.choice([mix for mix in mixes(family) if "each" not in mix])
    with patch.object(enumeration, "_column", _real_column):
        case = enumeration.random_case(family, kinds, random)
    check(
        case,
        random.choice(["auto", "epsilon-constraint"]) if concept == "pareto" else "auto",
        concept,
        random,
    )


def test_capacities_that_differ_by_twelve_digits():
    big = 10**12
    items = {
        "mass": [7 * big, 4 * big, 2 * big],
        "bulk": [5 * big, 1, 1],
        "gain": [9, 8, 6],
        "joy": [9, 2, 1],
    }
    capacities = {"mass": 7 * big, "bulk": 5 * big + 2}
    problem = Problem(
        from_frame(pd.DataFrame(items)), "knapsack", ["gain:sum:max", "joy:sum:max"], capacities=capacities
    )
    assert points(problem) == [(9, 9), (14, 3)]


def _towns(random, count):
    """The table, and the distances in millionths."""
    places = [(random.randrange(3 * 10**9), random.randrange(3 * 10**9)) for _ in range(count)]
    far = [[(isqrt(4 * ((x - a) ** 2 + (y - b) ** 2)) + 1) // 2 for a, b in places] for x, y in places]
    columns = {axis: [str(Decimal(place[i]).scaleb(-6)) for place in places] for i, axis in enumerate("xy")}
    return from_frame(pd.DataFrame({"name": [f"t{i}" for i in range(count)], **columns})), np.array(far)


@seeded(max(2, EXAMPLES // 2))
def test_towns_with_coordinates_to_six_decimals(seed):
    random = Random(seed)
    (data, far), opened, k = _towns(random, 18), random.randint(4, 6), random.randint(2, 4)
    nearest = np.sort(far[np.array(list(combinations(range(18), opened)))].min(axis=1), axis=1)
    every = zip(nearest.sum(axis=1).tolist(), nearest[:, -k].tolist())
    front = [tuple(Fraction(value, 10**6) for value in point) for point in programs.front_of(every)]
    objectives = ["distance:sum", f"distance:kmax={k}"]
    with patch.object(location, "MOST_LISTED", 0):
        assert points(Problem(data, "location", objectives, facilities=opened)) == front
        turned = points(Problem(data, "location", objectives[::-1], facilities=opened))
    assert sorted(point[::-1] for point in turned) == front


@pytest.mark.parametrize(("metric", "total"), [("euclidean", "0.1"), ("manhattan", "0.3")])
def test_a_distance_that_ends_in_five_is_rounded_to_even(metric, total):
    """The Euclidean distances are 0.05 and 0.142, the Manhattan ones 0.07 and 0.2."""
    towns = pd.DataFrame({"name": list("abc"), "x": ["0", "0.03", "0.09"], "y": ["0", "0.04", "0.11"]})
    problem = Problem(
        from_frame(towns), "location", ["distance"], facilities=1, candidates=["a"], metric=metric, decimals=1
    )
    assert points(problem) == [(Fraction(total),)]


@seeded(max(2, EXAMPLES // 2))
def test_depots_with_a_big_m(seed):
    random = Random(seed)
    problem, front = programs.depots(random, 9, 3, 10 ** random.randint(5, 12))
    assert points(problem) == front


@pytest.mark.parametrize("whole", [True, False], ids=["integer", "continuous"])
@seeded(EXAMPLES)
def test_start_times_without_bounds(whole, seed):
    random = Random(seed)
    problem, front = programs.jobs(random, random.randint(3, 5), 10 ** random.choice([3, 6, 8, 9, 10]), whole)
    assert points(problem, concept="lexicographic") == front[:1]
    assert points(problem, concept="supported") == corners(front)
    assert points(problem, concept="lex-max-ordering") == [min(front, key=lambda p: sorted(p, reverse=True))]
    assert not whole or points(problem) == front


@seeded(EXAMPLES)
def test_set_up_costs_with_a_big_m(seed):
    random = Random(seed)
    problem, front = programs.plants(random, 5, 10 ** random.choice([3, 6, 8, 9, 12]))
    assert points(problem, concept="lexicographic") == front[:1]
    assert points(problem, concept="supported") == corners(front)


@pytest.mark.parametrize("exponent", [0, 6, 15])
@seeded(EXAMPLES)
def test_the_units_of_a_mixed_program_change_nothing(exponent, seed):
    problem, front = programs.rescaled_mix(Random(seed), exponent)
    for concept, expected in [("lexicographic", front[:1]), ("supported", corners(front))]:
        found = points(problem, concept=concept, method="floating-point")
        assert np.array(found, float) == pytest.approx(np.array(expected, float), abs=2e-6)


@seeded(EXAMPLES)
def test_rows_of_long_decimals_are_kept_exactly(seed):
    random = Random(seed)
    rows = []
    for _ in range(2):
        factors = [Fraction(random.randint(-(10**22), 10**22), 10**22) for _ in "xyz"]
        # A hair below or exactly at some solution's total, which floating point cannot tell apart.
        limit = sum(f * random.randint(0, 5) for f in factors) - Fraction(random.randint(0, 1), 10**22)
        rows.append((dict(zip("xyz", factors)), random.choice([None, limit - 2, limit]), limit))
    goals = [{name: random.randint(-9, 9) for name in "xyz"} for _ in range(2)]

    def at(terms, values):
        return sum(factor * value for factor, value in zip(terms.values(), values))

    every = [
        tuple(at(goal, values) for goal in goals)
        for values in product(range(6), repeat=3)
        if all(
            (low is None or low <= at(terms, values)) and at(terms, values) <= high
            for terms, low, high in rows
        )
    ]
    problem = programs.problem_of(dict.fromkeys("xyz", (0, 5, True)), rows, goals)
    assert points(problem) == programs.front_of(every)


def test_long_decimals_without_bounds():
    slope = Fraction("0.7071067811865476")
    rows = [({"x": 1, "y": -slope}, None, 400), ({"y": 1, "x": -slope}, None, 300)]
    problem = programs.problem_of(dict.fromkeys("xy", (0, None, True)), rows, [{"x": -1}, {"y": -1}])
    near = product(range(1200, 1250), range(1140, 1190))
    assert points(problem) == [
        min((-x, -y) for x, y in near if x - slope * y <= 400 and y - slope * x <= 300)
    ]


@pytest.mark.parametrize(
    ("family", "shape", "size"),
    [("tree", "grid", 25), ("assignment", "square", 12), ("knapsack", "two capacities", 40)],
)
def test_reordering_and_rescaling_change_nothing_beyond_enumeration(family, shape, size):
    problem = generate(Recipe(family, shape, size, seed=1)).problem()
    first, second = (objective.column for objective in problem.objectives)
    table, factor = problem.data.table.copy(), Fraction(987_654_321_013, 100)
    table[first] = [str(Decimal(cell) * factor.numerator / 100) for cell in table[first].astype(str)]
    turned = Problem(from_frame(table), family, problem.objectives[::-1], capacities=problem.capacities)
    assert sorted((a / factor, b) for b, a in points(turned)) == points(problem)
    assert second != first and len(points(problem)) > 5
