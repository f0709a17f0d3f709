"""Siting with demand, opening costs and any number of sites, and `beyond=R` anywhere, against enumeration."""

from random import Random
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest
from enumeration import random_case
from rule_cases import with_rules
from siting_cases import OF_CLIENTS, OF_SITES, siting_case
from test_methods_match_enumeration import EXAMPLES, check, seeded
from test_slack import assert_covers

from moco_core import Problem, from_frame, solve
from moco_core.engine import kernel
from moco_core.families.location import building as location
from moco_core.model.choices import CONCEPTS
from moco_core.solving import applicable_methods


def mix(random):
    return random.choices(OF_CLIENTS + OF_SITES, k=random.choice([1, 2, 2, 2, 3]))


@pytest.mark.parametrize("concept", CONCEPTS)
@seeded(3 * EXAMPLES)
def test_every_concept_with_rules(concept, seed):
    random = Random(f"{seed} {concept}")
    objectives = ["distance:each", *mix(random)[2:]] if seed % 8 == 7 else mix(random)
    case = siting_case(random, objectives, random.choice([0, 1, 2]), 3 if seed % 8 == 7 else 5)
    check(case, "auto", concept, random)


@seeded(5 * EXAMPLES)
def test_every_method(seed):
    random = Random(seed)
    case, concept = siting_case(random, mix(random), seed % 2, 4), random.choice(CONCEPTS)
    check(case, random.choice(applicable_methods(case.problem, concept)), concept, random)


@seeded(2 * EXAMPLES)
def test_the_compiled_branch_and_bound(seed):
    random = Random(seed)
    case = siting_case(random, [random.choice(OF_CLIENTS), *mix(random)[:2]], seed % 3, 8)
    with patch.object(kernel, "patience_seconds", 0):
        check(case, "auto", "pareto", random)


@pytest.mark.parametrize("family", ["path", "tree", "choice", "assignment", "knapsack", "location"])
@seeded(EXAMPLES)
def test_beyond_on_every_family(family, seed):
    random = Random(f"{seed} {family}")
    kinds = [
        f"beyond={random.choice(['0', '1.5', '4', '-1'])}",
        random.choice(["sum", "bottleneck", "kmax=2"]),
    ]
    case, concept = (
        with_rules(random_case(family, kinds, random), random, seed % 2)[0],
        random.choice(CONCEPTS),
    )
    check(case, random.choice(applicable_methods(case.problem, concept)), concept, random)


@seeded(3 * EXAMPLES)
def test_ties_runners_up_and_slack(seed):
    random = Random(f"{seed} lists")
    case = siting_case(random, random.choices(OF_CLIENTS + OF_SITES, k=2), seed % 2)
    points, front = {key: case.minimised(values) for key, values in case.solutions.items()}, case.front()
    with patch.object(location, "MOST_LISTED", random.choice([0, 0, 10**6])):
        tied, close = solve(case.problem, all_ties=True), solve(case.problem, within="20%")
        best = solve(case.problem, concept="lexicographic", top=4)
    assert {case.key_of(s.elements) for s in tied.solutions} == {k for k in points if points[k] in front}, (
        case
    )
    assert [points[case.key_of(s.elements)] for s in best.solutions] == sorted(points.values())[:4], case
    if front:
        assert_covers([case.minimised(solution.values) for solution in close.solutions], front, close.slack)


@seeded(2 * EXAMPLES)
def test_deep_searches_at_real_magnitudes_match_the_list_of_all_sets(seed):
    """Distances that follow no geometry leave wide gaps, so the search branches. Totals reach 10^17."""
    random, draw = Random(seed), np.random.default_rng(seed).integers
    client, site = np.indices((40, 13)).reshape(2, -1)
    far, many, dear = random.choice([(20, 5, 9), (10**4, 10**3, 10**7), (10**10, 10**6, 10**15)])
    pairs = {
        "client": client,
        "site": site,
        "distance": draw(0, far, 520),
        "people": draw(0, many, 40)[client],
    }
    sites = {
        "site": range(13),
        "rent": draw(-dear // 9, dear, 13),
        "distance": draw(0, dear, 13) * (seed % 2),
    }
    data = from_frame(pd.DataFrame(pairs)[draw(0, 9, 520) > 0], sites=pd.DataFrame(sites))
    kinds = [random.choice(OF_CLIENTS), random.choice(OF_CLIENTS + OF_SITES)]
    objectives = [kind.replace("beyond", f"beyond={far // 5}") for kind in kinds]
    rules = random.sample(["0 needs 1", f"total rent <= {2 * dear}", "require 2", "count >= 4"], seed % 3)
    count = random.choice([None, 4, "2..6"])
    problem = Problem(data, "location", objectives, facilities=count, demand="people", rules=rules)
    for concept in ("pareto", random.choice(["supported", "lexicographic", "lex-max-ordering"])):
        answers = []
        for most in (0, 10**9):
            with patch.object(location, "MOST_LISTED", most), patch.object(kernel, "patience_seconds", 0):
                result = solve(problem, concept=concept)
            answers.append((result.status, sorted(sorted(s.values) for s in result.solutions)))
        assert answers[0] == answers[1] and answers[0][0] != "partial", (problem, concept)
