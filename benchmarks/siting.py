"""Clients and sites that lie evenly in a square of 1,000 by 1,000, at rounded distances."""

import numpy as np

from benchmarks.instance import Instance

_CLIENTS_A_SITE = 10


def _instance(clients: np.ndarray, sites: np.ndarray, people: np.ndarray, **question: object) -> Instance:
    distances = np.rint(np.linalg.norm(clients[:, None] - sites, axis=2)).astype(np.int64)
    client, site = np.indices(distances.shape).reshape(2, -1)
    columns = {"client": client, "site": site, "distance": distances.ravel(), "people": people[client]}
    return Instance("siting", columns, **question)  # type: ignore[arg-type]


def apart(count: int, objective: str, facilities: int, concept: str = "pareto", seed: int = 1) -> Instance:
    """With no number of sites, every client must be within a radius that grows as the sites thin out."""
    random = np.random.default_rng(seed)
    clients = random.uniform(0, 1000, (count, 2))
    sites = random.uniform(0, 1000, (max(count // _CLIENTS_A_SITE, facilities + 1), 2))
    reach = np.linalg.norm(clients[:, None] - sites, axis=2).min(axis=1).max()
    radius = 0 if facilities else max(250, int(reach) + 1)
    people = random.integers(1, 100, count)
    return _instance(
        clients, sites, people, objectives=[objective], facilities=facilities, radius=radius, concept=concept
    )


def among(count: int, facilities: int, seed: int) -> Instance:
    """Every point is a client of weight 1, and a site."""
    points = np.random.default_rng(seed).uniform(0, 1000, (count, 2))
    objectives = ["distance:sum", "distance:kmax=5"]
    return _instance(
        points, points, np.ones(count, dtype=np.int64), objectives=objectives, facilities=facilities
    )
