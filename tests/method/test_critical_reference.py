"""Critical values, the expected Euler characteristic and the price of fairness against SciPy."""

import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import integrate, stats

import fairband as fb
import reference

TOLERANCE = 1e-6
DISTS = ["student", "elliptical-t", "normal"]

seeds = st.integers(0, 2**32 - 1)
fractions = st.integers(0, 1000).map(lambda k: k / 1000)
levels = st.sampled_from([0.95, 0.5, 0.8, 0.9, 0.99, 0.999, 1 - 1e-6]) | st.floats(0.6, 0.999)
sides = st.sampled_from(["two-sided", "greater", "less"])


def log_uniform(low, high):
    return fractions.map(lambda x: low * (high / low) ** x)


@st.composite
def laws(draw):
    dist = draw(st.sampled_from(DISTS))
    if dist == "normal":
        return {"dist": dist, "df": None}
    extremes = st.sampled_from([1.5, 2.0, 100.0, 101.0, 1e4, 1e7, math.inf, None])
    return {"dist": dist, "df": draw(log_uniform(2, 200) | extremes)}


@st.composite
def profiles(draw):
    """A roughness and its grid: even or not, in any units, gentle or changing a hundredfold."""
    rng = np.random.default_rng(draw(seeds))
    size = draw(st.integers(3, 16))
    steps = np.ones(size - 1) if draw(st.booleans()) else rng.uniform(0.1, 1, size - 1)
    origin, length = draw(st.sampled_from([(0, 1), (0, 100), (-3, 0.01), (1990, 30)]))
    grid = origin + length * np.append(0, np.cumsum(steps)) / steps.sum()
    roughness = draw(st.sampled_from([2, 1, 100])) ** rng.random(size)
    if draw(st.booleans()):
        roughness[rng.integers(size)] = 0
    return roughness * draw(log_uniform(0.3, 100)) / integrate.trapezoid(roughness, grid), grid


@st.composite
def partitions(draw, grid):
    """A count or knots off the grid, with or without shares."""
    rng = np.random.default_rng(draw(seeds))
    count = draw(st.integers(1, 6))
    options = {"intervals": count}
    if draw(st.booleans()):
        ends = np.cumsum(rng.uniform(0.15, 1, count))
        inner = grid[0] + np.ptp(grid) * ends[:-1] / ends[-1]
        options["intervals"] = np.concatenate([grid[:1], inner, grid[-1:]])
    shares = draw(st.sampled_from([None, np.ones(count), rng.uniform(0.5, 5, count)]))
    return options if shares is None else {**options, "shares": shares}


def unit_band(roughness, grid, **options):
    zeros, ones = np.zeros(len(grid)), np.ones(len(grid))
    return fb.estimate_band(zeros, grid, stderr=ones, roughness=roughness, **options)


def assert_threshold_matches(roughness, grid, law, options):
    try:
        expected = reference.fair_threshold(roughness, grid, reference.Law(**law), **options)
    except reference.RefusalError as refusal:
        with pytest.raises(ValueError, match=refusal.message):
            fb.critical_values(roughness, grid, **law, **options)
        return
    critical = fb.critical_values(roughness, grid, **law, **options)
    assert_allclose(critical, expected(grid), rtol=TOLERANCE)

    band = unit_band(roughness, grid, **law, **options)
    assert band.shape == expected.shape
    assert_allclose(band.critical, expected(grid), rtol=TOLERANCE)
    assert_allclose(band.knots, expected.knots, rtol=1e-12)
    assert_allclose(band.shares, expected.shares, rtol=1e-9)
    # The price is a difference from alpha, and is 0 for one interval, so alpha sets its scale.
    alpha = 1 - band.confidence_level
    assert band.price_of_fairness == pytest.approx(
        expected.price_of_fairness, abs=TOLERANCE * alpha
    )


@pytest.mark.parametrize("shape", [None, "linear", "step"])
@settings(max_examples=80)
@given(profile=profiles(), law=laws(), level=levels, side=sides, data=st.data())
def test_critical_values_and_price_match(shape, profile, law, level, side, data):
    roughness, grid = profile
    options = {"confidence_level": level, "alternative": side, **data.draw(partitions(grid))}
    if shape is not None:
        options["shape"] = shape
    assert_threshold_matches(roughness, grid, law, options)


