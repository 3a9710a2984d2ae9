"""Curves of unequal length onto a common grid of percentages."""

from __future__ import annotations

import numpy as np

from fairband._inputs.time_normalization import time_normalize

from . import _limits
from ._draft import Draft
from ._messages import option, refusal
from ._options import Layout
from ._patterns import is_even

PERCENT_POINTS = 101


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
    spans = []
    for number, curve in enumerate(draft.curves):
        seen = np.flatnonzero(~np.isnan(curve))
        if seen.size < 2:
            raise refusal(
                draft.place(number),
                "a curve with fewer than 2 values cannot be stretched; remove it",
            )
        spans.append(curve[seen[0] : seen[-1] + 1])
    result = time_normalize(spans, points=points)
    draft.curves, draft.grid, draft.grid_name = result.curves, result.grid, "%"
