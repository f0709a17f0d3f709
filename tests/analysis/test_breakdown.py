from decimal import Decimal

import pandas as pd

import moco_core
from moco_core.analysis.breakdown import breakdown
from moco_core.model.result import axes_of


def sheets_of(problem):
    result = moco_core.solve(problem, concept="lexicographic")
    return breakdown(problem, axes_of(result), result.best)


def test_a_route_goes_leg_by_leg_in_travel_order_with_running_totals():
    links = pd.DataFrame({"from": ["c", "b"], "to": ["b", "a"], "time (h)": [0.2, 0.1], "width": [3, 4]})
    objectives = ["time (h)", "width:bottleneck:max"]
    (legs,) = sheets_of(
        moco_core.Problem(moco_core.from_frame(links), "path", objectives, source="a", target="c")
    )
    assert legs.header == ["link", "time (h)", "time so far", "width"]
    assert legs.rows == [
        ("a → b", Decimal("0.1"), Decimal("0.1"), 4),
        ("b → c", Decimal("0.2"), Decimal("0.3"), 3),
    ]


def test_a_plan_goes_item_by_item_with_what_is_left():
    items = pd.DataFrame({"name": ["x", "y", "z"], "gain": [5, 1, 4], "cost": [3, 9, 4]})
    problem = moco_core.Problem(
        moco_core.from_frame(items), "knapsack", ["gain:sum:max"], capacities={"cost": "7.5"}
    )
    plan, limits = sheets_of(problem)
    assert plan.header == ["item", "gain", "gain so far", "cost", "cost left"]
    assert plan.rows == [("x", 5, 5, 3, 4.5), ("z", 4, 9, 4, 0.5)]
    assert limits.rows == [["cost", 7, "at most", 7.5, 0.5]]


def test_rules_show_what_is_left_of_each_group():
    items = pd.DataFrame(
        {"name": ["x", "y", "z"], "gain": [5, 1, 4], "cost": [3, 9, 4], "ward": ["N", "S", "N"]}
    )
    rules = ["total cost <= 20", "count <= 1 per ward", "total gain >= 2 where ward = N", "every cost <= 9"]
    plan, limits = sheets_of(
        moco_core.Problem(moco_core.from_frame(items), "knapsack", ["gain:sum:max"], rules=rules)
    )
    assert [row[-1] for row in plan.rows] == [17, 8]
    assert limits.rows == [
        ["cost", 12, "at most", 20, 8],
        ["count of N", 1, "at most", 1, 0],
        ["count of S", 1, "at most", 1, 0],
        ["gain where ward = N", 5, "at least", 2, 3],
    ]
