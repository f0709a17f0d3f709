"""Each sample's line on what to notice is true."""

from dataclasses import asdict, replace

import moco_core
from moco_core.analysis.elements import described
from moco_core.evaluation import as_solution
from moco_core.model.objective import Objective
from moco_core.model.steps import Ranked, Triangle
from moco_core.samples import FIRST_SAMPLE, FOLDER, SAMPLES


def solved(project, **changes):
    return moco_core.solve(project.problem(), **asdict(project.settings) | changes)


def names(project, result):
    return {described(project.problem(), solution) for solution in result.solutions}


def test_every_family_has_a_sample_and_every_file_is_used():
    assert {sample.family for sample in SAMPLES.values()} == set(moco_core.model.choices.FAMILIES)
    assert {name for sample in SAMPLES.values() for name in sample.files} == {
        path.name for path in FOLDER.iterdir() if path.suffix != ".md"
    }


def test_the_first_screen_has_an_unsupported_fair_pick_that_ranking_finds():
    project = FIRST_SAMPLE.project()
    fair = solved(project).best
    assert fair.supported is False
    steps = solved(project, concept="max-ordering", method="two-phase", steps=True).steps
    assert any(isinstance(step, Triangle) for step in steps)
    assert fair.values in [step.solution.values for step in steps if isinstance(step, Ranked)]


def test_the_samples_with_rules_answer_otherwise_without_them():
    islands = SAMPLES["islands"].project()
    free = replace(islands, rules=None)
    fastest = solved(free, concept="lexicographic").best
    assert list(islands.dataset.table["mode"][list(fastest.elements)]).count("ferry") == 3
    assert "Market" not in described(free.problem(), fastest)

    county = SAMPLES["county-budget"].project()
    picked = county.dataset.table.iloc[list(solved(replace(county, rules=county.rules[:1])).best.elements)]
    assert {"Pool", "Car park", "Hills"} & {*picked["project"], *picked["region"]} == {"Pool"}

    for project in (islands, county):
        picks = [solved(replace(project, rules_off=(rule,))).best.values for rule in project.rules]
        assert solved(project).best.values not in picks


def test_the_round_trip_and_the_five_towns():
    quickest, *_, thriftiest = sorted(s.values for s in solved(SAMPLES["mobile-library"].project()).solutions)
    assert round(100 * quickest[1] / thriftiest[1]) == 124
    five = SAMPLES["fibre-five"].project()
    soundest = min(solved(five).solutions, key=lambda solution: solution.values[1])
    assert len(soundest.elements) + 1 == len(five.terminals) + 5


def test_two_suppliers_are_beaten():
    project = SAMPLES["suppliers"].project()
    assert set(project.dataset.row_names) - names(project, solved(project)) == {"Egret", "Ibis"}


def test_the_least_total_leaves_villages_further_out():
    project = SAMPLES["clinics"].project()
    by_total = replace(project, objectives=(Objective("distance"), Objective("distance", "bottleneck")))
    total, furthest = solved(by_total, concept="lexicographic").best.values
    fair = solved(project).best.values
    assert max(fair) < furthest and sum(fair) > total


def test_the_papers_examples():
    five = SAMPLES["ehrgott-1"].project()
    assert names(five, solved(five)) == {"c"}
    trees = SAMPLES["ehrgott-2"].project()
    assert sorted(solved(trees).best.values) == [1, 3, 4, 4]
    assert len(solved(trees, concept="pareto", method="auto").solutions) == 4
    assert solved(SAMPLES["ehrgott-skriver"].project()).best.values == (7, 5, 3)
    cubes = SAMPLES["ozlen"].project()
    assert solved(cubes).best.values == (96, 186, 204)
    assert len(solved(cubes, concept="pareto", method="auto", utility=None).solutions) == 15


def test_the_least_total_piles_work_on_some_fitters():
    project = SAMPLES["workloads"].project()
    cheapest = solved(replace(project, objectives=(Objective("work"),))).best
    piled, fair = as_solution(project.problem(), cheapest.elements).values, solved(project).best.values
    assert max(piled) > max(fair) + 5 and sum(piled) < sum(fair)


def test_the_best_weakest_link_is_not_the_most_reliable_route():
    project = SAMPLES["radio-relay"].project()
    overall = project.objectives[1]
    by_weakest = replace(project, objectives=(replace(overall, kind="bottleneck"), overall))
    best = max(solution.values[1] for solution in solved(project).solutions)
    assert solved(by_weakest, concept="lexicographic").best.values[1] < best
