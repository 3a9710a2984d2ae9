"""How often 95 % bands from sparse visits miss, at real visit times, as a Markdown table.

python bench/visits_levels.py [--data FOLDER] [--samples 1000]

A subject's level has a spread of 1, its change over the span one of 1, and the noise 0.5.
"""

import argparse
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

import fairband as fb

Curve = Callable[[np.ndarray], np.ndarray]

MEANS: dict[str, Curve] = {
    "straight": lambda t: 2 * t,
    "sine": lambda t: 2 * np.sin(2 * np.pi * t),
    "sudden drop": lambda t: -2 / (1 + np.exp(-(t - 0.4) / 0.03)),
    "corner": lambda t: 8 * np.abs(t - 0.4),
    "jump": lambda t: -2.0 * (t > 0.4),
}


@dataclass
class Schedule:
    """Who was seen when, on a scale from 0 to 1, and what was really measured."""

    ids: np.ndarray
    times: np.ndarray
    real: np.ndarray

    @staticmethod
    def of(table: pd.DataFrame) -> "Schedule":
        ids, times, real = table.dropna().to_numpy(float).T
        return Schedule(pd.factorize(ids)[0], (times - times.min()) / np.ptp(times), real)

    def gaussian(self, rng: np.random.Generator) -> np.ndarray:
        level, slope = rng.normal(size=(2, self.ids.max() + 1))[:, self.ids]
        return level + slope * (self.times - 0.5) + 0.5 * rng.normal(size=self.ids.size)

    def real_errors(self) -> Callable[[np.random.Generator], np.ndarray]:
        """Each subject gets the real residuals of a random one who was seen as often."""
        residuals = self.real - np.polyval(np.polyfit(self.times, self.real, 6), self.times)
        counts = np.bincount(self.ids)[self.ids]
        order = np.argsort(self.ids, kind="stable")
        blocks = [order[counts[order] == count].reshape(-1, count) for count in np.unique(counts)]
        pools = [(residuals[it] - residuals[it].mean(axis=0)) / residuals.std() for it in blocks]

        def draw(rng: np.random.Generator) -> np.ndarray:
            errors = np.empty(self.ids.size)
            for rows, pool in zip(blocks, pools, strict=True):
                errors[rows] = pool[rng.integers(len(pool), size=len(pool))]
            return errors

        return draw


def schedules(folder: Path) -> dict[str, Schedule]:
    cd4 = pd.read_csv(folder / "cd4_long.csv")
    bone = pd.read_csv(folder / "bone_visits.csv")[["idnum", "age", "spnbmd"]]
    few = cd4[cd4.id.isin(cd4.id.unique()[:60])]
    tables = {"CD4, 366 subjects": cd4, "CD4, 60 subjects": few, "bone, 423 subjects": bone}
    return {name: Schedule.of(table) for name, table in tables.items()}


def misses(visits: Schedule, mean: Curve, kind: str, samples: int, **options: float) -> float:
    options |= {"skew": True} if "skew=True" in kind else {}
    rng, count = np.random.default_rng(1), 0
    ids, times = visits.ids, visits.times
    errors = visits.real_errors() if kind == "real residuals" else visits.gaussian
    grid = np.linspace(*np.quantile(times, [0.01, 0.99]), 51)
    for _ in range(samples):
        own = errors(rng)
        if kind.startswith("log-normal"):  # less its mean
            own = np.exp(own) - np.exp((1.25 + (times - 0.5) ** 2) / 2)
        values, truth = mean(times) + own, mean(grid)
        if kind == "two groups":  # of which only one has that mean
            values = mean(times) * (ids % 3 == 0) + own * np.where(ids % 3 == 0, 1.5, 1)
            band = fb.visits_band(ids, times, values, grid, groups=ids % 3 > 0, **options)
        elif kind == "lines":
            band = fb.mean_band(fb.from_long(ids, times, values, grid).curves, grid, **options)
        else:
            if kind == "low values drop out":
                values[(times > 0.5) & (own < -1)] = np.nan
            band = fb.visits_band(ids, times, values, grid, **options)
        count += not band.contains(truth)
    return count / samples


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--samples", type=int, default=1000)
    args = parser.parse_args()
    warnings.simplefilter("ignore", fb.BandWarning)
    rows = [(mean, "") for mean in MEANS]
    rows += [("sine", kind) for kind in ("two groups", "real residuals", "lines")]
    rows += [("sudden drop", "lines"), ("straight", "low values drop out")]
    rows += [("straight", kind) for kind in ("log-normal", "log-normal, skew=True")]
    known = schedules(args.data)
    print(f"| mean | {' | '.join(known)} |\n|---|{'--:|' * len(known)}")
    for mean, kind in rows:
        rates = (misses(it, MEANS[mean], kind, args.samples) for it in known.values())
        cells = " | ".join(f"{100 * rate:.1f}" for rate in rates)
        print(f"| {mean}{kind and f'; {kind}'} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
