"""One suite for every registered method, on every family and concept that it serves."""

import os
from fractions import Fraction
from itertools import product
from random import Random
from unittest.mock import patch

import pytest
from enumeration import FAMILIES, assert_solutions_are_real, cubes, random_case, ranking
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

import moco_core
from moco_core.engine import facet_search, kernel
from moco_core.families.knapsack import knapsacks as knapsack
from moco_core.families.location import building as location
from moco_core.families.path import two_sum_front
from moco_core.families.tour import few_stops
from moco_core.families.tree import steiner
from moco_core.generators import Recipe, generate
from moco_core.methods.registry import METHODS
from moco_core.methods.task import Shape
from moco_core.model.choices import CONCEPTS

EXAMPLES = int(os.environ.get("MOCO_EXAMPLES", "4"))


def seeded(examples):
    examples = max(1, examples)
    options = settings(
        max_examples=examples,
        derandomize=True,
        deadline=None,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    # Over a wider range Hypothesis mixes in constants from our source, so any edit would change the cases.
    return lambda test: options(given(seed=st.integers(0, examples - 1))(test))


def mixes(family):
    if family == "program":
        return [("sum",) * count for count in (1, 2, 3, 4)]
    kinds = ["sum", "bottleneck", "kmax=2"]
    listed = [mix for count in (1, 2, 3) for mix in product(kinds, repeat=count)]
    listed += [("sum", "sum"), ("sum",) * 3, ("sum", "bottleneck")] * 4 + [
        ("sum",) * 4,
        ("bottleneck",) * 4,
        ("sum", "kmax=3"),
    ]
    return listed + [("each",), ("each",), ("each", "sum")] * 3 * (family in ("assignment", "location"))


def shape_of(family, kinds):
    return Shape(family.replace("steiner", "tree"), kinds)


def served():
    for method in METHODS.values():
        for concept, family in product(method.concepts, FAMILIES):
            if suited := [mix for mix in mixes(family) if method.applies_to(shape_of(family, mix))]:
                yield pytest.param(
                    method.name, concept, family, suited, id=f"{method.name}-{concept}-{family}"
                )


def corners(front):
    """Of two objectives: the points that lie strictly below every chord between two others."""

    def is_below(a, p, b):
        return (b[0] - a[0]) * (p[1] - a[1]) < (b[1] - a[1]) * (p[0] - a[0])

    return [
        p for i, p in enumerate(front) if all(is_below(a, p, b) for a in front[:i] for b in front[i + 1 :])
    ]


def check(case, method, concept, random):
    count, options = len(case.signs), {}
    if concept == "utility":
        options["utility"] = cubes(case)
    elif random.random() < 0.6:
        options["weights"] = [Fraction(random.randint(1, 6), random.randint(1, 3)) for _ in range(count)]
        options["reference"] = [random.randint(-9, 30) for _ in range(count)]
    elif method not in ("ordered-outcomes", "big-m"):
        options["normalise"] = random.random() < 0.5
    listed = random.choice([0, 10**6])
    with (
        patch.object(location, "MOST_LISTED", listed),
        patch.object(few_stops, "MOST_NODES", min(listed, few_stops.MOST_NODES)),
        patch.object(steiner, "MOST_TABLE_CELLS", listed),
    ):
        result = moco_core.solve(case.problem, concept=concept, method=method, steps=True, **options)
    front = case.front()
    assert result.status == ("complete" if front else "infeasible"), (case, options, result.notes)
    assert_solutions_are_real(case, result)
    found = sorted(case.minimised(solution.values) for solution in result.solutions)
    if concept == "pareto" or not front:
        assert found == front, case
    elif concept == "supported":
        assert found == corners(front) if count == 2 else front[0] in found and set(found) <= set(front), case
    else:
        key = ranking(case, result)
        assert len(found) == 1 and found[0] in front, (case, options)
        assert key(found[0]) == min(map(key, front)), (case, options)


@pytest.mark.parametrize(("method", "concept", "family", "suited"), list(served()))
@seeded(EXAMPLES)
def test_method(method, concept, family, suited, seed):
    random = Random(f"{seed} {method} {concept}")
    kinds = random.choice(suited)
    check(random_case(family, kinds, random, 4 if "each" in kinds else 5), method, concept, random)


@pytest.mark.parametrize("concept", CONCEPTS)
@pytest.mark.parametrize("family", FAMILIES)
@seeded(EXAMPLES)
def test_auto_with_compiled_kernels(family, concept, seed):
    random = Random(f"{seed} {concept}")
    kinds = random.choice(mixes(family))
    with patch.object(kernel, "patience_seconds", 0):
        check(random_case(family, kinds, random, 5 if "each" in kinds else 7), "auto", concept, random)


@pytest.mark.parametrize("affordable", [1, 10**6], ids=["integer-model", "widening"])
@pytest.mark.parametrize("family", ["tree", "assignment", "knapsack"])
@seeded(EXAMPLES)
def test_diagrams_that_are_too_narrow_lose_nothing(family, affordable, seed):
    random = Random(seed)
    case = random_case(family, random.choice([("sum", "sum"), ("sum",) * 3]), random, 6)
    with (
        patch.object(facet_search, "FIRST_WIDTH", 1),
        patch.object(knapsack, "_FIRST_WIDTH", 1),
        patch.object(knapsack, "_STATE_BUDGETS", (4,)),
        patch.object(facet_search, "widest_affordable", lambda core: affordable),
        patch.object(knapsack, "widest_affordable", lambda core: affordable),
    ):
        check(case, "auto", "pareto", random)


@seeded(EXAMPLES)
def test_a_path_front_cut_into_stretches_loses_nothing(seed):
    problem = generate(
        Recipe("path", ("grid", "roads", "one-way grid")[seed % 3], 150, seed=seed % 1000)
    ).problem()
    expected = [
        solution.values for solution in moco_core.solve(problem, method="epsilon-constraint").solutions
    ]
    with patch.object(two_sum_front, "FEWEST_LABELS", 0), patch.object(two_sum_front, "LABELS_A_NODE", 0):
        assert [solution.values for solution in moco_core.solve(problem).solutions] == expected
        random = Random(seed)
        check(random_case("path", ("sum", "sum"), random, 8), "auto", "pareto", random)
