"""`moco_core`, with the method left to ``auto``."""

import sys
from fractions import Fraction

import pandas as pd
from numba.core import event

import moco_core
from benchmarks.instance import Instance, Point, Solve
from moco_core.engine import kernel
from moco_core.formats.programs import program_dataset
from moco_core.model.linear import Constraint, LinearObjective, LinearProgram, Variable

PACKAGES = ("numba", "ortools")

_compiler_calls = event.RecordingListener()


def code_loaded() -> tuple[int, int]:
    """Changes whenever a module is imported, or a kernel is compiled or read from the cache."""
    return len(sys.modules), len(_compiler_calls.buffer)


def start_up() -> None:
    event.register("numba:compiler_lock", _compiler_calls)
    # Otherwise the tiny instance would be interpreted, and warm nothing.
    kernel.patience_seconds = 0


def prepare(instance: Instance) -> Solve:
    problems = _problems(instance)
    return lambda: [_points(instance, problem) for problem in problems]


def _points(instance: Instance, problem: moco_core.Problem) -> list[Point]:
    if instance.concept == "utility":
        formula = "f1*f2" if instance.maximise else "f1^2+f2^2"
        result = moco_core.solve(
            problem, concept="utility", utility=formula, maximise_utility=instance.maximise
        )
    else:
        result = moco_core.solve(problem, concept=instance.concept)
    if result.status not in ("complete", "infeasible"):
        raise RuntimeError(f"The result is {result.status}. {' '.join(result.notes)}")
    unit = 10**instance.decimals
    return [tuple(int(value * unit) for value in solution.values) for solution in result.solutions]


def _problems(instance: Instance) -> list[moco_core.Problem]:
    family = instance.family
    if family == "program":
        return [moco_core.Problem(program_dataset(_program(instance)), family)]
    table = pd.DataFrame(instance.columns)
    if family == "assignment":
        table["to"] += table["from"].max()
    data = moco_core.from_frame(table, directed=instance.directed)
    if family == "siting":
        rules = [f"every distance <= {instance.radius}"] if instance.radius else None
        count, objectives = instance.facilities or None, instance.objectives
        return [
            moco_core.Problem(data, "location", objectives, facilities=count, demand="people", rules=rules)
        ]
    if family == "location":
        sites, decimals = instance.facilities, instance.decimals
        return [moco_core.Problem(data, family, ["distance:each"], facilities=sites, decimals=decimals)]
    sums = [f"{name}:sum:{'max' if instance.maximise else 'min'}" for name in instance.objectives]
    if family == "path":
        return [moco_core.Problem(data, family, sums, source=s, target=t) for s, t in instance.queries]
    return [moco_core.Problem(data, family, sums, capacities=instance.capacities or None)]


def _program(instance: Instance) -> LinearProgram:
    names = [f"x{row}" for row in range(len(instance.costs))]
    terms = {c: dict(zip(names, map(Fraction, cells.tolist()))) for c, cells in instance.columns.items()}
    return LinearProgram(
        {name: Variable(Fraction(0), Fraction(instance.most_copies), integer=True) for name in names},
        [Constraint(name, terms[name], lower=Fraction(total)) for name, total in instance.demands.items()],
        [LinearObjective(name, terms[name]) for name in instance.objectives],
    )
