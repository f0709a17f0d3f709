import pytest

from moco_core import Objective
from moco_core.formats.export.script import project_to_script
from moco_core.formats.options import ReadOptions
from moco_core.formats.reading import read_files
from moco_core.model.project import Project
from moco_core.model.questions import Ambiguous

HEADER = "offer,price,days,stars\n"
OFFERS = "Ash,200,4,3\nElm,350,9,5\nOak,300,3,2\n"
NAMES = ["Ash", "Elm", "Oak"]


def table(text, **options):
    return read_files([("cost.csv", text.encode())], ReadOptions(**options))


@pytest.mark.parametrize(
    "rows",
    [
        "Total,850,16,10",
        "TOTAL:,850,,",
        "Sum of all offers,850,16,3.3",
        "Average,283.33,5.3,3\nMedian,300,4,3\nStd. dev.,76.4,3.2,1.5",
        "Min,200,3,2\nMax,350,9,5",
        "Best,200,3,5\nWorst,350,9,2",
        "Mittelwert,283.3,5.3,3.3\nSumme,850,16,10",
        "All,850,16,10",
        "Overall,283.3,5.3,3.3",
        "Weights,0.5,0.3,0.2",
        "Criteria weight (%),50%,30%,20%",
        "Gewichtung,5,3,2",
        "Type,Cost,Cost,Benefit",
        "Goal,min,min,max\nImportance,0.33,0.33,0.33",
        "Better,lower is better,lower is better,higher is better",
        "Impact,-,-,+",
        "Direction,-1,-1,1",
        "Unit,EUR,d,stars",
        "Budget,500,,",
    ],
)
@pytest.mark.parametrize("above", [False, True])
def test_a_row_that_describes_the_others_is_left_out_with_a_note(rows, above):
    text = HEADER + (rows + "\n" + OFFERS if above else OFFERS + rows)
    data = table(text)
    assert data.row_names == NAMES
    assert data.numbers("price", 0).integers.tolist() == [200, 350, 300]
    assert repr(rows.split(",")[0]) in data.notes[-1]
    assert data.where(0) == f"row {2 + above * len(rows.splitlines())}"
    assert len(table(text, no_guess="summary-rows").table) == 3 + len(rows.splitlines())


@pytest.mark.parametrize("row", [",850,16,10", ",min,min,max"])
def test_such_a_row_needs_no_label(row):
    assert table(HEADER + OFFERS + row).row_names == NAMES


@pytest.mark.parametrize(
    "rows", ["Weight,0.5,0.3,0.2", ",min,min,max", "Weights,5,3,2\nType,cost,cost,benefit"]
)
def test_such_a_row_may_stand_above_the_header(rows):
    data = table(f"{rows}\n{HEADER}{OFFERS}")
    assert (data.columns, data.row_names) == (("offer", "price", "days", "stars"), NAMES)
    assert "above it is left out" in data.notes[0]


def test_subtotals_need_no_label_but_an_option_needs_no_name():
    text = "item,cost,use\na,1,2\nb,2,3\n,3,5\nc,4,1\nd,2,2\n,6,3\ne,7,7\nf,1,1\n,8,2\ng,3,3\nh,5,5\n"
    assert table(text).numbers("cost", 0).integers.tolist() == [1, 2, 4, 2, 7, 1, 8, 3, 5]


@pytest.mark.parametrize(
    "name", ["All", "Max", "Total", "Average", "Best", "Budget", "Priority", "Pro Max", "Total Gym"]
)
def test_an_option_with_such_a_name_stays(name):
    assert table(f"{HEADER}{OFFERS}{name},250,7,5\n").row_names == [*NAMES, name]


def test_an_option_called_max_counts_in_the_average_and_is_noted():
    data = table(
        f"{HEADER}Ash,200,4,3\nMax,250,8,2\nElm,350,9,5\nOak,300,3,2\nAverage,275,6,3\nTotal,1100,24,12\n"
    )
    assert data.row_names == ["Ash", "Max", "Elm", "Oak"]
    assert "Kept 'Max' (row 3)" in data.notes[0]


def test_weights_in_a_list_of_things_are_a_thing():
    assert len(table("item,kg,joy\nMat,2,3\nWeights,9,4\nRope,1,5\n").table) == 3


def test_subtotals_and_their_headings():
    data = table(
        "group,item,cost,gain\nHeat,,,\nHeat,Roof,4,9\nHeat,Pump,3,4\nHeat,Heat total,7,13\n"
        "Light,Lamps,2,5\nLight,Subtotal,2,5\n,Grand total,9,18\n"
    )
    assert (data.table["item"].tolist(), data.data_rows) == (["Roof", "Pump", "Lamps"], None)


@pytest.mark.parametrize(
    "text",
    [
        HEADER + OFFERS + "Total,900,20,11",
        HEADER + OFFERS + "Max,350,9,4",
        HEADER + "Subtotal,100,2,1\n" + OFFERS,
        "offer,look,feel\nAsh,3,4\nElm,5,2\nWeight,4,3\n",
    ],
)
def test_a_row_that_could_be_either_becomes_a_question(text):
    with pytest.raises(Ambiguous, match="summary-rows") as asked:
        table(text)
    (answer,) = asked.value.answers.values()
    assert len(table(text, **{asked.value.option: answer}).table) == len(text.splitlines()) - 1


def test_an_edge_is_never_a_summary():
    data = table("worker,task,cost\nAnn,Dry,1\nBo,Dry,2\nMax,Dry,2\nAverage,,1.7\n")
    assert data.table["worker"].tolist() == ["Ann", "Bo", "Max"]


def test_a_script_keeps_the_rows_that_were_kept():
    data = table(HEADER + OFFERS + "Total,850,16,10", no_guess="all")
    project = Project("Offers", data, "choice", (Objective("price", "sum", "max"),))
    exec(project_to_script(project), script := {"__name__": "script"})
    assert script["solve"]().best.values == (850,)


@pytest.mark.parametrize(
    "text",
    [
        ",Cut,Dry,Supply\nAnn,5,2,1\nBo,3,4,1\nDemand,1,1,2\n",
        ",Cut,Dry,Available\nAnn,5,2,1\nBo,3,4,1\n",
        ",Cut,Dry,Row min\nAnn,5,2,2\nBo,3,4,3\nAverage,4,3,\nTotal,8,6,\n",
    ],
)
def test_the_margins_of_a_matrix(text):
    data = table(text, family="assignment")
    assert data.numbers("cost", 0).integers.tolist() == [5, 2, 3, 4]
    assert "margins" in data.notes[1]
    assert len(table(text, family="assignment", no_guess="all").table) > 4


def test_a_worker_called_max_is_no_margin():
    assert len(table(",Cut,Dry\nAnn,5,2\nBo,3,4\nMax,1,7\n", family="assignment").table) == 6


def test_supplies_above_one_are_no_assignment():
    with pytest.raises(Ambiguous, match="'Demand'"):
        table(",Cut,Dry,Supply\nAnn,5,2,20\nBo,3,4,10\nDemand,15,15,\n", family="assignment")
