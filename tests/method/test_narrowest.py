import numpy as np
import pytest
from scipy import optimize

import fairband as fb

GRID = np.linspace(0, 1, 101)
SPREAD = 0.2 + np.sin(np.pi * GRID) ** 2


def area(band):
    return np.trapezoid(band.upper - band.lower, band.grid)


def test_it_is_at_least_7_percent_narrower_on_the_ankle_data(shared):
    table = np.loadtxt(shared / "data" / "ankle_torque.csv", delimiter=",", skiprows=1)
    data = (table[:, 1:19].T, table[:, 19:].T, table[:, 0])
    narrowest = fb.paired_band(*data, method="narrowest", intervals=4)
    assert area(narrowest) <= 0.93 * area(fb.paired_band(*data, intervals=1))


@pytest.mark.parametrize("covariance", ["cov1", "cov3", "gait"])
@pytest.mark.parametrize("n", [5, 40])
def test_a_general_optimiser_finds_nothing_narrower(covariance, n):
    band = fb.mean_band(fb.simulate.sample(n, covariance, rng=n) * SPREAD, method="narrowest")

    def slack(heights):
        threshold = np.interp(GRID, band.knots, heights)
        return np.log(0.025 / fb.expected_euler(threshold, band.roughness, df=n - 1))

    def width(heights):
        return np.trapezoid(np.interp(GRID, band.knots, heights) * band.stderr, GRID)

    assert slack(band.critical[::25]) == pytest.approx(0, abs=1e-8)
    best = optimize.minimize(
        width, np.full(5, 8.0), constraints={"type": "eq", "fun": slack}, tol=1e-10
    )
    assert best.success
    assert width(band.critical[::25]) == pytest.approx(best.fun, rel=1e-5)


@pytest.mark.parametrize("covariance", ["cov1", "gait"])
def test_it_holds_its_level(covariance):
    count = 3000
    stack = fb.simulate.sample(count * 18, covariance, rng=0).reshape(count, 18, 101) * SPREAD
    bands = fb.Plan(GRID, method="narrowest").mean_bands(stack)
    rate = ((bands.lower > 0) | (bands.upper < 0)).any(axis=1).mean()
    assert 0.025 < rate < 0.05 + 3 * np.sqrt(0.05 * 0.95 / count)


@pytest.mark.filterwarnings("ignore::fairband.BandWarning")
@pytest.mark.parametrize("flat", [np.s_[:60], np.s_[20:80], np.s_[:0]])
@pytest.mark.parametrize("intervals", [1, 4, 30])
def test_it_spends_the_budget_and_is_never_wider_than_the_constant(flat, intervals):
    x = fb.simulate.sample(9, rng=1) * SPREAD
    x[:, flat] = 0
    band = fb.mean_band(x, method="narrowest", intervals=intervals)
    assert area(band) <= area(fb.mean_band(x, intervals=1))
    assert fb.expected_euler(band.critical, band.roughness, df=8) <= 0.025 * 1.01


def test_it_makes_no_local_claim():
    band = fb.mean_band(fb.simulate.sample(9, mean=5.0, rng=1), method="narrowest")
    with pytest.raises(ValueError, match="over the whole domain only"):
        band.local_level(0, 0.25)
    assert band.test(np.where(GRID < 0.1, 0, 5)).regions[0].level == pytest.approx(0.05)
