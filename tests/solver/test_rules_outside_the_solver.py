"""What the pages know of rules without solving, held to enumeration."""

from dataclasses import replace
from random import Random

import pytest
from enumeration import FAMILIES, random_case
from rule_cases import with_rules
from test_methods_match_enumeration import EXAMPLES, mixes, seeded

import moco_core
from moco_core.analysis.rules.fit import fit_of
from moco_core.analysis.rules.limits import limit_on, limit_rule, objectives_in
from moco_core.analysis.rules.wording import rule_sentence
from moco_core.model.numbers import plain
from moco_core.model.project import project_of
from moco_core.model.settings import Settings


@pytest.mark.parametrize("family", FAMILIES)
@seeded(3 * EXAMPLES)
def test_a_limit_as_a_rule_leaves_the_front_within_that_limit(family, seed):
    random = Random(f"{seed} {family}")
    kinds = random.choice([mix for mix in mixes(family) if len(mix) <= 2])
    case = random_case(family, kinds, random, 4)
    if not case.solutions:
        return
    project = project_of(case.problem, Settings())
    objective, sign = objectives_in(project)[0], case.signs[0]
    members = len(case.signs) - len(kinds) + 1
    limit = random.choice(list(case.solutions.values()))[0]
    if (rule := limit_rule(project, objective, plain(limit))) is None:
        assert (family, objective.kind[:4]) == ("location", "kmax")
        return
    assert limit_on(replace(project, rules=(rule,)), objective) == (rule, plain(limit))
    found = moco_core.solve(replace(case.problem, rules=[rule])).solutions
    within = [point for point in case.front() if max(point[:members]) <= sign * limit]
    assert sorted(case.minimised(solution.values) for solution in found) == within


@pytest.mark.parametrize("family", FAMILIES)
@seeded(3 * EXAMPLES)
def test_a_sound_rule_is_never_called_faulty_and_has_a_sentence(family, seed):
    random = Random(f"{seed} {family}")
    case, rules = with_rules(random_case(family, random.choice(mixes(family)), random, 4), random, 4)
    for text in rules:
        assert not fit_of(text, case.problem).fault
        assert rule_sentence(text, case.problem) != text
