import json
from dataclasses import replace

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from test_changes import PLAN, plan
from test_scenario_properties import seeded
from whatif_cases import FAMILIES, exact, models, rules

import moco_core
from moco_core import price_rules
from moco_core.cli import main
from moco_core.whatif.prices import price_text

OFFERS = pd.DataFrame({"name": list("abcd"), "cost": [0, 4, 10, 3], "days": [10, 6, 0, 3]})


def offers(*texts):
    return moco_core.Problem(moco_core.from_frame(OFFERS), "choice", ["cost", "days"], rules=texts)


@pytest.mark.parametrize("family", FAMILIES)
@seeded
@given(st.data())
def test_prices_equal_those_of_enumeration(family, data):
    model = replace(data.draw(models(family)), rules=dict(data.draw(rules(family)) for _ in range(2)))
    signs = [1 if objective.sense == "min" else -1 for objective in model.objectives]

    def worst_first(values):
        return sorted((weight * sign * v for weight, sign, v in zip((1, 2), signs, values)), reverse=True)

    def optima(points):
        return [sign * min(sign * point[q] for point in points) for q, sign in enumerate(signs)]

    ruled = list(model.solutions().values())
    for price in price_rules(model.project().problem(), weights=[1, 2]):
        others = {text: keeps for text, keeps in model.rules.items() if text != price.rule}
        free = list(replace(model, rules=others).solutions().values())
        assert price.status == ("complete" if free else "infeasible")
        if free:
            assert worst_first(exact(price.solution.values)) == min(map(worst_first, free))
        pairs = list(zip(optima(ruled), optima(free))) if ruled else []
        assert [(gain.before, gain.after) for gain in price.best] == pairs
        is_free = (
            ruled
            and optima(ruled) == optima(free)
            and min(map(worst_first, ruled)) == min(map(worst_first, free))
        )
        assert price.costs_nothing == bool(is_free)


def test_the_pick_is_priced_on_the_scales_that_the_rules_give():
    # On its own ranges the problem without the rule would pick c.
    table = pd.DataFrame({"name": list("abcd"), "p": [0, 4, 10, 900], "q": [10, 6, 3, 0]})
    problem = moco_core.Problem(moco_core.from_frame(table), "choice", ["p", "q"], rules=["avoid d"])
    assert moco_core.solve(replace(problem, rules=None), normalise=True).best.elements == (2,)
    (price,) = price_rules(problem, normalise=True)
    assert ([gain.gain for gain in price.pick], [gain.gain for gain in price.best]) == ([0, 0], [0, 3])


def test_a_stopped_search_claims_nothing():
    (price,) = price_rules(offers("avoid b"), time_limit=0)
    assert (price.status, price.costs_nothing, price.best, price.pick) == ("partial", False, (), ())
    assert "time limit" in price_text(price)


def test_a_rule_on_one_objective_of_a_program_and_one_that_alone_bounds_it(tmp_path):
    (price,) = price_rules(replace(plan(tmp_path), rules=["total rest >= -2"]))
    assert [gain.gain for gain in price.best] == [17 - 8, 0]
    endless = plan(tmp_path, text=PLAN.replace(" + 3 y <=", " <=").replace(" y <= 4\n", ""))
    (price,) = price_rules(replace(endless, rules=["total rest >= -2"]), concept="lexicographic")
    assert (price.status, price.costs_nothing) == ("unbounded", False)


def test_the_command_prints_and_writes_prices(tmp_path, capsys):
    OFFERS.to_csv(table := tmp_path / "offers.csv", index=False)
    command = ["solve", str(table), "--problem", "choice", "-o", "cost", "-o", "days", "--prices"]
    assert main(command) == 2
    command += ["--rule", "avoid d", "--rule", "count <= 1"]
    assert main(command) == main([*command, "--output", str(tmp_path / "out.json")]) == 0
    assert "would have cost 3 instead of 4 and days 3 instead of 6" in capsys.readouterr().out
    dear, free = json.loads((tmp_path / "out.json").read_text())["prices"]
    assert (dear["pick"][1], free["costs_nothing"]) == (
        {"objective": "days", "before": 6, "after": 3, "gain": 3},
        True,
    )
