"""What a band says about a null curve, a level or a margin."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass, fields
from typing import TYPE_CHECKING

import numpy as np

from ._arrays import Floats, read_only
from ._extras import require
from ._summaries import equivalence_report, report_of_test

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import NDArray

    from ._band import Band


@dataclass(frozen=True)
class Stretch:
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
class IntervalTest:
    """The decision on one interval. `pvalue` is adjusted, so compare it with the band's alpha."""

    start: float
    stop: float
    share: float
    level: float
    """The chance of a false positive on this interval is at most this."""
    pvalue: float
    """The smallest adjusted p-value in it; NaN if it has no usable point."""
    reject: bool


@dataclass(frozen=True, eq=False, repr=False)
class BandTest:
    """The result of `Band.test`. A p-value is at most alpha exactly where the band excludes `null`.

    With `method="pointwise"` nothing here is adjusted for the many points.
    """

    band: Band
    null: Floats
    reject: bool
    pvalue: float
    """The global p-value: the smallest of `pvalues`."""
    pvalues: Floats
    """The adjusted p-value at each grid point; NaN at unusable points."""
    statistic: Floats
    """(estimate - null) / stderr; NaN at unusable points."""
    regions: tuple[Region, ...]
    intervals: tuple[IntervalTest, ...]

    def to_frame(self) -> pd.DataFrame:
        """The regions, one a row. Needs the `tables` extra."""
        frame: pd.DataFrame = require("pandas", "tables").DataFrame(
            map(asdict, self.regions), columns=[field.name for field in fields(Region)]
        )
        return frame

    def __repr__(self) -> str:
        return report_of_test(self).text()

    def _repr_html_(self) -> str:
        return report_of_test(self).html()


@dataclass(frozen=True, eq=False, repr=False)
class Equivalence:
    """The result of `Band.equivalence`."""

    band: Band
    margin: Floats
    equivalent: bool
    """Whether every point is equivalent."""
    verdicts: NDArray[np.str_]
    """At each point: 'equivalent', 'different' or 'inconclusive'."""

    def __repr__(self) -> str:
        return equivalence_report(self).text()

    def _repr_html_(self) -> str:
        return equivalence_report(self).html()


def run_test(band: Band, null: Floats) -> BandTest:
    reject, pvalue, pvalues, statistic, regions, intervals = band._band.test(null)
    return BandTest(
        band,
        read_only(null),
        reject,
        pvalue,
        read_only(pvalues),
        read_only(statistic),
        tuple(Region(*row[:-1], None if math.isnan(row[-1]) else row[-1]) for row in regions),
        tuple(IntervalTest(*row) for row in intervals),
    )


def run_equivalence(band: Band, margin: Floats) -> Equivalence:
    verdicts = read_only(np.array(band._band.equivalence(margin)))
    return Equivalence(band, read_only(margin), bool((verdicts == "equivalent").all()), verdicts)
