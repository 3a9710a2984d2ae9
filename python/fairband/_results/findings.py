"""What a band says about a null curve, a level or a margin."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass, fields
from typing import TYPE_CHECKING, Any, Generic, Protocol, TypeVar

from fairband._extras import require
from fairband._inputs.arrays import read_only
from fairband._output import paragraphs
from fairband._output.summaries import equivalence_report, report_of_test
from fairband._output.values import BandValues, Decision

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd
    import typing_extensions
    from numpy.typing import NDArray

    from fairband._inputs.arrays import Floats
    from fairband._output.report import Report

    class _HasValues(Protocol):
        def _values(self) -> BandValues: ...

    # `Band` imports this module, so a finding takes the type of its band as a parameter.
    _Band = typing_extensions.TypeVar("_Band", bound=_HasValues, default=Any)
else:
    _Band = TypeVar("_Band")
_T = TypeVar("_T")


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


class Summarized:
    """A result that prints as its report, in a terminal or a notebook."""

    def _report(self) -> Report:
        raise NotImplementedError

    def __repr__(self) -> str:
        return self._report().text()

    def _repr_html_(self) -> str:
        return self._report().html()


@dataclass(frozen=True, eq=False, repr=False)
class BandTest(Summarized, Generic[_Band]):
    """The result of `Band.test`. A p-value is at most alpha exactly where the band excludes `null`.

    With `method="pointwise"` nothing here is adjusted for the many points.
    """

    band: _Band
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

    def describe(self, subject: str | None = None) -> str:
        """A paragraph for a paper: the design, the method, and each region with its size and p.

        Parameters
        ----------
        subject : str, optional
            What the band is for, in your words, such as "the mean knee angle".

        Returns
        -------
        str
            Plain text, on one line.
        """
        return paragraphs.of_test(self._decision(), subject)

    def to_frame(self) -> pd.DataFrame:
        """The regions, one a row. Needs the `tables` extra.

        Returns
        -------
        pandas.DataFrame
            A new table.
        """
        frame: pd.DataFrame = require("pandas", "tables").DataFrame(
            map(asdict, self.regions), columns=[field.name for field in fields(Region)]
        )
        return frame

    def _decision(self) -> Decision:
        regions, intervals = list(map(vars, self.regions)), list(map(vars, self.intervals))
        return Decision(
            self.band._values(), self.null, self.reject, self.pvalue, regions, intervals
        )

    def _report(self) -> Report:
        return report_of_test(self._decision())


@dataclass(frozen=True, eq=False, repr=False)
class Equivalence(Summarized, Generic[_Band]):
    """The result of `Band.equivalence`."""

    band: _Band
    margin: Floats
    equivalent: bool
    """Whether every point is equivalent."""
    verdicts: NDArray[np.str_]
    """At each point: 'equivalent', 'different' or 'inconclusive'."""

    def describe(self, subject: str | None = None) -> str:
        """A paragraph for a paper: the design, the method, and where equivalence holds.

        Parameters
        ----------
        subject : str, optional
            What the band is for, in your words, such as "the mean knee angle".

        Returns
        -------
        str
            Plain text, on one line.
        """
        return paragraphs.of_equivalence(self.band._values(), self.margin, self.verdicts, subject)

    def _report(self) -> Report:
        return equivalence_report(self.band._values(), self.margin, self.verdicts, self.equivalent)


def new_test(band: Any, null: Floats, *parts: Any) -> BandTest[Any]:
    """From what the core's test returns."""
    reject, pvalue, pvalues, statistic, regions, intervals = parts
    regions = [_filled(Region, *it[:-1], None if math.isnan(it[-1]) else it[-1]) for it in regions]
    intervals = [_filled(IntervalTest, *it) for it in intervals]
    curves = read_only(pvalues), read_only(statistic)
    return _filled(
        BandTest, band, read_only(null), reject, pvalue, *curves, (*regions,), (*intervals,)
    )


def _filled(kind: type[_T], *values: Any) -> _T:
    """A frozen dataclass takes three times as long, as it sets each field by a call."""
    made = object.__new__(kind)
    made.__dict__.update(zip(kind.__match_args__, values, strict=True))  # type: ignore[attr-defined]
    return made
