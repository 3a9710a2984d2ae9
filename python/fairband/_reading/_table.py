"""The body of a sheet with its column names, and the look-up of columns."""

from __future__ import annotations

import fnmatch
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fairband._output.wording import listed, quoted

from . import _cell
from ._messages import option
from ._sheet import Sheet, block, highest
from ._types import Floats, Indices

_RANGE = re.compile(r"(\d{1,9})-(\d{0,9})")


@dataclass
class Table:
    sheet: Sheet
    rows: Indices
    names: list[str]  # One for each column up to the last in use; "" where there is none.
    header: int | None = None  # The header's row.
    subheaders: list[int] = field(default_factory=list)  # Other rows of text above the body.

    @cached_property
    def _kinds(self) -> np.ndarray:
        """The highest kind of cell in each column."""
        return highest(block(self.sheet.kinds, self.rows, np.arange(len(self.names))), 0)

    @cached_property
    def has_numbers(self) -> np.ndarray:
        return np.asarray(self._kinds >= _cell.WHOLE)

    @cached_property
    def is_text(self) -> np.ndarray:
        """Columns with text and without a single number."""
        return np.asarray(self._kinds == _cell.TEXT)

    @cached_property
    def columns(self) -> list[int]:
        """The columns that have a name or a cell."""
        filled = self._kinds.tolist()
        return [column for column, name in enumerate(self.names) if name or filled[column]]

    @cached_property
    def _keys(self) -> list[str]:
        return [_cell.folded(name) for name in self.names]

    def title(self, column: int) -> str:
        return self.names[column] or f"column {column + 1}"

    def reference(self, column: int) -> str | int:
        """How an option would name this column."""
        name = self.names[column]
        return name if name and self._keys.count(self._keys[column]) == 1 else column + 1

    def peek(self, column: int) -> Floats:
        """A column's numbers, unchecked: for judging the layout only."""
        return block(self.sheet.values, self.rows, np.array([column]))[:, 0]

    def curve_values(self, columns: Indices) -> Floats:
        remedy = (
            f"; a header needs {option('header', True)}, a title {option('skip')}, "
            f"and a column of labels {option('columns')}"
        )
        return self.sheet.numbers(self.rows, columns, remedy if self.header is None else "")

    def find(self, reference: str) -> int | None:
        """The column with this number, from 1, or this name in any letter case."""
        if reference.isdecimal() and len(reference) < 10 and 0 < int(reference) <= len(self.names):
            return int(reference) - 1
        key = _cell.folded(reference)
        matches = [column for column, name in enumerate(self._keys) if key and name == key]
        exact = [column for column in matches if self.names[column] == _cell.clean(reference)]
        if len(exact or matches) > 1:
            raise self.sheet.error(
                f"columns {listed([str(column + 1) for column in matches])} are all named "
                f"{quoted(reference)}; give the column's number instead",
                self.header,
            )
        return next(iter(exact or matches), None)

    def require(self, reference: str, role: str) -> int:
        column = self.find(reference)
        if column is None:
            raise self._no_such(option(role, reference))
        return column

    def find_all(self, references: Iterable[str]) -> list[int]:
        return [column for column in map(self.find, references) if column is not None]

    def pick(self, patterns: Iterable[str]) -> list[int]:
        """The columns that names, wildcards, ranges of numbers or FIRST:LAST select."""
        picked: set[int] = set()
        for pattern in patterns:
            matches = self._matches(pattern)
            if not matches:
                raise self._no_such(option("columns", pattern))
            picked.update(matches)
        return sorted(picked)

    def _matches(self, pattern: str) -> list[int]:
        key = _cell.folded(pattern)
        if key and key in self._keys:
            return [column for column, name in enumerate(self._keys) if name == key]
        if span := _RANGE.fullmatch(f"{key}-{key}" if key.isdecimal() else key):
            first, last = int(span[1]), int(span[2] or len(self.names))
            return list(range(first - 1, last)) if first > 0 and last <= len(self.names) else []
        first_name, _, last_name = key.partition(":")
        if first_name and last_name and first_name in self._keys and last_name in self._keys:
            return list(range(self._keys.index(first_name), self._keys.index(last_name) + 1))
        return [column for column in self.columns if matches_pattern(self.names[column], pattern)]

    def _no_such(self, asked: str) -> ValueError:
        if self.header is None:
            known = f"the file has no header, and its columns are numbered 1 to {len(self.names)}"
        else:
            titles = [self.title(column) for column in self.columns]
            known = f"the {len(self.names)} columns are {listed(titles, 12)}"
        return self.sheet.error(f"{asked} matches no column; {known}", self.header)


def matches_pattern(name: str, pattern: str) -> bool:
    """Only ``*`` and ``?`` are wild: brackets are common in names, as in "force [N]"."""
    return fnmatch.fnmatchcase(_cell.folded(name), _cell.folded(pattern).replace("[", "[[]"))
