"""Files whose visits keep the same schedule. Each has found slightly different times for it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from fairband import CurveFile, from_long
from fairband._reading import Visits

_REACH = 1 / 3  # As in the core, a time keeps a schedule within this part of a step.


def is_scheduled(data: CurveFile) -> bool:
    return any(step.kind == "schedule" for step in data._steps)


def on_one_schedule(first: CurveFile, second: CurveFile) -> tuple[CurveFile, CurveFile]:
    """Both at the times of all their visits together. Files on two schedules stay as they are."""
    parts = [data.visits or Visits.in_table(data.curves, data.grid) for data in (first, second)]
    visits = Visits.joined(parts, [len(first.curves), len(second.curves)])
    try:
        times = from_long(*visits, grid="schedule").grid
    except ValueError:
        return first, second
    moved = at_times(first, times), at_times(second, times)
    return (moved[0], moved[1]) if moved[0] and moved[1] else (first, second)


def at_times(data: CurveFile, times: NDArray[np.float64]) -> CurveFile | None:
    """Each round, carried the short way to the nearest of `times`. None if one is far from all."""
    nearest = np.abs(data.grid[:, None] - times).argmin(axis=1)
    steps = np.diff(times)
    shorter_step = np.minimum(np.r_[np.inf, steps], np.r_[steps, np.inf])[nearest]
    is_far = np.abs(data.grid - times[nearest]) > _REACH * shorter_step
    if is_far.any() or len({*nearest.tolist()}) < len(nearest):
        return None
    lines = from_long(*Visits.in_table(data.curves, data.grid), grid=times[nearest])
    carried = np.array(data.curves, np.float64)
    own = carried[lines.ids]
    # A missed visit stays missing. One at the end of a subject's span counts as it is.
    carried[lines.ids] = np.where(np.isnan(own + lines.curves), own, lines.curves)
    curves = np.full((len(carried), len(times)), np.nan)
    curves[:, nearest] = carried
    return replace(data, curves=curves, grid=times)
