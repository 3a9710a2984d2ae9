"""False positives, power and warnings of the analyses for small studies, as Markdown tables.

python bench/small_studies.py [SECTION ...] [--data FOLDER] [--samples 2000]

All figures are percentages, at a level of 5 %. Columns of real curves need the data folder.
"""

import argparse
import warnings
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import populations
from anova_levels import SIMULATED, Scenario, conditions, groups, rates, real

import fairband as fb

GRID = np.linspace(0, 1, 101)
BUMP = np.exp(-(((GRID - 0.5) / 0.06) ** 2) / 2)
Rng = np.random.Generator
Table = Iterator[list[str]]  # Its first row is the header.


def percent(rate: float) -> str:
    return f"{100 * rate:.1f}"


def gaussian(rng: Rng, samples: int, n: int, covariance: str = "wiggly") -> np.ndarray:
    return fb.simulate.sample(samples * n, covariance, rng=rng).reshape(samples, n, -1)


@cache
def all_populations(folder: Path) -> dict[str, np.ndarray]:
    """Each has a mean of exactly 0."""
    curves = fb.simulate.sample(10_000, "gait", rng=1)
    found = populations.load(folder) if folder.is_dir() else {}
    centred = {name: x - x.mean(axis=0) for name, x in found.items()}
    return {"Gaussian": np.vstack([curves, -curves])} | centred


def pick(rng: Rng, population: np.ndarray, n: int) -> np.ndarray:
    return population[rng.integers(len(population), size=n)]


def tight(args: argparse.Namespace) -> Table:
    """Two Gaussian groups: the power at a bump, and the worst rate over spreads and roughnesses."""
    plans = [
        ("default", fb.Plan(GRID), False),
        ("`tight`", fb.Plan(GRID, tight=True), False),
        ("pooled, one interval", fb.Plan(GRID, intervals=1), True),
    ]
    designs = [(3, 7, 4), (4, 4, 4), (5, 5, 4), (10, 10, 2), (8, 24, 1.8)]
    stretches = [1 / 3, 1, 1.5, 3, 10, np.exp(2 * GRID - 1)]

    def rate(plan: fb.Plan, pooled: bool, x: np.ndarray, y: np.ndarray) -> float:
        bands = plan.difference_bands(x, y, equal_var=pooled)
        return float(((bands.lower > 0) | (bands.upper < 0)).any(axis=1).mean())

    titles = [f"{first} and {second}" for first, second, _ in designs]
    yield ["band", *titles, "worst false positives", "with 10 % holes"]
    for name, plan, pooled in plans:
        rng = np.random.default_rng(0)
        powers, complete, holed = [], [], []
        for first, second, height in designs:
            x, y = gaussian(rng, args.samples, first), gaussian(rng, args.samples, second)
            powers.append(f"{100 * rate(plan, pooled, x + height * BUMP, y):.0f}")
            for covariance in ("cov1", "gait", "wiggly"):
                x, y = (gaussian(rng, args.samples, n, covariance) for n in (first, second))
                complete += [rate(plan, pooled, stretch * x, y) for stretch in stretches]
                x, y = (np.where(rng.random(z.shape) < 0.1, np.nan, z) for z in (x, y))
                holed += [rate(plan, pooled, stretch * x, y) for stretch in stretches]
        yield [name, *powers, percent(max(complete)), percent(max(holed))]


def rejects_and_warns(test: Callable[[], Any]) -> tuple[bool, bool]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = test()
    codes = {getattr(warning.message, "code", None) for warning in caught}
    return result.reject, bool(codes & {"unequal_spread", "skewed"})


def spreads(args: argparse.Namespace) -> Table:
    """False positives [warnings] false positives without a warning. Real curves give the median and
    the worst of the twelve populations, for each figure on its own."""
    permute = partial(fb.permutation_test, n_resamples=399)

    def multiply(x: np.ndarray, y: np.ndarray) -> object:
        return fb.difference_band(x, y, method="multiplier", tight=True, n_resamples=399).test()

    cases = [(f"{a} and {b}", permute, a, b, 1) for a, b in ((4, 4), (10, 10), (8, 24))]
    cases += [("10 and 10", permute, 10, 10, ratio) for ratio in (1.5, 2, 3)]
    cases += [("4 and 4", permute, 4, 4, 3), ("8 and 24", permute, 8, 24, 3)]
    cases += [("12 pairs", partial(permute, paired=True), 12, 12, ratio) for ratio in (1, 3)]
    cases += [("one sample of 12", lambda x, _: permute(x), 12, 12, 1)]
    cases += [("tight multiplier band, 10 and 10", multiply, 10, 10, ratio) for ratio in (1, 3)]
    yield ["design", "ratio of spreads", "Gaussian", "real, median", "real, largest"]
    for name, test, first, second, ratio in cases:
        rng = np.random.default_rng(0)
        figures = []
        for population in all_populations(args.data).values():
            draw = partial(pick, rng, population)
            calls = (partial(test, ratio * draw(first), draw(second)) for _ in range(args.samples))
            rejected, warned = np.array([*map(rejects_and_warns, calls)]).T
            figures.append([rejected.mean(), warned.mean(), (rejected & ~warned).mean()])
        shown = [figures[0]]
        if len(figures) > 1:
            shown += [np.median(figures[1:], axis=0), np.max(figures[1:], axis=0)]
        yield [
            name,
            f"{ratio:g}",
            *(f"{percent(a)} [{100 * b:.0f}] {percent(c)}" for a, b, c in shown),
        ]


