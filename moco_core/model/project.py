"""A piece of work: named data, the question asked of it, and how to solve it."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import KW_ONLY, MISSING, Field, dataclass, field, fields, is_dataclass
from functools import cached_property
from hashlib import blake2b
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from moco_core.model.cells import as_text
from moco_core.model.choices import DEFAULT_DECIMALS
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError
from moco_core.model.family import Posed, family_of
from moco_core.model.objective import Objective
from moco_core.model.options import plain_options, unchangeable
from moco_core.model.problem import Problem, objectives_of
from moco_core.model.scenario import Scenario
from moco_core.model.settings import Settings

_data_keys: WeakKeyDictionary[Dataset, str] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Project(Posed):
    """Change one with `dataclasses.replace`.

    Unlike a `Problem` it may be unfinished, and it remembers the options of other families.
    """

    name: str
    dataset: Dataset
    family: str
    objectives: tuple[Objective, ...] = ()
    _: KW_ONLY
    # Those of the rules that are kept, but switched off.
    rules_off: tuple[str, ...] = ()
    settings: Settings = field(default_factory=Settings)
    description: str = ""
    scenarios: tuple[Scenario, ...] = ()

    def __post_init__(self) -> None:
        # Where that fails the project is unfinished, and `problem` says why.
        with suppress(InputError):
            object.__setattr__(self, "dataset", family_of(self).table_for(self))

    @property
    def data(self) -> Dataset:  # type: ignore[override]
        return self.dataset

    @property
    def options(self) -> dict[str, object]:
        """The keyword arguments of `Problem` that are set and that this family takes."""
        names = family_of(self).options
        options = {name: getattr(self, name) for name in names if getattr(self, name) is not None}
        if rules := tuple(rule for rule in self.rules or () if rule not in self.rules_off):
            options["rules"] = rules
        return options if self.decimals is DEFAULT_DECIMALS else {**options, "decimals": self.decimals}

    def problem(self) -> Problem:
        """Raises `InputError` while the project is unfinished."""
        objectives = () if family_of(self).chooses == "variables" else self.objectives
        return Problem(self.dataset, self.family, objectives, **self.options)  # type: ignore[arg-type]

    @cached_property
    def problem_key(self) -> str:
        """Equal keys mean the same problem, whatever the name and the settings.

        Saved views name the problem that they belong to by this key, so it must not change between releases.
        """
        objectives = [(o.column, o.kind, o.sense) for o in self.objectives]
        # Keys have always left out a stated 6, so the automatic choice is marked where it differs from that.
        options = {name: value for name, value in self.options.items() if (name, value) != ("decimals", 6)}
        if self.decimals is DEFAULT_DECIMALS and self._has_tiny_values():
            options["decimals"] = "automatic"
        return _digest(data_key(self.dataset), self.family, objectives, _content(options))

    def _has_tiny_values(self) -> bool:
        for name in {*(objective.column for objective in self.objectives), *(self.capacities or ())}:
            with suppress(InputError):
                if self.dataset.numbers(name, self.decimals).places > DEFAULT_DECIMALS:
                    return True
        return False

    @cached_property
    def key(self) -> str:
        """Equal keys mean the same result. It starts with `problem_key`."""
        return f"{self.problem_key}-{_digest(_content(self.settings))}"


def project_of(problem: Problem, settings: Settings, name: str = "Comparison") -> Project:
    options, objectives = unchangeable(plain_options(problem)), tuple(objectives_of(problem))
    return Project(
        name,
        problem.data,
        problem.family,
        objectives,
        decimals=problem.decimals,
        settings=settings,
        **options,
    )


def data_key(data: Dataset) -> str:
    """A digest of the content, worked out once for each dataset. Saving and opening leave it the same."""
    if data not in _data_keys:
        _data_keys[data] = _digest(_content(data))
    return _data_keys[data]


def _content(part: object) -> object:
    """Something whose repr leaves nothing out. A new field that is not set does not change it."""
    if isinstance(part, pd.DataFrame):
        labels = None if part.index.dtype.kind == "i" else _content(part.index)
        # A table with labels holds coordinates, which count as floats however they were given.
        return labels, [(name, _content(c.to_numpy(float) if labels else c)) for name, c in part.items()]
    if isinstance(part, pd.Series) and isinstance(part.dtype, pd.CategoricalDtype):
        return _content(part.cat.categories), _content(part.cat.codes.to_numpy())
    if isinstance(part, pd.Series | pd.Index):
        is_whole = part.dtype == np.int64 and len(part)
        return _content(part.to_numpy()) if is_whole else _digest(as_text(pd.Series(part)).tolist())
    if isinstance(part, np.ndarray):
        return blake2b(part.astype("<f8" if part.dtype.kind == "f" else "<i8").tobytes()).hexdigest()
    if is_dataclass(part):
        given = [
            (f.name, _content(getattr(part, f.name)), _default(f))
            for f in fields(part)
            if f.init and f.compare
        ]
        return [(name, content) for name, content, default in given if content != _content(default)]
    if isinstance(part, Mapping):
        return [(name, _content(value)) for name, value in part.items()]
    if isinstance(part, list | tuple | frozenset):
        return [_content(item) for item in (sorted(part) if isinstance(part, frozenset) else part)]
    return part if part is None or part is MISSING or isinstance(part, bool) else str(part)


def _default(of: Field[object]) -> object:
    return of.default if of.default_factory is MISSING else of.default_factory()


def _digest(*parts: object) -> str:
    return blake2b(repr(parts).encode(), digest_size=16).hexdigest()
