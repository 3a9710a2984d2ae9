"""Positions on a grid of dates or clock times, written as such."""

from __future__ import annotations

import contextvars
from collections.abc import Callable

import numpy as np

from fairband._inputs.arrays import Floats

Calendar = Callable[[float], str]

# A band's grid is numbers. The command line sets this, so that summaries show dates.
current: contextvars.ContextVar[Calendar | None] = contextvars.ContextVar("calendar", default=None)


def calendar_of(grid: Floats, kind: str) -> Calendar | None:
    """Writes days since 1970 ("date") or hours since midnight ("time") as finely as `grid`."""
    if not kind:
        return None
    scale = 86_400_000 if kind == "date" else 3_600_000
    ticks = np.round(grid * scale).astype(np.int64)
    steps = [(86_400_000, 10)] * (kind == "date") + [(60_000, 16), (1000, 19), (1, 23)]
    step, length = next((step, length) for step, length in steps if not (ticks % step).any())

    def written(position: float) -> str:
        moment = round(position * scale / step) * step
        text = str(np.datetime64(moment, "ms")).replace("T", " ")[:length]
        if kind == "date":
            return text
        # More than a day of hours is a duration, which midnight does not interrupt.
        return text[11:] if grid[-1] - grid[0] <= 24 else f"{moment // scale:02}{text[13:]}"

    return written
