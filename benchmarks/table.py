"""Rows of the Markdown report, and the verdict on each aim."""

import os
import platform
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from benchmarks.agreement import disagreement, share_found
from benchmarks.cases import NSGA2, OWN_FRONT, Case
from benchmarks.instance import Instance
from benchmarks.measuring import Measurement

_HEADINGS = ("Work", "Size", "Points", "Our time", "Our peak memory", "Peer time", "Ratio", "Aim", "Met")
_SLOW_FRONT_SECONDS = 1


@dataclass(frozen=True)
class Row:
    """``fault`` says why the run must fail. A missed aim is no fault."""

    work: str
    size: str = ""
    points: str = ""
    our_time: str = ""
    our_memory: str = ""
    peer_time: str = ""
    ratio: str = ""
    aim: str = ""
    met: str = ""
    fault: str = ""

    def __str__(self) -> str:
        return _line(list(vars(self).values())[: len(_HEADINGS)])


def _line(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def heading() -> str:
    described = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.+)", described.read_text()) if described.exists() else None
    cpu = model[1] if model else platform.processor() or platform.machine()
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    machine = f"{cpu}, {cores} cores, Python {platform.python_version()}"
    return "\n".join([machine, "", _line(_HEADINGS), _line(["---"] * len(_HEADINGS))])


def figure(number: float) -> str:
    return f"{number:,.0f}" if number >= 100 else f"{number:.3g}"


def row_of(case: Case, size: str, instance: Instance, ours: Measurement, theirs: Measurement | None) -> Row:
    fault = f"our side failed: {ours.reason}" if ours.reason else ""
    ratio, aim, peer_time = "", f"{case.seconds} s, " * bool(case.seconds) + f"under {case.gigabytes} GB", ""
    met = "yes" if ours.state == "finished" and not 0 < case.seconds < ours.seconds else "no"
    if case.peer is not None:
        aim, met = "sooner" if case.aim == 1 else f"{case.aim}×", "unknown"
    if case.peer is not None and theirs is not None:
        peer_time = f"{case.peer.name}: {_time(theirs)}"
        ratio, met = _ratio_and_verdict(case, ours, theirs)
        if ours.state == theirs.state == "finished":
            if difference := disagreement(case.peer.check, instance, ours.fronts, theirs.fronts):
                fault, ratio, met = f"the answers differ: {difference}", "", "answers differ"
            elif case.peer is NSGA2:
                peer_time += f", finds {share_found(ours.fronts, theirs.fronts):.1%} of the front"
        elif theirs.state == "failed":
            fault = fault or f"{case.peer.name} failed: {theirs.reason}"
    if ours.peak_bytes > case.gigabytes * 10**9:
        met = f"no, over {case.gigabytes} GB"
    memory = f"{ours.peak_bytes / 1e6:,.0f} MB" if ours.state == "finished" else ""
    return Row(case.work, size, _points(ours), _time(ours), memory, peer_time, ratio, aim, met, fault)


def _ratio_and_verdict(case: Case, ours: Measurement, theirs: Measurement) -> tuple[str, str]:
    if ours.reason or theirs.reason or ours.state == theirs.state == "stopped":
        return "", "unknown"
    ratio = theirs.seconds / ours.seconds
    if theirs.state == "stopped":
        return f"> {figure(ratio)}×", "yes, answers not compared" if ratio >= case.aim else "unknown"
    if ours.state == "stopped":
        return f"< {figure(ratio)}×", "no"
    if case.peer is OWN_FRONT and theirs.seconds <= _SLOW_FRONT_SECONDS:
        return f"{figure(ratio)}×", "no aim: the front takes under a second"
    return f"{figure(ratio)}×", "yes" if ratio >= case.aim else "no"


def _time(measured: Measurement) -> str:
    seconds = f"{figure(measured.seconds)} s"
    return {"finished": seconds, "stopped": f"> {seconds}"}.get(measured.state, measured.state)


def _points(ours: Measurement) -> str:
    counts = [len(front) for front in ours.fronts]
    if len(counts) > 1 and max(counts) > 1:
        return f"{sum(counts):,} (most {max(counts):,})"
    return f"{sum(counts):,}" if counts else ""
