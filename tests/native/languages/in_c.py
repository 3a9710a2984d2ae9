"""Puts the cases to the C library, through ctypes.

Each design and follow-up is a method with Python's name and keywords, so a case with another fails.
"""

import ctypes

import numpy as np

from native.c_results import Arguments, Result

from .answers import Answer, pythons_answer
from .cases import CASES
from .plain_arrays import cells_of, components_of, matrices_of, visits_by_group

# The options that C names otherwise if they are arrays.
ARRAY_FORMS = {"intervals": "knots", "roughness": "known_roughness"}


def constant_name(*words):
    return "_".join(words).upper().replace("-", "_")


def option_in_c(name, value):
    """The field of fairband_options, and its value as `Library.options` takes it."""
    if name == "rng":
        return "seed", value
    if name == "skew":
        return name, "SKEW_BEND" if value else "SKEW_IGNORE"
    if name == "tight":
        return name, "TIGHT_ON" if value else "TIGHT_OFF"
    if isinstance(value, str):
        return name, constant_name(value) if name == "alternative" else constant_name(name, value)
    if isinstance(value, np.ndarray):
        return ARRAY_FORMS.get(name, name), value
    return name, value


def options_in_c(options):
    return dict(option_in_c(*option) for option in options.items())


class Call:
    """One case's calls. It keeps their arguments alive, and the names that later calls need."""

    def __init__(self, library):
        self._library, self._c = library, Arguments(library)
        self._levels, self.naming = {}, None

    def mean_band(self, x, **options):
        return self._make("mean_band", [x], x.shape[1], **options)

    def paired_band(self, x, y, **options):
        return self._make("paired_band", [x, y], x.shape[1], **options)

    def difference_band(self, x, y, equal_var=False, **options):
        variances = self._variances(equal_var)
        return self._make("difference_band", [x, y, variances], x.shape[1], **options)

    def effect_size_band(self, x, y=None, paired=False, **options):
        return self._make("effect_size_band", [x, y, paired], x.shape[1], **options)

    def regression_band(self, y, design, contrast, **options):
        arguments = [y, design, contrast, contrast.size]
        return self._make("regression_band", arguments, y.shape[1], **options)

    def slope_band(self, y, x, **arguments):
        return self._relate("slope_band", y, x, **arguments)

    def correlation_band(self, y, x, **arguments):
        return self._relate("correlation_band", y, x, **arguments)

    def prediction_band(self, x, design=None, at=None, **options):
        arguments = [x, design, at, 0 if at is None else at.size]
        return self._make("prediction_band", arguments, x.shape[1], **options)

    def estimate_band(
        self, estimate, covariance=None, stderr=None, replicates=None, df=np.inf, **options
    ):
        points = estimate.size
        if covariance is not None:
            name, arguments = "band_from_covariance", [points, covariance]
        elif stderr is not None:
            name, arguments = "band_from_standard_error", [stderr, points]
        else:
            name, arguments = "band_from_replicates", [points, replicates]
        return self._make(name, [estimate, *arguments, df], points, **options)

    def visits_band(self, ids, times, values, grid=None, groups=None, bandwidth=0, **options):
        parts = visits_by_group(ids, times, values, groups)
        visits = self._c.structs("visits", [(*it, it[0].size) for it in parts.values()])
        if groups is not None:
            first, second = parts
            self.naming = self._c.sized("naming", first_group=first, second_group=second)
        if grid is None:
            room, points = np.empty(101), ctypes.c_size_t()
            found = ctypes.byref(points)
            self._library.call("visits_grid", visits, len(visits), room, room.size, found)
            grid = room[: points.value]
        arguments = [visits, len(visits), bandwidth]
        return self._make("visits_band", arguments, grid.size, grid, **options)

    def unwrap(self, x, period=360, near=None):
        return Result(self._library, "unwrapped", x, period, near)

    def from_long(self, ids, times, values, grid):
        visits = self._c.structs("visits", [(ids.astype(np.int64), times, values, ids.size)])
        points = [None, 0] if isinstance(grid, str) else [grid, grid.size]
        return Result(self._library, "curves_of_visits", visits, *points)

    def permutation_test(self, x, y=None, paired=False, null=None, equal_var=False, **options):
        points = x.shape[1]
        if y is None:
            design, samples = "sample", [x]
        elif paired:
            design, samples = "pairs", [x, y]
        else:
            design, samples = "groups", [x, y, self._variances(equal_var)]
        null_curve = [None, 0] if null is None else [np.full(points, null, float), points]
        name, arguments = f"permutation_test_of_{design}", [*samples, *null_curve]
        return self._make(name, arguments, points, method="permutation", **options)

    def normality_test(self, x, groups=None, **options):
        if isinstance(x, Result):  # It follows up a study.
            settings = options_in_c(options)
            return x.then("normality_test_of_study", self._library.options(**settings))
        factor = None if groups is None else self._factors({"groups": groups}, ["groups"])
        labels = self._c.sized("labels", levels=self._c.levels(self._levels))
        name, arguments = "normality_test_of_sample", [x, factor, labels]
        return self._make(name, arguments, x.shape[1], method="permutation", **options)

    def anova(
        self,
        y,
        table,
        *,
        between=(),
        within=(),
        subject=None,
        covariates=(),
        components=(),
        center="overall",
        slopes="common",
        equal_var=False,
        sphericity=False,
        **options,
    ):
        c, curves = self._c, components_of(y)
        columns = [(name, table[name], table[name].size) for name in covariates]
        variables = c.sized(
            "variables",
            between=self._factors(table, between),
            within=self._factors(table, within),
            covariates=c.structs("covariate", columns),
            subject=subject and self._factors(table, [subject])[0],
            center=self._constant("center", center),
            slopes=self._constant("slopes", slopes),
        )
        labels = c.sized("labels", levels=c.levels(self._levels), components=c.strings(components))
        assumptions = self._assumptions(equal_var, sphericity)
        arguments = [c.matrices(curves), len(curves), variables, labels, assumptions]
        return self._make("study", arguments, y.shape[1], **options)

    def power(self, n, **scenario):
        sizes = np.array(n, np.int64, ndmin=1)
        return self._simulate("power", [sizes, sizes.size], **scenario)

    def sample_size(self, power=0.8, ratio=1, **scenario):
        return self._simulate("sample_size", [power, ratio], **scenario)

    def test(self, band, null):
        return band.then("test", null, null.size)

    def equivalence(self, band, margin):
        return band.then("equivalence", np.array(margin, float, ndmin=1), np.size(margin))

    def pairwise(self, study, factor, by=None, against=None, pairs=None):
        last = [name for name in factor.split(":") if name in self._levels][-1]
        code_of, c = self._levels[last].index, self._c
        if pairs is None:
            all_pairs = -1
            code = all_pairs if against is None else code_of(against)
            return study.then("pairwise", factor.encode(), by and by.encode(), code)
        if pairs == "consecutive":
            choice = {"consecutive": 1}
        else:
            choice = {"pairs": c.structs("pair", [map(code_of, pair) for pair in pairs])}
        return study.then("comparisons", c.sized("comparisons", effect=factor, by=by, **choice))

    def means(self, study, factors):
        return study.then("means", self._c.strings(factors), len(factors))

    def slopes(self, study, factors=()):
        if not factors:
            return study.then("slopes")
        return study.then("slopes_by", self._c.strings(factors), len(factors))

    def _relate(self, name, y, x, covariates=(), **options):
        x, *others = (it.reshape(len(y), -1) for it in (x, *covariates))
        return self._make(
            name, [y, x, self._c.matrices(others), len(others)], y.shape[1], **options
        )

    def _simulate(
        self,
        name,
        arguments,
        *,
        effect,
        grid=None,
        like=None,
        covariance=None,
        fwhm=0,
        design="mean",
        stretch=None,
        detect_in=None,
        between=(),
        within=(),
        term=None,
        correlation=None,
        equal_var=None,
        sphericity=None,
        residuals=None,
        n_samples=0,
        rng=0,
        **options,
    ):
        def numbers(given):
            return None if given is None else np.array(given, float, ndmin=1)

        if np.isscalar(effect):
            effect = np.full(grid.size, effect)
        c, (cells, levels) = self._c, cells_of(effect, [*between, *within])
        told = {"equal_var": equal_var, "correlation": correlation, "sphericity": sphericity}
        settings = [f"{key}={it!r}" for key, it in (told | options).items() if it is not None]
        scenario = c.sized(
            "scenario",
            effect=c.matrices([cells])[0],
            pilots=c.matrices(matrices_of(like)),
            covariances=c.matrices(matrices_of(covariance)),
            fwhm=fwhm,
            design=self._constant("design", design),
            stretch=numbers(stretch),
            detect_in=numbers(detect_in),
            between=c.levels({factor: levels[factor] for factor in between}),
            within=c.levels({factor: levels[factor] for factor in within}),
            term=term,
            correlation=numbers(correlation),
            assumptions=self._assumptions(equal_var, sphericity),
            residuals=self._constant("residuals", residuals) if residuals else 0,
            n_samples=n_samples,
            seed=rng,
            settings=", ".join(settings),
        )
        return self._make(name, [scenario, *arguments], cells.shape[1], grid, **options)

    def _make(self, name, arguments, points, grid=None, **options):
        settings = options_in_c(options)
        workspace = self._library.workspace(points if grid is None else grid, **settings)
        result = Result(self._library, name, workspace, *arguments)
        self._library.loaded.fairband_workspace_destroy(workspace)
        return result

    def _factors(self, table, names):
        rows = []
        for name in names:
            levels, codes = np.unique(table[name], return_inverse=True)
            self._levels[name] = [str(level) for level in levels]
            rows.append((name, codes.astype(np.int64), codes.size))
        return self._c.structs("factor", rows)

    def _variances(self, equal_var):
        return self._constant("variances", "pooled" if equal_var else "welch")

    def _assumptions(self, equal_var, sphericity):
        flags = {
            "equal_variances": equal_var,
            "sphericity": sphericity is True,
            "adjusted_sphericity": sphericity == "adjust",
        }
        return sum(self._constant("assume", name) for name, is_on in flags.items() if is_on)

    def _constant(self, *words):
        return self._library.constants[constant_name(*words)]


def answer(library, name):
    case, call = CASES[name], Call(library)
    result = getattr(call, case.function)(**case.arguments)
    if case.then:
        result = getattr(call, case.then)(result, **case.then_arguments)
    paths = pythons_answer(name).numbers
    return Answer(
        {path: np.ravel(np.asarray(result.fields(path), float)) for path in paths},
        [code for code, _ in result.notes("warnings")],
        "" if "curves" in paths else result.paragraph(call.naming),
    )


def answers(library):
    """The answer to each case by its name, and the CPU path."""
    library.loaded.fairband_cpu_path.restype = ctypes.c_char_p
    cpu_path = library.loaded.fairband_cpu_path().decode()
    return {name: answer(library, name) for name in CASES}, cpu_path
