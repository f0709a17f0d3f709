"""Tables as pandas, Polars and R print them."""

import re
from itertools import pairwise

from moco_core.model.errors import InputError

_SIZE = re.compile(r"(?m)^(?:\[\d+ rows x \d+ columns\]|shape: \([\d_, ]+\))[ \t]*$")
_LEFT_OUT = re.compile(
    r"(?m)^(?:\.{2,3}(?: +\.{2,3})+|│ …(?: +┆ …)* +│) *$"
    r"|^# (?:ℹ|…|\.\.\.|i) (?:with )?[\d,]+ more (?:rows?|variables?)"
    r"|^ \[ reached (?:'max' / )?getOption"
)
_BOX_LINE = re.compile(r"(?m)^[┌╞├└╭╰╒╘┏┡][─═━╌┬╪┼┴┐╡┤┘╮╯╤╧╕╛┳┓╇┩]+$")
_POLARS_TYPES = re.compile(r"(?m)^(│ --- .*)\n│.*")
_PROMPT = re.compile(r"(?m)^(?:>>>(?: .*)?|In \[\d+\]:.*|Out\[\d+\]: *)$")
_BARS = str.maketrans("│┆┃", "|||")


def without_frame(text: str) -> str:
    """Takes off prompts, the stated size and any box; lines keep their numbers. Refuses a shortened print."""
    if len(text) > 5_000_000:
        return text
    if _PROMPT.match(text):
        text = _PROMPT.sub("", text)
    header = next((line for line in _SIZE.sub("", text[:10_000]).split("\n") if re.search(r"\w", line)), "")
    if _LEFT_OUT.search(text) or (re.search(r"  \.\.\.(  | *$)|┆ … ┆", header) and "," not in header):
        raise InputError(
            "This printed table is truncated: '...' stands for rows or columns that are missing. "
            "Save the whole table instead, as with to_csv()."
        )
    if re.search(r"^ .*  \\\s*$", header):
        raise InputError(
            "This printed table is wrapped: its columns continue in a second block. "
            "Save it with to_csv(), or print it with to_string()."
        )
    if _BOX_LINE.search(text[:10_000]):
        text = _BOX_LINE.sub("", _POLARS_TYPES.sub("\n", text)).translate(_BARS)
    return _SIZE.sub("", text) if "rows x" in text[-100:] or text.startswith("shape") else text


def printed_rows(text: str) -> list[list[str]] | None:
    """None unless the columns are flush right, after any row labels: those are flush left, unheaded."""
    if len(text) > 5_000_000 or "\t" in text or not re.search("(?m)^ ", text[:10_000]):
        return None
    lines = [line.rstrip() for line in text.split("\n")]
    header, *body = [line for line in lines if line] or [""]
    indent = len(header) - len(header.lstrip())
    # The name of the index has a line to itself.
    index_name = body.pop(0) if body and len(body[0]) <= indent else ""
    if not body or any(len(line) != len(header) for line in body):
        return None
    gaps = [place for place in range(1, len(header)) if all(line[place] == " " for line in (header, *body))]
    stops = [gap for gap in gaps if header[gap - 1] != " " and any(line[gap - 1] != " " for line in body)]
    early = [gap for gap in gaps if len(index_name) <= gap < indent]
    if not stops or re.search("[,;|]", header):
        return None
    if early and all(line[0] != " " for line in body):
        stops.insert(0, next((gap for gap in early if gap + 1 in gaps), early[0]))
    named = {index_name: "", header: index_name + header[len(index_name) :]}
    cuts = list(pairwise([0, *stops, len(header)]))
    rows = [[named.get(line, line)[start:stop] for start, stop in cuts] for line in lines]
    # A cell that is not flush right, or has a wide gap, shows that the text is aligned in another way.
    is_flush = all(not re.search(r"\S  |\S $", cell) for row in rows for cell in row[1:])
    return rows if is_flush and not any("  " in row[0].strip() for row in rows) else None
