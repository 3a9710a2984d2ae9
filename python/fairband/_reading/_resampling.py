"""Curves of unequal length onto a common grid of percentages."""

from __future__ import annotations

import numpy as np

from fairband._inputs.time_normalization import PERCENT_POINTS, time_normalize

from . import _limits
from ._draft import Draft
from ._messages import option, refusal
from ._options import Layout
from ._patterns import is_even


def apply_grid_options(draft: Draft, layout: Layout, name: str) -> None:
    """For curves in rows or columns; long form is put on its grid as it is read."""
    if layout.average_repeats:
        raise refusal(name, f"{option('average_repeats', True)} applies only to long form")
    if layout.normalize:
        _normalize(draft, layout.points or PERCENT_POINTS, name)
    elif layout.points is not None:
        raise refusal(name, f"{option('points')} needs long form or {option('normalize', True)}")
    elif layout.grid is not None:
        if len(layout.grid) != draft.curves.shape[1]:
            raise refusal(
                name,
                f"the curves have {draft.curves.shape[1]} points, but {option('grid')} has "
                f"{len(layout.grid)}; give one position for each point",
            )
        draft.grid, draft.grid_name = layout.grid, ""


def _normalize(draft: Draft, points: int, name: str) -> None:
    if len(draft.curves) * points > _limits.CELLS:
        raise refusal(
            name, f"{option('points', points)} passes the limit of {_limits.CELLS:,} cells"
        )
    if draft.grid is not None and len(draft.grid) > 2 and not is_even(draft.grid):
        raise refusal(
            name, f"{option('normalize', True)} needs evenly spaced points, and this grid is uneven"
        )
    short = np.count_nonzero(~np.isnan(draft.curves), axis=1) < 2
    if short.any():
        raise refusal(
            draft.place(int(short.argmax())),
            "a curve with fewer than 2 values cannot be stretched; remove it",
        )
    result = time_normalize(draft.curves, points, leading_nan="padding")
    draft.curves, draft.grid, draft.grid_name = result.curves, result.grid, "%"
