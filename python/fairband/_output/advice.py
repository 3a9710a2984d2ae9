"""Warnings about a band that was made, but not from all the data or at all the points."""

from __future__ import annotations

import sys
import warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from .wording import counted

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from fairband import _core
    from fairband._inputs.arrays import Floats

USABLE, NO_SPREAD, TOO_FEW_CURVES = range(3)  # PointStatus in the core


class BandWarning(UserWarning):
    """The band was made, but something about it deserves attention."""


def warn(message: str) -> None:
    """Warn at the first caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_globals.get("__name__", "").startswith("fairband."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, BandWarning, stacklevel=level)


def runs(flags: NDArray[Any]) -> list[tuple[int, int]]:
    """The first and last index of each run of true values."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return list(zip(edges[::2].tolist(), (edges[1::2] - 1).tolist(), strict=True))


def spans(grid: Floats, flags: NDArray[Any]) -> str:
    """The flagged points in the grid's units, as in '0 to 2.5, 40'."""
    return ", ".join(
        f"{grid[first]:.6g}" + (f" to {grid[last]:.6g}" if last > first else "")
        for first, last in runs(flags)
    )


def warn_of_dropped(count: int) -> None:
    if count:
        warn(f"dropped {counted(count, 'curve')} without any value (all NaN)")


def warn_of_gaps(band: _core.Band) -> None:
    warn_of_dropped(band.n_dropped)
    reasons = {
        NO_SPREAD: "no spread at {} (the band there is the estimate itself)",
        TOO_FEW_CURVES: (
            "no variance given at {} (the limits there are NaN)"
            if band.design == "estimate"
            else "fewer than min_count curves at {} (the limits there are NaN)"
        ),
    }
    parts = [
        reason.format(spans(band.grid, band.status == status))
        for status, reason in reasons.items()
        if status in band.status
    ]
    if parts:
        count = counted(int(np.count_nonzero(band.status)), "grid point")
        warn(f"{count} unusable and not tested: {'; '.join(parts)}")
