"""Warnings about a band that was made, but leaves something out or may be wrong."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from fairband._inputs.grids import curve_labels
from fairband._warning import warn as warn

from .wording import counted, quoted

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from fairband import _core
    from fairband._inputs.arrays import Floats

USABLE, NO_SPREAD, TOO_FEW_CURVES = range(3)  # PointStatus in the core

_TOO_FEW = {"estimate": "no variance given"} | dict.fromkeys(
    ("regression", "prediction"), "fewer than min_count curves, or too few to fit the model,"
)
_SKEWED_MEAN = (
    "the curves are skewed, so the band may miss the mean more often than its level says; "
    "use skew=True, or skew=False to keep this band without the warning"
)
_SKEWED_NEW_CURVE = (
    "the curves are skewed, so new ones may leave the band more often than its level says; "
    "use method='conformal', or skew=False to keep this band without the warning"
)
_ZEROS = "if that marks a lost trial, leave it out or mark it as missing"
_WRAPS = "if they are angles, unwrap them first, since the mean of 355 and 5 degrees is not 180"


def runs(flags: NDArray[Any]) -> list[tuple[int, int]]:
    """The first and last index of each run of true values."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return list(zip(edges[::2].tolist(), (edges[1::2] - 1).tolist(), strict=True))


def spans(grid: Floats, flags: NDArray[Any]) -> str:
    """The flagged points in the grid's units, as in '0 to 2.5, 40'."""
    return ", ".join(
        f"{grid[first]:.6g}" + (f" to {grid[last]:.6g}" if last > first else "")
        for first, last in runs(flags)
    )


def _warn_of_dropped(count: int) -> None:
    if count:
        warn(f"dropped {counted(count, 'curve')} without any value (all NaN)")


def _warn_of_gaps(band: _core.Band) -> None:
    too_few = _TOO_FEW.get(band.design, "fewer than min_count curves")
    reasons = {
        NO_SPREAD: "no spread at {} (the band there is the estimate itself)",
        TOO_FEW_CURVES: too_few + " at {} (the limits there are NaN)",
    }
    parts = [
        reason.format(spans(band.grid, band.status == status))
        for status, reason in reasons.items()
        if status in band.status
    ]
    if parts:
        count = counted(int(np.count_nonzero(band.status)), "grid point")
        warn(f"{count} unusable and not tested: {'; '.join(parts)}")


def advise(band: _core.Band, samples: tuple[Any, ...], axis: int) -> None:
    _warn_of_dropped(band.n_dropped)
    _warn_of_gaps(band)
    skewed, zeros, sample, row, period, point = band.doubts()
    if zeros:
        name = "y" if sample or band.design == "regression" else "x"
        labels = curve_labels(samples[sample], axis) if samples else None
        label = str(labels.values[row] if labels is not None and labels.values.size else row)
        called = "" if label == str(row) else f" ({quoted(label)})"
        more = f", like {counted(zeros - 1, 'other')}," if zeros > 1 else ""
        warn(
            f"curve {row} of {name}{called}{more} is all zeros among curves that are not; {_ZEROS}"
        )
    if period:
        turn = "360 degrees" if period == 360 else "2 pi"
        warn(f"the values seem to wrap around at {turn}, as at {band.grid[point]:.6g}; {_WRAPS}")
    if skewed and not (zeros or period):  # Either looks like skew, and has another remedy.
        warn(_SKEWED_NEW_CURVE if band.design == "prediction" else _SKEWED_MEAN)


def advise_batch(usable: NDArray[np.bool_], flaws: NDArray[np.intp]) -> None:
    """`flaws` has a row a sample: dropped curves, skewed or not, curves of zeros, wraps or not."""
    dropped, skewed, zeros, wraps = flaws.T
    _warn_of_dropped(int(dropped.sum()))
    for flags, what, remedy in (
        (~usable.all(axis=1), "unusable points", "the result's usable attribute marks them"),
        (zeros, "a curve of zeros among others", _ZEROS),
        (wraps, "values that seem to wrap around", _WRAPS),
    ):
        if (found := np.flatnonzero(flags)).size:
            warn(f"{what} in {counted(found.size, 'sample')}, first in sample {found[0]}; {remedy}")
    # Up to a tenth of Gaussian samples look skewed, so it takes about three errors more than that.
    count = np.count_nonzero(skewed.astype(bool) & (zeros + wraps == 0))
    if count > 0.1 * len(flaws) + 0.85 * math.sqrt(len(flaws)):
        warn(f"in {count} of {counted(len(flaws), 'sample')} {_SKEWED_MEAN}")
