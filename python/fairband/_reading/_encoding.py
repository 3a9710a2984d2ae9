"""Bytes in any encoding, with any line ends, to UTF-8 with line feeds."""

from __future__ import annotations

import codecs
import re

import numpy as np

from fairband._extras import require

from ._messages import option, refusal

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WINDOWS_CODE_PAGES = [
    *(f"cp{page}" for page in range(1250, 1259)),
    *("cp874", "cp932", "gbk", "cp949", "cp950"),
]
_NOT_IN_CP1252 = b"\x81\x8d\x8f\x90\x9d"
_SAMPLE_BYTES = 2**20


def to_utf8(raw: bytes, name: str, encoding: str | None) -> tuple[bytes, list[str]]:
    """The text, ending in a line feed, and a note if its encoding had to be guessed."""
    notes = []
    encoding = _marked_encoding(raw) or encoding or _unmarked_utf16(raw)
    if encoding is None and raw.count(b"\0", 0, 4096) > 0.05 * min(len(raw), 4096) + 1:
        raise refusal(name, "this is not text, an xlsx workbook or an npy array; save it as CSV")
    if encoding is not None:
        raw = _recode(raw, name, encoding)
    elif not raw.isascii() and not _is_utf8(raw):
        encoding = _guess_code_page(raw, name)
        raw = _recode(raw, name, encoding)
        notes.append(
            f"not UTF-8, so read as {encoding}; if names look wrong, give {option('encoding')}"
        )
    # Byte-order marks also turn up inside files that were joined; Ctrl-Z ends DOS files.
    if not raw.isascii():
        raw = raw.replace(codecs.BOM_UTF8, b"")
    raw = raw.rstrip(b"\x1a")
    if b"\r" in raw:
        raw = _with_line_feeds(raw)
    return (raw if raw.endswith(b"\n") else raw + b"\n"), notes


def _with_line_feeds(raw: bytes) -> bytes:
    data = np.frombuffer(raw, np.uint8)
    if (data.take(np.flatnonzero(data == ord("\r")) + 1, mode="clip") == ord("\n")).all():
        return raw.replace(b"\r", b"")  # Several times faster than replacing a pair.
    return raw.replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _marked_encoding(raw: bytes) -> str | None:
    return next((encoding for mark, encoding in _MARKS if raw.startswith(mark)), None)


def _unmarked_utf16(raw: bytes) -> str | None:
    """Digits and separators in UTF-16 leave every other byte zero."""
    even, odd = raw[0:4096:2].count(0), raw[1:4096:2].count(0)
    if max(even, odd) <= min(len(raw), 4096) // 4 or min(even, odd) * 4 > max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _is_utf8(raw: bytes) -> bool:
    try:
        raw.decode()
    except UnicodeDecodeError:
        return False
    return True


def _recode(raw: bytes, name: str, encoding: str) -> bytes:
    try:
        return raw.decode(encoding).encode()
    except UnicodeDecodeError as error:
        before = raw[: error.start].decode(encoding, "replace").encode()
        line = _with_line_feeds(before).count(b"\n") + 1
        raise refusal(
            f"{name}, line {line}",
            f"byte 0x{raw[error.start]:02x} is not {encoding} text; "
            f"save the file as UTF-8, or name its encoding with {option('encoding')}",
        ) from None


def _guess_code_page(raw: bytes, name: str) -> str:
    """Numbers read alike in all these code pages, so a wrong guess can only garble names."""
    start = max(0, _first_foreign_byte(raw) - 100)
    fields = re.split(rb"[\r\n\t,;]", raw[start : start + _SAMPLE_BYTES])
    if start + _SAMPLE_BYTES < len(raw):
        fields.pop()
    foreign = list(dict.fromkeys(field for field in fields if not field.isascii()))
    if 2 * sum(map(_is_utf8, foreign)) >= len(foreign):
        _recode(raw, name, "utf-8")  # Mostly UTF-8: this raises at the stray byte.
    words = b"\n".join(foreign)
    # Western names have an accent here and there, which is too little for a detector to go on.
    western = "latin-1" if any(byte in raw for byte in _NOT_IN_CP1252) else "cp1252"
    if western == "cp1252" and re.search(rb"[\x80-\xff]{3}", words) is None:
        return western
    try:
        detector = require("charset_normalizer", "tables")
    except ImportError:
        return western
    best = detector.from_bytes(words, cp_isolation=_WINDOWS_CODE_PAGES).best()
    return western if best is None else str(best.encoding)


def _first_foreign_byte(raw: bytes) -> int:
    try:
        raw.decode("ascii")
    except UnicodeDecodeError as error:
        return error.start
    return 0
