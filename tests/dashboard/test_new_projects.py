from dataclasses import asdict, replace

import numpy as np
import pytest

import moco_core
from moco_core import Change, Scenario
from moco_core.analysis.defaults import unused_columns
from moco_core.dashboard.data.starters import STARTERS
from moco_core.dashboard.intake import take_in
from moco_core.families.generating import SMALLEST_SIZE
from moco_core.formats.options import ReadOptions
from moco_core.generators import Recipe, generate
from moco_core.model.errors import InputError
from moco_core.model.family import all_families
from moco_core.model.questions import Ambiguous, EmptyCells

EVERY_SHAPE = [(family.name, shape) for family in all_families() for shape in family.shapes]


def status(project):
    return moco_core.solve(project.problem(), **asdict(project.settings)).status


def uploaded(text, **options):
    return take_in([("upload.csv", text.encode())], ReadOptions(**options))


@pytest.mark.parametrize(("family", "shape"), EVERY_SHAPE)
def test_generated_problems_follow_their_seed_and_can_be_solved(family, shape):
    recipe = Recipe(family, shape, SMALLEST_SIZE + 1)
    assert generate(recipe).key == generate(recipe).key != generate(replace(recipe, seed=2)).key
    assert status(generate(recipe)) == "complete"


@pytest.mark.parametrize("correlation", [-1, -0.5, 0, 0.8, 1])
def test_objectives_are_correlated_as_asked(correlation):
    table = generate(Recipe("choice", "cloud", 4000, correlation=correlation)).dataset.table
    assert np.corrcoef(table["cost"], table["time"])[0, 1] == pytest.approx(correlation, abs=0.06)


@pytest.mark.parametrize("change", [{"size": 501}, {"objectives": 7}, {"correlation": 2}, {"shape": "ring"}])
def test_a_recipe_past_the_limits_is_refused(change):
    with pytest.raises(InputError):
        replace(Recipe("tree", "complete", 500), **change)


@pytest.mark.parametrize("name", list(STARTERS)[1:])
def test_starters_can_be_solved(name):
    assert status(STARTERS[name]()) == "complete"


@pytest.mark.parametrize(
    ("text", "family", "objectives"),
    [
        ("from,to,id,cost,width\nA,B,1,4,2\nB,C,2,3,5", "path", "cost:sum:min width:bottleneck:max"),
        ("a,b,km\nX,Y,4\nX,Z,3\nY,Z,1", "path", "km:sum:min km:bottleneck:min"),
        ("u,v,lanes,km\nA,B,,4\nB,C,,3\nA,C,,9\nC,D,2,1", "path", "km:sum:min km:bottleneck:min"),
        ("worker,task,cost,skill\nA,P,1,2\nA,Q,2,4\nB,P,3,1", "assignment", "cost:sum:min skill:sum:max"),
        ("name,value,weight\nA,3,4\nB,5,2\nC,1,1", "knapsack", "value:sum:max weight:sum:min"),
        ("name,price,weight,rating\nA,3,4,1\nB,5,2,2", "choice", "price:sum:min weight:sum:min"),
        ("Project,Cost,NPV,Risk\nA,3,4,1\nB,5,2,2\nC,1,1,1", "knapsack", "NPV:sum:max Risk:sum:min"),
        ("Initiative,Risk,Capex\nA,3,4\nB,5,2", "knapsack", "count:sum:max Risk:sum:min"),
        ("name,risk score,cost saved\nA,3,4\nB,5,2", "choice", "risk score:sum:min cost saved:sum:max"),
        (
            "hotel,guests (stars),fee per year\nA,3,4\nB,5,2",
            "choice",
            "guests (stars):sum:max fee per year:sum:min",
        ),
        (
            "row,Order no.,built,Start year,price,capacity\n"
            + "".join(f"{n},{n * n},{1990 + 7 * n},{n},{n % 3},{n % 4}\n" for n in range(6)),
            "choice",
            "price:sum:min capacity:sum:max",
        ),
        ("project,lat,lon,cost,benefit\nA,47,8,3,4\nB,48,9,5,2", "knapsack", "benefit:sum:max cost:sum:min"),
        ("name,lon,lat\nA,8,47\nB,9,48\nC,7,46", "location", "distance:each:min"),
    ],
)
def test_an_upload_gets_a_question_that_can_be_answered(text, family, objectives):
    project = uploaded(text).project
    assert (project.family, " ".join(map(str, project.objectives))) == (family, objectives)
    assert status(project) == "complete"


def test_the_default_target_can_be_reached():
    project = uploaded("from,to,c\nA,B,1\nB,C,2\nD,C,3\nE,D,4", directed=True).project
    assert (project.source, project.target) == ("A", "C")


