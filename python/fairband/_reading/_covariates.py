"""Labels from a second file, with one row for each curve."""

from __future__ import annotations

import os

import numpy as np

from fairband._output.wording import quoted, shortened

from ._draft import Draft, Label, column_label
from ._header import find_table
from ._loading import load_sheet
from ._messages import refusal
from ._options import Format, Layout


def attach_covariates(draft: Draft, path: str | os.PathLike[str], encoding: str | None) -> str:
    """Add the file's columns to the labels; return a note on how its rows were matched."""
    sheet = load_sheet(path, Format(encoding=encoding))
    table = find_table(sheet, Layout(header=True))
    labels = [column_label(table, table.rows, column) for column in table.columns]
    key = _key_column(draft, labels)
    if key is not None and draft.id is not None:
        rows = _rows_by_id(draft.id, key)
        how = f"by {quoted(key.name)}"
    else:
        rows, total = draft.subset or (np.arange(len(draft.curves)), len(draft.curves))
        if len(table.rows) == len(draft.curves):
            rows = np.arange(len(draft.curves))
        elif len(table.rows) != total:
            raise sheet.error(
                f"there are {len(table.rows)} rows for {total} curves, and no column holds the "
                "curves' ids; give one row for each curve, in their order"
            )
        how = "in order"
    for label in (label.take(rows) for label in labels):
        draft.labels.append(Label(label.name, label.read, label.values, label.place))
    return f"matched the rows of {shortened(sheet.name, 200)} to the curves {how}"


def _key_column(draft: Draft, labels: list[Label]) -> Label | None:
    """The column named like the curves' id, or else one of distinct labels with most of them."""
    if draft.id is None or not draft.id.name:
        return None
    ids = set(draft.id.texts)
    distinct = [label for label in labels if len(set(label.texts)) == len(label.texts)]
    sharing = [label for label in labels if ids.intersection(label.texts)]
    named = [label for label in sharing if label.name.casefold() == draft.id.name.casefold()]
    filled = [label for label in distinct if 2 * len(ids.intersection(label.texts)) > len(ids)]
    return next(iter(named + filled), None)


def _rows_by_id(ids: Label, key: Label) -> np.ndarray:
    rows: dict[str, int] = {}
    for row, text in enumerate(key.texts):
        if rows.setdefault(text, row) != row:
            raise refusal(
                key.place(row), f"{quoted(text)} comes a second time; keep one row for it"
            )
    for curve, text in enumerate(ids.texts):
        if text not in rows:
            raise refusal(
                ids.place(curve), f"the covariates have no row for {quoted(text)}; add one"
            )
    return np.array([rows[text] for text in ids.texts], np.intp)
