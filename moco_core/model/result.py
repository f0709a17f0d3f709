"""What a solve returns, in the user's units and signs."""

from dataclasses import KW_ONLY, dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Literal

import pandas as pd

from moco_core.model.scale import Axis

if TYPE_CHECKING:
    from moco_core.model.steps import Step

Status = Literal["complete", "approximate", "partial", "infeasible", "unbounded"]
Values = tuple[int | Decimal, ...]
Elements = tuple[int, ...] | tuple[str, ...] | dict[str, int | Decimal]


@dataclass(frozen=True)
class Solution:
    """``elements`` are 0-based rows (a path's in travel order), site names, or ``{variable: value}``.

    ``supported`` says whether a weighted sum with positive weights finds the point. It is None
    unless the whole front is known.
    """

    values: Values
    elements: Elements
    supported: bool | None = None


@dataclass(frozen=True)
class Conflict:
    """Rules that no solution keeps together. If ``is_minimal``, some solution keeps all but any one.

    ``nearest`` maps a limit among them to the nearest that would end the conflict.
    """

    rules: tuple[str, ...]
    nearest: dict[str, str]
    is_minimal: bool


@dataclass(frozen=True)
class Result:
    """What `solve` returns. ``status`` says what is proved, and ``notes`` what was guessed or why it ended.

    ``solutions`` are in the data's units and signs. ``best`` is the concept's pick;
    of a front, its lex-max-ordering point.

    ``bound`` and ``gap`` are set when a single pick stops early. They measure what the concept ranks by
    first: the worst outcome, the first objective, or the utility. ``conflict`` is set when rules leave no
    solution. For every point of the true front, some listed solution is worse by at most ``slack`` in each
    objective; that is None for a pick, and while no bound is proved.
    """

    _: KW_ONLY
    status: Status
    concept: str
    method: str
    solutions: tuple[Solution, ...]
    best: Solution | None
    weights: tuple[Fraction, ...]
    reference: tuple[Fraction, ...]
    bound: Fraction | None
    gap: Fraction | None
    subproblems: int
    seconds: float
    notes: tuple[str, ...]
    conflict: Conflict | None = None
    slack: Values | None = None
    steps: tuple["Step", ...] = field(repr=False)
    _axes: tuple[Axis, ...] = field(repr=False)

    @property
    def objectives(self) -> tuple[str, ...]:
        """A distinct name for each entry of a solution's values."""
        return tuple(axis.label for axis in self._axes)

    def to_frame(self) -> pd.DataFrame:
        """One row a solution. Decimals become floats; `solutions` keeps them exact."""
        rows = [
            [*(v if isinstance(v, int) else float(v) for v in s.values), s.supported, s.elements]
            for s in self.solutions
        ]
        return pd.DataFrame(rows, columns=[*self.objectives, "supported", "elements"])


def axes_of(result: Result) -> tuple[Axis, ...]:
    return result._axes
