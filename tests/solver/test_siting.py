"""Siting with demand, opening costs and any number of sites, and `beyond=R` anywhere, against enumeration."""

from random import Random
from unittest.mock import patch

import pytest
from enumeration import random_case
from rule_cases import with_rules
from siting_cases import OF_CLIENTS, OF_SITES, siting_case
from test_methods_match_enumeration import EXAMPLES, check, seeded

from moco_core.engine import kernel
from moco_core.model.choices import CONCEPTS
from moco_core.solving import applicable_methods


def mix(random):
    return random.choices(OF_CLIENTS + OF_SITES, k=random.choice([1, 2, 2, 2, 3]))


@pytest.mark.parametrize("concept", CONCEPTS)
@seeded(4 * EXAMPLES)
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


@seeded(4 * EXAMPLES)
def test_the_compiled_branch_and_bound(seed):
    random = Random(seed)
    case = siting_case(random, [random.choice(OF_CLIENTS), *mix(random)[:2]], seed % 3, 8)
    with patch.object(kernel, "patience_seconds", 0):
        check(case, "auto", "pareto", random)


@pytest.mark.parametrize("family", ["path", "tree", "choice", "assignment", "knapsack", "location"])
@seeded(2 * EXAMPLES)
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
