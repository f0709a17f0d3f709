"""Rows that describe the others and are no options themselves: totals, averages, weights and the like.

A label only raises the suspicion. The numbers decide, since a supplier may well be called Total.
"""

import re
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from moco_core.formats.guesses import Guess
from moco_core.formats.summary_words import KINDS, Label, are_senses, label_of
from moco_core.model.cells import as_text, is_broken, missing, rough_values
from moco_core.model.dataset import Dataset
from moco_core.model.errors import quoted
from moco_core.model.numbers import Array
from moco_core.model.questions import Ambiguous

Statistic = Callable[..., Any]

_SPREADS: tuple[Statistic, ...] = (
    np.nanstd,
    np.nanvar,
    lambda rows, axis: np.nanstd(rows, axis, ddof=1),
    lambda rows, axis: np.nanvar(rows, axis, ddof=1),
    lambda rows, axis: np.nanmax(rows, axis) - np.nanmin(rows, axis),
    lambda rows, axis: np.isfinite(rows).sum(axis),
)
_STATISTICS: dict[str, tuple[Statistic, ...]] = {
    "total": (np.nansum,),
    "average": (np.nanmean, np.nanmedian),
    "extreme": (np.nanmin, np.nanmax),
    "spread": _SPREADS,
    "unnamed": (np.nansum, np.nanmean),
}
_ANY_KIND = "(?i)" + "|".join(KINDS.values())
# Rows of weights, units and senses stand this near to the top or the bottom.
_MARGIN = 8


@dataclass(frozen=True, eq=False)
class Verdicts:
    """Rows that are left out, that stay in spite of their label, and that only the user can judge."""

    dropped: list[int]
    kept: list[int]
    doubtful: list[int]


def without_summary_rows(data: Dataset, ends: Sequence[str], no_guess: Sequence[str]) -> Dataset:
    if data.program is not None or data.row_word not in ("row", "record") or len(data.table) < 3:
        return data
    numeric = [c for c in data.columns[:100] if c not in ends and data.is_numeric(c)]
    names, labels = _labels(data, ends, numeric)
    if not labels:
        return data
    verdicts = judge(data.table[numeric], labels, data.mark, are_edges=bool(ends))

    def name(row: int) -> str:
        return f"{quoted(names[row])} ({data.where(row)})" if names.get(row) else data.where(row)

    def shown(rows: list[int]) -> str:
        more = f" and {len(rows) - 6:,} more" if len(rows) > 6 else ""
        return ", ".join(map(name, rows[:6])) + more

    if verdicts.doubtful:
        raise doubt(f"Is {name(verdicts.doubtful[0])} an option, or does it describe the others?", no_guess)
    notes = list(data.notes)
    if verdicts.kept:
        notes.append(f"Kept {shown(verdicts.kept)}: the numbers do not look like a summary of the others.")
    if not verdicts.dropped or len(verdicts.dropped) == len(data.table):
        return replace(data, notes=tuple(notes))
    notes.append(
        Guess("summary-rows", f"Left out what only describes the other rows: {shown(verdicts.dropped)}.")
    )
    rest = data.taking(np.delete(np.arange(len(data.table)), verdicts.dropped))
    # Like titles and comments, these are not counted among the file's data rows.
    return replace(rest, notes=tuple(notes), data_rows=None if data.data_rows is None else rest.data_rows)


def doubt(question: str, no_guess: Sequence[str]) -> Ambiguous:
    return Ambiguous(
        f"{question} Remove it from the file, or keep all rows with no_guess='summary-rows'.",
        f"{question} If it is no option, remove it from the file.",
        "no_guess",
        {"Keep all rows": (*no_guess, "summary-rows")},
    )


def _labels(
    data: Dataset, ends: Sequence[str], numeric: list[str]
) -> tuple[dict[int, str], dict[int, Label]]:
    """The suspect rows' names, and what each claims to be."""
    table, size = data.table, len(data.table)
    main = list(ends) or [data.naming_column or data.columns[0]]
    others = [c for c in data.columns[:10] if c not in main and (c not in numeric or c == data.columns[0])]
    is_blank = np.any([(table[column] == "").to_numpy() for column in main], axis=0)
    names: dict[int, str] = {}
    labels: dict[int, Label] = {}
    for column in (*main, *others):
        if not isinstance(table[column].dtype, pd.StringDtype):
            continue
        # A row with both ends is an edge, whatever they are called.
        cells = table[column][is_blank] if ends else table[column]
        for row, name in cells[cells.str.contains(_ANY_KIND)].head(5000).items():
            label = label_of(name)
            if label and row not in labels and (column in main or is_blank[row] or label.kind == "total"):
                names[row], labels[row] = name, label
    margins = sorted({*range(min(_MARGIN, size)), *range(max(0, size - _MARGIN), size)})
    cells = table[[*main, *numeric]].iloc[margins].apply(as_text).to_numpy().tolist()
    for row, texts in zip(margins, cells):
        if are_senses(texts[len(main) :]):
            names[row], labels[row] = texts[0], Label("senses", True)
        elif is_blank[row] and row not in labels and row >= size - 2 and not any(texts[: len(main)]):
            names[row], labels[row] = "", Label("unnamed", False)
    # Further up, a sum without any text must show in two columns, since one may fit by chance.
    if len(numeric) > 1 and 0 < is_blank.sum() <= min(200, size / 3):
        texts_of = table[[c for c in (*main, *others) if c not in numeric]][is_blank].apply(as_text)
        for row in np.flatnonzero(is_blank)[(texts_of == "").all(axis=1).to_numpy()].tolist():
            if row not in labels and not missing(table[numeric].iloc[row].astype("str")).any():
                names[row], labels[row] = "", Label("unnamed", False)
    return names, dict(sorted(labels.items()))


