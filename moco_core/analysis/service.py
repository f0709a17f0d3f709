"""A set of sites as tables: what each site takes on, and where each client goes."""

import numpy as np

from moco_core.families.location.service import service_of
from moco_core.model.numbers import off_grid
from moco_core.model.problem import Problem
from moco_core.model.result import Solution
from moco_core.model.sheet import Cell, Sheet


def service_sheets(problem: Problem, solution: Solution) -> tuple[Sheet, Sheet]:
    service = service_of(problem, solution.elements)
    places, distance, demand = service.places, service.distance, service.demand
    # A column of the data may share its name with one of ours.
    away, weight = (
        name + " " * (name in ("site", "client", "clients", "reach"))
        for name in (distance.name, demand.name + " " * (demand.name == distance.name) if demand else "")
    )
    sites: list[list[Cell]] = []
    for site in places.candidates.tolist():
        own = np.flatnonzero(service.sites == site)
        load = [off_grid(int(demand.integers[own].sum()), demand.places)] if demand else []
        farthest = off_grid(int(distance.integers[own].max(initial=0)), distance.places)
        sites.append([places.site_names[site], len(own), *load, farthest])
    clients: list[list[Cell]] = []
    for client, (name, is_out) in enumerate(zip(places.client_names, service.is_out_of_reach)):
        row: list[Cell] = [name, places.site_names[service.sites[client]]]
        row += [off_grid(int(c.integers[client]), c.places) for c in (distance, demand) if c]
        clients.append(row + ["out of reach" if is_out else "within"] * bool(service.beyond))
    weights = [weight] * bool(demand)
    return (
        Sheet("The set of sites", ["site", "clients", *weights, f"largest {distance.name}"], sites),
        Sheet("Each client", ["client", "site", away, *weights, *["reach"] * bool(service.beyond)], clients),
    )
