"""Seeded simulations: under the null, each effect of an experiment errs as often as it should.

They are the scenarios of bench/anova_levels.py, at a level of 20 %, where few samples say more.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from reference import expected_euler
from reference.anova import RadiusLaw

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "bench"))

from anova_levels import SIMULATED, rates

pytestmark = pytest.mark.once

ALPHA, SAMPLES = 0.2, 300
# Each effect's rate over the whole grid, in percent, in 2,000 samples from the seed 1.
HOLDING = {
    "groups of 8, 12, 20; spreads 3, 1.5, 1": [15.3, 8.2],
    "groups of 8, 12, 20; one spread, equal_var=True": [15.4],
    "12 subjects, 4 conditions, not spherical": [14.5],
    "12 subjects, 4 conditions, spherical, sphericity=True": [13.4],
    "groups of 10, 20; spreads 2, 1; 3 conditions": [11.8, 11.1, 10.0],
    "groups of 8, 12, 20; spreads 3, 1.5, 1; a covariate": [11.6, 7.3],
    "10 subjects, 4 to 13 trials, random slopes": [14.0],
    "12 subjects, 2 conditions, 3 components": [14.8],
    "groups of 8, 12, 20; scattered holes": [14.4],
    "groups of 8, 12, 20; spreads 3, 1.5, 1; separate slopes": [15.0, 8.0, 13.2],
    "groups of 12, 12; 3 trials, centred on the subject": [12.0, 5.2, 10.6, 7.6, 9.5],
}
FAILING = {"the same groups, equal_var=True": 60.9, "the same conditions, sphericity=True": 52.0}


def simulate(name, samples):
    options = SIMULATED[name].options | {"confidence_level": 1 - ALPHA, "shape": "step"}
    return rates(name, replace(SIMULATED[name], options=options), samples).values()


def slack(rate, samples):
    """Some 120 rates are bounded, so this is 3.5 standard errors."""
    return 3.5 * np.sqrt(rate * (1 - rate) / samples)


@pytest.mark.parametrize("name", HOLDING)
def test_the_level_holds_overall_and_on_each_interval(name):
    for (overall, *intervals), percent in zip(simulate(name, SAMPLES), HOLDING[name], strict=True):
        assert overall == pytest.approx(percent / 100, abs=slack(percent / 100, SAMPLES))
        assert 0 < min(intervals) <= max(intervals) < ALPHA / 4 + slack(ALPHA / 4, SAMPLES)


@pytest.mark.parametrize("name", FAILING)
def test_a_false_assumption_breaks_the_level(name):
    ((overall, *_),), expected = simulate(name, 150), FAILING[name] / 100
    assert overall == pytest.approx(expected, abs=slack(expected, 150))


@pytest.mark.parametrize(("k", "q", "df"), [(3, 1, 8), (1, 3, 8), (2, 2, 10)])
def test_the_radius_crosses_a_sloped_line_at_the_laws_rate(k, q, df):
    """The noise A cos t + B sin t has a roughness of 1. Its first k rows are the hypothesis."""
    t, line = np.linspace(0, 1, 21), np.linspace(4, 2.5, 21)
    noise = np.random.default_rng(0).normal(size=(4000, k + df, q, 2)) @ [np.cos(t), np.sin(t)]
    noise = np.moveaxis(noise, 3, 1)
    total, error = (np.linalg.det(x.swapaxes(2, 3) @ x) for x in (noise, noise[:, :, k:]))
    above = df * (total / error - 1) > line**2
    excursions = above[:, 0] + (above[:, 1:] > above[:, :-1]).sum(axis=1)
    expected = expected_euler([0, 1], [4, 2.5], [1, 1], [0, 1], RadiusLaw(k, q, df))
    assert excursions.mean() == pytest.approx(expected, abs=slack(expected, 4000))
