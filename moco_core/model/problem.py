"""A table, a rule that says which subsets of it are feasible, and the objectives."""

from collections.abc import Sequence
from dataclasses import dataclass

from moco_core.model.choices import METRICS, MOST_DECIMALS
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, require_one_of
from moco_core.model.family import Posed, all_families, family_of
from moco_core.model.names import find_column
from moco_core.model.objective import Objective, parse_objective
from moco_core.model.options import OPTIONS
from moco_core.model.scopes import rules_of


@dataclass(frozen=True, eq=False)
class Problem(Posed):
    """What to solve. An objective is an `Objective` or text such as ``"width:bottleneck:max"``.

    Each family takes some of the keywords, which mean what the command line's flags do. All take ``rules``.

    >>> import pandas as pd, moco_core
    >>> items = moco_core.from_frame(pd.DataFrame({"name": list("abc"), "kg": [4, 3, 2], "joy": [9, 5, 3]}))
    >>> problem = Problem(items, "knapsack", ["joy:sum:max"], capacities={"kg": 7}, rules=["b needs c"])
    >>> moco_core.solve(problem).best.elements
    (0, 2)
    """

    data: Dataset
    family: str
    objectives: Sequence[Objective | str] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.data, Dataset):
            raise InputError("The data must come from read(), from_frame() or from_networkx().")
        family = family_of(self)
        given = [self.objectives] if isinstance(self.objectives, str | Objective) else self.objectives
        parsed = (o if isinstance(o, Objective) else parse_objective(o, self.data.columns) for o in given)
        object.__setattr__(self, "objectives", tuple(parsed))
        if (written := self.data.as_written) is not None and any(
            find_column(o.column, written.columns) and not find_column(o.column, self.data.columns)
            for o in objectives_of(self)
        ):
            object.__setattr__(self, "data", written)
        if self.metric is not None:
            require_one_of("metric", self.metric, METRICS)
        if not isinstance(self.decimals, int) or not 0 <= self.decimals <= MOST_DECIMALS:
            raise InputError(f"The number of decimals must be a whole number from 0 to {MOST_DECIMALS}.")
        object.__setattr__(self, "data", family.table_for(self))
        for option in (name for name in OPTIONS if name not in (*family.options, "directed", "rules")):
            if getattr(self, option) is not None:
                owners = " or ".join(other.name for other in all_families() if option in other.options)
                raise InputError(
                    f"The option '{option}' belongs to the {owners} family, not to {self.family}."
                )
        is_program = family.chooses == "variables"
        if is_program and self.data.program is None:
            raise InputError("The program family needs an LP, MOP, MPS or MathOptFormat file, not a table.")
        if not is_program and self.data.program is not None:
            raise InputError("This file holds a linear program. Solve it with family='program'.")
        if is_program and self.objectives:
            raise InputError("A program's objectives come from its file. Leave out -o.")
        if not is_program and not self.objectives:
            raise InputError("Choose at least one objective, as in -o cost -o time.")
        rules = (self.rules,) if isinstance(self.rules, str) else tuple(self.rules or ())
        if not all(isinstance(rule, str) for rule in rules):
            raise InputError("A rule is a text, such as 'total cost <= 5000'.")
        object.__setattr__(self, "rules", tuple(dict.fromkeys(rules)) or None)
        rules_of(self)


def objectives_of(problem: Problem) -> list[Objective]:
    return [objective for objective in problem.objectives if isinstance(objective, Objective)]
