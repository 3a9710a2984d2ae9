"""What a command found, ready for any kind of output."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fairband import _spelling
from fairband._output import formats
from fairband._output.power_table import PowerTable

if TYPE_CHECKING:
    from fairband import (
        Band,
        BandTest,
        Equivalence,
        ExactTest,
        Family,
        PairwiseTests,
        Power,
        SampleSize,
        Study,
    )

    from .new_curves import CheckedCurves
    from .remarks import Reader
    from .samples import Sample
    from .titles import AxisNames, Titles

_Columns: TypeAlias = list[tuple[str, NDArray[Any]]]


@dataclass
class Outcome(ABC):
    titles: Titles
    axis_names: AxisNames
    samples: list[Sample]  # The curves behind the result. A table of estimates has none.
    grid: NDArray[np.float64]

    normality: ExactTest | None = field(default=None, kw_only=True)
    residuals_name: str | None = field(default=None, kw_only=True)  # for the paragraph on those

    def to_json(self, warnings: Sequence[str]) -> str:
        """That of the main result, whose `from_json` passes over the further keys."""
        record = self._own_record()
        if self.normality is not None:
            record["normality"] = _record_of(self.normality)
        return formats.to_json(record | {"warnings": [*warnings]})

    def table(self) -> _Columns:
        if self.normality is None:
            return self._own_table()
        return self._own_table() + _columns_of("normality", self.normality)

    def results(self) -> list[Any]:
        """What to show. Each is text, or prints and has a `_repr_html_`."""
        return [*self._own_results(), *self._further_tests()]

    def paragraph(self) -> str:
        further = [test.describe(self.residuals_name) for test in self._further_tests()]
        return " ".join([self._own_paragraph(), *further])

    def conclusions(self) -> list[Any]:
        """The results that a flag asked for, and that JSON or CSV has no place for."""
        return [*self._own_conclusions(), *self._further_tests()]

    def summary(self, reader: Reader) -> str:
        return "\n\n".join([self.titles.for_terminal, *map(reader.text, self.results())]) + "\n"

    def _further_tests(self) -> list[ExactTest]:
        return [] if self.normality is None else [self.normality]

    # Each kind of outcome gives the same five things for its own analysis.

    @abstractmethod
    def _own_record(self) -> formats.Record:
        """What the JSON holds of the main result."""

    @abstractmethod
    def _own_table(self) -> _Columns: ...

    @abstractmethod
    def _own_results(self) -> list[Any]: ...

    @abstractmethod
    def _own_paragraph(self) -> str: ...

    @abstractmethod
    def _own_conclusions(self) -> list[Any]: ...


def _columns_of(name: str, part: Any) -> _Columns:
    """Those of one part of an outcome, named as in "group critical"."""
    return [(f"{name} {key}", values) for key, values in part.to_dict().items() if key != "grid"]


def _record_of(result: Any) -> formats.Record:
    record: formats.Record = formats.from_json(result.to_json())
    return record


def _peak_of(band: Band, name: str) -> str:
    """As in "The correlation peaks at 0.705, at 60 (band: 0.242 to 0.907)"."""
    at = int(np.argmax(np.where(band.usable, np.abs(band.estimate), -1)))
    place = _spelling.current().place(band.grid[at], f"{band.grid[at]:.4g}")
    limits = f"{band.lower[at]:.3g} to {band.upper[at]:.3g}"
    return f"The {name} peaks at {band.estimate[at]:.3g}, at {place} (band: {limits})."


@dataclass
class BandOutcome(Outcome):
    band: Band
    subject: str  # What the paragraph says that the band is for.
    null: float | NDArray[np.float64] | None = None  # It is None if figures leave it out.
    margin: float | None = None
    relation: str = ""  # For a slope or a correlation, what its axis is called.
    findings: list[BandTest | Equivalence] = field(default_factory=list)
    checked: CheckedCurves | None = None
    # The columns that --null, --margin and --check add to the band's table.
    extra_columns: _Columns = field(default_factory=list)

    def _own_record(self) -> formats.Record:
        return _record_of(self.band)

    def _own_table(self) -> _Columns:
        return [*self.band.to_dict().items(), *self.extra_columns]

    def _own_results(self) -> list[Any]:
        peak = [_peak_of(self.band, "correlation")] if self.band.estimand == "correlation" else []
        return [self.band, *peak, *self._answers()]

    def _own_paragraph(self) -> str:
        sentences = [self.band.describe(self.subject)]
        sentences += [finding._findings_text() for finding in self.findings]
        if self.checked:
            sentences.append(f"{self.checked.headline()}.")
        return " ".join(sentences)

    def _own_conclusions(self) -> list[Any]:
        # A band is tested against 0 even if no flag asks for it.
        is_asked_for = bool(self.extra_columns)
        return self._answers() if is_asked_for else []

    def _answers(self) -> list[Any]:
        checks = [self.checked.text()] if self.checked else []
        return [*self.findings, *checks]


@dataclass
class PermutationOutcome(Outcome):
    test: ExactTest
    subject: str  # What the paragraph says was tested.

    def _own_record(self) -> formats.Record:
        return _record_of(self.test)

    def _own_table(self) -> _Columns:
        return list(self.test.to_dict().items())

    def _own_results(self) -> list[Any]:
        return [self.test]

    def _own_paragraph(self) -> str:
        return self.test.describe(self.subject)

    def _own_conclusions(self) -> list[Any]:
        return [self.test]


@dataclass
class StudyOutcome(Outcome):
    study: Study
    # Each with what its members are: "slopes", "correlations" or "comparisons".
    families: list[tuple[str, Family | PairwiseTests]]

    @property
    def parts(self) -> list[Study | Family | PairwiseTests]:
        return [self.study, *(family for _, family in self.families)]

    def _own_record(self) -> formats.Record:
        record = _record_of(self.study)
        for kind, family in self.families:
            record.setdefault(f"families_of_{kind}", []).append(_record_of(family))
        return record

    def _own_table(self) -> _Columns:
        """Each effect's columns, and then each slope's and each comparison's."""
        parts: list[tuple[str, Any]] = list(self.study.effects.items())
        for _, family in self.families:
            parts += family.labelled.items()
        columns = [("grid", self.grid)]
        for name, part in parts:
            columns += _columns_of(name, part)
        return columns

    def _own_results(self) -> list[Any]:
        return [self.study, *self._own_conclusions()]

    def _own_paragraph(self) -> str:
        return " ".join(it if isinstance(it, str) else it.describe() for it in self._own_results())

    def _own_conclusions(self) -> list[Any]:
        results: list[Any] = []
        for kind, family in self.families:
            results.append(family)
            if kind == "correlations":
                bands: dict[str, Any] = family.labelled
                results += [_peak_of(band, label) for label, band in bands.items()]
        return results


@dataclass
class PowerOutcome(Outcome):
    curve: list[Power]  # The power at each size.
    found: SampleSize | None  # It is None if --n gave the sizes.
    remarks: list[str] = field(default_factory=list)  # Sentences without which the sizes mislead.

    @property
    def records(self) -> list[dict[str, Any]]:
        return [power._record() for power in self.curve]

    def _own_record(self) -> formats.Record:
        size = {"target": self.found.target, "sizes": self.found.sizes} if self.found else None
        return {"sample_size": size, "curve": self.records}

    def _own_table(self) -> _Columns:
        columns = PowerTable(self.records).columns()
        return [(name, np.array(values)) for name, values in columns.items()]

    def _own_results(self) -> list[Any]:
        return [self.found or PowerTable(self.records), *self.remarks]

    def _own_paragraph(self) -> str:
        return " ".join([(self.found or self.curve[-1]).describe(), *self.remarks])

    def _own_conclusions(self) -> list[Any]:
        return self._own_results()
