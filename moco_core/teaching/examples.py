"""The lessons' problems: three made up to be small enough for a projector, and the papers' own."""

from dataclasses import replace
from string import ascii_uppercase

import pandas as pd

from moco_core.formats.frames import from_frame
from moco_core.model.dataset import Dataset
from moco_core.model.objective import parse_objective
from moco_core.model.project import Project, data_key
from moco_core.model.settings import Settings
from moco_core.samples import SAMPLES
from moco_core.teaching.recording import Recorder, Recording

MADE_UP = "The data are made up."


def _network(links: str, places: dict[str, tuple[float, float]], **columns: list[int]) -> Dataset:
    ends = pd.DataFrame(map(tuple, links.split()), columns=["from", "to"])
    nodes = pd.DataFrame([(name, *place) for name, place in places.items()], columns=["name", "x", "y"])
    return from_frame(ends.assign(**columns), nodes=nodes)


def judged_by(project: Project, *objectives: str) -> Project:
    return replace(project, objectives=tuple(map(parse_objective, objectives)))


def _options(name: str, values: list[tuple[int, int]]) -> Project:
    table = pd.DataFrame([(n, *v) for n, v in zip(ascii_uppercase, values)], columns=["name", "time", "risk"])
    return judged_by(Project(name, from_frame(table), "choice", description=MADE_UP), "time", "risk")


def with_origin(project: Project) -> Project:
    """A sample, with a description that says where its data come from."""
    for sample in SAMPLES.values():
        if sample.title == project.name and not project.description:
            is_unchanged = data_key(sample.project().dataset) == data_key(project.dataset)
            origin = MADE_UP if sample.made_up else f"The data are {sample.source}."
            return replace(project, description=origin) if is_unchanged else project
    return project


def _from_paper(name: str) -> Project:
    return with_origin(SAMPLES[name].project())


_ROADS = _network(
    "SA SB AB AC BD CD CE DF EF ET FT AD CF",
    {
        "S": (0, 2),
        "A": (1, 4),
        "B": (1, 0),
        "C": (2.7, 4),
        "D": (2.7, 0),
        "E": (4.4, 4),
        "F": (4.4, 0),
        "T": (5.4, 2),
    },
    time=[5, 9, 9, 15, 6, 2, 11, 8, 1, 10, 2, 7, 2],
    risk=[9, 4, 1, 1, 13, 7, 8, 10, 15, 1, 15, 7, 15],
)
_CABLES = _network(
    "AB AD BC BD BE CE CF DE EF",
    {"A": (0, 2.8), "B": (2, 3.4), "C": (4, 2.8), "D": (0.2, 0), "E": (2.2, 0.3), "F": (4.2, 0)},
    cost=[11, 8, 7, 1, 3, 6, 11, 1, 4],
    delay=[16, 23, 34, 46, 35, 31, 20, 47, 42],
    risk=[2, 8, 7, 3, 1, 5, 4, 9, 6],
)
_VILLAGES = from_frame(
    pd.DataFrame(
        {
            "name": ["Ash", "Beech", "Cedar", "Elm", "Fir", "Holly", "Larch", "Oak"],
            "x": [2, 2, 4, 8, 0, 6, 6, 14],
            "y": [11, 7, 1, 10, 12, 2, 8, 6],
        }
    )
)

ROUTES = judged_by(
    Project("Routes from S to T", _ROADS, "path", source="S", target="T", description=MADE_UP), "time", "risk"
)
CABLES = judged_by(
    Project("Cables that join six towns", _CABLES, "tree", description=MADE_UP), "cost", "delay:bottleneck"
)
RISKY_CABLES = judged_by(CABLES, "cost", "delay:bottleneck", "risk:bottleneck")
CLINICS = judged_by(
    Project(
        "Clinics for eight villages",
        _VILLAGES,
        "location",
        facilities=3,
        decimals=0,
        description=f"{MADE_UP} Distances are rounded to whole km.",
    ),
    "distance:each",
)
ON_THE_LINE = _options("A point on the halving line", [(1, 9), (4, 4), (9, 1)])
ON_THE_EDGE = _options("A point on the hull's edge", [(2, 12), (12, 2), (5, 9), (8, 7), (10, 6), (7, 11)])
FIVE_OPTIONS = _from_paper("ehrgott-1")
FOUR_BOTTLENECKS = _from_paper("ehrgott-2")
THREE_OBJECTIVES = _from_paper("ehrgott-skriver")
CUBES = _from_paper("ozlen")


# Bounded, because each control of a lesson has only a few positions.
_solved: dict[str, Recording] = {}


def solved(project: Project, settings: Settings) -> Recording:
    """For the lessons' own problems, which are so small that the page can wait."""
    project = replace(project, settings=settings)
    if project.key not in _solved:
        _solved[project.key] = Recorder(project).result()
    return _solved[project.key]
