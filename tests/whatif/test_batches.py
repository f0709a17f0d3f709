import csv
import json
import os
import sys
import threading
from dataclasses import replace
from zipfile import ZipFile

import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from moco_core import Change, InputError, Problem, Scenario, compare, from_frame
from moco_core.cli import main
from moco_core.engine.run import Observer
from moco_core.formats.project_file import write_project
from moco_core.samples import FIRST_SAMPLE, FOLDER, SAMPLES
from moco_core.whatif import processes
from moco_core.whatif.batch import Batch
from moco_core.whatif.journal import Journal
from moco_core.whatif.report import Report

PROJECT = FIRST_SAMPLE.project()
SLOWER = [Scenario(f"+{n}", Change.scale("time", f"1.{n:02}", where="exposure > 900")) for n in range(12)]
ROUTE = [str(FOLDER / "hazardous-goods-roads.csv"), "--problem", "path", "-o", "time", "-o", "exposure"]
ENDS = ["--source", "Refinery", "--target", "Harbour"]


def answers(comparison):
    return [replace(finding, result=replace(finding.result, seconds=0)) for finding in comparison.findings]


@pytest.fixture(scope="module")
def alone():
    return answers(compare(PROJECT.problem(), SLOWER, workers=1))


@pytest.fixture
def solved_here(monkeypatch):
    """The changes that this process solves."""
    seen, solve = [], processes.finding_for
    monkeypatch.setattr(processes, "finding_for", lambda *args: seen.append(args[1]) or solve(*args))
    return seen


def test_other_processes_take_their_share(alone, monkeypatch):
    shared, solve = threading.Event(), processes.finding_for
    # This process holds its first scenario until another has finished one.
    monkeypatch.setattr(processes, "finding_for", lambda *args: shared.wait(120) and solve(*args))
    counts = []

    def progress(done, total):
        counts.append((done, total))
        shared.set()

    assert answers(compare(PROJECT.problem(), SLOWER, workers=2, progress=progress)) == alone
    assert counts == [(done, 12) for done in range(1, 13)]


def test_an_interrupted_batch_resumes(alone, solved_here, tmp_path):
    journal, observer = tmp_path / "batch.journal", Observer()
    project = replace(PROJECT, scenarios=tuple(SLOWER), settings=type(PROJECT.settings)())
    stopped = Batch(
        project, observer, memory=Journal(journal), progress=lambda done, _: done == 5 and observer.stop.set()
    )
    assert (stopped.result().status, stopped.so_far().findings[5].status) == ("partial", "not solved")
    journal.write_bytes(journal.read_bytes()[:-20])

    solved_here.clear()
    assert answers(compare(PROJECT.problem(), SLOWER, workers=1, resume=journal)) == alone
    assert solved_here == [scenario.changes for scenario in SLOWER[4:]]
    solved_here.clear()
    compare(PROJECT.problem(), SLOWER, workers=1, resume=journal)
    assert not solved_here
    compare(replace(PROJECT.problem(), target="Penn"), SLOWER, workers=1, resume=journal)
    assert len(solved_here) == 12


def test_a_journal_never_overwrites_another_file(tmp_path):
    (other := tmp_path / "notes.txt").write_text("keep me")
    with pytest.raises(InputError, match="not the journal"):
        compare(PROJECT.problem(), SLOWER, resume=other)
    assert other.read_text() == "keep me"


def test_a_cluster_finishes_though_a_worker_dies_midway(alone, solved_here):
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with (
        distributed.LocalCluster(**options, silence_logs=50) as cluster,
        distributed.Client(cluster) as client,
    ):
        pids, lost, received = client.run(os.getpid), [], []

        class Killer(distributed.SchedulerPlugin):
            """Kills a worker just as it is handed one of the later scenarios."""

            def transition(self, key, start, finish, *args, **kwargs):
                if finish == "processing" and start != "memory":
                    received.append(key)
                    if sum("solve" in name for name in received) == 7 and not lost:
                        lost.append(cluster.scheduler.tasks[key].processing_on.address)
                        os.kill(pids[lost[0]], 9)

        cluster.scheduler.add_plugin(Killer())
        comparison = compare(PROJECT.problem(), SLOWER, scheduler=cluster.scheduler_address)
        assert lost[0] not in cluster.scheduler.workers
    assert answers(comparison) == alone
    assert len(received) > len(set(received)), "the lost worker's scenario went to another"
    assert len({key for key in received if "solve" not in key}) == 1, "the base is one task for all"
    assert not solved_here


