"""What the simulated samples look like."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fairband import simulate

GRID = np.linspace(0.0, 1.0, 101)
PAPER_PROCESSES = ("cov1", "cov2", "cov3")
PROCESSES = (*simulate.COVARIANCES, "white noise", "heavy tails", "mild skew", "strong skew")

_LOG_SD = {"mild skew": 0.3, "strong skew": 1.0}  # log-normal skewness 0.95 and 6.2
_SMALL_SHIFTS = (0.02, 0.04, 0.06, 0.08, 0.1)
_SHIFTS = {15: (0.05, 0.15, 0.25, 0.35, 0.45), 100: _SMALL_SHIFTS, 500: _SMALL_SHIFTS}


def alternative_key(mean: str, delta: float) -> str:
    return f"{mean} {delta:g}"


@dataclass(frozen=True)
class Scenario:
    """Samples of `n` curves with mean 0 from one of `PROCESSES`, complete or in fragments."""

    process: str
    n: int
    fragments: bool = False

    @property
    def key(self) -> str:
        return f"{self.process.replace(' ', '-')}-n{self.n}" + "-fragments" * self.fragments

    @property
    def alternatives(self) -> list[tuple[str, float]]:
        """The (mean, delta) pairs at which the paper reports power for this scenario."""
        shifts = _SHIFTS.get(self.n, ()) if self.process in PAPER_PROCESSES else ()
        return [(mean, delta) for mean in simulate.MEANS for delta in shifts]

    @cached_property
    def departures(self) -> dict[str, NDArray[np.float64]]:
        """The true mean minus the null mean, by `alternative_key`."""
        null = simulate.mean_curve()
        return {
            alternative_key(mean, delta): simulate.mean_curve(mean, delta) - null
            for mean, delta in self.alternatives
        }

    def draw(self, samples: int, rng: np.random.Generator) -> NDArray[np.float64]:
        """Return a stack of samples, (samples, n, m)."""
        rows = samples * self.n
        if self.process == "white noise":
            curves = rng.standard_normal((rows, GRID.size))
        elif self.process == "heavy tails":
            curves = simulate.sample(rows, "gait", df=3, rng=rng)
        elif self.process in _LOG_SD:
            sd = _LOG_SD[self.process]
            curves = np.exp(sd * simulate.sample(rows, "gait", rng=rng)) - np.exp(sd**2 / 2)
        else:
            curves = simulate.sample(rows, self.process, rng=rng)
        if self.fragments:
            curves = simulate.fragment(curves, rng=rng)
        return curves.reshape(samples, self.n, GRID.size)
