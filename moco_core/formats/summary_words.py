"""What people call the rows of a table that are no options."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from moco_core.model.cells import looks_numeric
from moco_core.model.names import split_unit

_SUBTOTAL = (
    "sub[- ]?totals?|grand totals?|zwischensumme|teilergebnis|gesamtsumme|gesamtergebnis|sous[- ]total|"
    "subtotale|subtotaal|小計|小计"
)
KINDS = {
    "total": f"{_SUBTOTAL}|totals?|totale|totaal|totalt|totaux|sum|summe|summa|suma|somme|"
    "somma|soma|gesamt|insgesamt|razem|итого|всего|合計|合计|总计|総計|σ",
    "average": "averages?|avg|mean|median|mittelwert|durchschnitt|mittel|ø|moyenne|médiane|promedio|"
    "m[eé]dia|mediana|gemiddelde?|średnia|среднее|平均値?",
    "extreme": "min|max|m[ií]nim(?:um|a|o)|m[aá]xim(?:um|a|o)|massimo|lowest|highest|smallest|largest|"
    "best|worst|(?:anti-?)?ideal|nadir|最[小大][値值]?",
    "spread": r"std|std?\.? ?dev|sd|standard deviation|standardabweichung|écart[- ]type|variance|range|count",
    "weights": "weights?|weightings?|weightage|wj?|importance|gewichte?|gewichtung(?:en)?|poids|"
    "pondérations?|pes[oi]s?|ponderaci[oó]n|weging|wag[ai]|bobot|веса?|重み|权重",
    "priority": "priority|priorities|priorität",
    "criterion": "type|direction|sense|goal|objective|impact|benefit|min ?/ ?max|max ?/ ?min|units?|einheit",
    "limit": "capacity|budget|limits?|available|availability|supply|demand|requirements?|required|threshold|"
    "target|needs?|needed|angebot|bedarf|nachfrage|kapazität|offre|demande|oferta|demanda",
    "unnamed": "all|alle|overall|combined",
}
_FILLERS = re.compile(r"\b(?:criteri(?:a|on)|column|row|overall|relative|values?|of|the)\b|[%:.*]")
_SENSE = re.compile(
    r"(?:non[- ]?)?(?:benefit|beneficial|cost|profit|gain)s?(?: criteri\w+)?"
    r"|(?:min|max)(?:\.|imi[sz]e|imum|imieren)?"
    r"|(?:high|low|more|less|larg|small|bigg)(?:er)?(?: (?:is|the|=))?(?: better)?"
    r"|up|down|positive|negative|nutzen|kosten|beneficio|cost[oe]|bénéfice|coût|n?b|c|[-+−↑↓▲▼]"
)


@dataclass(frozen=True)
class Label:
    """``is_exact`` unless the name has other words too, as 'Heating total' and 'Pro Max' have."""

    kind: str
    is_exact: bool
    is_never_a_name: bool = False


def label_of(name: str) -> Label | None:
    """
    >>> label_of("Criteria weights (%)"), label_of("Pro Max").is_exact, label_of("Maxwell")
    (Label(kind='weights', is_exact=True, is_never_a_name=False), False, None)
    """
    lower = split_unit(name)[0][:100].lower().replace("_", " ")
    text = " ".join(_FILLERS.sub(" ", lower).split()) or lower
    is_subtotal = bool(re.search(_SUBTOTAL, text))
    for kind, words in KINDS.items():
        if re.fullmatch(words, text) or is_subtotal:
            return Label(kind, True, is_subtotal)
    for kind, words in KINDS.items():
        if re.search(rf"\b(?:{words})\b", text):
            return Label(kind, False)
    return None


def are_senses(cells: Sequence[str]) -> bool:
    """Whether the cells say of each criterion if more or less of it is better."""
    words = [cell.lower() for cell in cells if cell]
    # A row of dashes is an option without values, and 'high' alone may be a rating.
    is_telling = 2 * len(words) > len(cells) and not set(words) <= {"-", "high", "low", "b", "c"}
    return is_telling and all(map(_SENSE.fullmatch, words))


def stands_above_header(row: Sequence[str], below: Sequence[str]) -> bool:
    """Whether the row gives weights or senses to the columns that the one below it names."""
    names = [cell for cell in below if cell]
    if len(set(names)) < max(2, len(names)) or not below[0] or any(map(looks_numeric, names)):
        return False
    label = label_of(row[0])
    if label and label.kind in ("weights", "priority") and any(map(looks_numeric, row)):
        return True
    # 'cost' and 'benefit' may well be the names themselves, but no name is there twice.
    senses = [cell.lower() for cell in row[1:] if cell]
    is_telling = len(set(senses)) < len(senses) or set(senses) == {"min", "max"}
    return is_telling and are_senses(row[1:]) and not are_senses(below[1:])
