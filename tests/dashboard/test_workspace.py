import json
import os
import shutil
import time
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from moco_core.dashboard import workspace
from moco_core.dashboard.data.starters import empty_drawing
from moco_core.dashboard.explore import state
from moco_core.dashboard.store import keep_days, remove_expired, workspaces_folder
from moco_core.dashboard.workspace import Workspace
from moco_core.generators import Recipe, generate
from moco_core.model.result import Solution
from moco_core.model.scenario import Scenario
from moco_core.samples import FIRST_SAMPLE, SAMPLES

ANN, BO = "a" * 32, "b" * 32


@pytest.fixture(autouse=True)
def data_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("MOCO_DATA_DIR", str(tmp_path))


def work(seed=1):
    return replace(generate(Recipe("path", "grid", 6, seed=seed)), name=f"Work {seed}")


def test_work_and_view_come_back_to_their_owner_only():
    Workspace(ANN).start(work(), {"layer hull": False})
    again = Workspace(ANN)
    assert (again.current().key, again.view) == (work().key, {"layer hull": False})
    assert Workspace(BO).current().key == FIRST_SAMPLE.project().key


def earlier_names(token=ANN):
    return [entry.head.name for entry in Workspace(token).earlier]


def full_disk(*_):
    raise OSError(28, "No space left on device")


def test_no_project_is_pushed_out_and_a_tour_of_the_samples_adds_none():
    mine = Workspace(ANN)
    for project in [*map(work, range(25)), *(sample.project() for sample in SAMPLES.values())]:
        mine.start(project)
    again = Workspace(ANN)
    assert [again.load(entry)[0].key for entry in again.earlier[::-1]] == [work(n).key for n in range(25)]


def test_resuming_lists_nothing_twice_and_deleting_frees_the_disk():
    mine = Workspace(ANN)
    for seed in range(3):
        mine.start(work(seed))
    mine.start(*mine.load(mine.earlier[-1]))
    assert earlier_names() == ["Work 2", "Work 1"]
    mine.delete(mine.earlier[0])
    assert earlier_names() == ["Work 1"]
    assert len(list(mine.store.folder.glob("data-*"))) == 2


def test_pins_outlast_opening_the_same_sample_again():
    mine, pinned = Workspace(ANN), {"pins": {"for": "it", "value": {"A": 1}}}
    mine.start(FIRST_SAMPLE.project(), pinned)
    mine.start(FIRST_SAMPLE.project())
    assert [entry.head.view for entry in Workspace(ANN).earlier] == [pinned]


def test_pins_return_with_their_problem(monkeypatch):
    mine, pin = Workspace(ANN), Solution((1, 2), (0,))
    monkeypatch.setattr(workspace, "mine", lambda: mine)
    state.set_pins(work(1), {"A": pin})
    state.set_pins(work(2), {"B": pin})
    assert (state.pins(work(1)), state.pins(work(2)), state.pins(work(3))) == ({"A": pin}, {"B": pin}, {})


def test_a_drawing_without_edges_is_kept_once_it_has_a_node():
    mine, blank = Workspace(ANN), empty_drawing()
    nodes = replace(blank.dataset, coordinates=pd.DataFrame({"x": [0.0], "y": [1.0]}, ["A"]))
    for project in (blank, replace(blank, name="Nodes", dataset=nodes), work()):
        mine.start(project)
    assert earlier_names() == ["Nodes"]


def test_reading_a_file_anew_does_not_cost_its_scenarios():
    mine = Workspace(ANN)
    mine.start(work(1))
    mine.start(replace(work(2), scenarios=(Scenario("Storm", ()),)), keep_former=False)
    mine.start(work(3), keep_former=False)
    assert earlier_names() == ["Work 2"]


def test_two_servers_on_one_folder_keep_each_others_work():
    one, other = Workspace(ANN), Workspace(ANN)
    one.start(work(1))
    other.start(work(2))
    one.start(work(3))
    again = Workspace(ANN)
    assert {again.load(entry)[0].name for entry in again.earlier} == {"Work 1", "Work 2"}


def test_a_workspace_of_version_1_opens_whole():
    saved = Path(__file__).with_name("workspace-version-1")
    shutil.copytree(saved, workspaces_folder() / ANN)
    stored = json.loads((saved / "index.json").read_text(encoding="utf-8"))["entries"]
    Workspace(ANN).start(work())
    again = Workspace(ANN)
    opened = [again.load(entry) for entry in again.earlier]
    assert [(p.name, len(p.dataset.table), len(p.scenarios), view) for p, view in opened] == [
        (e["head"]["name"], e["rows"], len(e["head"]["scenarios"]), e["head"]["view"]) for e in stored
    ]
    project, view = opened[0]
    assert view["pins"]["for"] == project.problem_key


def test_work_replaced_while_the_disk_is_full_is_written_later(monkeypatch):
    mine = Workspace(ANN)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full_disk)
        mine.start(work(1))
        mine.start(work(2))
        assert mine.load(mine.earlier[0])[0].key == work(1).key
    mine.start(work(3))
    again = Workspace(ANN)
    assert [again.load(entry)[0].key for entry in again.earlier] == [work(2).key, work(1).key]


def test_one_damaged_project_does_not_hide_the_others():
    mine = Workspace(ANN)
    mine.start(work(1))
    (whole,) = mine.store.folder.glob("data-*")
    mine.start(work(2))
    (damaged,) = set(mine.store.folder.glob("data-*")) - {whole}
    damaged.write_text("{")
    again = Workspace(ANN)
    again.start(*again.load(again.earlier[1]))
    assert "'Work 2' could not be read" in again.loss
    assert (again.current().key, earlier_names(), damaged.read_text()) == (work(1).key, ["Work 2"], "{")


def test_a_failed_write_is_reported_and_leaves_the_last_state(monkeypatch):
    mine = Workspace(ANN)
    mine.start(work(1))
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full_disk)
        mine.save(work(2))
    assert "No space left" in mine.trouble and mine.current().name == "Work 2"
    assert Workspace(ANN).current().name == "Work 1"


def test_unreadable_work_is_set_aside_and_not_overwritten():
    Workspace(ANN).start(work())
    (workspaces_folder() / ANN / "index.json").write_text("{")
    mine = Workspace(ANN)
    mine.save(work(2))
    assert "could not be read" in mine.loss
    assert [path.read_text() for path in workspaces_folder().glob("*unreadable*/index.json")] == ["{"]


def test_unreadable_work_that_cannot_be_set_aside_is_not_overwritten(monkeypatch):
    Workspace(ANN).start(work())
    (index := workspaces_folder() / ANN / "index.json").write_text("{")
    monkeypatch.setattr(Path, "rename", full_disk)
    mine = Workspace(ANN)
    mine.save(work(2))
    assert "cannot be kept" in mine.trouble and index.read_text() == "{"


def test_workspaces_expire_only_on_request_and_unless_visited(monkeypatch):
    monkeypatch.delenv("MOCO_KEEP_DAYS", raising=False)
    assert keep_days() is None
    monkeypatch.setenv("MOCO_KEEP_DAYS", "30")
    long_ago = time.time() - 31 * 24 * 3600
    for token in (ANN, BO):
        Workspace(token).start(work())
        os.utime(workspaces_folder() / token, (long_ago, long_ago))
    Workspace(ANN)
    remove_expired(workspaces_folder(), keep_days())
    assert [folder.name for folder in workspaces_folder().iterdir()] == [ANN]
