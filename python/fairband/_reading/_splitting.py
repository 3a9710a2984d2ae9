"""Delimited UTF-8 text to the positions of its cells, a block of lines at a time."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ._types import Bytes, Indices

_BLOCK_BYTES = 2**19  # Small enough that a block's temporaries stay in the cache.
_NEWLINE, _QUOTE, _SPACE, _TAB = b'\n" \t'
_MOST_PADDING = 40  # Cells with more spaces around them are cleaned one by one.


class Block(NamedTuple):
    offset: int  # Of ``data`` in the whole text.
    data: Bytes
    starts: Indices  # Of each cell in ``data``.
    ends: Indices
    lengths: Indices  # Cells in each row.
    lines: Indices  # The line on which each row starts, from 1.


def split(text: bytes, separator: str) -> Iterator[Block]:
    """Split text that ends in a line feed. A space as separator means any run of white space."""
    whole = np.frombuffer(text, np.uint8)
    quotes = _quote_pairs(text, whole, separator)
    offset, line = 0, 1
    while offset < len(text):
        stop = text.find(b"\n", min(offset + _BLOCK_BYTES, len(text) - 1))
        while (index := int(np.searchsorted(quotes, stop))) % 2:
            stop = text.find(b"\n", int(quotes[index]))
        data = whole[offset : stop + 1]
        local_quotes = quotes[np.searchsorted(quotes, offset) : index] - offset

        is_break = data == _NEWLINE
        breaks = int(np.count_nonzero(is_break))
        is_end = is_break | (data == ord(separator))
        if separator == " ":
            is_end |= data == _TAB
        ends = np.flatnonzero(is_end)
        if local_quotes.size:
            ends = _outside_quotes(ends, local_quotes)
        starts = np.empty_like(ends)
        starts[0] = 0
        np.add(ends[:-1], 1, out=starts[1:])
        last_cells = np.flatnonzero(is_break.take(ends))
        lines = np.arange(line, line + len(last_cells))
        if len(last_cells) < breaks:  # Some line feeds are inside quotes.
            lines[1:] = line + 1 + np.searchsorted(np.flatnonzero(is_break), ends[last_cells[:-1]])
        totals = last_cells + 1
        if separator == " ":
            filled = np.flatnonzero(ends > starts)
            starts, ends, totals = starts[filled], ends[filled], np.searchsorted(filled, totals)
        yield Block(offset, data, starts, ends, np.diff(totals, prepend=0), lines)
        offset, line = stop + 1, line + breaks


def trim(data: Bytes, starts: Indices, ends: Indices) -> tuple[Indices, Indices]:
    """Narrow cells to what lies inside their spaces and quotes."""
    if (data == _SPACE).any():
        starts, ends = starts.copy(), ends.copy()
        for edge, step, peek in ((starts, 1, 0), (ends, -1, -1)):
            cells = np.flatnonzero(data[edge + peek] == _SPACE)
            for _ in range(_MOST_PADDING):
                cells = cells[(data[edge[cells] + peek] == _SPACE) & (starts[cells] < ends[cells])]
                if not cells.size:
                    break
                edge[cells] += step
    if (data == _QUOTE).any():
        enclosed = (data[starts] == _QUOTE) & (data[ends - 1] == _QUOTE) & (ends - starts > 1)
        return starts + enclosed, ends - enclosed
    return starts, ends


def _outside_quotes(ends: Indices, quotes: Indices) -> Indices:
    following = np.searchsorted(ends, quotes[::2])
    if (ends[following] > quotes[1::2]).all():
        return ends
    outside: Indices = ends[np.searchsorted(quotes, ends) % 2 == 0]
    return outside


def _quote_pairs(text: bytes, data: Bytes, separator: str) -> Indices:
    """The positions of the quotes that open and close cells, in turn."""
    if b'"' not in text:
        return np.empty(0, np.intp)
    quotes = np.flatnonzero(data == _QUOTE)
    is_border = np.zeros(256, np.bool_)
    is_border[[ord(separator), _NEWLINE, _QUOTE, _SPACE, _TAB]] = True
    if (
        len(quotes) % 2 == 0
        and is_border[data[quotes[::2] - 1]].all()
        and is_border[data[quotes[1::2] + 1]].all()
    ):
        return quotes
    # Some quote is an inch sign or a slip. Keep the pairs that enclose a whole cell.
    border = re.escape(b" \t\n" if separator == " " else f"{separator}\n".encode())
    padding = b"" if separator == " " else b" *"
    cell = re.compile(
        rb'(?<![^%b])%b("[^"]*(?:""[^"]*)*")%b(?=[%b])' % (border, padding, padding, border)
    )
    pairs = [(match.start(1), match.end(1) - 1) for match in cell.finditer(text)]
    return np.array(pairs, np.intp).ravel()
