import csv
import io
import json
import re
from dataclasses import asdict, replace
from decimal import Decimal
from html import unescape
from pathlib import Path

import networkx as nx
import openpyxl
import pandas as pd
import pytest

import moco_core
from moco_core.formats.export.graphml import solution_to_graphml
from moco_core.formats.export.lp import program_to_lp
from moco_core.formats.export.report import result_to_html
from moco_core.formats.export.script import project_to_script
from moco_core.formats.export.sheets import Sheet, about_sheet, elements_sheet, solutions_sheet
from moco_core.formats.export.spreadsheets import to_csv, to_xlsx
from moco_core.formats.lp import read_lp
from moco_core.formats.project_file import read_project
from moco_core.formats.reading import read_files
from moco_core.model.objective import Objective
from moco_core.model.project import Project
from moco_core.plots.report_figures import report_figures
from moco_core.samples import SAMPLES

FORMULA = '=HYPERLINK("x")'
MARKUP = '</script><img src=x onerror="alert(1)">'
CODE = '"""; raise SystemExit; """\\'
SAVED = Path(__file__).with_name("version-1")


def solved(project):
    return moco_core.solve(project.problem(), **asdict(project.settings))


@pytest.fixture(scope="module")
def awkward():
    table = pd.DataFrame(
        [
            [FORMULA, MARKUP, "0.1", "9"],
            [MARKUP, CODE, "0.2", "9"],
            [FORMULA, CODE, "7", "1"],
            [CODE, "007", "1", "0"],
        ],
        columns=["from", "to", "@cost", MARKUP],
    )
    objectives = (Objective("@cost"), Objective(MARKUP))
    project = Project(
        MARKUP + CODE, moco_core.from_frame(table), "path", objectives, source=FORMULA, target="007"
    )
    return project, solved(project)


def test_csv_reads_back_equal_and_holds_no_formula(awkward):
    project, result = awkward
    content = to_csv(solutions_sheet(project, result))
    cells = [cell for row in csv.reader(io.StringIO(content.decode("utf-8-sig"))) for cell in row]
    assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]
    table = read_files([("solutions.csv", content)]).table
    values = table[list(result.objectives)].map(Decimal).to_numpy().tolist()
    assert (
        values == [list(solution.values) for solution in result.solutions] == [[Decimal("1.3"), 18], [8, 1]]
    )
    assert table["elements"][1] == f"{FORMULA} → {CODE} → 007"


def test_negative_numbers_stay_numbers_in_csv():
    assert to_csv(Sheet("s", ["a", "b", "c"], [[-3, "-2.5", "-2+3"]])).decode("utf-8-sig").split() == [
        "a,b,c",
        "-3,-2.5,'-2+3",
    ]


def test_excel_reads_back_equal_and_holds_no_formula(awkward):
    project, result = awkward
    sheets = [make(project, result) for make in (solutions_sheet, elements_sheet, about_sheet)]
    book = openpyxl.load_workbook(io.BytesIO(to_xlsx(sheets)))
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= {"s", "n"}
    assert [row[1:3] for row in book["Solutions"].values] == [result.objectives, (1.3, 18), (8, 1)]
    assert list(book["Elements"].values)[-2:] == [
        (2, "row 2", FORMULA, CODE, 7, 1),
        (2, "row 3", CODE, "007", 1, 0),
    ]


def test_excel_keeps_every_digit():
    book = openpyxl.load_workbook(io.BytesIO(to_xlsx([Sheet("s", ["n"], [[10**17 + 1]])])))
    assert book["s"]["A2"].value == "100000000000000001"


def test_a_partial_result_says_so_in_every_export(awkward):
    project, result = awkward[0], replace(awkward[1], status="partial")
    assert to_csv(solutions_sheet(project, result)).count(b"partial") == len(result.solutions)
    for content in (result_to_html(project, result, {}), solution_to_graphml(project, result, result.best)):
        assert b"Stopped early" in content and b"Proved" not in content


def test_graphml_reads_back_as_the_solution(awkward):
    project, result = awkward
    for solution in result.solutions:
        data = read_files([("s.graphml", solution_to_graphml(project, result, solution))])
        assert solved(replace(project, dataset=data)).solutions[0].values == solution.values
        assert len(data.table) == len(solution.elements)


def test_graphml_keeps_places_and_matches_workers():
    for name, edges in (("fibre-backbone", lambda g: len(g) - 1), ("technicians", lambda g: len(g) // 2)):
        project = SAMPLES[name].project()
        result = solved(project)
        graph = nx.read_graphml(io.BytesIO(solution_to_graphml(project, result, result.best)))
        assert graph.number_of_edges() == edges(graph)
        assert len(nx.get_node_attributes(graph, "x")) == (len(graph) if project.family == "tree" else 0)


def test_the_report_shows_users_text_as_text(awkward):
    project, result = awkward
    page = result_to_html(project, result, report_figures(project, result, result.best)).decode()
    body = page[: page.index("<script>")]
    assert "<img" not in body and "</script" not in body and "&lt;img" in body
    figures = [json.loads(unescape(text)) for text in re.findall('data-figure="([^"]*)"', body)]
    assert len(figures) == 2 and all(figure["data"] for figure in figures)


def run_script(project):
    script = project_to_script(project).decode()
    code = script[: script.index('DATA = """')]
    assert set(re.findall(r"moco_core\.(\w+)", code)) <= set(moco_core.__all__)
    names = {"__name__": "exported"}
    exec(script, names)
    return names["solve"]()


def answer(result):
    return result.status, result.best and result.best.values, sorted(s.values for s in result.solutions)


@pytest.mark.parametrize("sample", SAMPLES.values(), ids=SAMPLES)
def test_the_script_repeats_each_sample(sample):
    assert answer(run_script(sample.project())) == answer(solved(sample.project()))


def test_the_script_keeps_users_text_in_literals(awkward):
    assert run_script(awkward[0]).solutions == awkward[1].solutions


@pytest.mark.parametrize(("file", "family"), [("route", "path"), ("route", "tree"), ("program", "program")])
def test_the_script_keeps_zones_marks_and_isolated_nodes(file, family):
    project, _ = read_project((SAVED / f"{file}.moco.json").read_bytes())
    project = replace(project, family=family)
    assert answer(run_script(project)) == answer(solved(project))


def test_lp_text_reads_back_equal():
    text = "max a: x - 2.5 y + 1\nmin b: z\nst\n c: x + y <= 4\n e: z - y = -0.125\nbounds\n z free\ngen\n x"
    for program in (read_lp(text).program, SAMPLES["workshop"].project().dataset.program):
        assert asdict(read_lp(program_to_lp(program)).program) == asdict(program)
