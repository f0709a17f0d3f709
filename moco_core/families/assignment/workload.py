"""A guess at whether a table of pairs is a staffing: more tasks than workers, and a limit for each worker."""

from dataclasses import dataclass

from moco_core.model.dataset import COUNT, Dataset
from moco_core.model.names import split_unit, whole_words
from moco_core.model.rules import Rule

_LIMIT = whole_words("available|availability|capacity|limit|max|maximum|budget|contract|contracted")
_LOAD = whole_words("hour|hr|time|duration|effort|load|workload|day|minute|size|weight")
_TASKS = whole_words("task|job|shift|project|case")


@dataclass(frozen=True)
class Workload:
    """Columns: a worker's total ``load`` stays within the ``limit``."""

    task: str
    worker: str
    load: str
    limit: str

    @property
    def rule(self) -> str:
        verb, column = (COUNT, "") if self.load == COUNT else ("total", self.load)
        return str(Rule(verb, column, "<=", self.limit, per=self.worker))


def guessed_workload(data: Dataset) -> Workload | None:
    ends = data.named_ends or data.columns[:2]
    if len(ends) < 2:
        return None
    worker, task = sorted(ends, key=lambda end: data.table[end].nunique())
    if data.table[worker].nunique() == data.table[task].nunique():
        return None
    numeric = [column for column in data.columns if column not in ends and data.is_numeric(column)]
    is_fixed = (data.table.groupby(worker, observed=True)[numeric].nunique() <= 1).all()
    if (limit := next((c for c in numeric if is_fixed[c] and _LIMIT.search(c)), None)) is None:
        return None
    if _TASKS.search(limit):
        return Workload(task, worker, COUNT, limit)

    def likeness(column: str) -> tuple[bool, ...]:
        (name, unit), (limit_name, limit_unit) = split_unit(column.casefold()), split_unit(limit.casefold())
        return name in limit_name, bool(unit) and unit == limit_unit, bool(_LOAD.search(column))

    load = max((column for column in numeric if column != limit), key=likeness, default=None)
    return Workload(task, worker, load, limit) if load and any(likeness(load)) else None