def test_a_cluster_without_dask_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"moco-explorer\[dask\]"):
        compare(PROJECT.problem(), SLOWER, scheduler="unused")


def test_a_table_of_changes_on_the_command_line(tmp_path, capsys):
    table, output = tmp_path / "what-if.csv", tmp_path / "out.json"
    table.write_text(
        "scenario,action,element,column,value,where\n"
        "Flood,close,Oakham -> Selby,,,\n"
        ",scale,,time,1.5,exposure > 900\n"
        "Bypass,add,,,from=Garth; to=Penn; time=19; exposure=240,\n"
        "Cut off,close,,,,to = Harbour\n"
        f"Same,data,,,{ROUTE[0]},\n"
    )
    assert main(["compare", *ROUTE, *ENDS, "--scenarios", str(table), "--output", str(output)]) == 0
    written = json.loads(output.read_text())
    flood = [Change.close("Oakham", "Selby"), Change.scale("time", 1.5, where="exposure > 900")]
    expected = compare(PROJECT.problem(), [Scenario("Flood", flood)])["Flood"]
    assert [s["status"] for s in written["scenarios"]] == ["complete", "complete", "infeasible", "complete"]
    assert written["scenarios"][0]["result"]["best"]["values"] == list(expected.best.values)
    assert written["scenarios"][3]["pick"] == written["base"]["pick"]
    assert "4 of 4 scenarios" in capsys.readouterr().err
    assert not list(tmp_path.glob("*.journal"))


def test_pairs_with_a_slip_keep_the_rest(tmp_path, capsys, solved_here):
    pairs, output = tmp_path / "pairs.csv", tmp_path / "out.csv"
    command = ["compare", *ROUTE, "--pairs", str(pairs), "--output", str(output), "--workers", "1"]
    pairs.write_text("origin,destination\nAshby,Brook\nHolt,Marsch\nPenn,Harbour\n")
    assert main(command) == 2
    assert "Did you mean 'Marsh'" in capsys.readouterr().err
    pairs.write_text(pairs.read_text().replace("Marsch", "Marsh"))
    assert main(command) == 0
    assert len(solved_here) == 3 + 1
    rows = list(csv.DictReader(output.read_text("utf-8-sig").splitlines()))
    assert [row["time (min)"] for row in rows[1:]] == ["20", "11", "14"]


def test_a_project_with_robust_pick_losses_and_sweep(tmp_path, capsys):
    (saved := tmp_path / "route.moco.json").write_bytes(write_project(PROJECT))
    assert main(["compare", str(saved), "--robust", "regret", "--judge-by", "all", "--losses"]) == 0
    printed = capsys.readouterr().out
    assert all(text in printed for text in ("New bypass", "works in every scenario", "Refinery – Ashby"))
    assert main(["compare", str(saved), "--sweep", "weights:?,1=1:9:3"]) == 0
    assert "changes" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("table", "flags", "message"),
    [
        ("scenario,action,column,value,were\na,scale,time,2,x > 1\n", [], "Unknown column 'were'"),
        ("scenario,action,element\na,clos,A -> B\n", [], "Did you mean 'close'"),
        ("scenario,action,element\na,close,\n", [], "row 2: Say what to close"),
        ("first,second\na,b\n", [], "origin and destination"),
        (None, [], "nothing to compare"),
        (None, ["--sweep", "scale:time=2:1:5"], "must end above"),
        (None, ["--sweep", "time"], "Cannot read the sweep"),
        (None, ["--losses", "--output", "out.txt"], "--output needs"),
        (None, ["--losses", "--workers", "0"], "1 or more"),
    ],
)
def test_bad_input_names_the_cause(tmp_path, capsys, table, flags, message):
    if table:
        (tmp_path / "t.csv").write_text(table)
        flags = ["--scenarios", str(tmp_path / "t.csv")]
    assert main(["compare", *ROUTE, *ENDS, *flags]) == 2
    assert message in capsys.readouterr().err


