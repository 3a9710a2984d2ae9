"""From visits and trials to one curve a subject on one grid."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from fairband import _core, _spelling
from fairband._warning import warn_all

from .arrays import Floats, as_curves, as_vector
from .grids import curve_labels, labelled_grid, point_labels
from .labels import is_missing
from .matching import match_labels

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray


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


def factorize(values: Any, name: str) -> tuple[NDArray[Any], NDArray[np.intp]]:
    """The sorted distinct values, and each entry's place among them."""
    # A list is first taken as objects, since NumPy would turn a mix of numbers and text into text.
    is_list = isinstance(values, (list, tuple))
    array = np.array(values, dtype=object) if is_list else np.asanyarray(values)
    if array.ndim != 1 or array.size == 0:
        raise ValueError(f"{name} must be a 1-D sequence that is not empty; got {array.shape}")
    missing = _missing_entries(values, array)
    if missing.any():
        position = _spelling.current().index(int(missing.argmax()))
        raise ValueError(f"{name} is missing at position {position}; drop or label that row")
    try:
        distinct, places = np.unique(np.asarray(array), return_inverse=True)
    except TypeError:
        raise TypeError(f"{name} mixes types that cannot be sorted; make them all text") from None
    if is_list:
        distinct = np.array(distinct.tolist())
    return distinct, places


def _missing_entries(values: Any, array: NDArray[Any]) -> Any:
    """A flag for each entry. `array` is `values` as NumPy sees it, with any mask that it has."""
    if getattr(values, "nlevels", 1) > 1:  # An entry of a MultiIndex needs all its levels.
        return np.asarray(values.to_frame(allow_duplicates=True).isna()).any(axis=1)
    if hasattr(values, "isna"):
        return np.asarray(values.isna())
    masked = np.ma.getmaskarray(array)
    entries = np.asarray(array)
    # Objects may be None, and the NaN of NumPy's own strings is not unequal to itself.
    if entries.dtype.kind in "OT":
        return masked | np.fromiter(map(is_missing, entries.tolist()), bool)
    return masked | (entries != entries)


def match_rows(**columns: Any) -> None:
    """Check the labels of columns that are matched row by row."""
    labels = {name: curve_labels(column) for name, column in columns.items()}
    labelled = {name: own for name, own in labels.items() if own is not None}
    for (other, known), (name, own) in itertools.pairwise(labelled.items()):
        match_labels("rows", name, own, {other: known})


def from_long(
    ids: ArrayLike | None,
    times: ArrayLike,
    values: ArrayLike,
    grid: ArrayLike | Literal["schedule"] | None = None,
) -> SubjectCurves:
    """Curves from visits in any order, each subject at its own times.

    A subject's visits are joined by straight lines within its own span, and the curve is NaN
    outside it. Values at a repeated time are averaged. A single visit fills only a grid point
    that it falls on; a subject that covers no grid point stays as a row of NaN. Visits with a NaN
    time or value are left out. If visits lie far apart, use `visits_band` instead.

    Parameters
    ----------
    ids, times, values : array_like
        An entry for each visit: whose it is, when it was, and what was measured. If every value
        is of another subject, `ids` may be None.
    grid : array_like or "schedule", optional
        Default: the distinct times if there are at most 101, or if the average subject is seen at
        half of them; otherwise 101 even points over their range. If everybody was seen at about the
        same times, "schedule" finds those, and leaves a visit that was missed as NaN.

    Returns
    -------
    SubjectCurves
        The curves, their grid, and the sorted ids.

    Examples
    --------
    >>> import fairband as fb
    >>> fb.from_long(["b", "a", "a", "b"], [3, 2, 0, 1], [7, 4, 0, 5], [0, 1, 2, 3]).curves.tolist()
    [[0.0, 2.0, 4.0, nan], [nan, 5.0, 6.0, 7.0]]
    """
    when = as_vector(times, "times")
    distinct, subjects = factorize(np.arange(when.size) if ids is None else ids, "ids")
    match_rows(ids=ids, times=times, values=values)
    measured = as_vector(values, "values")
    if isinstance(grid, str):
        if grid != "schedule":
            raise ValueError(f"grid must be numbers or 'schedule', got {grid!r:.60}")
        points, curves, _ = _core.find_schedule(subjects, when, measured, True)
        return SubjectCurves(curves, points, distinct)
    points = (
        _core.default_grid(when, distinct.size) if grid is None else as_vector(grid, "grid").copy()
    )
    curves = _core.from_long(subjects, when, measured, points)
    if grid is None and (schedule := _core.find_schedule(subjects, when, measured, False)):
        warn_all(schedule[2])
    return SubjectCurves(curves, points, distinct)


def average_by(x: ArrayLike, labels: ArrayLike, *, axis: int = 0) -> GroupMeans:
    """One mean curve for each label, in rows. At each point it averages the curves seen there.

    Use it to turn trials into subjects: trials of one subject are not independent.

    Parameters
    ----------
    x : array_like
        The curves, as for `mean_band`.
    labels : array_like
        One for each curve, such as its subject.
    axis : int
        1 if the curves are columns.

    Returns
    -------
    GroupMeans
        The mean curves, and their sorted labels.

    Examples
    --------
    >>> import fairband as fb
    >>> fb.average_by([[1, 2], [3, float("nan")], [5, 6]], ["a", "a", "b"]).curves.tolist()
    [[2.0, 2.0], [5.0, 6.0]]
    """
    distinct, groups = factorize(labels, "labels")
    match_labels("curves", "labels", curve_labels(labels), {"x": curve_labels(x, axis)})
    means = _core.average_by(as_curves(x, "x", axis), groups)
    points = point_labels(x, axis)
    try:
        grid = None if points is None else labelled_grid({"x": points})[0]
    except ValueError:  # Labels that make no grid do not hinder averaging.
        grid = None
    return GroupMeans(means, distinct, grid)
