"""From a problem as the user states it to an instance of its family."""

from collections import Counter
from dataclasses import replace

from moco_core.engine.run import Run, SideRun
from moco_core.families.instance import Instance
from moco_core.families.products import Products
from moco_core.model.errors import InputError, quoted
from moco_core.model.family import all_families, family_of
from moco_core.model.kinds import kind_named
from moco_core.model.problem import Problem, objectives_of
from moco_core.model.scale import Axis


def instance_of(problem: Problem, run: Run) -> Instance:
    family = family_of(problem)
    if not len(problem.data.table):
        raise InputError("The table is empty. Add at least one row.")
    kinds = {objective: kind_named(objective.kind) for objective in objectives_of(problem)}
    if family.chooses != "rows" and (odd := [o.kind for o, k in kinds.items() if k.group]):
        raise InputError(
            f"The kind {quoted(odd[0])} measures chosen rows, but {family.name} chooses {family.chooses}. "
            "Use sum, bottleneck, kmax=K, beyond=R or each."
        )
    if not family.member and any(kind.is_per_member and not kind.group for kind in kinds.values()):
        having = [other for other in all_families() if other.member]
        raise InputError(
            f"The kind 'each' gives one objective per {' or '.join(f.member for f in having)}, so it needs "
            f"the {' or '.join(f.name for f in having)} family. "
            f"For {family.name} use sum, bottleneck, kmax=K, beyond=R or product, "
            "or name a column of groups: each=GROUP."
        )
    multiplies = any(kind.is_product for kind in kinds.values()) and not family.is_single
    instance: Instance = (
        Products(family.instance(problem, SideRun(run)), run) if multiplies else family.instance(problem, run)
    )
    instance.axes = with_distinct_names(instance.axes)
    return instance


def with_distinct_names(axes: tuple[Axis, ...]) -> tuple[Axis, ...]:
    uses = Counter(axis.label for axis in axes) + Counter(["supported", "elements"])
    return tuple(
        replace(a, name=f"{a.name} f{q + 1}") if uses[a.label] > 1 else a for q, a in enumerate(axes)
    )
