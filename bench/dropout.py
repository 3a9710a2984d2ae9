"""How often dropout is warned of, when curves end at random and when they end for their size.

python bench/dropout.py [--data FOLDER] [--samples 300]

At random, half of the curves end at a point that is drawn evenly. For their size, they end at the
first point past the first fifth of the grid at which they are among the population's top fifth.
Of the real populations it gives the highest rate of false warnings and the median of true ones.
"""

import argparse
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import populations

import fairband as fb

Ending = Callable[[np.ndarray, np.ndarray, np.random.Generator], np.ndarray]


def cut_after(x: np.ndarray, ends: np.ndarray) -> np.ndarray:
    return np.where(np.arange(x.shape[1]) > ends[:, None], np.nan, x)


def at_random(x: np.ndarray, _limit: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    return cut_after(x, rng.integers(1, 2 * x.shape[1], len(x)))


def for_size(x: np.ndarray, limit: np.ndarray, _rng: np.random.Generator) -> np.ndarray:
    is_past = (x > limit) & (np.arange(x.shape[1]) > x.shape[1] // 5)
    return cut_after(x, np.where(is_past.any(axis=1), is_past.argmax(axis=1), x.shape[1]))


def warned(population: np.ndarray, ending: Ending, design: str, n: int, samples: int) -> float:
    rng, count = np.random.default_rng(1), 0
    limit = np.quantile(population, 0.8, axis=0)
    for _ in range(samples):
        x, y = (ending(it, limit, rng) for it in rng.choice(population, (2, n)))
        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                if design == "mean":
                    fb.mean_band(x)
                else:
                    getattr(fb, f"{design}_band")(x, y)
            except ValueError:  # Too few curves are left for any band.
                continue
        count += any(getattr(it.message, "code", "") == "dropout" for it in caught)
    return count / samples


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--samples", type=int, default=300)
    args = parser.parse_args()
    gaussian = [fb.simulate.sample(2000, "gait", rng=1)]
    sources = {"Gaussian": gaussian, "real": [*populations.load(args.data).values()]}
    sizes = (10, 20, 60)
    print(f"| curves | band | end | {' | '.join(f'n = {n}' for n in sizes)} |")
    print(f"|---|---|---|{'--:|' * len(sizes)}")
    for name, known in sources.items():
        for design in ("mean", "paired", "difference"):
            for ending, worst in ((at_random, max), (for_size, np.median)):
                rates = (
                    worst([warned(it, ending, design, n, args.samples) for it in known])
                    for n in sizes
                )
                cells = " | ".join(f"{100 * rate:.1f}" for rate in rates)
                how = ending.__name__.replace("_", " ")
                print(f"| {name} | {design} | {how} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
