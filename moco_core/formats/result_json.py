"""A result as JSON whose numbers are written exactly, digit for digit."""

import json
from collections.abc import Mapping
from dataclasses import asdict, fields, is_dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from moco_core.analysis.bounds import bound_text
from moco_core.model.dataset import Dataset
from moco_core.model.numbers import plain, significant
from moco_core.model.result import Result, Solution, axes_of
from moco_core.model.settings import Settings
from moco_core.model.visible import visible_json


def result_to_json(
    result: Result, data: Dataset | None = None, settings: Settings | None = None, **more: object
) -> str:
    """With ``data``, elements count the file's data rows even where reading dropped or doubled some.

    With ``settings``, the bound of a stopped pick is also put into words. ``more`` are further keys.
    """
    rows = None if data is None else data.data_rows

    def as_json(value: object) -> object:
        if isinstance(value, Solution):
            elements: object = value.elements
            if rows is not None and isinstance(elements, tuple):
                elements = [e if isinstance(e, str) else int(rows[e]) for e in elements]
            return {"values": value.values, "elements": elements, "supported": value.supported}
        if is_dataclass(value):
            parts = {part.name: as_json(getattr(value, part.name)) for part in fields(value)}
            return {"step": type(value).__name__, **parts}
        return value

    document = {
        "status": result.status,
        "concept": result.concept,
        "method": result.method,
        "seconds": round(result.seconds, 6),
        "subproblems": result.subproblems,
        "notes": result.notes,
        "objectives": result.objectives,
        "senses": ["min" if axis.sign > 0 else "max" for axis in axes_of(result)],
        "weights": result.weights,
        "reference": result.reference,
        "bound": result.bound,
        "gap": result.gap,
        "bound_text": (settings and bound_text(result, settings)) or None,
        "slack": result.slack,
        "conflict": result.conflict and asdict(result.conflict),
        **more,
        "best": as_json(result.best),
    }
    lists: dict[str, tuple[object, ...]] = {"solutions": result.solutions}
    if result.steps:
        lists["steps"] = result.steps
    lines = [f'  "{key}": {_encoded(value)}' for key, value in document.items()]
    for key, items in lists.items():
        lines.append(
            f'  "{key}": [' + ",".join(f"\n    {_encoded(as_json(item))}" for item in items) + "\n  ]"
        )
    return visible_json("{\n" + ",\n".join(lines) + "\n}\n")


def stored(solution: Solution) -> dict[str, object]:
    """Numbers become text, so that any JSON library keeps their digits."""
    elements = solution.elements
    return {
        "values": [plain(value) for value in solution.values],
        "elements": {n: plain(v) for n, v in elements.items()} if isinstance(elements, dict) else elements,
    }


def restored(kept: Mapping[str, Any]) -> Solution:
    def number(value: int | str) -> int | Decimal:
        return value if isinstance(value, int) else Decimal(value)

    given = kept["elements"]
    elements = {n: number(v) for n, v in given.items()} if isinstance(given, dict) else tuple(given)
    return Solution(tuple(map(number, kept["values"])), elements, kept.get("supported"))


def _encoded(value: object) -> str:
    """The json module can write a Decimal only by way of a float, which loses digits."""
    if isinstance(value, Fraction):
        # A ratio such as 1/3 has no exact decimal; it gets more digits than a float holds.
        value = significant(value, len(str(value.numerator)) + 20)
    if isinstance(value, Decimal):
        return format(value, "f")
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_encoded(key)}: {_encoded(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(str(item) if type(item) is int else _encoded(item) for item in value) + "]"
    return json.dumps(value, ensure_ascii=False, default=int)
