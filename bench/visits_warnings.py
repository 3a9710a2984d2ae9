"""How often schedules are found, and how often smoothed bands warn, as Markdown tables.

python bench/visits_warnings.py [--data FOLDER] [--samples 200]
"""

import argparse
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from visits_levels import MEANS, Curve, Schedule, schedules

import fairband as fb

HOURS = np.array([0, 0.25, 0.5, 1, 2, 3, 4, 6, 8, 12, 24])
Visits = tuple[np.ndarray, np.ndarray]
Draw = Callable[[np.random.Generator], tuple[np.ndarray, np.ndarray, np.ndarray]]


def concentration(hours: np.ndarray) -> np.ndarray:
    return 10 * (np.exp(-0.15 * hours) - np.exp(-3.5 * hours))


def scheduled(n: int, missed: float, rng: np.random.Generator) -> Visits:
    """Each visit is off its time by 4 %, as a standard deviation."""
    times = np.tile(HOURS, n) * rng.normal(1, 0.04, n * HOURS.size)
    came = rng.random(times.size) >= missed
    return np.repeat(np.arange(n), HOURS.size)[came], times[came]


def unscheduled(n: int, visits: int, rng: np.random.Generator) -> Visits:
    return np.repeat(np.arange(n), visits), rng.random(n * visits)


def on_schedule(ids: np.ndarray, times: np.ndarray, rng: np.random.Generator) -> fb.Band | None:
    values = concentration(times) * rng.normal(1, 0.15, ids.max() + 1)[ids]
    try:
        found = fb.from_long(ids, times, values * rng.normal(1, 0.05, ids.size), "schedule")
    except ValueError:
        return None
    return fb.mean_band(found.curves, found.grid, min_count=3)


def has_schedule(ids: np.ndarray, times: np.ndarray) -> bool:
    try:
        fb.from_long(ids, times, times, "schedule")
    except ValueError:
        return False
    return True


def print_row(name: str, outcomes: list[list[bool]]) -> None:
    print(
        f"| {name} | {' | '.join(f'{100 * it:.1f}' for it in np.mean(outcomes, 0))} |", flush=True
    )


def print_schedules(samples: int) -> None:
    rng = np.random.default_rng(1)
    print("| visits | schedule found | band on it misses |\n|---|--:|--:|")
    for n in (8, 18, 200):
        for missed in (0, 0.2):
            bands = (on_schedule(*scheduled(n, missed, rng), rng) for _ in range(samples))
            outcomes = [
                [it is not None, it is not None and not it.contains(concentration(it.grid))]
                for it in bands
            ]
            print_row(f"{n} subjects on a schedule, {missed:.0%} missed", outcomes)
    for n, visits in ((6, 3), (10, 2), (10, 8), (30, 4), (200, 3)):
        found = [[has_schedule(*unscheduled(n, visits, rng))] for _ in range(samples)]
        print_row(f"{n} subjects at {visits} random times", found)


def with_errors(visits: Schedule, mean: Curve, kind: str) -> Draw:
    errors = visits.real_errors() if kind == "real residuals" else visits.gaussian

    def draw(rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        own = errors(rng)
        if kind == "log-normal":
            own = np.exp(own) - np.exp((1.25 + (visits.times - 0.5) ** 2) / 2)
        values = mean(visits.times) + own
        if kind == "high values drop out":
            leaves = np.full(visits.ids.max() + 1, np.inf)
            np.minimum.at(leaves, visits.ids[own > 1], visits.times[own > 1])
            values[visits.times > leaves[visits.ids]] = np.nan
        return visits.ids, visits.times, values

    return draw


def steep_start(n: int) -> Draw:
    def draw(rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        ids, fractions = unscheduled(n, 6, rng)
        hours = 24 * fractions**3
        factors = rng.normal(1, 0.15, n)[ids] * rng.normal(1, 0.07, ids.size)
        return ids, hours, concentration(hours) * factors

    return draw


def smoothing_cases(folder: Path) -> Iterator[tuple[str, Draw, Curve, float | None]]:
    """The name, the visits, their mean and the bandwidth of each."""
    for name, visits in schedules(folder).items():
        for kind in ("Gaussian", "real residuals", "log-normal", "high values drop out"):
            yield f"{name}; {kind}", with_errors(visits, MEANS["sine"], kind), MEANS["sine"], None
        for mean, bandwidth in (("jump", None), ("corner", 0.2)):
            draw = with_errors(visits, MEANS[mean], "Gaussian")
            yield f"{name}; {mean}, bandwidth {bandwidth or 'chosen'}", draw, MEANS[mean], bandwidth
    for n in (10, 30, 100):
        yield f"{n} subjects; steep start", steep_start(n), concentration, None


def smoothing_outcome(
    draw: Draw, mean: Curve, bandwidth: float | None, rng: np.random.Generator
) -> list[bool]:
    visits = draw(rng)
    with warnings.catch_warnings(record=True, action="always") as caught:
        band = fb.visits_band(*visits, bandwidth=bandwidth)
    codes = {getattr(it.message, "code", "") for it in caught}
    misses = not band.contains(mean(band.grid))
    return [misses, *(code in codes for code in ("misfit", "dropout", "schedule"))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--samples", type=int, default=200)
    args = parser.parse_args()
    warnings.simplefilter("ignore", fb.BandWarning)
    print_schedules(args.samples)
    print("\n| visits | band misses | misfit | dropout | schedule |\n|---|--:|--:|--:|--:|")
    for name, *case in smoothing_cases(args.data):
        rng = np.random.default_rng(1)
        print_row(name, [smoothing_outcome(*case, rng) for _ in range(args.samples)])


if __name__ == "__main__":
    main()
