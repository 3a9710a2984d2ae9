"""How often 95 % bands miss on real curves, and how wide they are, as Markdown tables.

python bench/real_curves.py [--data FOLDER] [--samples 2000]

Each data set is a population. Samples are drawn from it with replacement, so its mean is the truth.
"""

import argparse
import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import populations
import spm1d

import fairband as fb


@dataclass(frozen=True)
class Design:
    title: str
    sizes: tuple[int, ...]
    band: Callable[..., fb.Band]
    remedy: dict[str, Any]
    spm: str | None  # spm1d's interval


SKEW, CONFORMAL = {"skew": True}, {"method": "conformal"}
TABLES = [
    [Design(f"mean, n = {n}", (n,), fb.mean_band, SKEW, "ci_onesample") for n in (10, 20, 50)],
    [
        Design("paired, n = 10", (10, 10), fb.paired_band, SKEW, "ci_pairedsample"),
        Design("groups of 10 and 10", (10, 10), fb.difference_band, SKEW, "ci_twosample"),
        Design("groups of 10 and 30", (10, 30), fb.difference_band, SKEW, "ci_twosample"),
    ],
    [Design(f"new curve, n = {n}", (n,), fb.prediction_band, CONFORMAL, None) for n in (20, 50)],
]
SPM_TESTS = {
    "ci_onesample": spm1d.stats.ttest,
    "ci_pairedsample": spm1d.stats.ttest_paired,
    "ci_twosample": lambda x, y: spm1d.stats.ttest2(x, y, equal_var=True),
}
_thresholds: dict[tuple[Any, ...], float] = {}


def spm_half_width(name: str, samples: list[np.ndarray], stderr: np.ndarray) -> np.ndarray:
    """spm1d's interval takes 50 ms, nearly all for a threshold that depends only on the df and the
    smoothness. So that is reused for smoothnesses within 2 %, and checked whenever it is new."""
    test = SPM_TESTS[name](*samples)
    key = (*test.df, round(50 * math.log(test.resels[1])))
    if key not in _thresholds:
        half_width = getattr(spm1d.stats, name)(*samples, 0.05).hstar
        _thresholds[key] = float(np.median(half_width / stderr))
        if np.max(np.abs(_thresholds[key] * stderr / half_width - 1)) > 1e-6:
            raise SystemExit(f"spm1d's {name} is no multiple of the standard error of its test")
    return _thresholds[key] * stderr


def misses_by_interval(band: fb.Band, truth: np.ndarray) -> list[bool]:
    """Overall, then in each interval."""
    missed = band.usable & ((band.lower > truth) | (band.upper < truth))
    ends = zip(band.knots[:-1], band.knots[1:], strict=True)
    return [missed.any(), *(missed[(band.grid >= a) & (band.grid <= b)].any() for a, b in ends)]


def measure(design: Design, population: np.ndarray, count: int, seed: list[int]) -> tuple[str, str]:
    """A table cell, and what the remedy fails to hold, if anything."""
    rng = np.random.default_rng(seed)
    rows, local = [], []
    for _ in range(count):
        samples = [population[rng.integers(len(population), size=n)] for n in design.sizes]
        truth = population.mean(axis=0) if len(samples) == 1 else np.zeros(population.shape[1])
        if design.band is fb.prediction_band:
            truth = population[rng.integers(len(population))]
        with warnings.catch_warnings(record=True, action="always") as caught:
            default = design.band(*samples)
        warned = any(getattr(warning.message, "code", None) == "skewed" for warning in caught)
        remedy = design.band(*samples, **design.remedy)
        local.append(misses_by_interval(remedy, truth))
        width = np.mean(default.upper - default.lower)
        row = [not default.contains(truth), warned]
        row += [np.mean(remedy.upper - remedy.lower) / width]
        if design.spm:
            usable = default.usable  # spm1d refuses points without spread
            estimate = default.estimate[usable]
            pools = design.band is fb.difference_band
            own = design.band(*samples, equal_var=True, shape="step") if pools else default
            half = spm_half_width(design.spm, [x[:, usable] for x in samples], own.stderr[usable])
            row += [
                (abs(estimate - truth[usable]) > half).any(),
                2 * np.sum(half) / usable.size / width,
            ]
        rows.append(row)
    means, medians, rates = np.mean(rows, axis=0), np.median(rows, axis=0), np.mean(local, axis=0)
    cell = f"{100 * means[0]:.1f} [{100 * means[1]:.0f}] | {100 * rates[0]:.1f} ({medians[2]:.2f})"
    if design.spm:
        cell += f" | {100 * means[3]:.1f} ({medians[4]:.2f})"
    levels = 0.05 * np.array([1, *remedy.shares])
    over = rates > levels + 3 * np.sqrt(levels * (1 - levels) / count)
    places = ["overall", *(f"in interval {j + 1}" for j in range(remedy.shares.size))]
    return cell, ", ".join(f"{100 * rates[j]:.1f} % {places[j]}" for j in np.flatnonzero(over))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--samples", type=int, default=2000)
    args = parser.parse_args()
    if not args.data.is_dir():
        parser.error(
            f"{args.data} is no folder; docs/case-studies.md says where the files are from"
        )
    warnings.simplefilter("ignore")
    data, exceptions = populations.load(args.data), []
    print("Misses in %, [the default's warnings in %], and (median width over the default's).")
    for designs in TABLES:
        header = ["population"]
        for design in designs:
            header += [design.title, "conformal" if design.remedy is CONFORMAL else "skew"]
            header += ["spm1d"] if design.spm else []
        print(f"\n| {' | '.join(header)} |\n|---|{'--:|' * (len(header) - 1)}")
        for number, (name, population) in enumerate(data.items()):
            cells = []
            for design in designs:
                cell, over = measure(design, population, args.samples, [number, *design.sizes])
                cells.append(cell)
                exceptions += [f"- {name}, {design.title}: {over}"] if over else []
            print(f"| {name} | {' | '.join(cells)} |", flush=True)
    print("\nThe remedy is over its level by more than three Monte Carlo errors for:\n")
    print("\n".join(exceptions or ["- none"]))


if __name__ == "__main__":
    main()
