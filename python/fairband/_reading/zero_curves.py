"""Curves of zeros, as lost trials leave them. They are sought before any are averaged."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .curves import Curves, Label
from .records import ZeroCurve
from .sheet_cells import Flags


def zero_curves(curves: Curves) -> NDArray[np.object_] | None:
    """A `ZeroCurve` or None for each curve, or None if no curve is all zeros."""
    values = curves.values
    # The middle settles most curves at once. A lone value of 0 is no curve.
    rows = np.flatnonzero(~(np.abs(values[:, values.shape[1] // 2]) > 0))
    rows = rows[~(np.abs(values[rows]) > 0).any(axis=1) & ((values[rows] == 0).sum(axis=1) > 1)]
    if not rows.size:
        return None
    is_zero = np.isin(np.arange(len(values)), rows)
    labels = _telling_apart(curves, is_zero)
    is_exact = bool(labels) and not _taken_along(labels, is_zero)
    column = ",".join(map(curves.reference, labels)) if is_exact else ""
    found = np.full(len(values), None, object)
    for row in rows.tolist():
        others = [f"{it.name}={it.texts[row]}" for it in labels if it is not curves.id]
        found[row] = ZeroCurve(
            source=curves.source,
            place=curves.place(row),
            number=row + 1,
            id=curves.id.texts[row] if curves.id else "",
            labels=tuple(others),
            column=column,
            value="/".join(label.texts[row] for label in labels),
        )
    return found


def _telling_apart(curves: Curves, is_zero: Flags) -> list[Label]:
    """The id, and each further column that tells the curves of zeros from more of the others."""
    usable = [
        label
        for label in (curves.id, *curves.labels)
        if label and label.name and all(text and "," not in text for text in label.texts[is_zero])
    ]
    chosen = [label for label in usable if label is curves.id][:1]
    # Columns with few values come first, since they are the conditions and the trials.
    for label in sorted(usable, key=lambda label: len({*label.texts})):
        if _taken_along([*chosen, label], is_zero) < _taken_along(chosen, is_zero):
            chosen.append(label)
    return chosen


def _taken_along(labels: Sequence[Label], is_zero: Flags) -> int:
    """How many sound curves agree with a curve of zeros in all these labels."""
    keys = [tuple(label.texts[row] for label in labels) for row in range(len(is_zero))]
    of_zeros = {keys[row] for row in np.flatnonzero(is_zero)}
    return sum(key in of_zeros for key in keys) - int(is_zero.sum())
