"""Staffing, the totals of groups and products under scenarios, against listing every staffing."""

from fractions import Fraction
from itertools import product
from math import prod
from random import Random

import pandas as pd
import pytest

import moco_core
from moco_core import Change, Scenario

WORKERS, TASKS = ("Ann", "Bo", "Cy"), "ABCD"
SCENARIOS = [
    Scenario(
        "Slow", [Change.scale("hours", 2, where="worker = Ann"), Change.scale("p", 0.9, where="worker = Ann")]
    ),
    Scenario(
        "Hurt",
        [Change.close("Bo", "A"), Change.set("p", 0.5, ("Cy", "B")), Change.set("hours", 1, ("Cy", "B"))],
    ),
]


def worst_load(table, rows):
    return max(sum(table.hours[row] for row in rows if table.worker[row] == name) for name in WORKERS)


def chance_missed(table, rows):
    return -prod(table.p[row] for row in rows)


@pytest.mark.parametrize("by", ["value", "regret"])
@pytest.mark.parametrize(
    ("objective", "measure"), [("hours:each=worker", worst_load), ("p:product:max", chance_missed)]
)
def test_the_robust_pick_is_the_best_in_its_worst_scenario(objective, measure, by):
    random = Random(by)
    rows = [
        (w, t, random.randint(2, 9), Fraction(random.randint(80, 99), 100)) for w in WORKERS for t in TASKS
    ]
    base = pd.DataFrame(rows, columns=["worker", "task", "hours", "p"])
    slow, hurt = base.copy(), base.copy()
    slow.loc[:3, "hours"] *= 2
    slow.loc[:3, "p"] *= Fraction(9, 10)
    hurt.loc[9, ["hours", "p"]] = 1, Fraction(1, 2)
    every = list(product(*(range(task, 12, 4) for task in range(4))))
    unhurt = [rows for rows in every if 4 not in rows]
    cases = [
        (table, min(measure(table, s) for s in own))
        for table, own in ((base, every), (slow, every), (hurt, unhurt))
    ]

    def worst(rows):
        return max(measure(table, rows) - best * (by == "regret") for table, best in cases)

    data = moco_core.from_frame(base.assign(p=base.p.map(float)))
    problem = moco_core.Problem(data, "assignment", [objective, "hours"], assign_each="task")
    comparison = moco_core.compare(problem, SCENARIOS, concept="lex-max-ordering")
    robust = comparison.robust(0, by=by)
    assert robust.status == "complete" and len(comparison.to_frame()) == 3
    assert worst(robust.solution.elements) == min(map(worst, unhurt))
    assert [abs(standing.optimum) for standing in robust.standings] == [abs(best) for _, best in cases]
