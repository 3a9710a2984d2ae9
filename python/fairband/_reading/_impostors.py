"""Rows and columns that would pass for curves or grid points, but look like something else."""

from __future__ import annotations

import re

import numpy as np

from fairband._output.wording import quoted

from . import _names, _patterns, _shape
from ._draft import Label, label_text
from ._messages import option, refusal
from ._table import Table
from ._types import Floats, Indices


def check_neighbour(table: Table, edge: Indices, columns: list[int]) -> None:
    """A slip in the first or last name of the grid would pass that point off as a covariate."""
    column = int(edge[0] - np.sign(edge[1] - edge[0]))
    if column not in columns or not table.has_numbers[column]:
        return
    name = table.names[column]
    is_slip = re.search(r"\d|^#|^inf", name.lower()) or not label_text(name)
    values = np.column_stack([table.peek(at)[:200] for at in (column, *edge)])
    if is_slip and _patterns.first_continues(values):
        raise table.sheet.error(
            f"the values under {quoted(name)} continue the curves, but that is not a grid point; "
            f"correct the name, or pick the values with {option('columns')}",
            table.header,
            column,
        )


def check_unnamed_edges(table: Table, curves: Floats, columns: Indices) -> None:
    before, after = _patterns.foreign_edges(curves)
    if before or after:
        first, last = columns[before] + 1, columns[-1 - after] + 1
        raise table.sheet.error(
            "this column looks like an id, a group or a covariate, not a point of the curves; "
            f"give {option('columns', f'{first}-{last}')} to set it aside, or "
            f"{option('columns', f'{columns[0] + 1}-{columns[-1] + 1}')} to keep it",
            column=int(columns[0] if before else columns[-1]),
        )


def check_first_row(table: Table, curves: Floats) -> None:
    if _shape.find_progression(curves[:20]) == 0:
        row = table.rows[0]
        raise table.sheet.error(
            "this row advances by equal steps, like a grid; to use it as the header give "
            f"{option('skip', int(table.sheet.lines[row]) - 1)}, or to keep it as a curve "
            f"{option('header', True)}",
            row,
        )


def check_repeated_header(table: Table, curves: Floats, grid: Floats) -> None:
    """Files that were joined keep their headers."""
    suspects = np.flatnonzero(curves[:, -1] == grid[-1])
    repeats = suspects[(curves[suspects] == grid).all(axis=1)]
    if repeats.size and len(grid) > 3:
        raise table.sheet.error("the header comes a second time; delete it", table.rows[repeats[0]])


def check_distant_points(table: Table, curves: Floats, series: _names.Series) -> None:
    """A covariate named 2020 would join the grid 0, 1, ..., 100."""
    for edge in ([0, 1, 2, 3], [-1, -2, -3, -4]) if len(series.columns) > 4 else ():
        gaps = np.abs(np.diff(series.positions[edge]))
        values = curves[:200, edge]
        if gaps[0] > 10 * gaps[1:].max() and _patterns.first_jumps(values, 4):
            column = int(series.columns[edge[0]])
            raise table.sheet.error(
                f"{quoted(table.title(column))} lies far from the other grid points, and its "
                f"values far from theirs; pick the values with {option('columns')}",
                table.header,
                column,
            )


def check_statistics(ids: Label) -> None:
    is_summary = list(map(_names.SUMMARIES.__contains__, map(str.casefold, ids.texts)))
    if any(is_summary):
        at = is_summary.index(True)
        raise refusal(
            ids.place(at),
            f"{quoted(ids.texts[at])} sounds like a statistic of the other rows, not a curve; "
            "delete or rename the row",
        )


def check_curve_columns(table: Table, curves: Floats, columns: Indices) -> None:
    remedy = f"pick the curves with {option('columns')}"
    at = _shape.find_progression(curves)
    if at is not None:
        raise table.sheet.error(
            f"{quoted(table.title(columns[at]))} advances by equal steps, like a grid or a "
            f"running number and unlike the other curves; {remedy}",
            column=int(columns[at]),
        )
    for column in columns.tolist():
        name = table.names[column]
        if _names.is_heading(name) and len(name.split()) == 1 and name.isalpha():
            raise table.sheet.error(
                f"{quoted(name)} does not sound like a curve; {remedy} or, if each row is one "
                f"measurement, give {option('id')}, {option('time')} and {option('value')}",
                table.header,
                column,
            )
    names = {column: table.names[column] for column in columns.tolist()}
    unnumbered = [column for column, name in names.items() if not re.search(r"\d", name)]
    if table.header is not None and 0 < 4 * len(unnumbered) <= len(names):
        raise table.sheet.error(
            f"{quoted(table.title(unnumbered[0]))} is not numbered like the other curves, so it "
            f"may be something else; {remedy}",
            table.header,
            unnumbered[0],
        )
    for column in table.columns:
        start = table.sheet.text(table.rows[0], column) if table.is_text[column] else ""
        if column > columns[0] and re.match(r"[-+(]?\d+[.,]\d", start):
            # Numbers with a unit in every cell are a faulty curve, which this reports.
            table.sheet.numbers(table.rows, np.array([column]), f", or {remedy}")
