"""How often 95 % bands for slopes and correlations miss, and their power, as Markdown tables.

python bench/relation_levels.py [gaussian power real remedies] [--data FOLDER] [--samples 2000]

A cell has the percentage of samples whose band misses. Round brackets have the lowest and highest
rate on one of the four intervals, and square brackets how often the band warned of long tails.
The real data sets serve as populations, standardised at each point, that subjects are drawn from.
"""

import argparse
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import populations
from scipy import stats

import fairband as fb

POINTS = 41
Draw = Callable[[int, np.random.Generator], np.ndarray]  # curves with mean 0 and spread 1
Study = Callable[[np.random.Generator], dict]  # the arguments of a band
Make = Callable[..., fb.Band]


class Rates(NamedTuple):
    missed: float
    on_intervals: np.ndarray
    warned: float

    def __str__(self) -> str:
        low, high = self.on_intervals.min(), self.on_intervals.max()
        return f"{self.missed:.1f} ({low:.1f} to {high:.1f}) [{self.warned:.0f}]"


def rates(make: Make, study: Study, truth: float | np.ndarray, samples: int) -> Rates:
    rng, counts = np.random.default_rng(1), np.zeros(6)
    for _ in range(samples):
        with warnings.catch_warnings(record=True, action="always") as said:
            band = make(**study(rng))
        misses = band.usable & ((band.lower > truth) | (band.upper < truth))
        warned = any(getattr(it.message, "code", None) == "long_tails" for it in said)
        counts += [misses.any(), warned, *(part.any() for part in np.array_split(misses, 4))]
    percent = 100 * counts / samples
    return Rates(percent[0], percent[2:], percent[1])


def gaussian(length: float) -> Draw:
    """Curves whose correlation falls to 0.6 over this part of the domain."""
    grid = np.linspace(0, 1, POINTS)
    variances, vectors = np.linalg.eigh(
        np.exp(-((np.subtract.outer(grid, grid) / length) ** 2) / 2)
    )
    factor = vectors * np.sqrt(variances.clip(0))
    return lambda n, rng: rng.standard_normal((n, POINTS)) @ factor.T


def standardised(curves: np.ndarray) -> np.ndarray:
    curves = curves[:, curves.std(axis=0) > 0]
    return stats.zscore(curves[:, :: -(-curves.shape[1] // POINTS)])


def related(draw: Draw, n: int, rho: float, form: str = "a curve") -> Study:
    """Both the slope and the (partial) correlation are rho."""

    def study(rng: np.random.Generator) -> dict:
        x = draw(n, rng)[:, :1] if form == "a number" else draw(n, rng)
        y = rho * x + np.sqrt(1 - rho**2) * draw(n, rng)
        if form == "a curve, with holes":
            y[rng.random(y.shape) < 0.05] = x[rng.random(x.shape) < 0.05] = np.nan
        if form == "a curve, with 2 covariates":
            baseline, age = draw(n, rng), rng.standard_normal((n, 1))
            return {"y": y + baseline + age, "x": x + baseline, "covariates": [baseline, age]}
        return {"y": y, "x": x}

    return study


def on_own_mean(curves: np.ndarray, n: int) -> tuple[Study, np.ndarray]:
    """A relation that the data have themselves: x is the standardised mean of a subject's curve."""
    x = stats.zscore(curves.mean(axis=1))

    def study(rng: np.random.Generator) -> dict:
        rows = rng.integers(len(x), size=n)
        return {"y": curves[rows], "x": x[rows]}

    return study, x @ curves / len(x)


def resampling(curves: np.ndarray) -> Draw:
    return lambda n, rng: curves[rng.integers(len(curves), size=n)]


def header(*columns: str) -> None:
    print(f"\n| | {' | '.join(columns)} |\n|---|{'--:|' * len(columns)}")


def row(name: str, cells: Iterable[object]) -> None:
    print(f"| {name} | {' | '.join(map(str, cells))} |", flush=True)


def gaussian_table(args: argparse.Namespace) -> None:
    """At rho = 0 both bands miss together, and the slope's rate is the same for any rho."""
    header("slope", "correlation of 0.5", "correlation of 0.9")
    cases = [(fb.slope_band, 0.0), (fb.correlation_band, 0.5), (fb.correlation_band, 0.9)]
    forms = ("a number", "a curve", "a curve, with holes", "a curve, with 2 covariates")
    rows = [(form, 0.15, n) for form in forms for n in (10, 40)]
    rows += [("a curve", length, 20) for length in (0.05, 3)]
    for form, length, n in rows:
        draw = gaussian(length)
        cells = (rates(make, related(draw, n, rho, form), rho, args.samples) for make, rho in cases)
        row(f"x is {form}; length {length}; n = {n}", cells)


def power_table(args: argparse.Namespace) -> None:
    """How often the band excludes 0 somewhere, if x is a number and rho is the same everywhere."""
    sizes = (10, 20, 40, 80)
    header(*(f"n = {n}" for n in sizes))
    for rho in (0.3, 0.5, 0.7):
        studies = (related(gaussian(0.15), n, rho, "a number") for n in sizes)
        found = (rates(fb.correlation_band, it, 0, args.samples).missed for it in studies)
        row(f"correlation of {rho}", (f"{power:.0f}" for power in found))


def real_table(args: argparse.Namespace) -> None:
    header("no relation", "correlation of 0.8", "slope on own mean", "correlation with own mean")
    for name, curves in populations.load(args.data).items():
        scores = standardised(curves)
        own, truth = on_own_mean(scores, args.subjects)
        cases = [
            (fb.slope_band, related(resampling(scores), args.subjects, 0), 0),
            (fb.correlation_band, related(resampling(scores), args.subjects, 0.8), 0.8),
            (fb.slope_band, own, truth),
            (fb.correlation_band, own, truth),
        ]
        row(name, (rates(*case, args.samples) for case in cases))


def remedies_table(args: argparse.Namespace) -> None:
    """The warning's advice, on unrelated curves from the skewed data sets."""
    changes = {
        "as they are": lambda values: values,
        "logarithms": np.log,
        "ranks": lambda values: stats.rankdata(values, axis=0),
    }
    header(*changes)
    for name in ("EMG", "vastus force"):
        curves = populations.load(args.data)[name]
        draw = resampling(curves[:, (curves > 0).all(axis=0)][:, ::3])

        def changed(change: Callable, draw: Draw = draw) -> Study:
            return lambda rng: {key: change(draw(args.subjects, rng)) for key in "yx"}

        row(name, (rates(fb.slope_band, changed(it), 0, args.samples) for it in changes.values()))


def main() -> None:
    tables = {
        "gaussian": gaussian_table,
        "power": power_table,
        "real": real_table,
        "remedies": remedies_table,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", help="default: all")
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--samples", type=int, default=2000)
    parser.add_argument("--subjects", type=int, default=20, help="in a sample of real curves")
    args = parser.parse_args()
    for name in args.tables or tables:
        tables[name](args)


if __name__ == "__main__":
    main()
