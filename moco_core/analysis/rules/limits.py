"""A limit on an objective, as a rule."""

from contextlib import suppress

from moco_core.analysis.rules.edits import rules_on
from moco_core.model.elements import elements_in
from moco_core.model.errors import InputError
from moco_core.model.family import Posed, family_of
from moco_core.model.kinds import kind_named
from moco_core.model.names import find_column
from moco_core.model.numbers import exact
from moco_core.model.objective import Objective
from moco_core.model.project import Project
from moco_core.model.scale import Axis

_GAP = "\0"


def objectives_in(posed: Project) -> list[Objective]:
    """A program's too, and with each column under its full name."""
    if program := posed.data.program:
        return [Objective(objective.name, "sum", objective.sense) for objective in program.objectives]
    found = [find_column(objective.column, posed.data.columns) for objective in posed.objectives]
    return [Objective(f[0], o.kind, o.sense) if len(f) == 1 else o for o, f in zip(posed.objectives, found)]


def objective_of(axis: Axis) -> Objective:
    return Objective(axis.column, axis.kind, "min" if axis.sign > 0 else "max")


def limit_rule(posed: Posed, objective: Objective, amount: str) -> str | None:
    """The rule that the objective be no worse than ``amount``; None where no rule says that."""
    rule = kind_named(objective.kind).limit(objective.column, objective.sense == "min", amount)
    # A filter sees the elements' own columns, and so no client's distance.
    if rule is None or (rule.where and not _is_filtered(posed, objective.column)):
        return None
    return str(rule)


def _is_filtered(posed: Posed, column: str) -> bool:
    is_own = bool(find_column(column, elements_in(posed).data.columns))
    return is_own and family_of(posed).measured_over(posed, column) is None


def limit_on(project: Project, objective: Objective) -> tuple[str, str] | None:
    """The rule in force that `limit_rule` would make, and its amount."""
    before, _, after = (limit_rule(project, objective, _GAP) or "").partition(_GAP)
    for text in rules_on(project):
        if before and text.startswith(before) and text.endswith(after):
            with suppress(InputError):
                exact(amount := text.removeprefix(before).removesuffix(after), "The limit")
                return text, amount
    return None
