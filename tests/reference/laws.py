"""The integrands of Corollaries 3.2 (Gaussian processes) and 3.3 (t processes)."""

from math import erfc, exp, isinf, log1p, pi, sqrt

# The scalar forms: a ufunc costs more to call than to evaluate.
from scipy.special.cython_special import poch, stdtr


class Law:
    """The law of the standardised error: "normal", "elliptical-t" or "student"."""

    def __init__(self, dist="student", df=None):
        self.dist = "normal" if df is None or isinf(df) else dist
        if self.dist != "normal":
            self.df = nu = float(df)
            # poch(x, 1/2) = Gamma(x + 1/2) / Gamma(x) keeps its digits at large nu, as log1p does.
            self._constant = sqrt((nu + 1) * pi) / (2 * pi) / poch((nu + 1) / 2, 0.5)

    def tail(self, u):
        """P(X >= u)."""
        return erfc(u / sqrt(2)) / 2 if self.dist == "normal" else stdtr(self.df, -float(u))

    def integrand(self, u, slope, tau, before_anchor):
        """What the corollaries integrate over t on one side of the anchor.

        The first integral runs over the whole domain. The second is added before the anchor, and
        the third, which is the second with -u' for u', after it.
        """
        slope = slope if before_anchor else -slope
        if self.dist == "normal":
            return _gaussian_terms(u, slope, tau)
        nu = self.df
        if self.dist == "student":
            # The derivative law of a t field (Worsley 1994).
            tau *= sqrt(1 + u * u / nu)
        a_over_tau = sqrt((nu + u * u) / (nu + 1))
        weight = self._constant * exp((-nu / 2 - 1) * log1p(u * u / nu)) * a_over_tau
        if tau == 0:
            return weight * max(slope, 0.0)
        ratio = slope / tau
        first = tau / (2 * pi) * exp(-nu / 2 * log1p((u * u + ratio * ratio) / nu))
        return first + slope * weight * stdtr(nu + 1, ratio / a_over_tau)


def _gaussian_terms(u, slope, tau):
    density = exp(-u * u / 2) / sqrt(2 * pi)
    if tau == 0:
        return density * max(slope, 0.0)
    ratio = slope / tau
    first = tau / (2 * pi) * exp(-(u * u + ratio * ratio) / 2)
    return first + slope * density * erfc(-ratio / sqrt(2)) / 2
