"""What a file says of each curve before any are averaged: whose it is, and of what."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .sheet_cells import Indices, folded


@dataclass(frozen=True)
class ZeroCurve:
    """A curve of zeros: what to call it, and how `exclude` names it."""

    source: str
    place: str
    number: int
    id: str
    labels: tuple[str, ...]  # What tells it from others with its id, such as "trial=2".
    column: str  # It is empty if no labels tell it from the sound curves.
    value: str


@dataclass(frozen=True, eq=False)
class Records:
    """A table with a row for each curve of the file. Columns are text, or else floats."""

    source: str
    columns: Mapping[str, NDArray[Any]]
    curve: Indices  # The curve of the result that each row went into.
    id: str = ""  # The names of the columns with these roles. They are empty if there is none.
    group: str = ""
    subject: str = ""
    id_parts: tuple[str, ...] = ()  # The file's columns that make up the id, if any do.
    subject_parts: tuple[str, ...] = ()
    numbers: Mapping[str, int] = field(default_factory=dict)  # of columns, if there is no header
    zeros: NDArray[np.object_] | None = (
        None  # If any row is a `ZeroCurve`: that, or None, for each.
    )

    def __len__(self) -> int:
        return len(self.curve)

    def reference(self, name: str) -> str:
        """What an option calls this column."""
        return str(self.numbers.get(name, name))

    def texts(self, name: str) -> list[str]:
        """Empty where missing."""
        values = self.columns[name]
        if values.dtype.kind != "f":
            return list(values)
        return ["" if np.isnan(value) else f"{value:.15g}" for value in values.tolist()]

    def levels(self, name: str) -> list[str]:
        """The distinct labels of a column, in the file's order."""
        return [text for text in dict.fromkeys(self.texts(name)) if text]

    def keys(self, names: Sequence[str]) -> list[tuple[str, ...]]:
        """Each row's labels in these columns."""
        return list(zip(*map(self.texts, names), strict=True)) if names else [()] * len(self)

    def count(self, names: Sequence[str]) -> int:
        """How many combinations of labels these columns have."""
        return len(set(self.keys(names)))

    def varies(self, name: str, within: Sequence[str]) -> bool:
        """Whether rows that agree in the columns `within` differ in this one, blanks aside."""
        labelled = {key for key in self.keys([*within, name]) if key[-1]}
        return len(labelled) > len({key[:-1] for key in labelled})

    def take(self, rows: NDArray[Any]) -> Records:
        columns = {name: values[rows] for name, values in self.columns.items()}
        zeros = None if self.zeros is None else self.zeros[rows]
        return replace(self, columns=columns, curve=self.curve[rows], zeros=zeros)

    def of_curves(self, curves: Indices) -> Records:
        """The rows that went into these curves of the result."""
        return self.take(np.isin(self.curve, curves))

    def with_column(self, name: str, texts: Sequence[str]) -> Records:
        return replace(self, columns={**self.columns, name: np.array(texts, object)})

    def followed_by(self, other: Records) -> Records:
        """The rows of both. A column that one of them lacks is blank there."""
        own_names = {folded(name): name for name in self.columns}
        theirs = {own_names.get(folded(name), name): name for name in other.columns}
        if self.id and other.id and self.id not in theirs:
            theirs[self.id] = other.id
        columns = {}
        for name in dict.fromkeys([*self.columns, *theirs]):
            columns[name] = _stacked([(self, name), (other, theirs.get(name, ""))])
        zeros = [np.full(len(it), None) if it.zeros is None else it.zeros for it in (self, other)]
        return replace(
            self,
            zeros=np.concatenate(zeros),
            source=" and ".join(dict.fromkeys([self.source, other.source])),
            columns=columns,
            curve=np.concatenate([self.curve, other.curve]),
            id=self.id or own_names.get(folded(other.id), other.id),
        )


def _stacked(parts: Sequence[tuple[Records, str]]) -> NDArray[Any]:
    """One column from that of each table. It has floats only if they all have."""
    own = [records.columns[name] for records, name in parts if name in records.columns]
    if len(own) == len(parts) and all(values.dtype.kind == "f" for values in own):
        return np.concatenate(own)
    texts = [it.texts(name) if name in it.columns else [""] * len(it) for it, name in parts]
    return np.array([text for own_texts in texts for text in own_texts], object)
