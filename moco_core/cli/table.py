"""A result as text for the terminal."""

import re
from collections.abc import Sequence
from dataclasses import fields
from decimal import Decimal
from fractions import Fraction

from moco_core.analysis.bounds import bound_text, closeness, slack_text
from moco_core.analysis.elements import ASCII, listed
from moco_core.model.choices import FRONT_CONCEPTS
from moco_core.model.errors import counted
from moco_core.model.numbers import plain
from moco_core.model.problem import Problem
from moco_core.model.result import Result, Solution
from moco_core.model.settings import Settings
from moco_core.model.steps import Step
from moco_core.model.visible import visible

# In a list of solutions, longer descriptions lose their middle; the JSON has them whole.
_MOST_PARTS = 12


def result_text(problem: Problem, result: Result, settings: Settings) -> str:
    steps = (visible(_step_text(step, result.objectives)) for step in result.steps)
    lines = [f"{number}. {step}" for number, step in enumerate(steps, 1)]
    lines += [""] * bool(lines)
    found = counted(len(result.solutions), "solution")
    lines.append(f"{result.status}: {found} ({result.concept}, method {result.method})")
    if close := closeness(result):
        lines.append(visible(f"Proved {close}. {slack_text(result)}"))
    if bound := bound_text(result, settings):
        lines.append(visible(bound))
    if not result.solutions:
        return "\n".join(lines)
    is_front = result.concept in FRONT_CONCEPTS
    tells_support = any(solution.supported is not None for solution in result.solutions)
    rows = [["", *result.objectives, *["supported"] * tells_support, "solution"]]
    for number, solution in enumerate(result.solutions, 1):
        rows.append(
            [
                ("* " if is_front and solution == result.best else "") + str(number),
                *map(plain, solution.values),
                *["yes" if solution.supported else "no"] * tells_support,
                _description(problem, solution, shorten=len(result.solutions) > 1),
            ]
        )
    lines += ["", *aligned(rows)]
    if is_front and result.best is not None:
        lines += ["", "* the lex-max-ordering pick among these"]
    return "\n".join(lines)


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """Lines with every column but the last aligned to the right."""
    flat = [[visible(" ".join(cell.splitlines())) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*flat)][:-1]
    return ["  ".join([*map(str.rjust, row, widths), row[-1]]).rstrip() for row in flat]


def _description(problem: Problem, solution: Solution, shorten: bool) -> str:
    parts, joint = listed(problem, solution, ASCII)
    if shorten and len(parts) > _MOST_PARTS:
        parts[_MOST_PARTS - 4 : -2] = [f"({len(parts) - _MOST_PARTS + 2:,} more)"]
    return joint.join(parts) or "(nothing)"


def _step_text(step: Step, objectives: Sequence[str]) -> str:
    title = re.sub(r"(?<=.)(?=[A-Z])", " ", type(step).__name__).lower()
    details = []
    for part in fields(step):
        value = getattr(step, part.name)
        if part.name == "objective":
            value = objectives[value]
        elif part.name == "fixed":
            value = tuple(objectives[number] for number in value)
        details.append(f"{part.name.replace('_', ' ')} {_value_text(value)}")
    return f"{title}: {'; '.join(details)}"


def _value_text(value: object) -> str:
    if isinstance(value, Solution):
        value = value.values
    if isinstance(value, tuple):
        return f"({', '.join(map(_value_text, value))})"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | Decimal | Fraction):
        return plain(value)
    return "none" if value is None else str(value)
