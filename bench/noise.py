"""False positives of both roughness estimators under measurement noise and scattered holes.

python bench/noise.py
"""

import warnings

import numpy as np

import fairband as fb

SAMPLES, CHUNK = 10_000, 500
GRID = np.linspace(0, 1, 101)
FLAWS = [("noise", 0.1), ("noise", 0.3), ("noise", 0.6), ("holes", 0.02), ("holes", 0.1)]


def rates(n: int, flaw: str, amount: float) -> np.ndarray:
    rng = np.random.default_rng(0)
    plans = [fb.Plan(GRID), fb.Plan(GRID, roughness="adjacent")]
    misses = np.zeros(2)
    for _ in range(SAMPLES // CHUNK):
        x = fb.simulate.sample(CHUNK * n, "wiggly", rng=rng).reshape(CHUNK, n, GRID.size)
        if flaw == "noise":
            x += amount * rng.standard_normal(x.shape)
        else:
            x[rng.random(x.shape) < amount] = np.nan
        batches = [plan.mean_bands(x) for plan in plans]
        misses += [((b.lower > 0) | (b.upper < 0)).any(axis=1).sum() for b in batches]
    return misses / SAMPLES


def main() -> None:
    warnings.simplefilter("ignore", fb.BandWarning)
    print(
        "| flaw | central, n = 15 | adjacent | central, n = 60 | adjacent |\n|---|--:|--:|--:|--:|"
    )
    for flaw, amount in FLAWS:
        cells = (f"{rate:.3f}" for n in (15, 60) for rate in rates(n, flaw, amount))
        name = (
            f"noise of {amount} sd" if flaw == "noise" else f"{100 * amount:g} % of cells missing"
        )
        print(f"| {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
