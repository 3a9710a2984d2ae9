"""Curves of unequal duration on one grid from 0 to 100 %."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from fairband import _core
from fairband._pickles import Public

from .arrays import Floats, as_count, as_curves, as_vector

if TYPE_CHECKING:
    from collections.abc import Iterable

    from numpy.typing import ArrayLike

PERCENT_POINTS = 101
_MAX_CELLS = 10**9


@dataclass(frozen=True, eq=False)
class NormalizedCurves(metaclass=Public):
    """`curves` on a `grid` from 0 to 100."""

    curves: Floats
    grid: Floats


def time_normalize(curves: Iterable[ArrayLike], points: int = PERCENT_POINTS) -> NormalizedCurves:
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
