"""The test of one effect of an experiment, fitted point by point with whole design matrices."""

from dataclasses import dataclass
from functools import reduce
from math import exp, log, log1p, pi, sqrt

import numpy as np
from scipy import special
from scipy.linalg import helmert
from scipy.special.cython_special import betainc, betaln, poch, stdtr

from .critical import expected_euler, fair_threshold
from .roughness import _assemble


class RadiusLaw:
    """Rao's law of R = sqrt(nu (1 / Lambda - 1)), for k hypotheses on q responses."""

    def __init__(self, k, q, nu):
        self.nu, self.d = nu, nu + k - q + 1.0
        self.c = sqrt((k**2 * q**2 - 4) / (k**2 + q**2 - 5)) if k**2 + q**2 > 5 else 1
        self.df = k * q, self.c * (nu - (q - k + 1) / 2) - k * q / 2 + 1

    def to_f(self, u):
        return self.df[1] / self.df[0] * np.expm1(np.log1p(u * u / self.nu) / self.c)

    def from_f(self, f):
        return np.sqrt(self.nu * np.expm1(self.c * np.log1p(f * self.df[0] / self.df[1])))

    def tail(self, u):
        root = (1 + max(u, 0.0) ** 2 / self.nu) ** (-1 / self.c)
        return betainc(self.df[1] / 2, self.df[0] / 2, root)

    def integrand(self, u, slope, tau, before_anchor):
        """The rate of upward crossings, going away from the anchor."""
        if u <= 0:
            return 0.0
        nu, d, slope = self.nu, self.d, -slope if before_anchor else slope
        b, a = self.df[0] / 2, self.df[1] / 2
        odds = log1p(u * u / nu) / self.c
        beta = exp(-a * odds + (b - 1) * log(-special.expm1(-odds)) - betaln(a, b))
        density = beta * 2 * u / (self.c * (nu + u * u))
        if tau == 0:
            return density * max(-slope, 0.0)
        speed = tau * (nu + u * u) / sqrt(nu * d)
        x = slope / speed
        t_density = poch(d / 2, 0.5) / sqrt(d * pi) * exp(-(d + 1) / 2 * log1p(x * x / d))
        return density * speed * ((d + x * x) / (d - 1) * t_density - x * stdtr(d, -x))


@dataclass(frozen=True)
class Effect:
    """On the F scale. Arrays have one entry a grid point, and NaN where it is unusable."""

    grid: np.ndarray
    statistic: np.ndarray
    local_df: np.ndarray
    roughness: np.ndarray
    law: RadiusLaw  # at the smallest degrees of freedom
    eta_squared: np.ndarray

    def threshold(self, **options):
        return fair_threshold(self.roughness, self.grid, self.law, alternative="greater", **options)

    def critical(self, threshold):
        return self._carry(self.law.to_f(threshold(self.grid)), self.law.df[1], self.local_df)

    def step_pvalue(self, point, knots, shares):
        """A point on a knot has to exceed the steps on both sides."""
        f = self._carry(self.statistic[point], self.local_df[point], self.law.df[1])
        heights, t = [float(self.law.from_f(f))] * 2, self.grid[point]
        levels = [
            expected_euler(knots[j : j + 2], heights, self.roughness, self.grid, self.law) / share
            for j, share in enumerate(shares)
            if knots[j] <= t <= knots[j + 1]
        ]
        return min(max(levels), 1.0)

    def _carry(self, f, source, target):
        """The F with the same tail probability at other degrees of freedom."""
        df1 = self.law.df[0]
        root = special.betaincinv(target / 2, df1 / 2, special.fdtrc(df1, source, f))
        return target / df1 * (1 / root - 1)


