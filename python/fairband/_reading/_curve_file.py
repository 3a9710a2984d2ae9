"""What `read_curves` returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fairband._output.calendar import calendar_of
from fairband._output.wording import counted, listed, plain, shortened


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
        if self.set_aside:
            lines.append(f"columns set aside: {listed(self.set_aside)}")
        return "\n  ".join([*lines, *self.notes])

    def __repr__(self) -> str:
        return f"<CurveFile {self}>"
