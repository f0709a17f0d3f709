"""The manual's examples run, its reference is current, and its links lead somewhere."""

import re
import runpy
import shlex
import sys
from pathlib import Path
from types import ModuleType

import pandas as pd
import pytest

import moco_core
from moco_core.cli import main
from moco_core.engine.run import Run
from moco_core.families.building import instance_of
from moco_core.families.ruled import under_limits
from moco_core.methods import registry
from moco_core.model import family, kinds
from moco_core.model.elements import elements_in

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
STAFF = moco_core.from_frame(
    pd.DataFrame({"name": list("abcd"), "pay": [1, 2, 5, 9], "days": [8, 7, 2, 0], "car": [0, 3, 0, 2]})
)


def example(heading):
    section = (ROOT / "docs" / "extending.md").read_text(encoding="utf-8").split(f"## {heading}\n")[1]
    module = ModuleType(heading)
    exec(section.split("```python")[1].split("```")[0], vars(module))
    return module


def front(problem, **options):
    return [solution.values for solution in moco_core.solve(problem, **options).solutions]


def test_adding_a_family(monkeypatch):
    monkeypatch.setitem(sys.modules, "moco_core.families.duo.family", example("A family"))
    monkeypatch.setattr(family, "FAMILIES", (*family.FAMILIES, "duo"))
    problem = moco_core.Problem(STAFF, "duo", ["pay", "days"], rules=["total car <= 2"])
    assert front(problem) == front(problem, method="two-phase") == [(6, 10), (10, 8), (14, 2)]
    assert front(problem, concept="lex-max-ordering", top=2) == [(6, 10), (10, 8)]


def test_adding_an_objective_kind(monkeypatch):
    monkeypatch.setitem(kinds.KINDS, "nonzero", example("An objective kind").Nonzero)
    problem = moco_core.Problem(STAFF, "knapsack", ["car:nonzero", "pay:sum:max"])
    assert front(problem) == [(0, 6), (1, 15), (2, 17)]


def test_adding_a_rule():
    problem = moco_core.Problem(STAFF, "knapsack", ["pay:sum:max"])
    limits = example("A rule").excluding(elements_in(problem), "c", "d")
    instance = under_limits(instance_of(problem, Run()), limits)
    assert instance.values(instance.best_within([0], instance.ceiling)) == (12,)


def test_adding_a_method(monkeypatch):
    monkeypatch.setitem(registry.METHODS, "staircase", example("A method").STAIRCASE)
    problem = moco_core.Problem(STAFF, "choice", ["pay", "days"])
    assert front(problem, method="staircase") == [(1, 8), (2, 7), (5, 2), (9, 0)]


@pytest.mark.parametrize(
    ("page", "said"), [("README.md", "complete: 9 "), ("docs/tutorial.md", "21000   193")]
)
def test_the_first_commands_run(page, said, capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    text = (ROOT / page).read_text(encoding="utf-8").replace("\\\n", " ")
    assert main(shlex.split(re.search(r"^moco (solve .*)", text, re.MULTILINE)[1])) == 0
    assert said in capsys.readouterr().out


def test_the_reference_is_current():
    made = runpy.run_path(str(ROOT / "docs" / "reference.py"))
    assert made["PAGE"].read_text(encoding="utf-8") == made["reference"](), "Run: python docs/reference.py"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(
        r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text(encoding="utf-8")
    ):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings], anchor