@dataclass(frozen=True)
class Subjects:
    """What stage one leaves of an experiment for one effect. Each subject is a row."""

    responses: np.ndarray  # (subjects, points, within contrasts, components)
    cells: np.ndarray  # the indicators of the cells between subjects
    design: np.ndarray  # those, and the centred covariates
    contrasts: np.ndarray  # the effect's, on the columns of the design
    within_levels: list  # how many levels each within factor of the effect has

    def needed(self, min_count):
        """How many subjects of each cell must be seen at a point."""
        return np.minimum(5, self.cells.sum(axis=0)) if min_count is None else min_count


def stage_one(
    name,
    y,
    table,
    *,
    between=(),
    within=(),
    subject=None,
    covariates=(),
    center="overall",
    slopes="common",
):
    """Reduce each subject's trials to the contrasts that the effect `name` is about."""
    y, term = np.atleast_3d(y), name.split(":")
    columns = {key: np.asarray(table[key]) for key in (*between, *within, *covariates)}
    ids = np.arange(len(y)) if subject is None else np.asarray(table[subject])
    rows = [np.flatnonzero(ids == one) for one in np.unique(ids)]
    of_trials = [key for key in covariates if any(np.ptp(columns[key][own]) for own in rows)]
    of_subjects = [key for key in covariates if key not in of_trials]
    valued = ~np.isnan(y[:, :, 0]).all(axis=1)
    if center == "subject":
        for key in of_trials:
            means = np.empty(len(y))
            for own in rows:
                means[own] = columns[key][own[valued[own]] if valued[own].any() else own].mean()
            columns[key], columns[f"mean {key}"] = columns[key] - means, means
            of_subjects.append(f"mean {key}")

    _, design, contrasts = _model(columns, within, of_trials, term, valued, slopes)
    kept = [_estimates(design[own], contrasts) for own in rows]
    responses = np.array([_within_subject(y[own], design[own], contrasts) for own in rows])[kept]

    firsts = {key: column[[own[0] for own in rows]] for key, column in columns.items()}
    cells, design, contrasts = _model(
        firsts, between, of_subjects, term, [valued[own].any() for own in rows], slopes
    )
    levels = [len(np.unique(columns[factor])) for factor in within if factor in term]
    return Subjects(responses, cells[kept], design[kept], contrasts, levels)


def effect(
    name,
    y,
    table,
    grid,
    *,
    equal_var=False,
    sphericity=False,
    roughness="central",
    min_count=None,
    **roles,
):
    """The arguments after `name` are those of `fairband.anova`, with lists for the roles."""
    subjects = stage_one(name, y, table, **roles)
    responses, cells = subjects.responses, subjects.cells
    design, contrasts = subjects.design, subjects.contrasts
    adjusted = sphericity == "adjust" and responses.shape[2] > 1
    spherical = adjusted or (sphericity not in (False, "adjust") and bool(subjects.within_levels))
    separate = cells.shape[1] > 1 and not (equal_var or spherical)

    seen = ~np.isnan(responses).any(axis=(2, 3)).T
    usable = (seen @ cells >= subjects.needed(min_count)).all(axis=1)
    fits = {
        t: _Fit(responses[:, t], seen[t], cells, design, contrasts) for t in np.flatnonzero(usable)
    }
    if separate:
        whole = _Fit(
            np.zeros_like(responses[:, 0]), np.full(len(cells), True), cells, design, contrasts
        )
        etas = _shared_etas(fits, whole)
        tests = {t: fit.separate(etas[t]) for t, fit in fits.items()}
    elif adjusted:
        tests = _box_tests(fits, pooled=equal_var or cells.shape[1] == 1)
    else:
        tests = {t: fit.wilks(spherical) for t, fit in fits.items()}

    statistic, local_df, bases = np.full(len(grid), np.nan), np.full(len(grid), np.nan), {}
    for t, (law, radius, residuals) in tests.items():
        statistic[t], local_df[t] = law.to_f(radius), law.df[1]
        bases[t] = residuals / np.linalg.norm(residuals, axis=0)
        if residuals.shape[1] > 1:
            bases[t] = np.linalg.svd(bases[t], full_matrices=False)[0]
    tau = _assemble(lambda s, t: _distance(bases[s], bases[t]), grid, usable, roughness)
    eta_squared = np.array(
        [fits[t].eta_squared() if t in fits else np.nan for t in range(len(grid))]
    )
    return Effect(grid, statistic, local_df, tau, tests[np.nanargmin(local_df)][0], eta_squared)


