"""Durations such as 26:30 in a column whose name states a unit."""

from dataclasses import replace
from decimal import Decimal

import pandas as pd

from moco_core.formats.guesses import Guess
from moco_core.model.cells import is_in_hours
from moco_core.model.dataset import Dataset
from moco_core.model.errors import quoted
from moco_core.model.names import words_of
from moco_core.model.numbers import decimal_mark, parse_duration

_UNITS = {
    "hours": "h hr hrs hour hours manhours std stunden arbeitsstunden heures horas ore uur uren timmar",
    "minutes": "min mins minute minutes minuten minutos minuti 分",
    "seconds": "s sec secs second seconds sekunden secondes segundos 秒",
    "days": "day days tage jours dias",
}
_SECONDS = {"days": 86_400, "hours": 3600, "minutes": 60, "seconds": 1}


def time_unit(column: str) -> str | None:
    """
    >>> [time_unit(name) for name in ("Work hours", "time_s", "min hours", "time (h:mm)", "driver's time")]
    ['hours', 'seconds', 'hours', None, None]
    """
    words = set() if ":" in column else set(words_of(column.replace("'s", "")))
    return next((unit for unit, names in _UNITS.items() if words & set(names.split())), None)


def with_durations_in_units(data: Dataset) -> Dataset:
    """The cells are rewritten, so that a saved project holds the numbers whatever later rules say."""
    for column in data.columns:
        cells = data.table[column]
        if (
            not isinstance(cells.dtype, pd.StringDtype)
            or is_in_hours(column)
            or not (unit := time_unit(column))
        ):
            continue
        # In minutes or seconds, a duration of two parts already counts in the unit of its last.
        parts = {"minutes": ":.*:", "seconds": None}.get(unit, ":")
        if parts is None or not len(timed := cells[cells.str.contains(parts)].unique()):
            continue
        mark = (
            data.mark
            if data.mark_is_stated
            else decimal_mark(cells[~cells.isin(timed)].head(2000)) or data.mark
        )
        texts = {
            text: _text(value * (60 if text.count(":") == 1 else 1) / _SECONDS[unit], mark)
            for text in timed
            if (value := parse_duration(text)) is not None
        }
        if texts:
            old, new = next(iter(texts.items()))
            note = Guess("durations", f"Column {quoted(column)} is in {unit}: {old} counts as {new[:10]}.")
            table = data.table.assign(**{column: cells.map(texts).fillna(cells).astype("str")})
            data = replace(data, table=table, notes=(*data.notes, note))
    return data


def _text(value: Decimal, mark: str | None) -> str:
    text = f"{value:.12f}".rstrip("0").rstrip(".")
    # Three places could be taken for thousands.
    return (text + "0" * (text[-4:-3] == ".")).replace(".", "," if mark == "," else ".")
