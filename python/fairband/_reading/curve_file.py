"""What `read_curves` returns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairband._output.calendar import calendar_of
from fairband._output.wording import counted, listed, plain, shortened

from .records import Records


class Step(NamedTuple):
    """Something that was done to the data, and that changes what a result means."""

    kind: Literal["interpolation", "schedule", "unwrapping", "averaging", "omission"]
    note: str  # It continues the sentence "We ...".


class Visits(NamedTuple):
    """Measurements, each with the row of its curve. They are the arguments of `visits_band`."""

    rows: NDArray[np.integer[Any]]
    times: NDArray[np.float64]
    values: NDArray[np.float64]

    @staticmethod
    def in_table(curves: NDArray[np.float64], grid: NDArray[np.float64]) -> Visits:
        rows, points = np.nonzero(~np.isnan(curves))
        return Visits(rows, grid[points], curves[rows, points])

    @staticmethod
    def joined(parts: Sequence[Visits], sizes: Sequence[int]) -> Visits:
        """`sizes` counts the curves of each part."""
        rows, times, values = zip(*parts, strict=True)
        starts = np.cumsum(sizes) - sizes
        shifted = [own + start for own, start in zip(rows, starts, strict=True)]
        return Visits(*map(np.concatenate, (shifted, times, values)))

    def of(self, chosen: NDArray[Any], count: int) -> Visits:
        """Those of some of `count` curves, which are numbered anew."""
        numbers = np.full(count, -1, np.int32)
        numbers[chosen] = np.arange(len(numbers[chosen]))
        kept = numbers[self.rows] >= 0
        return Visits(numbers[self.rows[kept]], self.times[kept], self.values[kept])


@dataclass(frozen=True, eq=False, repr=False)
class CurveFile:
    """The curves of a file, and how they were read. ``print`` gives that account.

    Attributes
    ----------
    curves
        Shape ``(n, m)``: one curve a row whatever the file's layout, with NaN for missing cells.
        float64, unless the file stores float32, whose rounding must not pass for spread.
    grid
        Shape ``(m,)``, increasing. Even points on [0, 1] if ``has_grid`` is false.
    ids
        The name of each curve as text, or None if the file has none.
    groups
        The ``group`` column as text, or None if none was asked for.
    covariates
        The columns that describe the curves, by name: floats if numeric, otherwise text.
    layout
        ``"rows"``, ``"columns"`` or ``"long"``.
    source
        The file's name, with the sheet if the workbook has several.
    has_grid
        Whether the grid comes from the file or from an option.
    grid_name, value_name, id_name
        What the file calls the grid, the values and the ids; empty where it does not say.
    set_aside
        The columns that were not read as values.
    notes
        Everything else that the reader skipped, assumed or noticed.
    grid_kind
        ``"date"`` if the grid counts days since 1970-01-01, ``"time"`` if it counts hours since
        midnight, and otherwise empty.
    reason
        Why the file was taken to have this layout.
    design
        The columns that ``design`` named, in that order, and then the subject's.
    visits
        If ``curves`` were interpolated, what was measured: the ``rows`` of ``curves``, ``times``
        and ``values``, as `visits_band` takes them. Otherwise None.
    """

    curves: NDArray[np.float64]
    grid: NDArray[np.float64]
    ids: NDArray[np.object_] | None
    groups: NDArray[np.object_] | None
    covariates: Mapping[str, NDArray[Any]]
    layout: str
    source: str
    has_grid: bool
    grid_name: str
    value_name: str
    id_name: str
    set_aside: tuple[str, ...]
    notes: tuple[str, ...]
    grid_kind: str = ""
    reason: str = ""
    design: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    visits: Visits | None = None
    # The steps of preparation. Each has its sentence among the notes.
    _steps: tuple[Step, ...] = field(default=(), kw_only=True)
    # The labels before any averaging, for the check of the design. Stored files may lack them.
    _records: Records | None = field(default=None, kw_only=True)

    def __str__(self) -> str:
        count, points = self.curves.shape
        layout = "long form" if self.layout == "long" else self.layout
        calendar = calendar_of(self.grid, self.grid_kind)
        grid = " to ".join(calendar(end) if calendar else f"{end:g}" for end in self.grid[[0, -1]])
        if not self.has_grid:
            grid += " (the file has none)"
        elif self.grid_name:
            grid += f" ({shortened(self.grid_name)})"
        missing = counted(int(np.isnan(self.curves).sum()), "missing cell")
        lines = [
            f"{plain(self.source)}: {counted(count, 'curve')} in {layout}, {points} points",
            f"grid {grid}; {missing}",
        ]
        return "\n  ".join([*lines, *self._remarks()])

    def _remarks(self) -> list[str]:
        """The lines of the account that follow the counts and the grid."""
        set_aside = [f"columns set aside: {listed(self.set_aside)}"] if self.set_aside else []
        return [*set_aside, *self.notes]

    def __repr__(self) -> str:
        return f"<CurveFile {self}>"
