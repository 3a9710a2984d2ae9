"""Speed against NumPy, spm1d, MNE, fdars and power1d, as a Markdown table. Keep the machine idle.

python bench/speed.py [SECTION ...]
"""

import argparse
import functools
import subprocess
import sys
import warnings
from collections.abc import Callable, Iterator
from importlib.metadata import version
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from timing import duration, machine, medians, race

import fairband as fb

Row = tuple[str, float, str, float]  # work, its time, peer, its time
Work = Callable[[Any], object]

DATA = Path("../shared/data")  # The rows of real curves need it.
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


def nan_moments(x: np.ndarray) -> object:
    return np.nanmean(x, 0), np.nanstd(x, 0, ddof=1)


def row(name: str, work: Work, beside: str, peer: Work, cases: list[Any]) -> Row:
    """Turns are long, so that few calls start with cold caches."""
    ours, theirs = medians([work, peer], cases * (256 // len(cases)), 20)
    return name, ours, beside, theirs


def latency() -> Iterator[Row]:
    plan = fb.Plan(GRID)
    for n in (100, 20, 12, 8, 5):
        beside = NUMPY if n == 100 else "N"
        yield row(
            f"`plan.mean_band(x)`, {n} curves",
            plan.mean_band,
            beside,
            numpy_moments,
            samples(32, n),
        )
    (times,) = race([plan.mean_band], samples(16) * 64, 20)
    yield (
        "its 99th percentile, 100 curves",
        np.quantile(times, 0.99),
        "its median",
        np.median(times),
    )
    for covariance in ("cov1", "cov2", "cov3", "wiggly"):
        cases = samples(16, covariance=covariance)
        yield row(f"the same, 100 {covariance} curves", plan.mean_band, "N", numpy_moments, cases)
    rng = np.random.default_rng(0)
    files = {"sprint_force.csv": "columns", "grf_trials.csv": "rows"} if DATA.is_dir() else {}
    for name, layout in files.items():
        curves = fb.read_curves(DATA / name, curves=layout).curves
        cases = [rng.permutation(curves)[:10].copy() for _ in range(32)]
        work = fb.Plan(np.linspace(0, 1, curves.shape[1])).mean_band
        yield row(f"the same, 10 curves of `{name}`", work, "N", numpy_moments, cases)
    yield row("`fb.mean_band(x)`, 100 curves", fb.mean_band, "N", numpy_moments, samples(16))
    yield row(
        "`fb.mean_band(x, grid)`, 25 curves",
        lambda x: fb.mean_band(x, GRID),
        "N",
        numpy_moments,
        samples(32, 25),
    )
    yield row(
        "`fb.mean_band(x, grid, confidence_level=0.99)`, 12 curves",
        lambda x: fb.mean_band(x, GRID, confidence_level=0.99),
        "N",
        numpy_moments,
        samples(32, 12),
    )


def designs() -> Iterator[Row]:
    for n in (12, 100):
        yield row(
            f"`paired_band`, {n} pairs",
            lambda it: fb.paired_band(*it),
            "N of `x - y`",
            lambda it: numpy_moments(it[0] - it[1]),
            list(pairwise(samples(17, n))),
        )
    yield row(
        "`difference_band`, 12 and 12",
        lambda it: fb.difference_band(*it),
        "N of both",
        lambda it: (numpy_moments(it[0]), numpy_moments(it[1])),
        list(pairwise(samples(33, 12))),
    )
    rng = np.random.default_rng(0)
    design, contrast = np.c_[np.ones(12), rng.normal(size=(12, 2))], np.array([0.0, 1, 0])
    yield row(
        "`regression_band`, 12 curves, 3 columns",
        lambda y: fb.regression_band(y, design, contrast),
        "`np.linalg.lstsq`",
        lambda y: np.linalg.lstsq(design, y),
        samples(32, 12),
    )
    holes = [np.where(rng.random(x.shape) < 0.05, np.nan, x) for x in samples(32, 12)]
    yield row("12 curves with 5 % holes", fb.mean_band, "`nanmean` + `nanstd`", nan_moments, holes)


def experiments() -> Iterator[Row]:
    from spm1d import stats

    speed, subject = np.divmod(np.arange(30), 10)
    table = {"speed": speed, "id": subject, "group": subject // 5}
    pairs = {"task": np.arange(16) // 8, "id": np.arange(16) % 8}
    effect = np.sin(np.pi * GRID) ** 2
    curves = [x + np.outer(speed, effect) for x in samples(8, 30)]
    vectors = [x.reshape(16, 3, -1).swapaxes(1, 2).copy() for x in samples(8, 48)]
    for y in vectors:
        y[8:] += 3 * effect[:, None]
    works: list[tuple[str, Work, str, Work, list[np.ndarray]]] = [
        (
            "3 groups of 10",
            lambda y: fb.anova(y, table, between="speed"),
            "anova1",
            lambda y: stats.anova1(y, speed, equal_var=True).inference(0.05),
            curves,
        ),
        (
            "2 groups of 5 at 3 speeds",
            lambda y: fb.anova(y, table, between="group", within="speed", subject="id"),
            "anova2onerm",
            lambda y: stats.anova2onerm(y, table["group"], speed, subject).inference(0.05),
            curves,
        ),
        (
            "8 pairs of 3 components",
            lambda y: fb.anova(y, pairs, within="task", subject="id"),
            "hotellings_paired",
            lambda y: stats.hotellings_paired(y[:8], y[8:]).inference(0.05),
            vectors,
        ),
    ]
    for name, work, beside, peer, cases in works:
        ours, theirs = medians([work, peer], cases, 5)
        yield f"`fb.anova`, {name}", ours, f"spm1d `{beside}` and its inference", theirs


def peers() -> Iterator[Row]:
    import fdars
    import spm1d

    def bootstrap(draws: int) -> functools.partial[object]:
        return functools.partial(fdars.inference.mean_scb, argvals=GRID, bandwidth=0.02, nb=draws)

    works = [fb.mean_band, lambda x: spm1d.stats.ci_onesample(x, 0.05), bootstrap(200)]
    ours, spm, fda = medians(works, samples(16), 10)
    yield "`fb.mean_band(x)`", ours, f"spm1d {version('spm1d')} `ci_onesample`", spm
    yield "`fb.mean_band(x)`", ours, f"fdars {version('fdars')} `mean_scb`, 200 draws", fda
    multiplier = functools.partial(fb.mean_band, method="multiplier", n_resamples=10_000)
    ours, fda = medians([multiplier, bootstrap(10_000)], samples(4), 5)
    yield '`method="multiplier"`, 10,000 draws', ours, "fdars, 10,000 draws", fda


def tight() -> Iterator[Row]:
    default, narrower = fb.Plan(GRID), fb.Plan(GRID, tight=True)
    cases = samples(32, 12)
    yield row(
        "a tight band, 12 curves", narrower.mean_band, "the default", default.mean_band, cases
    )
    yield row(
        "a tight band, 5 and 5",
        lambda it: narrower.difference_band(*it),
        "the default",
        lambda it: default.difference_band(*it),
        list(pairwise(samples(33, 5))),
    )


def permutations() -> Iterator[Row]:
    """The nulls are true. With a finding, spm1d would take longer still, for its clusters."""
    import mne
    from spm1d.stats import nonparam

    def flip(x: np.ndarray) -> object:
        return mne.stats.permutation_t_test(x, 10_000, verbose=False)

    def relabel(groups: tuple[np.ndarray, np.ndarray]) -> object:
        return nonparam.ttest2(*groups).inference(0.05, two_tailed=True, iterations=10_000)

    def on_threads(workers: int) -> Work:
        return lambda groups: fb.permutation_test(*groups, workers=workers)

    ours, theirs = medians([fb.permutation_test, flip], samples(8, 20), 5)
    peer = f"MNE {version('mne')} `permutation_t_test`"
    yield "`permutation_test`, 10,000 sign flips of 20 curves", ours, peer, theirs
    for n in (10, 20):
        cases = list(pairwise(samples(6, n)))
        alone, shared, theirs = medians([on_threads(1), on_threads(2), relabel], cases, 5)
        yield f"the same, relabelling {n} and {n}", alone, "spm1d `nonparam.ttest2`", theirs
        yield "the same with `workers=2`", shared, "spm1d `nonparam.ttest2`", theirs


def planning() -> Iterator[Row]:
    """Two groups of 12, a pulse of 1.5 standard deviations, and noise with a FWHM of 10 %."""
    from power1d import geom, models, noise, stats

    flat, pulse = geom.Null(Q=101), geom.GaussianPulse(Q=101, q=60, fwhm=20, amp=1.5)
    effect, pilot = pulse.toarray(), samples(1, 12, "wiggly")[0]

    def peer(_: object) -> object:
        groups = [
            models.DataSample(
                flat, signal, noise.SmoothGaussian(J=12, Q=101, fwhm=10, pad=True), J=12
            )
            for signal in (flat, flat, pulse)
        ]
        null, other = (models.Experiment([groups[0], it], stats.t_2sample) for it in groups[1:])
        return models.ExperimentSimulator(null, other).simulate(2000, False, two_tailed=True)

    question: dict[str, Any] = {"design": "difference", "covariance": "wiggly", "workers": 1}
    ours, theirs = medians([lambda _: fb.power(effect, 12, **question), peer], [None], 3)
    yield "`fb.power`, 2,000 studies, one worker", ours, f"power1d {version('power1d')}", theirs
    question |= {"covariance": None, "like": pilot, "workers": -1, "rng": 1}
    for scale in (1, 0.3):
        work = functools.partial(fb.sample_size, scale * effect, **question)
        n = work().n
        search, one = medians(
            [lambda _, work=work: work(), lambda _, n=n: fb.power(effect, n, **question)], [None], 3
        )
        yield f"`fb.sample_size`, finding {n} a group", search, "`fb.power` at that size", one


def visits() -> Iterator[Row]:
    rng = np.random.default_rng(0)
    ids, times = np.arange(10**6) // 5, rng.random(10**6)
    values = np.sin(6 * times) + rng.normal(size=10**6 // 5)[ids] + rng.normal(size=10**6)
    works = [lambda _, n=n: fb.visits_band(ids[:n], times[:n], values[:n]) for n in (10**6, 10**5)]
    many, fewer = medians(works, [None], 3)
    yield "`visits_band`, 1,000,000 visits, choosing its bandwidth", many, "100,000 visits", fewer


def pvalues() -> Iterator[Row]:
    for n in (12, 100):
        # The null lies 0 to 6 standard errors away, so its points have every level.
        null, work = 6 * GRID / n**0.5, fb.Plan(GRID).mean_band
        yield row(
            f"a band and its `test`, {n} curves",
            lambda x, null=null, work=work: work(x).test(null).pvalues,
            "N",
            numpy_moments,
            samples(32, n),
        )
    for method in ("fair", "narrowest"):
        plan = fb.Plan(GRID, method=method)
        # The nulls lie 0 to 20 standard errors away, so every point needs another level.
        cases = [(x, plan.mean_band(x)) for x in samples(8)]
        band, test = medians(
            [lambda case, plan=plan: plan.mean_band(case[0]), lambda case: case[1].test(2 * GRID)],
            cases,
            10,
        )
        yield f"`band.test`, {method}, 101 points", test, "one such band", band


def fragments() -> Iterator[Row]:
    rng = np.random.default_rng(0)
    data = samples(8, n=500)
    for x in data:
        starts = rng.binomial(60, rng.beta(0.3, 0.3, size=(500, 1)))
        x[(np.arange(101) < starts) | (np.arange(101) > starts + 40)] = np.nan
    ours, peer = medians([fb.mean_band, nan_moments], data, 50)
    yield "500 fragments x 101", ours, "`nanmean` + `nanstd`", peer


def large() -> Iterator[Row]:
    for dtype in ("float64", "float32"):
        for order, layout in (("C", "row"), ("F", "column")):
            data = [np.asarray(wide_sample(20_000, 1001, seed), dtype, order) for seed in range(2)]
            ours, peer = medians([fb.mean_band, lambda x: x.sum(0)], data, 10)
            yield f"20,000 x 1,001, {dtype}, {layout}-major", ours, "`x.sum(0)`", peer


def scaling() -> Iterator[Row]:
    for n, m in ((100, 101), (1000, 1001)):
        shapes = [(n, m), (10 * n, m), (n, 10 * m)]
        data = [[wide_sample(*shape, seed) for shape in shapes] for seed in range(8)]
        base, curves, points = medians(
            [lambda case, i=i: fb.mean_band(case[i]) for i in range(3)], data, 10
        )
        yield "10 times the curves", curves, f"{n:,} x {m:,}", base
        yield "10 times the points", points, f"{n:,} x {m:,}", base


def batch() -> Iterator[Row]:
    plan = fb.Plan(GRID)
    stack = fb.simulate.sample(5000 * 100, rng=0).reshape(5000, 100, 101)
    if not np.array_equal(plan.mean_bands(stack, 1).upper, plan.mean_bands(stack, 2).upper):
        raise SystemExit("two workers gave other bits than one")
    one, two = medians([plan.mean_bands, lambda x: plan.mean_bands(x, 2)], [stack], 15)
    yield "`mean_bands`, 5,000 samples, one worker", one, "`workers=2`", two


def imports() -> Iterator[Row]:
    script = (
        "from time import perf_counter as now; a = now(); import numpy; b = now();"
        "import fairband; print(b - a, now() - b)"
    )
    command = [sys.executable, "-E", "-c", script]  # -E lets it cache bytecode, as an install does
    runs = [subprocess.check_output(command).split() for _ in range(15)]
    numpy, ours = np.median(np.array(runs, dtype=float), axis=0)
    yield "`import fairband` after NumPy", ours, "`import numpy`", numpy


def main() -> None:
    sections = [
        latency,
        designs,
        pvalues,
        tight,
        permutations,
        experiments,
        planning,
        visits,
        peers,
        fragments,
        large,
        scaling,
        batch,
        imports,
    ]
    names = [section.__name__ for section in sections]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(names)}; default: all")
    chosen = parser.parse_args().sections or names
    if unknown := set(chosen) - set(names):
        parser.error(f"unknown sections: {', '.join(sorted(unknown))}")
    warnings.simplefilter("ignore")  # They are still worked out, and timed.
    print(machine())
    fb.show_config()
    print("\n| work | time | beside | its time | ratio |\n|---|--:|---|--:|--:|")
    for name in chosen:
        for work, ours, peer, theirs in sections[names.index(name)]():
            ratio = f"1/{theirs / ours:.0f}" if theirs > 10 * ours else f"{ours / theirs:.2f}"
            print(f"| {work} | {duration(ours)} | {peer} | {duration(theirs)} | {ratio} |")


if __name__ == "__main__":
    main()
