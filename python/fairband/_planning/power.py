"""The power of a planned study, and the size that it needs."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal, TypeAlias, Unpack

import numpy as np

from fairband import _core
from fairband._inputs.arrays import as_count, as_number
from fairband._warning import warn_all

from .power_results import Power, SampleSize, new_power, new_sample_size
from .scenario import PlanningOptions, Scenario

if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence

    from numpy.typing import ArrayLike

_Design: TypeAlias = Literal["mean", "paired", "difference", "anova"]


def power(
    effect: ArrayLike | Mapping[Any, ArrayLike],
    n: int | Sequence[int],
    *,
    like: ArrayLike | None = None,
    covariance: ArrayLike | str | None = None,
    design: _Design = "mean",
    n_samples: int | None = None,
    **options: Unpack[PlanningOptions],
) -> Power:
    """The chance that a study of a given size finds an effect, by simulating its analysis.

    Parameters
    ----------
    effect : float, array_like or mapping
        The true mean, or mean difference, in the curves' units: a number or a curve. For
        ``design="anova"`` the mean of every cell: a mapping from levels to curves or numbers, or an
        array with an axis for each factor (between, then within) and then one for the points.
    n : int or sequence of int
        The subjects in each group: one number for all, or one for each.
    like : array_like, optional
        Pilot curves, whose spread, correlation and missing values the study will have; their mean
        plays no part. A tuple gives each group its own. For pairs give the differences, or both
        samples as a tuple. For within factors give (subjects, conditions, points), or see
        `correlation`.
    covariance : array_like or str, optional
        In place of `like`: that of single curves or paired differences, or a name in
        `simulate.COVARIANCES`. A tuple gives each group its own.
    design : {"mean", "paired", "difference", "anova"}
        The analysis: `mean_band`, `paired_band` or `difference_band` against 0, or `anova`.
    n_samples : int, optional
        The studies to simulate. Default: 2000, or 400 for a method that resamples.
    **options
        Those of the band, as for `mean_band`, and the ones below. `rng` seeds the simulation.

    Other Parameters
    ----------------
    grid, axis : optional
        As for `mean_band`.
    fwhm : float, optional
        In place of `like`, to plan without a pilot: the curves' smoothness, as a full width at half
        maximum in the units of `grid`. Their standard deviation is then 1, so `effect` is Cohen's
        d; for pairs, that of the differences.
    stretch : tuple of float, optional
        The start and stop of the effect, which is then 0 elsewhere.
    detect_in : tuple of float, optional
        Only findings from this start to this stop count. Default: those anywhere.
    equal_var, sphericity, between, within : optional
        As for `anova`; the factors are only names here. Default: one between factor, "group".
    term : str, optional
        The effect to test, such as "group:speed". Default: the interaction of all factors.
    correlation : float, optional
        That between a subject's curves in any two conditions, if the pilot does not show it.
    residuals : {"gaussian", "resampled"}, optional
        As for `calibrate`: a pilot is resampled if it has 30 curves, which keeps its skew.
    workers : int
        Threads, which do not change the result. Default: -1, one for each CPU.
    progress : bool, optional
        Whether a long run shows a bar. Default: in a terminal or a notebook.

    Returns
    -------
    Power
        With the power overall, for each interval and at each point, and their Monte Carlo errors.

    Notes
    -----
    The pilot is taken for the truth, so a small one understates the uncertainty: the errors leave
    out that its spread may be far off, and the power tends to come out too high.

    Examples
    --------
    >>> import fairband as fb
    >>> pilot = fb.simulate.sample(15, rng=1)
    >>> found = fb.power(1.0, 16, like=pilot, stretch=(0.4, 0.6), rng=1)
    >>> round(found.power, 1), round(found.intervals[0].power, 1)
    (0.9, 0.0)
    """
    scenario = Scenario(effect, like, covariance, design, dict(options))
    given: Any = n if np.ndim(n) == 1 else [n]
    sizes = [as_count(size, "n") for size in given]
    with scenario.running() as fields:
        record, notes = _core.power(fields, scenario.plan, sizes, _optional_count(n_samples))
    warn_all(notes)
    return new_power(record, scenario.grid_name)


def sample_size(
    effect: ArrayLike | Mapping[Any, ArrayLike],
    power: float = 0.8,
    *,
    like: ArrayLike | None = None,
    covariance: ArrayLike | str | None = None,
    design: _Design = "mean",
    ratio: float = 1.0,
    n_samples: int | None = None,
    **options: Unpack[PlanningOptions],
) -> SampleSize:
    """The smallest study that finds an effect with a given chance.

    Parameters
    ----------
    effect, like, covariance, design, n_samples
        As for `power`.
    power : float
        The chance to reach, of a finding anywhere or, with `detect_in`, in that stretch.
    ratio : float
        For ``design="difference"``, the size of the second group over that of the first.
    **options
        As for `power`.

    Returns
    -------
    SampleSize
        Its `n` is for each group, or for the first; `sizes` has them all. The same seed gives the
        same result in `power`, and less than the target at ``n - 1``.

    Notes
    -----
    A small pilot understates the uncertainty; see `power`.

    Examples
    --------
    >>> import fairband as fb
    >>> plan = fb.sample_size(1.0, covariance="gait", design="difference", ratio=2, rng=1)
    >>> plan.sizes
    (10, 20)
    """
    scenario = Scenario(effect, like, covariance, design, dict(options))
    goal = as_number(power, "power"), as_number(ratio, "ratio")
    with scenario.running() as fields:
        record, notes = _core.sample_size(fields, scenario.plan, *goal, _optional_count(n_samples))
    warn_all(notes)
    return new_sample_size(record, scenario.grid_name)


def _optional_count(n_samples: int | None) -> int | None:
    return None if n_samples is None else as_count(n_samples, "n_samples")
