"""The expected Euler characteristic (Theorem 3.1) and the fair threshold (Algorithm 1)."""

import math
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np
from scipy.integrate import quad, trapezoid
from scipy.optimize import brentq

from .refusals import NoLinearSolutionError

_MARKS = [10.0**power for power in range(30)]


def expected_euler(nodes, heights, roughness, grid, law, anchor=None):
    """E over [nodes[0], nodes[-1]] for the threshold that joins `heights` at `nodes` by lines.

    The roughness is linear between the points of `grid`. The anchor defaults to the left end.
    """
    return _euler_of_heights(nodes, roughness, grid, law, anchor)(heights)


def _euler_of_heights(nodes, roughness, grid, law, anchor=None):
    anchor = nodes[0] if anchor is None else anchor
    breaks = np.union1d([*nodes, anchor], np.clip(grid, nodes[0], nodes[-1]))
    taus = np.interp(breaks, grid, roughness)
    length = float(trapezoid(taus, breaks))
    pieces = np.searchsorted(nodes, breaks[:-1], side="right") - 1

    def euler(heights):
        if min(heights) == max(heights):  # Corollary 3.1: only the integral of tau matters.
            return law.tail(heights[0]) + length * law.integrand(heights[0], 0, 1, True)
        panels = zip(
            np.diff(breaks).tolist(),
            pairwise(np.interp(breaks, nodes, heights).tolist()),
            pairwise(taus.tolist()),
            (np.diff(heights) / np.diff(nodes))[pieces].tolist(),
            (breaks[1:] <= anchor).tolist(),
            strict=True,
        )
        return law.tail(np.interp(anchor, nodes, heights)) + sum(_panel(law, *p) for p in panels)

    return euler


def _panel(law, width, us, taus, slope, before_anchor):
    # Under heavy tails a threshold can fall by many powers of ten within one panel, and the mass
    # then lies in a sliver at its low end. So x runs from that end, with a break at each power.
    (low, tau_low), (high, tau_high) = sorted(zip(us, taus, strict=True))
    rise = high - low
    marks = [u for u in _MARKS if low < u < high] if rise > 10 else []

    def integrand(x):
        return law.integrand(low + rise * x, slope, (1 - x) * tau_low + x * tau_high, before_anchor)

    points = [(u - low) / rise for u in marks] or None
    accuracy = {"epsabs": 1e-16 / width, "epsrel": 1e-10, "limit": 200}
    return width * quad(integrand, 0, 1, points=points, **accuracy)[0]


@dataclass(frozen=True)
class Threshold:
    """A critical value function: on interval j it runs from `starts[j]` to `stops[j]`."""

    knots: np.ndarray
    shares: np.ndarray
    starts: np.ndarray
    stops: np.ndarray
    shape: str
    price_of_fairness: float

    def __call__(self, points):
        """The heights at `points`; a point on a knot, up to rounding, takes the larger side."""
        points = np.asarray(points, dtype=float)
        slack = 1e-12 * (self.knots[-1] - self.knots[0])
        values = np.full(points.shape, -np.inf)
        for span, start, stop in zip(pairwise(self.knots), self.starts, self.stops, strict=True):
            inside = (points >= span[0] - slack) & (points <= span[1] + slack)
            piece = np.interp(points[inside], span, [start, stop])
            values[inside] = np.maximum(values[inside], piece)
        return values


def partition(grid, intervals, shares=None):
    """The knots, and shares that sum to 1."""
    if np.ndim(intervals) == 0:
        knots = np.linspace(grid[0], grid[-1], intervals + 1)
    else:
        knots = np.asarray(intervals, dtype=float)
    shares = np.diff(knots) if shares is None else np.asarray(shares, dtype=float)
    return knots, shares / shares.sum()


def fair_threshold(
    roughness,
    grid,
    law,
    *,
    confidence_level=0.95,
    intervals=4,
    shares=None,
    shape=None,
    alternative="two-sided",
):
    """Give each interval the height at which it spends its share of the error rate."""
    knots, shares = partition(grid, intervals, shares)
    alpha = 1 - confidence_level
    tails = 2 if alternative == "two-sided" else 1
    budgets = alpha / tails * shares

    def euler_on(span, anchor=None):
        return _euler_of_heights(span, roughness, grid, law, anchor)

    def solve(shape):
        solver = _linear_heights if shape == "linear" else _step_heights
        starts, stops = solver(euler_on, law, list(pairwise(knots)), budgets)
        price = alpha - tails * _whole_bound(law, budgets, starts, stops)
        return Threshold(knots, shares, starts, stops, shape, price)

    if shape is not None:
        return solve(shape)
    lengths = np.array([_integral(roughness, grid, span) for span in pairwise(knots)])
    abrupt = (lengths[1:] > np.maximum(20 * lengths[:-1], 0.01)).any()
    if np.allclose(shares, shares[0], rtol=1e-9, atol=0) and not abrupt:
        try:
            return solve("linear")
        except NoLinearSolutionError:
            pass
    return solve("step")


def _integral(values, grid, span):
    points = np.union1d(span, np.clip(grid, *span))
    return trapezoid(np.interp(points, grid, values), points)


def _root(spent, budget, guess):
    """The height at which `spent`, which falls as the height grows, equals the budget."""
    excess = cache(lambda u: math.log(spent(u) / budget))  # The log is nearly straight.
    low, high, stride = guess, guess, 0.25 * max(abs(guess), 1.0)
    while excess(low) < 0:
        # No budget exceeds 1/2, which the tail at -1 does alone.
        low, high, stride = max(low - stride, -1.0), low, 2 * stride
    while excess(high) > 0:
        low, high, stride = high, high + stride, 2 * stride
    return low if low == high else brentq(excess, low, high, xtol=1e-12, rtol=1e-12, maxiter=500)


def _constant_height(euler, budget):
    return _root(lambda u: euler([u, u]), budget, 3.0)


def _step_heights(euler_on, _law, spans, budgets):
    heights = np.array(list(map(_constant_height, map(euler_on, spans), budgets)))
    return heights, heights


def _linear_heights(euler_on, law, spans, budgets):
    heights = [_constant_height(euler_on(spans[0]), budgets[0])] * 2
    for j in range(2, len(spans) + 1):
        span = spans[j - 1]
        # The paper's equation for even j is anchored at a_{j-1}, and that for odd j at a_j.
        euler = euler_on(span, anchor=span[0] if j % 2 == 0 else span[1])
        heights.append(_far_height(euler, law, budgets[j - 1], heights[-1], j))
    return np.array(heights[:-1]), np.array(heights[1:])


def _far_height(euler, law, budget, near, interval):
    if law.tail(near) < budget * (1 - 1e-11):
        return _root(lambda far: euler([near, far]), budget, near)
    if euler([near, near]) < budget * (1 + 1e-11):
        return near  # No roughness here: the inherited height spends the budget exactly.
    raise NoLinearSolutionError(interval)


def _whole_bound(law, budgets, starts, stops):
    """E of the whole threshold: the first tail, every crossing, and every step down."""
    crossings = sum(budgets) - sum(map(law.tail, starts))  # Each interval's E is its budget.
    jumps = zip(stops[:-1], starts[1:], strict=True)
    steps_down = sum(max(law.tail(after) - law.tail(before), 0) for before, after in jumps)
    return law.tail(starts[0]) + crossings + steps_down
