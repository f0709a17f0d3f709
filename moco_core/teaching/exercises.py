"""A method's example with other numbers, drawn from a seed."""

from dataclasses import replace
from functools import lru_cache
from random import Random

from moco_core.model.project import Project
from moco_core.solving import solve
from moco_core.teaching.demos import Demo

_MOST_DRAWS = 12
_FEWEST_STEPS = 6


@lru_cache(maxsize=256)
def exercise(demo: Demo, seed: int) -> Project:
    """Two objectives may agree by chance, so those are drawn again while the method ends at once."""
    random = Random(f"{demo.name} {seed}")
    about = {"name": f"Exercise {seed}", "description": f"Made up at random from the seed {seed}."}
    for _ in range(_MOST_DRAWS):
        project = demo.on(replace(_redrawn(demo.example, random), **about))  # type: ignore[arg-type]
        if len(project.objectives) != 2 or _steps(project) >= _FEWEST_STEPS:
            break
    return project


def _steps(project: Project) -> int:
    return len(solve(project.problem(), **vars(project.settings), steps=True).steps)


def _redrawn(project: Project, random: Random) -> Project:
    """Each column of numbers keeps its range."""
    data, drawn = project.dataset, {}
    for name in data.columns:
        if name not in (data.named_ends or ()) and data.is_numeric(name):
            cells = data.numbers(name, 0).integers.tolist()
            drawn[name] = [random.randint(min(cells), max(cells)) for _ in cells]
    return replace(project, dataset=replace(data, table=data.table.assign(**drawn)))
