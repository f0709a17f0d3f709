"""How typed names find columns and nodes."""

import re
import unicodedata
from collections.abc import Sequence

_UNIT = re.compile(r"(.*\S)\s*[(\[（]([^()\[\]（）]+)[)\]）]")
_ESCAPED = re.compile("[\udc80-\udcff]+")
# Full-width letters and signs, and half-width kana.
WIDE = "[\u3000\uff01-\uff9f]"
_END_NAMES = (
    ("source", "target"),
    ("from", "to"),
    ("origin", "destination"),
    ("tail", "head"),
    ("initnode", "termnode"),
    ("node1", "node2"),
    ("nodea", "nodeb"),
    ("src", "dst"),
    ("worker", "task"),
    ("u", "v"),
    ("orig", "dest"),
    ("origin", "dest"),
    ("source", "destination"),
    ("von", "nach"),
    ("start", "end"),
)
# Readers state these as the ends. Among the names above they would change what saved projects mean.
_FURTHER_END_NAMES = (
    ("anode", "bnode"),
    ("start", "ziel"),
    ("van", "naar"),
    ("de", "a"),
    ("de", "vers"),
    ("da", "a"),
    ("desde", "hasta"),
    ("origen", "destino"),
    ("origem", "destino"),
    ("origine", "destination"),
    ("depart", "arrivee"),
)
_END_SUFFIXES = ("", "id", "node", "nodeid", "name", "city", "station", "stop", "stopid", "vertex")
CLIENT_WORDS = ("client", "customer", "demandpoint", "demandnode", "kunde", "cliente")
SITE_WORDS = (
    *("site", "facility", "depot", "warehouse", "candidate", "candidatesite", "plant", "store", "hub"),
    *("clinic", "hospital", "school", "station", "centre", "center", "location", "standort"),
)
# Those whom a site serves, but only in a table that has a column of sites. Alone they may name points.
_SERVED_WORDS = ("village", "town", "district", "neighbourhood", "neighborhood", "tract", "household")
_DEMAND_WORDS = ("demand", "population", "people", "inhabitants", "residents", "households", "pop", "bedarf")
# The first four name a row wherever they stand; the others, in the first column.
NAME_WORDS = ("name", "node", "id", "label", "nodeid", "item", "alternative", "option", "site", "point")
# A column with one of these in its name holds numbers that measure nothing.
LABEL_WORDS = frozenset(("id", "osmid", "key", "index", "name", "label", "type", "code", "ref", "zip"))
_PLACE_NAMES = (
    ("x", "y"),
    ("lon", "lat"),
    ("lng", "lat"),
    ("long", "lat"),
    ("longitude", "latitude"),
    ("easting", "northing"),
)


def tidy(name: object) -> str:
    """One spelling for names that look the same."""
    # Under an ASCII locale, the accents in arguments and file names arrive as escaped bytes.
    text = _ESCAPED.sub(
        lambda run: run[0].encode(errors="surrogateescape").decode(errors="replace"), str(name)
    )
    return unicodedata.normalize("NFC", text.encode(errors="replace").decode()).replace("\u00a0", " ").strip()


def split_unit(column: str) -> tuple[str, str]:
    """
    >>> split_unit("time (min)"), split_unit("risk")
    (('time', 'min'), ('risk', ''))
    >>> split_unit("時間（分）")
    ('時間', '分')
    """
    match = _UNIT.fullmatch(column[:300])
    return (match[1], match[2]) if match else (column, "")


def whole_words(pattern: str) -> re.Pattern[str]:
    """Finds any of the words in a name, in the plural too, but not inside a longer word."""
    return re.compile(rf"(?<![a-z])(?:{pattern})s?(?![a-z])", re.IGNORECASE)


def _letters(name: str) -> str:
    return re.sub(r"[\W_]+", "", tidy(name).casefold())


def narrow(name: str) -> str:
    """
    >>> narrow("Ａ１"), narrow("ｶﾅ"), narrow("m²")
    ('A1', 'カナ', 'm²')
    """
    return re.sub(WIDE + "+", lambda run: unicodedata.normalize("NFKC", run[0]), name)


def words_of(name: str) -> list[str]:
    """
    >>> words_of("isOneWay"), words_of("Coût_retour")
    (['is', 'one', 'way'], ['cout', 'retour'])
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", narrow(name[:300]))
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", spaced.casefold()))
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFC", bare))


def find_column(name: str, columns: Sequence[str]) -> list[str]:
    """The columns that a name may mean: as typed, or else ignoring case, spacing and then the unit."""
    if tidy(name) in columns:
        return [tidy(name)]
    if not (key := _letters(narrow(name))):
        return []
    return [c for c in columns if _letters(narrow(c)) == key] or [
        c for c in columns if _letters(narrow(split_unit(c)[0])) == key
    ]


def _find_pair(
    columns: Sequence[str], pairs: Sequence[tuple[str, str]], suffixes: Sequence[str] = ("",)
) -> tuple[str, str] | None:
    by_letters = {_letters(split_unit(column)[0]): column for column in reversed(columns)}
    for suffix in suffixes:
        for first, second in pairs:
            if first + suffix in by_letters and second + suffix in by_letters:
                return by_letters[first + suffix], by_letters[second + suffix]
    return None


def end_columns(columns: Sequence[str]) -> tuple[str, str] | None:
    """The two columns whose names mark them as the ends of an edge."""
    return _find_pair(columns, _END_NAMES, _END_SUFFIXES)


def further_end_columns(columns: Sequence[str]) -> tuple[str, str] | None:
    """Like `end_columns`, for names in full width, with accents or in further languages."""
    plain = {"".join(words_of(column)): column for column in reversed(columns)}
    pair = _find_pair(list(plain), _END_NAMES + _FURTHER_END_NAMES, _END_SUFFIXES)
    return pair and (plain[pair[0]], plain[pair[1]])


def place_columns(columns: Sequence[str]) -> tuple[str, str] | None:
    """The two columns whose names mark them as x and y."""
    return _find_pair(columns, _PLACE_NAMES, ("", "coord", "coordinate"))


def role_column(columns: Sequence[str], words: Sequence[str]) -> str | None:
    """The column whose name is the earliest of the words, perhaps followed by 'id' or 'name'."""
    pair = _find_pair(columns, [(word, word) for word in words], ("", "id", "name"))
    return pair and pair[0]


def service_columns(columns: Sequence[str]) -> tuple[str, str] | None:
    """The two columns whose names mark them as a client and a site."""
    served = () if place_columns(columns) else _SERVED_WORDS
    client, site = role_column(columns, CLIENT_WORDS + served), role_column(columns, SITE_WORDS)
    return (client, site) if client and site else None


def demand_column(columns: Sequence[str]) -> str | None:
    return role_column(columns, _DEMAND_WORDS)


def is_longitude(column: str) -> bool:
    return _letters(column).startswith(("lon", "lng"))
