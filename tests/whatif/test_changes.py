from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import product
from random import Random

import networkx as nx
import pandas as pd
import pytest

import moco_core
from moco_core import Change, InputError, Scenario, compare
from moco_core.engine.vectors import nondominated
from moco_core.families.location import building as location
from moco_core.families.path import waypoints
from moco_core.formats.project_file import read_project, write_project
from moco_core.model.filters import matching
from moco_core.samples import FIRST_SAMPLE, SAMPLES
from moco_core.whatif import wording
from moco_core.whatif.batch import Batch
from moco_core.whatif.report import Report
from moco_core.whatif.robust import robust_pick
from moco_core.whatif.sheets import summary_sheet

ROADS = pd.DataFrame(
    {
        "from": ["A", "B", "A", "A"],
        "to": ["B", "C", "C", "C"],
        "cost (€)": [1, 1, 5, 4],
        "kind": ["Ford", "salt and pepper", "bridge", "O'Neil's"],
    }
)


def roads(frame=ROADS):
    return moco_core.Problem(moco_core.from_frame(frame), "path", ["cost"], source="A", target="C")


def finding(problem, *changes, **options):
    return compare(problem, [Scenario("s", changes)], workers=1, **options).findings[0]


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("cost > 1", [2, 3]),
        ("cost (€) <= 4.5 and cost != 1", [3]),
        ("cost = 1.5", []),
        ("cost < 1e30", [0, 1, 2, 3]),
        ("kind = ford OR to = C and cost >= 5", [0, 2]),
        ('kind = "salt and pepper"', [1]),
        ("kind contains neil or kind = O'Neil's", [3]),
        ("kind contains .*", []),
    ],
)
def test_filters(text, rows):
    assert matching(moco_core.from_frame(ROADS), text, 6).nonzero()[0].tolist() == rows


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (Change.close("A", "Z"), "'A – Z' is not in the data"),
        (Change.close("A"), "two ends"),
        (Change("close", element=("A", "C"), twin=(1, 3)), "has 2 such rows"),
        (Change.close(where="cost > 99"), "No row matches"),
        (Change.close(where="__import__('os').getcwd()"), "Cannot read the condition"),
        (Change.close(where="cots > 1"), "no column 'cots'"),
        (Change.close(where="kind > 1"), "not a number"),
        (Change.scale("cost", "much"), "must be a number"),
        (Change.set("from", "B"), "cannot be changed"),
        (Change.add({"from": "A", "to": "C"}), "needs a value for 'cost (€)'"),
        (Change.option("facilities", 2), "no facilities"),
        (Change.rule("total cots <= 3"), "no column 'cots'"),
        (Change.drop("via B"), "The problem has no rules"),
        (Change.limit("via B", 3), "no limit to change"),
        (Change.option("target", "Z"), "not a node"),
        (Change.option("weights", "1, 2"), "one weight for each"),
        (Change.version(moco_core.from_frame(ROADS.rename(columns={"cost (€)": "cost ($)"}))), "no column"),
    ],
)
def test_a_change_that_does_not_fit_is_reported_and_not_solved(change, message):
    found = finding(roads(), change)
    assert (found.status, found.result) == ("error", None)
    assert message in found.fault


def test_a_scenario_follows_edits_of_the_base():
    shut = Change.close("C", "B")
    assert finding(roads(), shut).pick.values == (4,)
    reordered = ROADS.iloc[::-1].assign(**{"cost (€)": [7, 6, 1, 1]})
    assert finding(roads(reordered), shut).pick.values == (6,)
    assert "is not in the data" in finding(roads(ROADS.drop(index=1)), shut).fault


def test_a_second_version_is_matched_by_names():
    later = pd.DataFrame({"from": ["C", "D", "B", "A"], "to": ["B", "C", "A", "D"], "cost (€)": [2, 1, 2, 1]})
    found = finding(roads(), Change.scale("cost", 3, ("A", "D")), Change.version(moco_core.from_frame(later)))
    assert (found.pick_text, found.pick.values, found.pick_origin) == ("A → B → C", (4,), (0, 1))
    found = finding(roads(), Change.version(moco_core.from_frame(later)))
    assert (found.pick_text, found.pick_origin, found.base_pick.values) == ("A → D → C", (-1, -1), (4,))


