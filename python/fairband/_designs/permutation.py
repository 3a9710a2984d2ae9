"""Permutation tests of one sample, of pairs and of two groups."""

from __future__ import annotations

from typing import TYPE_CHECKING, Unpack

from fairband import _core, _spelling
from fairband._inputs.arrays import as_curves, as_flag
from fairband._inputs.grids import as_curve_on, curve_labels, first_labels
from fairband._inputs.matching import match_labels
from fairband._inputs.options import ExactOptions, exact_options
from fairband._output.progress import progress_of
from fairband._output.text import naming_curves
from fairband._results.exact_test import ExactTest, exact_test_of
from fairband._warning import warn_all

from .samples import prepare

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def permutation_test(
    x: ArrayLike,
    y: ArrayLike | None = None,
    grid: ArrayLike | None = None,
    *,
    paired: bool = False,
    null: ArrayLike = 0.0,
    equal_var: bool = False,
    axis: int = 0,
    progress: bool | None = None,
    **options: Unpack[ExactOptions],
) -> ExactTest:
    """Test a mean, or a difference of means, by rearranging the curves.

    It needs no Gaussian curves, shares its level fairly over intervals, and takes holes. One
    sample or pairs get flips of sign, and two groups new labels. It gives a test, and no band.

    Parameters
    ----------
    x, y : array_like
        The curves, as for `mean_band`. With `y`, the test is of x - y.
    grid : array_like, optional
        The increasing points, as for `mean_band`.
    paired : bool
        Whether curve i of `x` is paired with curve i of `y`.
    null : float or array_like
        The mean or the difference under the null: a number, or a value for each point.
    equal_var : bool
        Whether two groups get the pooled t statistic. Welch's, the default, suffers less from
        unequal spreads.
    axis : int
        1 if the curves are columns.
    progress : bool, optional
        Whether a long run shows a bar. Default: in a terminal or a notebook.
    **options
        `confidence_level`, `shares`, `alternative`, `min_count` and `workers` as for `mean_band`,
        and those below.

    Other Parameters
    ----------------
    intervals : int or array_like
        Default: 4, or as many as the rearrangements of a small sample can resolve.
    n_resamples : int
        All rearrangements are used if there are at most so many, and else so many random ones.
        Default 10000.
    rng : int or numpy.random.Generator
        Their seed. The default is fixed, so the same data give the same answer.
    tight : bool
        Default True. False gives each interval exactly its share of alpha, and loses power.
    skew : bool
        False leaves out the warning that one sample, or the differences of pairs, are skewed.

    Returns
    -------
    ExactTest
        The statistic and its threshold, the adjusted p-values, and the regions.

    Warns
    -----
    BandWarning
        If unequal spreads or skew threaten the level, or the test has next to no power.

    Notes
    -----
    Flips of sign are exact if the curves are symmetric about the null, as the differences between
    exchangeable conditions are. New labels are exact if the groups have one law. For groups with
    unequal spreads, use `difference_band` with `tight=True`.

    Examples
    --------
    >>> import fairband as fb
    >>> x, y = fb.simulate.sample(5, mean=5.0, rng=1), fb.simulate.sample(5, rng=2)
    >>> test = fb.permutation_test(x, y)
    >>> test.reject, test.exhaustive, test.n_resamples
    (True, True, 252)
    """
    design = _design_of(y, as_flag(paired, "paired"), as_flag(equal_var, "equal_var"))
    samples = {"x": x} if y is None else {"x": x, "y": y}
    given = tuple(samples.values())
    _, plan, grid_name = prepare(grid, axis, exact_options(options), **samples)
    if paired:
        match_labels("curves", "y", curve_labels(y, axis), {"x": curve_labels(x, axis)})
    curves = [as_curves(data, name, axis) for name, data in samples.items()]
    centre = as_curve_on(null, "null", plan.grid, first_labels(given, axis))
    with naming_curves(given, axis), progress_of("permuting", progress) as draw:
        fields, notes = _core.permutation_test(
            plan, design, curves[0], curves[-1], centre, bool(equal_var), draw
        )
    warn_all(notes)
    return exact_test_of(fields, grid_name)


def _design_of(y: object, paired: bool, equal_var: bool) -> str:
    spelling = _spelling.current()
    if y is None and paired:
        raise ValueError(
            f"{spelling.setting('paired', True)} needs y; if x holds the differences, leave it out"
        )
    if equal_var and (y is None or paired):
        raise ValueError(
            f"{spelling.option('equal_var')} is for two independent groups; leave it out"
        )
    if y is None:
        return "mean"
    if getattr(y, "ndim", 2) == 1:
        raise ValueError("y must be a second sample of curves; for the points, write grid=")
    return "paired" if paired else "difference"
