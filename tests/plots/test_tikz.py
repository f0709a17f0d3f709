import re
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import moco_core
from moco_core.analysis.front import front_of
from moco_core.model.result import axes_of
from moco_core.plots.objective_space import Highlights, objective_space
from moco_core.plots.palette import LIGHT
from moco_core.plots.pictures import solution_picture
from moco_core.plots.style import figure_of, markers
from moco_core.plots.tikz import tikz_document
from moco_core.teaching.demos import DEMOS
from moco_core.teaching.panels import Table
from moco_core.teaching.recording import Recorder
from moco_core.teaching.story import story_of

NAME, COLUMN = r"\input{x}%^~_&#$", "Kosten € 費用 <é>}"


@pytest.fixture(scope="module")
def figures():
    table = pd.DataFrame(
        {"from": ["a", "a", NAME], "to": ["b", NAME, "b"], COLUMN: [10**12, 1, 2], "t": [1, 4, 5]}
    )
    data = replace(moco_core.from_frame(table), directed=True)
    problem = moco_core.Problem(data, "path", [moco_core.Objective(COLUMN), "t"], source="a", target="b")
    result = moco_core.solve(problem)
    return {
        NAME: solution_picture(problem, axes_of(result), result.best),
        "front": objective_space(front_of(result), highlights=Highlights(result.best.values)),
    }


def test_the_numbers_are_there_and_users_text_is_no_command(figures):
    text = tikz_document(figures).decode()
    assert all(f"{{{label}}}" in text for label in ("1000000000000, 1", "1, 4", "2, 5"))
    assert r"\input" not in text and r"\textbackslash{}input\{x\}\%" in text
    # Both points lie 8% of their range inside a picture of 10 by 7.5 cm.
    (marks,) = re.findall(r"% supported\n.*coordinates \{(.*)\};", text)
    assert sorted(marks.split()) == ["(0.69,6.983)", "(9.31,0.517)"]


def test_marks_of_several_sizes_keep_them():
    figure = figure_of(
        [markers(np.eye(2), "clients", {"color": "#000000", "size": np.array([10, 20])})], LIGHT
    )
    assert re.findall(r"mark size=(\d+)pt", tikz_document({"map": figure}).decode())[:2] == ["3", "6"]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_it_compiles(figures, tmp_path):
    drawn = dict(figures)
    for name, step in (
        ("two-phase", 3),
        ("two-phase", 9),
        ("sum-bottleneck", 3),
        ("shrinking-bounds", 11),
        ("ordered-outcomes", 2),
    ):
        story = story_of(Recorder(DEMOS[name].on(DEMOS[name].example)).result())
        drawn |= {
            f"{name} {step} {p.title}": p.content
            for p in story.panels(step)
            if not isinstance(p.content, Table)
        }
    document = tikz_document(drawn)
    assert (
        document.count(rb"\begin{tikzpicture}") == len(drawn) - 1 and b"Save this figure as SVG" in document
    )
    (tmp_path / "figures.tex").write_bytes(document)
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "figures.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout[-2000:]
