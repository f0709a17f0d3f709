"""A comparison as plain tables, for the page, the terminal, CSV, Excel and the report alike."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

import pandas as pd

from moco_core.analysis.elements import described
from moco_core.formats.export.sheets import Cell, Sheet, cell_text
from moco_core.model.choices import FRONT_CONCEPTS
from moco_core.model.numbers import exact_text, plain
from moco_core.model.project import Project
from moco_core.model.result import Solution
from moco_core.whatif import wording
from moco_core.whatif.batch_result import BatchResult
from moco_core.whatif.findings import Finding
from moco_core.whatif.importance import Loss, Usage
from moco_core.whatif.indicators import MOST_MEASURED_OBJECTIVES, are_comparable, hypervolumes, overlap
from moco_core.whatif.robust import Robust
from moco_core.whatif.sweeps import Interval, Step

MOST_LISTED_POINTS = 100_000


def number(value: Fraction) -> int | Decimal:
    text = exact_text(value)
    return int(value) if value.denominator == 1 else Decimal(plain(value) if "/" in text else text)


def frame_of(sheet: Sheet) -> pd.DataFrame:
    """A column of numbers and blanks becomes one of numbers. Decimals become floats."""
    columns = []
    for place, name in enumerate(sheet.header):
        cells = [row[place] for row in sheet.rows]
        given = [cell for cell in cells if cell != ""]
        if not given or any(isinstance(cell, str) for cell in given):
            columns.append(pd.Series(map(cell_text, cells), name=name, dtype=str))
        elif all(isinstance(cell, int) for cell in given):
            columns.append(pd.Series([None if c == "" else c for c in cells], name=name, dtype="Int64"))
        else:
            columns.append(pd.Series([None if c == "" else float(c) for c in cells], name=name, dtype=float))
    return pd.concat(columns, axis=1)


def _labels(findings: Sequence[Finding]) -> list[str]:
    return next(([axis.label for axis, _ in f.measures(f.pick)] for f in findings if f.pick), [])


def _numbers(measures: wording.Measures, count: int) -> list[Cell]:
    """Blanks where there is nothing to show."""
    cells: list[Cell] = [number(value) for _, value in measures]
    return cells or [""] * count


def _values(finding: Finding, solution: Solution | None, count: int) -> list[Cell]:
    return _numbers(finding.measures(solution), count)


def _changes(before: wording.Measures, after: wording.Measures, count: int) -> list[Cell]:
    return _numbers(wording.deltas(before, after), count)


def summary_sheet(comparison: BatchResult) -> Sheet:
    """The pick in each scenario, against the base's."""
    base, labels = comparison.base, _labels([comparison.base, *comparison.findings])
    before = base.measures(base.pick)
    rows: list[list[Cell]] = [
        [
            name,
            finding.status,
            "" if finding is base else wording.verdict(base, finding),
            *_values(finding, finding.pick, len(labels)),
            *_changes(() if finding is base else before, finding.measures(finding.pick), len(labels)),
            len(finding.result.solutions) if finding.result else "",
            finding.pick_text or finding.reason,
        ]
        for name, finding in comparison.named()
    ]
    changes = [f"change in {label}" for label in labels]
    return Sheet(
        "Scenarios", ["scenario", "status", "pick", *labels, *changes, "solutions", "solution"], rows
    )


def story_sheet(comparison: BatchResult) -> Sheet:
    project = comparison.project
    rows = [
        [
            scenario.name,
            "; ".join(wording.change_text(project, change) for change in scenario.changes) or "none",
            wording.summary(comparison, place),
        ]
        for place, scenario in enumerate(project.scenarios)
    ]
    return Sheet("What changes", ["scenario", "changes", "effect"], rows)


def fronts_sheet(comparison: BatchResult) -> Sheet:
    """Only fronts that are proved are measured."""
    base, header = (
        comparison.fronts[0],
        ["scenario", "trade-offs", "beaten by the base", "of the base's it beats"],
    )
    pairs = [
        (name, front)
        for name, front in zip((name for name, _ in comparison.named()), comparison.fronts)
        if base and base.spanning and front and front.spanning and are_comparable(base, front)
    ]
    if base is None or len(pairs) < 2:
        return Sheet("Fronts", header, [])
    rows: list[list[Cell]] = []
    for name, front in pairs:
        beaten = overlap(base, front)
        rows.append([name, len(front), beaten.other_beaten, beaten.base_beaten])
    if len(base.axes) > MOST_MEASURED_OBJECTIVES:
        return Sheet("Fronts", header, rows)
    for row, volume in zip(rows, hypervolumes([front for _, front in pairs])):
        row.append(Decimal(f"{100 * volume:.2f}"))
    remark = (
        "One solution beats another if it is better in some objective and worse in none. Hypervolume is the "
        "share of one common box that a front beats: more is better."
    )
    return Sheet("Fronts", [*header, "hypervolume (%)"], rows, remark)


