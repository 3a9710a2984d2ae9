"""Which cells of a table are curves, grid and labels. An option always wins over a guess."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from fairband._output.wording import listed, plain, quoted
from fairband._warning import warn

from . import number_patterns, sheet_cells, vocabulary
from .reader_options import Options, option
from .sheet_cells import Floats, Indices, block, first_seen
from .table import Table
from .vocabulary import Series

_ROWS_EXAMINED = 5000


@dataclass(frozen=True)
class Layout:
    kind: str  # "rows", "columns" or "long".
    reason: str
    values: list[int]  # The columns that hold the curves' values.
    times: tuple[int, ...] = ()  # The grid's column; with blocks side by side, that of each.
    keys: tuple[int, ...] = ()  # The columns that identify a curve.
    series: Series | None = None  # The grid, if it is in the header.


class _Evidence(IntEnum):
    """How sure it is that a column is the grid."""

    NONE = 0
    DOUBTFUL = 1  # It rises, as a curve might.
    LIKELY = 2  # Enough if the curves are known to be columns.
    SHAPED = 3  # Its values are no ids.
    NAMED = 4


class _Grid(NamedTuple):
    evidence: _Evidence
    columns: list[int]


def decide(table: Table, options: Options) -> Layout:
    """The layout and the reason for it, or an error that asks for the option which settles it."""
    columns = table.pick(options.columns) if options.columns else table.columns
    found = vocabulary.find_series({column: table.names[column] for column in columns})
    header = [series for series in found if len(series.columns) > 1]
    _refuse_estimates(table, options, header)
    if long := _long(table, options, header):
        return long
    if options.signal is not None:
        columns = [table.require(options.signal, "signal")]
        options = replace(options, curves="columns", columns=(table.title(columns[0]),))
    grid = _judge_grid(table, options, columns)
    kind, reason = _orientation(table, options, columns, header, grid)
    if kind == "rows":
        return _rows(table, options, columns, reason)
    return _columns(table, options, columns, grid, reason)


def _refuse_estimates(table: Table, options: Options, header: list[Series]) -> None:
    names = [name.casefold() for name in table.names]
    errors = [name for name in names if vocabulary.STDERR.fullmatch(name)]
    estimates = [
        it for it in names if vocabulary.ESTIMATE.fullmatch(it) and (it != "mean" or len(names) < 5)
    ]
    is_told = options.columns or options.value or options.signal
    if errors and estimates and not is_told and not any(len(it.columns) > 2 for it in header):
        raise table.sheet.error(
            f"{quoted(estimates[0])} and {quoted(errors[0])} are estimates and their standard "
            "errors, not curves; use 'fairband estimate FILE', or estimate_band in Python"
        )


def _long(table: Table, options: Options, header: list[Series]) -> Layout | None:
    """Long form has ids that repeat, each with times that do not."""
    is_told = options.value is not None
    if options.curves is not None or options.columns:
        if is_told:
            other = option("curves" if options.curves else "columns")
            raise table.sheet.error(
                f"{other} does not apply to long form; leave it or {option('value')} out"
            )
        return None
    keys = table.find_all(options.id or options.subject_columns or ("id",))
    if not (is_told or keys) and (header or len(table.named(options.time or "time")) > 1):
        return None
    time, value = table.find(options.time or "time"), table.find(options.signal or "value")
    if is_told:
        value = table.require(options.value or "", "value")
    is_named = bool(keys) and time is not None and value is not None
    if not (is_told or is_named or (table.header is not None and not header)):
        return None
    rows = table.rows[:_ROWS_EXAMINED]
    cells = {at: table.sheet.texts(rows, at)[1] for at in table.columns[:100]}
    repeating = [at for at, codes in cells.items() if 4 * len(np.unique(codes)) <= 3 * len(rows)]
    if not options.id and (layout := _measured_once(table, options, cells, repeating)):
        return layout
    labels = table.find_all(options.label_columns)
    if options.id:
        keys = [table.require(name, "id") for name in options.id if is_told or keys]
    elif not is_named and not (is_told and keys):
        group = table.find_all([options.group or ""])
        named = [
            at for at in repeating if vocabulary.is_id(table.names[at]) and at not in (time, value)
        ]
        keys = sorted({*keys, *named} - {*group}) or keys
        if len(keys) > 1 and len({*zip(*(cells.get(at, rows) for at in keys), strict=True)}) == len(
            rows
        ):
            del keys[-1]  # It numbers the points, as nodeID does.
    owners = keys or [at for at in repeating if table.is_text[at] and not _is_points(table, at)]
    if not (is_told or is_named or (owners and owners[0] in repeating)):
        return None
    codes = np.column_stack([cells.get(at, rows) for at in owners or table.columns[:1]])
    _, firsts, owner = np.unique(codes, axis=0, return_index=True, return_inverse=True)
    varying = [at for at in cells if (cells[at] != cells[at][firsts[owner.ravel()]]).any()]
    free = [at for at in varying if at not in (*labels, time, value)]
    timed = [at for at in free if vocabulary.is_time(table.names[at]) or _is_points(table, at)]
    if options.time is not None:
        time = table.require(options.time, "time")
    elif time is None and len(timed) == 1:
        time = timed[0]
    measured = [at for at in free if table.has_numbers[at] and at != time]
    if value is None and len(measured) == 1 and time is not None:
        value = measured[0]
    if time is None or value is None or not keys:
        if not is_told and time is None and not {*measured} & {*repeating}:
            return None
        roles = {"id": keys or None, "time": time, "value": value}
        *lacking, last = (option(role) for role, at in roles.items() if at is None)
        names = listed([table.title(column) for column in table.columns], 12)
        if not keys:
            names += f". If each subject is measured once, {option('id')} is not needed"
        raise table.sheet.error(
            f"each row seems to be one measurement, and long form needs "
            f"{', '.join(lacking)}{' and ' * bool(lacking)}{last} too; the columns "
            f"are {names}. Otherwise say with {option('curves')} how the curves lie"
        )
    if time == value or {time, value} & {*keys}:
        raise table.sheet.error(
            f"{option('id')}, {option('time')} and {option('value')} must be different columns"
        )
    reason = f"each row is one {quoted(table.title(value))} at one {quoted(table.title(time))}"
    return Layout("long", reason, [value], (time,), tuple(keys))


def _measured_once(
    table: Table, options: Options, cells: dict[int, Indices], repeating: list[int]
) -> Layout | None:
    """Long form in which each row is another subject: times repeat, and no id does.

    `cells` numbers the distinct texts of each column, and `repeating` are those with few.
    """
    ids = [at for at in cells if vocabulary.is_id(table.names[at])]
    ids = [at for at in ids if at != table.find(options.group or "")]
    if options.subject or any(len(np.unique(cells[at])) < len(cells[at]) for at in ids):
        return None
    taken = [*ids, *table.find_all(options.label_columns)]
    free = [at for at in cells if at not in taken]
    times = [at for at in free if at in repeating and vocabulary.is_time(table.names[at])]
    if options.time is not None:
        times = table.find_all([options.time])
    values = [at for at in free if table.has_numbers[at] and at not in times]
    if (named := options.value or options.signal) is not None:
        values = table.find_all([named])
    if len(times) != 1 or len(values) != 1 or times == values or times[0] not in repeating:
        return None
    # If the other columns and the time tell most rows apart, those columns identify curves.
    labels = np.column_stack([cells[at] for at in repeating if at not in values])
    if not ids and 2 * len(np.unique(labels, axis=0)) > len(labels):
        return None
    value, time = (quoted(table.title(at)) for at in (*values, *times))
    reason = f"each row is the one {value} of a subject, at one {time}"
    return Layout("long", reason, values, tuple(times), tuple(ids[:1]))


def named_points(table: Table, column: int, rows: Indices) -> Series | None:
    """The grid that a column forms with names such as 0%, 5%, 10%, or with dates."""
    first = table.sheet.text(rows[0], column)
    if not table.is_text[column] and not re.fullmatch(r"(19|20)\d{4}(\d\d)?", first):
        return None
    texts, indices = table.sheet.texts(rows, column)
    # Whether a dash is a hyphen, or midnight is passed, depends on the order of the file.
    firsts, codes = first_seen(indices)
    found = vocabulary.find_series(dict(enumerate(texts[index] for index in indices[firsts])))
    if not found or len(found[0].columns) < len(firsts):
        return None
    other = None if found[0].month_first is None else found[0].month_first[codes]
    return found[0]._replace(columns=rows, positions=found[0].positions[codes], month_first=other)


def _is_points(table: Table, column: int) -> bool:
    return bool(table.is_text[column]) and vocabulary.is_point(
        table.sheet.text(table.rows[0], column)
    )


def _judge_grid(table: Table, options: Options, picked: list[int]) -> _Grid:
    """The one place where a column is judged as the grid of curves in columns."""
    if options.time is not None:
        blocks = [] if options.time.isdecimal() else table.named(options.time)
        return _Grid(_Evidence.NAMED, blocks or [table.require(options.time, "time")])
    first, *others = table.columns
    name, values = table.names[first], table.peek(first)
    if not others:
        return _Grid(_Evidence.NONE, [])
    found = vocabulary.find_series({column: table.names[column] for column in table.columns})
    numbered = {at for it in found if len(it.columns) > 1 for at in it.columns.tolist()}
    named = [
        at
        for at in table.columns
        if (at not in numbered or re.search(r"^\D+\.\d+$", table.names[at]))  # pandas' time.1
        and vocabulary.is_time(table.names[at])
        and (
            number_patterns.mostly_rises(table.peek(at))
            or number_patterns.is_ordered(table.peek(at))
        )
    ]
    named = named if named and named[0] not in numbered else []
    if named:
        # Sorted ages beside an id are a covariate; a grid has at most an index before it.
        times = table.peek(named[0])
        leads = not any(table.is_text[: named[0]]) and not any(
            map(vocabulary.is_id, table.names[: named[0]])
        )
        if leads and (number_patterns.is_ordered(times) or number_patterns.mostly_even(times)):
            return _Grid(_Evidence.NAMED, named)
    points = named_points(table, first, table.rows[:200]) if table.is_text[first] else None
    is_ordered = points is not None and (
        bool(points.kind) or number_patterns.is_ordered(points.positions)
    )
    is_marked = table.header is not None or not number_patterns.is_whole(values)
    is_picked = bool(options.columns) and first in picked
    is_headed = (vocabulary.is_time(name) and vocabulary.is_heading(name)) or name in ("t", "%")
    if points and is_ordered and points.is_time:
        return _Grid(_Evidence.SHAPED, named or [first])
    if is_marked and _is_unlike_ids(values) and not vocabulary.is_id(name):
        return _Grid(_Evidence.SHAPED, named or [first] * (is_headed or not is_picked))
    if named:
        return _Grid(_Evidence.LIKELY, named)
    if is_ordered or (is_headed and not (options.columns and table.is_text[first] and not points)):
        return _Grid(_Evidence.LIKELY, [first])
    if not is_picked and number_patterns.mostly_even(values):
        return _Grid(_Evidence.LIKELY, [first])
    rises = number_patterns.mostly_rises(values) or number_patterns.is_ordered(values)
    if is_picked or not rises or (options.columns and first in numbered):
        return _Grid(_Evidence.NONE, [])
    return _Grid(_Evidence.LIKELY if numbered == {*others} else _Evidence.DOUBTFUL, [first])


def _is_unlike_ids(values: Floats) -> bool:
    """Ids may count 0, 1, 2 or 10, 20, 30, but hardly 0, 5, 10 or 0.5, 1, 1.5."""
    if len(values) < 4 or not number_patterns.is_even(values):
        return False
    return not number_patterns.is_whole(values) or (
        values[0] == 0 and not number_patterns.is_count(values)
    )


def _orientation(
    table: Table, options: Options, columns: list[int], header: list[Series], grid: _Grid
) -> tuple[str, str]:
    """Each way gets its signs; the smoothness of the values has a veto, and breaks a tie."""
    numeric = np.array([column for column in columns if table.has_numbers[column]], np.intp)
    if not numeric.size:
        row, column = table.rows[0], columns[-1]
        raise table.sheet.error(
            f"found no numbers in the table, whose first row ends in "
            f"{quoted(table.sheet.text(row, column))}; "
            f"if cells were split wrongly, give {option('separator')} or {option('decimal')}",
            row,
            column,
        )
    inner = block(table.sheet.values, table.rows[:200], numeric[1:200])
    is_rough = {
        "rows": number_patterns.looks_transposed(inner),
        "columns": number_patterns.looks_transposed(inner.T),
    }
    if options.curves is not None:
        told = option("curves", options.curves)
        if is_rough[options.curves]:
            warn(
                f"{plain(table.sheet.name)}: the values run far more smoothly across the curves "
                f"than along them; check {told}"
            )
        return options.curves, f"{told} says so"
    is_smooth = is_rough["rows"] or number_patterns.shares_a_shape(inner.T)
    rows = _sign_of_rows(table, options, header, grid)
    signs = {"rows": rows, "columns": _sign_of_columns(table, header, grid, rows, is_smooth)}
    found = [(kind, sign) for kind, sign in signs.items() if sign]
    if len(found) == 1 and not is_rough[found[0][0]]:
        return found[0]
    doubts = [sign for _, sign in found] + ["the values run more smoothly the other way"]
    doubt = ", but ".join(doubts[:2]) if found else "nothing marks a grid or an id"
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


def _sign_of_rows(table: Table, options: Options, header: list[Series], grid: _Grid) -> str | None:
    # Where rows label the columns, a number may mean one of those.
    by_row = table.subheaders and grid.evidence >= _Evidence.SHAPED
    if labelled := table.find_all(
        it for it in options.label_columns if not (by_row and it.isdecimal())
    ):
        return f"{quoted(table.title(labelled[0]))} labels the rows"
    if table.header is None and len(table.rows) == 1:
        return "there is one row"
    first = table.columns[0]
    if header:
        series = header[0]
        is_bare, positions = not (series.stem or series.unit), series.positions
        is_grid = series.is_time or (is_bare and not number_patterns.is_whole(positions))
        if is_bare and number_patterns.is_ordered(positions) and grid.evidence < _Evidence.NAMED:
            is_spaced = number_patterns.is_even(positions) and np.ptp(positions[:2]) > 1
            is_grid = (
                is_grid or bool(is_spaced) or not number_patterns.mostly_rises(table.peek(first))
            )
        if is_grid:
            return "the header looks like a grid"
    elif table.header is not None and not options.columns:
        return None
    if grid.evidence == _Evidence.NAMED:
        return None
    for column in sorted({*table.columns} - {at for it in header for at in it.columns.tolist()}):
        name = table.names[column]
        if vocabulary.is_id(name) and not _is_unlike_ids(table.peek(column)):
            return f"{quoted(table.title(column))} names the rows"
        is_times = column == first and (
            vocabulary.is_time(name) or grid.evidence == _Evidence.SHAPED
        )
        if table.is_text[column] and not is_times:
            return f"{quoted(table.title(column))} labels the rows"
    return None


def _sign_of_columns(
    table: Table, header: list[Series], grid: _Grid, rows: str | None, is_smooth: bool
) -> str | None:
    first = table.columns[0]
    if len(table.columns) == 1:
        return "there is one column"
    if header and header[0].is_subjects and grid.evidence < _Evidence.NAMED:
        return "the header names subjects or trials"
    found = f"{quoted(table.title(next(iter(grid.columns), first)))} looks like a grid"
    if grid.evidence >= _Evidence.SHAPED:
        # A date in front of each row may name the day on which that curve was taken.
        dates = vocabulary.find_series({0: table.sheet.text(table.rows[0], first)})
        return (
            None
            if rows and grid.evidence == _Evidence.SHAPED and dates and dates[0].kind
            else found
        )
    has_names = table.header is not None and (not header or bool(header[0].stem))
    if (
        rows
        or not has_names
        or grid.evidence == _Evidence.NONE
        or vocabulary.is_id(table.names[first])
    ):
        return None
    values = table.peek(first)
    is_spaced = (
        len(values) > 4 and number_patterns.is_even(values) and abs(values[1] - values[0]) != 1
    )
    # Ids may rise by equal steps too, in front of one set of numbered points.
    return (
        found if is_smooth or (is_spaced and (len(header) != 1 or values[1] < values[0])) else None
    )


def _columns(table: Table, options: Options, picked: list[int], grid: _Grid, reason: str) -> Layout:
    sheet, times = table.sheet, grid.columns
    if options.id:
        raise sheet.error(
            f"{option('id')} does not apply to curves in columns, which the header names; "
            f"if each row is one measurement, give {option('time')} and {option('value')} too"
        )
    if grid.evidence == _Evidence.DOUBTFUL:
        raise sheet.error(
            f"{quoted(table.title(times[0]))} could be the grid or a curve; give "
            f"{option('time', table.reference(times[0]))} if it is the grid, or "
            f"{option('columns', f'{times[0] + 1}-')} if it is a curve",
            column=times[0],
        )
    names = {re.sub(r"\.\d+$", "", table.names[at].casefold()) for at in times}
    if len(names) > 1 or (np.diff(times) == 1).any():
        raise sheet.error(
            f"several columns could be the grid ({listed([table.title(at) for at in times])}); "
            f"choose one, as in {option('time', table.reference(times[-1]))}",
            table.header,
        )
    values = (
        [at for at in picked if at not in times] if options.columns else curve_columns(table, times)
    )
    if not values:
        raise sheet.error(f"no column is left for curves; pick them with {option('columns')}")
    return Layout("columns", reason, values, tuple(times))


def curve_columns(table: Table, times: list[int] | tuple[int, ...]) -> list[int]:
    """Every column but the grid, text, a running number without a name, and failed statistics."""
    columns = [at for at in table.columns if at not in times and not table.is_text[at]]
    if table.header is None or not columns:
        return columns
    first = table.peek(columns[0])
    if (
        not table.names[columns[0]]
        and number_patterns.is_whole(first)
        and number_patterns.is_ordered(first)
    ):
        del columns[0]
    named = [at for at in columns if vocabulary.is_statistic(table.names[at])]
    failed = [at for at in named if (table.sheet.kinds[table.rows, at] == sheet_cells.TEXT).any()]
    return [at for at in columns if at not in failed]


def _rows(table: Table, options: Options, picked: list[int], reason: str) -> Layout:
    if options.time is not None:
        raise table.sheet.error(
            f"{option('time')} does not apply to curves in rows, whose grid is in the header; "
            f"if each row is one measurement, give {option('value')} too"
        )
    keys = tuple(table.require(name, "id") for name in options.id)
    taken = table.find_all(options.label_columns)
    points = [column for column in picked if column not in taken]
    if not options.columns and table.header is not None:
        points = _points_by_name(table, points)
    elif not options.columns and (free := [at for at in points if not table.is_text[at]]):
        points = [at for at in range(free[0], free[-1] + 1) if at not in taken]
    if len(points) < 2:
        raise table.sheet.error(
            f"fewer than 2 columns hold values; pick them with {option('columns')}"
        )
    series = _header_grid(table, points, required=options.grid is None)
    return Layout("rows", reason, points, (), keys, series)


def _points_by_name(table: Table, columns: list[int]) -> list[int]:
    sheet = table.sheet
    found = vocabulary.find_series({column: table.names[column] for column in columns})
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


def _header_grid(table: Table, points: list[int], *, required: bool) -> Series | None:
    found = vocabulary.find_series({column: table.names[column] for column in points})
    if found and len(found[0].columns) == len(points):
        return found[0]
    if not required:
        return None
    if len(found) > 1 and len(found[1].columns) > 1:
        names = listed([table.names[series.columns[0]] for series in found], 4)
        raise table.sheet.error(
            f"{option('columns')} picks several sets of numbered columns ({names}); pick one "
            f"or, if they are one grid, give its positions with {option('grid')}",
            table.header,
        )
    if found and 2 * len(found[0].columns) > len(points):
        stray = min(set(points) - set(found[0].columns.tolist()))
        raise table.sheet.error(
            f"{option('columns')} picks {quoted(table.title(stray))}, which is not named like the "
            f"grid's other columns; leave it out, or give all positions with {option('grid')}",
            table.header,
            stray,
        )
    return None
