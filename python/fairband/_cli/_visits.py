"""Sparse visits: their band with --smooth, and when to advise that."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from typing import Any

import numpy as np

import fairband
from fairband._reading import Visits

from ._samples import Sample
from ._terminal import warn

# Of the span. The visits of a study of CD4 counts lie 10 % apart, and those of one of bone 6 %.
_LONG_GAP = 0.05


def band(
    samples: Sequence[Sample], grid: Any, bandwidth: float | None, options: dict[str, Any]
) -> fairband.Band:
    parts = [it.visits for it in samples if it.visits]
    visits = Visits.joined(parts, [len(it.curves) for it in samples])
    groups = None
    if len(samples) > 1:
        groups = np.where(visits.rows < len(samples[0].curves), "first", "second")
    return fairband.visits_band(*visits, grid, groups=groups, bandwidth=bandwidth, **options)


def advise(samples: Sequence[Sample], grid: np.ndarray, args: Namespace) -> None:
    """A gap counts by its length, as that is how much of the curves rests on it."""
    if args.smooth or args.paired or args.effect_size:
        return
    gaps = [np.zeros(0)]
    for visits in filter(None, (it.visits for it in samples)):
        order = np.lexsort((visits.times, visits.rows))
        gaps.append(np.diff(visits.times[order])[np.diff(visits.rows[order]) == 0])
    steps = np.concatenate(gaps)
    if steps.any() and (usual := steps @ steps / steps.sum()) >= _LONG_GAP * np.ptp(grid):
        warn(
            f"a subject's visits lie about {usual:.2g} apart; joining them by lines is biased "
            "where the mean bends, and drops subjects who were seen once; --smooth pools them"
        )
