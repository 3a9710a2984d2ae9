"""`read_curves`: bytes -> sheet -> table -> draft -> result."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from fairband._output.wording import quoted

from . import _options
from ._columns import read_columns
from ._covariates import attach_covariates
from ._curve_file import CurveFile
from ._draft import Draft
from ._header import find_table
from ._loading import load_sheet
from ._long import is_long, read_long
from ._margins import note_skipped
from ._messages import option
from ._names import is_person
from ._options import Layout, as_text, as_texts
from ._orientation import find_orientation
from ._resampling import apply_grid_options
from ._rows import read_rows
from ._selection import average_trials, find_label, matching, require_complete, respellings
from ._table import Table

_Column = str | int


def read_curves(
    path: str | os.PathLike[str],
    *,
    curves: Literal["rows", "columns"] | None = None,
    header: bool | None = None,
    columns: _Column | Iterable[_Column] | None = None,
    id: _Column | Iterable[_Column] | None = None,
    time: _Column | None = None,
    value: _Column | None = None,
    group: _Column | None = None,
    subject: _Column | None = None,
    where: Mapping[str, object] | None = None,
    covariates: str | os.PathLike[str] | None = None,
    normalize: bool | None = None,
    points: int | None = None,
    grid: ArrayLike | None = None,
    average_repeats: bool = False,
    sheet: str | int | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    missing: str | float | Iterable[str | float] | None = None,
    skip: int = 0,
    progress: Callable[[float], None] | None = None,
) -> CurveFile:
    """Read curves from a CSV, TSV, whitespace-separated, xlsx or npy file.

    The layout is detected only where the file settles it; otherwise the error names the option
    that does. A column is given by its name, in any letter case, or by its number from 1.

    Parameters
    ----------
    path
        The file. Its kind is told from its content. Workbooks need the ``tables`` extra.
    curves
        Whether each row or each column is a curve.
    header
        Whether the table's first row is a header.
    columns
        The columns that hold values: names, wildcards (``"rcst_*"``), ranges of numbers
        (``"3-50"``, ``"3-"``) or ranges of names (``"t0:t50"``).
    id
        The column, or columns, that identify a curve.
    time, value
        With ``id``, the columns of long form. ``time`` alone names the grid of curves in columns.
    group
        A column of group labels, returned as ``groups``.
    subject
        A column by which trials are averaged, to one curve for each subject in each group.
    where
        Keep the curves with these labels, as in ``{"sex": "F", "visit": [1, 2]}``.
    covariates
        A second file with a header and a row for each curve, matched by id or else in order.
    normalize
        For curves of unequal length: true stretches each to 0-100 %, false leaves ends missing.
    points
        The number of grid points for ``normalize`` (default 101) or for long form.
    grid
        The position of each point; for long form, the grid to interpolate onto.
    average_repeats
        In long form, average the values that one curve has for the same time.
    sheet
        A workbook's sheet, by name or by number from 1.
    encoding, separator, decimal
        These override what is detected. A byte-order mark overrides ``encoding``.
    missing
        Further codes for a missing cell, such as ``-999``.
    skip
        The number of lines to ignore at the top.
    progress
        Called with the fraction of the file that has been parsed.

    Raises
    ------
    ValueError
        If the file is malformed, ambiguous or too large; with its line and column.
    OSError
        If it cannot be opened.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "knee.csv")
    ...     _ = path.write_text("id;t0;t50;t100\\nann;1,5;2;NA\\nbob;1;2,5;3\\n")
    ...     data = read_curves(path)
    >>> data.grid.tolist(), data.curves.tolist()
    ([0.0, 50.0, 100.0], [[1.5, 2.0, nan], [1.0, 2.5, 3.0]])
    """
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be the name of a file, not a {type(path).__name__}")
    format = _options.Format(
        sheet=as_text(sheet),
        encoding=encoding,
        separator=_options.as_character("separator", separator, _options.SEPARATORS),
        decimal=_options.as_character("decimal", decimal, _options.DECIMAL_MARKS),
        missing=as_texts(missing),
        skip=skip,
        progress=progress,
    )
    layout = Layout(
        curves=curves,
        header=header,
        columns=as_texts(columns),
        id=as_texts(id),
        time=as_text(time),
        value=as_text(value),
        group=as_text(group),
        subject=as_text(subject),
        where=_options.as_conditions(where),
        normalize=normalize,
        points=points,
        grid=_options.as_grid(grid),
        average_repeats=average_repeats,
    )
    # Differences of values near the largest double overflow while the layout is judged.
    with np.errstate(over="ignore", invalid="ignore"):
        table = find_table(load_sheet(path, format), layout)
        draft = _draft(table, layout)
    if covariates is not None:
        table.sheet.notes.append(attach_covariates(draft, covariates, encoding))
    _filter(draft, table, layout)
    if draft.layout != "long":
        apply_grid_options(draft, layout, table.sheet.name)
    _average(draft, table, layout)
    return _result(draft, table, layout)


def _draft(table: Table, layout: Layout) -> Draft:
    if is_long(table, layout):
        draft = read_long(table, layout)
        table.sheet.notes += respellings(draft.id) if draft.id else []
    elif find_orientation(table, layout) == "rows":
        draft = read_rows(table, layout)
    else:
        return read_columns(table, layout)
    note_skipped(table.sheet, np.array(table.subheaders, np.intp), "above")
    return draft


def _filter(draft: Draft, table: Table, layout: Layout) -> None:
    for name, wanted in layout.where:
        if draft.layout != "long" or table.find(name) is None:
            label = find_label(draft, table, name, "where")
            draft.keep(np.flatnonzero(matching(label.texts, wanted, label.name, table.sheet.name)))


def _average(draft: Draft, table: Table, layout: Layout) -> None:
    group = None
    if layout.group is not None:
        group = find_label(draft, table, layout.group, "group")
        require_complete(group, "group")
    if layout.subject is not None:
        subject = find_label(draft, table, layout.subject, "subject")
        require_complete(subject, "subject")
        table.sheet.notes += respellings(subject)
        table.sheet.notes.append(average_trials(draft, subject, group))
        return
    groups = [""] * len(draft.curves) if group is None else group.texts
    for label in draft.labels:
        is_subject = label.name == (draft.id and draft.id.name) or is_person(label.name)
        repeats = is_subject and len(set(label.texts)) < len(groups)
        if repeats and len(set(zip(label.texts, groups, strict=True))) < len(groups):
            reference = (
                label.column + 1
                if table.header is None and label.column is not None
                else label.name
            )
            table.sheet.notes.append(
                f"several curves share one {quoted(label.name)}, but a band treats curves as "
                f"independent; {option('subject', reference)} averages them"
            )
            return


def _result(draft: Draft, table: Table, layout: Layout) -> CurveFile:
    points = draft.curves.shape[1]
    if points < 2:
        raise table.sheet.error(f"the curves have only one point; check {option('curves')}")
    covariates: dict[str, np.ndarray] = {}
    for label in draft.labels:
        name = label.name
        while name in covariates:
            name += "'"
        covariates[name] = label.texts if label.values is None else label.values
    group = layout.group and find_label(draft, table, layout.group, "group")
    return CurveFile(
        curves=np.array(draft.curves, order="C"),
        grid=np.linspace(0, 1, points) if draft.grid is None else np.array(draft.grid),
        ids=draft.id.texts if draft.id else None,
        groups=group.texts if group else None,
        covariates=covariates,
        layout=draft.layout,
        source=table.sheet.name,
        has_grid=draft.grid is not None,
        grid_name=draft.grid_name,
        value_name=draft.value_name,
        id_name=draft.id.name if draft.id else "",
        set_aside=tuple(draft.set_aside),
        notes=tuple(dict.fromkeys(table.sheet.notes)),
    )
