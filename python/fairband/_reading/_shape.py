"""Checks that a block of numbers is curves and nothing else."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from . import _cell
from ._messages import option, refusal
from ._options import Layout
from ._patterns import are_even
from ._table import Table
from ._types import Floats, Indices


def check_row_lengths(table: Table, last_column: int, remedy: str = "") -> None:
    """A row that ends early may have lost a cell anywhere, which would shift the others."""
    sheet = table.sheet
    short = table.rows[sheet.lengths[table.rows] <= last_column]
    if short.size:
        length = int(sheet.lengths[short[0]])
        raise sheet.error(
            f"the row ends after {length} of {len(table.names)} columns; "
            f"write missing cells as NA{remedy}",
            short[0],
            length,
        )


def unequal_length_remedy() -> str:
    return (
        f"give {option('normalize', True)} to stretch each curve to 0-100 %, or "
        f"{option('normalize', False)} to treat its end as missing"
    )


def check_equal_lengths(kinds: np.ndarray, place: Callable[[int], str], layout: Layout) -> None:
    """Without a grid, curves that start together and stop early may be fragments or not."""
    if layout.normalize is not None or layout.grid is not None:
        return
    filled = kinds != _cell.BLANK
    short = np.flatnonzero(~filled[:, -1] & filled[:, 0])
    if short.size:
        lengths = filled.shape[1] - filled[:, ::-1].argmax(axis=1)
        if (filled.sum(axis=1) == lengths)[filled.any(axis=1)].all():
            raise refusal(
                place(short[0]),
                f"this curve has {lengths[short[0]]} points and the longest has "
                f"{filled.shape[1]}; {unequal_length_remedy()}",
            )


def find_progression(curves: Floats) -> int | None:
    """A "curve" that advances by equal steps where most do not: a grid or a running number."""
    even = are_even(curves)
    if curves.shape[1] < 5 or not 0 < 2 * even.sum() <= len(curves):
        return None
    return int(even.argmax())


def grid_order(positions: Floats, place: Callable[[int], str]) -> Indices | None:
    """The order that sorts a grid, or None if it is sorted. Gaps and repeats are errors."""
    if np.isnan(positions).any():
        at = int(np.isnan(positions).argmax())
        raise refusal(place(at), "the grid has no value here; fill it in or delete the row")
    if (np.diff(positions) > 0).all():
        return None
    order = np.argsort(positions, kind="stable")
    repeats = np.flatnonzero(np.diff(positions[order]) == 0)
    if repeats.size:
        at = int(order[repeats + 1].min())
        raise refusal(
            place(at),
            f"the grid point {positions[at]:g} comes a second time; correct it, pick one set of "
            f"points with {option('columns')} or, if each row is one measurement, give "
            f"{option('id')}, {option('time')} and {option('value')}",
        )
    return order
