"""The band that every design returns."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Generic, TypeVar, overload

from . import _core
from ._advice import USABLE, warn_of_gaps
from ._arrays import Floats, as_curve, as_number, read_only
from ._extras import require
from ._grids import check_point_order

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from numpy.typing import ArrayLike, NDArray

    from ._laws import Elliptical
    from ._results import BandTest, Equivalence, Stretch

_T = TypeVar("_T")


class _Field(Generic[_T]):
    """A read-only attribute that the core's band holds under the same name."""

    def __init__(self, doc: str) -> None:
        self.__doc__ = doc

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    @overload
    def __get__(self, band: None, owner: type) -> _Field[_T]: ...
    @overload
    def __get__(self, band: Band, owner: type) -> _T: ...
    def __get__(self, band: Band | None, owner: type | None = None) -> Any:
        return self if band is None else getattr(band._band, self._name)

    def __set__(self, band: Band, value: object) -> None:
        raise AttributeError(f"a Band is immutable; make a new one to change {self._name}")


class Band:
    """A simultaneous band, `estimate ± critical * stderr` on `grid`. Immutable.

    The functions that end in `_band` make one, and `Band.from_json` reads one back.
    """

    __slots__ = ("_band", "_grid_name", "_law")
    _band: _core.Band
    _grid_name: str | None
    _law: Elliptical | str | None  # a string stands for a law that JSON could not carry

    grid = _Field[Floats]("The points, in the user's units.")
    estimate = _Field[Floats]("The centre of the band.")
    stderr = _Field[Floats]("The standard error of the estimate.")
    lower = _Field[Floats]("The lower limit; NaN where there are too few curves.")
    upper = _Field[Floats]("The upper limit; NaN where there are too few curves.")
    critical = _Field[Floats]("The half width in standard errors.")
    roughness = _Field[Floats]("How fast the standardised error varies, per unit of the grid.")
    df = _Field[float]("The smallest degrees of freedom at a usable point; inf if stderr is known.")
    local_df = _Field[Floats]("The degrees of freedom at each point.")
    knots = _Field[Floats]("The ends of the intervals.")
    shares = _Field[Floats]("Each interval's share of the false positives.")
    confidence_level = _Field[float]("The probability that the band holds the whole curve.")
    price_of_fairness = _Field[float]("The part of alpha that sharing it out leaves unspent.")
    alternative = _Field[str]("'two-sided', 'greater' or 'less'.")
    method = _Field[str]("How the critical values were found.")
    shape = _Field[str]("'linear' or 'step'.")
    design = _Field[str]("'mean', 'paired', 'difference', 'regression', 'prediction', 'estimate'.")
    n_curves = _Field[int]("The curves (or pairs) that went into the band; 0 if not known.")

    def __init__(self) -> None:
        raise TypeError("make a Band with mean_band and its kin, or with Band.from_json")

    @property
    def dist(self) -> str | Elliptical:
        """The law of the standardised error, for the methods that rest on one."""
        return self._law or self._band.dist

    @property
    def usable(self) -> NDArray[np.bool_]:
        """The points that have spread and enough curves. No other point is ever tested."""
        return read_only(self._band.status == USABLE)

    @property
    def grid_name(self) -> str | None:
        """What the labelled input called the grid, if anything."""
        return self._grid_name

    def _curve(self, value: ArrayLike, name: str) -> Floats:
        check_point_order(value, self.grid, name)
        return as_curve(value, self.grid.size, name)

    def contains(self, curve: ArrayLike) -> bool:
        """Whether a curve, or a constant, lies inside the band at every usable point."""
        return self._band.contains(self._curve(curve, "curve"))

    def local_level(self, start: float, stop: float) -> float:
        """The confidence level over the intervals that cover `start` to `stop`."""
        return self._band.local_level(as_number(start, "start"), as_number(stop, "stop"))

    def test(self, null: ArrayLike = 0.0) -> BandTest:
        """Test that the parameter equals `null`, a number or a curve, at every usable point."""
        from ._results import run_test

        if isinstance(self._law, str):
            raise ValueError(
                "p-values need the band's Elliptical law, whose functions JSON cannot hold; "
                "read the band with Band.from_json(text, dist=law)"
            )
        return run_test(self, self._curve(null, "null"))

    def equivalence(self, margin: ArrayLike) -> Equivalence:
        """Where the parameter is surely within ±`margin` (a number or a curve), or beyond it."""
        from ._results import run_equivalence

        return run_equivalence(self, self._curve(margin, "margin"))

    def above(self, level: ArrayLike = 0.0) -> tuple[Stretch, ...]:
        """The stretches where the parameter is surely above `level`, a number or a curve."""
        return self._stretches(level, 1)

    def below(self, level: ArrayLike = 0.0) -> tuple[Stretch, ...]:
        """The stretches where the parameter is surely below `level`, a number or a curve."""
        return self._stretches(level, -1)

    def _stretches(self, level: ArrayLike, side: int) -> tuple[Stretch, ...]:
        from ._results import Stretch

        found = self._band.stretches(self._curve(level, "level"))
        return tuple(Stretch(start, stop) for start, stop, sign in found if sign == side)

    def plot(
        self,
        ax: Axes | None = None,
        *,
        null: ArrayLike | None = None,
        curves: ArrayLike | None = None,
        label: str | None = None,
        color: str | None = None,
        knots: bool = True,
        legend: bool = True,
    ) -> Axes:
        """Draw the estimate and the band, on a new figure unless `ax` is given.

        With `null` it also draws that and shades where the band excludes it. `curves`, one a row
        and perhaps in fragments, go behind. `label` names the estimate. Needs the `plot` extra.
        """
        from ._plot import plot_band

        return plot_band(self, ax, null, curves, label, color, knots, legend)

    def plot_diagnostics(self, null: ArrayLike = 0.0, *, figure: Figure | None = None) -> Figure:
        """Draw the roughness, the critical values and the p-value function against `null`."""
        from ._plot import plot_diagnostics

        return plot_diagnostics(self, null, figure)

    def to_dict(self) -> dict[str, NDArray[Any]]:
        """The band as named columns with a value for each grid point."""
        names = ("grid", "estimate", "stderr", "lower", "upper", "critical", "roughness")
        columns = {name: getattr(self, name) for name in names}
        return columns | {"df": self.local_df, "usable": self.usable}

    def to_frame(self) -> pd.DataFrame:
        """The same as a DataFrame. Needs the `tables` extra."""
        frame: pd.DataFrame = require("pandas", "tables").DataFrame(self.to_dict())
        return frame

    def to_json(self) -> str:
        """The whole band as strict JSON with a format version."""
        from ._storage import band_to_json

        return band_to_json(self)

    @staticmethod
    def from_json(text: str | bytes, *, dist: Elliptical | None = None) -> Band:
        """Read what `to_json` wrote. `dist` gives back a law that was made from functions."""
        from ._storage import band_from_json

        return band_from_json(text, dist)

    def __reduce__(self) -> tuple[Any, ...]:
        from ._storage import band_from_record, band_record

        return band_from_record, (band_record(self), self._law)

    def __repr__(self) -> str:
        from ._summaries import band_report

        return band_report(self).text()

    def _repr_html_(self) -> str:
        from ._summaries import band_report

        return band_report(self).html()


def wrap(band: _core.Band, law: Elliptical | str | None, grid_name: str | None) -> Band:
    self = object.__new__(Band)
    self._band = band
    self._law = law
    self._grid_name = grid_name
    return self


def new_band(band: _core.Band, law: Elliptical | None, grid_name: str | None) -> Band:
    """Wrap a band that was just computed, and warn of what it leaves out."""
    if band.has_gaps():
        warn_of_gaps(band)
    return wrap(band, law, grid_name)
