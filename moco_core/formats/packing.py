"""Compressed files and archives, unpacked under a cap."""

import bz2
import gzip
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from io import BytesIO
from typing import Any

from moco_core.formats import limits, memory
from moco_core.formats.foreign import foreign
from moco_core.model.errors import InputError

File = tuple[str, bytes]

_OPENERS: tuple[tuple[bytes, Callable[[BytesIO], Any]], ...] = (
    (rb"\x1f\x8b", gzip.open),
    (rb"BZh[1-9]1AY", bz2.open),
    (rb"\xfd7zXZ", lzma.open),
)
# RuntimeError is how zipfile reports a password, and its subclass an unknown method.
_DAMAGE = (OSError, EOFError, ValueError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
_ZIP = b"PK\x03\x04"
_OFFICE_97 = b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    """After `unpacked`, any zip archive that is left is taken for one."""
    return content.startswith((_ZIP, _OFFICE_97))


def unpacked(name: str, content: bytes, room: int = limits.UNPACKED_BYTES) -> list[File]:
    """The file itself, what it compresses, or the files of a zip archive that is no workbook."""
    try:
        if not content.startswith(_ZIP):
            return [_decompressed(name, content, room)]
        members = zip_members(content, room)
        if any(member.startswith("xl/") or member == "content.xml" for member, _ in members):
            _check_workbook(members)
            return [(name, content)]
        if any(member in ("word/document.xml", "ppt/presentation.xml") for member, _ in members):
            raise foreign("a Word or PowerPoint document")
        if any(member.endswith(".iwa") for member, _ in members):
            raise foreign("an Apple Numbers document")
        files: list[File] = []
        for member, packed in members:
            if not re.search(r"(^|/)(\.|__MACOSX|readme|licen[cs]e)|/$", member, re.IGNORECASE):
                files.append(_decompressed(member.rpartition("/")[2], packed, room))
                room -= len(files[-1][1])
        return files
    except InputError:
        raise
    except _DAMAGE:
        raise InputError("The file is packed, but damaged or locked. Unpack or save it again.") from None


def _check_workbook(members: list[File]) -> None:
    """The workbook reader ends the whole process when it runs out of memory."""
    cells = max(xml.count(b"</c>") + xml.count(b"office:value-type") for _, xml in members)
    limits.require_at_most(cells, limits.WORKBOOK_CELLS, "cells in a workbook")
    memory.require(100 * cells - sum(len(xml) for _, xml in members))


def zip_members(content: bytes, room: int = limits.UNPACKED_BYTES) -> list[File]:
    with zipfile.ZipFile(BytesIO(content)) as archive:
        entries = archive.infolist()
        limits.require_at_most(len(entries), limits.ARCHIVE_MEMBERS, "files in an archive")
        limits.require_unpacked_fits(sum(entry.file_size for entry in entries), room)
        if any(entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for entry in entries):
            raise InputError("The archive uses an unusual compression. Unpack it first.")
        # Asking for the stated size stops an entry that understates it.
        return [(entry.filename, archive.open(entry).read(entry.file_size)) for entry in entries]


def _decompressed(name: str, content: bytes, room: int) -> File:
    for signature, opener in _OPENERS:
        if re.match(signature, content):
            plain = BytesIO()
            with opener(BytesIO(content)) as stream:
                while block := stream.read(1 << 22):
                    plain.write(block)
                    limits.require_unpacked_fits(plain.tell(), room)
            return re.sub(r"(?i)\.(gz|bz2|xz)$", "", name), plain.getvalue()
    return name, content