def points_sheet(comparison: BatchResult) -> Sheet:
    """Every solution of every front."""
    labels = _labels([comparison.base, *comparison.findings])
    rows: list[list[Cell]] = []
    for name, finding in comparison.named():
        if finding.result and finding.result.concept in FRONT_CONCEPTS:
            for solution in finding.result.solutions[: MOST_LISTED_POINTS + 1 - len(rows)]:
                is_pick = "yes" * (solution == finding.pick)
                rows.append([name, finding.status, *_values(finding, solution, len(labels)), is_pick])
    remark = f"Only the first {MOST_LISTED_POINTS:,} rows." * (len(rows) > MOST_LISTED_POINTS)
    return Sheet(
        "Scenario solutions", ["scenario", "status", *labels, "pick"], rows[:MOST_LISTED_POINTS], remark
    )


def base_pick_sheet(comparison: BatchResult) -> Sheet:
    """What keeping the base's pick comes to in each scenario, beside that scenario's own pick."""
    labels = _labels([comparison.base])
    rows: list[list[Cell]] = []
    for name, finding in list(comparison.named())[1:] if labels else ():
        own, kept = finding.measures(finding.pick), finding.measures(finding.base_pick)
        state = "still the pick" if finding.keeps_base_pick else "possible" if kept else "not possible"
        if finding.pick is None and finding.status != "infeasible":
            state = "unknown"
        elif finding.status == "partial" and kept:
            state = "possible (own pick not proved)"
        rows.append(
            [
                name,
                state,
                *_values(finding, finding.base_pick, len(labels)),
                *_changes(own, kept, len(labels)),
            ]
        )
    header = ["scenario", "the base's pick is", *labels, *(f"against own pick: {label}" for label in labels)]
    return Sheet("Keeping the base pick", header, rows)


def robust_sheet(project: Project, robust: Robust) -> Sheet:
    rows: list[list[Cell]] = [
        [s.scenario, s.axis.label, number(s.value), number(s.optimum), number(s.regret)]
        for s in robust.standings
    ]
    remark = f"By {robust.by}, {robust.status}. {wording.robust_text(project.family, robust)}"
    if robust.solution:
        remark += f" It is: {described(project.problem(), robust.solution, 200)}"
    header = ["scenario", "objective", "robust pick", "best possible", "regret"]
    return Sheet("Robust pick", header, rows or [["none", "", "", "", ""]], remark)


def losses_sheet(losses: Sequence[Loss]) -> Sheet:
    labels = _labels([loss.finding for loss in losses])
    rows: list[list[Cell]] = [
        [
            loss.element,
            loss.finding.status,
            *_numbers(loss.changes, len(labels)),
            loss.finding.pick_text or loss.finding.reason,
        ]
        for loss in losses
    ]
    return Sheet(
        "Losses", ["without", "status", *(f"change in {label}" for label in labels), "instead"], rows
    )


def usage_sheet(usage: Usage) -> Sheet:
    order = sorted(range(len(usage.counts)), key=lambda place: -usage.counts[place])[:MOST_LISTED_POINTS]
    rows: list[list[Cell]] = [[usage.names[p], usage.kind(usage.counts[p]), usage.counts[p]] for p in order]
    return Sheet("Elements on the front", ["element", "in", f"solutions (of {usage.total:,})"], rows)


def sweep_sheet(parameter: str, steps: Sequence[Step]) -> Sheet:
    labels = _labels([step.finding for step in steps])
    rows: list[list[Cell]] = [
        [
            number(step.value),
            step.finding.status,
            "changes" * step.is_new,
            *_values(step.finding, step.finding.pick, len(labels)),
            step.finding.pick_text or step.finding.reason,
        ]
        for step in steps
    ]
    return Sheet("Sweep", [parameter, "status", "pick", *labels, "solution"], rows)


def intervals_sheet(project: Project, labels: Sequence[str], intervals: Sequence[Interval]) -> Sheet:
    problem = project.problem()
    rows: list[list[Cell]] = [
        [
            Decimal(f"{float(100 * i.low):.3f}"),
            Decimal(f"{float(100 * i.high):.3f}"),
            f"{i.low} to {i.high}",
            *i.solution.values,
            described(problem, i.solution),
        ]
        for i in intervals
    ]
    remark = f"The share of the weight that lies on {labels[0]}."
    return Sheet("Weight intervals", ["from (%)", "to (%)", "exactly", *labels, "solution"], rows, remark)
