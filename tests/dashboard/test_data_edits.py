from dataclasses import replace

import pytest

import moco_core
from moco_core.dashboard.data import edits
from moco_core.dashboard.data.sketch import Column, Node, redrawn, sketch_of
from moco_core.formats.project_file import read_project, write_project
from moco_core.generators import Recipe, generate
from moco_core.model.errors import InputError
from moco_core.model.objective import Objective
from moco_core.model.settings import Settings
from moco_core.samples import FIRST_SAMPLE, SAMPLES

ROADS = replace(FIRST_SAMPLE.project(), settings=Settings(weights=(2, 1)))


def after(change, project=ROADS):
    before = sketch_of(project)
    sketch = before.model_copy(deep=True)
    change(sketch)
    return redrawn(project, before, sketch)


def columns_of(project):
    return [objective.column for objective in project.objectives]


def test_a_graph_passes_through_the_drawing_unchanged():
    again = after(lambda sketch: None)
    assert edits.text_table(again.dataset).equals(edits.text_table(ROADS.dataset))
    assert again.dataset.coordinates.to_dict() == ROADS.dataset.coordinates.to_dict()
    assert (again.source, again.target, again.objectives) == (ROADS.source, ROADS.target, ROADS.objectives)


def test_renaming_keeps_the_question():
    def rename(sketch):
        sketch.nodes[0].name, sketch.columns[0].name = "Plant", "hours"

    project = after(rename)
    assert (project.source, project.dataset.table["from"][0]) == ("Plant", "Plant")
    assert (columns_of(project), project.settings.weights) == (["hours", "exposure (people)"], (2, 1))


def test_criteria_come_and_go_as_objectives():
    added = after(lambda sketch: sketch.columns.append(Column(id="+1", name="toll", numeric=True)))
    assert (columns_of(added)[2:], added.settings.weights) == (["toll"], None)
    assert columns_of(after(lambda sketch: sketch.columns.pop(0))) == ["exposure (people)"]


def test_a_node_without_edges_survives_the_table_and_the_file():
    project = after(lambda sketch: sketch.nodes.append(Node(id="+1", name="Island", x=1, y=2)))
    data = edits.with_rows_changed(project.dataset, {"edited_rows": {0: {"to": "Typo"}}})
    data = edits.with_rows_changed(data, {"edited_rows": {0: {"to": "New"}}})
    again, _ = read_project(write_project(replace(project, dataset=data)))
    nodes = {node.name: (node.x, node.y) for node in sketch_of(again).nodes}
    assert nodes["Island"] == (1, 2) and "New" in nodes and "Typo" not in nodes


def test_table_edits_apply_and_empty_cells_stay_empty():
    changes = {
        "edited_rows": {1: {"time (min)": " 2.5 "}},
        "deleted_rows": [0],
        "added_rows": [{}, {"from": "007", "to": "Holt"}],
    }
    data = edits.with_rows_changed(ROADS.dataset, changes)
    assert len(data.table) == len(ROADS.dataset.table)
    assert (data.table["time (min)"][0], data.table["from"].iloc[-1]) == ("2.5", "007")
    with pytest.raises(InputError, match="empty"):
        data.numbers("time (min)", 6)


def test_columns_are_added_renamed_and_removed_with_their_roles():
    items = generate(Recipe("knapsack", "one capacity", 5))
    assert list(edits.rename_column(items, "weight", "mass").capacities) == ["mass"]
    assert columns_of(edits.remove_column(items, "profit")) == ["impact"]
    assert columns_of(edits.add_column(items, "noise", "3"))[-1] == "noise"
    assert edits.rename_column(ROADS, "to", "towards").dataset.end_pair == ("from", "towards")
    with pytest.raises(InputError, match="has to stay"):
        edits.remove_column(ROADS, "to")
    with pytest.raises(InputError, match="already"):
        edits.add_column(items, "profit", "")


def test_a_large_graph_is_not_drawn():
    with pytest.raises(InputError, match="too large"):
        sketch_of(generate(Recipe("tree", "grid", 900)))


def test_formulas_groups_and_the_assigned_end_follow_edits():
    project = edits.set_formula(SAMPLES["workloads"].project(), "pay (€) = max(cost, 300) + work * 2")
    project = replace(project, objectives=(Objective("pay (€)", "each=fitter"),))
    before = moco_core.solve(project.problem(), concept="max-ordering").best.values
    for old, new in (("work (h)", "effort (h)"), ("fitter", "person"), ("job", "site"), ("pay (€)", "wage")):
        project = edits.rename_column(project, old, new)
    assert project.data.formulas == {"wage": "max(cost, 300) + effort * 2"}
    assert max(moco_core.solve(project.problem(), concept="max-ordering").best.values) == max(before)
    edited = edits.with_rows_changed(
        project.data, {"edited_rows": {0: {"cost (€)": "1000", "effort (h)": "1"}}}
    )
    assert edited.table["wage"][0] == "1002"
    with pytest.raises(moco_core.InputError, match="The formula of 'wage' uses 'cost"):
        edits.remove_column(project, "cost (€)")
    assert set(edits.set_formula(project, "wage = 7").data.table["wage"]) == {"7"}
    assert "wage" not in edits.remove_column(project, "wage").data.columns
