"""Time moco_core beside other solvers, and print a Markdown table.

The exit code is 1 if answers differ or a side fails. A missed aim or a missing peer is only reported.
"""

import argparse
import os
import shutil
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks.cases import CASES, OWN_FRONT, ROADS, Case
from benchmarks.classroom import classroom_rows
from benchmarks.instance import Instance
from benchmarks.measuring import Measurement, measure
from benchmarks.roads import dimacs_roads
from benchmarks.table import Row, heading, row_of
from benchmarks.waiting import waiting_rows
from moco_core import InputError

_DASHBOARD_ROWS = {"Waiting": waiting_rows, "Classroom": classroom_rows}


def _positive(text: str) -> float:
    if not 0 < (number := float(text)) < 1e6:
        raise argparse.ArgumentTypeError("give a number between 0 and a million")
    return number


def _interpreter(text: str) -> str:
    if (found := shutil.which(text)) is None:
        raise argparse.ArgumentTypeError(f"cannot run {text}")
    # Following the link would leave the virtual environment.
    return os.path.abspath(found)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    add = parser.add_argument
    add("words", nargs="*", metavar="WORD", help="only the rows whose work or peer has one of these words")
    add("--scale", type=_positive, default=1, help="1 for the usual sizes, 10 for ten times the elements")
    add("--limit", type=_positive, default=120, metavar="SECONDS", help="for each side of a row (120)")
    add("--peer-python", type=_interpreter, default=sys.executable, metavar="PATH", help="runs the peers")
    add("--no-peers", action="store_true", help="run only our side")
    add("--dimacs", type=Path, nargs=2, metavar="FILE", help="two .gr files in place of the made-up roads")
    add("--queries", type=Path, metavar="FILE", help="for --dimacs: a source and a target on each line")
    return parser


def _is_chosen(name: str, words: list[str]) -> bool:
    return not words or any(word.casefold() in name.casefold() for word in words)


def _sides(case: Case, instances: list[Instance], options: argparse.Namespace) -> Iterator[Measurement]:
    warm_up = case.make(case.tiny)[0]
    yield measure("ours", instances, warm_up, sys.executable, options.limit)
    if case.peer is None or options.no_peers:
        return
    python = options.peer_python
    if case.peer is OWN_FRONT:
        python = sys.executable
        warm_up, *instances = (replace(instance, concept="pareto") for instance in [warm_up, *instances])
    yield measure(case.peer.side, instances, warm_up, python, options.limit)


def _rows(
    cases: list[Case], roads: Instance | None, options: argparse.Namespace, notes: list[str]
) -> Iterator[Row]:
    for case in cases:
        if case is ROADS and roads is not None:
            instances, size = [roads], f"{len(roads.costs):,} arcs"
        else:
            count = case.size_at(options.scale)
            instances, size = case.make(count), f"{count:,} {case.unit}"
        if len(instances) > 1:
            size += f", {len(instances)} seeds"
        if len(instances[0].queries) > 1:
            size += f", {len(instances[0].queries)} queries"
        ours, *peers = _sides(case, instances, options)
        theirs = peers[0] if peers else None
        notes.append(f"moco_core: {', '.join(ours.versions) or ours.reason}")
        if theirs is not None and case.peer is not None and case.peer is not OWN_FRONT:
            notes.append(f"{case.peer.name}: {', '.join(theirs.versions) or theirs.reason}")
        yield row_of(case, size, instances[0], ours, theirs)
    for name, rows in _DASHBOARD_ROWS.items():
        if _is_chosen(name, options.words):
            yield from rows(options.limit)


def main(arguments: list[str] | None = None) -> int:
    parser = _parser()
    options = parser.parse_args(arguments)
    cases = [c for c in CASES if _is_chosen(f"{c.work} {c.peer.name if c.peer else ''}", options.words)]
    if not cases and not any(_is_chosen(name, options.words) for name in _DASHBOARD_ROWS):
        names = [*(case.work for case in CASES), *_DASHBOARD_ROWS]
        parser.error(f"no row has such a word. The rows: {'; '.join(names)}")
    if bool(options.dimacs) != bool(options.queries):
        parser.error("--dimacs and --queries go together")
    notes: list[str] = []
    faults = []
    try:
        roads = dimacs_roads(options.dimacs, options.queries) if options.dimacs else None
        print(heading(), flush=True)
        for row in _rows(cases, roads, options, notes):
            print(row, flush=True)
            if row.fault:
                faults.append(f"**{row.work}**: {row.fault}")
    except (InputError, FileNotFoundError) as error:
        parser.error(str(error))
    print("", *(f"- {note}" for note in dict.fromkeys(notes + faults)), sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    raise SystemExit(main())
