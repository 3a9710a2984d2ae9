"""Speed against NumPy, spm1d and fdars, as a Markdown table. Run it on an idle machine.

python bench/speed.py [SECTION ...]
"""

import argparse
import functools
import subprocess
import sys
from collections.abc import Iterator
from importlib.metadata import version

import numpy as np
from timing import duration, machine, medians, race

import fairband as fb

Row = tuple[str, float, str, float, str]  # work, its time, peer, its time, target for the ratio

GRID = np.linspace(0, 1, 101)
NUMPY = "N = `x.mean(0); x.std(0, ddof=1)`"


def samples(count: int, n: int = 100, covariance: str = "gait") -> list[np.ndarray]:
    return [fb.simulate.sample(n, covariance, rng=seed) for seed in range(count)]


def wide_sample(n: int, m: int, seed: int = 0) -> np.ndarray:
    """Smooth curves that speed up along the grid; cheap to make at any size."""
    grid = np.linspace(0, 1, m)
    angles = np.outer(np.arange(1, 7), grid + 2 * grid**2)
    waves = np.vstack([np.sin(angles), np.cos(angles)])
    return np.random.default_rng(seed).normal(size=(n, len(waves))) @ waves


def numpy_moments(x: np.ndarray) -> object:
    return x.mean(0), x.std(0, ddof=1)


def latency() -> Iterator[Row]:
    plan = fb.Plan(GRID)
    works = [numpy_moments, plan.mean_band, fb.mean_band, lambda x: fb.mean_band(x, GRID)]
    times = race(
        works, samples(16) * 64, 20
    )  # long turns, so that few calls start with cold caches
    peer, planned, plain, with_grid = map(np.median, times)
    yield "`plan.mean_band(x)`", planned, NUMPY, peer, "≤ 1"
    yield "its 99th percentile", np.quantile(times[1], 0.99), "its median", planned, "≤ 2"
    yield "`fb.mean_band(x)`", plain, "N", peer, "≤ 1.5"
    yield "`fb.mean_band(x, grid)`", with_grid, "N", peer, ""
    for covariance in ("cov1", "cov2", "cov3", "wiggly"):
        peer, planned = medians(works[:2], samples(16, covariance=covariance) * 16, 20)
        yield f"`plan.mean_band(x)`, {covariance} curves", planned, "N", peer, "≤ 1"


def peers() -> Iterator[Row]:
    import fdars
    import spm1d

    def bootstrap(draws: int) -> functools.partial[object]:
        return functools.partial(fdars.inference.mean_scb, argvals=GRID, bandwidth=0.02, nb=draws)

    works = [fb.mean_band, lambda x: spm1d.stats.ci_onesample(x, 0.05), bootstrap(200)]
    ours, spm, fda = medians(works, samples(16), 10)
    yield "`fb.mean_band(x)`", ours, f"spm1d {version('spm1d')} `ci_onesample`", spm, "≤ 1/100"
    yield "`fb.mean_band(x)`", ours, f"fdars {version('fdars')} `mean_scb`, 200 draws", fda, ""
    multiplier = functools.partial(fb.mean_band, method="multiplier", n_resamples=10_000)
    ours, fda = medians([multiplier, bootstrap(10_000)], samples(4), 5)
    yield '`method="multiplier"`, 10,000 draws', ours, "fdars, 10,000 draws", fda, "≤ 1/3"


def pvalues() -> Iterator[Row]:
    for method in ("fair", "narrowest"):
        plan = fb.Plan(GRID, method=method)
        # The nulls lie 0 to 20 standard errors away, so every point needs another level.
        cases = [(x, plan.mean_band(x)) for x in samples(8)]
        band, test = medians(
            [lambda case, plan=plan: plan.mean_band(case[0]), lambda case: case[1].test(2 * GRID)],
            cases,
            10,
        )
        yield f"`band.test`, {method}, 101 points", test, "one such band", band, "≤ 200"


def fragments() -> Iterator[Row]:
    rng = np.random.default_rng(0)
    data = samples(8, n=500)
    for x in data:
        starts = rng.binomial(60, rng.beta(0.3, 0.3, size=(500, 1)))
        x[(np.arange(101) < starts) | (np.arange(101) > starts + 40)] = np.nan
    works = [fb.mean_band, lambda x: (np.nanmean(x, 0), np.nanstd(x, 0, ddof=1))]
    ours, peer = medians(works, data, 50)
    yield "500 fragments x 101", ours, "`nanmean` + `nanstd`", peer, "≤ 0.5"


def large() -> Iterator[Row]:
    for dtype in ("float64", "float32"):
        for order, layout in (("C", "row"), ("F", "column")):
            data = [np.asarray(wide_sample(20_000, 1001, seed), dtype, order) for seed in range(2)]
            ours, peer = medians([fb.mean_band, lambda x: x.sum(0)], data, 10)
            yield f"20,000 x 1,001, {dtype}, {layout}-major", ours, "`x.sum(0)`", peer, "≤ 1.5"


def scaling() -> Iterator[Row]:
    for n, m in ((100, 101), (1000, 1001)):
        shapes = [(n, m), (10 * n, m), (n, 10 * m)]
        data = [[wide_sample(*shape, seed) for shape in shapes] for seed in range(8)]
        base, curves, points = medians(
            [lambda case, i=i: fb.mean_band(case[i]) for i in range(3)], data, 10
        )
        yield "10 times the curves", curves, f"{n:,} x {m:,}", base, "≤ 12"
        yield "10 times the points", points, f"{n:,} x {m:,}", base, "≤ 12"


def batch() -> Iterator[Row]:
    plan = fb.Plan(GRID)
    stack = fb.simulate.sample(5000 * 100, rng=0).reshape(5000, 100, 101)
    if not np.array_equal(plan.mean_bands(stack, 1).upper, plan.mean_bands(stack, 2).upper):
        raise SystemExit("two workers gave other bits than one")
    one, two = medians([plan.mean_bands, lambda x: plan.mean_bands(x, 2)], [stack], 15)
    yield "`mean_bands`, 5,000 samples, one worker", one, "`workers=2`", two, "≥ 1.7"


def imports() -> Iterator[Row]:
    script = (
        "from time import perf_counter as now; a = now(); import numpy; b = now();"
        "import fairband; print(b - a, now() - b)"
    )
    command = [sys.executable, "-E", "-c", script]  # -E lets it cache bytecode, as an install does
    runs = [subprocess.check_output(command).split() for _ in range(15)]
    numpy, ours = np.median(np.array(runs, dtype=float), axis=0)
    yield "`import fairband` after NumPy", ours, "`import numpy`", numpy, "≤ 30 ms"


def main() -> None:
    sections = [latency, peers, pvalues, fragments, large, scaling, batch, imports]
    names = [section.__name__ for section in sections]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(names)}; default: all")
    chosen = parser.parse_args().sections or names
    if unknown := set(chosen) - set(names):
        parser.error(f"unknown sections: {', '.join(sorted(unknown))}")
    print(machine())
    fb.show_config()
    print("\n| work | time | beside | its time | ratio | target |\n|---|--:|---|--:|--:|---|")
    for name in chosen:
        for work, ours, peer, theirs, target in sections[names.index(name)]():
            ratio = (
                f"1/{theirs / ours:.{int(theirs < 10 * ours)}f}"
                if theirs > 3 * ours
                else f"{ours / theirs:.2f}"
            )
            print(
                f"| {work} | {duration(ours)} | {peer} | {duration(theirs)} | {ratio} | {target} |"
            )


if __name__ == "__main__":
    main()
