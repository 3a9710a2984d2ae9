"""What a command found, ready for any kind of output."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._wording import in_flags

if TYPE_CHECKING:
    from fairband import Band

    from ._samples import Sample


@dataclass
class Report:
    title: str
    band: Band
    samples: list[Sample]  # The curves behind the band.
    grid_name: str = ""
    value_name: str = ""
    null: float | NDArray[np.float64] | None = None  # To draw.
    margin: float | None = None
    checked: Sample | None = None
    findings: list[str] = field(default_factory=list)
    columns: list[tuple[str, NDArray[Any]]] = field(default_factory=list)  # Beside the band's.

    def summary(self) -> str:
        return "\n\n".join([self.title, self._band_summary(), *self.findings]) + "\n"

    def _band_summary(self) -> str:
        """Only its notes name options; its facts may hold the user's own words."""
        facts, *notes = str(self.band).split("\n\n")
        return "\n\n".join([facts, *map(in_flags, notes)])
