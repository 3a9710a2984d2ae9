"""From visits, trials and curves of unequal length to one curve a subject on one grid."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _core
from ._arrays import Floats, as_count, as_curves, as_vector
from ._grids import check_same_order, curve_labels, labelled_grid

if TYPE_CHECKING:
    from collections.abc import Iterable

    from numpy.typing import ArrayLike, NDArray

_DEFAULT_POINTS = 101
_MAX_CELLS = 10**9


@dataclass(frozen=True, eq=False)
class SubjectCurves:
    """A row of `curves` on `grid` for each of the sorted `ids`."""

    curves: Floats
    grid: Floats
    ids: NDArray[Any]


@dataclass(frozen=True, eq=False)
class GroupMeans:
    """A row of `curves` for each of the sorted `labels`, on the input's `grid` if it had one."""

    curves: Floats
    labels: NDArray[Any]
    grid: Floats | None


@dataclass(frozen=True, eq=False)
class NormalizedCurves:
    """`curves` on a `grid` from 0 to 100."""

    curves: Floats
    grid: Floats


def _factorize(values: Any, name: str) -> tuple[NDArray[Any], NDArray[np.intp]]:
    """The sorted distinct values, and each entry's place among them."""
    listed = isinstance(values, (list, tuple))
    array = np.array(values, dtype=object) if listed else np.asarray(values)
    if array.ndim != 1 or array.size == 0:
        raise ValueError(f"{name} must be a 1-D sequence that is not empty; got {array.shape}")
    if hasattr(values, "nlevels") and values.nlevels > 1:
        missing = np.asarray(values.to_frame(allow_duplicates=True).isna()).any(axis=1)
    elif hasattr(values, "isna"):
        missing = np.asarray(values.isna())
    else:
        missing = np.ma.getmaskarray(values) if np.ma.isMaskedArray(values) else array != array
        if array.dtype.kind == "O":
            missing = missing | np.array([item is None for item in array])
    if missing.any():
        raise ValueError(
            f"{name} is missing at position {missing.argmax()}; drop or label that row"
        )
    try:
        distinct, places = np.unique(array, return_inverse=True)
    except TypeError:
        raise TypeError(f"{name} mixes types that cannot be sorted; make them all text") from None
    return np.array(distinct.tolist()) if listed else distinct, places


def _default_grid(times: Floats, subjects: int) -> Floats:
    seen = times[np.isfinite(times)]
    distinct = np.unique(seen)
    if distinct.size < 2:
        raise ValueError("times must hold at least 2 distinct finite values")
    if distinct.size <= _DEFAULT_POINTS or 2 * seen.size >= distinct.size * subjects:
        return distinct
    return _core.even_grid(_DEFAULT_POINTS, distinct[0], distinct[-1])


def from_long(
    ids: ArrayLike, times: ArrayLike, values: ArrayLike, grid: ArrayLike | None = None
) -> SubjectCurves:
    """Curves from visits in any order, each subject at its own times.

    A subject's visits are joined by straight lines within its own span, and the curve is NaN
    outside it. Values at a repeated time are averaged. A single visit fills only a grid point
    that it falls on; a subject that covers no grid point stays as a row of NaN. Visits with a NaN
    time or value are left out.

    The default grid is the distinct times if there are at most 101, or if the average subject is
    seen at half of them; otherwise it is 101 even points over their range.

    Examples
    --------
    >>> import fairband as fb
    >>> fb.from_long(["b", "a", "a", "b"], [3, 2, 0, 1], [7, 4, 0, 5], [0, 1, 2, 3]).curves.tolist()
    [[0.0, 2.0, 4.0, nan], [nan, 5.0, 6.0, 7.0]]
    """
    distinct, subjects = _factorize(ids, "ids")
    for name, column in (("times", times), ("values", values)):
        check_same_order(curve_labels(ids), curve_labels(column), f"ids and {name}")
    when = as_vector(times, "times")
    points = _default_grid(when, distinct.size) if grid is None else as_vector(grid, "grid").copy()
    curves = _core.from_long(subjects, when, as_vector(values, "values"), points)
    return SubjectCurves(curves, points, distinct)


def average_by(x: ArrayLike, labels: ArrayLike, *, axis: int = 0) -> GroupMeans:
    """One mean curve for each label, in rows. At each point it averages the curves seen there.

    Use it to turn trials into subjects: trials of one subject are not independent.

    Examples
    --------
    >>> import fairband as fb
    >>> fb.average_by([[1, 2], [3, float("nan")], [5, 6]], ["a", "a", "b"]).curves.tolist()
    [[2.0, 2.0], [5.0, 6.0]]
    """
    distinct, groups = _factorize(labels, "labels")
    check_same_order(curve_labels(x, axis), curve_labels(labels), "x and labels")
    means = _core.average_by(as_curves(x, "x", axis), groups)
    try:
        grid = labelled_grid(axis, x=x)[0]
    except (TypeError, ValueError):  # averaging needs no grid
        grid = None
    return GroupMeans(means, distinct, grid)


def time_normalize(curves: Iterable[ArrayLike], points: int = _DEFAULT_POINTS) -> NormalizedCurves:
    """Bring evenly sampled curves of unequal length to one grid from 0 to 100 %.

    Interpolation is linear. NaN at the end of a curve is padding, and does not count towards its
    length; any other NaN stays a hole.

    Examples
    --------
    >>> import fairband as fb
    >>> fb.time_normalize([[0, 4], [0, 1, 2, 3, 4]], points=3).curves.tolist()
    [[0.0, 2.0, 4.0], [0.0, 2.0, 4.0]]
    """
    table = hasattr(curves, "columns") or hasattr(curves, "data_matrix")
    given = list(as_curves(curves, "curves") if table else curves)
    points = as_count(points, "points")
    if not given or not 2 <= points <= _MAX_CELLS // len(given):
        raise ValueError(
            f"give at least 1 curve and 2 points, and at most {_MAX_CELLS:.0e} cells in all; "
            f"got {len(given)} curves and points={points}"
        )
    result = np.empty((len(given), points))
    for i, curve in enumerate(given):
        values = as_vector(curve, f"curves[{i}]")
        length = np.flatnonzero(~np.isnan(values)).max(initial=-1) + 1
        try:
            result[i] = _core.time_normalize(values[:length], points)
        except ValueError as error:
            raise ValueError(f"curves[{i}]: {error}") from None
    return NormalizedCurves(result, _core.even_grid(points, 0.0, 100.0))
