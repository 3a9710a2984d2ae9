"""The labels along one axis, and the positions that they state."""

from __future__ import annotations

import contextlib
import re
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

# Of a step. Times at 120 Hz that are printed in milliseconds lie up to 0.08 of a step off.
_ROUNDING = 0.1
_NUMBERED = r"(?s)(.*?)(-?(?:\d+(?:[.,]\d+)?|(?<![^-\s])\.\d+)(?:e[-+]\d\d?)?)(\D*)"
_LONGEST_NUMBERED = 100


class Scale(NamedTuple):
    """What labels say of where their points lie. A label that is unlike the others is at NaN."""

    kind: Literal["numbers", "times", "measures", "numbered", "names"]
    """As in 1.5 or "1.5"; a date or a duration; "900 nm"; "week4"; and anything else."""
    positions: NDArray[np.float64]
    unit: str | None = None


class Labels:
    """The `values` along an axis called `name`. There are none if the axis has only its name."""

    def __init__(self, values: Any, name: object = None) -> None:
        self.levels: int = getattr(values, "nlevels", 1)
        self.values: NDArray[Any] = np.asarray(values)
        self.name = name if isinstance(name, str) else None
        self.across: Labels | None = None
        """The other axis of square data, whose shape cannot show that the two are swapped."""
        self.is_grid = False
        """Whether these are the grid itself, where even 0, 1, 2 are positions."""
        self.binding = True
        """Whether it is an error if they are numbers that cannot be the grid."""

    @cached_property
    def keys(self) -> list[Any]:
        """Values that are equal where the labels are, with None for a missing one."""
        if self.values.dtype.kind in "mM":  # whose tolist depends on the unit
            return list(self.values.astype(f"{self.values.dtype.kind}8[us]").tolist())
        keys: list[Any] = self.values.tolist()
        if self.values.dtype.kind in "iufU" and (self.values == self.values).all():
            return keys
        return [None if is_missing(key) else key for key in keys]

    @cached_property
    def scale(self) -> Scale:
        if self.values.dtype.kind in "fiu" and self.values.size:
            return Scale("numbers", self.values.astype(np.float64))
        names = Scale("names", np.full(self.values.size, np.nan))
        return _numbers(self.keys) or _times(self.values) or _numbered(self.keys) or names

    @property
    def title(self) -> str | None:
        """The name of the grid that they give."""
        return ", ".join(filter(None, (self.name, self.scale.unit))) or None

    @property
    def are_default(self) -> bool:
        """Whether they are 0, 1, 2, as on any table that was given no labels."""
        kind, positions, _ = self.scale
        counts = kind == "numbers" and np.array_equal(positions, np.arange(positions.size))
        return counts and not self.is_grid

    @property
    def may_be_row_numbers(self) -> bool:
        """As on a Series that was cut from a long table."""
        return self.name is None and self.values.dtype.kind in "iu"

    @property
    def increase(self) -> bool:
        return bool((np.diff(self.scale.positions) > 0).all())

    @property
    def are_even(self) -> bool:
        positions = self.scale.positions
        return self.lie_at(np.linspace(positions[0], positions[-1], positions.size))

    def lie_at(self, places: NDArray[np.float64], *, in_any_order: bool = False) -> bool:
        """Whether their positions are `places`, but for rounding."""
        own = self.scale.positions
        if own.size < 2 or not (np.isfinite(own).all() and np.isfinite(places).all()):
            return False
        gaps = np.sort(own) - np.sort(places) if in_any_order else own - places
        return bool(abs(gaps).max() <= _ROUNDING * np.diff(np.sort(places)).min())


def is_missing(label: Any) -> bool:
    try:
        return label is None or label is np.ma.masked or bool(label != label)
    except TypeError:  # pandas.NA
        return True


def _lasts(label: Any) -> bool:
    return hasattr(label, "total_seconds")


def _times(values: NDArray[Any]) -> Scale | None:
    """Dates and periods as days since the first, durations as seconds, clock times as hours."""
    if values.dtype.kind == "m":
        return Scale("times", values / np.timedelta64(1, "s"), "seconds")
    if values.dtype.kind == "M" and values.size:
        values = values + np.timedelta64(0, "s")  # months have no fixed length
        days = (values - values[0]) / np.timedelta64(1, "D")
        return Scale("times", days, f"days since {np.datetime_as_string(values[0], 'auto')}")
    starts: list[Any] = [
        getattr(label, "start_time", label) for label in values
    ]  # that of a Period
    first = next((start for start in starts if hasattr(start, "isoformat") or _lasts(start)), None)
    if first is None:
        return None
    if _lasts(first):
        unit = "seconds"
    elif hasattr(first, "day"):
        unit = f"days since {first.isoformat().removesuffix('T00:00:00')}"
    else:
        unit = "hours"
    positions = np.full(values.size, np.nan)
    for k, label in enumerate(starts):
        with contextlib.suppress(AttributeError, TypeError):
            if unit == "seconds":
                positions[k] = label.total_seconds()
            elif unit == "hours":
                seconds = label.second + label.microsecond / 1e6
                positions[k] = label.hour + label.minute / 60 + seconds / 3600
            else:
                positions[k] = (label - first).total_seconds() / 86400
    return Scale("times", positions, unit)


def _numbers(keys: list[Any]) -> Scale | None:
    """A CSV header's '1.5' is a number, and '1_5' is not."""
    numbers = np.full(len(keys), np.nan)
    for k, key in enumerate(keys):
        try:
            numbers[k] = np.nan if "_" in str(key) else float(key)
        except (TypeError, ValueError):
            continue
    return None if np.isnan(numbers).all() else Scale("numbers", numbers)


def _numbered(keys: list[Any]) -> Scale | None:
    """Texts that differ only by a number or a date, if most of the labels are such."""
    texts = [key if isinstance(key, str) and len(key) < _LONGEST_NUMBERED else "" for key in keys]
    if texts and all(re.fullmatch(r"\d{4}-\d\d-\d\d([ T][\d:.]+)?", text) for text in texts):
        with contextlib.suppress(ValueError):
            return Scale("numbered", np.array(texts, "M8[us]").astype(np.float64) / 86400e6)
    pattern = re.compile(_NUMBERED)
    matches = [pattern.fullmatch(text.replace("\N{MINUS SIGN}", "-")) for text in texts]
    forms = [(match[1], match[3]) for match in matches if match]
    if len(set(forms)) != 1 or 2 * len(forms) <= len(keys):
        return None
    numbers = np.array([float(m[2].replace(",", ".")) if m else np.nan for m in matches])
    stem = forms[0][0]
    # The dash of "day-1, day-2" is a hyphen; that of "t-10, t-5, t0" is a sign.
    if stem and np.signbit(numbers[~np.isnan(numbers)]).all():
        numbers = -numbers
    return Scale("numbered" if stem else "measures", numbers)
