import json
from dataclasses import fields, replace
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import moco_core
from moco_core.cli import main
from moco_core.formats.project_file import is_project, read_project, write_project
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError
from moco_core.model.objective import Objective
from moco_core.model.project import Project
from moco_core.model.settings import Settings
from moco_core.samples import FIRST_SAMPLE, SAMPLES

# Never edit or regenerate these: they stand for the files that users have saved.
SAVED = Path(__file__).with_name("version-1")
ROUTE = (SAVED / "route.moco.json").read_bytes()
PROGRAM = (SAVED / "program.moco.json").read_bytes()


def test_the_manuals_example_is_a_project():
    manual = (Path(__file__).parents[2] / "docs" / "projects.md").read_text(encoding="utf-8")
    project, _ = read_project(manual.split("```json")[1].split("```")[0].encode())
    assert len(moco_core.solve(project.problem()).solutions) == 2


def holds(larger, smaller):
    if isinstance(smaller, dict):
        return all(key in larger and holds(larger[key], value) for key, value in smaller.items())
    if isinstance(smaller, list):
        return len(larger) == len(smaller) and all(map(holds, larger, smaller))
    return larger == smaller


@pytest.mark.parametrize("saved", [ROUTE, PROGRAM], ids=["route", "program"])
def test_version_1_opens_whole(saved):
    project, view = read_project(saved)
    assert holds(json.loads(write_project(project, view)), json.loads(saved))
    assert view["pins"]["for"] == project.problem_key


def test_version_1_still_means_the_same():
    project, _ = read_project(ROUTE)
    result = moco_core.solve(project.problem(), concept="pareto")
    assert sorted(s.values for s in result.solutions) == [(Decimal("3.5"), 2), (9, 8)]
    assert list(project.dataset.network.nodes) == ["007", "Zürich", "zone", "NA", "alone"]


# Fields that the files of the first release do not have, each with a value.
LATER = {
    "rules": ("count <= 2", "via zone"),
    "rules_off": ("via zone",),
    "assign_each": "from",
    "terminals": ("007", "NA"),
    "demand": "people",
    "facilities": "2..6",
}
LATER_SETTINGS = {"within": "2.5%", "all_ties": True, "most_ties": 7, "top": 4}


@pytest.mark.parametrize("name", [*LATER, *LATER_SETTINGS])
def test_later_fields_are_saved(name):
    project = read_project(ROUTE)[0]
    if name in LATER:
        project = replace(project, **{name: LATER[name]})
        assert getattr(read_project(write_project(project))[0], name) == LATER[name]
    else:
        settings = Settings("lexicographic" if name == "top" else "pareto", **{name: LATER_SETTINGS[name]})
        assert read_project(write_project(replace(project, settings=settings)))[0].settings == settings


def test_the_file_covers_every_field():
    """A new field needs a key with a default in project_schema, or it is lost on saving."""
    route, program = (read_project(saved)[0] for saved in (ROUTE, PROGRAM))
    for one, other in (
        (
            replace(route, scenarios=read_project((SAVED / "scenarios.moco.json").read_bytes())[0].scenarios),
            program,
        ),
        (route.dataset, program.dataset),
        (route.settings, program.settings),
    ):
        for field in fields(one):
            values = [getattr(holder, field.name) for holder in (one, other)]
            is_set = [isinstance(v, pd.DataFrame | np.ndarray) or (v and v != field.default) for v in values]
            # The tests of computed columns, of tours and of siting save the rest.
            later = {*LATER, *LATER_SETTINGS, "formulas", "points", "measured_by", "service", "sites"}
            assert any(is_set) or not (field.init and field.compare) or field.name in later, field.name


@pytest.mark.parametrize("sample", SAMPLES.values(), ids=SAMPLES)
def test_samples_read_back_equal(sample):
    project = sample.project()
    again, view = read_project(write_project(project, {"layer hull": False}))
    assert (again.key, again.name, view) == (project.key, project.name, {"layer hull": False})
    for objective in project.objectives:
        if objective.column in project.dataset.columns:
            before, after = (p.dataset.numbers(objective.column, 6) for p in (project, again))
            assert (before.integers.tolist(), before.places) == (after.integers.tolist(), after.places)


