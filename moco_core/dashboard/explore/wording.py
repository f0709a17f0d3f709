"""Plain names and one line of help for each choice."""

from typing import NamedTuple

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

FAMILIES = {
    "path": Choice("A route", "Each row is a link. Find a way from the start to the end."),
    "tree": Choice("A network that joins all", "Each row is a link. Join every node, with no loop."),
    "choice": Choice("One option from a list", "Each row is an alternative. Take exactly one."),
    "assignment": Choice("A matching", "Each row is an allowed pair. Match everyone on the smaller side."),
    "knapsack": Choice("Items within a budget", "Each row is an item. Take any that fit the capacities."),
    "location": Choice("Sites for facilities", "Open some sites. Each place is served by the nearest."),
    "program": Choice("A linear program", "The file gives the variables, constraints and objectives."),
}

KINDS = {"sum": "total", "bottleneck": "worst one", "kmax": "k-th worst", "each": "each one"}
KINDS_HELP = "\n\n".join(f"**{name.capitalize()}**: {GLOSSARY[kind].meaning}" for kind, name in KINDS.items())
SENSES = {"min": "minimise", "max": "maximise"}

NORMALISE_HELP = (
    f"{explained('normalise')} Without it, fairness compares raw numbers, such as euros with minutes."
)
POINTS_HELP = f"{explained('supported')} {explained('unsupported')}"
