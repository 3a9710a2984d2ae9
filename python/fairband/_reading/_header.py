"""Where a sheet's table starts, and whether its first row is a header."""

from __future__ import annotations

import numpy as np

from fairband._output.wording import counted, quoted

from . import _cell
from ._margins import comment_rows, note_skipped, without_footer
from ._messages import option
from ._names import is_heading, is_id, is_time
from ._options import Layout
from ._patterns import is_even, is_ordered, is_whole, mostly_rises
from ._sheet import Sheet, highest
from ._table import Table
from ._types import Flags, Indices

_ROWS_EXAMINED = 1000


def find_table(sheet: Sheet, layout: Layout) -> Table:
    is_comment = comment_rows(sheet)
    rows = np.flatnonzero(~is_comment)
    if not rows.size:
        raise sheet.error("there are only comment lines")
    if len(rows) == 1 and sheet.kinds[rows[0]].max() < _cell.WHOLE:
        raise sheet.error("there is one row of text, and no rows of data", rows[0])
    top = _Top(sheet, rows, is_comment, layout)
    header = top.header()
    start, subheaders = (top.first_without_header(), []) if header is None else top.after(header)
    body = rows[rows >= start]
    if not body.size:
        raise sheet.error("there are no rows of data below the header", header)
    skipped = [row for row in range(start) if row != header and row not in subheaders]
    note_skipped(sheet, np.array(skipped, np.intp), "above")
    if comments := int(is_comment[start:].sum()):
        sheet.notes.append(f"skipped {counted(comments, 'comment line')} within the table")
    body = without_footer(sheet, body)
    return Table(sheet, body, _column_names(sheet, header, body), header, subheaders)


