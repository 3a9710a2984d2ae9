"""A sample of curves from a file, with the names that messages and figures give it."""

from __future__ import annotations

import os
import re
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from fairband import CurveFile
from fairband._output.wording import counted, quoted, shortened
from fairband._reading import FEWEST_SUBJECTS, Design, Records, Visits

from . import loading
from .designs import check_design, records_of

# The options that a band takes by itself if each subject was measured once.
INDEPENDENT_POINTS = {"method": "bonferroni", "intervals": 1, "min_count": FEWEST_SUBJECTS}


@dataclass(frozen=True)
class Sample:
    name: str  # What the flags call it, such as "sex=female" or "knee.csv".
    label: str  # What a reader would call it, such as "female" or "knee".
    curves: NDArray[np.float64]
    grid: NDArray[np.float64]
    ids: list[str] | None = None
    visits: Visits | None = None  # It has them if its curves are interpolated, or to be smoothed.
    is_smoothed: bool = False
    records: Records | None = None  # The labels of its curves, and of the trials behind them.
    rows: NDArray[np.intp] | None = None  # Which of the file's curves each one is.
    is_interpolated: bool = False  # Whether its curves join their visits by lines.

    @property
    def used(self) -> int:
        """How many of the curves have a value."""
        if self.is_smoothed and self.visits:
            return len(np.unique(self.visits.rows[~np.isnan(self.visits.values)]))
        return int((~np.isnan(self.curves)).any(axis=1).sum())

    def curve_name(self, row: int, conditions: Sequence[str] = ()) -> str:
        """As in "curve 'p03' (shoe=soft) of knee.csv", or "curve number 4 of knee.csv".

        It has the curve's `conditions`, and what else tells it from others with its id.
        """
        name = f"number {row + 1}" if self.ids is None else quoted(self.ids[row])
        labels = self._labels_of(row, conditions)
        if labels:
            name += f" ({', '.join(map(shortened, labels))})"
        return f"curve {name} of {shortened(self.name)}"

    def _labels_of(self, row: int, conditions: Sequence[str]) -> list[str]:
        if self.records is None or self.rows is None:
            return []
        records, curve = self.records, self.rows[row]
        alike = self.rows[[row]]
        if self.ids is not None:
            alike = self.rows[np.array(self.ids, object) == self.ids[row]]
        labels = []
        # Columns with few values come first, since they are the conditions and the trials.
        others = sorted(records.columns, key=lambda name: records.count([name]))
        for name in dict.fromkeys([*conditions, *others]):
            texts = np.array(records.texts(name), object)
            own = set(texts[records.curve == curve])
            if len(own) > 1:
                continue  # It differs among the trials that were averaged.
            (text,) = own
            still_alike = alike[np.isin(alike, records.curve[texts == text])]
            if name in conditions or len(still_alike) < len(alike):
                labels.append(f"{name}={text}")
                alike = still_alike
        return labels + [f"number {row + 1}"] * (len(alike) > 1)


def one_sample(args: Namespace) -> tuple[CurveFile, Sample]:
    data = loading.read(args)
    check_design(Design(records_of(data)))
    sample = whole_file(data, args)
    require_enough_curves(data.source, sample)
    return data, sample


def whole_file(data: CurveFile, args: Namespace) -> Sample:
    name = file_name(data)
    sample = sample_of(data, args, name, without_ending(name))
    # Nothing is paired here, so any ids will do to name a curve, even those without a heading.
    return replace(sample, ids=None if data.ids is None else list(data.ids))


def sample_of(
    data: CurveFile, args: Namespace, name: str, label: str, chosen: NDArray[np.bool_] | None = None
) -> Sample:
    """The `chosen` curves of a file, or all of them."""
    rows = np.arange(len(data.curves)) if chosen is None else np.flatnonzero(chosen)
    ids = list(data.ids[rows]) if data.ids is not None and data.id_name else None
    visits = data.visits
    if visits is None and args.smooth:
        visits = Visits.in_table(data.curves, data.grid)
    if visits is not None and chosen is not None:
        visits = visits.of(chosen, len(chosen))
    curves = data.curves if chosen is None else data.curves[rows]
    records = records_of(data).of_curves(rows)
    by_lines = any(step.kind == "interpolation" for step in data._steps)
    return Sample(name, label, curves, data.grid, ids, visits, args.smooth, records, rows, by_lines)


def are_measured_once(curves: NDArray[np.float64]) -> bool:
    """Whether no subject has two values, so that the points are independent."""
    return bool((np.count_nonzero(~np.isnan(curves), axis=1) <= 1).all())


def require_enough_curves(name: str, sample: Sample) -> None:
    count = sample.used
    if count < FEWEST_SUBJECTS:
        remedy = "; if it is one trial, give a file for each" if count == 1 else ""
        raise ValueError(
            f"{name} has {counted(count, 'curve')} with values, and a band needs at least "
            f"{FEWEST_SUBJECTS}{remedy}"
        )


def file_name(data: CurveFile) -> str:
    """The name of the file or folder, without its path."""
    return os.path.basename(data.source.rstrip("/\\"))


def without_ending(name: str) -> str:
    return re.sub(r"\.\w{1,4}(\.gz|\.xz)?$", "", name) or name
