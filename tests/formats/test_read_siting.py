"""Tables of clients and sites, from the file to the answer and out again."""

import json
import runpy
from dataclasses import replace
from io import BytesIO

import networkx as nx
import pandas as pd
import pytest

import moco_core
from moco_core.analysis.service import service_sheets
from moco_core.cli import main
from moco_core.dashboard.intake import take_in
from moco_core.formats.export.graphml import solution_to_graphml
from moco_core.formats.export.script import project_to_script
from moco_core.formats.options import ReadOptions
from moco_core.formats.project_file import read_project, write_project
from moco_core.model.result import axes_of
from moco_core.plots.pictures import solution_picture
from moco_core.samples import SAMPLES

# For one site, North costs 2*1 + 3*4 + 5*9 = 59, and South 2*8 + 3*3 + 5*2 = 35. East cannot serve c.
PAIRS = """client,site,km,people
a,North,1,2
a,South,8,2
a,East,2,2
b,North,4,3
b,South,3,3
b,East,1,3
c,North,9,5
c,South,2,5
"""
SITES = "site,rent\nNorth,10\nSouth,30\nEast,5\n"
MATRIX = ",North,South,East,people\na,1,8,2,2\nb,4,3,1,3\nc,9,2,,5\n"
BARE = "".join(line.rpartition(",")[0] + "\n" for line in PAIRS.splitlines())
CLIENTS = "name,people\nc,5\nb,3\na,2\n"
NUMBERED = {"a,": "1,", "b,": "2,", "c,": "3,", "North": "1", "South": "2", "East": "3"}
FRONT = [[10, 59], [15, 50], [30, 35], [35, 17]]
ASK = "--demand people -o rent -o km"


def numbered(text):
    for name, number in NUMBERED.items():
        text = text.replace(f"\n{name}", f"\n{number}").replace(f",{name}", f",{number}")
    return text


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """The sorted front, or what was said about a refusal."""
    monkeypatch.chdir(tmp_path)

    def run(words, **files):
        for name, text in {"pairs": PAIRS, "sites": SITES, **files}.items():
            (tmp_path / f"{name}.csv").write_text(text)
        code = main(["solve", *words.split(), "--problem", "location", "--output", "out.json"])
        if code:
            return f"exit {code}: {capsys.readouterr().err}"
        return sorted(s["values"] for s in json.loads((tmp_path / "out.json").read_text())["solutions"])

    return run


@pytest.mark.parametrize(
    ("words", "files"),
    [
        ("pairs.csv --sites sites.csv", {}),
        ("sites.csv pairs.csv", {}),
        ("pairs.csv --sites sites.csv", {"pairs": PAIRS.replace("client,site", "Customer ID,Depot")}),
        ("pairs.csv --sites sites.csv --client who", {"pairs": PAIRS.replace("client,site", "who,where")}),
        ("pairs.csv --sites sites.csv --site to", {"pairs": PAIRS.replace("client,site", "from,to")}),
        ("pairs.csv --sites sites.csv", {"pairs": numbered(PAIRS), "sites": numbered(SITES)}),
        ("pairs.csv sites.csv clients.csv", {"pairs": BARE, "clients": CLIENTS}),
        ("km.csv --sites sites.csv", {"km": MATRIX}),
        ("km.csv sites.csv", {"km": "client" + MATRIX}),
        ("km.csv --sites sites.csv", {"km": numbered(MATRIX), "sites": numbered(SITES)}),
        ("km.csv", {"km": MATRIX + "rent,10,30,5,\n"}),
        ("pairs.csv --sites sites.csv --empty drop", {"pairs": PAIRS + "c,East,,5\n"}),
    ],
)
def test_one_problem_written_in_many_ways(run, words, files):
    assert run(f"{words} {ASK} --facilities 1..2", **files) == FRONT


def test_a_workbook_with_a_sheet_each(run, tmp_path):
    with pd.ExcelWriter(tmp_path / "plan.xlsx") as book:
        for title, text in {"Sites": SITES, "Distances": BARE, "Clients": CLIENTS}.items():
            pd.read_csv(BytesIO(text.encode())).to_excel(book, sheet_name=title, index=False)
    assert run(f"plan.xlsx {ASK} --facilities 1..2") == FRONT


def test_a_matrix_is_used_as_given_and_a_column_of_both_adds_up(run):
    assert run("km.csv -o km:bottleneck --facilities 1", km=",A,B\nx,1,1\ny,1,50\nz,60,1\n") == [[50]]
    assert run("pairs.csv --sites sites.csv -o km", sites=SITES.replace("rent", "km")) == [[24]]


def test_sites_beside_points_and_on_a_graph(run):
    points = "name,x,y,people\na,0,0,1\nb,10,0,4\n"
    ask = "--facilities 1 --demand people -o distance -o rent"
    apart, among = "site,x,y,rent\nb,0,3,1\nt,10,3,2\n", "name,rent\na,1\nb,2\n"
    assert run(f"p.csv --sites s.csv {ask} --metric manhattan", p=points, s=apart) == [[25, 2], [55, 1]]
    assert run(f"p.csv --sites s.csv {ask}", p=points, s=among) == [[10, 2], [40, 1]]
    roads, nodes = "from,to,distance\na,b,10\n", "node,people,rent\nb,4,2\na,1,1\n"
    assert run(f"p.csv --sites s.csv {ask}", p=roads, s=nodes) == [[10, 2], [40, 1]]


