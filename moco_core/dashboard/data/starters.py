"""What a new project of each kind starts from."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import pandas as pd

from moco_core.analysis.defaults import new_project
from moco_core.formats.lp import read_lp
from moco_core.model.dataset import Dataset
from moco_core.model.objective import Objective
from moco_core.model.project import Project
from moco_core.model.settings import Settings

PROGRAM_TEXT = """\
\\ One line for each objective, then the constraints.
maximize profit: 5 chairs + 12 tables
minimize waste: 1 chairs + 4 tables
subject to
  wood: 2 chairs + 6 tables <= 40
  hours: 3 chairs + 4 tables <= 36
general
  chairs tables
end
"""


def empty_drawing() -> Project:
    """Not normalised, so that results match an exercise worked by hand."""
    no_nodes = pd.Categorical([], pd.Index([], dtype=str))
    no_cells = pd.array([], dtype="str")
    table = pd.DataFrame({"from": no_nodes, "to": no_nodes, "cost": no_cells, "time": no_cells})
    return Project(
        "My graph", Dataset(table), "path", (Objective("cost"), Objective("time")), settings=Settings()
    )


def program() -> Project:
    return new_project("My program", read_lp(PROGRAM_TEXT))


def _table(name: str, family: str, header: str, rows: Sequence[str]) -> Project:
    table = pd.DataFrame([row.split(",") for row in rows], columns=header.split(","), dtype=str)
    project = new_project(name, Dataset(table), family)
    return replace(project, decimals=2) if project.dataset.has_points else project


# By what the menu calls them.
STARTERS: dict[str, Callable[[], Project]] = {
    "Graph to draw": empty_drawing,
    "Table of options": partial(
        _table, "My options", "choice", "name,cost,time", ["A,2,9", "B,6,6", "C,9,1"]
    ),
    "Workers and tasks": partial(
        _table,
        "My assignment",
        "assignment",
        "worker,task,cost,time",
        ["Ann,Paint,2,7", "Ann,Wire,5,3", "Bo,Paint,6,2", "Bo,Wire,3,8"],
    ),
    "Items to pack": partial(
        _table,
        "My items",
        "knapsack",
        "name,profit,impact,weight",
        ["A,9,2,4", "B,3,8,4", "C,5,5,3", "D,4,4,5"],
    ),
    "Points to serve": partial(
        _table, "My sites", "location", "name,x,y", ["A,0,0", "B,4,3", "C,9,1", "D,7,8", "E,1,9"]
    ),
    "Linear program": program,
}