@pytest.mark.parametrize("dist", DISTS)
@pytest.mark.parametrize("shape", [None, "linear", "step"])
@pytest.mark.parametrize("flat", ["first", "second", "last two", "all"])
def test_intervals_without_roughness_match(dist, shape, flat):
    grid = np.linspace(0, 1, 13)
    roughness = 4 + 6 * grid
    cells = {"first": (0, 4), "second": (3, 7), "last two": (6, 13), "all": (0, 13)}
    roughness[slice(*cells[flat])] = 0
    law = {"dist": dist, "df": None if dist == "normal" else 9}
    assert_threshold_matches(roughness, grid, law, {} if shape is None else {"shape": shape})


@settings(max_examples=150)
@given(profile=profiles(), law=laws(), seed=seeds, place=fractions, height=st.floats(0.5, 6))
def test_expected_euler_matches_from_any_anchor(profile, law, seed, place, height):
    roughness, grid = profile
    rng = np.random.default_rng(seed)
    threshold = height + rng.choice([0.01, 0.3, 2.0]) * rng.random(len(grid))
    anchor = min(grid[0] + place * np.ptp(grid), grid[-1])
    # The reference keeps its own anchor, so agreement also shows that E does not depend on it.
    expected = reference.expected_euler(
        grid, threshold, roughness, grid, reference.Law(**law), anchor=grid[len(grid) // 2]
    )
    for t0 in (None, anchor, grid[1], grid[-1]):
        actual = fb.expected_euler(threshold, roughness, grid, anchor=t0, **law)
        assert actual == pytest.approx(expected, rel=TOLERANCE, abs=0)


@given(profile=profiles(), df=log_uniform(1.1, 1e4), u=st.floats(0, 8))
def test_a_constant_threshold_gives_the_kac_rice_formulas(profile, df, u):
    roughness, grid = profile
    length = integrate.trapezoid(roughness, grid) / (2 * np.pi)
    formulas = {
        ("normal", None): stats.norm.sf(u) + length * np.exp(-u * u / 2),
        ("elliptical-t", df): stats.t.sf(u, df) + length * (1 + u * u / df) ** (-df / 2),
        ("student", df): stats.t.sf(u, df) + length * (1 + u * u / df) ** (-(df - 1) / 2),
    }
    for (dist, nu), expected in formulas.items():
        actual = fb.expected_euler(u, roughness, grid, dist=dist, df=nu)
        assert actual == pytest.approx(expected, rel=TOLERANCE, abs=0)


@pytest.mark.parametrize("slope", [-1.5, 2.0])
def test_elliptical_t_is_the_double_integral_of_theorem_3_1(slope):
    df, tau, start = 6.0, 4.0, 3.0

    def mgf(x, derivative=0):
        return (1 - 2 * x / df) ** (-df / 2 - derivative)

    def exponent(t, y=0.0):
        return -((start + slope * t) ** 2 + (y + slope) ** 2 / tau**2) / 2

    single, _ = integrate.quad(lambda t: mgf(exponent(t)), 0, 1)
    double, _ = integrate.dblquad(lambda y, t: mgf(exponent(t, y), 1), 0, 1, 0, np.inf)
    expected = stats.t.sf(start, df) + (tau * single - slope / tau * double) / (2 * np.pi)
    grid = np.linspace(0, 1, 5)
    threshold, roughness = start + slope * grid, np.full(5, tau)
    actual = fb.expected_euler(threshold, roughness, grid, df=df, dist="elliptical-t")
    assert actual == pytest.approx(expected, rel=TOLERANCE)


@pytest.mark.parametrize("shape", ["linear", "step"])
@settings(max_examples=60)
@given(law=laws(), level=levels, side=sides, count=st.integers(1, 8), seed=seeds)
def test_each_interval_spends_exactly_its_share(shape, law, level, side, count, seed):
    rng = np.random.default_rng(seed)
    # Knots on the grid with points between them, so the result shows each interval's threshold.
    ends = np.append(0, np.cumsum(rng.integers(2, 6, count)))
    grid = np.cumsum(rng.uniform(0.2, 1, ends[-1] + 1))
    roughness = rng.uniform(1, 30, len(grid)) / np.ptp(grid)
    shares = rng.uniform(0.5, 5, count)
    if shape == "linear":
        shares.sort()  # Shares that never fall always have a linear solution.
    options = {"intervals": grid[ends], "shares": shares, "shape": shape, "alternative": side}
    critical = fb.critical_values(roughness, grid, confidence_level=level, **law, **options)

    spent = []
    for first, last in pairwise(ends):
        span = grid[[first, last]]
        heights = critical[[first, last] if shape == "linear" else [first + 1, first + 1]]
        spent.append(reference.expected_euler(span, heights, roughness, grid, reference.Law(**law)))
    budget = (1 - level) / (2 if side == "two-sided" else 1)
    assert_allclose(spent, budget * shares / shares.sum(), rtol=TOLERANCE)