def test_edits_do_not_change_how_other_cells_are_read(tmp_path):
    (tmp_path / "a.csv").write_text("name;price\na;1,5\nb;1,250\nc;2,125\n")
    problem = moco_core.Problem(moco_core.read(tmp_path / "a.csv"), "choice", ["price"])
    assert finding(problem, Change.close("a")).pick.values == (Decimal("1.25"),)
    assert finding(problem, Change.set("price", "1.125", "c")).pick.values == (Decimal("1.125"),)


def test_a_tie_is_not_a_change():
    tied = pd.DataFrame({"name": list("abc"), "cost": [2, 1, 3]})
    found = finding(
        moco_core.Problem(moco_core.from_frame(tied), "choice", ["cost"]), Change.set("cost", 1, "a")
    )
    assert (found.keeps_base_pick, found.pick_text) == (True, "b")


def test_weights_and_concept_change_the_pick_only():
    problem = FIRST_SAMPLE.project().problem()
    for change, options in (
        (Change.option("weights", [9, 1]), {"weights": [9, 1]}),
        (Change.option("concept", "lexicographic"), {"concept": "lexicographic"}),
    ):
        scratch = moco_core.solve(problem, normalise=True, **options)
        assert finding(problem, change, normalise=True).result.solutions == scratch.solutions


def test_whoever_loses_the_last_pair_is_not_dropped_in_silence():
    problem = SAMPLES["technicians"].project().problem()
    found = finding(problem, Change.close(where="worker = Amara"))
    assert (found.status, found.result.conflict.rules) == ("infeasible", ("avoid where worker = Amara",))


def test_closing_and_forcing_combine_with_the_rules_of_the_base():
    found = finding(replace(roads(), rules=["require A -> B"]), Change.close("B", "A"))
    assert (found.status, found.result.conflict.rules) == ("infeasible", ("require A -> B", "avoid B – A"))
    one_of_each = replace(roads(), rules=["count >= 1 per kind where cost = 4"])
    assert finding(one_of_each, Change.close(where="cost = 4")).status == "infeasible"


def test_a_filter_closes_what_it_meant_in_its_turn_and_the_edited_table_lacks_that():
    changes = [Change.close(where="cost = 1"), Change.set("cost", 1, where="cost = 5")]
    comparison = compare(roads(), [Scenario("s", changes)])
    table, pick = comparison.edited("s"), comparison["s"].best
    assert (list(table), table["kind"].tolist()) == (list(ROADS), ["bridge", "O'Neil's"])
    assert (pick.values, pick.elements, comparison.findings[0].pick_origin) == ((1,), (0,), (2,))


def test_rows_without_names_keep_their_numbers_when_others_close():
    problem = moco_core.Problem(moco_core.from_frame(pd.DataFrame({"cost": [1, 3, 2]})), "choice", ["cost"])
    assert finding(problem, Change.close("1")).pick_text == "3"


def test_rules_change_by_table_survive_the_project_file_and_are_swept():
    problem = replace(roads(), rules=["count ≤ 1", "avoid where kind = bridge"])
    table = pd.DataFrame(
        [("two", "limit", "count <= 1", "2"), ("free", "drop", "", "count<=1"), ("via", "rule", "", "via B")],
        columns=["scenario", "action", "column", "value"],
    )
    comparison = compare(problem, table, workers=1)
    assert [found.pick and found.pick.values for _, found in comparison.named()] == [(4,), (2,), (2,), None]
    assert read_project(write_project(comparison.project))[0].scenarios == comparison.project.scenarios
    steps = compare(problem, sweep=(Change.limit("count <= ?", 0), [0, 1, 2, 3]), workers=1).steps()
    assert [(s.finding.pick and s.finding.pick.values, s.is_new) for s in steps] == [
        (None, False),
        ((4,), True),
        ((2,), True),
        ((2,), False),
    ]


def test_more_sites_than_candidates_is_infeasible():
    problem = moco_core.Problem(moco_core.from_frame(ROADS), "location", ["cost"], facilities=1)
    assert finding(problem, Change.option("facilities", 4)).status == "infeasible"


