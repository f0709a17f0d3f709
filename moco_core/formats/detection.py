"""Which format a text is in. The content decides where it can, since endings are often wrong."""

import re

from moco_core.formats.foreign import refuse_foreign_text

_ENDINGS = {
    **dict.fromkeys(("mps", "mop"), "mps"),
    **dict.fromkeys(("gr", "co", "dimacs"), "dimacs"),
    **dict.fromkeys(("json", "geojson", "jsonl", "ndjson"), "json"),
    **dict.fromkeys(("graphml", "gexf", "xml"), "xml"),
    **dict.fromkeys(("dot", "gv"), "dot"),
    **dict.fromkeys(("tsp", "atsp"), "tsplib"),
    **{ending: ending for ending in ("lp", "gml", "tntp")},
}
_C_COMMENT = r"/\*(?s:.*?)\*/|//.*"
_DOT_GAP = rf"(?:\s|{_C_COMMENT}|#.*)*+"
_SIGNATURES = (
    ("tntp", r"(?im)^[ \t]*<(NUMBER OF (NODES|LINKS|ZONES)|END OF METADATA)>"),
    ("xml", r"(?i)\A\s*<(\?xml|!--|!doctype|graphml|gexf|html|table|[\w:]++\s[^<>]*xmlns|osm\b)"),
    ("json", r'\A\s*(\{\s*["}]|\[\s*[{\[\]]|\[".*\]\n\[)'),
    ("matrix market", r"(?i)\A\s*%%?MatrixMarket"),
    ("pajek", r"(?im)^[ \t]*\*vertices[ \t]+[0-9]+(\s|$)"),
    ("dot", rf'(?i)\A{_DOT_GAP}(strict\s++)?(di)?graph\b{_DOT_GAP}("[^"]*+"|[\w.-]++)?{_DOT_GAP}\{{'),
    ("dimacs", r"\A(\s*+c\b.*+)*+\s*+p[ \t]+(sp|aux|edge|col)\b"),
    ("edge dicts", r"""\A\s*+[^\s,;]++ [^\s,;]++ \{(['"].*)?\}[ \t]*(\n|\Z)"""),
    (
        "tsplib",
        r"(?m)^[ \t]*(EDGE_WEIGHT_TYPE[ \t]*:|(NODE_COORD|EDGE_WEIGHT|EDGE_DATA|TOUR)_SECTION[ \t:]*$)",
    ),
    ("gml", r"(?im)^[ \t]*graph\s*+\["),
    ("mps", r"(?m)^[ \t]*ROWS[ \t]*\n(\s*+\*.*+)*+\s*+[NLGE][ \t]"),
)
_SENSE = r"\s*+(max|min)(imi[sz]e|imum)?(?=[\s:])"
# A comment that opens with \* ends at *\ for some writers, and with its line for others.
_LP_COMMENTED = rf"(?i)((\s*+\\.*+)++|(\s*+(\\\*(?s:.*?)\*\\|\\.*|{_C_COMMENT}))++){_SENSE}"
_LP_SECTION = (
    r"(?im)^[ \t]*((subject to|such that|s\.t\.|st)(\s|:|$)|(end|bounds|generals?|binar(y|ies))[ \t]*$)"
)
_LP_SOLVE = rf"(?i){_SENSE}\s*:[^;,]*+;([ \t]*(\n|\Z|/[/*])|[^;,]*[<>=][^;,]*;)"


def format_of(name: str, text: str) -> str:
    """Refuses the formats that it knows and that are not read."""
    start = text[:50_000]
    for form, signature in _SIGNATURES:
        if re.search(signature, start):
            return form
    if _is_lp(start, text):
        return "lp"
    refuse_foreign_text(start)
    return _ENDINGS.get(name.rpartition(".")[2].lower(), "table")


def _is_lp(start: str, text: str) -> bool:
    """A table may start with a column called min, so that word alone is not enough."""
    if re.match(_LP_COMMENTED, start) or re.match(_LP_SOLVE, start):
        return True
    return bool(re.match(_SENSE, start, re.IGNORECASE) and re.search(_LP_SECTION, text))
