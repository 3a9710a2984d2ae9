"""Delimited text to a sheet."""

from __future__ import annotations

import re
from collections.abc import Collection

import numpy as np

from .._core import parse_decimals
from . import _cell, _limits
from ._messages import option, refusal
from ._options import Format
from ._separator import find_separator
from ._sheet import Sheet, blank_out, run_starts
from ._splitting import Block, split, trim
from ._types import Bytes, Floats, Indices

_COMMENT_STARTS = b"#%/`"
_KEY_BYTES = 64  # Longer texts are compared one by one.
_LAST_BYTES = np.array([2**64 - 256 ** (8 - count) for count in range(9)], "<u8")
# No number and no code for a missing cell starts with one of these.
_STARTS_TEXT = np.array([bytes([byte]).isalpha() and byte not in b"nN" for byte in range(256)])
_EXCEL_HINT = re.compile(rb'"?sep=([,;|\t])"?[,;\t]*\n', re.IGNORECASE)


def read_delimited(text: bytes, name: str, format: Format) -> Sheet:
    """Read UTF-8 text that ends in a line feed."""
    hint = _EXCEL_HINT.match(text)
    skip = max(format.skip, 1 if hint else 0)
    if skip:
        text = b"".join(text.split(b"\n", skip)[skip:])
    separator = format.separator or (hint[1].decode() if hint else find_separator(text))
    sheet = parse(text, name, separator, format)
    sheet.lines += skip
    return sheet


def parse(text: bytes, name: str, separator: str, format: Format) -> Sheet:
    """Read text whose separator is known."""
    # Freeing one large buffer makes glibc keep the blocks' temporaries, where it would otherwise
    # return their pages to the system and fault them in again for every block.
    np.empty(min(len(text), 2**24), np.uint8)
    stores = [_Store() for _ in range(6)]
    for block in split(text, separator):
        _check_size(name, stores[0].size + len(block.starts))
        done = (block.offset + len(block.data)) / len(text)
        parts = _filled_rows(block, *_interpret(block, format.decimal))
        for store, part in zip(stores, parts, strict=True):
            store.append(part, done)
        if format.progress:
            format.progress(done)
    values, kinds, starts, ends, lengths, lines = (store.array[: store.size] for store in stores)
    if not lengths.size:
        raise refusal(name, f"nothing is left after {option('skip')}" if format.skip else "no data")
    _check_size(name, len(lengths) * int(lengths.max()))
    firsts, shortest = np.cumsum(lengths) - lengths, lengths.min()
    data = np.frombuffer(text, np.uint8)

    def cell_text(row: int, column: int) -> str:
        if column >= lengths[row]:
            return ""
        cell = firsts[row] + column
        return _cell.clean(text[starts[cell] : ends[cell]].decode())

    def column_texts(rows: Indices, column: int) -> tuple[list[str], Indices]:
        cells = firsts[rows] + column
        begin, end = (edge.take(cells, mode="clip").astype(np.intp) for edge in (starts, ends))
        if column >= shortest:
            end = np.where(column < lengths[rows], end, begin)
        return _distinct(data, begin, end)

    sheet = Sheet(
        name,
        _padded(values, lengths, np.nan),
        _padded(kinds, lengths, _cell.BLANK),
        lengths,
        lines,
        column_texts,
        cell_text,
        separator,
        format.decimal,
    )
    if any(mark in text for mark in _COMMENT_STARTS):
        rows = np.flatnonzero(sheet.kinds[:, 0] == _cell.TEXT)
        cells = firsts[rows]
        inner = trim(data, starts[cells].astype(np.intp), ends[cells].astype(np.intp))[0]
        sheet.marked_rows = rows[np.isin(data[inner], list(_COMMENT_STARTS))]
    blank_out(sheet, format.missing)
    return sheet


class _Store:
    """An array that grows to the size that the share of the file read so far predicts."""

    def __init__(self) -> None:
        self.array: np.ndarray = np.empty(0)
        self.size = 0

    def append(self, part: np.ndarray, done: float) -> None:
        size = self.size + len(part)
        if size > len(self.array):
            grown = np.empty(min(int(1.25 * size / done), _limits.CELLS), part.dtype)
            grown[: self.size] = self.array[: self.size]
            self.array = grown
        self.array[self.size : size] = part
        self.size = size


def _check_size(name: str, cells: int) -> None:
    if cells > _limits.CELLS:
        raise refusal(name, f"the table has more than {_limits.CELLS:,} cells, which is the limit")


