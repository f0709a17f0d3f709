"""A base and its scenarios, solved."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from moco_core.analysis.front import Front, front_of
from moco_core.model.project import Project
from moco_core.whatif.findings import SETTLED, Finding
from moco_core.whatif.robust import BASE
from moco_core.whatif.variant import Variant, variant_of


@dataclass(frozen=True, eq=False, repr=False)
class BatchResult:
    project: Project
    base: Finding
    findings: tuple[Finding, ...]
    on_base_scales: bool = False

    @property
    def status(self) -> str:
        """``complete`` when every scenario is settled, be it as infeasible."""
        statuses = {finding.status for finding in (self.base, *self.findings)}
        if "error" in statuses:
            return "error"
        unsettled = statuses.difference(SETTLED)
        return "approximate" if unsettled == {"approximate"} else "partial" if unsettled else "complete"

    @cached_property
    def names(self) -> list[str]:
        return [scenario.name for scenario in self.project.scenarios]

    def named(self) -> Iterator[tuple[str, Finding]]:
        """The base first."""
        return zip([BASE, *self.names], (self.base, *self.findings))

    def variant(self, place: int) -> Variant:
        return variant_of(self.project, self.project.scenarios[place].changes)

    @cached_property
    def fronts(self) -> list[Front | None]:
        """The base's first. None where there is no solution."""
        return [front_of(f.result) if f.result and f.pick else None for _, f in self.named()]
