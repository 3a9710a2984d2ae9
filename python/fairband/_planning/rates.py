"""From counts of simulated samples to rates."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from fairband._inputs.arrays import as_count

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from fairband._inputs.arrays import Floats


def checked_samples(n_samples: int | None) -> int | None:
    if n_samples is not None and as_count(n_samples, "n_samples") < 100:
        raise ValueError(f"n_samples must be at least 100 to show a rate, got {n_samples}")
    return n_samples


def rate_and_error(count: int, total: int) -> tuple[float, float]:
    smoothed = (count + 1) / (total + 2)  # so that no misses does not mean no error
    return count / total, math.sqrt(smoothed * (1 - smoothed) / total)


def closed_spans(grid: Floats, knots: ArrayLike) -> list[slice]:
    """The grid points from each knot to the next. A point on a knot counts for both its sides."""
    ends, rounding = np.asarray(knots), 1e-9 * np.diff(grid).min()
    starts = np.searchsorted(grid, ends[:-1] - rounding)
    stops = np.searchsorted(grid, ends[1:] + rounding, side="right")
    return [*map(slice, starts, stops)]
