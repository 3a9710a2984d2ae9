"""A file as a rectangle of cells, before anything is known of its layout."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from fairband._output.wording import quoted

from . import _cell
from ._messages import option, refusal
from ._types import Bytes, Floats, Indices

Texts = NDArray[np.object_]
_Cell = TypeVar("_Cell", bound=np.generic)

_MARK_SAMPLE = 2000


@dataclass
class Sheet:
    """Blank rows are left out, and short rows are padded with blank cells."""

    name: str
    values: Floats  # NaN where a cell holds no number.
    kinds: Bytes
    lengths: Indices  # Cells in each row before padding.
    lines: Indices
    # The distinct texts of a column in some rows, and each row's index into them.
    texts: Callable[[Indices, int], tuple[list[str], Indices]]
    text: Callable[[int, int], str]
    separator: str | None = None  # None for a workbook or an array.
    decimal: str | None = None  # As the user gave it.
    # The rows whose first character could open a comment.
    marked_rows: Indices = field(default_factory=lambda: np.empty(0, np.intp))
    notes: list[str] = field(default_factory=list)

    @property
    def line_word(self) -> str:
        return "line" if self.separator else "row"

    def place(self, row: int | None = None, column: int | None = None) -> str:
        line = "" if row is None else f", {self.line_word} {self.lines[row]}"
        return self.name + line + ("" if column is None else f", column {column + 1}")

    def error(self, problem: str, row: int | None = None, column: int | None = None) -> ValueError:
        return refusal(self.place(row, column), problem)

    def numbers(self, rows: Indices, columns: Indices, remedy: str = "") -> Floats:
        """The values of cells that must be numbers or missing, in one consistent notation."""
        kinds = np.ascontiguousarray(block(self.kinds, rows, columns))

        def first(kind: int) -> tuple[int, int]:
            row, column = np.unravel_index(np.argmax(kinds == kind), kinds.shape)
            return int(rows[row]), int(columns[column])

        if (kinds == _cell.TEXT).any():
            at = first(_cell.TEXT)
            text = self.text(*at)
            raise self.error(
                f"{quoted(text)} is not a finite number; correct it or, if it stands for a "
                f"missing value, give {option('missing')}{remedy}",
                *at,
            )
        if self.decimal is None:
            counts = {kind: np.count_nonzero(kinds == kind) for kind in (_cell.POINT, _cell.COMMA)}
            rare, usual = sorted(counts, key=counts.__getitem__)
            # A workbook's true numbers show a point beside text cells with a comma.
            if counts[rare] and self.separator:
                raise self._mixed_marks(first(rare), first(usual))
            doubtful = _cell.POINT if self.separator == ";" else _cell.COMMA
            if counts[doubtful] and self._could_all_be_thousands(kinds == doubtful, rows, columns):
                at = first(doubtful)
                raise self.error(
                    f"{quoted(self.text(*at))} could have a decimal mark or a thousands separator, "
                    f"and no other cell settles it; give {_either_mark()}",
                    *at,
                )
        return block(self.values, rows, columns)

    def _mixed_marks(self, at: tuple[int, int], other: tuple[int, int]) -> ValueError:
        return self.error(
            f"{quoted(self.text(*at))} and {quoted(self.text(*other))} ({self.line_word} "
            f"{self.lines[other[0]]}) have different decimal marks; correct one or, if it "
            f"separates thousands, give {_either_mark()}",
            *at,
        )

    def _could_all_be_thousands(
        self, marked: NDArray[np.bool_], rows: Indices, columns: Indices
    ) -> bool:
        first_row, first_column = np.unravel_index(marked.argmax(), marked.shape)
        if not _cell.could_be_thousands(self.text(rows[first_row], columns[first_column])):
            return False
        cells = np.flatnonzero(marked)
        sample = np.unravel_index(cells[:: len(cells) // _MARK_SAMPLE + 1], marked.shape)
        return all(
            _cell.could_be_thousands(self.text(rows[row], columns[column]))
            for row, column in zip(*sample, strict=True)
        )


def _either_mark() -> str:
    return f"{option('decimal', 'point')} or {option('decimal', 'comma')}"


def block(array: NDArray[_Cell], rows: Indices, columns: Indices) -> NDArray[_Cell]:
    """``array[rows][:, columns]``; a view when both are unbroken runs."""
    return array[:, _as_run(columns)][_as_run(rows)]


def highest(kinds: Bytes, axis: int) -> Bytes:
    """``kinds.max(axis)``, which NumPy is slow at when rows are short."""
    if kinds.shape[1] > 16:
        return np.asarray(kinds.max(axis))
    return np.asarray(np.ascontiguousarray(kinds.T).max(1 - axis))


def run_starts(keys: np.ndarray) -> Indices:
    """Where each run of equal keys starts."""
    is_start = np.ones(len(keys), np.bool_)
    is_start[1:] = keys[1:] != keys[:-1]
    return np.flatnonzero(is_start)


def _as_run(indices: Indices) -> slice | Indices:
    """Indices increase, so their ends tell whether they have gaps."""
    if indices.size and indices[-1] - indices[0] == len(indices) - 1:
        return slice(int(indices[0]), int(indices[-1]) + 1)
    return indices


def blank_out(sheet: Sheet, codes: tuple[str, ...]) -> None:
    """Mark as missing the cells that hold one of the user's own codes, such as -999."""
    words = set()
    for code in map(_cell.clean, codes):
        kind, value = _cell.interpret(code, None)
        if kind >= _cell.WHOLE:
            found = sheet.values == value
            sheet.values[found], sheet.kinds[found] = np.nan, _cell.MISSING
        else:
            words.add(code.casefold())
    if not words:
        return
    is_text = sheet.kinds == _cell.TEXT
    for column in np.flatnonzero(is_text.any(axis=0)).tolist():
        rows = np.flatnonzero(is_text[:, column])
        texts, indices = sheet.texts(rows, column)
        is_code = np.array([text.casefold() in words for text in texts])
        sheet.kinds[rows[is_code[indices]], column] = _cell.MISSING