def _model(columns, factors, covariates, term, valued, slopes):
    """The cells' indicators, the design with centred covariates, and the term's contrasts."""
    cells, contrasts = np.ones((len(next(iter(columns.values()))), 1)), []
    for factor in factors:
        levels = np.unique(columns[factor])
        indicators = columns[factor][:, None] == levels
        cells = (cells[:, :, None] * indicators[:, None, :]).reshape(len(cells), -1)
        contrasts.append(
            helmert(len(levels), full=True)[np.s_[1:] if factor in term else np.s_[:1]]
        )
    centred = [(columns[key] - columns[key][valued].mean())[:, None] for key in covariates]
    on_cells = reduce(np.kron, contrasts, np.ones((1, 1)))
    is_in_term = [key in term for key in covariates]
    if slopes == "separate":
        design = np.hstack([cells, *(cells * values for values in centred)])
        return cells, design, np.kron([[not any(is_in_term), *is_in_term]], on_cells)
    design = np.hstack([cells, *centred])
    if any(is_in_term):
        return cells, design, np.array([[0.0] * cells.shape[1] + is_in_term])
    return cells, design, np.pad(on_cells, [(0, 0), (0, len(covariates))])


def _estimates(design, contrasts):
    return np.allclose(contrasts @ np.linalg.pinv(design, 1e-10) @ design, contrasts)


def _within_subject(y, design, contrasts):
    """(points, contrasts, components), NaN where the trials that are seen do not fix them."""
    responses = np.full((y.shape[1], len(contrasts), y.shape[2]), np.nan)
    seen = ~np.isnan(y).any(axis=2).T
    for pattern in {row.tobytes(): row for row in seen}.values():
        if pattern.any() and _estimates(design[pattern], contrasts):
            points = (seen == pattern).all(axis=1)
            weights = contrasts @ np.linalg.pinv(design[pattern], 1e-10)
            responses[points] = np.einsum("qi,itc->tqc", weights, y[pattern][:, points])
    return responses


def _distance(a, b):
    """sqrt(2 - 2 corr), as the distance that is left after turning one basis to the other."""
    if a.shape[1] > 1:
        left, _, right = np.linalg.svd(a.T @ b)
        a = a @ left @ right
    return np.linalg.norm(a - b) / sqrt(a.shape[1])


