"""An input that is too large is refused by its counts, and a lack of memory is an ordinary error."""

import subprocess
import sys

import pandas as pd
import pytest

from moco_core import InputError
from moco_core.formats import limits, memory, reading
from moco_core.formats.reading import read_files

MARKET = "%%MatrixMarket matrix {} real general\n"
NAMES = " ".join(f"n{i}" for i in range(4000))
CAPPED = """
import resource, sys
import moco_core.formats.reading
mapped = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (mapped + 100_000_000,) * 2)
from moco_core.formats import memory
memory.require(60_000_000)
try:
    memory.require(mapped + 100_000_000)
except moco_core.InputError as error:
    print(error)
"""


def read(content):
    return read_files([("data", content.encode() if isinstance(content, str) else content)])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (MARKET.format("coordinate") + "99999999999 9 1\n1 2 3", "rows, columns or entries"),
        (MARKET.format("coordinate") + "9000000 9000000 1\n1 2 3", "nodes with no entry"),
        (MARKET.format("array") + "900000 4000\n1", "cells"),
        ("*Vertices 99999999999\n*Arcs\n1 2", "nodes"),
        ("*Vertices 9000000\n*Arcs\n1 2", "no link touches"),
        (f"digraph {{ {{{NAMES}}} -> {{{NAMES}}} }}", "edges"),
        ("digraph " + "{" * 5000, "nesting"),
        ('{"a": 1}\n' + "[" * 5000, "nesting"),
        ("1," * 3_000_000, "characters in one line"),
    ],
    ids=range(9),
)
def test_a_short_file_that_claims_too_much(text, words):
    with pytest.raises(InputError, match=f"{words}, which is the limit"):
        read(text)


def test_brackets_in_json_strings_do_not_count():
    assert read('[{"a": "\\\\", "b": "\\"' + "[" * 200 + '"}]').table["b"][0] == '"' + "[" * 200


def test_parquet_is_measured_before_it_is_unpacked(monkeypatch):
    long = pd.DataFrame({"a": pd.Categorical.from_codes([0] * 5000, ["x" * 100_000])})
    with pytest.raises(InputError, match="larger than 400 MB"):
        read(long.to_parquet())
    monkeypatch.setattr(limits, "ROWS", 4999)
    with pytest.raises(InputError, match="4,999 rows"):
        read(long.to_parquet())


@pytest.mark.parametrize(
    "make",
    [
        lambda: "from,to,cost\n" + "100,200,300\n" * 1_000_000,
        lambda: "[" + '{"a": 12},' * 400_000 + "{}]",
        lambda: "NAME\nROWS\n N f\nCOLUMNS\n" + "".join(f" x{i} f 1\n" for i in range(200_000)),
        lambda: "graph [" + " edge [ source 1 target 2 ]" * 20_000 + "]",
    ],
    ids=["csv", "json", "mps", "gml"],
)
def test_what_cannot_fit_is_refused(make, monkeypatch):
    monkeypatch.setattr(memory, "room", lambda: -1)
    with pytest.raises(InputError, match="not enough memory"):
        read(make())
    assert len(read("from,to\nA,B\n").table) == 1


def test_running_out_of_memory_is_an_input_error(monkeypatch):
    monkeypatch.setattr(reading, "read_gml", lambda text: bytearray(2**62))
    with pytest.raises(InputError, match="not enough memory"):
        read("graph [\n]")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells the memory in use")
def test_the_cap_of_the_process_is_seen():
    done = subprocess.run([sys.executable, "-c", CAPPED], capture_output=True, text=True)
    assert (done.returncode, "not enough memory" in done.stdout) == (0, True), done.stderr
