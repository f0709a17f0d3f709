"""What a column's name, unit and values suggest. All of it is a guess, for the user to confirm."""

import numpy as np

from moco_core.model.choices import DEFAULT_DECIMALS
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError
from moco_core.model.names import LABEL_WORDS, split_unit, whole_words

_LABEL = whole_words("|".join([*LABEL_WORDS, "mode|one.?way|two.?way|(?:bi)?direction(?:al)?|directed|dir"]))
# These only label when they are the whole name or its end: "cost per year" and "number of jobs" measure.
_LAST_WORD_LABELS = whole_words(
    r"(?<!per )(?<!/)(?:year|date|month|quarter|no\.?|nr\.?|number|#|sku|phone|postcode|plz"
    r"|lat|lon|lng|latitude|longitude|easting|northing|coord|coordinate)$|^[xy]$"
)
# In falling order of force: "cost saved" is a gain, "risk score" a loss.
_SAVED = whole_words("saved|saving|avoided|reduction|served|prevented")
_LOSS = whole_words(
    "cost|price|toll|fee|capex|opex|expense|spend|risk|time|duration|delay|effort|hour|distance|emission|"
    "co2|loss|losses|error|defect|penalty|exposure|noise|waste|complaint|failure|downtime|difficulty|"
    "payback"
)
_GAIN = whole_words(
    "profit|value|benefit|gain|revenue|quality|score|rating|reliability|safety|comfort|utility|capacity|"
    "bandwidth|width|clearance|speed|skill|preference|satisfaction|impact|return|npv|irr|roi|income|margin|"
    "sale|yield|throughput|efficiency|accuracy|availability|uptime|coverage|reach|fit|suitability|warranty|"
    "nutzen|gewinn|ertrag"
)
_GAIN_UNIT = whole_words("star|point|pt|[kmg]bit/s|[kmg]bps|km/h|mph|mpg")
_CHANCE = whole_words("reliability|availability|uptime|survival|success|probability|chance|prob")
_SIZE = whole_words("weight|size|volume|mass")
_MONEY_SPENT = whole_words("cost|capex|budget|investment|spend|outlay|kosten")
_RETURN = whole_words("npv|benefit|roi|irr|profit|value|return|impact|revenue|nutzen")
_UNDERTAKING = whole_words("project|initiative|investment|proposal|measure|feature|campaign|projekt")


def sense_of(column: str) -> str | None:
    """None if the header does not tell."""
    name, unit = split_unit(column)
    clues = ((_SAVED, name, "max"), (_LOSS, name, "min"), (_GAIN, name, "max"), (_GAIN_UNIT, unit, "max"))
    return next((sense for words, text, sense in clues if words.search(text)), None)


def is_label(data: Dataset, column: str) -> bool:
    """Whether a column of numbers names, dates or places its rows, and so is no objective."""
    name, unit = split_unit(column)
    if _LABEL.search(name) or (_LAST_WORD_LABELS.search(name) and not sense_of(name)):
        return True
    if unit or sense_of(column) or _SIZE.search(name) or len(data.table) < 5:
        return False
    try:
        numbers = data.numbers(column, DEFAULT_DECIMALS)
    except InputError:
        return False
    values = numbers.integers
    counts_rows = column == data.columns[0] and bool((np.diff(values) == 1).all())
    return not numbers.places and (counts_rows or 1950 <= values.min() <= values.max() <= 2060)


def holds_shares(data: Dataset, column: str) -> bool:
    """Whether its values run from 0 to 1, and are not just those two."""
    try:
        numbers = data.numbers(column, DEFAULT_DECIMALS)
    except InputError:
        return False
    return numbers.places > 0 and 0 <= numbers.integers.min() <= numbers.integers.max() <= 10**numbers.places


def is_chance(data: Dataset, column: str) -> bool:
    """Whether it holds the chance that a row does its part, so that the chances multiply."""
    return bool(_CHANCE.search(column)) and sense_of(column) != "min" and holds_shares(data, column)


def used_up(columns: list[str]) -> list[str]:
    """The columns that look like something that is used up, such as a weight or a budget; likeliest first."""
    spent = [column for column in columns if sense_of(column) != "max"]
    return sorted(spent, key=lambda column: (not _SIZE.search(column), not _MONEY_SPENT.search(column)))


def are_items_to_combine(data: Dataset, columns: list[str]) -> bool:
    """Whether the rows look like things of which several are taken, rather than one."""
    has_return = any(_RETURN.search(column) and sense_of(column) == "max" for column in columns)
    are_undertakings = any(_UNDERTAKING.search(column) for column in data.columns if column not in columns)
    if any(_MONEY_SPENT.search(column) for column in used_up(columns)):
        return are_undertakings or has_return
    return has_return and any(_SIZE.search(column) for column in columns)
