"""Count what a method rejects on a stack of null samples."""

from __future__ import annotations

import math
import warnings
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

import fairband as fb
from study.methods import Method
from study.scenarios import GRID, Scenario

ALPHA = 0.05
# The paper's closed quarters and halves, as grid indices: a knot belongs to both its sides.
QUARTERS = {f"q{j + 1}": slice(25 * j, 25 * j + 26) for j in range(4)}
SPANS = QUARTERS | {"h1": slice(0, 51), "h2": slice(50, 101), "whole": slice(None)}

Sums = dict[str, float]
Stack = NDArray[np.float64]


@dataclass(frozen=True)
class Estimate:
    """A Monte Carlo mean and its standard error."""

    value: float
    error: float


@dataclass(frozen=True)
class Tally:
    """Sums over samples: rejections by span and by alternative, and the bands' mean widths."""

    sums: Sums

    def __add__(self, other: Tally) -> Tally:
        total: Counter[str] = Counter()
        total.update(self.sums)
        total.update(other.sums)
        return Tally(dict(total))

    @property
    def samples(self) -> int:
        return int(self.sums["samples"])

    def rate(self, event: str = "whole") -> Estimate:
        """Return the rejection rate on a span in `SPANS`, or under an `alternative_key`."""
        rate = self.sums[event] / self.samples
        return Estimate(rate, math.sqrt(rate * (1 - rate) / self.samples))

    def width(self) -> Estimate:
        """Return the width, averaged over the grid and the samples."""
        mean = self.sums["width"] / self.samples
        variance = max(self.sums["squared width"] / self.samples - mean**2, 0.0)
        return Estimate(mean, math.sqrt(variance / self.samples))


def score(stack: Stack, scenario: Scenario, method: Method, rng: np.random.Generator) -> Tally:
    """Tally one method on a stack of the scenario's samples."""
    options = dict(method.options)
    if "n_resamples" in options:
        options["rng"] = rng
    if not method.gives_band:
        return _tally_tests(stack, {"whole": np.zeros(GRID.size)} | scenario.departures, options)
    widening = math.sqrt(scenario.n / (scenario.n - 1)) if method.widened else 1.0
    # A plan repeats its resampling draws, so each stack gets a new one.
    return _tally_bands(stack, scenario.departures, fb.Plan(GRID, **options), widening)


def _tally_bands(
    stack: Stack, departures: dict[str, Stack], plan: fb.Plan, widening: float
) -> Tally:
    with warnings.catch_warnings():
        # Now and then too few fragments cover a point; the band leaves it untested.
        warnings.simplefilter("ignore", fb.BandWarning)
        bands = plan.mean_bands(stack)
    reach = np.where(bands.usable, widening * (bands.upper - bands.estimate), np.inf)
    width = 2 * reach.mean(axis=1, where=bands.usable)
    sums = {"samples": len(stack), "width": width.sum(), "squared width": (width**2).sum()}

    missed = np.abs(bands.estimate) > reach
    for name, span in SPANS.items():
        sums[name] = missed[:, span].any(axis=1).sum()
    # Adding a curve to the sample adds it to the band, so one band serves every alternative.
    for key, departure in departures.items():
        sums[key] = (np.abs(bands.estimate + departure) > reach).any(axis=1).sum()
    return Tally({key: float(value) for key, value in sums.items()})


def _tally_tests(stack: Stack, departures: dict[str, Stack], options: dict[str, Any]) -> Tally:
    """Interval-wise testing has no band to shift, so it runs again for each alternative."""
    sums = {"samples": float(len(stack))}
    for key, departure in departures.items():
        tests = (fb.interval_wise_test(x + departure, **options) for x in stack)
        sums[key] = float(sum(test.pvalues.min() < ALPHA for test in tests))
    return Tally(sums)
