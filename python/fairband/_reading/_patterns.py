"""Patterns in numbers that tell a grid, an index or a covariate from a measured curve."""

from __future__ import annotations

import numpy as np

from ._types import Flags, Floats

_SAMPLE = 200


def is_ordered(values: Floats) -> bool:
    steps = np.diff(values)
    return bool(steps.size and ((steps > 0).all() or (steps < 0).all()))


def mostly_rises(values: Floats) -> bool:
    """True also of a grid with a slip or a gap in it."""
    steps = np.diff(values[~np.isnan(values)])
    return bool(steps.size and np.mean(steps > 0) >= 0.8)


def are_even(rows: Floats) -> Flags:
    """Which rows advance by equal steps, up to the rounding of a printed grid."""
    if rows.shape[1] < 3:
        return np.zeros(len(rows), np.bool_)
    with np.errstate(all="ignore"):
        step = (rows[:, -1:] - rows[:, :1]) / (rows.shape[1] - 1)
        picks = np.unique(np.linspace(0, rows.shape[1] - 1, 16).astype(np.intp))
        error = np.abs(rows[:, picks] - rows[:, :1] - step * picks)
        tolerance = 0.02 if rows.shape[1] >= 10 else 1e-3
        even: Flags = (error < tolerance * np.abs(step)).all(axis=1)
    return even


def is_even(values: Floats) -> bool:
    return bool(are_even(values[None])[0])


def mostly_even(values: Floats) -> bool:
    steps = np.diff(values[~np.isnan(values)])
    if steps.size < 3:
        return is_even(values)
    usual = np.median(steps)
    return is_even(values) or bool(np.mean(np.abs(steps - usual) < 1e-6 * abs(usual)) >= 0.8)


def is_count(values: Floats) -> bool:
    """0, 1, 2, ... or 1, 2, 3, ...: these could number points or curves alike."""
    return bool(values[0] in (0, 1) and (np.diff(values) == 1).all())


def is_whole(values: Floats) -> bool:
    return bool((values == np.round(values))[~np.isnan(values)].all())


def looks_transposed(curves: Floats) -> bool:
    """Whether the values run far more smoothly across the curves than along them."""
    x = curves[:_SAMPLE, :_SAMPLE]
    x = x[:, np.isfinite(x).any(axis=0)]
    x = x[np.isfinite(x).any(axis=1)]
    if min(x.shape) < 4 or len(x) < 10:
        return False
    with np.errstate(all="ignore"):
        x = x - np.nanmean(x, axis=0)
        x -= np.nanmean(x, axis=1, keepdims=True)
        along, across = (np.abs(np.diff(x, 2, axis=axis)) for axis in (1, 0))
    along, across = along[np.isfinite(along)], across[np.isfinite(across)]
    return bool(min(along.size, across.size) >= 20 and np.median(along) > 4 * np.median(across) > 0)


def first_continues(x: Floats) -> bool:
    """Whether the step from the first column to the second is like the steps that follow."""
    x = x[np.isfinite(x).all(axis=1)]
    if len(x) < 3 or (is_whole(x[:, 0]) and (is_ordered(x[:, 0]) or not is_whole(x))):
        return False
    return not first_jumps(x, 4)


def first_jumps(x: Floats, factor: float) -> bool:
    """Whether the step from the first column to the second far exceeds those that follow."""
    steps = np.abs(np.diff(x[np.isfinite(x).all(axis=1)], axis=1)).sum(axis=0)
    return bool(steps[0] > factor * steps[1:].max())


def foreign_edges(curves: Floats) -> tuple[int, int]:
    """How many columns at the start and at the end do not continue the curves."""
    if len(curves) < 3 or curves.shape[1] < 4:
        return 0, 0
    x = curves[:_SAMPLE]
    return _foreign_start(x), _foreign_start(x[:, ::-1])


def _foreign_start(x: Floats) -> int:
    """Whole numbers before fractions, a running number, or a jump unlike any later step."""
    x = x[:, :_SAMPLE]
    edge = max(1, min(12, x.shape[1] // 3))
    # One code for the whole file, unless the curves are pinned to it and leave it gradually.
    count = int((x[:, 0] == x[0, 0]).all() and is_whole(x[:, 0]) and first_jumps(x[:, :4], 3))
    for column in range(edge):
        values = x[~np.isnan(x[:, column]), column]
        is_code = len(set(values)) > 1 and is_whole(values) and not is_whole(x[:, edge : edge + 3])
        if is_code or (values.size > 3 and is_count(values)):
            count = column + 1
    with np.errstate(all="ignore"):
        steps = np.abs(np.diff(x, axis=1))
        seen = np.isfinite(steps)
        sizes = np.where(seen, steps, 0).sum(axis=0) / np.maximum(seen.sum(axis=0), 1)
        inner = sizes[edge : max(edge + 1, len(sizes) - edge)].max()
        jumps = np.flatnonzero(sizes[:edge] > 8 * inner)
    # A decay shrinks its steps gradually; after a covariate they drop at once.
    return max([count, *(int(at) + 1 for at in jumps if sizes[at] > 8 * sizes[at + 1])])
