"""Names with control characters, through every output."""

import csv
import io
import json
import re
from dataclasses import asdict, replace
from html import unescape

import networkx as nx
import openpyxl
import pytest

import moco_core
from moco_core.cli import main
from moco_core.dashboard.text import escaped
from moco_core.formats.export.graphml import solution_to_graphml
from moco_core.formats.export.report import result_to_html
from moco_core.formats.export.script import project_to_script
from moco_core.formats.export.sheets import about_sheet, elements_sheet, solutions_sheet
from moco_core.formats.export.spreadsheets import to_csv, to_xlsx
from moco_core.formats.project_file import read_project, write_project
from moco_core.formats.reading import read_files
from moco_core.formats.result_json import result_to_json
from moco_core.model.objective import Objective
from moco_core.model.project import Project
from moco_core.model.scenario import Change, Scenario
from moco_core.model.settings import Settings
from moco_core.plots.report_figures import report_figures
from moco_core.teaching.handout import handout
from moco_core.teaching.recording import Recorder
from moco_core.teaching.story import story_of

ODD = "\x1b[2J\x00\n\r\x7f\x85\x9b\u2028\u202e\u2066\ufffe\uffff"
RAW = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
START, END, COST = f"a{ODD}a", f"z{ODD}z", f"co{ODD}st"


def edges(odd=""):
    """Two of the nodes differ only in a control character."""
    rows = [(START, "m\x01m", 1, 9), ("m\x01m", "m\x02m", 1, 9), ("m\x02m", END, 1, 9), (START, END, 9, 1)]
    return json.dumps([{"from": a + odd, "to": b + odd, COST + odd: c, "time": t} for a, b, c, t in rows])


def solved(project):
    return moco_core.solve(project.problem(), **asdict(project.settings))


@pytest.fixture(scope="module")
def project():
    return Project(
        f"na{ODD}me",
        read_files([("edges.json", edges().encode())]),
        "path",
        (Objective(COST), Objective("time")),
        source=START,
        target=END,
        description=f"about{ODD}it",
        scenarios=(Scenario(f"sl{ODD}ow", (Change("scale", column=COST, value="2"),)),),
    )


@pytest.fixture(scope="module")
def unencodable(project):
    """Half of a surrogate pair can come from a file's name."""
    named = replace(project, name=project.name + "\ud800")
    return named, replace(solved(project), notes=(f"no{ODD}\udc80te",))


def test_json_and_the_project_file_keep_names_exactly(project, unencodable):
    text = result_to_json(unencodable[1])
    assert not RAW.search(text)
    assert json.loads(text)["notes"] == [f"no{ODD}\udc80te"]
    again = read_project(write_project(project))[0]
    assert (again.key, again.name, again.scenarios) == (project.key, project.name, project.scenarios)


def test_the_script_repeats_the_solve(project):
    scope = {"__name__": "__main__"}
    exec(project_to_script(project), scope)
    assert scope["result"].solutions == solved(project).solutions


def test_spreadsheets_read_back(unencodable):
    sheets = [make(*unencodable) for make in (solutions_sheet, elements_sheet, about_sheet)]
    book = openpyxl.load_workbook(io.BytesIO(to_xlsx(sheets)))
    for sheet in sheets:
        rows = list(csv.reader(io.StringIO(to_csv(sheet).decode("utf-8-sig"), newline="")))
        assert len(rows) == book[sheet.name].max_row == 1 + len(sheet.rows)
        assert not RAW.search("".join(map("".join, rows)).replace("\r", ""))
    assert book["Solutions"]["B1"].value.startswith(r"co\x1b[2J\x00")


def test_graphml_reads_back_with_its_nodes_apart(unencodable):
    project, result = unencodable
    content = solution_to_graphml(project, result, result.solutions[0])
    assert len(nx.read_graphml(io.BytesIO(content))) == 4 and not RAW.search(content.decode())


def test_pages_reports_handouts_and_their_figures_spell_them_out(unencodable):
    project, result = unencodable
    taught = replace(project, settings=Settings("max-ordering", "two-phase"))
    report = result_to_html(project, result, report_figures(project, result, result.best))
    for content in (report, handout(story_of(Recorder(taught).result()))):
        own = content.decode().partition("<footer>")[0]
        figures = [json.loads(unescape(text)) for text in re.findall('data-figure="([^"]*)"', own)]
        # What a figure holds goes into its SVG file, and XML takes no control character.
        drawn = json.dumps(figures, ensure_ascii=False)
        assert not RAW.search(own + drawn) and not re.search(r"(?<!\\)\\u00[01]", drawn)
        assert r"co\\x1b" in drawn
    assert not RAW.search(escaped(project.name))


@pytest.mark.parametrize(
    ("command", "code"),
    [
        (["solve", "saved.moco.json", "--steps", "--concept", "lexicographic"], 0),
        (["solve", "edges.json", "--problem", "tree", "-o", "time"], 0),
        (["solve", "edges.json", "--problem", "tree", "-o", "absent"], 2),
        (["solve", f"no{ODD}file.csv".replace("\0", ""), "--problem", "tree", "-o", "time"], 2),
        (["solve", "edges.json", f"--no{ODD}flag"], 2),
        (["compare", "saved.moco.json", "--workers", "1", "--losses", "--robust", "value"], 0),
    ],
)
def test_the_terminal_gets_none_of_them(project, tmp_path, monkeypatch, capsys, command, code):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "saved.moco.json").write_bytes(write_project(project))
    (tmp_path / "edges.json").write_text(edges("\ud800"))
    assert main(command) == code
    printed = "".join(capsys.readouterr())
    assert r"\x1b[2J" in printed and not RAW.search(printed) and "\n\\r" not in printed


@pytest.mark.parametrize("ending", ["csv", "xlsx", "html", "json"])
def test_a_comparison_is_saved(project, tmp_path, ending):
    saved, output = tmp_path / "saved.moco.json", tmp_path / f"out.{ending}"
    saved.write_bytes(write_project(project))
    assert main(["compare", str(saved), "--workers", "1", "--output", str(output)]) == 0
    if ending == "json":
        assert json.loads(output.read_bytes())["scenarios"][0]["name"] == project.scenarios[0].name
    elif ending == "xlsx":
        assert r"sl\\x1b" in repr([list(sheet.values) for sheet in openpyxl.load_workbook(output)])
    else:
        assert rb"sl\x1b[2J\x00" in output.read_bytes()
