"""Whether curves are rows or columns, where the file settles it."""

from __future__ import annotations

import numpy as np

from fairband._output.wording import quoted

from . import _names, _patterns
from ._draft import first_seen
from ._messages import option
from ._options import Layout
from ._sheet import block
from ._table import Table
from ._types import Floats


def find_orientation(table: Table, layout: Layout) -> str:
    columns = table.pick(layout.columns) if layout.columns else table.columns
    numeric = np.array([column for column in columns if table.has_numbers[column]], np.intp)
    if not numeric.size:
        _refuse_without_numbers(table, columns)
    inner = block(table.sheet.values, table.rows[:200], numeric[1:200])
    transposed = {
        "rows": _patterns.looks_transposed(inner),
        "columns": _patterns.looks_transposed(inner.T),
    }
    if layout.curves is not None:
        if transposed[layout.curves]:
            table.sheet.notes.append(
                "the values run far more smoothly across the curves than along them; "
                f"check {option('curves', layout.curves)}"
            )
        return layout.curves
    signs = {"rows": _sign_of_rows(table, layout), "columns": _sign_of_columns(table, layout)}
    if signs["rows"] and signs["columns"]:
        doubt = f"{signs['rows']}, but {signs['columns']}"
    elif signs["rows"] or signs["columns"]:
        found = "rows" if signs["rows"] else "columns"
        if not transposed[found]:
            return found
        doubt = f"{signs[found]}, but the values run more smoothly the other way"
    else:
        doubt = "nothing marks a grid or an id"
    remedy = f"give {option('curves', 'rows')} or {option('curves', 'columns')}"
    if len(table.columns) <= 20 and len(table.rows) > len(table.columns) > 2:
        remedy += (
            f"; if each row is one measurement, name the columns with "
            f"{option('id')}, {option('time')} and {option('value')}"
        )
    raise table.sheet.error(
        f"the curves could be the {len(table.rows)} rows or the {len(numeric)} columns of "
        f"numbers: {doubt}; {remedy}"
    )


def _refuse_without_numbers(table: Table, columns: list[int]) -> None:
    row, column = table.rows[0], columns[-1]
    raise table.sheet.error(
        f"found no numbers in the table, whose first row ends in "
        f"{quoted(table.sheet.text(row, column))}; "
        f"if cells were split wrongly, give {option('separator')} or {option('decimal')}",
        row,
        column,
    )


def grid_columns(table: Table) -> list[int]:
    """The columns that by their name and their values could be a grid."""
    numbered = {
        column
        for series in _names.find_series({column: table.names[column] for column in table.columns})
        if len(series.columns) > 1
        for column in series.columns.tolist()
    }
    return [
        column
        for column in table.columns
        if column not in numbered
        and _names.is_time(table.names[column])
        and (_patterns.mostly_rises(table.peek(column)) or _patterns.is_ordered(table.peek(column)))
    ]


def _leading_grid(table: Table) -> int | None:
    """Sorted ages beside an id are a covariate; a grid has at most an index before it."""
    column = next(iter(grid_columns(table)), None)
    if (
        column is None
        or any(table.is_text[:column])
        or any(map(_names.is_id, table.names[:column]))
    ):
        return None
    values = table.peek(column)
    return column if _patterns.is_ordered(values) or _patterns.mostly_even(values) else None


def named_points(table: Table, column: int) -> _names.Series | None:
    """The series that a column of text such as 0%, 5%, 10% forms."""
    if not table.is_text[column]:
        return None
    texts, indices = table.sheet.texts(table.rows, column)
    found = _names.find_series(dict(enumerate(texts)))
    if not found or len(found[0].columns) < len(texts):
        return None
    # Whether a dash is a hyphen depends on the order, so take the names as the file has them.
    firsts, codes = first_seen(indices)
    series = _names.find_series(dict(enumerate(texts[index] for index in indices[firsts])))[0]
    return series._replace(columns=table.rows, positions=series.positions[codes])


def _header_series(table: Table, layout: Layout) -> list[_names.Series]:
    columns = table.pick(layout.columns) if layout.columns else table.columns
    found = _names.find_series({column: table.names[column] for column in columns})
    return [series for series in found if len(series.columns) > 1]


def _sign_of_rows(table: Table, layout: Layout) -> str | None:
    if labelled := table.find_all(layout.label_columns):
        return f"{quoted(table.title(labelled[0]))} labels the rows"
    if table.header is None and len(table.rows) == 1:
        return "there is one row"
    series = next(iter(_header_series(table, layout)), None)
    has_grid_column = layout.time is not None or _leading_grid(table) is not None
    if series is not None:
        is_bare = not (series.stem or series.unit)
        if series.is_time or (is_bare and not _patterns.is_whole(series.positions)):
            return "the header looks like a grid"
        if has_grid_column:
            return None
        is_grid = is_bare and _patterns.is_ordered(series.positions)
        if is_grid and not _patterns.mostly_rises(table.peek(table.columns[0])):
            return "the header looks like a grid"
        if is_grid and _patterns.is_even(series.positions) and np.ptp(series.positions[:2]) > 1:
            return "the header looks like a grid"
    elif (table.header is not None and not layout.columns) or has_grid_column:
        return None
    in_series = set() if series is None else set(series.columns.tolist())
    for column in table.columns:
        if column in in_series:
            continue
        if _names.is_id(table.names[column]) and not _is_unlike_ids(table.peek(column)):
            return f"{quoted(table.title(column))} names the rows"
        is_times = (
            table.is_text[column]
            and _names.is_time(table.names[column])
            and column == table.columns[0]
        )
        if table.is_text[column] and not is_times and not _is_time_labels(table, column):
            return f"{quoted(table.title(column))} labels the rows"
    return None


def _is_unlike_ids(values: Floats) -> bool:
    """Ids may count 0, 1, 2 or 10, 20, 30, but hardly 0, 5, 10 or 0.5, 1, 1.5."""
    if len(values) < 4 or not _patterns.is_even(values):
        return False
    return not _patterns.is_whole(values) or (values[0] == 0 and not _patterns.is_count(values))


def _is_time_labels(table: Table, column: int) -> bool:
    first = _names.find_series({0: table.sheet.text(table.rows[0], column)})
    points = named_points(table, column) if first and first[0].is_time else None
    return points is not None and _patterns.is_ordered(points.positions)


def _sign_of_columns(table: Table, layout: Layout) -> str | None:
    if layout.time is not None:
        return f"{option('time')} names a column as the grid"
    if len(table.columns) == 1:
        return "there is one column"
    first = table.columns[0]
    if (grid := _leading_grid(table)) is not None:
        return f"{quoted(table.title(grid))} looks like a grid"
    if _is_time_labels(table, first):
        return f"{quoted(table.title(first))} looks like a grid"
    values = table.peek(first)
    is_marked = table.header is not None or not _patterns.is_whole(values)
    if is_marked and _is_unlike_ids(values) and not _names.is_id(table.names[first]):
        return f"{quoted(table.title(first))} looks like a grid"
    series = _header_series(table, layout)
    if series and series[0].is_subjects:
        return "the header names subjects or trials"
    return None
