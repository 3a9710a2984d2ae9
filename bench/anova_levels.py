"""How often the tests of `anova` reject a true null at the 5 % level, as a Markdown table.

python bench/anova_levels.py [--data FOLDER] [--samples 4000] [--seed 0] [--only TEXT]

Each of the four intervals may reject 1.25 % of the time. Rows of real curves need the data folder.
"""

import argparse
import warnings
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import fairband as fb

GRID = np.linspace(0, 1, 51)
Rng = np.random.Generator
Sample = tuple[np.ndarray, dict[str, np.ndarray]]


@dataclass(frozen=True)
class Scenario:
    draw: Callable[[Rng], Sample]
    options: dict[str, Any] = field(default_factory=dict)
    family: str | None = None  # the factor whose pairs to judge as well

    def assuming(self, **options: object) -> "Scenario":
        return replace(self, options=self.options | options, family=None)


@cache
def _population() -> np.ndarray:
    """Gaussian curves and their negatives, whose mean is exactly 0. Picking beats drawing anew."""
    curves = fb.simulate.sample(10_000, "gait", grid=GRID, rng=1)
    return np.vstack([curves, -curves])


def _noise(rng: Rng, *shape: int) -> np.ndarray:
    return _population()[rng.integers(len(_population()), size=shape)]


def _repeated(y: np.ndarray, **of_subjects: np.ndarray) -> Sample:
    """From (subjects, conditions, ...) to a row a curve."""
    subject, condition = np.indices(y.shape[:2]).reshape(2, -1)
    columns = {name: values[subject] for name, values in of_subjects.items()}
    return y[subject, condition], columns | {"id": subject, "condition": condition}


def groups(sizes: tuple[int, ...], spreads: tuple[float, ...], age: bool = False) -> Scenario:
    """With `age`, the groups differ in it, and it has a slope of 0."""
    group = np.repeat(range(len(sizes)), sizes)

    def draw(rng: Rng) -> Sample:
        y = _noise(rng, group.size) * np.take(spreads, group)[:, None]
        return y, {"group": group, "age": rng.normal(group, 1)}

    return Scenario(draw, {"between": "group", "covariates": ["age"] if age else []})


def conditions(sizes: tuple[int, ...], spreads: tuple[float, ...], own: list[float]) -> Scenario:
    """Each condition has its `own` spread around the subject's curve."""
    group = np.repeat(range(len(sizes)), sizes)

    def draw(rng: Rng) -> Sample:
        y = _noise(rng, group.size, 1) + _noise(rng, group.size, len(own)) * np.c_[own]
        return _repeated(y * np.take(spreads, group)[:, None, None], group=group)

    between = ["group"] if len(sizes) > 1 else []
    return Scenario(draw, {"between": between, "within": "condition", "subject": "id"})


def random_slopes(rng: Rng) -> Sample:
    subject = np.repeat(range(10), range(4, 14))
    speed = rng.normal(size=subject.size)
    y = _noise(rng, 10)[subject] + _noise(rng, 10)[subject] * speed[:, None]
    return y + _noise(rng, subject.size), {"id": subject, "speed": speed}


