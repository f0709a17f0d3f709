"""Plain names and one line of help for each choice."""

from typing import NamedTuple

from moco_core.model.kinds import KINDS
from moco_core.teaching.glossary import GLOSSARY, explained


class Choice(NamedTuple):
    name: str
    help: str


CONCEPTS = {
    "pareto": Choice("All trade-offs", explained("pareto")),
    "supported": Choice("Weighted sums", f"{explained('supported')} Their corners are listed."),
    "max-ordering": Choice("Best worst case", explained("max-ordering")),
    "lex-max-ordering": Choice("Fairest", explained("lex-max-ordering")),
    "lexicographic": Choice("In order", explained("lexicographic")),
    "utility": Choice("My formula", explained("utility")),
}

KINDS_HELP = "\n\n".join(
    f"**{kind.title.capitalize()}**: {GLOSSARY[name].meaning}" for name, kind in KINDS.items()
)
SENSES = {"min": "minimise", "max": "maximise"}

NORMALISE_HELP = (
    f"{explained('normalise')} Without it, fairness compares raw numbers, such as euros with minutes."
)
POINTS_HELP = f"{explained('supported')} {explained('unsupported')}"
