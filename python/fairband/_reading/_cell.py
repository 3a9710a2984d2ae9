"""What one cell's text means."""

from __future__ import annotations

import math
import re
import unicodedata
from typing import Final

# The kinds of cell. Numbers come last, by the decimal mark that they show.
BLANK: Final = 0
MISSING: Final = 1
TEXT: Final = 2
WHOLE: Final = 3
POINT: Final = 4
COMMA: Final = 5

# With Excel's #N/A as its German, Dutch, Italian and Spanish editions write it.
_MISSING = frozenset({"na", "n/a", "#n/a", "<na>", "nan", "-nan", ".", "#nv", "#n/b", "#n/d"})
_INVISIBLE = re.compile("[\x00\u200b\u200e\u200f\u2060]")
_TYPOGRAPHY = str.maketrans("\u2212\u2013\u2010\u2011\uff0d\uff0b\uff0e", "-----+.")
_EXPONENT = r"(?:[eE][-+]?\d+)?"
_PLAIN = re.compile(rf"[-+]?(?:\d+(?:\.\d*|,\d+)?|[.,]\d+){_EXPONENT}")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,'\u2019\xa0\u202f])\d{3}(?:\1\d{3})*(?:([.,])\d+)?")
_ONE_GROUP = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


def clean(text: str) -> str:
    """The text without its quotes and stray spaces, with accents in composed form."""
    text = _INVISIBLE.sub("", text).strip()
    if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'":
        text = text[1:-1].replace(text[0] * 2, text[0])
    return unicodedata.normalize("NFC", " ".join(text.split()) if "\n" in text else text.strip())


def folded(name: str) -> str:
    """The form in which names are compared."""
    return " ".join(clean(name).casefold().split())


def ascii_signs(text: str) -> str:
    return text if text.isascii() else text.translate(_TYPOGRAPHY)


def interpret(text: str, decimal: str | None) -> tuple[int, float]:
    """The kind and value of cleaned text. Without ``decimal``, either mark is taken."""
    if not text:
        return BLANK, math.nan
    if text.lower() in _MISSING:
        return MISSING, math.nan
    text = ascii_signs(text)
    grouped = _GROUPED.fullmatch(text)
    # A lone "1,234" has thousands only if the decimal mark is known to be the other one.
    if (
        grouped
        and grouped[1] not in (grouped[2], decimal)
        and (decimal or not could_be_thousands(text))
    ):
        text = text.replace(grouped[1], "")
    if not _PLAIN.fullmatch(text):
        return TEXT, math.nan
    mark = "." if "." in text else "," if "," in text else None
    value = float(text.replace(",", "."))
    if math.isinf(value) or (decimal and mark and mark != decimal):
        return TEXT, math.nan
    return {None: WHOLE, ".": POINT, ",": COMMA}[mark], value


def could_be_thousands(text: str) -> bool:
    return _ONE_GROUP.fullmatch(ascii_signs(text)) is not None
