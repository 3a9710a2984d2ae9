"""Curves in rows, with the grid in the header and labels beside them."""

from __future__ import annotations

import numpy as np

from . import _names, _patterns, _shape
from ._decimals import Floats, Indices
from ._draft import Draft, Label, column_label, joined
from ._messages import listed, option, quoted
from ._options import Layout
from ._sheet import block
from ._table import Table


def read_rows(table: Table, layout: Layout) -> Draft:
    sheet, rows = table.sheet, table.rows
    if layout.time is not None:
        raise sheet.error(
            f"{option('time')} does not apply to curves in rows, whose grid is in the header; "
            f"if each row is one measurement, give {option('value')} too"
        )
    id_columns = [table.require(name, "id") for name in layout.id]
    taken = set(table.find_all(layout.label_columns))
    if layout.columns:
        points = [column for column in table.pick(layout.columns) if column not in taken]
    elif table.header is not None:
        points = _points_by_name(table, [column for column in table.columns if column not in taken])
    else:
        points = _points_by_content(table, taken)
    if len(points) < 2:
        raise sheet.error(f"fewer than 2 columns hold values; pick them with {option('columns')}")
    columns = np.array(points, np.intp)

    def place(curve: int) -> str:
        return sheet.place(rows[curve])

    hint = "" if table.header is not None else _headerless_hint()
    curves = sheet.numbers(rows, columns, hint)
    series = _grid(table, points)
    if series is None:
        _shape.check_equal_lengths(block(sheet.kinds, rows, columns), place, layout)
    if layout.normalize is None:
        _shape.check_row_lengths(table, table.columns[-1], f", or {_shape.unequal_length_remedy()}")
    if table.header is None and not layout.columns:
        _check_edges(table, curves, columns)
    if table.header is not None and _shape.find_progression(curves[:20]) == 0 and not layout.header:
        raise sheet.error(
            "this row advances by equal steps, like a grid; to use it as the header give "
            f"{option('skip', int(sheet.lines[rows[0]]) - 1)}, or to keep it as a curve "
            f"{option('header', True)}",
            rows[0],
        )

    others = sorted(set(table.columns) - set(points))
    labels = {column: column_label(table, rows, column) for column in others}
    draft = Draft("rows", curves, None, place, list(labels.values()))
    draft.set_aside = [table.title(column) for column in others]
    group = None if layout.group is None else table.find(layout.group)
    keys = [labels[column] for column in id_columns if column != group and column in labels]
    draft.id = joined(keys) if keys else _find_id(table, labels, group)
    if series is not None:
        draft.grid, draft.grid_name = series.positions, series.name
        order = _shape.grid_order(
            series.positions, lambda at: sheet.place(table.header, points[at])
        )
        if order is not None:
            draft.grid, draft.curves = series.positions[order], curves[:, order]
            sheet.notes.append("sorted the columns by their grid points")
    return draft


def _headerless_hint() -> str:
    return (
        f"; a header needs {option('header', True)}, and a column of labels "
        f"{option('id')} or {option('columns')}"
    )


def _points_by_name(table: Table, columns: list[int]) -> list[int]:
    sheet = table.sheet
    found = _names.find_series({column: table.names[column] for column in columns})
    found = [series for series in found if not table.is_text[series.columns].all()] or found
    if not found or len(found[0].columns) < 2:
        numeric = [column + 1 for column in columns if table.has_numbers[column]] or [1]
        raise sheet.error(
            "the header has no grid such as 0, 5, 10 or t0, t5, t10, so values and covariates look "
            f"alike; pick the values, as in {option('columns', f'{numeric[0]}-{numeric[-1]}')}",
            table.header,
        )
    largest = found[0].columns
    rivals = [series for series in found if len(series.columns) >= min(3, len(largest))]
    if len(rivals) > 1:
        spans = [":".join(table.names[at] for at in series.columns[[0, -1]]) for series in rivals]
        raise sheet.error(
            f"the header has several sets of numbered columns ({listed(spans, 4)}); "
            f"pick one, as in {option('columns', spans[0])}",
            table.header,
        )
    points = set(largest.tolist())
    strays = [at for at in columns if largest[0] < at < largest[-1] and at not in points]
    # Sorting names alphabetically keeps a series together, so a name inside one is a slip.
    if strays:
        raise sheet.error(
            f"{quoted(table.title(strays[0]))} stands among the grid's columns but is not named "
            f"like them; correct it, or pick the values with {option('columns')}",
            table.header,
            strays[0],
        )
    return sorted(points)


def _points_by_content(table: Table, taken: set[int]) -> list[int]:
    free = [column for column in table.columns if column not in taken and not table.is_text[column]]
    return (
        [column for column in range(free[0], free[-1] + 1) if column not in taken] if free else []
    )


def _grid(table: Table, points: list[int]) -> _names.Series | None:
    found = _names.find_series({column: table.names[column] for column in points})
    if found and len(found[0].columns) == len(points):
        return found[0]
    if len(found) > 1 and len(found[1].columns) > 1:
        names = listed([table.names[series.columns[0]] for series in found], 4)
        raise table.sheet.error(
            f"{option('columns')} picks several sets of numbered columns ({names}); pick one",
            table.header,
        )
    if found and 2 * len(found[0].columns) > len(points):
        stray = min(set(points) - set(found[0].columns.tolist()))
        raise table.sheet.error(
            f"{option('columns')} picks {quoted(table.title(stray))}, which is not named like the "
            "grid's other columns; leave it out or rename it",
            table.header,
            stray,
        )
    return None


def _check_edges(table: Table, curves: Floats, columns: Indices) -> None:
    before, after = _patterns.foreign_edges(curves)
    if before or after:
        first, last = columns[before] + 1, columns[-1 - after] + 1
        raise table.sheet.error(
            "this column looks like an id, a group or a covariate, not a point of the curves; "
            f"give {option('columns', f'{first}-{last}')} to set it aside, or "
            f"{option('columns', f'{columns[0] + 1}-{columns[-1] + 1}')} to keep it",
            column=int(columns[0] if before else columns[-1]),
        )


def _find_id(table: Table, labels: dict[int, Label], group: int | None) -> Label | None:
    """A column named like an id, or else one of text with no repeats."""
    usable = {at: label for at, label in labels.items() if at != group and all(label.texts)}
    named = [label for at, label in usable.items() if _names.is_id(table.names[at])]
    distinct = (
        label
        for at, label in usable.items()
        if table.is_text[at] and len(set(label.texts)) == len(label.texts)
    )
    return named[0] if named else next(distinct, None)
