"""Puts the cases to the Rust crate, as one program that depends on it as a user's would.

Each design and follow-up is a method with Python's name and keywords, which writes its call. An
option becomes the field of that name. So a case with anything that the crate lacks fails.
"""

import json
from pathlib import Path

import numpy as np

from native.tools import ROOT, need, run

from .answers import Answer, pythons_answer
from .cases import CASES
from .plain_arrays import cells_of, components_of, matrices_of, visits_by_group

CRATE = ROOT / "cpp/languages/rust"


def cargo(*arguments, prefix, cwd, **keywords):
    """Runs Cargo against the C library that is installed under `prefix`."""
    need("cargo", "pkg-config")
    places = {"PKG_CONFIG_PATH": prefix / "lib/pkgconfig", "CARGO_TARGET_DIR": cwd / "target"}
    return run("cargo", "--offline", "--quiet", *arguments, cwd=cwd, **places | keywords)


def run_program(source, prefix, folder):
    """What the program prints, as a new package in `folder` that depends on the crate."""
    cargo("init", "--name", "program", "--vcs", "none", prefix=prefix, cwd=folder)
    cargo("add", "--path", CRATE, prefix=prefix, cwd=folder)
    (folder / "src/main.rs").write_text(source, "utf-8")
    return cargo("run", prefix=prefix, cwd=folder).stdout


def literal(value):
    """Of a flag, a number, a string or a list of those; JSON writes them as Rust does."""
    return json.dumps(np.asarray(value).tolist())


def optional(value, write=literal):
    return "None" if value is None else f"Some({write(value)})"


def number(value):
    return repr(float(value))


def slice_of(items):
    return f"&[{', '.join(items)}]"


def struct(name, fields):
    listed = "".join(f"{field}: {value}, " for field, value in fields.items())
    return f"{name} {{ {listed}..Default::default() }}"


def variant(option, choice):
    """The dist "elliptical-t" is `Dist::EllipticalT`."""
    return f"{option.title()}::{choice.title().replace('-', '')}"


def assumptions(equal_var, sphericity):
    """The fields that an experiment and a scenario both have."""
    return {
        "equal_var": literal(equal_var),
        "sphericity": literal(sphericity is True),
        "adjust_sphericity": literal(sphericity == "adjust"),
    }


