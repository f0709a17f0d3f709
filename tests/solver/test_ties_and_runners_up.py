"""Ties and the best few against enumeration, by the families' own listings and by the integer model."""

from contextlib import ExitStack
from random import Random
from unittest.mock import patch

import pandas as pd
import pytest
from enumeration import FAMILIES, assert_solutions_are_real, cubes, random_case, ranking
from rule_cases import with_rules
from test_methods_match_enumeration import EXAMPLES, mixes, seeded

import moco_core
from moco_core.families import feasible_set
from moco_core.families.location import building as location
from moco_core.methods import runners_up, ties
from moco_core.model.choices import PICK_CONCEPTS

TWINS = moco_core.Problem(
    moco_core.from_frame(pd.DataFrame({"name": list("abcdef"), "gain": [1] * 6})),
    "knapsack",
    ["gain:sum:max"],
    rules=["count <= 3"],
)


RICHER = [("sum", "product"), ("product", "bottleneck"), ("product",), ("each=Team",)]


def solved(family, random, concepts, **options):
    is_richer = family not in ("location", "program") and random.random() < 0.3
    kinds = random.choice(RICHER if is_richer else mixes(family))
    case, concept = random_case(family, kinds, random, 4), random.choice(concepts)
    if random.random() < 0.3:
        case, _ = with_rules(case, random, 1)
    with ExitStack() as patches:
        if random.random() < 0.4:
            for module, name in [
                (feasible_set, "MOST_FRUITLESS_STEPS"),
                (runners_up, "MOST_SORTED"),
                (runners_up, "_SPARE"),
                (ties, "_MOST_FOR_A_FRONT"),
                (location, "MOST_LISTED"),
            ]:
                patches.enter_context(patch.object(module, name, 0))
        utility = cubes(case) if concept == "utility" else None
        result = moco_core.solve(case.problem, concept=concept, utility=utility, **options)
    assert result.status == ("complete" if case.solutions else "infeasible"), (case, result.notes)
    assert_solutions_are_real(case, result)
    listed = [case.key_of(solution.elements) for solution in result.solutions]
    assert len(set(listed)) == len(listed), case
    return case, result, listed


@pytest.mark.parametrize("family", [*FAMILIES, "staffing"])
@seeded(3 * EXAMPLES)
def test_all_ties(family, seed):
    case, result, listed = solved(
        family, Random(f"{seed} ties"), ["pareto"] * 2 + [*PICK_CONCEPTS], all_ties=True
    )
    rank = (lambda point: 0) if result.concept == "pareto" else ranking(case, result)
    best = [point for point in case.front() if rank(point) == min(map(rank, case.front()))]
    assert set(listed) == {key for key, values in case.solutions.items() if case.minimised(values) in best}, (
        case
    )


@pytest.mark.parametrize("family", [*FAMILIES, "staffing"])
@seeded(2 * EXAMPLES)
def test_the_best_few_in_order(family, seed):
    random = Random(f"{seed} top")
    count = random.randint(1, 7)
    case, result, listed = solved(family, random, PICK_CONCEPTS, top=count)
    rank = ranking(case, result)
    ranks = {key: rank(case.minimised(values)) for key, values in case.solutions.items()}
    assert [ranks[key] for key in listed] == sorted(ranks.values())[:count], case
    assert result.best == (result.solutions[0] if listed else None)


def test_a_list_that_is_cut_short_says_so():
    whole, cut = (moco_core.solve(TWINS, all_ties=True, most_ties=most) for most in (19, 18))
    assert (whole.status, len(whole.solutions)) == ("complete", 20)
    assert (cut.status, len(cut.solutions)) == ("partial", 19)
    assert "ends at 18" in cut.notes[-1]


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"top": 3}, "no order"),
        ({"top": 0, "concept": "lexicographic"}, "1 or more"),
        ({"all_ties": True, "within": "1%"}, "only one of"),
        ({"within": 5}, "within='1%'"),
    ],
)
def test_options_that_do_not_go_together(options, said):
    with pytest.raises(moco_core.InputError, match=said):
        moco_core.solve(TWINS, **options)
