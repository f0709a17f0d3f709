"""Seeded instances of every family."""

from dataclasses import replace
from math import isqrt

import numpy as np
import pandas as pd

from benchmarks.instance import Instance
from moco_core.generators import Recipe, generate
from moco_core.model.linear import LinearProgram
from moco_core.model.options import site_counts

_ENDS = {"worker": "from", "task": "to"}
_MOST_COPIES = 3


def generated(family: str, shape: str, size: int, objectives: int = 2, seed: int = 1) -> Instance:
    # Independent objectives, as in the published knapsack and assignment instances.
    project = generate(Recipe(family, shape, size, objectives, correlation=0, seed=seed))
    if project.dataset.program is not None:
        return _covering(project.dataset.program)
    table = project.dataset.table.drop(columns="name", errors="ignore").rename(columns=_ENDS)
    return Instance(
        family,
        {name: _whole_numbers(cells) for name, cells in table.items()},
        [objective.column for objective in project.objectives],
        maximise=project.objectives[0].sense == "max",
        concept=project.settings.concept,
        directed=project.dataset.directed,
        queries=[[int(str(project.source)), int(str(project.target))]] if family == "path" else [],
        capacities={name: int(limit) for name, limit in (project.capacities or {}).items()},
        facilities=site_counts(project)[1] or 0,
        decimals=project.decimals if family == "location" else 0,
    )


def _whole_numbers(cells: pd.Series) -> np.ndarray:
    """Nodes, workers and tasks are known by the number in their name."""
    return cells.astype(str).str.lstrip("WT").to_numpy(np.int64)


def _covering(program: LinearProgram) -> Instance:
    """With variables of 0 or 1 it would only be a knapsack again, so they may go higher."""
    rows = {row.name: row.terms for row in program.objectives}
    rows |= {row.name: row.terms for row in program.constraints}
    columns = {name: np.array([int(terms[v]) for v in program.variables]) for name, terms in rows.items()}
    instance = Instance("program", columns, [objective.name for objective in program.objectives])
    demands = {row.name: _MOST_COPIES * int(row.lower or 0) for row in program.constraints}
    return replace(instance, demands=demands, most_copies=_MOST_COPIES)


def square_grid(nodes: int, concept: str) -> Instance:
    """From corner to corner, and of any size: the dashboard's generator stops at 50,000 nodes."""
    grid = np.arange(1, isqrt(nodes) ** 2 + 1).reshape(isqrt(nodes), -1)
    tails = np.concatenate([grid[:, :-1].ravel(), grid[:-1].ravel()])
    heads = np.concatenate([grid[:, 1:].ravel(), grid[1:].ravel()])
    cost, time = np.random.default_rng(1).integers(1, 100, (2, len(tails)))
    columns = {"from": tails, "to": heads, "cost": cost, "time": time}
    return Instance("path", columns, ["cost", "time"], concept=concept, queries=[[1, grid.size]])


def chain_of_forks(points: int) -> Instance:
    """Each fork charges its toll to one cost or the other, and the tolls can add up to any total."""
    tolls: list[int] = []
    while (left := points - 1 - sum(tolls)) > 0:
        tolls.append(min(2 ** len(tolls), left))
    forks = np.repeat(np.arange(1, len(tolls) + 1), 2)
    cost, time = 1 + np.kron(tolls, [1, 0]), 1 + np.kron(tolls, [0, 1])
    columns = {"from": forks, "to": forks + 1, "cost": cost, "time": time}
    return Instance("path", columns, ["cost", "time"], directed=True, queries=[[1, len(tolls) + 1]])