def test_an_empty_cell_holds_the_upload_back_until_it_is_settled():
    text = "from,to,cost,time\nA,B,1,5\nB,C,,6\nA,C,3,7"
    assert isinstance(uploaded(text).fault, EmptyCells)
    filled, dropped = (uploaded(text, empty={"cost": policy}) for policy in ("2", "drop"))
    assert filled.fault is None and list(filled.project.dataset.table["cost"]) == ["1", "2", "3"]
    assert dropped.fault is None and len(dropped.project.dataset.table) == 2


def test_an_ambiguous_file_gets_a_question():
    text = "from;to;cost;time\nA;B;1,250;5\nB;C;2,500;6"
    fault = uploaded(text).fault
    assert isinstance(fault, Ambiguous)
    assert all(uploaded(text, **{fault.option: answer}).fault is None for answer in fault.answers.values())


PLAN = """Project,Year,Owner,Cost,NPV,Risk,Staff
Pool,2027,Ann,30,41,3,1
Park,2028,Bo,50,20,2,2
Hall,2027,Bo,10,9,1,4"""


def worked_on():
    project = uploaded(PLAN).project
    return replace(
        project,
        capacities={"Cost": "70", "Staff": "6"},
        rules=("require Pool", "avoid Hall"),
        settings=replace(project.settings, weights=("3", "1")),
        scenarios=(Scenario("no pool", [Change.close("Pool")]), Scenario("no hall", [Change.close("Hall")])),
    )


def corrected(text):
    return take_in([("v2.csv", text.encode())], ReadOptions(), worked_on())


def test_a_budget_is_guessed_and_the_unused_columns_are_named():
    assert uploaded(PLAN).project.capacities == {"Cost": "45"}
    assert unused_columns(uploaded(PLAN).project) == ["Year", "Owner", "Staff"]
    assert unused_columns(uploaded(PLAN).project, measures_only=True) == ["Staff"]
    assert unused_columns(replace(worked_on(), rules=("count <= 1 per Owner",))) == ["Year"]


def test_a_corrected_file_keeps_all_the_work():
    intake, former = corrected(PLAN.replace("41", "14")), worked_on()
    assert intake.lost == [] and intake.project.dataset.numbers("NPV", 0).integers[0] == 14
    assert replace(intake.project, dataset=former.dataset).key == former.key
    assert intake.project.scenarios == former.scenarios


def test_a_corrected_file_keeps_what_fits_and_says_what_does_not():
    intake = corrected(PLAN.replace("Hall", "Gym").replace("Staff", "Crew"))
    project = intake.project
    assert (project.capacities, project.rules) == ({"Cost": "70"}, ("require Pool",))
    assert (project.settings.weights, [s.name for s in project.scenarios]) == (("3", "1"), ["no pool"])
    assert [line.partition(":")[0] for line in intake.lost] == [
        "The limit on 'Staff'",
        "A rule",
        "The scenario 'no hall'",
    ]
    assert status(project) == "complete"


def test_priorities_go_with_an_objective_and_other_data_starts_afresh():
    intake = corrected(PLAN.replace("Risk", "Hazard"))
    assert ([o.column for o in intake.project.objectives], intake.project.settings.weights) == (["NPV"], None)
    assert [line.partition(":")[0] for line in intake.lost] == ["The objective 'Risk'", "The priorities"]
    other = corrected("from,to,Cost\nA,B,1\nB,C,2")
    assert (other.lost, other.project.family, other.project.rules) == (None, "path", None)


def test_an_empty_cell_in_a_corrected_file_is_asked_about_and_costs_no_work():
    intake = corrected(PLAN.replace("41", ""))
    assert isinstance(intake.fault, EmptyCells) and intake.lost == []


@pytest.mark.parametrize(
    ("header", "rule", "objectives"),
    [
        ("worker,task,hours,cost,available", "total hours <= available per worker", ["cost", "hours"]),
        ("nurse,ward,cost,days,max days", "total days <= max days per nurse", ["cost", "days"]),
        ("agent,case,cost,risk,max cases", "count <= max cases per agent", ["cost", "risk"]),
        ("worker,task,hours,cost,age", None, ["hours", "cost"]),
    ],
)
def test_a_limit_for_each_worker_marks_a_staffing(header, rule, objectives):
    rows = "".join(
        f"w{w},t{t},{1 + (w + t) % 3},{2 + w * t % 5},{8 + w}\n" for w in range(2) for t in range(4)
    )
    project = take_in([("plan.csv", f"{header}\n{rows}".encode())], ReadOptions()).project
    assert project.assign_each == (rule and header.split(",")[1]) and project.rules == (rule and (rule,))
    assert [objective.column for objective in project.objectives] == objectives
    assert moco_core.solve(project.problem()).status == "complete"


@pytest.mark.parametrize(("value", "kind"), [("0.95", "product"), ("95", "bottleneck")])
def test_reliabilities_from_0_to_1_are_multiplied(value, kind):
    links = f"from,to,cost,reliability\nA,B,1,{value}\nB,C,2,1\nA,C,9,1\n"
    project = take_in([("links.csv", links.encode())], ReadOptions()).project
    assert str(project.objectives[1]) == f"reliability:{kind}:max"
