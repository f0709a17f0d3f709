"""Bytes to text: the one place that deals with encodings and line ends."""

import codecs
import re
import unicodedata
from collections.abc import Iterator
from io import StringIO

from moco_core.model.errors import InputError, quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"\s*<\?xml[^>]{0,100}encoding=[\"']([\w.-]+)")
_LATIN_PAGES = ("cp1252", "cp1250", "mac_roman", "cp850")
_OTHER_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "koi8_r", "cp932", "gbk", "cp949", "cp950"]
_CONTROL = re.compile("[\x01-\x08\x0e-\x19]")
_UNSEEN = {"\x00": "", "\ufeff": "", "\u200b": "", "\u00a0": " "}
_SAMPLE = 200_000


def decode(data: bytes, encoding: str | None = None) -> tuple[str, tuple[str, ...]]:
    """The text in composed form with Unix line ends, and a note if its encoding is a guess."""
    notes: tuple[str, ...] = ()
    if known := encoding or _marked_encoding(data):
        text = _decode_as(data, known)
    else:
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError as error:
            text, notes = _decode_legacy(data, error.start)
    text = text.rstrip("\x00\x1a")
    if _CONTROL.search(text, 0, _SAMPLE):
        raise InputError("The file is neither text nor a workbook. Save it as CSV or xlsx.")
    for unseen, replacement in _UNSEEN.items():
        text = text.replace(unseen, replacement)
    text = unicodedata.normalize("NFC", text)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if text.startswith("```"):  # Copied from a page with its code fence. The lines keep their numbers.
        text = re.sub(r"(?m)^```.*", "", text)
    return text, notes


def lines_of(text: str) -> Iterator[str]:
    """The lines with their ends, a block at a time, so that they are never all in memory."""
    start = 0
    while start < len(text):
        stop = text.find("\n", start + 1_000_000) + 1 or len(text)
        yield from StringIO(text[start:stop])
        start = stop


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        text = data.decode(encoding)
        text.encode()  # Some codecs let half a surrogate pair through.
    except UnicodeError:
        raise InputError(
            f"The file is not valid {quoted(encoding)} text. Name its encoding with encoding=NAME."
        ) from None
    except (LookupError, ValueError):
        raise InputError(f"Unknown encoding {quoted(encoding)}. Try utf-8, cp1252 or cp1250.") from None
    return text


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:2000]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = _DECLARED.match(data)
    # A Unicode encoding would have shown itself above; editors leave such declarations behind.
    if declared and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    return None


def _decode_legacy(data: bytes, first_fault: int) -> tuple[str, tuple[str, ...]]:
    if re.search(rb"[\xc3-\xc5][\x80-\xbf]", data[:_SAMPLE]) and _is_mostly_utf8(data[:_SAMPLE]):
        line = data.count(b"\n", 0, first_fault) + 1
        raise InputError(
            f"The file mixes UTF-8 with another encoding, first in line {line}. "
            "Save it as UTF-8, or name one with encoding=NAME."
        )
    start = data.rfind(b"\n", 0, first_fault) + 1
    sample = data[start : start + _SAMPLE]
    encoding = _guess_page(sample if len(sample) < _SAMPLE else sample.rpartition(b"\n")[0] or sample)
    text = _decode_as(data, encoding)
    word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text[start : start + _SAMPLE])
    example = f", which gives {quoted(word[0])}" if word else ""
    return text, (f"The file is not UTF-8 and was read as {encoding}{example}. If wrong, use encoding=NAME.",)


def _is_mostly_utf8(sample: bytes) -> bool:
    """Whether some lines are accented UTF-8 and no faulty line looks like a multi-byte code page."""
    lines = [line.decode("utf-8", "replace") for line in sample.splitlines() if not line.isascii()]
    return any(re.search("[A-Za-z][À-ž]", line) and "\ufffd" not in line for line in lines) and not any(
        "\ufffd\ufffd" in line for line in lines
    )


def _guess_page(sample: bytes) -> str:
    """Statistical detection is poor on a few accented names, so it is kept for other scripts."""
    runs = re.findall(rb"[\x80-\xff]+", sample)
    if 2 * sum(len(run) for run in runs if len(run) > 2) > sum(map(len, runs)):
        from charset_normalizer import from_bytes

        words = b" ".join(re.findall(rb"[\x80-\xff][\x40-\xff]*", sample))
        if best := from_bytes(words, cp_isolation=_OTHER_PAGES).best():
            return best.encoding
    return min(_LATIN_PAGES, key=lambda page: _oddities(sample.decode(page, "replace")))


def _oddities(text: str) -> int:
    """How often a wrong code page shows: signs next to letters, capitals inside words."""
    count = 1000 * text.count("\ufffd")
    for match in re.finditer(r"[^\x00-\x7f]", text):
        at = match.start()
        before, char, after = text[at - 1 : at], match[0], text[at + 1 : at + 2]
        if char.isalpha():
            count += (char.isupper() and before.islower()) or char in "ˆƒºª"
            count += not (before.isalpha() or after.isalpha())
        elif char not in "’–—\u00a0€":
            count += before.isalpha() or after.isalpha()
    return count
