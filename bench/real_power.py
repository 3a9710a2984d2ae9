"""False positives, power and width of four tests on real curves, as Markdown tables.

python bench/real_power.py [--data FOLDER] [--samples 1000]

Each data set is a population, less its mean. Both samples are drawn from it with replacement, and
the first may be stretched. For the power, a bump is added to the first sample, and a finding counts
only if it lies within the bump.
"""

import argparse
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import populations
from real_curves import spm_half_width

import fairband as fb

TESTS = ("default", "`tight`", "permutation", "spm1d")
BUMP_WIDTH = 0.06  # The standard deviation of its bell, as a part of the domain.


@dataclass(frozen=True)
class Design:
    title: str
    sizes: tuple[int, int]
    height: float  # of the bump, in the root mean square of the two samples' deviations
    stretch: float = 1
    paired: bool = False


TABLES = [
    [Design("10 pairs", (10, 10), 2, paired=True), Design("10 and 10", (10, 10), 2)],
    [Design("4 and 4", (4, 4), 4), Design("4 and 4, threefold spread", (4, 4), 4, stretch=3)],
    [
        Design("10 and 10, threefold spread", (10, 10), 2, stretch=3),
        Design("8 and 24, threefold spread", (8, 24), 2, stretch=3),
    ],
]


def sample_of(population: np.ndarray, n: int, rng: np.random.Generator) -> np.ndarray:
    """A sample that is one curve over and over is drawn again, since no test takes it."""
    while True:
        rows = rng.integers(len(population), size=n)
        if np.ptp(rows) > 0:
            return population[rows]


def half_widths(design: Design, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The difference that each test needs at each point, and whether that is usable for all."""
    band_of = fb.paired_band if design.paired else fb.difference_band
    default, tight = band_of(x, y), band_of(x, y, tight=True)
    exact = fb.permutation_test(x, y, paired=design.paired, n_resamples=999)
    # spm1d refuses a point at which either sample has no spread.
    usable = default.usable & (np.ptp(x, axis=0) > 0) & (np.ptp(y, axis=0) > 0)
    pooled = default if design.paired else fb.difference_band(x, y, equal_var=True, shape="step")
    name = "ci_pairedsample" if design.paired else "ci_twosample"
    spm = spm_half_width(name, [x[:, usable], y[:, usable]], pooled.stderr[usable])
    ours = [(test.critical * default.stderr)[usable] for test in (default, tight, exact)]
    return np.array([*ours, spm]), usable


def measure(design: Design, population: np.ndarray, count: int, seed: list[int]) -> np.ndarray:
    """For each test, a row of its false positives, its power and its width over the default's."""
    rng = np.random.default_rng(seed)
    distance = (np.linspace(0, 1, population.shape[1]) - 0.5) / BUMP_WIDTH
    deviation = population.std(axis=0) * np.sqrt((1 + design.stretch**2) / 2)
    bump, in_bump = design.height * deviation * np.exp(-(distance**2) / 2), abs(distance) <= 2
    false, found, widths = [], [], []
    for _ in range(count):
        x, y = (sample_of(population, n, rng) for n in design.sizes)
        x = design.stretch * x
        difference = x.mean(axis=0) - y.mean(axis=0)
        half, usable = half_widths(design, x, y)
        false.append((abs(difference[usable]) > half).any(axis=1))
        widths.append(half.sum(axis=1) / half[0].sum())
        half, usable = half_widths(design, x + bump, y)
        found.append((abs(difference + bump)[usable] > half)[:, in_bump[usable]].any(axis=1))
    return np.c_[np.mean(false, axis=0), np.mean(found, axis=0), np.median(widths, axis=0)]


def cells(figures: np.ndarray, count: int) -> list[str]:
    """A rate is bold if it is over its level by more than three Monte Carlo errors."""
    most = 0.05 + 3 * np.sqrt(0.05 * 0.95 / count)
    texts = []
    for test, (rate, power, width) in zip(TESTS, figures, strict=True):
        shown = f"**{100 * rate:.1f}**" if rate > most else f"{100 * rate:.1f}"
        texts.append(f"{shown} / {100 * power:.0f}" + f" ({width:.2f})" * (test != "default"))
    return texts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--samples", type=int, default=1000)
    args = parser.parse_args()
    if not args.data.is_dir():
        parser.error(f"{args.data} is no folder; docs/data.md says where the files are from")
    warnings.simplefilter("ignore")
    data = {name: x - x.mean(axis=0) for name, x in populations.load(args.data).items()}
    print("False positives in % / power in % (median width over the default's).")
    for designs in TABLES:
        header = [text for it in designs for text in (f"{it.title}: {TESTS[0]}", *TESTS[1:])]
        print(f"\n| population | {' | '.join(header)} |\n|---|{'--:|' * len(header)}")
        rows = []
        for number, (name, population) in enumerate(data.items()):
            rows.append([measure(it, population, args.samples, [number]) for it in designs])
            texts = [text for figures in rows[-1] for text in cells(figures, args.samples)]
            print(f"| {name} | {' | '.join(texts)} |", flush=True)
        medians = [text for it in np.median(rows, axis=0) for text in cells(it, args.samples)]
        print(f"| *median* | {' | '.join(medians)} |")


if __name__ == "__main__":
    main()