@pytest.mark.parametrize(
    ("words", "files", "said"),
    [
        ("pairs.csv --candidates East", {}, ["'c'", "row 8", "no allowed site"]),
        ("km.csv", {"km": MATRIX.replace("9,2,,", ",,,")}, ["'c'", "row 4", "no allowed site"]),
        ("pairs.csv --empty drop", {"pairs": PAIRS + "d,East,,1\n"}, ["'d'", "row 10", "no allowed site"]),
        ("pairs.csv", {"pairs": PAIRS.replace(",3\n", ",-3\n")}, ["negative", "row 5"]),
        ("pairs.csv", {"pairs": PAIRS.replace("1,3\n", "1,4\n")}, ["'b'", "3 in row 5", "4 in row 7"]),
        (
            "pairs.csv --sites sites.csv",
            {"sites": SITES.replace("East", "Eats")},
            ["'East'", "row 4", "'Eats'"],
        ),
        ("pairs.csv --sites sites.csv", {"sites": SITES + "East,6\n"}, ["'East'", "sites' row 5"]),
        ("pairs.csv", {"pairs": PAIRS + "a,East,3,2\n"}, ["row 4", "row 10", "one row for each pair"]),
        ("pairs.csv", {"pairs": PAIRS.replace("client,site", "who,where")}, ["'who'", "--client COLUMN"]),
        (
            "pairs.csv --sites sites.csv -o rent",
            {"sites": SITES.replace("30", "")},
            ["sites' row 3. Fill it in."],
        ),
        ("pairs.csv --facilities 3..2", {}, ["2..3"]),
        ("pairs.csv --facilities some", {}, ["2..6"]),
        ("pairs.csv -o km:beyond=far", {}, ["beyond=30"]),
        ("pairs.csv --sites sites.csv -o rnet", {}, ["Did you mean 'rent'"]),
    ],
)
def test_bad_input_names_the_row_and_the_fix(run, words, files, said):
    message = run(f"{words} --demand people -o km", **files)
    assert message[:6] == "exit 2" and all(word in message for word in said), message


@pytest.mark.parametrize(
    "files",
    [
        {"km.csv": MATRIX.replace("North,South,East", "Depot N,Depot S,Depot E")},
        {"pairs.csv": PAIRS.replace("client,site", "who,where")},
    ],
)
def test_an_upload_asks_where_it_is_unsure(files):
    files, options = [(name, text.encode()) for name, text in files.items()], ReadOptions()
    for _ in range(2):
        if fault := take_in(files, options).fault:
            options = replace(options, **{fault.option: next(iter(fault.answers.values()))})
    project = take_in(files, options).project
    assert options.family == "location" and project.demand == "people"
    assert [s.values for s in moco_core.solve(project.problem()).solutions] == [(1, 35), (2, 17), (3, 15)]


def test_scenarios_change_the_sites_and_the_pairs():
    table, sites = (pd.read_csv(BytesIO(text.encode())) for text in (PAIRS, SITES))
    problem = moco_core.Problem(
        moco_core.from_frame(table, sites=sites), "location", ["rent", "km"], demand="people"
    )
    change = moco_core.Change
    changes = {
        "no East": [change.close("East")],
        "cheap sites gone": [change("close", where="rent < 20")],
        "dear North": [change.set("rent", 100, "North")],
        "flooded": [change.close("c", "North")],
        "growth": [change("scale", column="people", value="2")],
    }
    found = moco_core.compare(problem, [moco_core.Scenario(*pair) for pair in changes.items()])
    firsts = [min(solution.values for solution in found[name].solutions) for name in changes]
    assert firsts == [(10, 59), (30, 35), (30, 35), (30, 35), (10, 118)]
    found = moco_core.compare(problem, [moco_core.Scenario("cut off", [change("close", where="client = c")])])
    with pytest.raises(moco_core.InputError, match="'c' of row 6 has no allowed site"):
        found["cut off"]


def test_the_sample_in_every_export(tmp_path):
    project = replace(SAMPLES["ambulances"].project(), facilities="2..4", rules=("avoid Ferry",))
    result = moco_core.solve(project.problem())
    (script := tmp_path / "solve.py").write_bytes(project_to_script(project))
    reopened = read_project(write_project(project))[0]
    assert reopened.key == project.key
    for again in (runpy.run_path(str(script))["solve"](), moco_core.solve(reopened.problem())):
        assert again.solutions == result.solutions
    best = result.best
    sites, clients = service_sheets(project.problem(), best)
    out = [row for row in clients.rows if row[-1] == "out of reach"]
    assert sum(row[3] for row in out) == best.values[1] > 0
    assert tuple(row[0] for row in sites.rows) == best.elements
    graph = nx.parse_graphml(solution_to_graphml(project, result, best))
    assert sorted(graph.edges()) == sorted((row[0], row[1]) for row in clients.rows)
    unplaced = replace(project.dataset, table=project.dataset.table.drop(columns=["x", "y"]))
    for data in (project.dataset, unplaced):
        figure = solution_picture(replace(project, dataset=data).problem(), axes_of(result), best)
        (marks,) = (trace for trace in figure.data if trace.name.startswith("out of reach"))
        assert [text.partition(" →")[0] for text in marks.hovertext] == [row[0] for row in out]
