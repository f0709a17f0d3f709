"""PySAL spopt's four models on HiGHS with a gap of 0. Its time includes building the model, as ours does."""

from typing import Any

import numpy as np
import pulp
from spopt.locate import LSCP, MCLP, PCenter, PMedian

from benchmarks.instance import Fronts, Instance, Solve

PACKAGES = ("spopt", "pulp", "highspy")


def prepare(instance: Instance) -> Solve:
    distances = instance.columns["distance"].reshape(-1, instance.columns["site"].max() + 1)
    people, count = instance.columns["people"][:: distances.shape[1]], instance.facilities
    kind, _, radius = instance.objectives[0].partition("=")
    models: dict[str, tuple[Any, Any]] = {
        "distance:sum": (lambda: PMedian.from_cost_matrix(distances, people, count), lambda d: people @ d),
        "distance:bottleneck": (lambda: PCenter.from_cost_matrix(distances, count), np.max),
        "distance:beyond": (
            lambda: MCLP.from_cost_matrix(distances, people, int(radius), count),
            lambda nearest: people @ (nearest > int(radius)),
        ),
        "sites": (lambda: LSCP.from_cost_matrix(distances, instance.radius), None),
    }
    build, value = models[kind]

    def solve() -> Fronts:
        model = build().solve(pulp.HiGHS(msg=False, gapRel=0), results=False)
        is_open = np.array([site.value() > 0.5 for site in model.fac_vars])
        return [[(int(value(distances[:, is_open].min(axis=1)) if value else is_open.sum()),)]]

    return solve
