"""What readers infer beyond the letter of a file. Each guess leaves a note and can be switched off."""

from typing import Self

ALL = "all"
# The name that switches a guess off, and what it does.
GUESSES = {
    "direction": "Find the one-way edges",
    "reverse-costs": "Use reverse costs for the way back",
    "summary-rows": "Leave out totals, averages and weights",
    "merged-cells": "Fill merged cells",
    "two-row-header": "Join a header of two rows",
    "durations": "Convert durations to the column's unit",
    "formulas": "Distrust formulas that are all 0",
    "full-width": "Join full-width and plain names",
    "zeros": "Take a 0 in a full matrix for no edge",
}


class Guess(str):
    """A note that knows its ``kind``, so that a page can show the ``finding`` beside its switch."""

    kind: str
    finding: str

    def __new__(cls, kind: str, finding: str) -> Self:
        note = super().__new__(cls, f"{finding} If that is wrong, use no_guess='{kind}'.")
        note.kind, note.finding = kind, finding
        return note

    def __reduce__(self) -> tuple[type, tuple[str, str]]:
        return type(self), (self.kind, self.finding)
