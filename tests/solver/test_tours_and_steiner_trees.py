"""What the suites against enumeration leave out: larger sizes, points, causes, and a simplex that fails."""

import json
from dataclasses import replace
from decimal import Decimal
from random import Random
from unittest.mock import patch

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from enumeration import random_case
from test_methods_match_enumeration import EXAMPLES, check, seeded

import moco_core
from moco_core import Problem, solve
from moco_core.analysis.defaults import for_family, new_project
from moco_core.analysis.elements import described
from moco_core.cli import main
from moco_core.engine.cutting import simplex
from moco_core.engine.run import Run, Stopped
from moco_core.families.building import instance_of
from moco_core.families.cut_set import CutSet
from moco_core.families.tour import few_stops
from moco_core.families.tree import steiner
from moco_core.formats.export.script import project_to_script
from moco_core.formats.project_file import read_project, write_project
from moco_core.generators import Recipe, generate

POINTS = pd.DataFrame({"name": ["Depot", "Mill", "Quay", "Yard"], "x": [0, 3, 3, 0], "y": [0, 4.5, 0, 4]})


def values(problem, **keywords):
    result = solve(problem, **keywords)
    assert result.status == "complete"
    return sorted(solution.values for solution in result.solutions)


def graph(links, directed=False):
    table = pd.DataFrame([tuple(link) for link in links.split()], columns=["from", "to"]).assign(cost=1)
    return moco_core.from_frame(table, directed=directed)


@pytest.mark.parametrize("shape", ["towns", "one-way towns", "complete"])
@seeded(EXAMPLES // 6)
def test_cuts_and_dynamic_programming_agree_on_tours_too_many_to_list(shape, seed):
    problem = generate(Recipe("tour", shape, 12, correlation=0, seed=seed)).problem()
    expected = values(problem)
    with patch.object(few_stops, "MOST_NODES", 0):
        assert values(problem) == expected


@seeded(EXAMPLES // 3)
def test_cuts_shortest_paths_and_the_integer_model_agree_on_larger_steiner_trees(seed):
    project = generate(Recipe("tree", "roads", 20, seed=seed))
    problem = replace(
        project, terminals=Random(seed).sample(list(project.dataset.network.nodes), 4)
    ).problem()
    expected = values(problem)
    with patch.object(steiner, "MOST_TABLE_CELLS", 0):
        assert values(problem) == expected
    instance = instance_of(problem, Run())
    formulation = instance.formulate(instance.ceiling)
    assert formulation.minimise([formulation.objective(0), formulation.objective(1)]) == expected[0]


@pytest.mark.parametrize("family", ["tour", "steiner"])
@seeded(EXAMPLES // 2)
def test_a_simplex_that_talks_nonsense_costs_only_time(family, seed):
    random, honest = Random(seed), simplex.pivot

    def pivot(*arguments):
        verdict, objective = honest(*arguments)
        if random.random() < 0.3:
            for numbers in arguments[8:10]:
                numbers[:] = [random.choice([0, 1, 0.5, -7, 1e30]) for _ in numbers]
            verdict = random.choice([simplex.OPTIMAL, simplex.INFEASIBLE, simplex.CUT_OFF])
        return verdict, objective

    with patch.object(simplex, "pivot", pivot), patch.object(few_stops, "MOST_NODES", 0):
        check(random_case(family, ("sum", "sum"), random, 5), "auto", "pareto", random)


def test_a_stopped_search_returns_its_guess_as_partial():
    problem = generate(Recipe("tour", "towns", 17, 1)).problem()
    with patch.object(CutSet, "_search", side_effect=Stopped("Stopped on request.")):
        result = solve(problem)
    assert (result.status, len(result.best.elements)) == ("partial", 17)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (graph("AB AB"), "three nodes or more"),
        (graph("AB BC CA DE EF FD"), "nothing leads from 'A' to 'D'"),
        (graph("AB BC AC", directed=True), "from 'B' back to 'A'"),
        (graph("AB BC CA CD DC"), "'D' is a dead end"),
        (graph("AB BC CA CD DE EC"), "only 'C' joins two parts"),
        (graph("AX AY AZ BX BY BZ AB"), "3 nodes each have only 'A'"),
        (moco_core.from_networkx(nx.grid_2d_graph(5, 5)), "take turns"),
        (moco_core.from_networkx(nx.petersen_graph()), "No round trip"),
    ],
)
def test_why_there_is_no_tour(data, cause):
    result = solve(Problem(data, "tour", ["count"]))
    assert result.status == "infeasible" and cause in result.notes[-1]


def test_terminals_that_are_unknown_or_apart():
    data = graph("AB BC DE")
    assert values(Problem(data, "tree", ["cost"], terminals=["C", "A", "C"])) == [(2,)]
    assert (
        "nothing joins 'A' to 'E'" in solve(Problem(data, "tree", ["cost"], terminals=list("ACE"))).notes[-1]
    )
    for terminals, message in ((["A", "Z"], "The terminal 'Z' is not a node"), ([], "List"), ("AB", "List")):
        with pytest.raises(moco_core.InputError, match=message):
            solve(Problem(data, "tree", ["cost"], terminals=terminals))


def test_points_are_linked_measured_anew_saved_and_given_back():
    points = moco_core.from_frame(POINTS.assign(people=[5, 7, 1, 2]))
    project = replace(new_project("Stops", points, "tour"), decimals=1)
    problem = project.problem()
    assert values(problem) == [(Decimal("14.5"), Decimal("4.5"))]
    assert described(problem, solve(problem).best) == "Depot → Quay → Mill → Yard → Depot"
    assert values(replace(problem, metric="manhattan"))[0][0] == 15
    assert values(replace(problem, rules=["require Depot -> Mill"]))[0][0] == Decimal("16.4")

    again = read_project(write_project(project))[0]
    assert again.key == project.key
    assert for_family(again, "location").dataset.columns == points.columns
    script = {"__name__": "script"}
    exec(project_to_script(replace(project, metric="manhattan")), script)
    assert script["solve"]().best.values[0] == 15

    twice = moco_core.from_frame(POINTS.assign(name="Depot"))
    with pytest.raises(moco_core.InputError, match="own name"):
        new_project("Unfinished", twice, "tour").problem()


@pytest.mark.parametrize(
    ("text", "flags", "expected"),
    [
        (
            POINTS.to_csv(index=False),
            ["--decimals", "1", "--column", "fuel = 2 * distance", "-o", "fuel"],
            29,
        ),
        (
            POINTS.to_csv(index=False) + "Lost,,\n",
            ["--empty", "drop", "--decimals", "1", "-o", "distance"],
            14.5,
        ),
        (",A,B,C,D\nA,0,1,9,2\nB,1,0,3,9\nC,9,3,0,4\nD,2,9,4,0\n", ["-o", "stops"], 10),
        (",A,B,C\nA,0,1,9\nB,9,0,0\nC,1,9,0\n", ["-o", "stops", "--no-guess", "zeros"], 2),
    ],
    ids=["computed column", "empty cells", "matrix", "one-way matrix with a zero"],
)
def test_the_command_line(text, flags, expected, tmp_path):
    path, saved = tmp_path / "stops.csv", tmp_path / "result.json"
    path.write_text(text)
    assert main(["solve", str(path), "--problem", "tour", "--output", str(saved), *flags]) == 0
    result = json.loads(saved.read_text())
    assert np.isclose(result["solutions"][0]["values"][0], expected)
    assert not any("count as the ends" in note for note in result["notes"])
