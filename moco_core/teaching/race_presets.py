"""Generated problems of growing size, and the papers' comparisons on them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from random import Random

import pandas as pd

from moco_core.formats.frames import from_frame
from moco_core.generators import Recipe, generate
from moco_core.model.project import Project
from moco_core.model.settings import Settings
from moco_core.teaching import sources
from moco_core.teaching.examples import judged_by
from moco_core.teaching.race import EVERY_THRESHOLD, WHOLE_FRONT


@dataclass(frozen=True, eq=False)
class Preset:
    """``make`` takes a size and a seed. Without ``make``, the race is on the user's own problem."""

    title: str
    about: str
    concept: str = ""
    entrants: tuple[str, ...] = ()
    make: Callable[[int, int], Project] | None = None
    sizes: Sequence[int] = ()
    unit: str = "rows"
    source: str = ""


@lru_cache(maxsize=32)
def problems_of(preset: Preset, seed: int) -> dict[int, Project]:
    make = preset.make
    return {size: replace(make(size, seed), settings=Settings()) for size in preset.sizes} if make else {}


def _clients(size: int, seed: int) -> Project:
    places = Random(f"{size} {seed}").sample(
        [(x, y) for x in range(0, 101, 5) for y in range(0, 101, 5)], size
    )
    table = pd.DataFrame([(f"P{n}", *place) for n, place in enumerate(places, 1)], columns=["name", "x", "y"])
    return judged_by(
        Project("", from_frame(table), "location", facilities=3, metric="manhattan"), "distance:each"
    )


def _assignments(size: int, seed: int) -> Project:
    return generate(Recipe("assignment", "square", size, 3, 0, seed))


def _trees(size: int, seed: int) -> Project:
    project = generate(Recipe("tree", "complete", size, 3, 0, seed))
    return judged_by(project, "cost", "time:bottleneck", "risk:bottleneck")


def _routes(size: int, seed: int) -> Project:
    return generate(Recipe("path", "one-way grid", size, seed=seed))


PRESETS = {
    "ordered": Preset(
        "Ordered outcomes against ordered values",
        "Three sites among clients on a grid of step 5, with rectilinear distances, as in the paper. There, "
        "ordered values was far quicker, and ordered outcomes no better than big M.",
        "lex-max-ordering",
        ("big-m", "ordered-outcomes", "ordered-values"),
        _clients,
        (5, 10, 15, 20, 25),
        "clients",
        sources.OGRYCZAK,
    ),
    "bounds": Preset(
        "Shrinking bounds against the whole front",
        "The least sum of cubes over assignments with three costs. The paper counts 8 integer programs "
        "against 56. The linear programs are not counted, but take time too.",
        "utility",
        ("shrinking-bounds", WHOLE_FRONT),
        _assignments,
        (4, 5, 6, 7, 8),
        "workers",
        sources.OZLEN,
    ),
    "skipping": Preset(
        "Thresholds with and without skipping",
        "Spanning trees of complete graphs, with one sum and two bottlenecks. Without the paper's Lemmas 3.2 "
        "and 3.3, every pair of thresholds is solved.",
        "pareto",
        ("threshold", EVERY_THRESHOLD),
        _trees,
        (5, 7, 9, 11, 13),
        "nodes",
        sources.GORSKI,
    ),
    "routes": Preset(
        "Methods for the best worst case",
        "Routes across a one-way grid, with two costs that conflict.",
        "max-ordering",
        ("two-phase", "level-search"),
        _routes,
        (25, 100, 225, 400, 900),
        "nodes",
        sources.EHRGOTT_SKRIVER,
    ),
    "own": Preset("My problem", "The problem that is open on the Explore page, with its weights and scales."),
}
