"""Permutation tests by brute force: every rearrangement is written out and analysed anew.

Mirror images and relabelled groups are all kept. They repeat scores, which changes no share.
"""

import itertools
from dataclasses import dataclass
from functools import reduce

import numpy as np
from scipy.linalg import helmert, null_space

from .anova import RadiusLaw, stage_one
from .designs import NIL_SPREAD
from .draws import Draws


@dataclass(frozen=True)
class Rearranged:
    """The scores of all rearrangements, and the data's own statistic. NaN marks unusable points."""

    grid: np.ndarray
    scores: np.ndarray  # (rearrangements, points); the first row is the data's own
    statistic: np.ndarray  # F, or a signed t
    df1: float
    local_df: np.ndarray
    is_t: bool = False
    one_sided: bool = False

    @property
    def usable(self):
        return ~np.isnan(self.statistic)

    def draws(self, intervals, shares=None):
        return Draws(self.scores, self.grid, intervals, shares)

    def pvalues(self, intervals, shares=None, tight=True):
        pvalues = self.draws(intervals, shares).pvalues(self.scores[0], tight)
        if self.one_sided:
            pvalues[pvalues > 0.5] = 1
        return np.where(self.usable, pvalues, np.nan)

    def critical(self, alpha, intervals, shares=None, tight=True):
        """The statistic that has the critical score at each point's own degrees of freedom."""
        score = self.draws(intervals, shares).critical(alpha, tight)
        f = self.local_df / self.df1 * np.expm1(score / (self.local_df + self.df1 / 2 - 1))
        return np.sqrt(f) if self.is_t else f


def bartlett(f, df1, df2):
    """The score, which is close to chi-squared with `df1` degrees of freedom whatever `df2`."""
    return (df2 + df1 / 2 - 1) * np.log1p(df1 * f / df2)


def all_signs(n):
    return np.array(list(itertools.product([1, -1], repeat=n)))


def all_orders(labels):
    """Every distinct way to deal the subjects to rows with these labels, the data's own first."""
    _, labels = np.unique(labels, axis=0, return_inverse=True)
    labels = labels.ravel()

    def deal(subjects, sizes):
        if not sizes:
            yield ()
            return
        for hand in itertools.combinations(subjects, sizes[0]):
            rest = [subject for subject in subjects if subject not in hand]
            yield from (hand + others for others in deal(rest, sizes[1:]))

    rows = np.argsort(labels, kind="stable")
    return np.array(list(deal(rows.tolist(), np.bincount(labels).tolist())))[:, np.argsort(rows)]


def _moments(curves):
    """The count, mean and variance of (rearrangements, curves, points) over the curves."""
    count = np.sum(~np.isnan(curves), axis=1)
    mean = np.nansum(curves, axis=1) / count
    return count, mean, np.nansum((curves - mean[:, None]) ** 2, axis=1) / (count - 1)


def _needed(curves, min_count):
    return min(5, len(curves)) if min_count is None else min_count


def _is_flat(variance, curves):
    return variance <= NIL_SPREAD**2 * np.nansum(curves**2, axis=0)


def _t_test(grid, t, df, covered, flat, alternative):
    tested = {"two-sided": True, "greater": t > 0, "less": t < 0}[alternative]
    scores = np.where(covered & ~flat & tested, bartlett(t**2, 1, df), 0)
    statistic, local_df = np.where(covered[0] & ~flat, [t[0], df[0]], np.nan)
    return Rearranged(grid, scores, statistic, 1, local_df, True, alternative != "two-sided")


@np.errstate(divide="ignore", invalid="ignore")
def one_sample(x, grid, *, null=0.0, alternative="two-sided", min_count=None):
    """Every pattern of signs on the curves less the null."""
    count, mean, variance = _moments(all_signs(len(x))[:, :, None] * (x - null))
    covered, flat = count >= _needed(x, min_count), _is_flat(variance[0], x)
    return _t_test(grid, mean / np.sqrt(variance / count), count - 1.0, covered, flat, alternative)


@np.errstate(divide="ignore", invalid="ignore")
def two_samples(x, y, grid, *, null=0.0, equal_var=False, alternative="two-sided", min_count=None):
    """Every split of the curves into two groups of these sizes, with the null taken from `x`."""
    curves = np.vstack([x - null, y])
    dealt = curves[all_orders(np.repeat([0, 1], [len(x), len(y)]))]
    (n1, mean1, var1), (n2, mean2, var2) = map(_moments, np.split(dealt, [len(x)], axis=1))
    if equal_var:
        df = n1 + n2 - 2.0
        variance = ((n1 - 1) * var1 + (n2 - 1) * var2) / df * (1 / n1 + 1 / n2)
    else:
        variance = var1 / n1 + var2 / n2
        df = variance**2 / ((var1 / n1) ** 2 / (n1 - 1) + (var2 / n2) ** 2 / (n2 - 1))
    covered = (n1 >= _needed(x, min_count)) & (n2 >= _needed(y, min_count))
    flat = _is_flat(variance[0], curves)
    return _t_test(grid, (mean1 - mean2) / np.sqrt(variance), df, covered, flat, alternative)