def test_objectives_for_each_member_keep_their_order_and_side():
    rows = [
        (task, worker, 1 + len(task + worker) % 3) for task in ("x", "yy", "zzz") for worker in ("P", "QQ")
    ]
    data = moco_core.from_frame(pd.DataFrame(rows, columns=["from", "to", "cost"]))
    problem = moco_core.Problem(data, "assignment", ["cost:each"])
    for change in (Change.close("x", "P"), Change.close(where="from = x"), Change.force("yy", "QQ")):
        assert finding(problem, change).result.objectives == ("cost of P", "cost of QQ")


def test_sites_are_forced_alike_by_listing_and_by_the_integer_model(monkeypatch):
    places = pd.DataFrame(
        {
            "name": ["Abbey", "b", "c", "d", "e", "Pool"],
            "x": [5, 7, 3, 15, 14, 20],
            "y": [7, 10, 11, 17, 1, 30],
        }
    )
    objectives = ["distance", "distance:bottleneck"]
    problem = moco_core.Problem(
        moco_core.from_frame(places), "location", objectives, facilities=2, decimals=1
    )
    scenarios = [
        Scenario("a", [Change.force("Pool"), Change.close("Abbey")]),
        Scenario("b", Change.scale("x", 2)),
    ]

    def answers():
        comparison = compare(problem, scenarios, workers=1)
        assert all("Pool" in solution.elements for solution in comparison["a"].solutions)
        return [s.values for s in comparison["a"].solutions], comparison.robust().standings

    listed = answers()
    monkeypatch.setattr(location, "MOST_LISTED", 0)
    assert answers() == listed


# Graphs in which the best walks through the forced links cross themselves.
@pytest.mark.parametrize("seed", [5, 6, 83, 106, 119])
def test_forced_routes_by_branching_and_by_the_integer_model_agree_with_enumeration(seed, monkeypatch):
    random, directed = Random(seed), seed % 3 == 0
    graph = nx.gnm_random_graph(11, 26 if directed else 18, seed, directed=directed)
    for edge in graph.edges:
        graph.edges[edge].update(a=random.randint(0, 9), b=random.randint(0, 9))
    forced, link = random.sample(list(graph.edges), 1 + seed % 2), tuple if directed else frozenset
    points = {
        tuple(sum(graph.edges[edge][cost] for edge in route) for cost in "ab")
        for route in nx.all_simple_edge_paths(graph, 0, 10)
        if set(map(link, forced)) <= set(map(link, route))
    }
    problem = moco_core.Problem(moco_core.from_networkx(graph), "path", ["a", "b"], source=0, target=10)
    for most in (waypoints.MOST_BRANCHES, 0):
        monkeypatch.setattr(waypoints, "MOST_BRANCHES", most)
        result = finding(problem, *(Change.force(*edge) for edge in forced)).result
        assert result.status == ("complete" if points else "infeasible")
        assert sorted(solution.values for solution in result.solutions) == sorted(nondominated(points))


PLAN = """Maximize multi-objectives
 profit: {profit}
 rest: - 2 x - y
Subject To
 hours: 2 x + 3 y <= {hours}
Bounds
 {least} <= x <= 4
 y <= 4
General
 x y
End
"""


def plan(folder, profit="3 x + 4 y", hours=12, least=0, text=PLAN):
    text = (
        text.format(profit=profit, hours=hours, least=least).replace(": 3", ":\n 3").replace(": -", ":\n -")
    )
    (folder / "plan.lp").write_text(text.replace("profit: 6", "profit:\n 6"))
    return moco_core.Problem(moco_core.read(folder / "plan.lp"), "program")


def test_a_program_scenario_equals_the_edited_file(tmp_path):
    changes = [Change.capacity("hours", 9), Change.scale("profit", 2, "x"), Change.force("x")]
    found = finding(plan(tmp_path), *changes)
    scratch = moco_core.solve(plan(tmp_path, "6 x + 4 y", 9, 1))
    assert [s.values for s in found.result.solutions] == [s.values for s in scratch.solutions]
    assert finding(plan(tmp_path), Change.force("y"), Change.close("y")).status == "infeasible"
    added = finding(
        plan(tmp_path), Change.add({"variable": "z", "upper": 2, "profit": 50}), concept="lexicographic"
    )
    assert (added.pick.elements["z"], added.base_pick.elements["z"]) == (2, 0)


