"""The test of one effect of an experiment."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from fairband._extras import require
from fairband._inputs.arrays import Floats, read_only

from .findings import IntervalTest, Stretch, Summarized

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from numpy.typing import NDArray

    from fairband._output.report import Report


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

    def describe(self) -> str:
        """A paragraph for a paper: the design, the method, and each region with its F and p.

        Returns
        -------
        str
            Plain text, on one line.
        """
        from fairband._output import paragraphs

        return paragraphs.of_effects([self._record()])

    def to_dict(self) -> dict[str, NDArray[Any]]:
        """The test as named columns with a value for each grid point.

        Returns
        -------
        dict of numpy.ndarray
            The columns by name.
        """
        columns = {name: getattr(self, name) for name in ("grid", "statistic", "critical")}
        return columns | {"pvalue": self.pvalues, "df": self.local_df, "usable": self.usable}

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
        """Plain values, for output and storage."""
        return vars(self) | {name: [vars(it) for it in getattr(self, name)] for name in _PARTS}

    def _report(self) -> Report:
        from fairband._output.study_summaries import effect_report

        return effect_report(self._record())


_PARTS: dict[str, type] = {"regions": EffectRegion, "intervals": IntervalTest}
_CURVES = ("grid", "statistic", "critical", "local_df", "pvalues", "roughness")


def effect_from_record(record: dict[str, Any]) -> Effect:
    arrays = {name: np.array(record[name], np.float64) for name in (*_CURVES, "knots", "shares")}
    arrays["usable"] = np.array(record["usable"], np.bool_)
    if {arrays[name].shape for name in (*_CURVES, "usable")} != {(len(record["grid"]),)}:
        raise ValueError("an effect needs a value for each grid point")
    fields: dict[str, Any] = record | {name: read_only(values) for name, values in arrays.items()}
    for name, kind in _PARTS.items():
        # JSON holds NaN as text.
        parts = (
            {key: float(it) if isinstance(it, str) else it for key, it in part.items()}
            for part in record[name]
        )
        fields[name] = tuple(kind(**part) for part in parts)
    fields.update(df=tuple(record["df"]), left_out=tuple(record["left_out"]))
    return Effect(**fields)
