"""How often `anova` warns of skew and of its covariates, on sound samples and on faulty ones.

python bench/anova_warnings.py [--data FOLDER] [--samples 1000] [--seed 0]

"Rejects" is the test of the first effect, whose null is true except in the designs with trials.
"""

import argparse
import warnings
import zlib
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import populations
from anova_levels import GRID, Rng, Sample, Scenario, conditions, groups, steady_trials

import fairband as fb

BUMP = np.exp(-(((GRID - 0.5) / 0.15) ** 2))


class Rates(NamedTuple):
    warns: float
    rejects: float
    warns_when_rejecting: float


def drawn_from(
    population: np.ndarray, sizes: tuple[int, ...], spreads: tuple[float, ...]
) -> Scenario:
    """Groups of real curves with one mean. Each is scaled about that mean by its spread."""
    group = np.repeat(range(len(sizes)), sizes)
    centred = population - population.mean(axis=0)

    def draw(rng: Rng) -> Sample:
        y = centred[rng.integers(len(centred), size=group.size)]
        return y * np.take(spreads, group)[:, None], {"group": group}

    return Scenario(draw, {"between": "group"})


def as_conditions(population: np.ndarray, subjects: int, spreads: tuple[float, ...]) -> Scenario:
    """The same curves as the conditions of some subjects."""
    of_groups = drawn_from(population, (subjects,) * len(spreads), spreads)

    def draw(rng: Rng) -> Sample:
        y, table = of_groups.draw(rng)
        return y, {"condition": table["group"], "id": np.arange(len(y)) % subjects}

    return Scenario(draw, {"within": "condition", "subject": "id"})


def with_bump(scenario: Scenario, height: float, by: str | None = None) -> Scenario:
    """The second group gains a bump, times the covariate `by` if that is given."""

    def draw(rng: Rng) -> Sample:
        y, table = scenario.draw(rng)
        sizes = height * (table["group"] == 1) * (table[by] if by else 1)
        return y + np.outer(sizes, BUMP), table

    return replace(scenario, draw=draw)


def lognormal() -> np.ndarray:
    return np.exp(fb.simulate.sample(4000, "gait", grid=GRID, rng=2))


def simulated() -> dict[str, dict[str, Scenario]]:
    """By the code of the warning."""
    uneven, two_ages = ((8, 12, 20), (3, 1.5, 1)), groups((15, 15), (1, 1), age=True)
    return {
        "skewed": {
            "Gaussian groups of 8, 12, 20; spreads 3, 1.5, 1": groups(*uneven),
            "Gaussian groups of 5, 30, 30": groups((5, 30, 30), (1, 1, 1)),
            "12 Gaussian groups of 6": groups((6,) * 12, (1,) * 12),
            "Gaussian groups of 8, 20 in 3 conditions": conditions((8, 20), (2, 1), [0.5, 1, 2]),
            "lognormal groups of 8, 12, 20; spreads 3, 1.5, 1": drawn_from(lognormal(), *uneven),
            "12 subjects in lognormal conditions; spreads 3, 1, 1": as_conditions(
                lognormal(), 12, (3, 1, 1)
            ),
        },
        "steady_covariate": {
            "10 trials that differ as subjects do": with_bump(steady_trials(1, 10), 2.5),
            "5 such trials": with_bump(steady_trials(1, 5), 2.5),
            "3 such trials": with_bump(steady_trials(1), 2.5),
            "3 trials that differ a twentieth as much": with_bump(steady_trials(0.05), 2.5),
            "the same, centred on the subject": with_bump(steady_trials(0.05), 2.5).assuming(
                center="subject"
            ),
        },
        "unequal_slopes": {
            "groups of 15, 15; one slope": two_ages,
            "groups of 8, 12, 20; spreads 3, 1.5, 1; one slope": groups(*uneven, age=True),
            "groups of 15, 15; slopes that differ by 2": with_bump(two_ages, 2, by="age"),
        },
    }


def real(folder: Path) -> dict[str, Scenario]:
    curves = populations.load(folder)
    return {
        f"{name}, groups of 8, 12, 20; {words}": drawn_from(curves[name], (8, 12, 20), spreads)
        for name in ("knee angle", "hip angle", "ground force", "vastus force", "EMG")
        for words, spreads in (("one spread", (1, 1, 1)), ("spreads 3, 1.5, 1", (3, 1.5, 1)))
    }


def rates(code: str, name: str, scenario: Scenario, samples: int, seed: int = 0) -> Rates:
    rng = np.random.default_rng([seed, zlib.crc32(name.encode())])
    warned, rejected = np.zeros((2, samples), bool)
    for i in range(samples):
        with warnings.catch_warnings(record=True, action="always") as caught:
            study = fb.anova(*scenario.draw(rng), **scenario.options)
        warned[i] = any(getattr(it.message, "code", None) == code for it in caught)
        rejected[i] = next(iter(study.effects.values())).reject
    among_rejected = warned[rejected].mean() if rejected.any() else np.nan
    return Rates(warned.mean(), rejected.mean(), among_rejected)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--samples", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    scenarios = simulated()
    if arguments.data.is_dir():
        scenarios["skewed"] |= real(arguments.data)
    print(
        "| warning | design | warns, % | rejects | warns when it rejects |\n|---|---|--:|--:|--:|"
    )
    for code, designs in scenarios.items():
        for name, scenario in designs.items():
            found = rates(code, name, scenario, arguments.samples, arguments.seed)
            cells = " | ".join(f"{100 * rate:.1f}" for rate in found)
            print(f"| `{code}` | {name} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
