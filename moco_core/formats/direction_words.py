"""The columns by which tables mark one-way edges and reverse costs, and the words in them."""

import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from moco_core.model.cells import as_text, missing
from moco_core.model.dataset import Dataset
from moco_core.model.errors import quoted
from moco_core.model.names import find_column, split_unit, words_of
from moco_core.model.numbers import Array
from moco_core.model.questions import Ambiguous

FORWARD, BACKWARD, BOTH = 1, -1, 0


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Names and values are compared without case, accents, spaces and punctuation.
_ONE_WAY = _words(
    "oneway 1way onewayonly directed directional unidirectional monodirectional einbahn einbahnstrasse "
    "gerichtet sensunique sentidounico sensounico maounica unidireccional eenrichting eenrichtingsverkeer "
    "enkelriktad jednokierunkowa 一方通行 单行 单向"
)
_TWO_WAY = _words(
    "twoway 2way bothways bothdirections bidirectional bidirected bidir undirected beiderichtungen "
    "beidseitig bidirektional ungerichtet doublesens deuxsens bidirectionnel doblesentido ambossentidos "
    "bidireccional doppiosenso maodupla tweerichting 双方向 双向"
)
_DIRECTION = _words(
    "direction directions dir directionality dirtravel traveldir traveldirection directionoftravel "
    "trafficdir trafdir trafficdirection richtung fahrtrichtung sens sentido senso richting 方向"
)
_FILLERS = _words("is street road link edge traffic flag yn yes no")
_YES = _words("yes y true t 1 x ✓ ✔ ja j wahr oui vrai si sim verdadero vero waar tak はい 是 ○")
_NO = _words("no n false f 0 nein falsch non faux nao falso nee onwaar nie いいえ 否")
_WAY_OF_WORD = {
    **dict.fromkeys(
        _ONE_WAY | _words("forward forwards fwd ft fromto ab atob one single -> --> => > →"), FORWARD
    ),
    **dict.fromkeys(
        _words("backward backwards back bwd reverse reversed tf tofrom ba btoa <- <-- < ←"), BACKWARD
    ),
    **dict.fromkeys(_TWO_WAY | _words("both two either beide ambos <-> <--> <=> <> ↔ ⇄ ⇔"), BOTH),
}
_BACK = ("reverse", "rev", "reversed", "back", "backward", "backwards", "return", "ruck", "zuruck", "retour")
# The word in the forward column's name, if any, and the word in the other's.
_REVERSE_TAGS = (
    *(("", back) for back in _BACK),
    *(
        (there, back)
        for there in ("forward", "fwd", "out", "there", "hin", "aller")
        for back in (*_BACK, "bwd")
    ),
    ("ab", "ba"),
    ("ft", "tf"),
)


@dataclass(frozen=True, eq=False)
class Ways:
    """For each row, whether ``column`` lets it be travelled from its first end, and from its second."""

    column: str
    forward: Array
    backward: Array


def reverse_columns(data: Dataset, ends: Collection[str]) -> dict[str, str]:
    """Columns of numbers, each with the one that holds its values for the way back."""
    names = {c: words_of(split_unit(c)[0]) for c in data.columns[:200] if c not in ends}
    names |= {c: words_of(c) for c in names if set(words_of(c)) & {*_BACK, "forward", "ab", "ba"}}
    by_words = {frozenset(words): column for column in names for words in (names[column], words_of(column))}
    pairs: dict[str, str] = {}
    for column, words in names.items():
        given = {"reverse", "cost"} if words == ["rcost"] else set(words)
        for there, back in (tags for tags in _REVERSE_TAGS if tags[1] in given):
            partner = by_words.get(frozenset((given - {back}) | ({there} - {""})))
            if partner and partner not in (column, *pairs.values()) and data.is_numeric(partner):
                pairs.setdefault(partner, column)
    return {
        there: back
        for there, back in pairs.items()
        if (data.is_numeric(back) or missing(data.table[back]).all()) and back not in pairs
    }


