"""The test of one effect of an experiment."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from fairband._extras import require
from fairband._inputs.arrays import Floats, read_only
from fairband._output.text import Naming, Summarized

from .findings import IntervalTest, Stretch
from .records import TOO_FEW_CURVES, USABLE, each_filled, filled, in_declared_order

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from numpy.typing import NDArray


@dataclass(frozen=True)
class EffectRegion(Stretch):
    """A maximal stretch on which an effect's statistic exceeds its threshold."""

    level: float
    """Alpha times the shares of the intervals that it touches; alpha without a local guarantee."""
    pvalue: float
    """The smallest adjusted p-value in it."""
    peak: float
    """The grid point where the statistic is largest."""
    peak_statistic: float


@dataclass(frozen=True, eq=False, repr=False)
class Effect(Summarized):
    """One effect of a `Study`. Attributes without a note are as in `Band` and `BandTest`."""

    name: str
    grid: Floats
    grid_name: str | None
    statistic: Floats
    """F at each point; NaN at unusable points."""
    critical: Floats
    """The threshold, on the same scale."""
    df: tuple[float, float]
    """Those of the numerator and, at their smallest, of the denominator."""
    local_df: Floats
    """Those of the denominator at each point."""
    reject: bool
    pvalue: float
    pvalues: Floats
    regions: tuple[EffectRegion, ...]
    intervals: tuple[IntervalTest, ...]
    usable: NDArray[np.bool_]
    roughness: Floats
    knots: Floats
    shares: Floats
    shape: str
    method: str
    confidence_level: float
    price_of_fairness: float
    n_subjects: int
    left_out: tuple[Any, ...]
    """The subjects that lack a condition which this effect needs."""
    design: str
    """The study's factors, covariates and assumptions, in words."""
    # These have defaults, so that a program which builds an effect need not know them.
    tight: bool = False
    exhaustive: bool = False
    """Whether a permutation test used every rearrangement."""
    n_resamples: int = 0
    """The rearrangements of a permutation test: all, or the random ones. 0 for other methods."""
    weakness: str = "none"
    """Why the test has next to no power, if it has: 'few-subjects', 'small-groups', 'many-levels'
    or 'few-rearrangements'."""
    shared_alpha: float = math.nan
    eta_squared: Floats = field(default_factory=lambda: np.empty(0))
    """Partial eta squared at each point: the effect's sum of squares over that plus the sum of
    squares of its residuals. It is empty in an effect that was pickled without it."""

    def __setstate__(self, fields: dict[str, Any]) -> None:
        vars(self).update(with_later_fields(fields))

    def describe(self) -> str:
        """A paragraph for a paper: the design, the method, and each region with its F and p.

        Returns
        -------
        str
            Plain text, on one line.
        """
        return self._text("paragraph")

    def to_dict(self) -> dict[str, NDArray[Any]]:
        """The test as named columns with a value for each grid point.

        Returns
        -------
        dict of numpy.ndarray
            The columns by name.
        """
        columns = {name: getattr(self, name) for name in ("grid", "statistic", "critical")}
        columns |= {"pvalue": self.pvalues, "df": self.local_df, "usable": self.usable}
        if self.eta_squared.size > 0:
            columns["eta_squared"] = self.eta_squared
        return columns

    def to_frame(self) -> pd.DataFrame:
        """The same as a DataFrame. Needs the `tables` extra.

        Returns
        -------
        pandas.DataFrame
            A new table.
        """
        frame: pd.DataFrame = require("pandas", "tables").DataFrame(self.to_dict())
        return frame

    def plot(self, ax: Axes | None = None, *, legend: bool = True) -> Axes:
        """Draw F against its threshold, and shade the regions. Needs the `plot` extra.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Default: those of a new figure.
        legend : bool
            Whether to add one.

        Returns
        -------
        matplotlib.axes.Axes
            Those that were drawn on.
        """
        from fairband._output.study_figures import plot_effect

        return plot_effect(self._record(), ax, legend)

    def _record(self) -> dict[str, Any]:
        """Plain values, for figures and storage."""
        regions, intervals = [*map(vars, self.regions)], [*map(vars, self.intervals)]
        return vars(self) | {"regions": regions, "intervals": intervals}

    def _for_core(self) -> tuple[str, Any, Naming]:
        return "effect", core_fields(vars(self)), Naming(self.grid_name or "")


def with_later_fields(fields: dict[str, Any]) -> dict[str, Any]:
    """An effect that was stored before there were tight or permutation tests is neither."""
    later = {"tight": False, "exhaustive": False, "n_resamples": 0, "weakness": "none"}
    numbers = {"shared_alpha": 1 - fields["confidence_level"], "eta_squared": np.empty(0)}
    return later | numbers | fields


# The core's record and an `Effect` differ in three things: how they hold the df, the points that
# are usable, and the subjects that were left out. These two functions go from one to the other.


def new_effect(record: dict[str, Any], grid_name: str | None, left_out: tuple[Any, ...]) -> Effect:
    """`left_out` has the ids of the subjects that the core knows by number."""
    record["df"] = record.pop("numerator_df"), record.pop("denominator_df")
    record["usable"] = read_only(record.pop("status") == USABLE)
    record["regions"] = each_filled(EffectRegion, record["regions"])
    record["intervals"] = each_filled(IntervalTest, record["intervals"])
    record.update(grid_name=grid_name, left_out=left_out)
    return filled(Effect, in_declared_order(Effect, record))


def core_fields(fields: dict[str, Any]) -> dict[str, Any]:
    """From those of an `Effect`. Its text needs neither why a point is unusable, nor the ids."""
    numerator, denominator = fields["df"]
    status = np.where(fields["usable"], USABLE, TOO_FEW_CURVES)
    own = {"numerator_df": numerator, "denominator_df": denominator, "status": status}
    return fields | own | {"left_out": ()}