class _Fit:
    """Least squares between subjects at one point. Those not seen there have rows of zeros."""

    def __init__(self, responses, seen, cells, design, contrasts):
        self.components = responses.shape[2]
        responses = np.where(seen[:, None], responses.reshape(len(seen), -1), 0)
        self.cells, design = cells * seen[:, None], design * seen[:, None]
        inverse = np.linalg.pinv(design, 1e-10)
        self.weights = contrasts @ inverse
        self.theta = self.weights @ responses
        self.residuals = responses - design @ inverse @ responses
        self.counts = self.cells.sum(axis=0)
        self.dfs = (1 - np.diag(design @ inverse)) @ self.cells

    def eta_squared(self):
        explained = np.trace(
            self.theta.T @ np.linalg.solve(self.weights @ self.weights.T, self.theta)
        )
        return explained / (explained + np.sum(self.residuals**2))

    def wilks(self, spherical):
        """The law, the radius, and the residuals for the roughness."""
        width = self.components if spherical else self.theta.shape[1]
        whitened = np.linalg.solve(np.linalg.cholesky(self.weights @ self.weights.T), self.theta)
        whitened, residuals = whitened.reshape(-1, width), self.residuals.reshape(-1, width)
        nu = round(self.dfs.sum()) * self.theta.shape[1] // width
        roots = np.linalg.eigvals(np.linalg.solve(residuals.T @ residuals, whitened.T @ whitened))
        radius = sqrt(nu * np.expm1(np.log1p(roots.real).sum()))
        return RadiusLaw(len(whitened), width, nu), radius, residuals

    def separate(self, eta):
        theta = self.theta.ravel()
        radius = sqrt(theta @ np.linalg.solve(sum(self.parts(self)), theta))
        scaled = self.residuals * (self.cells @ np.sqrt(self.counts / self.dfs))[:, None]
        contributions = np.array(list(map(np.kron, self.weights.T, scaled)))
        return RadiusLaw(1, theta.size, eta), radius, contributions

    def box(self, pooled):
        """The F that pools the within contrasts, and Box's two degrees of freedom for it."""
        root = np.linalg.cholesky(self.weights @ self.weights.T)
        weights, theta = np.linalg.solve(root, self.weights), np.linalg.solve(root, self.theta)
        if pooled:
            nu, k = self.dfs.sum(), len(theta)
            covariance = self.residuals.T @ self.residuals / nu
            f = np.trace(covariance) ** 2 / np.trace(covariance @ covariance)
            return np.sum(theta**2) / (k * np.trace(covariance)), k * f, nu * f
        parts = [
            np.kron(weights * own @ weights.T, self.residuals.T * own @ self.residuals / df)
            for own, df in zip(self.cells.T, self.dfs, strict=True)
        ]
        total = sum(parts)
        df1 = np.trace(total) ** 2 / np.trace(total @ total)
        df2 = np.trace(total) ** 2 / np.sum([np.trace(part @ part) for part in parts] / self.dfs)
        return np.sum(theta**2) / np.trace(total), df1, df2

    def parts(self, other):
        """Each cell's V_g, from this point's weights and the covariances at `other`."""
        return [
            np.kron(
                self.weights * own @ self.weights.T, other.residuals.T * its @ other.residuals / df
            )
            for own, its, df in zip(self.cells.T, other.cells.T, other.dfs, strict=True)
        ]

    def shares(self, other):
        """Each cell's P_g."""
        parts = self.parts(other)
        return np.array([np.linalg.solve(sum(parts), part) for part in parts])

    def eta(self, other):
        shares, r = self.shares(other), self.theta.size
        terms = [np.trace(p @ p) + np.trace(p) ** 2 for p in shares]
        return r * (r + 1) / np.sum(terms / self.dfs)


def _box_tests(fits, pooled):
    """Each point's test, at the lower quartiles over the points of Box's degrees of freedom."""
    statistics, df1, df2 = np.transpose([fit.box(pooled) for fit in fits.values()])
    residual_df = np.array([round(fit.dfs.sum()) for fit in fits.values()])
    df1, df2 = np.quantile(df1, 0.25), np.quantile(df2 / residual_df, 0.25) * residual_df
    tests = {}
    for (t, fit), statistic, own_df2 in zip(fits.items(), statistics, df2, strict=True):
        law = RadiusLaw(df1, 1, own_df2)
        tests[t] = law, law.from_f(statistic), fit.residuals.reshape(-1, 1)
    return tests


def _shared_etas(fits, whole):
    """Welch's rule for holes, for any number of cells. Without holes it gives the minimum."""
    covered = [fit for fit in fits.values() if (2 * fit.counts >= whole.counts).all()]
    extremes = []
    if covered:
        traces = [np.trace(whole.shares(fit), axis1=1, axis2=2) for fit in covered]
        extremes = [min(covered, key=whole.eta), *(covered[at] for at in np.argmax(traces, axis=0))]
    etas = {t: min(map(fit.eta, extremes if fit in covered else [fit])) for t, fit in fits.items()}
    lopsided = [
        t
        for t, fit in fits.items()
        if fit not in covered and fit.counts.min() <= min(10, fit.counts.max() / 2)
    ]
    return etas | {t: min(etas[s] for s in lopsided) for t in lopsided}
