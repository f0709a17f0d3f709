"""Sites to open; each client goes to the nearest."""

import pandas as pd

from moco_core.engine.run import Run
from moco_core.families.instance import Instance
from moco_core.families.location.instance import location_instance
from moco_core.model.dataset import Dataset
from moco_core.model.family import Family, Posed, is_directed
from moco_core.model.problem import Problem


class LocationFamily(Family):
    name = "location"
    title, help = "Sites for facilities", "Open some sites. Each place is served by the nearest."
    noun, element, row_meaning = "set of sites", "a site", "a point or edge; place sites"
    options = ("facilities", "metric", "candidates", "directed")
    rows, chooses, member = "places", "sites", "client"

    def instance(self, problem: Problem, run: Run) -> Instance:
        return location_instance(problem, run)

    def has_links(self, data: Dataset) -> bool:
        return not data.has_points

    def is_one_way(self, posed: Posed) -> bool:
        return is_directed(posed)

    def elements(self, posed: Posed) -> Dataset:
        data = posed.data
        return (
            data
            if data.has_points
            else Dataset(pd.DataFrame({"site": data.network.nodes}), name_column="site")
        )


FAMILY = LocationFamily()