def with_effect(scenario: Scenario, height: float) -> Scenario:
    """The first condition gets a bump."""

    def draw(rng: Rng) -> tuple[np.ndarray, dict[str, np.ndarray]]:
        y, table = scenario.draw(rng)
        return y + height * np.outer(table["condition"] == 0, BUMP[::2]), table

    return Scenario(draw, scenario.options)


def levels(args: argparse.Namespace) -> Table:
    """The worst false positives of an effect of the conditions, over three kinds of covariance; and
    the power at a bump of 1.5 standard deviations in one condition, if all vary alike."""
    designs = [
        ("6 subjects, 4 levels", (6,), (1,), 4),
        ("15 subjects, 13 levels", (15,), (1,), 13),
        ("40 subjects, 10 levels", (40,), (1,), 10),
        ("groups of 8, 8; 6 levels", (8, 8), (1, 1), 6),
        ("groups of 6, 15; spreads 3, 1; 5 levels", (6, 15), (3, 1), 5),
        ("groups of 6, 15; spreads 1, 3; 5 levels", (6, 15), (1, 3), 5),
        ("groups of 20, 20; 10 levels", (20, 20), (1, 1), 10),
    ]

    def within_rates(name: str, scenario: Scenario, **options: Any) -> dict[str, float]:
        found = rates(name, scenario.assuming(**options), args.samples)
        return {key: rate[0] for key, rate in found.items() if "condition" in key}

    yield ["design", '`"adjust"`: false positives', "its power", "the default's power"]
    for name, sizes, group_spreads, count in designs:
        kinds = [np.ones(count), np.linspace(0.3, 2, count), np.r_[3, np.full(count - 1, 0.3)]]
        scenarios = [conditions(sizes, group_spreads, list(own)) for own in kinds]
        worst = max(max(within_rates(name, it, sphericity="adjust").values()) for it in scenarios)
        shifted = with_effect(scenarios[0], 1.5 * np.sqrt(np.mean(np.square(group_spreads))))
        powers = [
            within_rates(name, shifted, sphericity=it)["condition"] for it in ("adjust", False)
        ]
        yield [name, percent(worst), *(f"{100 * power:.0f}" for power in powers)]


def permuted(args: argparse.Namespace) -> Table:
    """False positives of each effect under method="permutation", with 199 draws."""
    not_spherical = SIMULATED["12 subjects, 4 conditions, not spherical"]
    scenarios = {
        "groups of 5, 8, 12": groups((5, 8, 12), (1, 1, 1)),
        "groups of 8, 12, 20; spreads 3, 1.5, 1": groups((8, 12, 20), (3, 1.5, 1)),
        "groups of 8, 12; a covariate": groups((8, 12), (1, 1), age=True),
        "12 subjects, 4 conditions, not spherical": not_spherical,
        'the same, `sphericity="adjust"`': not_spherical.assuming(sphericity="adjust"),
        "groups of 6, 10; 3 conditions": conditions((6, 10), (1, 1), [1, 1, 1]),
    }
    scenarios |= real(args.data) if args.data.is_dir() else {}
    yield ["design", "false positives of each effect"]
    for name, scenario in scenarios.items():
        by_permutation = scenario.assuming(method="permutation", n_resamples=199)
        found = rates(name, by_permutation, args.samples)
        yield [name, ", ".join(f"{key} {percent(rate[0])}" for key, rate in found.items())]


def normality(args: argparse.Namespace) -> Table:
    """How often normality is rejected, with 199 rotations."""
    data = all_populations(args.data)
    names = [name for name in ("Gaussian", "ankle torque", "vastus force", "EMG") if name in data]
    yield ["curves", *names]
    for sizes, stretches in (((10,), (1,)), ((20,), (1,)), ((6, 14), (3, 1))):
        rng = np.random.default_rng(0)
        labels, scales = np.repeat(range(len(sizes)), sizes), np.repeat(stretches, sizes)[:, None]
        test = partial(fb.normality_test, groups=labels, n_resamples=199)
        found = []
        for name in names:
            # Without replacement, since a curve that is drawn twice is itself a sign against it.
            drawn = (rng.choice(data[name], sum(sizes), replace=False) for _ in range(args.samples))
            found.append(np.mean([test(scales * x, rng=rng).reject for x in drawn]))
        title = str(sizes[0]) if len(sizes) == 1 else "groups of 6 and 14; spreads 3, 1"
        yield [title, *map(percent, found)]


def main() -> None:
    sections = {it.__name__: it for it in (tight, spreads, levels, permuted, normality)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(sections)}; default: all")
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--samples", type=int, default=2000)
    args = parser.parse_args()
    if unknown := set(args.sections) - set(sections):
        parser.error(f"unknown sections: {', '.join(sorted(unknown))}")
    warnings.simplefilter("ignore")
    for name in args.sections or sections:
        print(f"\n{' '.join(str(sections[name].__doc__).split())}\n")
        for number, row in enumerate(sections[name](args)):
            print(f"| {' | '.join(row)} |", flush=True)
            if number == 0:
                print(f"|---|{'--:|' * (len(row) - 1)}")


if __name__ == "__main__":
    main()
