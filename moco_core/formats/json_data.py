"""JSON with its numbers kept as text, and checked access to its parts."""

import json
import re
from typing import Any

import numpy as np

from moco_core.formats import limits, memory
from moco_core.formats.graphs import cell_text
from moco_core.model.errors import InputError, quoted

_KINDS: dict[type, str] = {dict: "an object", list: "a list", str: "a number or text"}
_DECODER = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=str, strict=False)
_GAP = re.compile(r"\s*")
_NO_SIGNS = bytes(set(range(256)) - set(b'"[]{},'))


def parse_json(text: str) -> Any:
    """Several values in a row, as in JSON Lines, make a list."""
    _check_size(text)
    values: list[Any] = []
    at = 0
    try:
        while (at := _GAP.match(text, at).end()) < len(text) or not values:  # type: ignore[union-attr]
            value, at = _DECODER.raw_decode(text, at)
            values.append(value)
        return values if len(values) > 1 else values[0]
    except json.JSONDecodeError as error:
        near = text[max(0, error.pos - 20) : error.pos + 20]
        raise InputError(
            f"The JSON is faulty in line {error.lineno}, column {error.colno}, "
            f"near {quoted(near)}: {error.msg.removesuffix(' starting at')}."
        ) from None


def _check_size(text: str) -> None:
    """Counts the signs outside strings, since parsing takes many times the memory of the text."""
    unescaped = text.encode().replace(b"\\\\", b"").replace(b'\\"', b"")
    signs = np.frombuffer(unescaped.translate(None, _NO_SIGNS), np.uint8)
    plain = signs[~np.logical_xor.accumulate(signs == ord('"'))].tobytes()
    steps = np.frombuffer(plain.translate(bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff"), b'",'), np.int8)
    depth = int(steps[: 2 * limits.ROWS + 1].cumsum(dtype=np.int32).max(initial=0))
    limits.require_at_most(depth, limits.NESTING, "levels of nesting")
    objects, lists = plain.count(b"{"), plain.count(b"[")
    limits.require_at_most(objects + lists, limits.ROWS, "lists and objects")
    memory.require(64 * (plain.count(b",") + lists) + 192 * objects)


def lists_parts(value: object) -> bool:
    """Whether this is a list of edges, features or the like, and not a table's column of that name."""
    return isinstance(value, list) and (not value or isinstance(value[0], dict | list))


def part(holder: object, key: str, kind: type, where: str, default: object = None) -> Any:
    """``holder[key]``, which must be of that kind. It may be missing only if there is a default."""
    if not isinstance(holder, dict):
        raise InputError(f"{where} must be a JSON object, not {quoted(holder)}.")
    value = default if holder.get(key) is None else holder[key]
    if not isinstance(value, kind):
        raise InputError(f"{where} needs {quoted(key)} to be {_KINDS[kind]}.")
    return value


def record_of(holder: object, where: str) -> dict[str, str]:
    """An object's values as text. Those that exporters wrap in ``data`` or ``attributes`` are lifted out."""
    if not isinstance(holder, dict):
        raise InputError(f"{where} must be a JSON object, not {quoted(holder)}.")
    record: dict[str, str] = {}
    for key, value in holder.items():
        if key in ("data", "attributes", "position") and isinstance(value, dict):
            record = record_of(value, where) | record
        elif key == "pos" and isinstance(value, list):
            record = dict(zip("xy", map(cell_text, value))) | record
        else:
            record[cell_text(key)] = value_text(value)
    return record


def value_text(value: object) -> str:
    """A list, which networkx writes for a node that is a tuple, reads like that tuple."""
    return f"({', '.join(map(value_text, value))})" if isinstance(value, list) else cell_text(value)
