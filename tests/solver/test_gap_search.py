"""The parts of the gap search that only large inputs reach, brought down to sizes that can be enumerated."""

from itertools import combinations
from random import Random
from unittest.mock import patch

import enumeration
import numpy as np
import pandas as pd
import pytest
from test_methods_match_enumeration import EXAMPLES, check, seeded
from test_real_magnitudes import _real_column

from moco_core import Problem, from_frame, solve
from moco_core.engine import diagram_front, facet_search, gap_search, hull, kernel, parallel, zones
from moco_core.engine.vectors import nondominated
from moco_core.generators import Recipe, generate


@pytest.fixture(autouse=True)
def compiled():
    with patch.object(kernel, "patience_seconds", 0):
        yield


@pytest.mark.parametrize("column", [enumeration._column, _real_column], ids=["small", "real"])
@pytest.mark.parametrize("family", ["tree", "assignment", "knapsack"])
@seeded(EXAMPLES)
def test_lanes_probes_and_branches_lose_nothing(family, column, seed):
    random = Random(seed)
    with patch.object(enumeration, "_column", column):
        case = enumeration.random_case(family, ("sum",) * (2 + seed % 3), random, 5 + (family != "tree"))
    with (
        patch.multiple(
            gap_search, MANY_FACETS=random.choice([1, 99]), _WIDEST_IN_A_LANE=random.choice([2, 99])
        ),
        patch.multiple(gap_search, WIDEST_UNBRANCHED=1, NARROWED=0.9, _WORTH_THREADS=-1),
        patch.multiple(facet_search, FIRST_WIDTH=1, MANY_ARCS=random.choice([0, 99]), _PROBING_WIDTH=1),
        patch.object(diagram_front, "_FEW_ZONES", 0),
        patch.object(zones, "FEW_BOXES", 1),
    ):
        check(case, "auto", "pareto", random)


@seeded(EXAMPLES // 2)
def test_a_dented_front_is_the_same_with_and_without_branching(seed):
    random, pairs = Random(seed), list(combinations(range(12), 2))
    special = {(0, 1): (3, 3), (0, 2): (0, 97), (1, 2): (97, 0)}
    costs = [
        special.get(p) or [random.randint(*(97, 100) if p[0] < 3 else (3, 18)) for _ in "ab"] for p in pairs
    ]
    table = pd.DataFrame(np.hstack([pairs, costs]), columns=["source", "target", "a", "b"])
    problem, fronts, answers = Problem(from_frame(table), "tree", ["a", "b"]), [], []
    branch = gap_search.GapSearch._branch

    def watched(*arguments):
        answers.append(branch(*arguments))
        return answers[-1]

    for widest in (2, np.inf):
        with (
            patch.object(gap_search, "WIDEST_UNBRANCHED", widest),
            patch.object(gap_search.GapSearch, "_branch", watched),
        ):
            fronts.append([solution.values for solution in solve(problem).solutions])
    assert any(answers) and fronts[0] == fronts[1]


def test_the_solutions_do_not_depend_on_the_cores():
    problem, runs = generate(Recipe("assignment", "square", 8, 3, seed=1)).problem(), []
    for cores in (1, 3):
        with (
            patch.object(parallel, "CORES", cores),
            patch.multiple(gap_search, MANY_FACETS=1, _WORTH_THREADS=-1),
        ):
            runs.append(solve(problem).solutions)
    assert len(runs[0]) > 20 and runs[0] == runs[1]


@pytest.mark.parametrize("top", [6, 1000, 10**14])
@seeded(EXAMPLES)
def test_floating_point_marks_the_same_points_as_supported(top, seed):
    random = Random(seed)
    rests = [[random.randint(0, top) for _ in range(2 + seed % 3)] for _ in range(50)]
    # On a plane, or a hair off it, or well off.
    front = nondominated(
        {(*r, random.randint(0, random.choice([1, top // 2]) * (seed % 4)) - sum(r)) for r in rests}
    )
    with patch.object(hull, "FEW_POINTS", 0):
        rough = hull.support(front)
    with patch.object(hull, "FEW_POINTS", len(front)):
        assert rough == hull.support(front)
