"""How to solve a problem: the concept, the method, and what the outcomes mean."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import isnan
from numbers import Integral

from moco_core.model.choices import CONCEPTS, FRONT_CONCEPTS, MOST_TIES
from moco_core.model.errors import InputError, quoted, require_one_of
from moco_core.model.numbers import Number, exact

Utility = str | Callable[..., Number]


@dataclass(frozen=True)
class Settings:
    """The options of `solve`, which explains them."""

    concept: str = "pareto"
    method: str = "auto"
    weights: Sequence[Number] | None = None
    reference: Sequence[Number] | None = None
    normalise: bool = False
    utility: Utility | None = None
    maximise_utility: bool = False
    time_limit: float | None = None
    within: Number | None = None
    all_ties: bool = False
    most_ties: int = MOST_TIES
    top: int | None = None

    @property
    def share(self) -> Fraction | None:
        """`within` as a number. None for a pick or a named method too, which are exact anyway."""
        if self.within is None:
            return None
        text = str(self.within).strip()
        share = exact(text.removesuffix("%"), "The slack") / (100 if text.endswith("%") else 1)
        if not 0 <= share < 1:
            raise InputError(
                f"The slack {quoted(text)} is not from 0% to under 100%. Write it as in within='1%'."
            )
        return share if (self.concept, self.method) == ("pareto", "auto") else None

    def __post_init__(self) -> None:
        require_one_of("concept", self.concept, CONCEPTS)
        if self.concept == "utility" and not self.utility:
            raise InputError("The utility concept needs a formula, as in utility='f1^2+f2^2'.")
        if self.concept != "utility" and self.utility is not None:
            raise InputError("A utility formula is only used with concept='utility'.")
        if self.time_limit is not None and (isnan(self.time_limit) or self.time_limit < 0):
            raise InputError("The time limit must be a number of seconds, 0 or more.")
        if sum([self.share is not None, self.all_ties, self.top is not None]) > 1:
            raise InputError("Give only one of within=SHARE, all_ties=True and top=K.")
        if self.top is not None and self.concept in FRONT_CONCEPTS:
            raise InputError(
                "A front has no order to take the best from. Add concept='lex-max-ordering', or another pick."
            )
        for name, count in (
            ("best solutions", 1 if self.top is None else self.top),
            ("ties", self.most_ties),
        ):
            if not isinstance(count, Integral) or count < 1:
                raise InputError(f"The number of {name} to list must be a whole number, 1 or more.")

    def for_concept(self, concept: str, utility: Utility | None = None, maximise: bool = False) -> "Settings":
        """Without the method, and what else suited only the former concept."""
        return replace(
            self,
            concept=concept,
            method="auto",
            utility=utility,
            maximise_utility=maximise,
            top=None if concept in FRONT_CONCEPTS else self.top,
        )

    def for_other_objectives(self) -> "Settings":
        """Without what was said about each of the former ones."""
        concept = "pareto" if self.concept == "utility" else self.concept
        return replace(self.for_concept(concept), weights=None, reference=None)
