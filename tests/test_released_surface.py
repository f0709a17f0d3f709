"""Programs that users wrote against the first release."""

import runpy
from pathlib import Path

import pytest

import moco_core
from moco_core.analysis.front import front_of
from moco_core.plots.objective_space import objective_space
from moco_core.plots.pictures import solution_picture
from moco_core.samples import SAMPLES
from moco_core.teaching.demos import DEMOS
from moco_core.teaching.handout import handout
from moco_core.teaching.recording import Recorder
from moco_core.teaching.story import story_of

# Never edit or regenerate these: that release exported them, and gave the answers below.
SCRIPTS = Path(__file__).parent / "export" / "version-1" / "scripts"


@pytest.mark.parametrize(
    ("family", "count", "pick"),
    [
        ("path", 3, "148 92"),
        ("knapsack", 4, "166 135"),
        ("location", 1, "19 0 0 0 25.5 31.3"),
        ("program", 3, "166 135"),
    ],
)
def test_an_exported_script_gives_the_same_answer(family, count, pick, capsys):
    result = runpy.run_path(str(SCRIPTS / f"{family}.py.txt"), run_name="__main__")["result"]
    assert (result.status, len(result.solutions)) == ("complete", count)
    assert capsys.readouterr().out.endswith(f"Pick: {pick}\n")


def test_the_manuals_plots_in_a_notebook():
    problem = SAMPLES["hazardous-goods"].project().problem()
    result = moco_core.solve(problem, normalise=True)
    front = front_of(result)
    assert objective_space(front).data
    assert "route" in [trace.name for trace in solution_picture(problem, front.axes, result.best).data]


def test_the_manuals_handout():
    demo = DEMOS["two-phase"]
    story = story_of(Recorder(demo.on(demo.example)).result())
    assert b"Plotly.newPlot" in handout(story)
