"""Rules on their way out to scripts and sheets, and their columns on the way in."""

from dataclasses import replace
from random import Random

import pandas as pd
import pytest
from enumeration import FAMILIES, random_case
from rule_cases import with_rules
from test_methods_match_enumeration import EXAMPLES, seeded

import moco_core
from moco_core.cli import main
from moco_core.formats.export.script import project_to_script
from moco_core.formats.export.sheets import about_sheet
from moco_core.model.project import project_of
from moco_core.model.settings import Settings


def front_by_script(problem):
    names = {"__name__": "exported"}
    exec(project_to_script(project_of(problem, Settings())).decode(), names)
    return sorted(solution.values for solution in names["solve"]().solutions)


@pytest.mark.parametrize("family", FAMILIES)
@seeded(EXAMPLES)
def test_the_script_keeps_random_rules(family, seed):
    random = Random(f"{seed} {family}")
    case, _ = with_rules(random_case(family, ("sum", "sum"), random, 4), random, 2)
    assert sorted(map(case.minimised, front_by_script(case.problem))) == case.front()


def test_rules_in_a_script_may_name_labels_and_the_links_of_zones():
    links = pd.DataFrame({"from": list("AZABA"), "to": list("ZCBCC"), "cost": [1, 1, 3, 3, 4]})
    data = replace(moco_core.from_frame(links), terminals=frozenset("Z"), aliases={"Mill": "B"})
    for rules, cost in ((["avoid A -> Z"], 4), (["via Mill"], 6), (["require Mill -> C"], 6)):
        problem = moco_core.Problem(data, "path", ["cost"], source="A", target="C", rules=rules)
        assert front_by_script(problem) == [(cost,)]


def test_a_script_names_rows_by_the_stated_column_and_a_sheet_lists_each_rule():
    table = pd.DataFrame({"name": ["b", "a"], "code": ["a", "b"], "cost": [1, 2]})
    data = replace(moco_core.from_frame(table), name_column="code")
    problem = moco_core.Problem(data, "choice", ["cost"], rules=["avoid a", "count <= 1"])
    assert front_by_script(problem) == [(2,)]
    rows = about_sheet(project_of(problem, Settings()), moco_core.solve(problem)).rows
    assert [value for what, value in rows if what == "Rule"] == list(problem.rules)


@pytest.mark.parametrize("rule", ["total size <= 3", "avoid where size > 3"])
def test_a_policy_for_empty_cells_covers_the_columns_of_rules(rule, tmp_path, capsys):
    (path := tmp_path / "items.csv").write_text("name,cost,size\nanvil,1,9\nbook,2,\ncup,3,1\ndrum,4,2\n")
    command = ["solve", str(path), "--problem", "choice", "-o", "cost", "--rule", rule]
    assert main(command) == 2
    for policy, best in (("0", "book"), ("drop", "cup")):
        assert main([*command, "--empty", policy]) == 0
        assert best in capsys.readouterr().out
