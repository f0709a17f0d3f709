"""Comparisons of fronts that are only close claim no difference that the slack could explain."""

import pandas as pd

import moco_core
from moco_core import Change, Scenario
from moco_core.whatif import wording


def test_a_change_within_the_slack_is_not_called_one():
    offers = pd.DataFrame({"name": list("abcd"), "price": [0, 50, 52, 100], "days": [100, 50, 51, 0]})
    problem = moco_core.Problem(moco_core.from_frame(offers), "choice", ["price", "days"])
    scenarios = [Scenario("slip", [Change.set("days", 99, "b"), Change.set("price", 99, "b")])]
    exact, rough = (moco_core.compare(problem, scenarios, within=share) for share in (None, "10%"))
    assert (exact.status, exact.to_frame()["pick"][1]) == ("complete", "changed")
    assert (rough.status, rough.to_frame()["pick"][1]) == ("approximate", "unclear")
    assert rough["slip"].slack == (10, 10)
    assert wording.summary(rough, 0).startswith("No difference is proved")
