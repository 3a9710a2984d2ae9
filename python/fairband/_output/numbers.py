"""Numbers, positions and p-values as summaries show them."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from .calendar import current as current_calendar
from .report import Table

if TYPE_CHECKING:
    from fairband._inputs.arrays import Floats

_MAX_ROWS = 20


def number(value: float, digits: int = 4) -> str:
    return f"{value:.0f}" if 10**digits <= abs(value) < 1e12 else f"{value:.{digits}g}"


def digits_for(size: float, resolution: float) -> int:
    """Four digits, and more for values that are far from 0 compared with what matters in them."""
    return 4 + int(math.log10(min(max(size / resolution, 1), 1e12)))


def place(grid: Floats, value: float) -> str:
    """A position, with enough digits to tell it from the others on a grid far from 0."""
    if calendar := current_calendar.get():
        return calendar(value)
    first, last = grid[[0, -1]]
    return number(value, digits_for(max(abs(first), abs(last)), last - first))


def pvalue_text(value: float, alpha: float) -> str:
    """Rounded no further than keeps it on its own side of alpha."""
    if math.isnan(value) or value == 0:
        return "untested" if value else "< 1e-280"
    texts = (f"{value:.{digits}g}" for digits in range(2, 18))
    return next(text for text in texts if (float(text) <= alpha) == (value <= alpha))


def value_range(values: Floats, digits: int = 4) -> str:
    low, high = number(values.min(), digits), number(values.max(), digits)
    return low if low == high else f"{low} to {high}"


def table(header: list[str], rows: list[list[str]]) -> Table:
    if len(rows) > _MAX_ROWS:
        more = [f"{len(rows) - _MAX_ROWS} more", *[""] * (len(header) - 1)]
        rows = [*rows[:_MAX_ROWS], more]
    return Table(header, rows)


def interval_table(grid: Floats, intervals: list[dict[str, Any]], alpha: float) -> Table:
    rows = [
        [
            str(at),
            place(grid, interval["start"]),
            place(grid, interval["stop"]),
            number(interval["share"], 3),
            number(interval["level"], 3),
            pvalue_text(interval["pvalue"], alpha),
            "yes" if interval["reject"] else "no",
        ]
        for at, interval in enumerate(intervals, 1)
    ]
    return table(["interval", "from", "to", "share", "level", "p", "rejected"], rows)
