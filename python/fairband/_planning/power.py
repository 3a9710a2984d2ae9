"""The power of a planned study, and the size that it needs."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, Unpack

import numpy as np

from fairband._inputs.arrays import as_count, as_flag, as_number, second_size
from fairband._output.progress import progress_bar
from fairband._warning import warn

from .power_results import Power, SampleSize
from .rates import checked_samples
from .scenario import NoResultError, PlanningOptions, Scenario

if TYPE_CHECKING:
    from collections.abc import Callable, Mapping, Sequence

    from numpy.typing import ArrayLike

_Design: TypeAlias = Literal["mean", "paired", "difference", "anova"]
_FEWEST, _MOST = 3, 10_000  # subjects in a group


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
    scenario, total, shown = _checked(effect, like, covariance, design, n_samples, dict(options))
    given: list[Any] = [*n] if np.ndim(n) == 1 else [n] * scenario.groups  # type: ignore[misc]
    sizes = tuple(as_count(size, "n") for size in given)
    if len(sizes) != scenario.groups or min(sizes) < _FEWEST:
        raise ValueError(
            f"n must be one size of at least {_FEWEST}, or one for each group, and there "
            f"{'is 1' if scenario.groups == 1 else f'are {scenario.groups}'}; got {n!r:.60}. For "
            "the power of several sizes, call it for each"
        )
    with progress_bar(shown) as progress:
        try:
            return _advised(scenario.power(sizes, total, progress))
        except NoResultError as error:
            raise ValueError(str(error)) from None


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
    scenario, total, shown = _checked(effect, like, covariance, design, n_samples, dict(options))
    if not 0 < as_number(power, "power") <= 1 - 5 / total:
        raise ValueError(
            f"power must lie above 0 and, with n_samples={total}, at most at {1 - 5 / total:g}; "
            f"got {power}" + (f", so write {power / 100:g}" if 1 < power < 100 else "")
        )
    if not 0.01 <= as_number(ratio, "ratio") <= 100:
        raise ValueError(f"ratio must lie between 0.01 and 100, got {ratio}")
    if ratio != 1 and scenario.design != "difference":
        raise ValueError("ratio is for design='difference'; leave it out")
    if not scenario.has_effect():
        raise ValueError(
            "no sample size finds this effect: it is 0, or on the side that is not tested, "
            "wherever it is sought; check effect, stretch, detect_in and "
            + ("term, which is by default the interaction" if design == "anova" else "alternative")
        )
    with progress_bar(shown) as progress:
        failures: list[str] = []

        @functools.cache
        def at(size: int, samples: int) -> Power | None:
            sizes = (size, *[second_size(size, ratio)] * (scenario.groups - 1))
            try:
                return scenario.power(sizes, samples, progress) if min(sizes) >= _FEWEST else None
            except NoResultError as error:
                failures.append(str(error))
                return None

        def search(start: int, step: int, samples: int) -> int:
            size = _smallest(lambda n: getattr(at(n, samples), "power", 0) - power, start, step)
            if size is None:
                raise ValueError(
                    failures[-1]
                    if at(_MOST, samples) is None
                    else f"the power stays below {power:g} up to the limit of n = {_MOST:,}; "
                    "check that the effect is in the curves' units, and where it is sought"
                )
            return size

        rough = search(8, 8, 100)
        n = search(rough, rough // 16 + 1, total)
        sizes = {round(n * quarters / 4): max(total // 4, 100) for quarters in range(1, 7)}
        sizes |= {n - 1: total, n: total}
        curve = {size: found for size in sorted(sizes) if (found := at(size, sizes[size]))}
    return SampleSize(**vars(_advised(curve[n])), target=float(power), curve=(*curve.values(),))


def _checked(
    effect: Any, like: Any, covariance: Any, design: str, n_samples: Any, options: dict[str, Any]
) -> tuple[Scenario, int, bool | None]:
    shown = options.pop("progress", None)
    scenario = Scenario(effect, like, covariance, design, options)
    total = int(checked_samples(n_samples) or scenario.default_samples)
    return scenario, total, None if shown is None else as_flag(shown, "progress")


def _advised(found: Power) -> Power:
    if found.n_failed > found.n_samples / 100:
        warn(
            f"{found.n_failed} of {found.n_samples} simulated studies could not be analysed, and "
            f"count as finding nothing; in the first, {found.failure}"
        )
    return found


def _smallest(surplus: Callable[[int], float], start: int, step: int) -> int | None:
    """A size whose surplus is not negative, while that of the one before it is.

    Doubling steps enclose it, and then a line through both ends points to the next size to try.
    """
    low, high = _FEWEST - 1, _MOST + 1
    size = start
    while high - low > 1:
        low, high = (low, size) if surplus(size) >= 0 else (size, high)
        if low < _FEWEST or high > _MOST:
            size += step if size == low else -step
            step *= 2
        else:
            part = surplus(low) / (surplus(low) - surplus(high))
            size = round(low + (high - low) * min(max(part, 0.25), 0.75))
        size = min(max(size, low + 1), high - 1)
    return high if high <= _MOST else None