def judge(
    cells: pd.DataFrame, labels: Mapping[int, Label], mark: str | None, are_edges: bool = False
) -> Verdicts:
    """``cells`` are the columns of numbers, and ``labels`` the suspect rows in order."""
    columns = [rough_values(cells.iloc[:, place], mark) for place in range(cells.shape[1])]
    values = np.column_stack([*columns, np.full(len(cells), np.nan)])
    if len(cells) > 3 and (np.diff(values[:, 0]) == 1).all() and (values[0, 0] in (0, 1)):
        values[:, 0] = np.nan  # A running number.
    is_plain = np.ones(len(cells), bool)
    is_plain[list(labels)] = False
    verdicts = Verdicts([], [], [])
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        for row, label in labels.items():
            texts = as_text(cells.iloc[row])
            groups = _groups(values, row, is_plain, verdicts.dropped, label)
            if (are_edges and label.kind != "unnamed") or label.kind == "senses":
                is_summary: bool | None = True
            elif np.isnan(values[row]).all():
                is_summary = (label.is_exact or any(map(is_broken, texts))) and not (
                    label.kind != "total" and missing(texts).all()
                )
            elif label.kind in _STATISTICS:
                is_summary = _is_statistic(values, row, texts.tolist(), groups, is_plain, label)
            else:
                is_summary = _is_setting(values, row, is_plain, label)
            if is_summary:
                start = verdicts.dropped[-1] + 1 if verdicts.dropped else 0
                is_heading = label.kind == "total" and start < row - 1 and len(labels) > 1
                if is_heading and missing(cells.iloc[start]).all() and cells.shape[1]:
                    verdicts.dropped.append(start)
                verdicts.dropped.append(row)
            elif is_summary is None:
                verdicts.doubtful.append(row)
            elif label.is_exact or label.kind == "total":
                verdicts.kept.append(row)
    return verdicts


def _groups(values: Array, row: int, is_plain: Array, dropped: list[int], label: Label) -> Iterator[Array]:
    """The sets of rows that this one might summarise: its block above or below, or all."""
    least = 1 if label.kind == "total" and dropped + np.flatnonzero(~is_plain)[1:2].tolist() else 2
    stop = row + 1 + int(np.argmin(np.append(is_plain[row + 1 :], False)))
    start = row - int(np.argmin(np.append(is_plain[:row][::-1], False)))
    groups = [values[start:row], values[row + 1 : stop]]
    if row < _MARGIN or row >= len(values) - _MARGIN:
        groups += [values[is_plain], np.delete(values[:row], dropped, axis=0)]
    if dropped:
        # The block may hold an option with a suspect name, or other summaries may stand between.
        last = max((other for other in range(row) if other not in dropped), default=0) if row < 2000 else row
        first = max((other + 1 for other in dropped if other < last), default=0)
        groups.append(values[first : min(last + 1, row)])
    return (group for group in groups if len(group) >= least)


def _is_statistic(
    values: Array, row: int, texts: list[str], groups: Iterator[Array], is_plain: Array, label: Label
) -> bool | None:
    """None where the numbers neither bear the label out nor fit an ordinary row."""
    own, filled = values[row], np.isfinite(values[row])
    places = np.array(
        [len(match[1]) if (match := re.search(r"[.,](\d+)", text)) else 0 for text in [*texts, ""]]
    )
    is_rounded = (places > 0) | (label.kind in ("average", "spread"))
    slack = np.abs(own) * 1e-9 + is_rounded * (label.kind != "extreme") * 0.51 * 10.0**-places
    share = 0.0
    for group in groups:
        fits = np.any(
            [abs(statistic(group, 0) - own) <= slack for statistic in _STATISTICS[label.kind]], axis=0
        )
        if label.kind == "total" and fits.any() and len(group) > 1:  # Rates and scores are averaged instead.
            fits |= abs(np.nanmean(group, 0) - own) <= 0.51 * 10.0**-places
        share = max(share, fits[filled].mean())
    if share == 1 or not label.is_exact:
        return share == 1
    if label.kind == "total" and is_plain.any():
        is_above = (abs(own) > np.nanmax(abs(values[is_plain]), 0))[filled]
        if is_above.all() and not is_plain[row:].any() and share > 0:
            return True
        if is_above.all() or label.is_never_a_name:
            return None
    return None if share > 0.5 else False


def _is_setting(values: Array, row: int, is_plain: Array, label: Label) -> bool | None:
    """Weights, limits and senses that are given as numbers, above or below all the options."""
    filled = np.isfinite(values[row])
    own, plain = values[row, filled], values[is_plain][:, filled]
    if not len(plain) or (is_plain[:row].any() and is_plain[row:].any()):
        return False
    if label.kind == "criterion":
        return label.is_exact and bool(np.isin(own, (-1, 0, 1)).all())
    if label.kind == "limit":
        return label.is_exact and bool(filled.sum() < np.isfinite(values[is_plain]).sum(axis=1).min())
    total = np.abs(own).sum()
    is_apart = (np.abs(own) < np.nanmin(np.abs(plain), 0) / 5) | (
        np.abs(own) > np.nanmax(np.abs(plain), 0) * 5
    )
    if len(own) > 1 and (abs(total - 1) < 0.021 or (label.is_exact and abs(total - 100) < 1.1)):
        return True
    if not label.is_exact or label.kind == "priority":
        return False
    return True if is_apart.any() else None
