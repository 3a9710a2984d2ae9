"""What a command found, ready for any kind of output."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._wording import in_flags

if TYPE_CHECKING:
    from fairband import Band, Family, Study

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

    @property
    def grid(self) -> NDArray[np.float64]:
        return self.band.grid

    def to_json(self) -> str:
        return self.band.to_json()

    def table(self) -> list[tuple[str, NDArray[Any]]]:
        return [*self.band.to_dict().items(), *self.columns]

    def aside(self) -> list[str]:
        """The conclusions that a flag asked for, which JSON and CSV have no place for."""
        return self.findings if self.columns else []

    def summary(self) -> str:
        return "\n\n".join([self.title, self._band_summary(), *self.findings]) + "\n"

    def _band_summary(self) -> str:
        """Only its notes name options; its facts may hold the user's own words."""
        facts, *notes = str(self.band).split("\n\n")
        return "\n\n".join([facts, *map(in_flags, notes)])


@dataclass
class StudyReport:
    title: str
    study: Study
    families: list[Family]  # Slopes, and pairwise differences.
    grid_name: str
    value_name: str

    @property
    def grid(self) -> NDArray[np.float64]:
        return self.study.grid

    def to_json(self) -> str:
        return self.study.to_json()

    def table(self) -> list[tuple[str, NDArray[Any]]]:
        """Each effect's columns, and then each band's, named as in "group critical"."""
        results = [*self.study.effects.items()]
        parts = [(name, effect.to_dict()) for name, effect in results]
        parts += [
            (name, band.to_dict()) for it in self.families for name, band in it.labelled.items()
        ]
        columns = [(f"{name} {key}", part[key]) for name, part in parts for key in [*part][1:]]
        return [("grid", self.grid), *columns]

    def aside(self) -> list[str]:
        return [*map(str, self.families)]

    def summary(self) -> str:
        return "\n\n".join([self.title, str(self.study), *self.aside()]) + "\n"