def ways_of_column(data: Dataset, ends: Collection[str], may_ask: bool = True) -> Ways | None:
    """From the column that tells most plainly. Values that could mean several things become a question."""
    found, questions = [], []
    for column in data.columns[:200]:
        if column in ends or not (topic := _topic(data, column)):
            continue
        cells = as_text(data.table[column])
        codes, distinct = pd.factorize(cells.mask(missing(cells), ""))
        keys = [_key(text) for text in distinct[:100]]
        meanings = _meanings(topic, set(keys))
        unknown = [place for place, key in enumerate(keys) if key not in meanings]
        if len(distinct) > 100 or not any(keys):
            continue
        if not unknown:
            found.append((column, np.array([meanings[key] for key in keys])[codes], (cells == "").to_numpy()))
        elif _is_about_direction(topic, set(keys) - {""}):
            questions.append(_question(data, column, int(np.argmax(codes == unknown[0]))))
    if not found and questions and may_ask:
        raise questions[0]
    if not found:
        return None
    # GMNS has both 'directed' and 'dir_flag', and only the second can turn an edge round.
    column, ways, is_empty = max(found, key=lambda one: ((one[1] == BACKWARD).any(), (one[1] != BOTH).any()))
    for junction in find_column("junction", data.columns):  # OpenStreetMap leaves roundabouts unmarked.
        ways = np.where(is_empty & (as_text(data.table[junction]) == "roundabout").to_numpy(), FORWARD, ways)
    return Ways(column, ways != BACKWARD, ways != FORWARD)


def _key(text: str) -> str:
    number = text.removesuffix(".0")
    key = number if number.lstrip("-").isdigit() else "".join(words_of(text)) or text
    return "" if key == "unknown" else key


def _topic(data: Dataset, column: str) -> str | None:
    """What the column's name asks, or 'any' where only its values speak of direction."""
    name = _name(column)
    for topic, names in (("one-way", _ONE_WAY), ("two-way", _TWO_WAY), ("direction", _DIRECTION)):
        if name in names:
            return "code" if words_of(column) == ["dir", "flag"] else topic
    sample = as_text(data.table[column].head(200)).unique()
    keys = {_key(text) for text in sample} if len(sample) < 30 else set()
    # A looser name, such as 'oneway_car', needs yes or no below it and no plainer column beside it.
    loose = re.match("(oneway)|twoway|both$|reversible$", name) if keys <= _YES | _NO | {""} else None
    if loose and keys and not set(map(_name, data.columns[:200])) & (_ONE_WAY | _TWO_WAY):
        return "one-way" if loose[1] else "two-way"
    return "any" if keys & (_ONE_WAY | _TWO_WAY) else None


def _name(column: str) -> str:
    return "".join(word for word in words_of(split_unit(column)[0]) if word not in _FILLERS)


def _meanings(topic: str, keys: set[str]) -> dict[str, int]:
    meanings = {**_WAY_OF_WORD, "": BOTH}
    if "b" in keys and keys & {"f", "t", "ft", "tf"}:  # Road shapefiles: both, from, towards.
        return meanings | {"b": BOTH, "f": FORWARD, "t": BACKWARD}
    if topic == "one-way":
        # Beside FT and TF, ArcGIS closes a street by N.
        no = _NO - {"n"} if keys & {"ft", "tf"} else _NO
        return meanings | dict.fromkeys(_YES, FORWARD) | dict.fromkeys(no, BOTH) | {"-1": BACKWARD, "b": BOTH}
    if topic == "two-way":
        meanings |= dict.fromkeys(_YES, BOTH) | dict.fromkeys(_NO, FORWARD)
        # An empty cell is the answer that nobody wrote, and unclear if both were written.
        if keys & _YES and meanings.pop("") == BOTH and not keys & _NO:
            meanings[""] = FORWARD
    elif topic == "code" or (topic == "direction" and {"-1", "0"} <= keys):
        meanings |= {"1": FORWARD, "-1": BACKWARD, "0": BOTH}
    return meanings


def _is_about_direction(topic: str, keys: set[str]) -> bool:
    """A column called 'direction' may hold compass points or 'inbound', which do not close a way."""
    if topic == "direction":
        return bool(keys & _WAY_OF_WORD.keys()) or keys <= _words("-1 0 1 2 3 yes no true false")
    return topic != "any" or bool(keys & _ONE_WAY)


def _question(data: Dataset, column: str, row: int) -> Ambiguous:
    cause = (
        f"Column {quoted(column)} seems to mark one-way edges, but {quoted(data.table[column].iloc[row])} in "
        f"{data.where(row)} does not say which way. Write forward, backward or both in it"
    )
    return Ambiguous(
        f"{cause}, or ignore it with directed=True or directed=False.",
        f"{cause}, or ignore it:",
        "directed",
        {"All edges are one-way": True, "All edges run both ways": False},
    )
