"""The result of a permutation test or of a test of normality."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from fairband import _core
from fairband._extras import require
from fairband._inputs.arrays import Floats, read_only
from fairband._output.formats import Format, Record, from_json, to_json
from fairband._output.text import Naming, Summarized

from .findings import IntervalTest, Region
from .records import USABLE, each_filled, filled

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd
    from matplotlib.axes import Axes
    from numpy.typing import NDArray

FORMAT = Format("fairband.exact_test", upgrades=[])


@dataclass(frozen=True, eq=False, repr=False, init=False)
class ExactTest(Summarized):
    """What `permutation_test` or `normality_test` found. Its threshold belongs to its null, so it
    has no band. Attributes without a note are as in `Band` and `BandTest`."""

    rearrangement: str
    """'signs' or 'labels' for a permutation test, and 'rotations' for normality."""
    design: str
    alternative: str
    confidence_level: float
    pooled: bool
    """Whether the variances of two groups were pooled."""
    n_curves: int
    grid: Floats
    grid_name: str | None
    estimate: Floats
    """The mean, or the difference of means. For normality, the skewness of the residuals."""
    null: Floats
    statistic: Floats
    """A signed t, or for normality a score of skewness and kurtosis. NaN at unusable points."""
    critical: Floats
    """The test rejects where the statistic exceeds this in size, on a side that is tested."""
    pvalues: Floats
    local_df: Floats
    kurtosis: Floats
    """That of the residuals, for normality; otherwise empty."""
    usable: NDArray[np.bool_]
    reject: bool
    pvalue: float
    regions: tuple[Region, ...]
    intervals: tuple[IntervalTest, ...]
    knots: Floats
    shares: Floats
    tight: bool
    shared_alpha: float
    exhaustive: bool
    """Whether every rearrangement was used."""
    n_resamples: int
    """All the rearrangements, or the random ones beside the data's own."""

    def __init__(self) -> None:
        raise TypeError("make an ExactTest with permutation_test or normality_test")

    def describe(self, subject: str | None = None) -> str:
        """A paragraph for a paper: the design, the method, and each region with its size and p.

        Parameters
        ----------
        subject : str, optional
            What was tested, in your words, such as "the mean knee angle".

        Returns
        -------
        str
            Plain text, on one line.
        """
        return self._text("paragraph", subject)

    def to_dict(self) -> dict[str, NDArray[Any]]:
        """The test as named columns with a value for each grid point.

        Returns
        -------
        dict of numpy.ndarray
            The columns by name.
        """
        measures = {"estimate": self.estimate, "df": self.local_df}
        if self.rearrangement == "rotations":
            measures = {"skewness": self.estimate, "kurtosis": self.kurtosis}
        test = {"statistic": self.statistic, "critical": self.critical, "pvalue": self.pvalues}
        return {"grid": self.grid, **measures, **test, "usable": self.usable}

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
        """Draw the statistic against its threshold, and shade the regions. Needs `plot`.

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
        from fairband._output.study_figures import plot_exact_test

        return plot_exact_test(self._fields(), ax, legend)

    def to_json(self) -> str:
        """The test as strict JSON with a format version.

        Returns
        -------
        str
            What `from_json` reads back.
        """
        return to_json(self.__getstate__())

    @staticmethod
    def from_json(text: str | bytes) -> ExactTest:
        """Read what `to_json` wrote.

        Parameters
        ----------
        text : str or bytes
            The JSON itself.

        Returns
        -------
        ExactTest
            The stored one.
        """
        return stored_exact_test(from_json(text))

    def __getstate__(self) -> Record:
        return FORMAT.stamped(self._fields())

    def __setstate__(self, stored: Any) -> None:
        vars(self).update(vars(stored_exact_test(stored)))

    def _fields(self) -> Record:
        """The core's record, with the grid's name."""
        own = {name: value for name, value in vars(self).items() if name != "usable"}
        regions, intervals = [*map(vars, self.regions)], [*map(vars, self.intervals)]
        plain = {name.removeprefix("_"): value for name, value in own.items()}
        return plain | {"regions": regions, "intervals": intervals}

    def _for_core(self) -> tuple[str, Any, Naming]:
        return "exact_test", self._fields(), Naming(self.grid_name or "")


def exact_test_of(record: Record, grid_name: str | None) -> ExactTest:
    """From the core's record. Its internal fields become private attributes."""
    record["usable"] = read_only(record["status"] == USABLE)
    for name in ("status", "n_second", "n_distinct"):
        record[f"_{name}"] = record.pop(name)
    record["regions"] = each_filled(Region, record["regions"])
    record["intervals"] = each_filled(IntervalTest, record["intervals"])
    return filled(ExactTest, record | {"grid_name": grid_name})


def stored_exact_test(stored: Any) -> ExactTest:
    with FORMAT.reading(stored) as record:
        if not isinstance(record["grid_name"], str | None):
            raise ValueError("grid_name must be text or null")
        return exact_test_of(_core.stored_test(record), record["grid_name"])