def test_floats_and_isolated_nodes_read_back_equal():
    graph = nx.Graph([(1, 2, {"w": 1e-7}), (2, 3, {"w": 1e10 / 3})])
    graph.add_node("alone")
    frame = pd.DataFrame({"w": [1e-7, 0.1 + 0.2, 1e10 / 3, 7.0]})
    for data in (moco_core.from_networkx(graph), moco_core.from_frame(frame)):
        project = Project("p", data, "choice", settings=Settings(weights=[Fraction(1, 3), Decimal("0.5")]))
        again, _ = read_project(write_project(project))
        assert again.key == project.key
        assert again.dataset.numbers("w", 7).integers.tolist() == data.numbers("w", 7).integers.tolist()


def test_keys_tell_apart_whatever_changes_a_result():
    project = FIRST_SAMPLE.project()
    table = project.dataset.table.copy()
    table.iloc[3, 2] = "99"
    variants = [
        project,
        replace(project, dataset=replace(project.dataset, table=table)),
        replace(project, dataset=replace(project.dataset, directed=True)),
        replace(project, dataset=replace(project.dataset, terminals=frozenset({"Holt"}))),
        replace(project, dataset=Dataset(project.dataset.table)),
        replace(project, directed=False),
        replace(project, target="Holt"),
        replace(project, family="tree"),
        replace(project, decimals=0),
        replace(project, objectives=project.objectives[::-1]),
        replace(project, objectives=(Objective("time (min)", "bottleneck"), project.objectives[1])),
        replace(project, settings=Settings()),
        replace(project, settings=Settings(weights=())),
        replace(project, settings=Settings(time_limit=0)),
    ]
    assert len({variant.key for variant in variants}) == len(variants)
    assert replace(project, name="Other", facilities=3).key == project.key


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        (b'"version": 1', b'"version": 2', "Upgrade"),
        (b'"concept"', b'"concpt"', "settings.concpt"),
        (b'"family": "path"', b'"family": "paht"', "Did you mean 'path'"),
        (b'"sense": "max"', b'"sense": 3', "objectives.1.sense"),
        (b"\n}\n", b"", "damaged"),
    ],
)
def test_a_faulty_file_is_refused_with_the_cause(old, new, told):
    assert old in ROUTE and is_project(ROUTE.replace(old, new))
    with pytest.raises(InputError, match=told):
        read_project(ROUTE.replace(old, new))


def places_in(document):
    for key, value in document.items() if isinstance(document, dict) else enumerate(document):
        yield document, key
        if isinstance(value, dict | list):
            yield from places_in(value)


@settings(derandomize=True, deadline=None, max_examples=300)
@given(
    st.sampled_from([ROUTE, PROGRAM]),
    st.integers(0, 10**6),
    st.sampled_from([None, True, -1, 2**70, 0.5, "", "x", "1/0", "from", [], ["x"], [1], {}, "remove"]),
)
def test_any_damage_is_read_or_refused(saved, place, value):
    document = json.loads(saved)
    places = list(places_in(document))
    holder, key = places[place % len(places)]
    if value == "remove":
        del holder[key]
    else:
        holder[key] = value
    try:
        project, view = read_project(json.dumps(document).encode())
    except InputError:
        return
    assert read_project(write_project(project, view))[0].key == project.key


def test_moco_solve_runs_a_project(tmp_path):
    def values(*flags):
        output = tmp_path / "out.json"
        assert main(["solve", str(SAVED / "route.moco.json"), "--output", str(output), *flags]) == 0
        return sorted(solution["values"] for solution in json.loads(output.read_text())["solutions"])

    assert values() == [[3.5, 2]]
    assert values("--concept", "pareto") == [[3.5, 2], [9, 8]]


def test_moco_solve_refuses_flags_that_a_project_would_ignore(capsys):
    assert main(["solve", str(SAVED / "route.moco.json"), "--target", "zone"]) == 2
    assert "Leave out --target" in capsys.readouterr().err