def test_a_frame_of_pairs():
    pairs = pd.DataFrame({"origin": ["Ashby", "Ashby"], "destination": ["Brook", "Brook"]})
    frame = compare(PROJECT.problem(), pairs).to_frame()
    assert frame["scenario"].tolist() == ["Base", "Ashby → Brook", "Ashby → Brook (2)"]
    assert frame["time (min)"].tolist()[1:] == [20, 20]


def test_names_stay_text_in_the_report_and_the_workbook(tmp_path):
    name = "=1+1<img src=x>"
    comparison = Batch(replace(PROJECT, scenarios=(Scenario(name, PROJECT.scenarios[0].changes),))).result()
    html = Report(comparison).to_html().decode().partition("<footer>")[0]
    assert "=1+1&lt;img src=x&gt;" in html and "<img" not in html and "hypervolume" in html
    (book := tmp_path / "out.xlsx").write_bytes(Report(comparison).to_xlsx())
    rows = CalamineWorkbook.from_path(book).get_sheet_by_name("Scenarios").to_python()
    assert rows[2][:5] == [name, "complete", "changed", *comparison.findings[0].pick.values]
    assert not any(b"<f>" in ZipFile(book).read(part) for part in ZipFile(book).namelist())


@pytest.mark.parametrize(
    ("sample", "changes"),
    [
        ("fibre-backbone", [Change.close(where="length > 18")]),
        ("technicians", [Change.add({"worker": "Amara", "task": "Zoo", "travel": 0, "cost": 0})]),
        ("town-projects", [Change.capacity("cost", 900)]),
        ("suppliers", [Change.force("Egret")]),
        ("clinics", [Change.add({"name": "Far", "x": 90, "y": 90})]),
        ("workshop", [Change.force("tables"), Change.force("benches"), Change.close("desks")]),
    ],
)
def test_every_family_has_a_picture_of_the_change(sample, changes):
    comparison = Batch(replace(SAMPLES[sample].project(), scenarios=(Scenario("s", changes),))).result()
    names = {
        trace.name.partition(":")[0] for trace in Report(comparison).figures()["s, against the base"].data
    }
    assert ({"now", "in the base"} if sample == "workshop" else {"added", "dropped"}) <= names


def test_on_the_bases_scales_an_irrelevant_extreme_does_not_turn_the_pick(tmp_path):
    offers = pd.DataFrame({"name": list("abcd"), "price": [0, 3, 5, 10], "days": [10, 4, 3, 0]})
    problem = Problem(from_frame(offers), "choice", ["price", "days"])
    scenarios = [
        Scenario("d is dear", [Change.set("price", 100, "d")]),
        Scenario("and time counts", [Change.set("price", 100, "d"), Change("weights", value="1, 2")]),
    ]
    # One journal for both, which must not mix them up.
    options = {"normalise": True, "resume": tmp_path / "journal", "workers": 1}
    own, base = (compare(problem, scenarios, scales=scales, **options) for scales in ("own", "base"))
    assert (own.base.pick.values, own["d is dear"].best.values) == ((3, 4), (5, 3))
    assert [base[scenario.name].best.values for scenario in scenarios] == [(3, 4), (5, 3)]
    assert (base["d is dear"].weights, base["d is dear"].reference) == (base.base.result.weights, (0, 0))
    with pytest.raises(InputError, match="own"):
        compare(problem, scenarios, scales="mine")
