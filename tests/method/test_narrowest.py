import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, optimize

import fairband as fb
import reference

GRID = np.linspace(0, 1, 101)
SPREAD = 0.2 + np.sin(np.pi * GRID) ** 2


def area(band):
    return integrate.trapezoid(band.upper - band.lower, band.grid)


def test_it_is_seven_and_a_half_percent_narrower_on_the_ankle_data(shared):
    table = np.loadtxt(shared / "data" / "ankle_torque.csv", delimiter=",", skiprows=1)
    data = (table[:, 1:19].T, table[:, 19:].T, table[:, 0])
    narrowest = fb.paired_band(*data, method="narrowest", intervals=4)
    assert round(1 - area(narrowest) / area(fb.paired_band(*data, intervals=1)), 3) == 0.075


@pytest.mark.parametrize("covariance", ["cov1", "cov3", "gait"])
@pytest.mark.parametrize("n", [5, 40])
def test_a_general_optimiser_finds_nothing_narrower(covariance, n):
    band = fb.mean_band(fb.simulate.sample(n, covariance, rng=n) * SPREAD, method="narrowest")

    def slack(heights):
        threshold = np.interp(GRID, band.knots, heights)
        return np.log(0.025 / fb.expected_euler(threshold, band.roughness, df=n - 1))

    def width(heights):
        return integrate.trapezoid(np.interp(GRID, band.knots, heights) * band.stderr, GRID)

    assert slack(band.critical[::25]) == pytest.approx(0, abs=1e-8)
    best = optimize.minimize(
        width, np.full(5, 8.0), constraints={"type": "eq", "fun": slack}, tol=1e-10
    )
    assert best.success
    assert width(band.critical[::25]) == pytest.approx(best.fun, rel=1e-5)


@pytest.mark.filterwarnings("ignore::fairband.BandWarning")
@pytest.mark.parametrize("flat", [np.s_[:60], np.s_[20:80], np.s_[:0]])
@pytest.mark.parametrize("intervals", [1, 4, 30])
def test_it_spends_the_budget_and_is_never_wider_than_the_constant(flat, intervals):
    x = fb.simulate.sample(9, rng=1) * SPREAD
    x[:, flat] = 0
    band = fb.mean_band(x, method="narrowest", intervals=intervals)
    assert area(band) <= area(fb.mean_band(x, intervals=1))
    # Knots may lie between grid points, so their heights are recovered from the lines.
    hats = [np.interp(GRID, band.knots, unit) for unit in np.eye(intervals + 1)]
    heights = np.linalg.lstsq(np.transpose(hats), band.critical, rcond=None)[0]
    assert_allclose(heights @ hats, band.critical, rtol=1e-10)
    spent = reference.expected_euler(band.knots, heights, band.roughness, GRID, reference.Law(df=8))
    assert spent == pytest.approx(0.025, rel=1e-6)


def test_it_makes_no_local_claim():
    band = fb.mean_band(fb.simulate.sample(9, mean=5.0, rng=1), method="narrowest")
    with pytest.raises(ValueError, match="over the whole domain only"):
        band.local_level(0, 0.25)
    assert band.test(np.where(GRID < 0.1, 0, 5)).regions[0].level == pytest.approx(0.05)
