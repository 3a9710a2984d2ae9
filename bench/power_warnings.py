"""How often a plan warns that its power is owed to points with next to no spread.

python bench/power_warnings.py [--data FOLDER] [--samples 40]

Each pilot has 12 curves. The effect is constant, and 0.8 of the median standard deviation. "Least
spread" is the population's smallest standard deviation over that median.
"""

import argparse
import warnings
from pathlib import Path

import numpy as np
import populations

import fairband as fb


def warned(population: np.ndarray, samples: int) -> float:
    rng, count = np.random.default_rng(1), 0
    effect = 0.8 * np.median(population.std(axis=0))
    for _ in range(samples):
        pilot = rng.choice(population, min(12, len(population)), replace=False)
        with warnings.catch_warnings(record=True, action="always") as caught:
            fb.sample_size(effect, like=pilot, n_samples=200, rng=rng, workers=1)
        count += any(getattr(it.message, "code", "") == "quiet_points" for it in caught)
    return count / samples


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--samples", type=int, default=40)
    args = parser.parse_args()
    known = {f"Gaussian, {it}": fb.simulate.sample(2000, it, rng=1) for it in ("gait", "wiggly")}
    known["Gaussian, pinched at the end"] = known["Gaussian, gait"] * np.minimum(
        np.linspace(20, 0, 101) + 0.05, 1
    )
    print("| pilot | least spread | warned |\n|---|--:|--:|")
    for name, population in (known | populations.load(args.data)).items():
        spreads = population.std(axis=0)
        least = spreads[spreads > 0].min() / np.median(spreads)
        print(
            f"| {name} | {least:.2f} | {100 * warned(population, args.samples):.0f} |", flush=True
        )


if __name__ == "__main__":
    main()
