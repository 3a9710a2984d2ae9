"""The band for the mean of sparse visits, or for the difference between two groups of them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from fairband import _core
from fairband._inputs.arrays import Floats, as_number, as_vector
from fairband._inputs.grids import given_grid
from fairband._inputs.options import Options, law_of, make_plan
from fairband._inputs.reshaping import factorize, match_rows
from fairband._inputs.variables import factor_of
from fairband._output.advice import advise
from fairband._output.wording import counted, listed, quoted
from fairband._results.band import Band, wrap

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray


def visits_band(
    ids: ArrayLike,
    times: ArrayLike,
    values: ArrayLike,
    grid: ArrayLike | None = None,
    *,
    groups: ArrayLike | None = None,
    bandwidth: float | None = None,
    **options: Unpack[Options],
) -> Band:
    """A band for the mean curve of subjects who were each seen a few times, at their own times.

    All visits are smoothed together, so subjects who were seen once count too.

    Parameters
    ----------
    ids, times, values : array_like
        An entry for each visit, in any order: whose it is, when it was, and what was measured.
        Visits with a NaN time or value are left out. Dates count as days since the earliest, and
        durations as seconds.
    grid : array_like, optional
        Where to estimate. Default: 101 even points over the times, without their first and last
        1 %; or the times themselves, if there are 20 or fewer. A point is unusable unless it rests
        on `min_count` subjects who were seen nearby.
    groups : array_like, optional
        One of two labels for each visit. The band is then for the first label minus the second,
        in sorted order or in that of a categorical; `Band.groups` names them.
    bandwidth : float, optional
        The standard deviation of the Gaussian kernel, in the units of `times`. By default it is
        chosen from the data. `Band.bandwidth` reports it.
    **options
        As for `mean_band`, but no method that resamples.

    Returns
    -------
    Band
        Its `n_curves` counts subjects.

    Notes
    -----
    When a subject is seen must not depend on its values. The mean must be smooth: at a jump,
    smoothing has a bias that the band does not cover.

    Examples
    --------
    >>> import numpy as np, fairband as fb
    >>> rng = np.random.default_rng(1)
    >>> ids, age = np.repeat(np.arange(150), 3), rng.uniform(10, 20, 450)
    >>> height = np.sin(age / 2) + rng.normal(size=150)[ids] + 0.3 * rng.normal(size=450)
    >>> band = fb.visits_band(ids, age, height)
    >>> band.contains(np.sin(band.grid / 2))
    True
    """
    match_rows(ids=ids, times=times, values=values, groups=groups)
    distinct, subjects = factorize(ids, "ids")
    when, grid, unit = _in_numbers(times, grid)
    columns = [subjects, when, as_vector(values, "values")]
    factor = None if groups is None else factor_of(groups, "groups")
    sizes = [len(column) for column in [*columns, *([factor.codes] if factor else [])]]
    if min(sizes) < max(sizes):
        names = "ids, times, values and groups" if factor else "ids, times and values"
        raise ValueError(f"{names} must have one entry a visit, but have {sizes}")
    rows: list[Any] = [slice(None)]
    if factor:
        _check_groups(factor.levels, factor.codes, distinct, subjects)
        rows = [factor.codes == 0, factor.codes == 1]
    visits = [tuple(np.ascontiguousarray(column[own]) for column in columns) for own in rows]
    points, grid_name = (_core.visits_grid(visits), None) if grid is None else given_grid(grid)[:2]
    name = getattr(times, "name", None)
    grid_name = unit or grid_name or (name if isinstance(name, str) else None)
    width = None if bandwidth is None else as_number(bandwidth, "bandwidth")
    band = make_plan(points, options).visits_band(visits, width)
    advise(band, (), 0)
    return wrap(
        band, law_of(options), grid_name, tuple(map(str, factor.levels)) if factor else None
    )


def _in_numbers(times: Any, grid: Any) -> tuple[Floats, Any, str | None]:
    """The times and the grid on one scale, and its name if they were dates or durations."""
    own = np.asarray(times)
    kinds = {
        kind if (kind := np.asarray(it).dtype.kind) in "mM" else ""
        for it in (own, own if grid is None else grid)
    }
    if len(kinds) > 1:
        raise TypeError("times and grid must both be numbers, both dates, or both durations")
    if kinds == {""}:
        return as_vector(times, "times"), grid, None
    origin, step, unit = np.timedelta64(0, "s"), np.timedelta64(1, "s"), "seconds"
    if kinds == {"M"}:
        origin = np.fmin.reduce(own).astype("datetime64[D]")
        step, unit = np.timedelta64(1, "D"), f"days since {origin}"
    points = None if grid is None else (np.asarray(grid) - origin) / step
    return as_vector((own - origin) / step, "times"), points, unit


def _check_groups(
    levels: list[Any], codes: NDArray[np.intp], ids: NDArray[Any], subjects: NDArray[np.intp]
) -> None:
    if len(levels) != 2:
        raise ValueError(
            f"groups has {counted(len(levels), 'label')} ({listed([*map(str, levels)])}); keep the "
            "visits of two groups, or leave groups out for the mean of all"
        )
    own = np.empty(len(ids), np.intp)
    own[subjects] = codes
    if (strays := own[subjects] != codes).any():
        raise ValueError(
            f"subject {quoted(str(ids[subjects[strays.argmax()]]))} has visits in both groups, "
            "which must be independent; correct its group or, if the ids start again in each "
            "group, make them distinct"
        )
