"""A problem as plain whole numbers, which a side can read without `moco_core`."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

Point = tuple[int, ...]
# One list of points for each query of a path instance, and a single list for any other.
Fronts = list[list[Point]]
Solve = Callable[[], Fronts]


@dataclass(frozen=True, eq=False)
class Instance:
    """Edges and worker, task pairs have the columns ``from`` and ``to``; places have ``x`` and ``y``."""

    family: str
    columns: dict[str, np.ndarray]
    objectives: list[str]
    maximise: bool = False
    concept: str = "pareto"
    directed: bool = False
    queries: list[list[int]] = field(default_factory=list)
    capacities: dict[str, int] = field(default_factory=dict)
    # A program takes each row up to `most_copies` times, until these columns reach their totals.
    demands: dict[str, int] = field(default_factory=dict)
    most_copies: int = 1
    facilities: int = 0
    # In siting, which has a row for each client and site: how far any client may have to go; 0 for no limit.
    radius: int = 0
    # A location's values are in units of 10 ** -decimals.
    decimals: int = 0

    @property
    def costs(self) -> np.ndarray:
        return np.column_stack([self.columns[name] for name in self.objectives])


def write_instances(instances: Sequence[Instance], path: Path) -> None:
    # Read back as lists, a million-node graph would set the side's peak memory, so columns are text.
    path.write_text(
        json.dumps([vars(i) for i in instances], default=lambda column: " ".join(map(str, column.tolist())))
    )


def read_instances(path: Path) -> list[Instance]:
    records = json.loads(path.read_text())
    for record in records:
        record["columns"] = {
            name: np.fromstring(text, dtype=np.int64, sep=" ") for name, text in record["columns"].items()
        }
    return [Instance(**record) for record in records]
