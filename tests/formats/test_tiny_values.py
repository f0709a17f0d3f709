import json
import pickle
from dataclasses import replace
from decimal import Decimal

import pandas as pd
import pytest

from moco_core import InputError, Objective, Problem, from_frame, solve
from moco_core.cli import main
from moco_core.formats.export.script import project_to_script
from moco_core.formats.project_file import read_project, write_project
from moco_core.model.project import Project

PUMPS = pd.DataFrame({"name": ["a", "b", "c"], "cost": [1, 2, 3], "risk": [4.5e-7, 2.5e-7, 1.25e-7]})
FRONT = [(1, Decimal("4.5e-7")), (2, Decimal("2.5e-7")), (3, Decimal("1.25e-7"))]


def front(problem):
    return sorted(solution.values for solution in solve(problem).solutions)


@pytest.mark.parametrize(
    "risks", [PUMPS["risk"], ["0.00000045", "0.00000025", "0.000000125"], ["0,00000045", "2,5E-7", "1,25E-7"]]
)
def test_tiny_values_are_kept_unless_the_decimals_are_stated(risks):
    problem = Problem(from_frame(PUMPS.assign(risk=risks)), "choice", ["cost", "risk"])
    assert problem.decimals == 6
    assert front(problem) == front(pickle.loads(pickle.dumps(problem))) == FRONT
    assert "keeps 9 decimal places" in solve(problem).notes[0]
    assert front(replace(problem, decimals=6)) == [(1, 0)]


def test_the_other_columns_keep_six_places():
    data = from_frame(PUMPS.assign(cost=[1e9 / 3, 2e9 / 3, 5e-17]))
    assert front(Problem(data, "choice", ["cost:sum:max", "risk"])) == [
        (0, Decimal("1.25e-7")),
        (Decimal("666666666.666667"), Decimal("2.5e-7")),
    ]


def test_values_beyond_every_grid_are_refused():
    with pytest.raises(InputError, match="too small"):
        solve(Problem(from_frame(PUMPS.assign(risk=[3e-18, 2e-18, 1e-18])), "choice", ["cost", "risk"]))


@pytest.mark.parametrize(("flags", "count"), [([], 3), (["--decimals", "6"], 1)])
def test_the_command_line_obeys_a_stated_six(tmp_path, flags, count):
    PUMPS.to_csv(file := tmp_path / "pumps.csv", index=False)
    output = tmp_path / "out.json"
    main(
        [
            "solve",
            str(file),
            "--problem",
            "choice",
            "-o",
            "cost",
            "-o",
            "risk",
            "--output",
            str(output),
            *flags,
        ]
    )
    assert len(json.loads(output.read_text())["solutions"]) == count


def test_projects_and_scripts_keep_the_choice():
    automatic = Project("Pumps", from_frame(PUMPS), "choice", (Objective("cost"), Objective("risk")))
    stated = replace(automatic, decimals=6)
    assert automatic.key != stated.key
    for project, expected in ((automatic, FRONT), (stated, [(1, 0)])):
        assert front(read_project(write_project(project))[0].problem()) == expected
        exec(project_to_script(project), script := {"__name__": "script"})
        assert sorted(solution.values for solution in script["solve"]().solutions) == expected
