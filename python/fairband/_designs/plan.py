"""Many bands on one grid with the same options."""

from __future__ import annotations

import copy
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from fairband._inputs.arrays import (
    Curves,
    Floats,
    as_array,
    as_curves,
    curves_are_columns,
    read_only,
)
from fairband._inputs.grids import (
    check_grid_fits,
    curve_labels,
    given_grid,
    match_points,
    point_labels,
)
from fairband._inputs.matching import match_labels
from fairband._inputs.options import (
    Options,
    has_ability,
    law_of,
    make_plan,
    seed_from,
    thread_count,
)
from fairband._output.wording import counted
from fairband._results.band import Band, new_band
from fairband._results.bands import Bands
from fairband._results.records import USABLE
from fairband._warning import warn_all

from .difference import pools

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def _match_samples(x: Any, y: Any, axis: int, paired: bool) -> None:
    match_labels(
        "points", "y", point_labels(y, axis), {"x": point_labels(x, axis)}, relabelled=True
    )
    if paired:
        match_labels("curves", "y", curve_labels(y, axis), {"x": curve_labels(x, axis)})


class Plan:
    """A grid and the options of `mean_band`, checked once. Threads may share a plan.

    A plan with a resampling method takes its seed once, and uses the same draws for every sample.

    Parameters
    ----------
    grid : array_like
        The increasing points of every sample.
    **options
        As for `mean_band`.

    Examples
    --------
    >>> import numpy as np, fairband as fb
    >>> plan = fb.Plan(np.linspace(0, 100, 101), confidence_level=0.99)
    >>> stack = fb.simulate.sample(200, rng=1).reshape(10, 20, 101)
    >>> np.array_equal(plan.mean_bands(stack, workers=2).lower[3], plan.mean_band(stack[3]).lower)
    True
    """

    __slots__ = ("_grid_name", "_labels", "_law", "_options", "_plan", "_points")

    def __init__(self, grid: ArrayLike, **options: Unpack[Options]) -> None:
        if grid is None:
            raise TypeError("a Plan needs its grid, such as numpy.linspace(0, 1, 101)")
        points, self._grid_name, self._labels = given_grid(grid)
        rng = options.get("rng")
        if has_ability(options.get("method"), "draws") and not isinstance(rng, (int, np.integer)):
            options["rng"] = seed_from(rng)  # so that a pickled plan draws the same
        self._plan = make_plan(points, options, self._labels)
        self._law = law_of(options)
        # The plan keeps copies of the options, but the very law that the core calls back.
        self._options = copy.deepcopy(options, {id(self._law): self._law})
        if not isinstance(options.get("roughness"), str | None):  # Its labels are checked once.
            self._options["roughness"] = np.array(as_array(options["roughness"], "roughness"))
        self._points = points.size

    @property
    def grid(self) -> Floats:
        return self._plan.grid

    def mean_band(self, x: ArrayLike, *, axis: int = 0) -> Band:
        """The band of one sample.

        Parameters
        ----------
        x : array_like
            The curves, on the plan's grid.
        axis : int
            1 if the curves are columns.

        Returns
        -------
        Band
            Its limits, and methods to test, describe and plot it.
        """
        band = self._plan.mean_band(self._curves(x, "x", axis))
        return new_band(band, self._law, self._grid_name, (x,), axis)

    def paired_band(self, x: ArrayLike, y: ArrayLike, *, axis: int = 0) -> Band:
        """The band of `x - y`, where curve i of `x` is paired with curve i of `y`.

        Parameters
        ----------
        x, y : array_like
            The curves, on the plan's grid.
        axis : int
            1 if the curves are columns.

        Returns
        -------
        Band
            Its limits, and methods to test, describe and plot it.
        """
        first, second = self._curves(x, "x", axis), self._curves(y, "y", axis)
        if type(y) is not np.ndarray:
            _match_samples(x, y, axis, paired=True)
        return new_band(
            self._plan.paired_band(first, second), self._law, self._grid_name, (x, y), axis
        )

    def difference_band(
        self, x: ArrayLike, y: ArrayLike, *, equal_var: bool | None = None, axis: int = 0
    ) -> Band:
        """The band of the mean of `x` minus that of `y`, for independent samples.

        Parameters
        ----------
        x, y : array_like
            The curves, on the plan's grid.
        equal_var : bool, optional
            True pools the variances. By default they are kept apart (Welch), unless
            ``fragments="paper"``.
        axis : int
            1 if the curves are columns.

        Returns
        -------
        Band
            Its limits, and methods to test, describe and plot it.
        """
        first, second = self._curves(x, "x", axis), self._curves(y, "y", axis)
        if type(y) is not np.ndarray:
            _match_samples(x, y, axis, paired=False)
        band = self._plan.difference_band(first, second, pools(equal_var, self._options))
        return new_band(band, self._law, self._grid_name, (x, y), axis)

    def mean_bands(self, stack: ArrayLike, workers: int = 1, *, axis: int = 0) -> Bands:
        """The bands of many samples, looped in C++ without the GIL. An error names its sample.

        Parameters
        ----------
        stack : array_like
            k samples, (k, n, m).
        workers : int
            Threads, or -1 for one on each CPU. They do not change a single bit.
        axis : int
            1 if each sample is (m, n).

        Returns
        -------
        Bands
            Their limits, as arrays with a row a sample.
        """
        samples = self._stack(stack, "stack", axis)
        return self._bands("mean", samples, samples, False, workers)

    def paired_bands(self, x: ArrayLike, y: ArrayLike, workers: int = 1, *, axis: int = 0) -> Bands:
        """The `paired_band` of each sample of two stacks.

        Parameters
        ----------
        x, y : array_like
            Two stacks of k samples.
        workers : int
            Threads, or -1 for one on each CPU. They do not change a single bit.
        axis : int
            1 if each sample is (m, n).

        Returns
        -------
        Bands
            Their limits, as arrays with a row a sample.
        """
        return self._bands("paired", *self._stacks(x, y, axis, paired=True), False, workers)

    def difference_bands(
        self,
        x: ArrayLike,
        y: ArrayLike,
        workers: int = 1,
        *,
        equal_var: bool | None = None,
        axis: int = 0,
    ) -> Bands:
        """The `difference_band` of each sample of two stacks.

        Parameters
        ----------
        x, y : array_like
            Two stacks of k samples.
        workers : int
            Threads, or -1 for one on each CPU. They do not change a single bit.
        equal_var : bool, optional
            True pools the variances. By default they are kept apart (Welch), unless
            ``fragments="paper"``.
        axis : int
            1 if each sample is (m, n).

        Returns
        -------
        Bands
            Their limits, as arrays with a row a sample.
        """
        pooled = pools(equal_var, self._options)
        return self._bands("difference", *self._stacks(x, y, axis, paired=False), pooled, workers)

    def _curves(self, x: Any, name: str, axis: int) -> Curves:
        curves = as_curves(x, name, axis)
        if type(x) is not np.ndarray:
            match_points(name, point_labels(x, axis), self.grid, self._labels, self._grid_name)
        if curves.shape[1] != self._points:
            check_grid_fits(self.grid, curves.shape, name, axis)
        return curves

    def _stack(self, stack: Any, name: str, axis: int) -> Curves:
        samples = as_array(stack, name)
        if samples.ndim != 3:
            raise ValueError(
                f"{name} must be 3-D (samples, curves, points), but has shape {samples.shape}"
            )
        if curves_are_columns(axis):
            samples = samples.swapaxes(1, 2)
        check_grid_fits(self.grid, samples.shape[1:], name, axis)
        if isinstance(stack, (list, tuple)):
            known = self._labels
            for k, sample in enumerate(stack):
                labels = point_labels(sample, axis)
                match_points(f"{name}[{k}]", labels, self.grid, known, self._grid_name)
                known = known or labels
        elif type(stack) is not np.ndarray:
            match_points(name, point_labels(stack, axis), self.grid, self._labels, self._grid_name)
        return samples

    def _stacks(self, x: Any, y: Any, axis: int, paired: bool) -> tuple[Curves, Curves]:
        first, second = self._stack(x, "x", axis), self._stack(y, "y", axis)
        if len(first) != len(second):
            raise ValueError(
                f"x has {len(first)} samples and y has {len(second)}; give both for every band"
            )
        if type(x) is not np.ndarray and type(y) is not np.ndarray:
            for own, other in zip(x, y, strict=True):
                _match_samples(own, other, axis, paired)
        return first, second

    def _bands(self, design: str, x: Curves, y: Curves, pooled: bool, workers: int) -> Bands:
        plan = self._plan
        table, status, notes = plan.bands(design, x, y, pooled, thread_count(workers))
        warn_all(notes)
        usable = status == USABLE
        estimate, stderr, lower, upper, critical, *bent = read_only(table)
        return Bands(
            estimate, stderr, lower, upper, critical, read_only(usable),
            plan.grid, plan.knots, plan.shares, tuple(bent),
        )  # fmt: skip

    def __getstate__(self) -> tuple[Floats, Options, str | None]:
        return self.grid, self._options, self._grid_name

    def __setstate__(self, state: tuple[Floats, Options, str | None]) -> None:
        grid, options, grid_name = state
        Plan.__init__(self, grid, **options)
        self._grid_name = grid_name

    def __repr__(self) -> str:
        return f"<Plan on {self._points} points, {counted(self._plan.shares.size, 'interval')}>"
