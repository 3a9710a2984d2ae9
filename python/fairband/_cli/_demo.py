"""The demo's curves."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ._samples import Sample


def demo_samples() -> tuple[NDArray[np.float64], Sample, Sample]:
    """Knee flexion in degrees: a small peak as the leg takes weight, and a large one in swing."""
    from fairband import simulate

    percent = np.linspace(0, 100, 101)
    rng = np.random.default_rng(1)

    def peak(centre: float, width: float) -> NDArray[np.float64]:
        return np.exp(-0.5 * ((percent - centre) / width) ** 2)

    def group(name: str, count: int, swing: float) -> Sample:
        noise = simulate.sample(count, covariance="gait", rng=rng)
        mean = 5 + 14 * peak(15, 8) + swing * peak(72, 11)
        return Sample(name, mean + 3.5 * noise / noise.std())

    return percent, group("patients", 20, 48), group("controls", 24, 56)
