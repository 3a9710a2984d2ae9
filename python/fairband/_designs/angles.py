"""Angles on one turn."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from fairband import _core
from fairband._inputs.arrays import Curves, Floats, as_array, as_number, curves_are_columns
from fairband._inputs.grids import point_labels
from fairband._inputs.matching import match_labels
from fairband._warning import warn_all

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def unwrap(
    x: ArrayLike, period: float = 360, *, near: ArrayLike | None = None, axis: int = 0
) -> Any:
    """Put angles on one turn, so that 355 and 5 degrees become -5 and 5.

    Each value moves by whole turns until it lies within half a turn of the curves' circular mean,
    which is continuous along the grid. Missing values stay missing.

    Samples that are to be compared must be on the same turn. Unwrap all their curves in one call,
    or unwrap the first and give it as `near` for the others.

    Parameters
    ----------
    x : array_like
        The curves, (n, m); one curve; or (n, m, components), of which each is unwrapped alone.
    period : float
        One turn: 360 for degrees, `2 * np.pi` for radians, or 180 for axes without a direction.
    near : float or array_like, optional
        A number, a curve or curves that are unwrapped already. The result is on the turn nearest
        to them. Default: the turn that most values of `x` are on.
    axis : int
        1 if the curves are columns.

    Returns
    -------
    numpy.ndarray, or the type of `x` if that is of pandas or xarray
        A copy with the same shape and labels.

    Warns
    -----
    BandWarning
        If the angles fill nearly the whole circle at some points.

    Examples
    --------
    >>> import fairband as fb
    >>> before = fb.unwrap([[355, 5], [2, 12], [4, 14]])
    >>> before.tolist()
    [[-5.0, 5.0], [2.0, 12.0], [4.0, 14.0]]
    >>> fb.unwrap([[340, 350], [345, 355]], near=before).tolist()
    [[-20.0, -10.0], [-15.0, -5.0]]
    """
    if np.ndim(period) > 0:
        raise TypeError("period must be a number; to unwrap a second sample y, pass y with near=x")
    turn = as_number(period, "period")
    angles = as_array(x, "x")
    if angles.ndim not in (1, 2, 3) or angles.size == 0:
        raise ValueError(f"x must hold one or more curves, but has the shape {angles.shape}")
    target = None if near is None else as_array(near, "near")
    if angles.ndim == 3:
        if curves_are_columns(axis):
            raise ValueError("curves with components must be (n, points, components), with axis=0")
        return _labelled_like(x, _by_component(angles, turn, target))

    if target is not None and target.ndim in (1, 2):
        known = point_labels(x, axis if angles.ndim == 2 else 0)
        own = point_labels(near, axis if target.ndim == 2 else 0)
        match_labels("points", "near", own, {"x": known})
    if curves_are_columns(axis):
        return _labelled_like(x, _unwrapped(angles.T, turn, None if target is None else target.T).T)
    return _labelled_like(x, _unwrapped(angles, turn, target))


def _unwrapped(angles: Curves, period: float, target: Curves | None) -> Floats:
    """One curve, or curves in rows."""
    if target is not None:
        if target.ndim > 2:
            raise ValueError(f"near must be a number or curves, but has the shape {target.shape}")
        target = np.atleast_2d(target if target.ndim else np.full(angles.shape[-1], target))
    curves, notes = _core.unwrap(np.atleast_2d(angles), period, target)
    warn_all(notes)
    result: Floats = curves.reshape(angles.shape)
    return result


def _by_component(angles: Curves, period: float, target: Curves | None) -> Floats:
    count = angles.shape[2]
    targets = [target] * count
    if target is not None and target.ndim > 0:
        if target.shape[-2:] != angles.shape[1:]:
            raise ValueError(
                f"near must be a number, or have the points and components of x, "
                f"{angles.shape[1:]}, but has the shape {target.shape}"
            )
        targets = [target[..., c] for c in range(count)]
    return np.stack([_unwrapped(angles[..., c], period, targets[c]) for c in range(count)], axis=2)


def _labelled_like(x: Any, values: Floats) -> Any:
    """The values in the container of `x`, if that is of pandas or xarray."""
    kind = type(x)
    if hasattr(kind, "coords") and hasattr(kind, "dims"):
        return x.copy(data=values)
    if not (hasattr(kind, "iloc") and hasattr(kind, "to_numpy")) or x.shape != values.shape:
        return values
    if x.ndim == 1:
        return kind(values, index=x.index, name=x.name)
    return kind(values, index=x.index, columns=x.columns)
