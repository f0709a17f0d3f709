"""How to solve a problem: the concept, the method, and what the outcomes mean."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import isnan

from moco_core.model.choices import CONCEPTS
from moco_core.model.errors import InputError, require_one_of
from moco_core.model.numbers import Number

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

    def __post_init__(self) -> None:
        require_one_of("concept", self.concept, CONCEPTS)
        if self.concept == "utility" and not self.utility:
            raise InputError("The utility concept needs a formula, as in utility='f1^2+f2^2'.")
        if self.concept != "utility" and self.utility is not None:
            raise InputError("A utility formula is only used with concept='utility'.")
        if self.time_limit is not None and (isnan(self.time_limit) or self.time_limit < 0):
            raise InputError("The time limit must be a number of seconds, 0 or more.")

    def for_concept(self, concept: str, utility: Utility | None = None, maximise: bool = False) -> "Settings":
        """The method was chosen for the former concept."""
        return replace(self, concept=concept, method="auto", utility=utility, maximise_utility=maximise)

    def for_other_objectives(self) -> "Settings":
        """Without what was said about each of the former ones."""
        concept = "pareto" if self.concept == "utility" else self.concept
        return replace(self.for_concept(concept), weights=None, reference=None)
