"""Which character separates the cells of a text file."""

from __future__ import annotations

import re

import numpy as np

from .._core import parse_decimals
from ._cell import ascii_signs
from ._splitting import split, trim

_SAMPLE_BYTES = 2**15
_COMMENT = re.compile(rb"^[#%] .*\n", re.MULTILINE)


def find_separator(text: bytes) -> str:
    """The separator that turns most of a sample into numbers."""
    sample = _sample(text)
    scores = {mark: _numeric_bytes(sample, mark) for mark in ";\t|, "}
    best = max(";\t|,", key=scores.__getitem__)
    # White space also splits at tabs, at padding and in names such as "Subject 1", so it must
    # do clearly better. It does where the commas are decimal marks.
    is_padded = 2 * len(re.findall(rb",\s", sample)) > sample.count(b",")
    if scores[" "] > scores[best] * (1.2 if best == "," and not is_padded else 4):
        return " "
    if scores[best]:
        return best
    return max("\t;|,", key=lambda mark: sample.count(mark.encode()))


def _sample(text: bytes) -> bytes:
    """The start, and a stretch from the middle that is clear of titles."""
    text = text.strip(b"\n") + b"\n" if text.startswith(b"\n") else text
    if len(text) > 2 * _SAMPLE_BYTES:
        middle = len(text) // 2
        text = text[:_SAMPLE_BYTES] + b"\n" + text[middle : middle + _SAMPLE_BYTES] + b"\n"
    return _COMMENT.sub(b"", ascii_signs(text.decode(errors="ignore")).encode())


def _numeric_bytes(sample: bytes, separator: str) -> int:
    """The bytes in numeric cells of the rows that the separator splits."""
    total = 0
    for block in split(sample, separator):
        if block.starts.size:
            starts, ends = trim(block.data, block.starts, block.ends)
            numeric = ~np.isnan(parse_decimals(block.data, starts, ends)[0])
            total += int(
                (ends - starts)[numeric & np.repeat(block.lengths > 1, block.lengths)].sum()
            )
    return total
