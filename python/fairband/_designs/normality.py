"""The exact test that curves are Gaussian."""

from __future__ import annotations

from typing import TYPE_CHECKING, Unpack

from fairband import _core
from fairband._inputs.arrays import as_curves
from fairband._inputs.grids import curve_labels
from fairband._inputs.matching import match_labels
from fairband._inputs.options import ExactOptions, exact_options
from fairband._inputs.variables import factor_of
from fairband._output.progress import progress_of
from fairband._output.text import naming_curves
from fairband._results.exact_test import ExactTest, exact_test_of
from fairband._warning import warn_all

from .samples import prepare

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def normality_test(
    x: ArrayLike,
    grid: ArrayLike | None = None,
    *,
    groups: ArrayLike | None = None,
    axis: int = 0,
    progress: bool | None = None,
    **options: Unpack[ExactOptions],
) -> ExactTest:
    """Test that the curves are Gaussian, by their skewness and kurtosis at each point.

    The test is exact at any sample size: it compares the residuals with random rotations of
    themselves. For pairs, pass their differences. For an experiment, see `Study.normality_test`.

    Parameters
    ----------
    x : array_like
        The curves, as for `mean_band`. Those with holes are left out, with a warning.
    grid : array_like, optional
        The increasing points, as for `mean_band`.
    groups : array_like, optional
        A label for each curve. Each group may have its own mean and spread.
    axis : int
        1 if the curves are columns.
    progress : bool, optional
        Whether a long run shows a bar. Default: in a terminal or a notebook.
    **options
        As for `permutation_test`, without `alternative` and `min_count`. By default there are
        1000 rotations.

    Returns
    -------
    ExactTest
        The score and its threshold, the adjusted p-values, and the regions that are not Gaussian.
        Its `estimate` is the skewness, and it also has the `kurtosis`.

    Notes
    -----
    With few curves it has little power, so not rejecting does not show that they are Gaussian.

    Examples
    --------
    >>> import numpy as np
    >>> import fairband as fb
    >>> x = fb.simulate.sample(30, "gait", rng=1)
    >>> fb.normality_test(x).reject, fb.normality_test(np.exp(x)).reject
    (False, True)
    """
    _, plan, grid_name = prepare(grid, axis, exact_options(options), x=x)
    factor = None
    if groups is not None:
        match_labels("curves", "groups", curve_labels(groups), {"x": curve_labels(x, axis)})
        factor = factor_of(groups, "groups")
    with naming_curves([x], axis), progress_of("rotating", progress) as draw:
        fields, notes = _core.normality_test(plan, as_curves(x, "x", axis), factor, draw)
    warn_all(notes)
    return exact_test_of(fields, grid_name)
