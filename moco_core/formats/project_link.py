"""A small project as text that fits in an address: its project file, compressed."""

import json
import re
import zlib
from base64 import urlsafe_b64decode, urlsafe_b64encode
from dataclasses import replace
from functools import lru_cache

from moco_core.formats.project_file import read_project, write_project
from moco_core.model.errors import InputError
from moco_core.model.project import Project

# Common proxies refuse an address of more than 8,192 characters.
MOST_CHARACTERS = 6000
_MOST_BYTES = 200_000
_MOST_CELLS = 20_000
_ASK_AGAIN = "Ask for the link again, or for the project file."


def packed(project: Project) -> str | None:
    """None if it is too large. Scenarios are left out."""
    return _packed(project) if project.dataset.table.size <= _MOST_CELLS else None


@lru_cache(maxsize=64)
def _packed(project: Project) -> str | None:
    document = json.loads(write_project(replace(project, scenarios=())))
    content = json.dumps(document, separators=(",", ":"), ensure_ascii=False).encode()
    text = urlsafe_b64encode(zlib.compress(content, 9)).decode().rstrip("=")
    return text if len(text) <= MOST_CHARACTERS and len(content) <= _MOST_BYTES else None


@lru_cache(maxsize=64)
def unpacked(text: str) -> Project:
    too_large = InputError(
        f"Its problem is too large: a link carries up to {MOST_CHARACTERS:,} characters of data. "
        "Ask for the project file."
    )
    damaged = InputError(
        f"Its problem is damaged: the link was cut short or changed on its way. {_ASK_AGAIN}"
    )
    if len(text) > MOST_CHARACTERS:
        raise too_large
    if not re.fullmatch(r"[A-Za-z0-9_-]+", text):
        raise damaged
    inflater = zlib.decompressobj()
    try:
        content = inflater.decompress(urlsafe_b64decode(text + "=="), _MOST_BYTES + 1)
    except (ValueError, zlib.error):
        raise damaged from None
    if len(content) > _MOST_BYTES:
        raise too_large
    if not inflater.eof:
        raise damaged
    return read_project(content)[0]
