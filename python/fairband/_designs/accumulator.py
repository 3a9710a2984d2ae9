"""A sample that arrives in pieces."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Self, Unpack

import numpy as np

from fairband import _core
from fairband._inputs.arrays import Floats, as_array, as_curves, read_only
from fairband._inputs.grids import check_grid_fits, given_grid, match_points, point_labels
from fairband._inputs.matching import match_labels
from fairband._inputs.options import Options, law_of, make_plan
from fairband._output.formats import Format, from_json, to_json
from fairband._output.wording import counted
from fairband._results.band import Band, new_band

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

# Version 2 may have a column of cubes, which a record of version 1 simply lacks.
FORMAT = Format("fairband.accumulator", upgrades=[dict])


class Accumulator:
    """The moments of the curves seen so far, in O(m) memory. Threads may share one.

    Its band equals that of `mean_band` on all the curves, however they were split and merged.

    Parameters
    ----------
    grid : array_like
        The increasing points of every curve.

    Examples
    --------
    >>> import numpy as np, fairband as fb
    >>> x, grid = fb.simulate.sample(30, rng=1), np.linspace(0, 1, 101)
    >>> here, there = fb.Accumulator(grid).update(x[0]), fb.Accumulator(grid).update(x[1:])
    >>> np.allclose(here.merge(there).band().upper, fb.mean_band(x).upper)
    True
    """

    __slots__ = ("_grid", "_grid_name", "_labels", "_moments")

    def __init__(self, grid: ArrayLike) -> None:
        points, self._grid_name, self._labels = given_grid(grid)
        self._grid: Floats = read_only(points.copy())
        _core.check_grid(self._grid)
        self._moments = _core.Moments(self._grid.size)

    @property
    def grid(self) -> Floats:
        return self._grid

    @property
    def n_curves(self) -> int:
        """The curves so far that have at least one value."""
        return self._moments.curves

    def update(self, x: ArrayLike, *, axis: int = 0) -> Self:
        """Add one curve or a block of them, with NaN for missing cells. An error adds nothing.

        Parameters
        ----------
        x : array_like
            One curve, or several.
        axis : int
            1 if the curves are columns.

        Returns
        -------
        Accumulator
            This one.
        """
        array = as_array(x, "x")
        curves = array[None] if array.ndim == 1 else as_curves(array, "x", axis)
        check_grid_fits(self._grid, curves.shape, "x", axis)
        labels = None if array is x else point_labels(x, axis)
        if labels is not None:
            match_points("x", labels, self._grid, self._labels, self._grid_name)
        self._moments.merge(_core.moments_of(curves, None, self._grid.size, "x"))
        self._labels = self._labels or labels
        return self

    def merge(self, other: Accumulator) -> Self:
        """Add the curves of another accumulator on the same grid, which stays as it is.

        Parameters
        ----------
        other : Accumulator
            It must have the same grid.

        Returns
        -------
        Accumulator
            This one.
        """
        if not isinstance(other, Accumulator):
            raise TypeError(f"merge takes an Accumulator, got {type(other).__name__}; use update")
        if not np.array_equal(self._grid, other._grid):
            raise ValueError("the accumulators have different grids, so they cannot be merged")
        match_labels("points", "other", other._labels, {"self": self._labels})
        self._moments.merge(other._moments)
        self._labels = self._labels or other._labels
        return self

    def band(self, **options: Unpack[Options]) -> Band:
        """The band for the mean.

        Parameters
        ----------
        **options
            As for `mean_band`, but no method that resamples.

        Returns
        -------
        Band
            Its limits, and methods to test, describe and plot it.
        """
        band = make_plan(self._grid, options, self._labels).band_of_moments(self._moments, False)
        return new_band(band, law_of(options), self._grid_name, labels=self._labels)

    def to_json(self) -> str:
        """The state as strict JSON with a format version.

        Returns
        -------
        str
            What `from_json` reads back.
        """
        state, curves, empty = self._moments.state()
        record = {"n_curves": curves, "n_dropped": empty, "grid": self._grid, "moments": state}
        return to_json(FORMAT.stamped(record))

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        """Read what `to_json` wrote.

        Parameters
        ----------
        text : str or bytes
            The JSON itself.

        Returns
        -------
        Accumulator
            The stored one.
        """
        with FORMAT.reading(from_json(text)) as record:
            self = cls(np.array(record["grid"], dtype=np.float64))
            state = np.array(record["moments"], dtype=np.float64)
            if state.ndim != 2 or len(state) != self._grid.size:
                raise ValueError("moments needs a row for each grid point")
            self._moments.restore(state, record["n_curves"], record["n_dropped"])
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).from_json, (self.to_json(),)

    def __repr__(self) -> str:
        return f"<Accumulator of {counted(self.n_curves, 'curve')} on {self._grid.size} points>"
