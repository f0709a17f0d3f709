"""Findings kept in a file, one line each, so that an interrupted batch can go on."""

import json
from dataclasses import asdict
from fractions import Fraction
from os import PathLike
from pathlib import Path
from typing import Any

from moco_core.formats.result_json import restored
from moco_core.model.choices import FRONT_CONCEPTS
from moco_core.model.errors import InputError
from moco_core.model.result import Conflict, Result, axes_of
from moco_core.model.scale import Axis
from moco_core.whatif.findings import SETTLED, Finding

_HEAD = b'{"format": "moco-journal", "version": 1}'


class Journal:
    """Lines are found by a digest of the base and the changes, so an edited scenario is solved again."""

    def __init__(self, path: str | PathLike[str]) -> None:
        self.path = Path(path)
        self._findings: dict[str, Finding] = {}
        try:
            lines = self.path.read_bytes().splitlines() if self.path.exists() else []
        except OSError as error:
            raise InputError(f"Cannot read {str(path)!r}: {error.strerror}.") from None
        if lines and lines[0] != _HEAD:
            raise InputError(f"{str(path)!r} is not the journal of a batch. Name a new file to resume from.")
        for line in lines[1:]:
            try:
                entry = json.loads(line)
                self._findings[entry["key"]] = _finding(entry)
            except (ValueError, KeyError, TypeError, ArithmeticError):
                continue  # cut off by a crash: that scenario is solved again
        self._append(b"" if lines else _HEAD)

    def get(self, key: str) -> Finding | None:
        return self._findings.get(key)

    def put(self, key: str, finding: Finding) -> None:
        if finding.status in SETTLED and key not in self._findings:
            self._findings[key] = finding
            self._append(b"\n" + json.dumps({"key": key, **_entry(finding)}, default=str).encode())

    def _append(self, content: bytes) -> None:
        try:
            with self.path.open("ab") as file:
                file.write(content)
        except OSError as error:
            raise InputError(f"Cannot write {str(self.path)!r}: {error.strerror}.") from None


def _entry(finding: Finding) -> dict[str, object]:
    result = finding.result
    assert result is not None
    plain = ("status", "concept", "method", "subproblems", "seconds", "notes", "weights", "reference")
    return {name: getattr(result, name) for name in plain} | {
        "axes": [asdict(axis) for axis in axes_of(result)],
        "solutions": [vars(solution) for solution in result.solutions],
        "conflict": result.conflict and vars(result.conflict),
        "best": result.best and vars(result.best),
        "base_pick": finding.base_pick and vars(finding.base_pick),
        "pick_text": finding.pick_text,
        "pick_origin": finding.pick_origin,
    }


def _finding(entry: dict[str, Any]) -> Finding:
    conflict = entry.get("conflict")
    is_whole_front = entry["status"] == "complete" and entry["concept"] in FRONT_CONCEPTS
    result = Result(
        **{name: entry[name] for name in ("status", "concept", "method", "subproblems", "seconds")},
        solutions=tuple(map(restored, entry["solutions"])),
        best=entry["best"] and restored(entry["best"]),
        weights=tuple(map(Fraction, entry["weights"])),
        reference=tuple(map(Fraction, entry["reference"])),
        bound=None,
        gap=None,
        notes=tuple(entry["notes"]),
        conflict=conflict and Conflict(tuple(conflict["rules"]), conflict["nearest"], conflict["is_minimal"]),
        slack=(0,) * len(entry["axes"]) if is_whole_front else None,
        steps=(),
        _axes=tuple(Axis(**axis) for axis in entry["axes"]),
    )
    base_pick = entry["base_pick"] and restored(entry["base_pick"])
    return Finding(result, "", base_pick, entry["pick_text"], tuple(entry["pick_origin"]))
