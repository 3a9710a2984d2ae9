"""From a design's summary to the limits of its band."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from .critical import Threshold, fair_threshold
from .laws import Law


@dataclass(frozen=True)
class Band:
    threshold: Threshold  # solved at the smallest degrees of freedom
    critical: np.ndarray  # carried to each usable point's own; NaN elsewhere
    critical_lower: np.ndarray
    critical_upper: np.ndarray
    lower: np.ndarray
    upper: np.ndarray


def band(summary, *, bend=None, dist="student", alternative="two-sided", **options):
    """The fair band; `options` are those of `fair_threshold`."""
    grid, usable = summary.grid, summary.usable
    threshold = fair_threshold(
        summary.roughness, grid, Law(dist, summary.df), alternative=alternative, **options
    )
    critical = np.where(usable, threshold(grid), np.nan)
    if dist != "normal":
        moved = usable & (summary.local_df != summary.df)
        tail = special.stdtr(summary.df, -critical[moved])
        critical[moved] = -special.stdtrit(summary.local_df[moved], tail)

    heights = (critical, critical) if bend is None else bend.heights(critical)
    below, above = np.where(usable, heights * summary.stderr[None], 0.0)
    lower = -np.inf if alternative == "less" else summary.estimate - below
    upper = np.inf if alternative == "greater" else summary.estimate + above
    lower, upper = (np.where(summary.covered, limit, np.nan) for limit in (lower, upper))
    return Band(threshold, critical, *heights, lower, upper)
