import os
from dataclasses import replace

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from whatif_cases import FAMILIES, edits, exact, models

import moco_core
from moco_core.model.settings import Settings
from moco_core.whatif.batch import Batch
from moco_core.whatif.robust import robust_pick

seeded = settings(
    max_examples=int(os.environ.get("MOCO_EXAMPLES", 16)),
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)


@pytest.mark.parametrize("family", FAMILIES)
@seeded
@given(st.data())
def test_a_scenario_equals_the_edited_problem_solved_from_scratch(family, data):
    base = data.draw(models(family))
    scenario, edited = data.draw(edits(base))
    normalise = data.draw(st.booleans())
    project = replace(base.project(), scenarios=(scenario,), settings=Settings(normalise=normalise))
    comparison = Batch(project).result()
    finding, feasible = comparison.findings[0], edited.solutions()

    assert finding.status == ("complete" if feasible else "infeasible"), finding.reason
    assert {exact(s.values) for s in finding.result.solutions} == edited.front()
    if not feasible:
        return
    keys = list(edited.open_rows)
    assert len(comparison.variant(0).edited()) == len(keys)
    for solution in finding.result.solutions:
        chosen = frozenset(e if isinstance(e, str) else keys[e] for e in solution.elements)
        assert feasible[chosen] == exact(solution.values)
    if comparison.base.pick:
        kept = finding.base_pick and exact(finding.base_pick.values)
        assert kept == feasible.get(frozenset(comparison.base.pick.elements))
    if not edited.forced and not edited.closed:
        scratch = moco_core.solve(edited.project().problem(), normalise=normalise)
        assert [s.values for s in finding.result.solutions] == [s.values for s in scratch.solutions]
        assert (finding.pick.values, finding.result.weights) == (scratch.best.values, scratch.weights)


@pytest.mark.parametrize("family", FAMILIES)
@seeded
@given(st.data())
def test_the_robust_pick_equals_that_of_enumeration(family, data):
    base = data.draw(models(family))
    drawn = [data.draw(edits(base, name, same_shape=True)) for name in ("one", "two")]
    by, objective = data.draw(st.sampled_from(["value", "regret"])), data.draw(st.sampled_from([0, 1, None]))
    project = replace(base.project(), settings=Settings(weights=(1, 2)))
    robust = robust_pick(project, [scenario for scenario, _ in drawn], objective, by)

    tables = [model.solutions() for model in (base, *(model for _, model in drawn))]
    common = set.intersection(*map(set, tables))
    assert robust.status == ("complete" if common else "infeasible"), robust.note
    if not common:
        return
    signs = [1 if o.sense == "min" else -1 for o in base.objectives]
    weights = {0: 1, 1: 2} if objective is None else {objective: 1}

    def ranking(subset):
        outcomes = [
            weight
            * (signs[q] * table[subset][q] - (by == "regret") * min(signs[q] * v[q] for v in table.values()))
            for table in tables
            for q, weight in weights.items()
        ]
        ties = [signs[q] * tables[0][subset][q] for q in (0, 1) if q not in weights]
        return sorted(outcomes, reverse=True), ties

    chosen = frozenset(robust.solution.elements)
    assert ranking(chosen) == min(map(ranking, common))
    assert [s.value for s in robust.standings] == [table[chosen][q] for table in tables for q in weights]
