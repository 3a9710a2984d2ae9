"""The bands of many samples, as arrays."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from fairband._inputs.arrays import Floats
from fairband._output.wording import counted

if TYPE_CHECKING:
    from numpy.typing import NDArray


@dataclass(frozen=True, eq=False, repr=False)
class Bands:
    """The bands of k samples. All but `grid`, `knots` and `shares` are (k, m), and as in `Band`."""

    estimate: Floats
    stderr: Floats
    lower: Floats
    upper: Floats
    critical: Floats
    usable: NDArray[np.bool_]
    grid: Floats
    knots: Floats
    shares: Floats
    _bent: tuple[Floats, ...] = ()

    @property
    def critical_lower(self) -> Floats:
        return self._bent[0] if self._bent else self.critical

    @property
    def critical_upper(self) -> Floats:
        return self._bent[1] if self._bent else self.critical

    def __len__(self) -> int:
        return len(self.estimate)

    def __repr__(self) -> str:
        return f"<{counted(len(self), 'band')} on {self.grid.size} points>"