def _interpret(block: Block, decimal: str | None) -> tuple[Floats, Bytes]:
    if not block.starts.size:
        return np.empty(0), np.empty(0, np.uint8)
    starts, ends = trim(block.data, block.starts, block.ends)
    is_filled = ends > starts
    is_text = _STARTS_TEXT.take(block.data.take(starts))
    values, kinds = _numbers(block.data, starts, ends, decimal)
    kinds += (is_text & is_filled) * np.uint8(_cell.TEXT)
    rest = np.flatnonzero((kinds == _cell.BLANK) & is_filled)
    if rest.size:
        texts, codes = _distinct(block.data, block.starts[rest], block.ends[rest])
        their_kinds, their_values = zip(
            *(_cell.interpret(it, decimal) for it in texts), strict=True
        )
        kinds[rest] = np.array(their_kinds, np.uint8)[codes]
        values[rest] = np.array(their_values)[codes]
    return values, kinds


def _numbers(
    data: Bytes, starts: Indices, ends: Indices, decimal: str | None
) -> tuple[Floats, Bytes]:
    """The values and kinds of plain numbers; any other cell comes out as blank."""
    values, marks = parse_decimals(data, starts, ends)
    if decimal:
        values[(marks != 0) & (marks != ord(decimal))] = np.nan
    kinds = (marks == ord(".")) * np.uint8(_cell.POINT - _cell.WHOLE) + np.uint8(_cell.WHOLE)
    kinds += (marks == ord(",")) * np.uint8(_cell.COMMA - _cell.WHOLE)
    kinds *= ~np.isnan(values)
    return values, kinds


def _filled_rows(block: Block, values: Floats, kinds: Bytes) -> tuple[np.ndarray, ...]:
    """A block's cells and rows, without the rows that are wholly blank."""
    starts, ends = (
        edge.astype(np.uint32) + np.uint32(block.offset) for edge in (block.starts, block.ends)
    )
    if kinds.all() and block.lengths.all():
        return values, kinds, starts, ends, block.lengths, block.lines
    running = np.concatenate(([0], np.cumsum(kinds != _cell.BLANK)))
    rows = np.diff(running[np.cumsum(block.lengths)], prepend=0) > 0
    cells = np.repeat(rows, block.lengths)
    kept = (array[cells] for array in (values, kinds, starts, ends))
    return (*kept, block.lengths[rows], block.lines[rows])


def _padded(cells: np.ndarray, lengths: Indices, filler: float) -> np.ndarray:
    shape = len(lengths), int(lengths.max())
    if cells.size == shape[0] * shape[1]:
        return cells.reshape(shape)
    padded = np.full(shape, filler, cells.dtype)
    padded[np.arange(shape[1]) < lengths[:, None]] = cells
    return padded


def _last_words(data: Bytes, ends: Indices, lengths: Indices, count: int) -> np.ndarray:
    """Shape (count, cells): the cells' last bytes, after zeros. ``data`` must reach that far."""
    every_word: np.ndarray = np.ndarray((len(data) - 7,), "<u8", data, strides=(1,))
    words, starts = np.empty((count, len(ends)), "<u8"), ends - 8 * count
    for word in range(count):
        after = 8 * (count - word - 1)
        mask = _LAST_BYTES.take(lengths - after if after else lengths, mode="clip")
        np.bitwise_and(every_word[8 * word :][starts], mask, out=words[word])
    return words


def _distinct(data: Bytes, starts: Indices, ends: Indices) -> tuple[list[str], Indices]:
    """Cleaned texts, and each cell's index into them. Only distinct bytes reach Python."""
    lengths = ends - starts
    width = int(lengths.max(initial=0))
    if width > _KEY_BYTES:
        seen: dict[bytes, int] = {}
        spans = zip(starts.tolist(), ends.tolist(), strict=True)
        codes = [seen.setdefault(data[start:end].tobytes(), len(seen)) for start, end in spans]
        return _cleaned(seen), np.array(codes, np.intp)
    count = max(1, -(-width // 8))
    if len(data) < 8 * count or ends.min(initial=len(data)) < 8 * count:
        data = np.concatenate((np.zeros(8 * count, np.uint8), data[: ends.max(initial=0)]))
        ends = ends + 8 * count
    keys = np.ascontiguousarray(_last_words(data, ends, lengths, count).T)
    flat = (keys if count == 1 else keys.view(f"S{8 * count}")).ravel()
    # Labels come in runs; sorting one cell of each is enough.
    heads = run_starts(flat)
    distinct, inverse = np.unique(flat[heads], return_inverse=True)
    texts = _cleaned(distinct.view(f"S{8 * count}").tolist())
    return texts, np.repeat(inverse, np.diff(heads, append=len(flat)))


def _cleaned(texts: Collection[bytes]) -> list[str]:
    joined = b" ".join(texts).replace(b"\0", b"")
    if joined.replace(b" ", b"").isalnum() and joined.count(b" ") == len(texts) - 1:
        return joined.decode().split(" ")  # Plain codes have nothing to clean.
    return [_cell.clean(text.lstrip(b"\0").decode()) for text in texts]
