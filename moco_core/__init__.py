"""Exact multi-objective combinatorial optimisation.

The names in ``__all__`` are the public API; the submodules are not.

>>> import pandas as pd, moco_core
>>> offers = pd.DataFrame({"price": [1, 6, 9], "days": [9, 6, 1]})
>>> problem = moco_core.Problem(moco_core.from_frame(offers), "choice", ["price", "days"])
>>> moco_core.solve(problem, concept="lex-max-ordering").best.values
(6, 6)
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from moco_core.formats.frames import from_frame, from_networkx
    from moco_core.formats.reading import read
    from moco_core.model.dataset import Dataset
    from moco_core.model.errors import InputError
    from moco_core.model.objective import Objective
    from moco_core.model.problem import Problem
    from moco_core.model.result import Result, Solution
    from moco_core.model.scenario import Change, Scenario
    from moco_core.solving import solve
    from moco_core.whatif.comparison import compare
    from moco_core.whatif.prices import price_rules

__all__ = [
    "Change",
    "Dataset",
    "InputError",
    "Objective",
    "Problem",
    "Result",
    "Scenario",
    "Solution",
    "compare",
    "from_frame",
    "from_networkx",
    "price_rules",
    "read",
    "solve",
]

# Loaded on first use, so that `moco --help` does not wait for pandas.
_HOMES = {
    "Change": "model.scenario",
    "Dataset": "model.dataset",
    "InputError": "model.errors",
    "Objective": "model.objective",
    "Problem": "model.problem",
    "Result": "model.result",
    "Scenario": "model.scenario",
    "Solution": "model.result",
    "compare": "whatif.comparison",
    "from_frame": "formats.frames",
    "from_networkx": "formats.frames",
    "price_rules": "whatif.prices",
    "read": "formats.reading",
    "solve": "solving",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'moco_core' has no attribute {name!r}")
    return getattr(import_module(f"moco_core.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
