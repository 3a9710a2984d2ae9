"""The false positive rates that `calibrate` measured."""

from __future__ import annotations

import math
from dataclasses import dataclass

_EXCESS_IN_ERRORS = 3.0


@dataclass(frozen=True)
class IntervalRate:
    """The false positive rate from `start` to `stop`, both included, and its Monte Carlo error.

    `nominal` is the rate that the band promises not to exceed there.
    """

    start: float
    stop: float
    nominal: float
    rate: float
    error: float


@dataclass(frozen=True, repr=False)
class Calibration:
    """What `calibrate` measured.

    Attributes
    ----------
    rate, error
        The share of null samples whose band missed the true mean anywhere, and its Monte Carlo
        standard error.
    nominal
        The rate that the band promises: 1 minus its confidence level.
    intervals
        The same for each of the band's intervals: ``start``, ``stop``, ``nominal``, ``rate`` and
        ``error``.
    n_samples, residuals
        How many null samples there were, and of which kind.
    """

    rate: float
    error: float
    nominal: float
    intervals: tuple[IntervalRate, ...]
    n_samples: int
    residuals: str

    @property
    def holds(self) -> bool:
        """Whether no rate, overall or by interval, is over nominal by three Monte Carlo errors."""
        parts: list[Calibration | IntervalRate] = [self, *self.intervals]
        return not any(self._exceeds(part.rate, part.nominal) for part in parts)

    def _exceeds(self, rate: float, nominal: float) -> bool:
        error = math.sqrt(nominal * (1 - nominal) / self.n_samples)
        return rate > nominal + _EXCESS_IN_ERRORS * error

    def __repr__(self) -> str:
        rows: list[tuple[str, Calibration | IntervalRate]] = [("overall", self)]
        if len(self.intervals) > 1:
            rows += [(f"{part.start:.4g} to {part.stop:.4g}", part) for part in self.intervals]
        width = max(len(label) for label, _ in rows)
        lines = [f"False positives in {self.n_samples} null samples ({self.residuals} residuals)"]
        lines += [
            f"  {label:<{width}}  {part.rate:.4f} +/- {part.error:.4f}  nominal {part.nominal:.4f}"
            + ("  too high" if self._exceeds(part.rate, part.nominal) else "")
            for label, part in rows
        ]
        if self.residuals == "gaussian":
            lines.append("Gaussian samples do not show what skewed curves would do.")
        return "\n".join(lines)
