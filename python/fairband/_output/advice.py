"""Warnings about a band that was made, but leaves something out or may be wrong."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from fairband._inputs.grids import curve_labels
from fairband._warning import warn

from .calendar import current as calendar
from .wording import counted, listed, quoted

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from fairband import _core
    from fairband._inputs.arrays import Floats

USABLE, NO_SPREAD, TOO_FEW_CURVES = range(3)  # PointStatus in the core

_Doubts = tuple[bool, int, int, int, float, int]  # the fields of Doubts in the core

_TOO_FEW = {"estimate": "no variance given"} | dict.fromkeys(
    ("regression", "prediction"), "fewer than min_count curves, or too few to fit the model,"
)
_SKEWED_MEAN = (
    "the curves are skewed, so the band may miss the mean more often than its level says; "
    "use skew=True, or skew=False to keep this band without the warning"
)
_SKEWED_NEW_CURVE = (
    "the curves are skewed, so new ones may leave the band more often than its level says; "
    "use method='conformal' (19 complete curves suffice at 95 %), or skew=False to keep this band "
    "without the warning"
)
_SKEWED_D = (
    "the curves are skewed, so the band may miss d more often than its level says; transform "
    "them, or use skew=False to keep this band without the warning"
)
_ZEROS = "if that marks a lost trial, leave it out or mark it as missing"
_WRAPS = "if they are angles, unwrap them first, since the mean of 355 and 5 degrees is not 180"


def runs(flags: NDArray[Any]) -> list[tuple[int, int]]:
    """The first and last index of each run of true values."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return list(zip(edges[::2].tolist(), (edges[1::2] - 1).tolist(), strict=True))


def spans(grid: Floats, flags: NDArray[Any]) -> str:
    """The flagged points in the grid's units, as in '0 to 2.5, 40'."""
    written = calendar.get() or "{:.6g}".format
    return ", ".join(
        written(grid[first]) + (f" to {written(grid[last])}" if last > first else "")
        for first, last in runs(flags)
    )


def _warn_of_dropped(count: int) -> None:
    if count:
        warn(f"dropped {counted(count, 'curve')} without any value (all NaN)")


def _warn_of_gaps(
    grid: Floats, status: NDArray[np.uint8], reasons: dict[int, str], of: str = ""
) -> None:
    kinds = status.tobytes()  # far quicker to search
    parts = [
        reason.format(spans(grid, status == kind))
        for kind, reason in reasons.items()
        if kind in kinds
    ]
    if parts:
        count = counted(int(np.count_nonzero(status)), "grid point")
        warn(f"{count} unusable and not tested{of}: {'; '.join(parts)}")


def _warn_of_values(grid: Floats, doubts: _Doubts, name: str, given: Any, axis: int) -> None:
    """`given` is the sample called `name`, which has the first curve of zeros if there is one."""
    _, zeros, _, row, period, point = doubts
    if zeros:
        labels = None if given is None else curve_labels(given, axis)
        label = str(labels.values[row] if labels is not None and labels.values.size else row)
        called = "" if label == str(row) else f" ({quoted(label)})"
        more = f", like {counted(zeros - 1, 'other')}," if zeros > 1 else ""
        warn(
            f"curve {row} of {name}{called}{more} is all zeros among curves that are not; {_ZEROS}"
        )
    if period:
        turn = "360 degrees" if period == 360 else "2 pi"
        warn(f"the values seem to wrap around at {turn}, as at {grid[point]:.6g}; {_WRAPS}")


def advise(band: _core.Band, samples: tuple[Any, ...], axis: int) -> None:
    _warn_of_dropped(band.n_dropped)
    too_few = _TOO_FEW.get(band.design, "fewer than min_count curves")
    if band.bandwidth:
        too_few = "no visits close on both sides, or fewer than min_count subjects seen nearby,"
    is_d = band.effect_scale.size > 0
    there = "d has no value there" if is_d else "the band there is the estimate itself"
    reasons = {
        NO_SPREAD: f"no spread at {{}} ({there})",
        TOO_FEW_CURVES: too_few + " at {} (the limits there are NaN)",
    }
    _warn_of_gaps(band.grid, band.status, reasons)
    skewed, zeros, sample, _, period, _ = doubts = band.doubts()
    name = "y" if sample or band.design == "regression" else "x"
    _warn_of_values(band.grid, doubts, name, samples[sample] if samples else None, axis)
    if skewed and not (zeros or period):  # Either looks like skew, and has another remedy.
        warn(
            _SKEWED_NEW_CURVE
            if band.design == "prediction"
            else _SKEWED_D
            if is_d
            else _SKEWED_MEAN
        )
    if band.pooling_misleads():
        warn(
            "the smaller group varies more than the larger, so the band for d, which pools them, "
            "is too narrow; rely on the band for the difference of the means"
        )


def advise_study(
    grid: Floats, dropped: int, doubts: _Doubts, y: Any, effects: list[dict[str, Any]]
) -> None:
    """Each effect has its name, status, left_out and small_cell. Those alike share a warning."""
    _warn_of_dropped(dropped)
    _warn_of_values(grid, doubts, "y", y, 0)
    left_out: dict[tuple[Any, ...], list[str]] = {}
    unusable: dict[bytes, list[str]] = {}
    for effect in effects:
        left_out.setdefault(effect["left_out"], []).append(effect["name"])
        unusable.setdefault(effect["status"].tobytes(), []).append(effect["name"])
    for subjects, names in left_out.items():
        if subjects:
            warn(
                f"left {counted(len(subjects), 'subject')} out of {listed(names)} for lack of a "
                f"condition, or of trials for a slope: {listed([*map(str, subjects)], 20)}"
            )
    reasons = {
        NO_SPREAD: "no spread, or dependent components, at {}",
        TOO_FEW_CURVES: "too few subjects at {}",
    }
    for status, names in unusable.items():
        if status.strip(b"\0"):
            _warn_of_gaps(grid, np.frombuffer(status, np.uint8), reasons, f" for {listed(names)}")
    if cell := next(filter(None, (effect["small_cell"] for effect in effects)), None):
        warn(
            f"too few subjects have {cell} for a covariance of their own (it takes 5, and more "
            "beside far larger or many groups), so false positives may be more common than the "
            "level says; rely on pairwise bands, or if the groups vary alike, use equal_var=True"
        )


def warn_of_unusable_bands(grid: Floats, flags: NDArray[np.bool_]) -> None:
    if flags.any():
        warn(f"some of these bands are unusable at {spans(grid, flags)}; see their usable")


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
