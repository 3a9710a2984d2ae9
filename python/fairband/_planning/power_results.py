"""What `power` and `sample_size` found."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from fairband._extras import require
from fairband._output.power_table import PowerTable
from fairband._output.text import Naming, Summarized
from fairband._results.records import each_filled, filled, in_declared_order

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from fairband._inputs.arrays import Floats


@dataclass(frozen=True)
class IntervalPower:
    """The chance of a finding from `start` to `stop`, both included, and its Monte Carlo error."""

    start: float
    stop: float
    power: float
    error: float


@dataclass(frozen=True, eq=False, repr=False)
class Power(Summarized):
    """The result of `power`. Attributes without a note repeat its arguments."""

    power: float
    """The share of simulated studies with a finding: anywhere, or in `detect_in` if given."""
    error: float
    """Its Monte Carlo standard error, which leaves out all doubt about the pilot."""
    pointwise: Floats
    """The share with a finding at each grid point."""
    pointwise_error: Floats
    intervals: tuple[IntervalPower, ...]
    """The share with a finding in each of the band's intervals."""
    sizes: tuple[int, ...]
    """The subjects in each group."""
    design: str
    term: str | None
    grid: Floats
    grid_name: str | None
    effect: Floats
    """On the grid; for an experiment, a row for each cell."""
    detect_in: tuple[float, ...] | None
    confidence_level: float
    alternative: str
    method: str
    settings: str
    """The other options of the analysis that were given, as text."""
    n_samples: int
    residuals: str
    pilot_sizes: tuple[int, ...]
    """The subjects in each pilot; empty if a covariance was given."""
    n_failed: int
    """The simulated studies that could not be analysed. They count as having no finding."""
    failure: str
    """Why the first of those could not."""
    fwhm: float = field(default=0.0, kw_only=True)
    """The smoothness that stood in for a pilot, so that `effect` is Cohen's d; else 0."""

    @property
    def n(self) -> int:
        """The subjects in the only group, or in the first."""
        return self.sizes[0]

    def describe(self) -> str:
        """A paragraph for a protocol or a paper.

        Returns
        -------
        str
            Plain text, on one line.
        """
        return self._text("paragraph")

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the power at each point and in each interval. Needs the `plot` extra.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Default: those of a new figure.

        Returns
        -------
        matplotlib.axes.Axes
            Those that were drawn on.
        """
        from fairband._output.planning_figures import plot_pointwise

        return plot_pointwise(self._record(), ax)

    def _record(self) -> dict[str, Any]:
        return vars(self) | {"intervals": [vars(it) for it in self.intervals]}

    def _for_core(self) -> tuple[str, Any, Naming]:
        return "power", self, Naming(self.grid_name or "")


@dataclass(frozen=True, eq=False, repr=False)
class SampleSize(Power):
    """The result of `sample_size`: the `Power` at the smallest `n` that reaches the target."""

    target: float
    """The power that was asked for."""
    curve: tuple[Power, ...]
    """The power at sizes around `n`, in order. All but `n` and `n - 1` rest on fewer samples."""

    def to_frame(self) -> pd.DataFrame:
        """The `curve`, a row for each size. Needs the `tables` extra.

        Returns
        -------
        pandas.DataFrame
            A new table.
        """
        columns = PowerTable([it._record() for it in self.curve]).columns()
        frame: pd.DataFrame = require("pandas", "tables").DataFrame(columns)
        return frame

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the power against n. Needs the `plot` extra.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Default: those of a new figure.

        Returns
        -------
        matplotlib.axes.Axes
            Those that were drawn on.
        """
        from fairband._output.planning_figures import plot_curve

        return plot_curve([it._record() for it in self.curve], (self.n, self.target), ax)

    def _for_core(self) -> tuple[str, Any, Naming]:
        return "sample_size", self, Naming(self.grid_name or "")


def _fields_of(record: dict[str, Any], grid_name: str | None) -> dict[str, Any]:
    """The core's effect always has rows, but only that of an experiment has several."""
    record["intervals"] = each_filled(IntervalPower, record["intervals"])
    if record["design"] != "anova":
        record["effect"] = record["effect"][0]
    return in_declared_order(Power, record | {"grid_name": grid_name})


def new_power(record: dict[str, Any], grid_name: str | None) -> Power:
    return filled(Power, _fields_of(record, grid_name))


def new_sample_size(record: dict[str, Any], grid_name: str | None) -> SampleSize:
    record["curve"] = tuple(new_power(fields, grid_name) for fields in record["curve"])
    return filled(SampleSize, _fields_of(record, grid_name))
