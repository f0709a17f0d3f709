"""What the report's first page says."""

import re
from dataclasses import asdict, replace
from html import unescape

import pytest

import moco_core
from moco_core.analysis.breakdown import breakdown
from moco_core.analysis.front import Limit, front_of
from moco_core.analysis.own_plan import elements_of, entries_of
from moco_core.analysis.preferences import MOST_OBJECTIVES, advise
from moco_core.evaluation import evaluate
from moco_core.formats.export.first_page import Background, first_page
from moco_core.model.result import axes_of
from moco_core.plots.report_figures import report_figures
from moco_core.samples import SAMPLES
from moco_core.whatif.faring import faring


def text_of(project, result, solution=None, **known):
    page = first_page(project, result, solution or result.best, front_of(result), Background(**known), "")
    return " ".join(unescape(re.sub("<[^>]*>", " ", page)).split())


@pytest.fixture(scope="module")
def route():
    project = SAMPLES["hazardous-goods"].project()
    return project, moco_core.solve(project.problem(), normalise=True)


def test_it_holds_the_question_the_alternatives_the_scenarios_and_the_proof(route):
    project, result = route
    text = text_of(project, result, scenarios=faring(project, axes_of(result), result.best))
    assert "Find a route from Refinery to Harbour, judged by total time (less is better)" in text
    assert "it gives up 12 min in time and 1,560 people in exposure" in text
    assert "Fastest 72 min (−12) 7,070 people (+2,640)" in text
    assert "Weak bridges shut It is no longer possible. Rush hour in towns 105 min (+21)" in text
    assert "Proved complete" in text and "guessed" not in text


def test_it_claims_no_more_than_is_known(route):
    project, result = route
    stopped = text_of(project, replace(result, status="partial", slack=None), is_guess=True)
    assert (
        "The best found route" in stopped and "Stopped early" in stopped and "nobody has confirmed" in stopped
    )
    assert "Proved" not in stopped and "best possible" not in stopped
    kept = front_of(result).within({0: Limit(77)})
    by_hand = text_of(project, result, result.solutions[kept[0]], kept=kept)
    assert "chosen by hand" in by_hand and "left 3 of 9 trade-offs" in by_hand and "108 min" not in by_hand


@pytest.mark.parametrize("name", SAMPLES)
def test_every_sample_can_be_chosen_from_entered_and_reported(name):
    project = SAMPLES[name].project()
    problem = project.problem()
    # A program's front takes seconds, and its pick shows as much.
    settings = project.settings.for_concept("lexicographic") if problem.data.program else project.settings
    result = moco_core.solve(problem, **asdict(settings))
    front, best = front_of(result), result.best
    assert "The recommended" in text_of(project, result) and report_figures(project, result, best)
    assert evaluate(problem, elements_of(problem, entries_of(problem, best.elements))).values == best.values
    sheets = breakdown(problem, front.axes, best)
    assert all({len(row) for row in sheet.rows} == {len(sheet.header)} for sheet in sheets)
    assert all(row[-1] >= 0 for sheet in sheets if sheet.name == "Its limits" for row in sheet.rows)
    if len(front.axes) <= MOST_OBJECTIVES:
        assert (advise(front, []).question is None) == (len(front) == 1)
