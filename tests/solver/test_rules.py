"""Rules against enumeration, and what is said when they cannot be read or kept."""

from dataclasses import replace
from fractions import Fraction
from random import Random
from unittest.mock import patch

import pandas as pd
import pytest
from enumeration import FAMILIES, random_case
from rule_cases import with_rules
from test_methods_match_enumeration import EXAMPLES, check, mixes, seeded, shape_of

import moco_core
from moco_core import conflicts
from moco_core.families.path import waypoints
from moco_core.methods.registry import METHODS
from moco_core.model.elements import elements_in
from moco_core.model.rules import Rule, RuleError, parse_rule

ROADS = pd.DataFrame(
    [
        ("A", "B", 1, 9, "road"),
        ("B", "D", 1, 9, "road"),
        ("A", "D", 5, 2, "ferry"),
        ("A", "C", 4, 4, "road"),
        ("C", "D", 4, 4, "road"),
        ("X", "Y", 50, 0, "road"),
        ("Y", "Z", 50, 0, "road"),
        ("Z", "X", 50, 0, "road"),
    ],
    columns=["from", "to", "cost", "time", "mode"],
)


def route(*rules):
    problem = moco_core.Problem(
        moco_core.from_frame(ROADS), "path", ["cost", "time"], source="A", target="D", rules=rules
    )
    return moco_core.solve(problem)


@pytest.mark.parametrize("family", FAMILIES)
@seeded(8 * EXAMPLES)
def test_every_method_keeps_random_rules(family, seed):
    random = Random(f"{seed} {family}")
    kinds = random.choice(mixes(family))
    case, _ = with_rules(
        random_case(family, kinds, random, 4 if "each" in kinds else 5), random, random.randint(1, 3)
    )
    suited = [method for method in METHODS.values() if method.applies_to(shape_of(family, kinds))]
    method = random.choice(suited)
    with (
        patch.object(waypoints, "MOST_BRANCHES", random.choice([0, 400, 400])),
        patch.object(conflicts, "SECONDS_TO_EXPLAIN", 0),
    ):
        check(case, "auto", "pareto", random)
        check(case, "auto", random.choice(["lex-max-ordering", "supported", "utility"]), random)
        check(case, method.name, random.choice(method.concepts), random)


@pytest.mark.parametrize("family", FAMILIES)
@seeded(2 * EXAMPLES)
def test_a_conflict_is_minimal_and_its_nearest_limits_are_the_nearest(family, seed):
    random = Random(f"{seed} {family}")
    while not (free := random_case(family, ("sum",), random, 4)).solutions:
        pass
    while (ruled := with_rules(free, random, 4))[0].solutions:
        pass
    (case, tests), conflict = ruled, moco_core.solve(ruled[0].problem).conflict

    def is_solvable(rules):
        return any(all(tests[rule](solution) for rule in rules) for solution in free.solutions)

    assert conflict.is_minimal and not is_solvable(conflict.rules), case
    assert all(is_solvable(set(conflict.rules) - {rule}) for rule in conflict.rules), case
    for rule, nearest in conflict.nearest.items():
        others = [other for other in conflict.rules if other != rule]
        assert moco_core.solve(replace(case.problem, rules=[*others, nearest])).status == "complete", case


def test_a_conflict_names_its_rules_and_the_nearest_limit():
    result = route("count <= 5", "avoid where mode = ferry", "total time <= 6.5")
    assert result.status == "infeasible"
    assert result.conflict.rules == ("avoid where mode = ferry", "total time <= 6.5")
    assert result.conflict.nearest == {"total time <= 6.5": "total time <= 8"}
    assert "total time <= 8" in result.notes[-1]


def test_rules_are_not_blamed_for_a_problem_without_solutions():
    problem = moco_core.Problem(moco_core.from_frame(ROADS), "tree", ["cost"], rules=["count <= 2"])
    result = moco_core.solve(problem)
    assert result.conflict is None and "nothing joins" in result.notes[-1]


def test_a_route_gains_no_detached_cycle():
    assert route("total cost >= 100").conflict.nearest == {"total cost >= 100": "total cost >= 8"}
    assert route("require X - Y").status == route("via Z").status == "infeasible"


def test_a_filter_that_matches_nothing_is_noted():
    assert "'mode = fery'" in route("avoid where mode = fery").notes[-1]


@pytest.mark.parametrize(
    ("rule", "said"),
    [
        ("totl cost <= 5", "Did you mean 'total'"),
        ("total cots <= 5", "Did you mean 'cost'"),
        ("total cost < 5", "Use <=, >= or ="),
        ("total cost", "is missing"),
        ("total cost <= many", "must be a number"),
        ("count mode <= 1", "must follow 'count' directly"),
        ("count <= 1 per mod", "Did you mean 'mode'"),
        ("count <= 1 where", "must follow 'where'"),
        ("total time <= cost per mode", "Give each group one limit"),
        ("avoid A -> E", "is not in the data"),
        ("via Q", "not a node"),
        ("__import__('os').system('x')", "cannot start with"),
        ("", "cannot start with"),
    ],
)
def test_a_faulty_rule_is_named_with_its_fix(rule, said):
    with pytest.raises(RuleError, match=said) as raised:
        route("count <= 5", rule)
    assert raised.value.rule == rule


def test_any_name_can_be_written_in_a_rule():
    names = [
        "Via Roma",
        "Special needs",
        'The "Ark"',
        "a -> b",
        "where",
        "Twin (#1 of 2)",
        "O'Neil's",
        "x <= 3",
    ]
    data = moco_core.from_frame(pd.DataFrame({"name": names, "cost per day": range(1, 9)}))
    problem = moco_core.Problem(data, "knapsack", ["cost per day"])
    written = elements_in(problem).written
    for row in range(1, len(names)):
        rules = [
            Rule("require", element=written(row - 1)),
            Rule("needs", element=written(row - 1), needed=written(row)),
        ]
        assert moco_core.solve(replace(problem, rules=list(map(str, rules)))).best.elements == (row - 1, row)
    limit = Rule("total", "cost <= per day", ">=", "1/3", "a per b", 'name = "where"')
    assert parse_rule(str(limit)) == limit


def test_a_program_counts_its_variables_that_are_not_zero(tmp_path):
    path = tmp_path / "plan.lp"
    path.write_text(
        "Maximize\n gain: 3 x + 2 y + z + 1\nSubject To\n"
        " a: x + y + z <= 9.5\n b: x <= 4\n c: y <= 3\nGeneral\n x y\nEnd\n"
    )

    def best(*rules):
        return moco_core.solve(moco_core.Problem(moco_core.read(path), "program", rules=rules)).best

    assert best().elements == {"x": 4, "y": 3, "z": Fraction(5, 2)}
    assert best("count <= 2").elements == {"x": 4, "y": 3, "z": 0}
    assert best("avoid y", "x needs y").values == (Fraction(21, 2),)
    assert best("total gain <= 15").values == (15,)