class Call:
    """Writes one case's calls as Rust, and their arrays into files of `folder`."""

    def __init__(self, folder):
        self._folder, self.naming = folder, {}
        self._is_by_permutation = False

    def mean_band(self, x, **options):
        return self._design("mean_band", [self._matrix(x)], x.shape[1], **options)

    def paired_band(self, x, y, **options):
        return self._design("paired_band", [*map(self._matrix, (x, y))], x.shape[1], **options)

    def difference_band(self, x, y, equal_var=False, **options):
        variances = variant("variances", "pooled" if equal_var else "welch")
        arguments = [self._matrix(x), self._matrix(y), variances]
        return self._design("difference_band", arguments, x.shape[1], **options)

    def effect_size_band(self, x, y=None, paired=False, **options):
        if y is None:
            samples = f"Samples::One({self._matrix(x)})"
        else:
            kind = "Paired" if paired else "Independent"
            samples = f"Samples::{kind}({self._matrix(x)}, {self._matrix(y)})"
        return self._design("effect_size_band", [samples], x.shape[1], **options)

    def regression_band(self, y, design, contrast, **options):
        arguments = [self._matrix(y), self._matrix(design), self._slice(contrast)]
        return self._design("regression_band", arguments, y.shape[1], **options)

    def slope_band(self, y, x, **arguments):
        return self._relate("slope_band", y, x, **arguments)

    def correlation_band(self, y, x, **arguments):
        return self._relate("correlation_band", y, x, **arguments)

    def prediction_band(self, x, design=None, at=None, **options):
        covariates = optional(design, lambda _: f"({self._matrix(design)}, {self._slice(at)})")
        return self._design("prediction_band", [self._matrix(x), covariates], x.shape[1], **options)

    def estimate_band(
        self, estimate, covariance=None, stderr=None, replicates=None, df=None, **options
    ):
        if covariance is not None:
            spread = f"Spread::Covariance({self._matrix(covariance)})"
        elif stderr is not None:
            spread = f"Spread::Stderr({self._slice(stderr)})"
        else:
            spread = f"Spread::Replicates({self._matrix(replicates)})"
        arguments = [self._slice(estimate), spread, optional(df, number)]
        return self._design("estimate_band", arguments, estimate.size, **options)

    def visits_band(self, ids, times, values, grid=None, groups=None, bandwidth=None, **options):
        parts = visits_by_group(ids, times, values, groups)
        visits = slice_of(self._visits(*columns) for columns in parts.values())
        if groups is not None:
            self.naming["groups"] = optional(list(parts))
        points = f"&visits_grid({visits})?" if grid is None else self._slice(grid)
        plan = f"Plan::new({points}, {self._options(options)})?"
        return f"visits_band({visits}, {optional(bandwidth, number)}, &{plan})?"

    def unwrap(self, x, period=360, near=None):
        return f"unwrap({self._matrix(x)}, {number(period)}, {optional(near, self._matrix)})?"

    def from_long(self, ids, times, values, grid):
        visits = self._visits(ids.astype(np.int64), times, values)
        if isinstance(grid, str):
            return f"on_schedule({visits})?"
        return f"from_long({visits}, {self._slice(grid)})?"

    def permutation_test(self, x, y=None, paired=False, null=0.0, equal_var=False, **options):
        if y is None:
            name, samples = "permutation_test", [self._matrix(x)]
        elif paired:
            name, samples = "paired_permutation_test", [self._matrix(x), self._matrix(y)]
        else:
            variances = variant("variances", "pooled" if equal_var else "welch")
            name = "difference_permutation_test"
            samples = [self._matrix(x), self._matrix(y), variances]
        arguments = [*samples, self._curve(null)]
        return self._design(name, arguments, x.shape[1], method="permutation", **options)

    def normality_test(self, x=None, groups=None, **options):
        if x is None:  # It follows up a study.
            return f".normality_test({self._options(options)})?"
        factor = optional(groups, lambda _: f'&Factor::new("groups", &{literal(groups)})')
        arguments = [self._matrix(x), factor]
        return self._design(
            "normality_test", arguments, x.shape[1], method="permutation", **options
        )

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
        def factor(name):
            return f"Factor::new({literal(name)}, &{literal(table[name])})"

        experiment = {
            "between": slice_of(map(factor, between)),
            "within": slice_of(map(factor, within)),
            "subject": optional(subject, lambda name: f"&{factor(name)}"),
            "covariates": slice_of(
                f"({literal(name)}, {self._slice(table[name])})" for name in covariates
            ),
            "components": slice_of(map(literal, components)),
            "center": variant("center", center),
            "slopes": variant("slopes", slopes),
            **assumptions(equal_var, sphericity),
        }
        self._is_by_permutation = options.get("method") == "permutation"
        curves = slice_of(map(self._matrix, components_of(y)))
        arguments = [curves, "&" + struct("Experiment", experiment)]
        return self._design("anova", arguments, y.shape[1], **options)

    def power(self, n, **scenario):
        return self._simulate("power", ["&" + literal(np.atleast_1d(n))], **scenario)

    def sample_size(self, power=0.8, ratio=None, **scenario):
        return self._simulate("sample_size", [number(power), optional(ratio, number)], **scenario)

    def test(self, null):
        return f".test({self._curve(null)})?"

    def equivalence(self, margin):
        return f".equivalence({self._curve(margin)})?"

    def pairwise(self, factor, by=None, against=None, pairs=None):
        if pairs is not None:
            return self._comparisons(factor, by, pairs)
        name = "pairwise_tests" if self._is_by_permutation else "pairwise"
        return f".{name}({literal(factor)}, {optional(by)}, {optional(against)})?"

    def means(self, factors):
        return f".means(&{literal(factors)})?"

    def slopes(self, factors=()):
        return f".slopes_by(&{literal(factors)})?" if factors else ".slopes()?"

    def _comparisons(self, effect, by, pairs):
        if pairs == "consecutive":
            choice = variant("pairs", pairs)
        else:
            listed = slice_of(f"({literal(first)}, {literal(second)})" for first, second in pairs)
            choice = f"Pairs::Listed({listed})"
        wanted = struct(
            "Comparisons", {"effect": literal(effect), "by": optional(by), "pairs": choice}
        )
        name = "comparison_tests" if self._is_by_permutation else "comparisons"
        return f".{name}(&{wanted})?"

    def _relate(self, name, y, x, covariates=(), **options):
        x, *others = (self._matrix(it.reshape(len(y), -1)) for it in (x, *covariates))
        return self._design(name, [self._matrix(y), x, slice_of(others)], y.shape[1], **options)

    def _simulate(
        self,
        name,
        arguments,
        *,
        effect,
        like=None,
        covariance=None,
        fwhm=None,
        design="mean",
        stretch=None,
        detect_in=None,
        between=(),
        within=(),
        term=None,
        correlation=None,
        equal_var=False,
        sphericity=False,
        residuals=None,
        n_samples=None,
        rng=0,
        **options,
    ):
        def factors(names):
            return slice_of(f"({literal(name)}, &{literal(levels[name])})" for name in names)

        if np.isscalar(effect):
            effect = np.full(options["grid"].size, effect)
        cells, levels = cells_of(effect, [*between, *within])
        scenario = {
            "effect": self._slice(cells),
            "like": slice_of(map(self._matrix, matrices_of(like))),
            "covariance": slice_of(map(self._matrix, matrices_of(covariance))),
            "fwhm": optional(fwhm, number),
            "design": variant("design", design),
            "stretch": optional(stretch),
            "detect_in": optional(detect_in),
            "between": factors(between),
            "within": factors(within),
            "term": optional(term),
            "correlation": optional(correlation, number),
            **assumptions(equal_var, sphericity),
            "residuals": optional(residuals, lambda choice: variant("residuals", choice)),
            "n_samples": optional(n_samples),
            "rng": literal(rng),
        }
        arguments = ["&" + struct("Scenario", scenario), *arguments]
        return self._design(name, arguments, cells.shape[1], **options)

    def _design(self, name, arguments, points, grid=None, **options):
        start = f"even({points}" if grid is None else f"new({self._slice(grid)}"
        return f"{name}({', '.join(arguments)}, &Plan::{start}, {self._options(options)})?)?"

    def _options(self, options):
        fields = {name: f"Some({self._option(name, value)})" for name, value in options.items()}
        return "&" + struct("Options", fields)

    def _option(self, name, value):
        if isinstance(value, str):
            return variant(name, value)
        if isinstance(value, np.ndarray):
            forms = {"intervals": "Intervals::Knots({})", "roughness": "Roughness::Known({})"}
            return forms.get(name, "{}").format(self._vector(value))
        return f"Intervals::Count({value})" if name == "intervals" else literal(value)

    def _vector(self, array):
        kind = f"{array.dtype.kind}{8 * array.itemsize}"  # As in f32, f64 and i64.
        file = f"{len(list(self._folder.iterdir()))}.{kind}"
        array.tofile(self._folder / file)
        return f'load("{file}", {kind}::from_ne_bytes)'

    def _slice(self, array):
        return "&" + self._vector(array)

    def _matrix(self, array):
        return "Matrix::row_major({}, {}, {})?".format(self._slice(array), *array.shape)

    def _visits(self, *columns):
        return "Visits {{ ids: {}, times: {}, values: {} }}".format(*map(self._slice, columns))

    def _curve(self, value):
        return self._slice(value) if np.ndim(value) else number(value)


def statement(name, folder):
    case, call = CASES[name], Call(folder)
    result = getattr(call, case.function)(**case.arguments)
    if case.then:
        result += getattr(call, case.then)(**case.then_arguments)
    naming, paths = struct("Naming", call.naming), list(pythons_answer(name).numbers)
    return f"report(&*{result}, &{naming}, &{literal(paths)})"


def answer_from(lines, name):
    """Reads what `report` of in_rust.rs prints."""
    paths = pythons_answer(name).numbers
    numbers = {path: np.array(next(lines).split(), float) for path in paths}
    return Answer(numbers, next(lines).split(), next(lines))


def answers(prefix, folder):
    """The answer to each case by its name, and the CPU path."""
    calls = "".join(f'ask("{name}", || {statement(name, folder)});\n' for name in CASES)
    source = Path(__file__).with_suffix(".rs").read_text("utf-8")
    printed = run_program(source.replace("// THE CASES\n", calls), prefix, folder)
    cpu_path, *rest = printed.splitlines()
    lines = iter(rest)
    return {name: answer_from(lines, name) for name in CASES}, cpu_path
