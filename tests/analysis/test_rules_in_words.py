from dataclasses import replace

import pytest

from moco_core.analysis.defaults import for_family
from moco_core.analysis.question import conditions
from moco_core.analysis.rules import edits
from moco_core.analysis.rules.fit import fit_of
from moco_core.analysis.rules.wording import rule_sentence
from moco_core.dashboard.data.edits import remove_column, rename_column, with_rows_changed
from moco_core.samples import SAMPLES

ISLANDS, COUNTY = SAMPLES["islands"].project(), SAMPLES["county-budget"].project()


@pytest.mark.parametrize(
    ("sample", "text", "sentence"),
    [
        ("county-budget", "count <= 2 per region", "At most 2 items in each region"),
        ("county-budget", "total cost<=1600.50", "Total cost at most 1,600.5 k€"),
        ("county-budget", "total jobs >= -0.5 per region", "Total jobs at least -0.5 in each region"),
        ("county-budget", '"Pool" needs Car park', "Pool only with Car park"),
        ("county-budget", "require where jobs > 40", "Require every item where jobs is above 40"),
        ("islands", "count = 1 where mode != road", "Exactly 1 link where mode is not road"),
        ("islands", "count <= 3 per node", "At most 3 links at each node"),
        ("islands", "avoid Holm -> Skerry", "Avoid Holm – Skerry"),
        ("islands", "via Marsh End", "Go by way of Marsh End"),
        ("islands", "every time <= 1/3", "Every link has time at most 1/3 min"),
        (
            "islands",
            "total cost <= 9 where mode = ferry or time < 5",
            "Total cost at most 9 €, counting only links where mode is ferry or time is below 5 min",
        ),
        ("clinics", "every distance <= 5000", "Every client has distance at most 5,000"),
        ("suppliers", "total delivery <= 12", "The option has delivery at most 12 days"),
        ("workshop", "count >= 2", "At least 2 variables"),
        ("islands", "frobnicate it", "frobnicate it"),
    ],
)
def test_a_rule_reads_as_a_sentence(sample, text, sentence):
    assert rule_sentence(text, SAMPLES[sample].project()) == sentence


def faults(project):
    return {text: fault for text in project.rules if (fault := fit_of(text, project).fault)}


def test_rules_follow_a_renamed_column_and_stay_switched_off():
    rules = (
        "total cost <= 9 per region where Cost > 1 and jobs>2",
        "total jobs<=cost + 2 per project",
        "count<=3",
    )
    renamed = rename_column(replace(COUNTY, rules=rules, rules_off=rules[:1]), "cost (k€)", "price per year")
    assert renamed.rules == (
        'total "price per year" <= 9 per region where "price per year" > 1 and jobs > 2',
        'total jobs <= "price per year + 2" per project',
        "count<=3",
    )
    assert renamed.rules_off == renamed.rules[:1]
    assert not faults(renamed)


def test_a_rule_that_loses_its_column_row_or_family_stays_and_says_why():
    without_pool = replace(COUNTY, dataset=with_rows_changed(COUNTY.dataset, {"deleted_rows": [0]}))
    for before, after, rule, reason in [
        (COUNTY, remove_column(COUNTY, "region"), "count >= 1 per region", "There is no column 'region'"),
        (COUNTY, remove_column(COUNTY, "cost (k€)"), "total cost <= 1600", "There is no column 'cost'"),
        (COUNTY, without_pool, "Pool needs Car park", "'Pool' is not in the data"),
        (ISLANDS, for_family(ISLANDS, "tree"), "via Market", "Only a route"),
    ]:
        assert after.rules == before.rules
        assert list(faults(after)) == [rule]
        assert faults(after)[rule].startswith(reason)
    assert "No row matches" in fit_of("avoid where mode = fery", ISLANDS).doubts[0]


def test_an_edited_rule_keeps_its_place_and_is_switched_on():
    first, second, third = COUNTY.rules
    project = edits.switched(edits.switched(COUNTY, first, False), third, False)
    project = edits.with_rule(project, "count <= 4", instead_of=first)
    assert (project.rules, project.rules_off) == (("count <= 4", second, third), (third,))
    project = edits.with_rule(project, second, instead_of="count <= 4")
    assert edits.without_rule(project, third).rules_off == ()
    assert project.rules == (second, third)


def test_the_report_states_the_rules_that_are_switched_on():
    assert conditions(edits.switched(ISLANDS, "via Market", False)) == ["At most 1 link where mode is ferry."]
