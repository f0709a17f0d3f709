import json
import pickle

import pandas as pd
import pytest

from moco_core import InputError, Objective, Problem, from_frame, solve
from moco_core.cli import main
from moco_core.formats.export.script import project_to_script
from moco_core.formats.options import ReadOptions
from moco_core.formats.project_file import read_project, write_project
from moco_core.formats.reading import read_files
from moco_core.model.project import Project
from moco_core.model.questions import Ambiguous, EmptyCells


def table(text, **options):
    return read_files([("links.csv", text.encode())], ReadOptions(**options))


def arcs(data, column="cost"):
    """Every way that can be travelled, with its value."""
    tails, heads = (data.table[end].tolist() for end in data.end_pair)
    rows = list(zip(tails, heads, data.numbers(column, 0).integers.tolist()))
    back = [] if data.directed else [(head, tail, value) for tail, head, value in rows]
    return sorted(f"{tail}{head}{value}" for tail, head, value in rows + back)


def marked(column, *cells):
    return f"from,to,cost,{column}\n" + "".join(
        f"{row},{cell}\n" for row, cell in zip(("A,B,1", "B,C,2", "C,A,4"), cells)
    )


STREETS = marked("one way", "no", "yes", "no")
MIXED = ["AB1", "AC4", "BA1", "BC2", "CA4"]
TWO_WAY = sorted([*MIXED, "CB2"])


@pytest.mark.parametrize(
    ("column", "both", "forward"),
    [
        ("oneway", "False", "True"),
        ("oneway", "", "yes"),
        ("isOneWay", "0.0", "1.0"),
        ("One-way street?", "", "x"),
        ("oneway", "f", "t"),
        ("oneway", "B", "F"),
        ("Einbahnstraße", "nein", "ja"),
        ("Sens unique", "non", "oui"),
        ("directed", "FALSE", "TRUE"),
        ("is_bidirectional", "1", "0"),
        ("oneway_car", "no", "yes"),
        ("reversible", "yes", "no"),
        ("Two way", "Y", "N"),
        ("both_ways", "x", ""),
        ("Direction", "two-way", "one-way"),
        ("direction", "both", "forward"),
        ("dir", "<->", "->"),
        ("dir_flag", "0", "1"),
        ("Traffic", "Two way", "One way"),
    ],
)
def test_a_column_marks_the_one_way_rows(column, both, forward):
    text = marked(column, both, forward, both)
    data = table(text)
    assert arcs(data) == MIXED
    assert column in data.notes[0] and "no_guess='direction'" in pickle.loads(pickle.dumps(data.notes[0]))
    assert arcs(table(text, no_guess="direction")) == arcs(table(text, directed=False)) == TWO_WAY


@pytest.mark.parametrize(
    "cells",
    [("oneway", "no", "yes", "-1"), ("Dir", "0", "1", "-1"), ("ONEWAY", "", "FT", "TF"), ("oneway", *"BFT")],
)
def test_a_row_may_run_against_its_order(cells):
    assert arcs(table(marked(*cells))) == ["AB1", "AC4", "BA1", "BC2"]


@pytest.mark.parametrize(
    "text",
    [
        marked("oneway", "no", "no", "no"),
        marked("direction", "N", "SE", "W"),
        marked("direction", "90", "0", "270"),
        marked("direction_id", "0", "1", "0"),
        marked("one-way fare", "1", "5", "0"),
        marked("oneway,oneway:bus", "no,no", "no,yes", "no,no"),
        marked("lit", "no", "yes", "no"),
    ],
)
def test_other_columns_change_nothing(text):
    data = table(text)
    assert (arcs(data), data.notes, len(data.table)) == (TWO_WAY, (), 3)


@pytest.mark.parametrize("cells", [("oneway", "no", "reversible", "yes"), ("direction", "1", "2", "1")])
def test_an_unclear_value_becomes_a_question(cells):
    with pytest.raises(Ambiguous, match=f"'{cells[0]}'.* row [23]") as asked:
        table(marked(*cells))
    for answer in asked.value.answers.values():
        assert len(table(marked(*cells), **{asked.value.option: answer}).table) == 3


def test_two_way_streets_that_are_listed_twice_are_not_doubled():
    data = table("u,v,key,oneway,cost\n1,2,0,False,5\n2,1,0,False,7\n2,3,0,True,1\n")
    assert (arcs(data), data.data_rows) == (["125", "217", "231"], None)


def test_opposite_two_way_rows_among_others_are_parallel_streets():
    assert arcs(table(STREETS + "B,A,9,no\n")) == sorted([*MIXED, "AB9", "BA9"])


@pytest.mark.parametrize("family", ["tree", "assignment", "choice"])
def test_families_without_directions_keep_the_rows(family):
    data = table(STREETS, family=family)
    assert (len(data.table), data.directed, data.notes) == (3, False, ())


def test_a_tree_over_added_ways_back_is_the_same():
    assert solve(Problem(table(STREETS), "tree", ["cost"])).best.values == (3,)