def test_the_robust_plan_equals_that_of_enumeration(tmp_path):
    scenarios = [
        Scenario("short", Change.capacity("hours", 9)),
        Scenario("dear", Change.set("profit", 1, "x")),
    ]
    worlds = [(3, 12), (3, 9), (1, 12)]
    plans = [
        [(x, y) for x, y in product(range(5), repeat=2) if 2 * x + 3 * y <= hours] for _, hours in worlds
    ]
    best = [max(price * x + 4 * y for x, y in own) for (price, _), own in zip(worlds, plans)]
    regrets = (
        sorted((top - p * x - 4 * y for (p, _), top in zip(worlds, best)), reverse=True) for x, y in plans[1]
    )
    robust = compare(plan(tmp_path), scenarios, workers=1).robust()
    assert sorted((standing.regret for standing in robust.standings), reverse=True) == min(regrets)


def test_the_robust_plan_keeps_a_rule_under_each_scenario_s_own_data(tmp_path):
    problem = replace(plan(tmp_path), rules=["total rest >= -6", "count <= 1"])
    comparison = compare(problem, [Scenario("tiring", Change.set("rest", -3, "y"))], workers=1)
    assert comparison.base.result.solutions[0].elements == {"x": 0, "y": 4}
    assert comparison.robust(by="value").solution.elements == {"x": 3, "y": 0}


def test_a_continuous_pick_stays_feasible_despite_its_rounding(tmp_path):
    problem = plan(tmp_path, text=PLAN.replace("General\n x y\n", ""))
    comparison = compare(problem, [Scenario("same", Change.capacity("hours", 12))], concept="lexicographic")
    assert comparison.findings[0].keeps_base_pick
    assert abs(comparison.robust(by="value").standings[0].value - Fraction(52, 3)) < Fraction(1, 10_000)


def test_no_one_route_serves_other_ends():
    robust = compare(roads(), [Scenario("far", Change.option("target", "B"))]).robust()
    assert (robust.solution, robust.status) == (None, "infeasible")
    assert "'far' has other ends" in robust.note


def test_a_stopped_solve_is_never_complete():
    project = FIRST_SAMPLE.project()
    hurried = replace(project, settings=replace(project.settings, time_limit=0))
    comparison = Batch(hurried).result()
    assert {comparison.status, *(finding.status for finding in comparison.findings)} == {"partial"}
    assert "may exist" in wording.summary(comparison, 0)
    assert b"Not settled: 3 scenarios" in Report(comparison).to_html()
    assert robust_pick(hurried, hurried.scenarios).status == "partial"


def test_a_pick_that_only_rescaling_turns_says_so():
    offers = pd.DataFrame({"name": list("abcd"), "p": [0, 4, 6, 10], "q": [10, 5, 4, 0]})
    problem = moco_core.Problem(moco_core.from_frame(offers), "choice", ["p", "q"])
    comparison = compare(problem, [Scenario("s", Change.set("p", 100, "d"))], normalise=True)
    assert (comparison.base.pick_text, comparison.findings[0].pick_text) == ("b", "c")
    assert "ranges have moved" in wording.summary(comparison, 0)


def test_scenarios_survive_the_project_file():
    project = FIRST_SAMPLE.project()
    version = Scenario(
        "Next year", [Change.version(project.dataset, "next.csv"), Change.close("Ashby", "Elmley")]
    )
    twin = Scenario("Twin", Change("close", element=("Ashby", "Elmley"), twin=(1, 1)))
    project = replace(project, scenarios=(*project.scenarios, twin, version))
    again = read_project(write_project(project))[0]
    assert again.scenarios[:-1] == project.scenarios[:-1]
    assert summary_sheet(Batch(again).result()) == summary_sheet(Batch(project).result())


def test_the_sample_tells_its_story():
    comparison = Batch(project := FIRST_SAMPLE.project()).result()
    shut, rush, bypass = comparison.findings
    assert shut.base_pick is None and shut.status == "complete"
    assert rush.base_pick is not None and not rush.keeps_base_pick
    assert all(new < old for new, old in zip(bypass.pick.values, comparison.base.pick.values))
    assert "Fenton → Penn" in bypass.pick_text
    assert not any("ranges have moved" in wording.summary(comparison, place) for place in range(3))
    assert robust_pick(project, project.scenarios, None).solution.values != comparison.base.pick.values


def test_two_scenarios_cannot_share_a_name():
    with pytest.raises(InputError, match="its own name"):
        compare(roads(), [Scenario("a"), Scenario("a")])
