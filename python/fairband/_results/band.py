"""The band that every design returns."""

from __future__ import annotations

import contextlib
import functools
from typing import TYPE_CHECKING, Any, Generic, TypeVar, overload

import numpy as np

from fairband import _core
from fairband._extras import require
from fairband._inputs.arrays import Floats, as_number, read_only
from fairband._inputs.grids import as_curve_on, match_points, point_labels
from fairband._inputs.options import has_ability
from fairband._output.advice import TOO_FEW_CURVES, USABLE, advise
from fairband._output.wording import plain

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.typing import ColorType
    from numpy.typing import ArrayLike, NDArray

    from fairband._inputs.labels import Labels
    from fairband._inputs.laws import Elliptical
    from fairband._output.formats import Record
    from fairband._output.report import Report
    from fairband._output.values import BandValues

    from .findings import BandTest, Equivalence, Stretch

# Methods import the output and the findings when called, which keeps `import fairband` quick.

_T = TypeVar("_T")


@functools.cache
def _findings() -> Any:
    """An import statement in `Band.test` would take a tenth as long as a band."""
    from . import findings

    return findings


class _Field(Generic[_T]):
    """A read-only attribute that the core's band holds under the same name."""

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
    """A simultaneous band, which holds the whole true curve with a given probability.

    Its limits are `estimate ± critical * stderr`, unless skew bends them or it is for Cohen's d.
    It is immutable. The functions that end in `_band` make one, and `from_json` reads one back.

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
    alternative : str
        'two-sided', 'greater' or 'less'.
    method : str
        How the critical values were found.
    shape : str
        'linear' or 'step'.
    design : str
        'mean', 'paired', 'difference', 'regression', 'prediction', 'estimate'.
    n_curves : int
        The curves (or pairs) that went into the band; 0 if not known.
    """

    __slots__ = ("_band", "_grid_name", "_groups", "_labels", "_law")
    _band: _core.Band
    _grid_name: str | None
    _groups: tuple[str, ...] | None
    _labels: Labels | None  # of the data's points; a stored band has only its grid
    _law: Elliptical | str | None  # a string stands for a law that JSON could not carry

    grid = _Field[Floats]()
    estimate = _Field[Floats]()
    stderr = _Field[Floats]()
    lower = _Field[Floats]()
    upper = _Field[Floats]()
    critical = _Field[Floats]()
    roughness = _Field[Floats]()
    df = _Field[float]()
    local_df = _Field[Floats]()
    knots = _Field[Floats]()
    shares = _Field[Floats]()
    confidence_level = _Field[float]()
    price_of_fairness = _Field[float]()
    alternative = _Field[str]()
    method = _Field[str]()
    shape = _Field[str]()
    design = _Field[str]()
    n_curves = _Field[int]()

    def __init__(self) -> None:
        raise TypeError("make a Band with mean_band and its kin, or with Band.from_json")

    @property
    def dist(self) -> str | Elliptical:
        """The law of the standardised error, for the methods that rest on one."""
        return self._law or self._band.dist

    @property
    def critical_lower(self) -> Floats:
        """How many standard errors the lower limit lies below the estimate."""
        return read_only(self._band.bent_critical()[0])

    @property
    def critical_upper(self) -> Floats:
        """How many standard errors the upper limit lies above the estimate."""
        return read_only(self._band.bent_critical()[1])

    @property
    def skewness(self) -> Floats:
        """The adjusted skewness of the curves at each point; NaN where it was not sought.

        For two samples it is that of `x` minus that of `y`, each times the cube of its part of
        the standard error.
        """
        values = self._band.skewness
        return values if values.size else read_only(np.full(self.grid.size, np.nan))

    @property
    def skew(self) -> bool:
        """Whether the band was made with `skew=True`."""
        return self._band.bend_lower.size > 0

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
        return self._band.effect_scale.size > 0

    @property
    def bandwidth(self) -> float | None:
        """That of the kernel of `visits_band`, in the grid's units; None for other bands."""
        return self._band.bandwidth or None

    @property
    def groups(self) -> tuple[str, ...] | None:
        """The labels of the groups of `visits_band`: the band is the first minus the second."""
        return self._groups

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
        """
        if isinstance(self._law, str):
            raise ValueError(
                "p-values need the band's Elliptical law, whose functions JSON cannot hold; "
                "read the band with Band.from_json(text, dist=law)"
            )
        curve = self._curve(null, "null")
        result: BandTest[Band] = _findings().new_test(self, curve, *self._band.test(curve))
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
        from .findings import Equivalence

        curve = read_only(self._curve(margin, "margin"))
        verdicts = read_only(np.array(self._band.equivalence(curve)))
        return Equivalence(self, curve, bool((verdicts == "equivalent").all()), verdicts)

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
        from fairband._output.paragraphs import band_sentences

        return plain(" ".join(band_sentences(self._values(), subject)))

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
        return plot_band(
            self._values(), ax, curve, significant, curves, label, color, knots, legend
        )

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
        return plot_diagnostics(self._values(), result.statistic, result.pvalues, figure)

    def to_dict(self) -> dict[str, NDArray[Any]]:
        """The band as named columns with a value for each grid point.

        Returns
        -------
        dict of numpy.ndarray
            The columns by name.
        """
        names = ("grid", "estimate", "stderr", "lower", "upper", "critical", "roughness")
        bent = ("critical_lower", "critical_upper", "skewness")[
            : 3 * self.skew + 2 * self.effect_size
        ]
        columns = {name: getattr(self, name) for name in names + bent}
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

    def _values(self) -> BandValues:
        from fairband._output.values import BandValues

        return BandValues(
            **{name: getattr(self, name) for name in BandValues.__match_args__[:-4]},
            n_second=self._band.n_second,
            pooled=self._band.pooled,
            n_draws=len(self._band.maxima),
            too_few_curves=self._band.status == TOO_FEW_CURVES,
        )

    def _report(self) -> Report:
        from fairband._output.summaries import band_report

        # Steps are solved only now, so that the advice costs nothing until it is printed.
        comparable = has_ability(self.method, "roughness") and not isinstance(self._law, str)
        methods = ("fair", "bonferroni") if comparable else ()
        steps = {}
        for method in methods:
            with contextlib.suppress(ValueError):  # no finite steps exist
                steps[method] = self._band.with_steps(method).bent_critical().mean(axis=0)
        return band_report(self._values(), steps)

    def __repr__(self) -> str:
        return self._report().text()

    def _repr_html_(self) -> str:
        return self._report().html()


def wrap(
    band: _core.Band,
    law: Elliptical | str | None,
    grid_name: str | None,
    groups: tuple[str, ...] | None = None,
) -> Band:
    self = object.__new__(Band)
    self._band, self._law, self._grid_name, self._groups = band, law, grid_name, groups
    self._labels = None
    return self


def new_band(
    band: _core.Band,
    law: Elliptical | None,
    grid_name: str | None,
    samples: tuple[Any, ...] = (),
    axis: int = 0,
    labels: Labels | None = None,
) -> Band:
    """Wrap a band that was just computed, and warn of what it leaves out or may get wrong.

    `samples` are the inputs as the user gave them, whose labels name a curve. The band keeps
    the `labels` of the points, by default theirs, to check the curves that it is compared with.
    """
    if band.needs_advice():
        advise(band, samples, axis)
    for data in samples:
        if type(data) is not np.ndarray:
            labels = labels or point_labels(data, axis)
    self = object.__new__(Band)  # as `wrap` does, without the time of a call
    self._band, self._law, self._grid_name, self._groups = band, law, grid_name, None
    self._labels = labels
    return self
