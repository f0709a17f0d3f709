"""The words that users choose from. Free of heavy imports, for `moco --help`."""

from enum import IntEnum
from typing import Literal

# The registry: each name is a folder of `families/`, whose `family.py` holds a `FAMILY`.
FAMILIES = ("path", "tree", "tour", "choice", "assignment", "knapsack", "location", "program")
RowKind = Literal["items", "links", "pairs", "places", "variables"]
FRONT_CONCEPTS = ("pareto", "supported")
PICK_CONCEPTS = ("max-ordering", "lex-max-ordering", "lexicographic", "utility")
CONCEPTS = FRONT_CONCEPTS + PICK_CONCEPTS
METRICS = ("euclidean", "manhattan", "great-circle")
MOST_DECIMALS = 15
# Solutions listed besides the first of each point, unless more are asked for.
MOST_TIES = 1000


class Decimals(IntEnum):
    """Counts as 6, but unlike a stated 6 it lets a column of tiny values keep more. Test with ``is``."""

    AUTOMATIC = 6


DEFAULT_DECIMALS: int = Decimals.AUTOMATIC
