"""Who goes where, once the sites are chosen."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from moco_core.engine.run import Run
from moco_core.families.location.columns import client_measures, is_of_clients
from moco_core.families.location.distances import distances
from moco_core.families.location.places import Places, places_of
from moco_core.model.dataset import COUNT, Column
from moco_core.model.kinds import Beyond, kind_named
from moco_core.model.numbers import Array
from moco_core.model.problem import Problem, objectives_of
from moco_core.model.scopes import rules_of


@dataclass(frozen=True, eq=False)
class Service:
    """The candidates of ``places`` are the open sites. The rest has an entry for each client."""

    places: Places
    # Its site's row among the sites, and how far that is.
    sites: Array
    distance: Column
    demand: Column | None
    # The objective that counts clients out of reach, if there is one.
    beyond: Beyond | None

    @property
    def is_out_of_reach(self) -> Array:
        if self.beyond is None:
            return np.zeros(len(self.sites), dtype=bool)
        return self.beyond.measured(self.distance).integers > 0


def service_of(problem: Problem, opened: Iterable[object]) -> Service:
    """Nearest is by the first of the clients' columns in use. Of equally near sites, the first serves."""
    places = places_of(problem).only([str(site) for site in opened])
    objectives = [o for o in objectives_of(problem) if is_of_clients(o.column, places.data)]
    counting = [(o.column, kind) for o in objectives if isinstance(kind := kind_named(o.kind), Beyond)]
    named = [column for column, _ in counting] + [objective.column for objective in objectives]
    named += [
        rule.column for rule in rules_of(problem) if rule.column and is_of_clients(rule.column, places.data)
    ]
    column = distances(problem, [*named, *client_measures(problem.data), COUNT][0], places, Run())
    nearest = np.where(column.integers < 0, np.iinfo(np.int64).max, column.integers).argmin(axis=1)
    return Service(
        places,
        places.candidates[nearest],
        Column(column.name, column.integers[np.arange(len(nearest)), nearest], column.places),
        None if problem.demand is None else places.demand(problem.demand, problem.decimals),
        counting[0][1] if counting else None,
    )
