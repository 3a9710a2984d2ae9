"""What a band says about a null curve, a level or a margin."""

from __future__ import annotations

from dataclasses import asdict, dataclass, fields
from typing import TYPE_CHECKING, Any, Generic, Protocol, TypeVar

import numpy as np

from fairband._extras import require
from fairband._inputs.arrays import read_only
from fairband._output.text import Naming, Summarized

from .records import each_filled, filled

if TYPE_CHECKING:
    import pandas as pd
    import typing_extensions
    from numpy.typing import NDArray

    from fairband import _core
    from fairband._inputs.arrays import Floats

    class _Wrapped(Protocol):
        _band: _core.Band

        def _naming(self) -> Naming: ...

    # `Band` imports this module, so a finding takes the type of its band as a parameter.
    _Band = typing_extensions.TypeVar("_Band", bound=_Wrapped, default=Any)
else:
    _Band = TypeVar("_Band")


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
    """(estimate - null) / stderr, or for d and a correlation a t statistic; NaN if unusable."""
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
        return self._text("paragraph", subject)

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

    def _findings_text(self) -> str:
        """The sentences that follow the band's own paragraph."""
        return self._text("findings")

    def _for_core(self) -> tuple[str, Any, Naming]:
        return "test", (self.band._band, self), self.band._naming()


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
        return self._text("paragraph", subject)

    def _findings_text(self) -> str:
        """The sentences that follow the band's own paragraph."""
        return self._text("findings")

    def _for_core(self) -> tuple[str, Any, Naming]:
        return "equivalence", (self.band._band, self), self.band._naming()


def new_test(band: _Band, record: dict[str, Any]) -> BandTest[_Band]:
    record["band"] = band
    record["regions"] = each_filled(Region, record["regions"])
    record["intervals"] = each_filled(IntervalTest, record["intervals"])
    return filled(BandTest, record)


def new_equivalence(band: _Band, record: dict[str, Any]) -> Equivalence[_Band]:
    verdicts = read_only(np.array(record["verdicts"]))
    return filled(Equivalence, record | {"band": band, "verdicts": verdicts})
