"""Sparse visits: their band with --smooth, and when to advise that."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

import fairband
from fairband._reading import Visits

from . import permutation
from .samples import Sample
from .terminal import warn

# A gap between visits is long from this share of the grid's span on. The visits of a study of CD4
# counts lie 10 % apart, and those of a study of bone density 6 %.
_LONG_GAP = 0.05


def band(
    samples: Sequence[Sample],
    grid: NDArray[np.float64] | None,
    bandwidth: float | None,
    options: dict[str, Any],
) -> fairband.Band:
    """The band for the mean of one sample's visits, or for the first's mean minus the second's."""
    visits = _visits_of(samples)
    groups: Any = None
    if len(samples) > 1:
        # Plain labels would be sorted. These look like a categorical, which keeps its order.
        in_second = visits.rows >= len(samples[0].curves)
        labels = np.array([sample.label for sample in samples])
        groups = SimpleNamespace(categories=labels, codes=in_second.astype(np.intp))
    return fairband.visits_band(*visits, grid, groups=groups, bandwidth=bandwidth, **options)


def advise(samples: Sequence[Sample], grid: NDArray[np.float64], args: Namespace) -> None:
    """Warn if the curves were interpolated across long gaps."""
    joined = [sample for sample in samples if sample.visits and sample.is_interpolated]
    if args.smooth or not joined:
        return
    visits = _visits_of(joined)
    gaps = _gaps(visits)
    # Each gap is weighted by its length, as that is how much of the curves rests on it.
    if not gaps.size or gaps @ gaps / gaps.sum() < _LONG_GAP * np.ptp(grid):
        return
    rules_out_smoothing = (
        args.paired
        or args.effect_size
        or args.normality
        or permutation.is_wanted(args)
        or args.command not in ("mean", "compare")
    )
    if _keep_a_schedule(visits) and not args.normalize:
        remedy = "they keep a schedule; --grid schedule takes its times as the grid"
        if args.points:
            remedy += ", in place of --points"
    elif rules_out_smoothing:
        remedy = "understates their spread; trust the result only if the curves are that straight"
    else:
        remedy = "drops subjects who were seen once; --smooth pools them"
    warn(
        f"a subject's visits lie a median of {np.median(gaps):.3g} apart; joining them by lines is "
        f"biased where the mean bends, and {remedy}"
    )


def _visits_of(samples: Sequence[Sample]) -> Visits:
    parts = [sample.visits for sample in samples if sample.visits]
    return Visits.joined(parts, [len(sample.curves) for sample in samples])


def _gaps(visits: Visits) -> NDArray[np.float64]:
    """The times between a subject's consecutive visits."""
    order = np.lexsort((visits.times, visits.rows))
    gaps: NDArray[np.float64] = np.diff(visits.times[order])[np.diff(visits.rows[order]) == 0]
    return gaps[gaps > 0]


def _keep_a_schedule(visits: Visits) -> bool:
    try:
        fairband.from_long(*visits, grid="schedule")
    except ValueError:
        return False
    return True
