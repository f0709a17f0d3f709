"""The problems that ship with the dashboard: the papers' examples and made-up, lifelike ones."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from moco_core.formats.reading import read
from moco_core.model.dataset import Dataset
from moco_core.model.objective import parse_objective
from moco_core.model.project import Project
from moco_core.model.scenario import Change, Scenario
from moco_core.model.settings import Settings

_PACKAGE = Path(__file__).resolve().parent
_CHECKOUT = _PACKAGE.parent / "sample_data"
_BUNDLED = _PACKAGE / "_bundled" / "sample_data"
FOLDER = _BUNDLED if _BUNDLED.is_dir() else _CHECKOUT

_ON_EQUAL_SCALES = Settings(normalise=True)


@dataclass(frozen=True, eq=False)
class Sample:
    """``source`` names the paper that the figures come from; a made-up sample has none."""

    title: str
    notice: str
    files: tuple[str, ...]
    family: str
    objectives: Sequence[str] = ()
    settings: Settings = _ON_EQUAL_SCALES
    options: Mapping[str, Any] = field(default_factory=dict)
    source: str = ""
    scenarios: tuple[Scenario, ...] = ()

    @property
    def made_up(self) -> bool:
        return not self.source

    def project(self) -> Project:
        return Project(
            name=self.title,
            dataset=_dataset(self.files),
            family=self.family,
            objectives=tuple(map(parse_objective, self.objectives)),
            settings=self.settings,
            scenarios=self.scenarios,
            **self.options,
        )


@cache
def _dataset(files: tuple[str, ...]) -> Dataset:
    return read(*(FOLDER / name for name in files))


_ROADS = ("hazardous-goods-roads.csv", "hazardous-goods-towns.csv")
_ENDS = {"source": "Refinery", "target": "Harbour"}
_ROAD_SCENARIOS = (
    Scenario("Weak bridges shut", [Change.close(where="bridge limit < 30")]),
    Scenario("Rush hour in towns", [Change.scale("time (min)", 2, where="exposure >= 900")]),
    Scenario(
        "New bypass",
        [Change.add({"from": "Fenton", "to": "Penn", "time (min)": 27, "exposure (people)": 850})],
    ),
)
_FIBRE = ("fibre-links.csv", "fibre-towns.csv")
_EHRGOTT = "Ehrgott's paper on lexicographic max-ordering"

SAMPLES: dict[str, Sample] = {
    "hazardous-goods": Sample(
        "Hazardous-goods route",
        "The fairest route lies inside the triangle: no weighted sum of time and exposure finds it.",
        _ROADS,
        "path",
        ("time (min)", "exposure (people)"),
        options=_ENDS,
        scenarios=_ROAD_SCENARIOS,
    ),
    "heavy-load": Sample(
        "Heavy load over weak bridges",
        "A route is only as strong as its weakest bridge, which is marked on the map.",
        _ROADS,
        "path",
        ("time (min)", "exposure (people)", "bridge limit (t):bottleneck:max"),
        options=_ENDS,
    ),
    "islands": Sample(
        "Island delivery, with rules",
        "The fastest route takes three ferries and misses the market. Switch the rules off to see it.",
        ("island-links.csv", "island-stops.csv"),
        "path",
        ("time (min)", "cost (€)"),
        options={
            "source": "Depot",
            "target": "Lighthouse",
            "rules": ("count <= 1 where mode = ferry", "via Market"),
        },
    ),
    "fibre-backbone": Sample(
        "Fibre backbone",
        "Each cut in the longest link, which sets the signal loss, has its price.",
        _FIBRE,
        "tree",
        ("cost (k€)", "length (km):bottleneck"),
    ),
    "fibre-amplifiers": Sample(
        "Fibre with two amplifiers",
        "Amplifiers serve the two longest links, so only the third longest counts.",
        _FIBRE,
        "tree",
        ("cost (k€)", "length (km):kmax=3"),
    ),
    "radio-relay": Sample(
        "A reliable radio relay",
        "The links' chances multiply. So the route with the best weakest link is not the most reliable.",
        ("relay-links.csv", "fibre-towns.csv"),
        "path",
        ("rent (€/day)", "reliability:product:max"),
        options={"source": "Alder", "target": "Pike"},
    ),
    "fibre-five": Sample(
        "Fibre for five towns",
        "Only the marked towns must be joined. The network with the fewest faults takes in five others.",
        _FIBRE,
        "tree",
        ("cost (k€)", "faults (per year)"),
        options={"terminals": ("Alder", "Cedar", "Dunmore", "Moor", "Pike")},
    ),
    "mobile-library": Sample(
        "A mobile library's round",
        "Fast roads drain the battery: the quickest round takes 24% more energy than the thriftiest.",
        ("library-roads.csv", "library-stops.csv"),
        "tour",
        ("time (min)", "energy (kWh)"),
        scenarios=(Scenario("Valley road shut", [Change.close("Ford", "Cliffe")]),),
    ),
    "suppliers": Sample(
        "Choosing a supplier",
        "Egret and Ibis are missing from the front: another offer beats each on every count.",
        ("suppliers.csv",),
        "choice",
        ("price (€)", "delivery (days)", "warranty (months):sum:max"),
    ),
    "technicians": Sample(
        "Technicians to jobs",
        "Not everyone can take every job. Swapping two jobs trades travel against cost.",
        ("technicians.csv",),
        "assignment",
        ("travel (min)", "cost (€)"),
    ),
    "workloads": Sample(
        "Fair workloads for five fitters",
        "The least total piles work on the fastest fitters. Lex-MO lightens the heaviest week first.",
        ("fitters.csv",),
        "assignment",
        ("work (h):each=fitter",),
        Settings(concept="lex-max-ordering"),
        {"assign_each": "job", "rules": ("total work <= available per fitter",)},
    ),
    "town-projects": Sample(
        "A town's project budget",
        "Both objectives are maximised, so better is up and to the right. Two capacities limit the choice.",
        ("town-projects.csv",),
        "knapsack",
        ("CO2 saved (t):sum:max", "residents served:sum:max"),
        options={"capacities": {"cost (k€)": 1800, "staff (months)": 85}},
    ),
    "county-budget": Sample(
        "County budget, with rules",
        "With the budget as its only rule, the pick has a pool without parking and skips the hills.",
        ("county-projects.csv",),
        "knapsack",
        ("jobs:sum:max", "residents served:sum:max"),
        options={"rules": ("total cost <= 1600", "count >= 1 per region", "Pool needs Car park")},
    ),
    "clinics": Sample(
        "Fair sites for three clinics",
        "The least total distance leaves remote villages far out. Lex-MO serves the worst-off first.",
        ("villages.csv",),
        "location",
        ("distance:each",),
        Settings(concept="lex-max-ordering"),
        {"facilities": 3, "metric": "euclidean", "decimals": 1},
    ),
    "ambulances": Sample(
        "Ambulance stations",
        "More rent leaves fewer people over 15 minutes away. The last ones are the dearest to reach.",
        ("ambulance-times.csv", "ambulance-villages.csv", "ambulance-sites.csv"),
        "location",
        ("rent (k€)", "time (min):beyond=15"),
        options={"demand": "people"},
    ),
    "workshop": Sample(
        "Workshop plan",
        "The cheapest way to meet the sales target leaves the most offcuts.",
        ("workshop.lp",),
        "program",
    ),
    "ehrgott-1": Sample(
        "Paper: five alternatives",
        "Alternatives c, d and e tie on the worst value, 7. Only c wins once the next worst values count.",
        ("ehrgott-example-1.csv",),
        "choice",
        ("f1", "f2", "f3", "f4", "f5"),
        Settings(concept="lex-max-ordering"),
        source=f"Example 1 of {_EHRGOTT}",
    ),
    "ehrgott-2": Sample(
        "Paper: four bottlenecks",
        "Four trees are Pareto optimal. Sorted worst first, the best has the values 4, 4, 3, 1.",
        ("ehrgott-example-2.csv",),
        "tree",
        tuple(f"w{number}:bottleneck" for number in range(1, 5)),
        Settings(concept="lex-max-ordering", method="restricted-bottleneck"),
        source=f"Example 2 of {_EHRGOTT}, with weights rebuilt from its Table 2",
    ),
    "ehrgott-skriver": Sample(
        "Paper: pairs are not enough",
        "The first alternative has the least worst value, yet it wins on no pair of objectives.",
        ("ehrgott-skriver-example-1.csv",),
        "choice",
        ("f1", "f2", "f3"),
        Settings(concept="max-ordering"),
        source="Example 1 of Ehrgott and Skriver's paper on two-phase max-ordering",
    ),
    "ozlen": Sample(
        "Paper: a nonlinear utility",
        "The sum of cubes is least at 96, 186, 204: proved without finding all 15 trade-offs.",
        ("ozlen-assignment.csv",),
        "assignment",
        ("c1", "c2", "c3"),
        Settings(concept="utility", method="shrinking-bounds", utility="f1^3+f2^3+f3^3"),
        source="Table 1 of Ozlen, Azizoğlu and Burton's paper on nonlinear utility, with one cost corrected",
    ),
}

FIRST_SAMPLE = SAMPLES["hazardous-goods"]