def steady_trials(spread: float, trials: int = 3) -> Scenario:
    """Two groups of 12 with some trials each. Speed varies by 1 between subjects, and by `spread`
    within them. It has no effect, and the second group is faster."""
    subject = np.repeat(range(24), trials)

    def draw(rng: Rng) -> Sample:
        speed = rng.normal(np.arange(24) // 12, 1)[subject] + rng.normal(0, spread, subject.size)
        y = _noise(rng, 24)[subject] + 0.5 * _noise(rng, subject.size)
        return y, {"id": subject, "group": subject // 12, "speed": speed}

    return Scenario(draw, {"between": "group", "covariates": "speed", "subject": "id"})


def three_components(rng: Rng) -> Sample:
    """They are correlated, and one is rough where the others are smooth."""
    y = _noise(rng, 12, 2, 3)
    y[:, :, 2] = y[:, :, 2, ::-1]
    return _repeated(y.swapaxes(2, 3) @ [[1, 0.5, 0], [0, 2, 1], [0, 0, 5]])


def with_holes(scenario: Scenario) -> Scenario:
    """A tenth of the values are lost."""

    def draw(rng: Rng) -> Sample:
        y, table = scenario.draw(rng)
        return np.where(rng.random(y.shape) < 0.1, np.nan, y), table

    return replace(scenario, draw=draw)


UNEQUAL = groups((8, 12, 20), (3, 1.5, 1))
NOT_SPHERICAL = conditions((12,), (1,), [0.3, 0.3, 0.3, 3])
MIXED = conditions((10, 20), (2, 1), [0.5, 1, 2])
SIMULATED = {
    "groups of 8, 12, 20; spreads 3, 1.5, 1": replace(UNEQUAL, family="group"),
    "the same groups, equal_var=True": UNEQUAL.assuming(equal_var=True),
    "groups of 8, 12, 20; one spread, equal_var=True": groups((8, 12, 20), (1, 1, 1)).assuming(
        equal_var=True
    ),
    "groups of 3, 10, 10; spreads 3, 1, 1": groups((3, 10, 10), (3, 1, 1)),
    "groups of 5, 30, 30; spreads 5, 1, 1": groups((5, 30, 30), (5, 1, 1)),
    "12 subjects, 4 conditions, not spherical": NOT_SPHERICAL,
    "the same conditions, sphericity=True": NOT_SPHERICAL.assuming(sphericity=True),
    "12 subjects, 4 conditions, spherical, sphericity=True": conditions(
        (12,), (1,), [1, 1, 1, 1]
    ).assuming(sphericity=True),
    "groups of 10, 20; spreads 2, 1; 3 conditions": MIXED,
    "groups of 8, 12, 20; spreads 3, 1.5, 1; a covariate": groups((8, 12, 20), (3, 1.5, 1), True),
    "10 subjects, 4 to 13 trials, random slopes": Scenario(
        random_slopes, {"covariates": "speed", "subject": "id"}
    ),
    "12 subjects, 2 conditions, 3 components": Scenario(
        three_components, {"within": "condition", "subject": "id"}
    ),
    "groups of 8, 12, 20; scattered holes": with_holes(UNEQUAL),
    "groups of 8, 12, 20; spreads 3, 1.5, 1; separate slopes": groups(
        (8, 12, 20), (3, 1.5, 1), True
    ).assuming(slopes="separate"),
    "groups of 12, 12; 3 trials, centred on the subject": steady_trials(0.05).assuming(
        center="subject"
    ),
}


def real(folder: Path) -> dict[str, Scenario]:
    knee = pd.read_csv(folder / "knee_pain_by_sex.csv")
    angles = knee.filter(regex=r"^\d").to_numpy()[:, ::2]
    labels = {name: pd.factorize(knee[name])[0] for name in ("group", "sex")}
    trials = pd.read_csv(folder / "grf_trials.csv")
    forces = np.array([own.filter(regex=r"^\d") for _, own in trials.groupby("subject")])[..., ::2]

    def shuffled_labels(rng: Rng) -> Sample:
        return rng.permutation(angles), labels

    def made_up_age(rng: Rng) -> Sample:
        return rng.permutation(angles), labels | {"age": rng.normal(labels["group"], 1)}

    def shuffled_speeds(rng: Rng) -> Sample:
        speeds = trials.speed.to_numpy().reshape(forces.shape[:2])
        y, table = _repeated(forces)
        return y, table | {"speed": rng.permuted(rng.permutation(speeds), axis=1).ravel()}

    def random_trials(rng: Rng) -> Sample:
        picks = rng.random(forces.shape[:2]).argsort()[:, :3, None]
        return _repeated(np.take_along_axis(forces, picks, axis=1))

    return {
        "knee angles, 2 x 2 labels shuffled": Scenario(shuffled_labels, {"between": [*labels]}),
        "ground force, 10 subjects, 3 random trials as conditions": Scenario(
            random_trials, {"within": "condition", "subject": "id"}
        ),
        "knee angles, 2 shuffled groups, a made-up age with separate slopes": Scenario(
            made_up_age, {"between": "group", "covariates": "age", "slopes": "separate"}
        ),
        "ground force, 10 subjects, shuffled speeds, centred on the subject": Scenario(
            shuffled_speeds, {"covariates": "speed", "subject": "id", "center": "subject"}
        ),
    }


def rates(name: str, scenario: Scenario, samples: int, seed: int = 0) -> dict[str, np.ndarray]:
    """For each effect, the rate over the whole grid and then on each interval."""
    rng = np.random.default_rng([seed, zlib.crc32(name.encode())])
    rejected: dict[str, list[np.ndarray]] = {}
    with warnings.catch_warnings(action="ignore", category=fb.BandWarning):
        for _ in range(samples):
            study = fb.anova(*scenario.draw(rng), **scenario.options)
            for key, effect in study.effects.items():
                rejected.setdefault(key, []).append(effect.statistic > effect.critical)
            if scenario.family:
                bands = study.pairwise(scenario.family).values()
                misses = [(band.lower > 0) | (band.upper < 0) for band in bands]
                rejected.setdefault("any pair", []).append(np.any(misses, axis=0))
    spans = [(study.grid >= a) & (study.grid <= b) for a, b in pairwise(effect.knots)]
    return {
        key: np.array([np.array(flags)[:, span].any(axis=1).mean() for span in [np.s_[:], *spans]])
        for key, flags in rejected.items()
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--samples", type=int, default=4000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", default="", help="run the designs whose names hold this text")
    arguments = parser.parse_args()
    print("| design | effect | overall, % | interval 1 | 2 | 3 | 4 |\n|---|---|" + "--:|" * 5)
    scenarios = SIMULATED | (real(arguments.data) if arguments.data.is_dir() else {})
    for name, scenario in scenarios.items():
        if arguments.only not in name:
            continue
        for effect, found in rates(name, scenario, arguments.samples, arguments.seed).items():
            cells = " | ".join(f"{100 * rate:.1f}" for rate in found)
            print(f"| {name} | {effect} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