@pytest.mark.parametrize(
    ("there", "back", "closed"),
    [
        ("cost", "reverse_cost", "-3"),
        ("cost", "rcost", "-1"),
        ("Time (min)", "Time back (min)", ""),
        ("time_ab", "time_ba", "inf"),
        ("FT_Minutes", "TF_Minutes", "-1"),
    ],
)
def test_reverse_costs_give_the_way_back(there, back, closed):
    text = f"source,target,{there},{back},km\nA,B,1,2,7\nB,C,3,{closed},8\nC,A,{closed},4,9\n"
    data = table(text)
    assert arcs(data, there) == ["AB1", "AC4", "BA2", "BC3"]
    assert arcs(data, "km") == ["AB7", "AC9", "BA7", "BC8"]
    assert arcs(table(text, directed=True), there) == arcs(data, there)
    assert back in table(text, no_guess=["reverse-costs"]).columns


def test_a_negative_climb_closes_nothing():
    assert arcs(table("from,to,climb,reverse climb\nA,B,5,-5\nB,C,-1,1\nC,D,-2,2\n"), "climb")[:3] == [
        "AB5",
        "BA-5",
        "BC-1",
    ]


def test_a_missing_reverse_cost_on_a_two_way_street_is_asked_for():
    with pytest.raises(EmptyCells, match="row 3"):
        arcs(table("from,to,cost,reverse_cost,oneway\nA,B,1,,yes\nB,C,2,,no\nC,D,3,4,no\n"))


def test_both_directions_with_different_values_are_one_way_rows():
    hills = "from,to,cost\nA,B,1\nB,A,2\nB,C,3\nC,B,3\n"
    assert arcs(table(hills)) == ["AB1", "BA2", "BC3", "CB3"]
    assert "row 2 and row 3" in table(hills).notes[0]
    assert not table(hills, no_guess="all").directed
    assert not table("id,from,to,cost\n1,A,B,1\n2,B,A,1\n3,B,C,3\n4,C,B,3\n").directed
    few = table("from,to,cost\nA,B,1\nB,A,2\nB,C,3\nC,D,3\nD,A,1\n")
    assert not few.directed and "directed=True" in few.notes[0]


def test_frames_and_records_are_read_alike():
    frame = pd.DataFrame({"u": [1, 2, 3], "v": [2, 3, 1], "cost": [1, 2, 4], "oneway": [False, True, False]})
    expected = ["121", "134", "211", "232", "314"]
    assert arcs(from_frame(frame)) == expected
    assert arcs(read_files([("a.json", frame.to_json(orient="records").encode())])) == expected
    assert (
        len(from_frame(frame, no_guess="direction").table)
        == len(from_frame(frame, directed=False).table)
        == 3
    )


def test_ends_in_other_languages_are_found():
    assert arcs(table("Nr,Origen,Destino,cost,Sentido único\n1,A,B,1,no\n2,B,C,2,sí\n3,C,A,4,no\n")) == MIXED


def test_an_unknown_guess_is_refused():
    with pytest.raises(InputError, match="Did you mean 'direction'"):
        table(STREETS, no_guess="directions")


@pytest.mark.parametrize(
    ("flags", "rows"),
    [
        ([], [2, 0]),
        (["--directed"], [2, 0]),
        (["--undirected"], [1]),
        (["--no-guess", "durations,direction"], [1]),
    ],
)
def test_results_count_the_files_own_rows(tmp_path, flags, rows):
    file, output = tmp_path / "streets.csv", tmp_path / "out.json"
    file.write_text(STREETS if flags else STREETS.replace("A,B,1", "B,A,1"))
    question = ["--problem", "path", "--source", "C", "--target", "B", "-o", "cost"]
    assert main(["solve", str(file), *question, "--output", str(output), *flags]) == 0
    assert json.loads(output.read_text())["best"]["elements"] == rows


@pytest.mark.parametrize(("no_guess", "cost"), [((), 10), ("all", 2)])
def test_projects_and_scripts_keep_the_reading(no_guess, cost):
    data = table("from,to,cost\nA,B,1\nB,A,5\nB,C,1\nC,B,5\n", no_guess=no_guess)
    project = Project("Hills", data, "path", (Objective("cost"),), source="C", target="A")
    saved, _ = read_project(write_project(project))
    exec(project_to_script(project), script := {"__name__": "script"})
    assert solve(saved.problem()).best.values == script["solve"]().best.values == (cost,)
    assert (saved.key, saved.dataset.notes) == (project.key, data.notes)


def test_a_project_is_not_guessed_at_when_it_is_opened():
    """Earlier releases saved such tables as they were written."""
    text = "from,to,cost,reverse_cost,oneway\nA,B,1,7,yes\nB,C,2,-1,yes\nTotal,,3,6,\n"
    written = table(text, no_guess="all")
    saved, _ = read_project(write_project(Project("Old", written, "path", (Objective("cost"),))))
    assert (saved.dataset.directed, saved.dataset.table.shape) == (False, (3, 5))
    assert (table(text).directed, table(text).table.shape) == (True, (2, 4))


def test_asking_for_a_reverse_column_tells_how_to_keep_it():
    text = "from,to,time,return time\nA,B,1,7\nB,C,2,3\n"
    with pytest.raises(InputError, match=r"no column 'return time'.*no_guess='reverse-costs'"):
        table(text).find("return time")
    assert table(text, no_guess="reverse-costs").find("return time") == "return time"


def test_a_reverse_column_that_is_an_objective_stays_a_column():
    data = table("from,to,time,return time\nA,B,1,7\nB,C,2,3\n")
    problem = Problem(data, "path", ["time", "return time"], source="C", target="A")
    assert [solution.values for solution in solve(problem).solutions] == [(3, 10)]
