"""Curves as a layout yields them, before they are filtered, normalised or averaged."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from . import _cell
from ._sheet import Texts, block
from ._table import Table
from ._types import Floats, Indices

_POINT_ZERO = re.compile(r"(?<=\d)[.,]0+$")


@dataclass(frozen=True)
class Label:
    """A column that describes the curves, with one entry for each."""

    name: str
    read: Callable[[], Texts]  # Deferred: few columns of numbers are ever needed as text.
    values: Floats | None  # If every entry is a number or missing.
    place: Callable[[int], str]  # Where a curve's entry stands.
    column: int | None = None

    @cached_property
    def texts(self) -> Texts:
        """Empty where missing."""
        return self.read()

    def follows(self, leaders: Indices) -> bool:
        """Whether each curve has the same entry as the curve that ``leaders`` gives for it."""
        if self.values is None:
            return bool((self.texts == self.texts[leaders]).all())
        return np.array_equal(self.values, self.values[leaders], equal_nan=True)

    def take(self, curves: Indices) -> Label:
        return replace(
            self,
            read=lambda: self.texts[curves],
            values=None if self.values is None else self.values[curves],
            place=lambda curve: self.place(curves[curve]),
        )


@dataclass
class Draft:
    layout: str
    curves: Floats
    grid: Floats | None
    place: Callable[[int], str]  # Where a curve starts.
    labels: list[Label] = field(default_factory=list)
    id: Label | None = None
    grid_name: str = ""
    value_name: str = ""
    set_aside: list[str] = field(default_factory=list)
    # When only some of a file's columns of curves were picked: which, and out of how many.
    subset: tuple[Indices, int] | None = None

    def keep(self, curves: Indices) -> None:
        place = self.place
        self.place = lambda curve: place(curves[curve])
        self.curves = self.curves[curves]
        self.labels = [label.take(curves) for label in self.labels]
        self.id = self.id and self.id.take(curves)


def label_text(text: str) -> str:
    """A label in the form in which labels are compared: 1.0 is 1, and NA is nothing."""
    kind = _cell.interpret(text, None)[0]
    if kind <= _cell.MISSING:
        return ""
    return text if kind == _cell.TEXT else _POINT_ZERO.sub("", _cell.ascii_signs(text))


def coded(table: Table, rows: Indices, column: int) -> tuple[Texts, Indices]:
    """A column's distinct labels, and each row's index into them."""
    texts, indices = table.sheet.texts(rows, column)
    if "".join(texts).isalnum() and len({"", *texts}) > len(texts):
        labels, codes = ["", *texts], indices + 1  # Plain codes, none of which merge.
    else:
        seen = {"": 0}
        merged = [seen.setdefault(label_text(text), len(seen)) for text in texts]
        labels, codes = list(seen), np.array(merged, np.intp)[indices]
    codes *= block(table.sheet.kinds, rows, np.array([column]))[:, 0] > _cell.MISSING
    return np.array(labels, object), codes


def column_label(table: Table, rows: Indices, column: int) -> Label:
    sheet = table.sheet

    def read() -> Texts:
        texts, codes = coded(table, rows, column)
        return texts[codes]

    values = None
    # A column that does not read as numbers, in one notation, stays text.
    if not table.is_text[column]:
        try:
            values = sheet.numbers(rows, np.array([column]))[:, 0].copy()
        except ValueError:
            values = None
    return Label(
        table.title(column), read, values, lambda at: sheet.place(rows[at], column), column
    )


def joined(labels: list[Label]) -> Label:
    """One id from several columns."""
    if len(labels) == 1:
        return labels[0]
    texts = ["/".join(parts) for parts in zip(*(label.texts for label in labels), strict=True)]
    name = "/".join(label.name for label in labels)
    return Label(name, lambda: np.array(texts, object), None, labels[0].place)


def first_seen(keys: np.ndarray) -> tuple[Indices, Indices]:
    """Where each distinct key first stands, in file order, and each key's index among those."""
    _, firsts, inverse = np.unique(keys, return_index=True, return_inverse=True)
    order = np.argsort(firsts)
    return firsts[order], np.argsort(order)[inverse]
