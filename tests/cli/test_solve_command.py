import json
import signal
import subprocess
import sys
import threading
from decimal import Decimal
from pathlib import Path

import pytest

from moco_core.cli import main
from moco_core.cli.console import stop_on_interrupt

ROADS = "from,to,cost,time\nA,C,1,9\nB,A,3,3\nB,C,3,3\nA,C,9,1\nX,Y,1,1\n"
PATH = "--problem path --source A --target C -o cost -o time"


@pytest.fixture
def moco(tmp_path, capsys):
    """Runs `moco solve` on a text, and returns the exit code, what it printed and what it said."""

    def run(text, flags, *more):
        (tmp_path / "data").write_text(text, encoding="utf-8")
        code = main(["solve", str(tmp_path / "data"), *flags.split(), *more])
        return code, *capsys.readouterr()

    return run


@pytest.fixture
def saved(moco, tmp_path):
    def run(text, flags):
        code, printed, _ = moco(text, flags, "--output", str(tmp_path / "result.json"))
        assert printed == ""
        return code, json.loads((tmp_path / "result.json").read_text("utf-8"), parse_float=Decimal)

    return run


def test_the_table_shows_values_routes_and_the_pick(moco):
    code, printed, _ = moco(ROADS, PATH)
    assert code == 0
    assert printed.startswith("complete: 3 solutions")
    assert ["*", "2", "6", "6", "no", "A", "->", "B", "->", "C"] in [
        line.split() for line in printed.splitlines()
    ]


def test_the_json_has_the_front_and_the_pick(saved):
    code, result = saved(ROADS, PATH)
    assert (code, result["status"], result["objectives"]) == (0, "complete", ["cost", "time"])
    assert sorted(solution["values"] for solution in result["solutions"]) == [[1, 9], [6, 6], [9, 1]]
    assert result["best"] == {"values": [6, 6], "elements": [1, 2], "supported": False}


def test_the_json_keeps_more_digits_than_a_float_holds(saved):
    _, result = saved("name,cost\na,123456789012.000001\n", "--problem choice -o cost")
    assert result["solutions"][0]["values"] == [Decimal("123456789012.000001")]


def test_elements_count_the_files_rows_after_some_are_dropped(saved):
    _, result = saved("name,cost\na,\nb,5\nc,2\n", "--problem choice -o cost --empty drop")
    assert result["best"]["elements"] == [2]
    assert "Dropped 1 row" in result["notes"][0]


def test_values_may_start_with_a_minus(saved):
    _, result = saved(ROADS, f"{PATH} --concept max-ordering --reference -20,0")
    assert result["best"]["values"] == [1, 9]


def test_a_program_needs_no_other_flag(saved):
    _, result = saved("max\n a: x\n b: y\nst\n x + y <= 1\nbinary\n x y\nend", "")
    assert sorted(solution["values"] for solution in result["solutions"]) == [[0, 1], [1, 0]]


def test_steps_are_listed_and_saved(moco, saved):
    flags = f"{PATH} --concept max-ordering --method two-phase --steps"
    assert "ranked: rank" in moco(ROADS, flags)[1]
    assert "Ranked" in [step["step"] for step in saved(ROADS, flags)[1]["steps"]]


@pytest.mark.parametrize(
    ("flags", "code", "status"),
    [(PATH.replace("C", "Y"), 4, "infeasible"), (f"{PATH} --time-limit 0", 3, "partial")],
)
def test_the_exit_code_follows_the_status(saved, flags, code, status):
    found, result = saved(ROADS, flags)
    assert (found, result["status"]) == (code, status)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (f"{PATH} -o tiem", "Did you mean 'time'"),
        ("-o cost", "--problem"),
        ("--problem paht -o cost", "Did you mean 'path'"),
        (f"{PATH} --directed --undirected", "not both"),
        (f"{PATH} --ends from", "two columns"),
        (f"{PATH} --output nowhere/result.json", "folder"),
        (f"{PATH} --output result.xlsx", ".json"),
        (f"{PATH} --time-limit soon", "--time-limit"),
        ("--problem knapsack -o cost --capacity time", "COLUMN=LIMIT"),
    ],
)
def test_bad_input_exits_with_2_and_one_message(moco, flags, words):
    code, printed, said = moco(ROADS, flags)
    assert (code, printed) == (2, "")
    assert words in said


def test_accents_in_arguments_survive_an_ascii_locale(moco):
    source = "Köln".encode().decode("ascii", "surrogateescape")
    assert "Köln -> C" in moco("from,to,cost,time\nKöln,C,1,1\n", PATH, "--source", source)[1]


def test_ends_that_are_only_guessed_get_a_note(moco):
    assert "--ends" in moco("a,b,cost,time\nA,C,1,1\n", PATH)[2]


def test_names_cannot_steer_the_terminal(moco):
    assert "a\\x1b[2J" in moco("name,cost\na\x1b[2J,1\n", "--problem choice -o cost")[1]


def test_the_first_interrupt_stops_and_the_second_aborts():
    stop, before = threading.Event(), signal.getsignal(signal.SIGINT)
    with stop_on_interrupt(stop):
        signal.raise_signal(signal.SIGINT)
        assert stop.is_set()
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
    assert signal.getsignal(signal.SIGINT) is before


def test_it_runs_outside_the_main_thread(moco):
    codes = []
    thread = threading.Thread(target=lambda: codes.append(moco(ROADS, PATH)[0]))
    thread.start()
    thread.join()
    assert codes == [0]


def test_with_no_command_it_opens_the_dashboard_on_loopback(monkeypatch):
    calls = []
    monkeypatch.setattr("moco_core.cli.serve.serve", lambda *given: calls.append(given) or 0)
    assert main(["--port", "8600", "--no-browser"]) == 0
    assert calls == [("127.0.0.1", 8600, False, [])]


def test_help_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "moco_core", "solve", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parents[2], check=True)
    assert "--capacity" in done.stdout
    assert "numpy" not in done.stderr


def test_an_unknown_flag_gets_the_usage_of_its_command(capsys):
    assert main(["compare", "roads.csv", "--prices"]) == 2
    said = capsys.readouterr().err
    assert "usage: moco compare FILE" in said
    assert "unrecognized arguments: --prices" in said


def test_naming_the_slack_search_points_to_its_flag(moco):
    code, _, said = moco(ROADS, f"{PATH} --method slack-search")
    assert code == 2
    assert "--within '1%'" in said
