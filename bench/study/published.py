"""Set our figures beside the paper's, and judge each pair."""

from __future__ import annotations

import csv
import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from study.runner import Results
from study.scenarios import Scenario, alternative_key
from study.tally import SPANS, Estimate, Tally

FILES = ("paper_size.csv", "paper_power.csv", "paper_fragments.csv")

_SIZE_TOLERANCE = 0.006
_POWER_TOLERANCE = 0.03
_RELATIVE_WIDTH_TOLERANCE = 0.02
_MONTE_CARLO_ERRORS = 4


@dataclass(frozen=True)
class Cell:
    """One published figure and ours."""

    kind: str  # "size", "width" or "power"
    scenario: Scenario
    method: str
    event: str  # a span, an alternative, or "width"
    ours: Estimate
    published: float

    @property
    def difference(self) -> float:
        return self.ours.value - self.published

    @property
    def fixed_tolerance(self) -> float:
        if self.kind == "width":
            return _RELATIVE_WIDTH_TOLERANCE * self.published
        return _SIZE_TOLERANCE if self.kind == "size" else _POWER_TOLERANCE

    @property
    def tolerance(self) -> float:
        return max(self.fixed_tolerance, _MONTE_CARLO_ERRORS * self.ours.error)

    @property
    def agrees(self) -> bool:
        return abs(self.difference) <= self.tolerance + 1e-12  # both sides are short decimals


def compare(results: Results, folder: Path) -> list[Cell]:
    """Return a cell for every figure in the folder's `FILES` that the results cover."""
    cells = []
    for kind, scenario, method, event, figure in _figures(folder):
        if tally := results.get((scenario, method)):
            ours = tally.width() if kind == "width" else _rate(tally, event, figure)
            cells.append(Cell(kind, scenario, method, event, ours, figure))
    return cells


def _rate(tally: Tally, event: str, published: float) -> Estimate:
    """Take the error at the published rate: ours would be 0 whenever no sample, or all, reject."""
    error = math.sqrt(published * (1 - published) / tally.samples)
    return Estimate(tally.rate(event).value, error)


def _figures(folder: Path) -> Iterator[tuple[str, Scenario, str, str, float]]:
    sizes, powers, fragments = (_rows(folder / name) for name in FILES)
    for row in sizes:
        for event in (*SPANS, "width"):
            if row[event]:
                kind = "width" if event == "width" else "size"
                yield kind, _scenario(row), row["band"], event, float(row[event])
    for row in powers:
        yield "power", _scenario(row), row["band"], _alternative(row), float(row["power"])
    for row in fragments:
        kind, event = ("power", _alternative(row)) if float(row["delta"]) else ("size", "whole")
        yield kind, _scenario(row, fragments=True), row["band"], event, float(row["rejection"])


def _rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text().splitlines()))


def _scenario(row: dict[str, str], *, fragments: bool = False) -> Scenario:
    return Scenario(row["cov"].lower(), int(row["n"]), fragments)


def _alternative(row: dict[str, str]) -> str:
    return alternative_key(row["mean"].lower(), float(row["delta"]))
