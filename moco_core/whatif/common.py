"""The solutions that several variants share, as one problem with objectives from all of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial, reduce

import numpy as np
import pandas as pd

from moco_core.engine.run import Observer, Run
from moco_core.families.location.distances import Places, places_of
from moco_core.families.location.instance import Location
from moco_core.formats.programs import program_dataset
from moco_core.model.errors import quoted
from moco_core.model.family import has_links
from moco_core.model.linear import LinearProgram, Variable
from moco_core.model.numbers import Array, exact
from moco_core.model.objective import Objective
from moco_core.model.result import Elements, Result
from moco_core.model.settings import Settings
from moco_core.whatif import programs, tables
from moco_core.whatif.matchings import Sides
from moco_core.whatif.restricted import InstanceSolver, with_sites_open
from moco_core.whatif.solving import infeasible, solve_variant
from moco_core.whatif.variant import Variant

_NOTHING_SHARED = "The scenarios leave too few elements in common."


@dataclass(frozen=True)
class Goal:
    """One objective of one variant, and how its outcome is measured."""

    variant: int
    objective: int
    weight: Fraction
    reference: Fraction


def why_nothing_in_common(names: Sequence[str], variants: Sequence[Variant]) -> str:
    """Set when a scenario has no solution, or asks for another kind of thing than the base does."""
    for name, variant in zip(names, variants):
        if variant.impossible:
            return f"In {quoted(name)}: {variant.impossible}"
        if unlike := unlike_base(variants[0], variant):
            return f"{quoted(name)} {unlike}, so no one solution can serve both it and the base."
    return ""


def unlike_base(base: Variant, variant: Variant) -> str:
    """How the scenario asks for something that no solution of the base can be; empty if it does not."""
    old, new = base.project, variant.project
    if old.family == "path" and _ends(base) != _ends(variant):
        return "has other ends"
    if old.family == "location" and old.facilities != new.facilities:
        return "opens another number of sites"
    if old.family == "tree" and set(old.dataset.network.nodes) != set(new.dataset.network.nodes):
        return "joins other nodes"
    if old.family == "assignment" and not variant.impossible:
        before, after = (len(Sides(project.dataset).names) for project in (old, new))
        return "" if before == after else "needs another number of pairs"
    return ""


def _ends(variant: Variant) -> list[str]:
    project, network = variant.project, variant.project.dataset.network
    return [network.nodes[network.find(end, "end")] for end in (project.source, project.target)]


def solve_in_common(
    variants: Sequence[Variant], goals: Sequence[Goal], time_limit: float | None, observer: Observer | None
) -> tuple[Result, Elements | None]:
    """The lex-max-ordering pick over the goals, with its elements in the terms of the first variant."""
    weights, reference = [goal.weight for goal in goals], [goal.reference for goal in goals]
    settings = Settings("lex-max-ordering", weights=weights, reference=reference, time_limit=time_limit)
    family = variants[0].project.family
    if family == "location":
        result = _solve_for_sites(variants, goals, settings, observer)
        return result, result.best.elements if result.best else None
    shared = (_shared_program if family == "program" else _shared_rows)(variants, goals)
    result = solve_variant(replace(shared, project=replace(shared.project, settings=settings)), observer)
    return result, shared.in_base(result.best.elements) if result.best else None


def _shared_rows(variants: Sequence[Variant], goals: Sequence[Goal]) -> Variant:
    base = variants[0].project
    rows = reduce(np.intersect1d, (variant.origin for variant in variants))
    forced = np.unique(
        [row for variant in variants for row in variant.origin[np.array(variant.forced, dtype=np.int64)]]
    )
    data = tables.prepared(base.dataset, has_links(base))
    too_few = not len(rows) and base.family not in ("path", "knapsack", "tree")
    if too_few or not np.isin(forced, rows).all():
        return Variant(base, rows, (), _NOTHING_SHARED)
    if base.family == "assignment" and Sides(data).why_unmatchable(rows):
        return Variant(base, rows, (), _NOTHING_SHARED)

    # A last row that cannot be chosen keeps each scenario's own value for "fewer than k elements".
    spare = base.family in ("path", "knapsack", "tree")
    columns: dict[str, object] = {}
    own = [variant.own_rows(rows.tolist()) for variant in variants]

    def add_column(name: str, place: int, source: str, last: int = 0) -> None:
        column = variants[place].project.dataset.numbers(source, base.decimals)
        columns[name] = tables.cells_of(
            np.append(column.integers[own[place]], [last][:spare]).astype(np.int64), column.places
        )

    objectives = []
    for number, goal in enumerate(goals):
        project = variants[goal.variant].project
        objective = project.objectives[goal.objective]
        values = project.dataset.numbers(objective.column, base.decimals).integers
        best = values.min(initial=0) if objective.sense == "min" else values.max(initial=0)
        add_column(
            name := f"outcome {number}",
            goal.variant,
            objective.column,
            0 if objective.kind == "sum" else best,
        )
        objectives.append(Objective(name, objective.kind, objective.sense))
    capacities = {}
    if base.family == "knapsack":
        columns["spare"], capacities["spare"] = np.append(np.zeros(len(rows), dtype=np.int64), 1), Fraction(0)
        tightest: dict[tuple[int, bytes], str] = {}
        for place, variant in enumerate(variants):
            for source, limit in (variant.project.capacities or {}).items():
                column = variant.project.dataset.numbers(source, base.decimals)
                content = (column.places, column.integers[own[place]].tobytes())
                add_column(name := tightest.setdefault(content, f"size {len(tightest)}"), place, source)
                capacities[name] = min(room := exact(limit, "A capacity"), capacities.get(name, room))
    if has_links(base):
        columns |= _end_columns(variants, rows, spare)
    terminals = frozenset().union(*(variant.project.dataset.terminals for variant in variants))
    ends = ("from", "to") if has_links(base) else None
    shared = replace(
        data, table=pd.DataFrame(columns), ends=ends, terminals=terminals, row_numbers=None, name_column=None
    )
    project = replace(base, dataset=shared, objectives=tuple(objectives), capacities=capacities or None)
    return Variant(project, np.append(rows, -1), tuple(np.flatnonzero(np.isin(rows, forced)).tolist()))


def _end_columns(variants: Sequence[Variant], rows: Array, spare: bool) -> dict[str, object]:
    network = variants[0].project.dataset.network
    return {
        end: pd.Categorical.from_codes(np.append(nodes[rows], [0][:spare]).astype(np.int64), network.nodes)
        for end, nodes in (("from", network.tails), ("to", network.heads))
    }


def _shared_program(variants: Sequence[Variant], goals: Sequence[Goal]) -> Variant:
    """A variable that some scenario lacks stays at 0."""
    parts = [programs.program_of(variant.project.dataset) for variant in variants]
    absent = Variable(Fraction(0), Fraction(0))
    variables = {
        name: reduce(programs.narrowed, (part.variables.get(name, absent) for part in parts))
        for name in dict.fromkeys(name for part in parts for name in part.variables)
    }
    distinct = {(tuple(c.terms.items()), c.lower, c.upper): c for part in parts for c in part.constraints}
    program = LinearProgram(
        variables,
        [replace(constraint) for constraint in distinct.values()],
        [replace(parts[g.variant].objectives[g.objective], name=f"outcome {n}") for n, g in enumerate(goals)],
    )
    project = replace(variants[0].project, dataset=program_dataset(program))
    return Variant(project, np.arange(len(variables)), (), programs.contradiction(program))


def _solve_for_sites(
    variants: Sequence[Variant], goals: Sequence[Goal], settings: Settings, observer: Observer | None
) -> Result:
    base = variants[0].project
    allowed = [places_of(variant.project.problem()) for variant in variants]
    sites = set.intersection(*({places.names[site] for site in places.sites} for places in allowed))
    forced = {site for variant in variants for site in variant.forced}
    if not forced <= sites or len(sites) < (base.facilities or 0):
        return infeasible(base, _NOTHING_SHARED)
    problem = replace(base, objectives=tuple(base.objectives[goal.objective] for goal in goals)).problem()
    return InstanceSolver(
        problem, settings, observer, partial(_shared_sites, variants, goals, sites)
    ).result()


def _shared_sites(variants: Sequence[Variant], goals: Sequence[Goal], sites: set[str], run: Run) -> Location:
    """Each scenario measures its own clients over its own distances."""
    names = sorted(sites)
    parts = [
        with_sites_open(replace(variant.project, candidates=tuple(names)).problem(), variant.forced, run)
        for variant in variants
    ]
    orders = [np.argsort(np.array(part.places.names, dtype=object)[part.places.sites]) for part in parts]
    measures = [parts[goal.variant].measures[goal.objective] for goal in goals]
    return type(parts[0])(
        [replace(m, matrix=m.matrix[:, orders[goal.variant]]) for m, goal in zip(measures, goals)],
        [parts[goal.variant].axes[goal.objective] for goal in goals],
        Places(names, np.arange(len(names))),
        parts[0].count,
        np.vstack([part.reach[:, order] for part, order in zip(parts, orders)]),
        run,
    )
