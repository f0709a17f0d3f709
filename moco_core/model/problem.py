"""A table, a rule that says which subsets of it are feasible, and the objectives."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass

from moco_core.model.choices import DEFAULT_DECIMALS, FAMILIES, METRICS, MOST_DECIMALS
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, require_one_of
from moco_core.model.numbers import Number
from moco_core.model.objective import Objective, parse_objective

_FAMILY_OF_OPTION = {
    "source": "path",
    "target": "path",
    "capacities": "knapsack",
    "facilities": "location",
    "metric": "location",
    "candidates": "location",
}


@dataclass(frozen=True, eq=False)
class Problem:
    """What to solve. An objective is an `Objective` or text such as ``"width:bottleneck:max"``."""

    data: Dataset
    family: str
    objectives: Sequence[Objective | str] = ()
    _: KW_ONLY
    source: object = None
    target: object = None
    directed: bool | None = None
    capacities: Mapping[str, Number] | None = None
    facilities: int | None = None
    metric: str | None = None
    candidates: Sequence[object] | None = None
    decimals: int = DEFAULT_DECIMALS

    def __post_init__(self) -> None:
        if not isinstance(self.data, Dataset):
            raise InputError("The data must come from read(), from_frame() or from_networkx().")
        require_one_of("problem family", self.family, FAMILIES)
        given = [self.objectives] if isinstance(self.objectives, str | Objective) else self.objectives
        parsed = (o if isinstance(o, Objective) else parse_objective(o, self.data.columns) for o in given)
        object.__setattr__(self, "objectives", tuple(parsed))
        if self.metric is not None:
            require_one_of("metric", self.metric, METRICS)
        if not isinstance(self.decimals, int) or not 0 <= self.decimals <= MOST_DECIMALS:
            raise InputError(f"The number of decimals must be a whole number from 0 to {MOST_DECIMALS}.")
        for option, family in _FAMILY_OF_OPTION.items():
            if getattr(self, option) is not None and family != self.family:
                raise InputError(
                    f"The option '{option}' belongs to the {family} family, not to {self.family}."
                )
        if self.family == "program" and self.data.program is None:
            raise InputError("The program family needs an LP, MOP, MPS or MathOptFormat file, not a table.")
        if self.family != "program" and self.data.program is not None:
            raise InputError("This file holds a linear program. Solve it with family='program'.")
        if self.family == "program" and self.objectives:
            raise InputError("A program's objectives come from its file. Leave out -o.")
        if self.family != "program" and not self.objectives:
            raise InputError("Choose at least one objective, as in -o cost -o time.")


def objectives_of(problem: Problem) -> list[Objective]:
    return [objective for objective in problem.objectives if isinstance(objective, Objective)]


def is_directed(problem: Problem) -> bool:
    return problem.data.directed if problem.directed is None else problem.directed
