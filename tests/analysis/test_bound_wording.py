import json
from dataclasses import asdict, replace
from fractions import Fraction

import pandas as pd
import pytest

import moco_core
from moco_core.analysis.bounds import bound_text
from moco_core.cli.table import result_text
from moco_core.formats.export.report import result_to_html
from moco_core.formats.export.sheets import about_sheet
from moco_core.formats.result_json import result_to_json
from moco_core.model.objective import Objective
from moco_core.model.project import Project
from moco_core.model.settings import Settings

# The ideal point is (100, 10), and the ranges are 100 and 10.
OFFERS = pd.DataFrame({"name": list("abc"), "cost (€)": [100, 150, 200], "comfort": [0, 5, 10]})
FAIR = Settings("lex-max-ordering", normalise=True)


def stopped(settings, bound, gap):
    objectives = (Objective("cost"), Objective("comfort", "sum", "max"))
    project = Project("Offers", moco_core.from_frame(OFFERS), "choice", objectives, settings=settings)
    result = moco_core.solve(project.problem(), **asdict(settings))
    return project, replace(result, status="partial", bound=Fraction(bound), gap=gap and Fraction(gap))


@pytest.mark.parametrize(
    ("settings", "bound", "gap", "limit", "distance"),
    [
        (
            FAIR,
            "3/10",
            "1/5",
            "cost below 130 € and comfort above 7 at once",
            "20% of an objective's range, which is 20 € in cost or 2 in comfort",
        ),
        (
            replace(FAIR, weights=(2, 1)),
            "1/4",
            "3/4",
            "cost below 113 € and comfort above 7 at once",
            "38 € in cost (37.5% of its range) or 8 in comfort (75% of its range)",
        ),
        (
            Settings("max-ordering", weights=(1, 10), reference=(100, 10)),
            20,
            30,
            "cost below 120 € and comfort above 8 at once",
            "the equivalent of 30 € in cost or 3 in comfort",
        ),
        (Settings("lexicographic"), 90, 10, "cost below 90 €", "at most 10 €"),
        (Settings("utility", utility="f2-f1", maximise_utility=True), -90, 10, "a utility above -90", "10"),
    ],
)
def test_the_bound_and_the_gap_are_given_in_the_objectives_units(settings, bound, gap, limit, distance):
    text = bound_text(stopped(settings, bound, gap)[1], settings)
    assert text.startswith(f"No solution has {limit}. ") and text.endswith(f" {distance}.")


def test_no_share_is_claimed_before_the_ranges_are_known():
    assert "%" not in bound_text(stopped(replace(FAIR, normalise=False), 100, 50)[1], FAIR)


def test_a_gap_of_zero_and_a_bound_without_a_solution():
    assert "only ties are left" in bound_text(stopped(FAIR, "1/2", 0)[1], FAIR)
    assert bound_text(stopped(FAIR, "1/2", None)[1], FAIR).endswith("comfort above 5 at once.")


def test_the_terminal_the_json_the_sheets_and_the_report_say_it():
    project, result = stopped(FAIR, "3/10", "1/5")
    assert ["Bound", bound_text(result, FAIR)] in about_sheet(project, result).rows
    assert bound_text(result, FAIR) in result_text(project.problem(), result, FAIR)
    document = json.loads(result_to_json(result, settings=FAIR))
    assert (document["bound"], document["gap"], document["bound_text"]) == (
        0.3,
        0.2,
        bound_text(result, FAIR),
    )
    assert "No solution has cost below 130 €" in result_to_html(project, result, {}).decode()
