"""Rows that are not part of the table: comments, footnotes and totals."""

from __future__ import annotations

import re

import numpy as np

from fairband._output.wording import listed

from . import _cell
from ._names import trailing_summaries
from ._sheet import Sheet
from ._types import Flags, Indices

_COMMENT = re.compile(r"(#+|%+|//|```)(\s|$)?")
_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]+[!?]|###+$")
_FOOTER_ROWS = 50


def comment_rows(sheet: Sheet) -> Flags:
    is_comment = np.zeros(len(sheet.kinds), np.bool_)
    rows = sheet.marked_rows
    texts, indices = sheet.texts(rows, 0)
    marked = np.array([text.startswith(("#", "%", "//", "```")) for text in texts], np.bool_)
    for row, index in zip(rows[marked[indices]], indices[marked[indices]], strict=True):
        match, others = _COMMENT.match(texts[index]), sheet.kinds[row, 1:]
        numbers, words = np.sum(others >= _cell.WHOLE), np.sum(others == _cell.TEXT)
        if _SPREADSHEET_ERROR.match(texts[index]):
            is_comment[row] = texts[index].startswith("###") and not numbers
        else:
            # "#12" before a row of numbers is an id.
            is_comment[row] = (match and match[2] is not None) or not numbers or words > numbers
    return is_comment


def without_footer(sheet: Sheet, rows: Indices) -> Indices:
    """Drop notes and summary statistics from below the body, and say so."""
    count = len(rows)
    while count > max(1, len(rows) - _FOOTER_ROWS) and _is_note(sheet, rows[count - 1]):
        count -= 1
    labels = [_label(sheet, row) for row in rows[max(0, count - _FOOTER_ROWS) : count]]
    count -= min(trailing_summaries(labels), count - 1)
    note_skipped(sheet, rows[count:], "below")
    return rows[:count]


def note_skipped(sheet: Sheet, rows: Indices, where: str) -> None:
    if rows.size:
        first, last = sheet.lines[rows[[0, -1]]]
        word = sheet.line_word
        span = f"{word} {first}" if first == last else f"{word}s {first} to {last}"
        starts = listed([_label(sheet, row) or "numbers" for row in rows[:4]], 3)
        sheet.notes.append(
            f"skipped {span}, {where} the table ({starts.removesuffix(' and 1 more')})"
        )


def _label(sheet: Sheet, row: int) -> str:
    is_text = sheet.kinds[row] == _cell.TEXT
    return sheet.text(row, int(is_text.argmax())) if is_text.any() else ""


def _is_note(sheet: Sheet, row: int) -> bool:
    kinds = sheet.kinds[row]
    filled = kinds[kinds != _cell.BLANK]
    if len(kinds) == 1 or (filled != _cell.TEXT).any():
        return False
    if sheet.lengths[row] != sheet.lengths[len(sheet.lengths) // 2]:
        return True
    # A short name right below other names is a curve without values.
    is_name = (
        sheet.lines[row] == sheet.lines[row - 1] + 1
        and sheet.kinds[row - 1, kinds.argmax()] == _cell.TEXT
        and len(_label(sheet, row).split()) < 3
    )
    return len(filled) == 1 and not is_name
