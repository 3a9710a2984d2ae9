"""How often 95 % bands for Cohen's d miss, as Markdown tables.

python bench/effect_size_levels.py [--data FOLDER] [--samples 1000]

The real data sets serve as populations, shifted so that d is the same at every point.
Square brackets say how often a band warned of skew.
"""

import argparse
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import populations

import fairband as fb

Draw = Callable[[int, np.random.Generator], np.ndarray]  # curves with mean 0 and spread 1

GRID = np.linspace(0, 1, 31)
SIZES = (0.0, 0.5, 1.0, 2.0, 3.0)
DESIGNS = {
    "one sample of 8": (8,),
    "one sample of 40": (40,),
    "15 pairs": (15, "paired"),
    "groups of 10 and 10": (10, 10),
    "groups of 8 and 30": (8, 30),
}


def gaussian(count: int, rng: np.random.Generator) -> np.ndarray:
    return fb.simulate.sample(count, grid=GRID, rng=rng)


def resampling(curves: np.ndarray) -> Draw:
    curves = curves[:, curves.std(axis=0) > 0]
    curves = curves[:, :: -(-curves.shape[1] // GRID.size)]
    scores = (curves - curves.mean(axis=0)) / curves.std(axis=0)
    return lambda count, rng: scores[rng.integers(len(scores), size=count)]


def misses(draw: Draw, design: tuple, d: float, samples: int, **options: float) -> list[float]:
    """The shares of samples whose band misses, and that come with a warning of skew."""
    rng, counts = np.random.default_rng(1), np.zeros(2)
    for _ in range(samples):
        x, y = d + draw(design[0], rng), None
        if "paired" in design:
            y = 2 * draw(design[0], rng)
            x += y
        elif len(design) > 1:
            y = draw(design[1], rng)
        with warnings.catch_warnings(record=True, action="always") as said:
            band = fb.effect_size_band(x, y, paired="paired" in design, **options)
        counts += [not band.contains(d), any("skewed" in str(it.message) for it in said)]
    return list(counts / samples)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--samples", type=int, default=1000)
    args = parser.parse_args()

    def table(columns: dict[str, tuple], rows: dict[str, tuple]) -> None:
        print(f"\n| | {' | '.join(columns)} |\n|---|{'--:|' * len(columns)}")
        for name, row in rows.items():
            rates = (misses(*row, *column, args.samples) for column in columns.values())
            cells = (f"{100 * missed:.1f} [{100 * warned:.0f}]" for missed, warned in rates)
            print(f"| {name} | {' | '.join(cells)} |", flush=True)

    table({f"d = {d:g}": (d,) for d in SIZES}, {it: (gaussian, DESIGNS[it]) for it in DESIGNS})
    columns = {f"20 curves, d = {d:g}": ((20,), d) for d in (0.5, 3)}
    columns |= {f"20 and 20, d = {d:g}": ((20, 20), d) for d in (0.5, 3)}
    table(columns, {name: (resampling(x),) for name, x in populations.load(args.data).items()})


if __name__ == "__main__":
    main()
