"""The band that every design returns."""

from __future__ import annotations

import functools
import operator
from typing import TYPE_CHECKING, Any

import numpy as np

from fairband import _core
from fairband._extras import require
from fairband._inputs.arrays import Floats, as_number, read_only
from fairband._inputs.grids import as_curve_on, match_points, point_labels
from fairband._output.text import Naming, Summarized, may_have_labels, naming_curves
from fairband._warning import warn_all

from .records import TOO_FEW_CURVES, USABLE

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.typing import ColorType
    from numpy.typing import ArrayLike, NDArray

    from fairband._inputs.labels import Labels
    from fairband._inputs.laws import Elliptical
    from fairband._output.formats import Record

    from .findings import BandTest, Equivalence, Stretch

# Methods import figures, storage and findings when called, which keeps `import fairband` quick.


@functools.cache
def _findings() -> Any:
    """An import statement in `Band.test` would take a tenth as long as a band."""
    from . import findings

    return findings


class Band(Summarized):
    """A simultaneous band, which holds the whole true curve with a given probability.

    Its limits are `estimate ± critical * stderr`, unless skew bends them or it is for Cohen's d or
    a correlation. It is immutable. The functions that end in `_band` make one, and `from_json`
    reads one back.

    Attributes
    ----------
    grid : numpy.ndarray
        The points, in the user's units.
    estimate : numpy.ndarray
        The centre of the band.
    stderr : numpy.ndarray
        The standard error of the estimate.
    lower : numpy.ndarray
        The lower limit; NaN where there are too few curves.
    upper : numpy.ndarray
        The upper limit; NaN where there are too few curves.
    critical : numpy.ndarray
        The half width in standard errors, before any bending for skew.
    critical_lower, critical_upper : numpy.ndarray
        How many standard errors each limit lies from the estimate.
    roughness : numpy.ndarray
        How fast the standardised error varies, per unit of the grid.
    df : float
        The smallest degrees of freedom at a usable point; inf if stderr is known.
    local_df : numpy.ndarray
        The degrees of freedom at each point.
    knots : numpy.ndarray
        The ends of the intervals.
    shares : numpy.ndarray
        Each interval's share of the false positives.
    confidence_level : float
        The probability that the band holds the whole curve.
    price_of_fairness : float
        The part of alpha that sharing it out leaves unspent.
    tight : bool
        Whether the band was made with `tight=True`, which spends that price.
    shared_alpha : float
        The error rate that the intervals share: alpha, or for a tight band more.
    alternative : str
        'two-sided', 'greater' or 'less'.
    method : str
        How the critical values were found.
    shape : str
        'linear' or 'step'.
    design : str
        'mean', 'paired', 'difference', 'regression', 'prediction', 'estimate'.
    estimand : str
        'curve' for the design's own, 'smoothed-curve' for that of sparse visits, 'cohens-d',
        'slope' or 'correlation'.
    scale : str
        How the limits follow from `critical`: 'plain', 'bent' for skew, 'noncentral-t' for d, or
        'fisher-z' for a correlation.
    n_curves : int
        The curves (or pairs) that went into the band; 0 if not known.
    """

    __slots__ = ("_band", "_grid_name", "_groups", "_labels", "_law")
    _band: _core.Band
    _grid_name: str | None
    _groups: tuple[str, ...] | None
    _labels: Labels | None  # of the data's points; a stored band has only its grid
    _law: Elliptical | str | None  # a string stands for a law that JSON could not carry

    # These are only hints for type checkers. The attributes come from the core's record.
    grid: Floats
    estimate: Floats
    stderr: Floats
    lower: Floats
    upper: Floats
    critical: Floats
    critical_lower: Floats
    critical_upper: Floats
    roughness: Floats
    df: float
    local_df: Floats
    knots: Floats
    shares: Floats
    confidence_level: float
    price_of_fairness: float
    tight: bool
    shared_alpha: float
    alternative: str
    method: str
    shape: str
    design: str
    estimand: str
    scale: str
    n_curves: int

    def __init__(self) -> None:
        raise TypeError("make a Band with mean_band and its kin, or with Band.from_json")

    @property
    def dist(self) -> str | Elliptical:
        """The law of the standardised error, for the methods that rest on one."""
        return self._law or self._band.dist

    @property
    def skewness(self) -> Floats:
        """The adjusted skewness of the curves at each point; NaN where it was not sought.

        For two samples it is that of `x` minus that of `y`, each times the cube of its part of
        the standard error.
        """
        values: Floats = self._band.skewness
        return values if values.size else read_only(np.full(self.grid.size, np.nan))

    @property
    def skew(self) -> bool:
        """Whether the band was made with `skew=True`."""
        return self.scale == "bent"

    @property
    def usable(self) -> NDArray[np.bool_]:
        """The points that have spread and enough curves. No other point is ever tested."""
        return read_only(self._band.status == USABLE)

    @property
    def grid_name(self) -> str | None:
        """What the labelled input called the grid, if anything."""
        return self._grid_name

    @property
    def effect_size(self) -> bool:
        """Whether the band is for Cohen's d, as those of `effect_size_band` are."""
        return self.estimand == "cohens-d"

    @property
    def bandwidth(self) -> float | None:
        """That of the kernel of `visits_band`, in the grid's units; None for other bands."""
        return self._band.bandwidth if self.estimand == "smoothed-curve" else None

    @property
    def groups(self) -> tuple[str, ...] | None:
        """The labels of the groups of `visits_band`: the band is the first minus the second."""
        return self._groups

    @property
    def _too_few_curves(self) -> NDArray[np.bool_]:
        return read_only(self._band.status == TOO_FEW_CURVES)

    def _curve(self, value: ArrayLike, name: str) -> Floats:
        return as_curve_on(value, name, self.grid, self._labels)

    def contains(self, curve: ArrayLike) -> bool:
        """Whether a curve, or a constant, lies inside the band at every usable point.

        Parameters
        ----------
        curve : float or array_like
            A number, or a value for each grid point.

        Returns
        -------
        bool
            True if it never leaves the band.
        """
        return self._band.contains(self._curve(curve, "curve"))

    def local_level(self, start: float, stop: float) -> float:
        """The confidence level over the intervals that cover `start` to `stop`.

        Parameters
        ----------
        start, stop : float
            In the grid's units.

        Returns
        -------
        float
            At least the band's own level.
        """
        return self._band.local_level(as_number(start, "start"), as_number(stop, "stop"))

    def test(self, null: ArrayLike = 0.0) -> BandTest[Band]:
        """Test that the true curve equals `null` at every usable point.

        Parameters
        ----------
        null : float or array_like
            A number, or a value for each grid point.

        Returns
        -------
        BandTest
            The decision, the adjusted p-values, and the regions where the band excludes `null`.

        Warns
        -----
        BandWarning
            If the curves are so few that the test has next to no power.
        """
        if isinstance(self._law, str):
            raise ValueError(
                "p-values need the band's Elliptical law, whose functions JSON cannot hold; "
                "read the band with Band.from_json(text, dist=law)"
            )
        fields, notes = self._band.test(self._curve(null, "null"))
        if notes:
            warn_all(notes)
        result: BandTest[Band] = _findings().new_test(self, fields)
        return result

    def equivalence(self, margin: ArrayLike) -> Equivalence[Band]:
        """Where the true curve is surely within ±`margin`, or surely beyond it.

        Parameters
        ----------
        margin : float or array_like
            Positive. A number, or a value for each grid point.

        Returns
        -------
        Equivalence
            The verdict at each point, and overall.
        """
        from .findings import new_equivalence

        return new_equivalence(self, self._band.equivalence(self._curve(margin, "margin")))

    def above(self, level: ArrayLike = 0.0) -> tuple[Stretch, ...]:
        """The stretches where the true curve is surely above `level`.

        Parameters
        ----------
        level : float or array_like
            A number, or a value for each grid point.

        Returns
        -------
        tuple of Stretch
            In the order of the grid; empty if there are none.
        """
        return self._stretches(level, 1)

    def below(self, level: ArrayLike = 0.0) -> tuple[Stretch, ...]:
        """The stretches where the true curve is surely below `level`.

        Parameters
        ----------
        level : float or array_like
            A number, or a value for each grid point.

        Returns
        -------
        tuple of Stretch
            In the order of the grid; empty if there are none.
        """
        return self._stretches(level, -1)

    def _stretches(self, level: ArrayLike, side: int) -> tuple[Stretch, ...]:
        from .findings import Stretch

        found = self._band.stretches(self._curve(level, "level"))
        return tuple(Stretch(start, stop) for start, stop, sign in found if sign == side)

    def describe(self, subject: str | None = None) -> str:
        """How the band was made, as a paragraph for a paper. That of `test` adds the findings.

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

    def plot(
        self,
        ax: Axes | None = None,
        *,
        null: ArrayLike | None = None,
        curves: ArrayLike | None = None,
        label: str | None = None,
        color: ColorType | None = None,
        knots: bool = True,
        legend: bool = True,
    ) -> Axes:
        """Draw the estimate and the band. Needs the `plot` extra.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Default: those of a new figure.
        null : float or array_like, optional
            Also draw this, and shade where the band excludes it.
        curves : array_like, optional
            To draw behind, one a row and perhaps in fragments.
        label : str, optional
            The estimate's name in the legend.
        color : color, optional
            Any that Matplotlib takes.
        knots, legend : bool
            Whether to mark the boundaries of the intervals, and to add a legend.

        Returns
        -------
        matplotlib.axes.Axes
            Those that were drawn on.
        """
        from fairband._output.figures import plot_band

        curve = None if null is None else self._curve(null, "null")
        match_points("curves", point_labels(curves), self.grid, self._labels, self._grid_name)
        stretches = () if curve is None else (*self.above(curve), *self.below(curve))
        significant = [(stretch.start, stretch.stop) for stretch in stretches]
        return plot_band(self, ax, curve, significant, curves, label, color, knots, legend)

    def plot_diagnostics(self, null: ArrayLike = 0.0, *, figure: Figure | None = None) -> Figure:
        """Draw the roughness, the critical values and the p-value function against `null`.

        Parameters
        ----------
        null : float or array_like
            A number, or a value for each grid point.
        figure : matplotlib.figure.Figure, optional
            An empty figure or subfigure. Default: a new one.

        Returns
        -------
        matplotlib.figure.Figure
            The one that was drawn on.
        """
        from fairband._output.figures import plot_diagnostics

        result = self.test(null)
        return plot_diagnostics(self, result.statistic, result.pvalues, figure)

    def to_dict(self) -> dict[str, NDArray[Any]]:
        """The band as named columns with a value for each grid point.

        Returns
        -------
        dict of numpy.ndarray
            The columns by name.
        """
        names = ["grid", "estimate", "stderr", "lower", "upper", "critical", "roughness"]
        if self.scale != "plain":
            names += ["critical_lower", "critical_upper"]
        if self.skew:
            names.append("skewness")
        columns = {name: getattr(self, name) for name in names}
        return columns | {"df": self.local_df, "usable": self.usable}

    def to_frame(self) -> pd.DataFrame:
        """The same as a DataFrame. Needs the `tables` extra.

        Returns
        -------
        pandas.DataFrame
            A new table.
        """
        frame: pd.DataFrame = require("pandas", "tables").DataFrame(self.to_dict())
        return frame

    def to_json(self) -> str:
        """The whole band as strict JSON with a format version.

        Returns
        -------
        str
            What `from_json` reads back.
        """
        from fairband._output.formats import to_json

        return to_json(self.__getstate__()[0])

    @staticmethod
    def from_json(text: str | bytes, *, dist: Elliptical | None = None) -> Band:
        """Read what `to_json` wrote.

        Parameters
        ----------
        text : str or bytes
            The JSON itself.
        dist : Elliptical, optional
            Gives back a law that was made from functions.

        Returns
        -------
        Band
            The stored one.
        """
        from fairband._output.formats import from_json

        from .stored_band import parts_with_dist

        return wrap(*parts_with_dist(from_json(text), dist))

    def __getstate__(self) -> tuple[Record, Elliptical | str | None]:
        from .stored_band import record_of

        return record_of(self._band, self._law, self._grid_name, self._groups), self._law

    def __setstate__(self, state: tuple[Record, Elliptical | str | None]) -> None:
        from .stored_band import parts_of

        self._band, self._law, self._grid_name, self._groups = parts_of(*state)
        self._labels = None

    def _naming(self) -> Naming:
        law = "" if self._law is None else str(self._law)
        return Naming(self._grid_name or "", groups=self._groups or (), law=law)

    def _for_core(self) -> tuple[str, Any, Naming]:
        return "band", self._band, self._naming()


def _read_only_field(name: str) -> property:
    def refuse(band: Band, value: object) -> None:
        raise AttributeError(f"a Band is immutable; make a new one to change {name}")

    return property(operator.attrgetter(f"_band.{name}"), refuse, doc=f"See `Band` for {name}.")


for _name in _core.Band.shown_fields:
    if _name not in vars(Band):  # The class gives a few of them another form.
        setattr(Band, _name, _read_only_field(_name))


def wrap(
    band: _core.Band,
    law: Elliptical | str | None,
    grid_name: str | None,
    groups: tuple[str, ...] | None = None,
    labels: Labels | None = None,
) -> Band:
    self = object.__new__(Band)
    self._band = band
    self._law = law
    self._grid_name = grid_name
    self._groups = groups
    self._labels = labels
    return self


def new_band(
    band: _core.Band,
    law: Elliptical | None,
    grid_name: str | None,
    samples: tuple[Any, ...] = (),
    axis: int = 0,
    labels: Labels | None = None,
) -> Band:
    """Wrap a band that was just computed, and pass on the core's warnings.

    `samples` are the inputs as the user gave them, whose labels name a curve. The band keeps
    the `labels` of the points, by default theirs, to check the curves that it is compared with.
    """
    for data in samples:
        if type(data) is not np.ndarray:
            labels = labels or point_labels(data, axis)
    notes = band.warnings()
    if notes and may_have_labels(samples):
        with naming_curves(samples, axis):  # Most bands have no notes, and so skip this context.
            notes = band.warnings()
    if notes:
        warn_all(notes)
    return wrap(band, law, grid_name, None, labels)