def effect(name, y, table, grid, *, equal_var=False, min_count=None, random=None, **roles):
    """An effect of `fairband.anova`. With `random=(count, rng)`, subjects move only so often."""
    subjects = stage_one(name, y, table, **roles)
    residuals = _reduced_residuals(subjects)
    # A term without a between part has one contrast, which weighs all cells alike.
    on_cells = subjects.contrasts[:, : subjects.cells.shape[1]]
    if (on_cells > 0).all():
        rearranged = _reorder_conditions(residuals, subjects.within_levels)
    elif random is None:
        rearranged = residuals[all_orders(subjects.design)]
    else:
        count, rng = random
        orders = [np.arange(len(residuals))]
        orders += [rng.permutation(len(residuals)) for _ in range(count)]
        rearranged = residuals[np.array(orders)]
    rearranged = rearranged.reshape(*rearranged.shape[:3], -1)

    separate = subjects.cells.shape[1] > 1 and not equal_var
    df1 = len(subjects.contrasts) * rearranged.shape[3]
    f, df2 = np.full((2, len(rearranged), len(grid)), np.nan)
    for t in range(len(grid)):
        seen = ~np.isnan(rearranged[:, :, t]).any(axis=2)
        covered = (seen @ subjects.cells >= subjects.needed(min_count)).all(axis=1)
        if covered.any():
            fits = _Fits(rearranged[covered, :, t], seen[covered], subjects)
            f[covered, t], df2[covered, t] = fits.separate() if separate else fits.wilks()
    return Rearranged(grid, np.nan_to_num(bartlett(f, df1, df2)), f[0], df1, df2[0])


def _reduced_residuals(subjects):
    """At each point, what the model without the effect leaves of the responses that are seen."""
    reduced = subjects.design @ null_space(subjects.contrasts)
    residuals = np.full(subjects.responses.shape, np.nan)
    for t, responses in enumerate(subjects.responses.swapaxes(0, 1)):
        seen = ~np.isnan(responses).any(axis=(1, 2))
        hat = reduced[seen] @ np.linalg.pinv(reduced[seen], 1e-10)
        residuals[seen, t] = responses[seen] - np.tensordot(hat, responses[seen], 1)
    return residuals


def _reorder_conditions(responses, levels):
    """Every order of each subject's levels of each factor. Of one contrast, every sign."""
    if responses.shape[2] == 1:
        turns = [[[1]], [[-1]]]
    else:
        turns = [reduce(np.kron, each) for each in itertools.product(*map(_turns, levels))]
    turned = np.einsum("opq,stqc->ostpc", turns, responses)
    choices = np.array(list(itertools.product(range(len(turns)), repeat=len(responses))))
    return turned[choices, np.arange(len(responses))]


def _turns(size):
    """What each order of a factor's levels does to its orthonormal contrasts."""
    contrasts = helmert(size)
    return [contrasts[:, order] @ contrasts.T for order in itertools.permutations(range(size))]


class _Fits:
    """Least squares at one point, for a stack of rearrangements. Unseen subjects are zeros."""

    def __init__(self, responses, seen, subjects):
        responses = np.where(seen[:, :, None], responses, 0)
        self.cells = subjects.cells * seen[:, :, None]
        design = subjects.design * seen[:, :, None]
        inverse = np.linalg.solve(_transpose(design) @ design, _transpose(design))
        self.weights = subjects.contrasts @ inverse
        self.theta = self.weights @ responses
        self.residuals = responses - design @ (inverse @ responses)
        self.dfs = np.einsum(
            "bi,big->bg", 1 - np.einsum("bip,bpi->bi", design, inverse), self.cells
        )

    def wilks(self):
        """Rao's F and its second degrees of freedom."""
        error = _transpose(self.residuals) @ self.residuals
        scale = self.weights @ _transpose(self.weights)
        hypothesis = _transpose(self.theta) @ np.linalg.solve(scale, self.theta)
        wilks = np.linalg.det(error) / np.linalg.det(error + hypothesis)
        nu = self.dfs.sum(axis=1).round()
        law = RadiusLaw(*self.theta.shape[1:], nu)
        return law.to_f(np.sqrt(nu * np.maximum(1 / wilks - 1, 0))), law.df[1]

    def separate(self):
        """The same when each cell keeps its own covariance, at this point's own eta."""
        theta = self.theta.reshape(len(self.theta), -1, 1)
        r = theta.shape[1]
        between = np.einsum("bki,bli,big->bgkl", self.weights, self.weights, self.cells)
        within = np.einsum("bip,biq,big->bgpq", self.residuals, self.residuals, self.cells)
        parts = np.einsum("bgkl,bgpq,bg->bgkplq", between, within, 1 / self.dfs)
        parts = parts.reshape(*self.dfs.shape, r, r)
        precision = np.linalg.inv(parts.sum(axis=1))
        shares = precision[:, None] @ parts
        terms = np.einsum("bgij,bgji->bg", shares, shares) + np.einsum("bgii->bg", shares) ** 2
        law = RadiusLaw(1, r, r * (r + 1) / np.sum(terms / self.dfs, axis=1))
        return law.to_f(np.sqrt(_transpose(theta) @ precision @ theta).ravel()), law.df[1]


def _transpose(stack):
    return stack.swapaxes(-1, -2)
