"""Measure a band's false positive rate on null samples that resemble the user's own."""

from __future__ import annotations

import itertools
import warnings
from typing import TYPE_CHECKING, Any, Literal, Unpack

import numpy as np

from fairband import _core
from fairband._inputs.arrays import as_count, as_flag
from fairband._inputs.options import Options, has_ability, seed_from
from fairband._warning import BandWarning

from .calibration import Calibration, IntervalRate
from .cost import affordable_samples
from .trials import trial_of

if TYPE_CHECKING:
    from collections.abc import Hashable, Mapping

    from numpy.typing import ArrayLike


_BATCH_VALUES = 2**18  # 2 MB of curves at a time
_MOST_VALUES = 10**8  # of x, which is copied several times


def calibrate(
    x: ArrayLike,
    grid: ArrayLike | None = None,
    *,
    y: ArrayLike | None = None,
    equal_var: bool | None = None,
    design: ArrayLike | None = None,
    contrast: ArrayLike | Hashable | Mapping[Any, float] | None = None,
    at: ArrayLike | Mapping[Any, float] | None = None,
    prediction: bool = False,
    residuals: Literal["gaussian", "resampled"] | None = None,
    n_samples: int | None = None,
    axis: int = 0,
    **options: Unpack[Options],
) -> Calibration:
    """Measure how often a band gives a false positive on data like these.

    Draws samples with a known mean and with the size, covariance and missing values of `x`, and
    counts the bands that miss that mean. By default the band is `mean_band`; for paired curves,
    pass their differences.

    Parameters
    ----------
    x, grid, axis
        The curves, as for `mean_band`.
    y, equal_var
        A second sample, to calibrate `difference_band`. Each group keeps its own covariance.
    design, contrast
        To calibrate `regression_band` with `x` as its curves.
    prediction, at
        `prediction=True` calibrates `prediction_band`, as does `at` with a `design`. A false
        positive is then a new curve that leaves the band.
    residuals
        ``"gaussian"`` draws Gaussian curves, so it checks the sample size, the roughness and the
        missing values. ``"resampled"`` draws the centred curves with replacement, so it also sees
        skewness and outliers, but with fewer than 30 curves it overstates the rate. By default
        ``"resampled"`` if 30 curves cover every usable point, and ``"gaussian"`` otherwise.
    n_samples
        Number of null samples. By default about a second's worth, from 400 to 20,000, chosen from
        the shape of `x` and the method and never from the clock.
    **options
        The band's options, as for `mean_band`. With any method, `rng` seeds the null samples.

    Returns
    -------
    Calibration
        The measured rates, overall and for each interval.

    Notes
    -----
    The null samples know only what `x` shows: they cannot reveal dependence between curves, values
    that are missing for a reason, a spread that varies with the covariates, or a tail that the
    sample has not reached.

    Examples
    --------
    >>> import fairband as fb
    >>> from fairband import simulate
    >>> x = simulate.sample(12, "gait", rng=0)
    >>> fb.calibrate(x, n_samples=2000, rng=1).holds
    True
    >>> fb.calibrate(x, dist="normal", n_samples=2000, rng=1).holds
    False
    """
    if n_samples is not None:
        _core.check_sample_count(as_count(n_samples, "n_samples"))
    generator = np.random.default_rng(seed_from(options.pop("rng", None)))
    if has_ability(options.get("method"), "draws"):
        options["rng"] = generator

    trial = trial_of(
        x,
        grid,
        axis,
        {**options, "equal_var": equal_var},
        y=y,
        design=design,
        contrast=contrast,
        at=at,
        prediction=as_flag(prediction, "prediction"),
    )
    band = trial.band
    if band.n_curves * band.grid.size > _MOST_VALUES:
        raise ValueError(
            f"x has {band.n_curves} curves of {band.grid.size} points, too many to simulate; "
            "calibrate a random subset of the curves"
        )
    total = int(n_samples or affordable_samples(band, options.get("n_resamples")))
    kind, models = trial.null_models(residuals)

    spans = [slice(None)]
    spans += [_core.points_between(band.grid, *ends) for ends in itertools.pairwise(band.knots)]
    misses = np.zeros(len(spans), dtype=np.int64)
    # A plan repeats its resampling draws, so no plan serves more than a twentieth of the samples.
    values = sum(curves.size for curves in trial.samples)
    batch = max(min(_BATCH_VALUES // values, total // 20), 1)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", BandWarning)
        for done in range(0, total, batch):
            missed = trial.misses(models, min(batch, total - done), generator)
            misses += [missed[:, span].any(axis=1).sum() for span in spans]

    overall, *local = (_core.rate_of(int(count), total) for count in misses)
    alpha = 1 - band.confidence_level
    # The narrowest band has knots, but promises no less on an interval than on the whole.
    shares = band.shares if has_ability(band.method, "shares") else np.ones_like(band.shares)
    nominal = np.minimum(band.shared_alpha * shares, alpha)
    intervals = tuple(
        IntervalRate(float(start), float(stop), float(level), *measured)
        for start, stop, level, measured in zip(
            band.knots[:-1], band.knots[1:], nominal, local, strict=True
        )
    )
    return Calibration(*overall, alpha, intervals, total, kind)