class _Top:
    """The rows down to the first one that is mostly numbers."""

    def __init__(self, sheet: Sheet, rows: Indices, is_comment: Flags, layout: Layout) -> None:
        self.sheet, self.is_comment, self.layout = sheet, is_comment, layout
        with_numbers = rows[highest(sheet.kinds, 1)[rows] >= _cell.WHOLE]
        later = with_numbers[len(with_numbers) // 3 :] if with_numbers.size else rows
        later = later[:: len(later) // _ROWS_EXAMINED + 1]
        kinds = sheet.kinds[later]
        self.numeric = (kinds >= _cell.WHOLE).sum(axis=0) > (kinds == _cell.TEXT).sum(axis=0)
        self.width = int(sheet.lengths[later].max())
        self.first = next(
            (int(row) for row in with_numbers[:_ROWS_EXAMINED] if self._is_mostly_numbers(row)),
            int(with_numbers[0] if with_numbers.size else rows[min(1, len(rows) - 1)]),
        )
        self.below = rows[rows > self.first][:_ROWS_EXAMINED]

    def header(self) -> int | None:
        if self.layout.header is False:
            return None
        above = range(max(0, self.first - _ROWS_EXAMINED), self.first)
        named = max(filter(self._could_be_header, above), key=self._merit, default=None)
        is_grid = named is None or self._is_one_ordered_run(self.first)
        if self.below.size and is_grid and self._has_heading(self.first):
            return self.first
        if named is not None and not self.is_comment[named]:
            return named
        if self.below.size and self._is_numeric_header(self.first, certain=named is not None):
            return self.first
        if named is None and self.layout.header:
            return self.first
        return named

    def after(self, header: int) -> tuple[int, list[int]]:
        """The body's first row, and other rows of names or units next to the header."""
        start = header + 1
        while start < self.first and self._is_words(start):
            start += 1
        rows = range(max(0, header - 5), start)
        return start, [
            row
            for row in rows
            if row != header and not self.is_comment[row] and self._could_be_header(row)
        ]

    def first_without_header(self) -> int:
        """Doubtful rows stay in, so that a bad cell is reported and not skipped as a title."""
        start = self.first
        for row in range(self.first - 1, -1, -1):
            if not self.is_comment[row]:
                is_alone = self.sheet.lengths[row] == 1 < self.width
                is_title = self._words(row) or (self._has_text(row) and not self._numbers(row).size)
                if not self._fits(row) and (is_title or is_alone):
                    break
                start = row
        return start

    def _numbers(self, row: int) -> np.ndarray:
        return np.asarray(self.sheet.values[row][self.sheet.kinds[row] >= _cell.WHOLE])

    def _words(self, row: int) -> int:
        """The cells of text in columns of numbers."""
        return int(np.sum(self.numeric & (self.sheet.kinds[row] == _cell.TEXT)))

    def _has_text(self, row: int) -> bool:
        return bool((self.sheet.kinds[row] == _cell.TEXT).any())

    def _is_mostly_numbers(self, row: int) -> bool:
        numbers = len(self._numbers(row))
        return numbers >= min(2, self.numeric.sum()) and numbers > 2 * self._words(row)

    def _is_words(self, row: int) -> bool:
        if self.is_comment[row]:
            return True
        return not self._numbers(row).size and 2 * self._words(row) >= max(1, self.numeric.sum())

    def _fits(self, row: int) -> bool:
        if self.sheet.separator == " ":
            lacking = self.width - len(_cells(self.sheet, row))
            return lacking == 0 or (lacking == 1 and is_whole(self.sheet.values[self.below, 0]))
        filled, needed = np.count_nonzero(self.sheet.kinds[row]), self.numeric.sum()
        return bool(filled >= max(min(2, self.width), min(needed - 1, 0.75 * needed)))

    def _could_be_header(self, row: int) -> bool:
        if not self._fits(row):
            return False
        numbers = self._numbers(row)
        if self.is_comment[row]:
            # numpy.savetxt writes its header as a comment; a row of data may be one too.
            is_names = is_even(numbers) or not numbers.size
            return is_names and row == self.first - 1 and self.sheet.lengths[row] >= self.width
        words = self._words(row) or not self.numeric.any()
        is_names = not numbers.size or len(numbers) < self._words(row)
        return bool(words and (is_names or self._is_one_ordered_run(row)))

    def _is_one_ordered_run(self, row: int) -> bool:
        columns = np.flatnonzero(self.sheet.kinds[row] >= _cell.WHOLE)
        return is_ordered(self._numbers(row)) and bool((np.diff(columns) == 1).all())

    def _merit(self, row: int) -> tuple[bool, bool, bool, bool, int]:
        names = [_cell.folded(name) for name in _cells(self.sheet, row) if name]
        asked = (*self.layout.id, self.layout.time, self.layout.value)
        numbers = self._numbers(row)
        follows_header = row > 0 and self._fits(row - 1) and not self.is_comment[row - 1]
        return (
            any(_cell.folded(name) in names for name in asked if name and not name.isdecimal()),
            not self.is_comment[row],
            len(set(names)) == len(names) and (not numbers.size or is_ordered(numbers)),
            not (follows_header and numbers.size),  # Then it is a row of data with a bad cell.
            row,
        )

    def _has_heading(self, row: int) -> bool:
        """Whether a cell such as "id" stands in the row, and nowhere below it."""
        for column in np.flatnonzero(self.sheet.kinds[row] == _cell.TEXT)[:20].tolist():
            name = self.sheet.text(row, column)
            if is_heading(name) or name in ("t", "x"):
                others = self.sheet.texts(self.below, column)[0]
                if not any(map(is_heading, others)) and (len(name) > 1 or self.numeric[column]):
                    return True
        return False

    def _is_numeric_header(self, row: int, *, certain: bool) -> bool:
        """Whether a row of numbers is the grid. In doubt, ask, unless only ``certain`` counts."""
        sheet, numbers = self.sheet, self._numbers(row)
        if self.layout.value is not None:
            return False
        kinds, below = sheet.kinds[row], sheet.kinds[self.below]
        is_number = kinds >= _cell.WHOLE
        lead = int(is_number.argmax())
        complete = (below[:, :lead] > _cell.MISSING).all(axis=0)
        has_corner = bool(self._words(row) or (complete & (kinds[:lead] == _cell.BLANK)).any())
        if not self._is_one_ordered_run(row):
            is_index = lead == 1 and is_ordered(sheet.values[self.below, 0]) and len(below) > 3
            if has_corner and is_index and not certain:
                return self._ask(row)
            return False
        neighbours = sheet.values[self.below[:20]][:, is_number]
        is_short = (sheet.lengths[self.below] == sheet.lengths[row] + 1).all()
        even = is_even(numbers) and not any(map(is_even, neighbours))
        if even and (len(numbers) > 3 or has_corner or is_short):
            return True
        if certain:
            return False
        if (has_corner or is_short) and len(numbers) > 2 and not any(map(is_ordered, neighbours)):
            return True
        return self._ask(row)

    def _ask(self, row: int) -> bool:
        if self.layout.header:
            return True
        start = ", ".join(cell for cell in _cells(self.sheet, row)[:5])
        raise self.sheet.error(
            f"the first row ({quoted(start)}) could be a header or data; "
            f"give {option('header', True)} or {option('header', False)}",
            row,
        )


def _cells(sheet: Sheet, row: int) -> list[str]:
    cells = [sheet.text(row, column) for column in range(sheet.lengths[row])]
    if sheet.separator == " " and cells[0] == "#":
        return cells[1:]
    cells[0] = cells[0].removeprefix("# ")
    return cells


def _column_names(sheet: Sheet, header: int | None, body: Indices) -> list[str]:
    extent = int(np.flatnonzero(highest(sheet.kinds.take(body, axis=0), 0))[-1]) + 1
    if header is None:
        return [""] * extent
    names = _cells(sheet, header)
    size = len(names)
    while names and not names[-1]:
        names.pop()
    if extent > len(names):
        beyond = sheet.kinds[body, len(names) :] != _cell.BLANK
        lengths, share = sheet.lengths[body], beyond.any(axis=1).mean()
        is_one_longer = (lengths == size + 1).all() or (
            np.median(lengths) == size + 1 and share > 0.5
        )
        if (
            extent == len(names) + 1
            and is_one_longer
            and _starts_with_row_names(sheet, body, names)
        ):
            sheet.notes.append("the header is one cell short, so column 1 holds row names, as in R")
            return ["", *names]
        if extent > size or share < 0.5:
            row, column = np.argwhere(beyond)[0]
            raise sheet.error(
                f"{quoted(sheet.text(body[row], len(names) + column))} lies beyond the "
                f"{counted(len(names), 'column')} of the header ({sheet.line_word} "
                f"{sheet.lines[header]}); look for a stray separator or decimal comma in this row, "
                "or a name left out of the header",
                body[row],
                len(names) + column,
            )
    return names + [""] * (extent - len(names))


def _starts_with_row_names(sheet: Sheet, body: Indices, names: list[str]) -> bool:
    """Row names all differ. They would move the header right, where its first name must fit."""
    some = body[:_ROWS_EXAMINED]
    first, second = sheet.values[some, 0], sheet.values[some, min(1, len(names))]
    if not names or len(sheet.texts(some, 0)[0]) < len(some) or not is_whole(first):
        return False
    if is_id(names[0]):
        return is_whole(second)
    is_grid = is_time(names[0]) and is_heading(names[0]) and not np.isnan(first).any()
    return not is_grid or mostly_rises(second)
