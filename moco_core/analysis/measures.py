"""A solution's values, few enough for a table."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from moco_core.model.result import Values
from moco_core.model.scale import Axis


def measures(axes: Sequence[Axis], values: Values) -> list[tuple[Axis, Fraction]]:
    """The values to tabulate. An objective for each member becomes the worst and the total of them."""
    shown: list[tuple[Axis, Fraction]] = []
    done = set()
    for axis, value in zip(axes, values):
        if not axis.is_per_member:
            shown.append((axis, Fraction(value)))
        elif (group := (axis.kind, axis.column, axis.sign)) not in done:
            done.add(group)
            members = [Fraction(v) for a, v in zip(axes, values) if (a.kind, a.column, a.sign) == group]
            name = axis.column.removesuffix(f"({axis.unit})").removesuffix(f"[{axis.unit}]").strip()
            shown.append((replace(axis, name=f"worst {name}"), max(members, key=lambda v: axis.sign * v)))
            shown.append((replace(axis, name=f"total {name}"), sum(members, Fraction(0))))
    return shown
