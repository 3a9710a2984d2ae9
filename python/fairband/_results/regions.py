"""The parts of the grid that a band and its test speak of."""

from __future__ import annotations

from dataclasses import dataclass

from fairband._pickles import Public


@dataclass(frozen=True)
class Stretch(metaclass=Public):
    """A span of the grid. Its ends are where the band's edge meets a curve, interpolated."""

    start: float
    stop: float


@dataclass(frozen=True)
class Region(Stretch):
    """A maximal stretch on which the band excludes the null."""

    sign: int
    """+1 if the band lies above the null, -1 if below."""
    level: float
    """Alpha times the shares of the intervals that it touches; alpha without a local guarantee."""
    pvalue: float
    """The smallest adjusted p-value in it."""
    peak: float
    """The grid point where the estimate is the most standard errors from the null."""
    peak_estimate: float
    mean_estimate: float
    cohens_d: float | None
    """The mean of (estimate - null) over the standard deviation of single curves or differences."""


@dataclass(frozen=True)
class IntervalTest(metaclass=Public):
    """The decision on one interval. `pvalue` is adjusted, so compare it with the band's alpha."""

    start: float
    stop: float
    share: float
    level: float
    """The chance of a false positive on this interval is at most this."""
    pvalue: float
    """The smallest adjusted p-value in it; NaN if it has no usable point."""
    reject: bool
