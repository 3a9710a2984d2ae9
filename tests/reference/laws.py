"""The integrands of Corollaries 3.2 (Gaussian processes) and 3.3 (t processes)."""

import math

from scipy import special


class Law:
    """The law of the standardised error: "normal", "elliptical-t" or "student"."""

    def __init__(self, dist="student", df=None):
        self.dist = "normal" if df is None or math.isinf(df) else dist
        self.df = df

    def tail(self, u):
        """P(X >= u)."""
        return float(special.ndtr(-u) if self.dist == "normal" else special.stdtr(self.df, -u))

    def integrand(self, u, slope, tau, *, before_anchor):
        """What the corollaries integrate over t on one side of the anchor.

        The first integral runs over the whole domain. The second is added before the anchor, and
        the third, which is the second with -u' for u', after it.
        """
        slope = slope if before_anchor else -slope
        if self.dist == "normal":
            return _gaussian_terms(u, slope, tau)
        if self.dist == "student":
            # The derivative law of a t field (Worsley 1994).
            tau *= math.sqrt(1 + u * u / self.df)
        return _t_terms(u, slope, tau, self.df)


def _gaussian_terms(u, slope, tau):
    density = math.exp(-u * u / 2) / math.sqrt(2 * math.pi)
    if tau == 0:
        return density * max(slope, 0.0)
    ratio = slope / tau
    first = tau / (2 * math.pi) * math.exp(-(u * u + ratio * ratio) / 2)
    return first + slope * density * float(special.ndtr(ratio))


def _t_terms(u, slope, tau, nu):
    a_over_tau = math.sqrt(nu * (1 + u * u / nu) / (nu + 1))
    # poch(x, 1/2) = Gamma(x + 1/2) / Gamma(x), and log1p, keep their digits at large nu.
    weight = (
        math.exp((-nu / 2 - 1) * math.log1p(u * u / nu))
        / (2 * math.pi)
        * math.sqrt((nu + 1) * math.pi)
        * a_over_tau
        / float(special.poch((nu + 1) / 2, 0.5))
    )
    if tau == 0:
        return weight * max(slope, 0.0)
    ratio = slope / tau
    first = tau / (2 * math.pi) * math.exp(-nu / 2 * math.log1p((u * u + ratio * ratio) / nu))
    return first + slope * weight * float(special.stdtr(nu + 1, ratio / a_over_tau))
