"""The warnings about an experiment's model spare sound samples, and catch faulty ones.

The scenarios are those of bench/anova_warnings.py.
"""

import itertools
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest

import fairband as fb

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "bench"))

from anova_warnings import lognormal, rates, real, simulated

pytestmark = pytest.mark.once

SAMPLES = 200
SCENARIOS = simulated()


@pytest.mark.parametrize(
    ("code", "name", "lowest", "highest"),
    [
        ("skewed", "Gaussian groups of 8, 12, 20; spreads 3, 1.5, 1", 0, 0.06),
        ("skewed", "12 Gaussian groups of 6", 0, 0.06),
        ("skewed", "Gaussian groups of 8, 20 in 3 conditions", 0, 0.06),
        ("skewed", "lognormal groups of 8, 12, 20; spreads 3, 1.5, 1", 0.95, 1),
        ("skewed", "12 subjects in lognormal conditions; spreads 3, 1, 1", 0.48, 0.72),
        ("steady_covariate", "5 such trials", 0, 0.04),
        ("steady_covariate", "3 trials that differ a twentieth as much", 0.98, 1),
        ("unequal_slopes", "groups of 8, 12, 20; spreads 3, 1.5, 1; one slope", 0.005, 0.1),
        ("unequal_slopes", "groups of 15, 15; slopes that differ by 2", 0.9, 1),
    ],
)
def test_the_rate_of_a_warning(code, name, lowest, highest):
    assert lowest <= rates(code, name, SCENARIOS[code][name], SAMPLES).warns <= highest


def test_centring_on_the_subject_restores_the_power():
    names = "3 trials that differ a twentieth as much", "the same, centred on the subject"
    carried, centred = (rates("", it, SCENARIOS["steady_covariate"][it], 100) for it in names)
    assert carried.rejects < 0.1
    assert centred.rejects > 0.85


@pytest.mark.parametrize("population", ["vastus force", "EMG"])
def test_most_false_positives_on_skewed_real_curves_are_warned_of(shared, population):
    name = f"{population}, groups of 8, 12, 20; spreads 3, 1.5, 1"
    found = rates("skewed", name, real(shared / "data")[name], SAMPLES)
    assert found.rejects > 0.2
    assert found.warns_when_rejecting > 0.75


def test_a_false_finding_on_skewed_groups_is_seldom_confirmed_as_advised():
    scenario = SCENARIOS["skewed"]["lognormal groups of 8, 12, 20; spreads 3, 1.5, 1"]
    rng, found, confirmed = np.random.default_rng(0), 0, 0
    for _ in range(SAMPLES):
        y, table = scenario.draw(rng)
        if not fb.anova(y, table, between="group", skew=False)["group"].reject:
            continue
        found += 1
        pairs = itertools.combinations([y[table["group"] == it] for it in range(3)], 2)
        confirmed += any(not fb.difference_band(*pair, skew=True).contains(0) for pair in pairs)
    assert found > 0.2 * SAMPLES
    assert confirmed <= 0.05 * SAMPLES


def test_skew_can_be_accepted_and_is_not_warned_of_beside_a_permutation_test():
    y, table = lognormal()[:45], {"group": np.repeat(["a", "b", "c"], [8, 12, 25])}
    y = y * np.where(table["group"] == "a", 3, 1)[:, None]

    def codes(**options):
        with warnings.catch_warnings(record=True, action="always") as caught:
            fb.anova(y, table, between="group", **options)
        return [it.message.code for it in caught]

    assert codes() == ["skewed"]
    assert codes(skew=False) == []
    assert "skewed" not in codes(method="permutation", n_resamples=200)


def test_dropout_is_judged_within_each_group():
    days, group = np.arange(21.0), np.repeat([0, 1], 20)
    rates_of_growth = np.random.default_rng(0).normal(10 + 4 * group, 2)
    y = np.outer(rates_of_growth, days) + fb.simulate.sample(40, grid=days, rng=0)
    culled = np.where(np.maximum.accumulate(np.roll(y, 1, axis=1) * (days > 0), 1) > 230, np.nan, y)
    with pytest.warns(fb.BandWarning) as caught:
        fb.anova(culled, {"group": group}, days, between="group")
    assert "dropout" in [it.message.code for it in caught]

    # The faster group is followed for less long by design, whatever the size of its curves.
    with pytest.warns(fb.BandWarning) as caught:
        fb.anova(np.where(np.outer(group, days > 15), np.nan, y), {"group": group}, between="group")
    assert [it.message.code for it in caught] == ["unusable_points"]
