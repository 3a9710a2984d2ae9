"""The CMake build without Python: its tests, what it installs, and programs that use that."""

import ctypes
import os
import platform
import re
import shlex
import sys

import numpy as np
import pytest

import fairband as fb
from fairband._inputs.options import seed_from
from native.examples import check_example, check_report, complete_curves, curves_with_a_gap
from native.tools import EXAMPLES, build, on_unix, run

# The group keeps these tests on one worker, so that they share one build.
pytestmark = [
    pytest.mark.native,
    pytest.mark.xdist_group("library"),
    on_unix,
]
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's tools")
on_x86_64 = pytest.mark.skipif(platform.machine() != "x86_64", reason="only x86-64 has two paths")


def test_the_cpp_and_c_tests_pass(built):
    jobs = os.cpu_count() or 1
    run("ctest", "--output-on-failure", "--no-tests=error", "--parallel", jobs, cwd=built)


@on_linux
def test_the_headers_can_be_linked_twice(built):
    """Inline definitions are weak symbols. Any other would clash between two units."""
    listing = run("nm", "-C", "--defined-only", built / "tests/native/cpp/cpp_baseline").stdout
    assert re.search(r" W fairband::mean_band", listing)
    assert re.findall(r" [TDBR] (?:\S+ )?fairband::.*", listing) == []


def test_cpp_example_with_find_package(prefix, tmp_path):
    check_example(build(EXAMPLES / "cpp", tmp_path, CMAKE_PREFIX_PATH=prefix) / "mean_band")
    check_report(tmp_path / "report")


@pytest.mark.parametrize("cpu", ["", "baseline"], ids=["fastest", "baseline"])
def test_c_example_with_find_package_needs_no_eigen(prefix, tmp_path, cpu):
    build(
        EXAMPLES / "c", tmp_path, CMAKE_PREFIX_PATH=prefix, CMAKE_DISABLE_FIND_PACKAGE_Eigen3=True
    )
    check_example(tmp_path / "mean_band", FAIRBAND_CPU=cpu)
    check_report(tmp_path / "report", FAIRBAND_CPU=cpu)


def test_c_example_with_pkg_config(prefix, tmp_path):
    def ask(*flags):
        return run(
            "pkg-config", *flags, "fairband", PKG_CONFIG_PATH=prefix / "lib/pkgconfig"
        ).stdout

    assert ask("--modversion").strip() == fb.__version__
    flags = [*shlex.split(ask("--cflags", "--libs")), f"-Wl,-rpath,{prefix / 'lib'}"]
    strict = ["-std=c99", "-Wall", "-Wextra", "-pedantic-errors", "-Werror"]
    run("cc", *strict, EXAMPLES / "c/mean_band.c", "-o", tmp_path / "mean_band", *flags)
    check_example(tmp_path / "mean_band")


@on_linux
def test_only_the_declared_functions_are_exported(library):
    def exported(path):
        return set(re.findall(r"\S+$", run("nm", "-D", "--defined-only", path).stdout, re.M))

    assert exported(library.path) == set(library.functions)
    for private in library.path.parent.glob("libfairband_avx2*"):
        assert exported(private) == {"fairband_private_avx2_engine"}


def test_it_takes_the_cpu_path_that_python_takes(library):
    library.loaded.fairband_cpu_path.restype = ctypes.c_char_p
    assert library.loaded.fairband_cpu_path().decode() == fb._core.cpu_path


@on_linux
@on_x86_64
@pytest.mark.parametrize(
    ("model", "path"),
    [
        ("core2duo", "baseline"),
        ("SandyBridge", "baseline"),
        ("Haswell,-fma", "baseline"),
        ("Haswell", "avx2"),
    ],
)
def test_it_runs_on_emulated_older_processors(built, model, path):
    def emulate(program):
        command = ("qemu-x86_64", "-cpu", model, built / "tests/native/c" / program)
        return run(*command, FAIRBAND_CPU="").stdout

    assert f"CPU path {path}" in emulate("c_bands")
    emulate("c_misuse")
    emulate("c_refusals")


GRID = np.linspace(1, 3, 53) ** 2
KNOTS, SHARES = np.array([1, 2.5, 9]), np.array([1.0, 3.0])
DRAWS = ({"n_resamples": 700, "rng": 5}, {"n_resamples": 700, "seed": seed_from(5)})
# Each option as Python spells it, and as C does.
OPTIONS = [
    ({}, {}),
    ({"confidence_level": 0.8, "intervals": 6}, {"confidence_level": 0.8, "intervals": 6}),
    ({"intervals": KNOTS, "shares": SHARES}, {"knots": KNOTS, "shares": SHARES}),
    ({"roughness": 1 / GRID}, {"known_roughness": 1 / GRID}),
    ({"min_count": 3}, {"min_count": 3}),
    ({"tight": True}, {"tight": "TIGHT_ON"}),
    ({"tight": False}, {"tight": "TIGHT_OFF"}),
    ({"skew": True}, {"skew": "SKEW_BEND"}),
    ({"skew": False}, {"skew": "SKEW_IGNORE"}),
    *(
        ({"alternative": a}, {"alternative": a.upper().replace("-", "_")})
        for a in ("two-sided", "greater", "less")
    ),
    *(
        ({option: value}, {option: f"{option}_{value}".upper().replace("-", "_")})
        for option, values in {
            "shape": ("linear", "step"),
            "dist": ("student", "elliptical-t", "normal"),
            "roughness": ("central", "adjacent"),
            "fragments": ("local", "paper"),
            "method": ("fair", "narrowest", "ellipsoid", "gkf", "pointwise", "bonferroni"),
        }.items()
        for value in values
    ),
    *(
        ({"method": method} | DRAWS[0], {"method": f"METHOD_{method.upper()}"} | DRAWS[1])
        for method in ("multiplier", "parametric")
    ),
]


def assert_same_regions(got, regions, peak_statistic=None):
    for found, region in zip(got, regions, strict=True):
        want = {"sign": 0, "peak_statistic": peak_statistic and peak_statistic(region)} | vars(
            region
        )
        assert found == pytest.approx({name: want[name] for name in found}, rel=1e-6, abs=0)


def assert_same(got, band):
    test = band.test()
    want = {"standard_error": band.stderr, "pvalues": test.pvalues}
    for name in got.keys() - {"regions", "doubts"}:
        expected = want[name] if name in want else getattr(band, name)
        np.testing.assert_allclose(got[name], expected, rtol=1e-6, err_msg=name)

    def peak_statistic(region):
        (at,) = np.flatnonzero(band.grid == region.peak)
        return band.estimate[at] / band.stderr[at]

    assert_same_regions(got["regions"], test.regions, peak_statistic)


@pytest.mark.filterwarnings("ignore::fairband.BandWarning")
@pytest.mark.parametrize(
    ("python", "c"),
    OPTIONS,
    ids=lambda o: "-".join(v if isinstance(v, str) else k for k, v in o.items()),
)
def test_each_option_means_what_it_means_in_python(library, python, c):
    x = complete_curves() if "method" in python else curves_with_a_gap()
    assert_same(library.band("mean_band", [x], GRID, **c), fb.mean_band(x, GRID, **python))


def test_each_design_gives_pythons_band(library):
    x, y = complete_curves()[:18], np.asfortranarray(2 * complete_curves()[19:])
    mean, error, covariance, m = x.mean(axis=0), x.std(axis=0), np.cov(x.T), GRID.size
    pooled = library.constants["VARIANCES_POOLED"]
    design, at = np.vander(np.arange(18.0), 2), np.array([2.0, 1.0])
    for name, arguments, band in [
        ("paired_band", [x, y], fb.paired_band(x, y, GRID)),
        ("difference_band", [x, y, 0], fb.difference_band(x, y, GRID)),
        ("difference_band", [x, y, pooled], fb.difference_band(x, y, GRID, equal_var=True)),
        ("regression_band", [x, design, at, 2], fb.regression_band(x, design, at, GRID)),
        ("prediction_band", [x, None, None, 0], fb.prediction_band(x, GRID)),
        ("prediction_band", [x, design, at, 2], fb.prediction_band(x, GRID, design=design, at=at)),
        (
            "band_from_covariance",
            [mean, m, covariance, np.inf],
            fb.estimate_band(mean, GRID, covariance=covariance),
        ),
        (
            "band_from_replicates",
            [mean, m, x, 9.5],
            fb.estimate_band(mean, GRID, replicates=x, df=9.5),
        ),
    ]:
        assert_same(library.band(name, arguments, GRID), band)
    assert_same(
        library.band("band_from_standard_error", [mean, error, m, 7], GRID, known_roughness=GRID),
        fb.estimate_band(mean, GRID, stderr=error, roughness=GRID, df=7),
    )
    assert_same(
        library.band(
            "band_from_standard_error", [mean, error, m, 7], GRID, method="METHOD_BONFERRONI"
        ),
        fb.estimate_band(mean, GRID, stderr=error, method="bonferroni", df=7),
    )
    assert_same(
        library.band(
            "prediction_band", [complete_curves(), None, None, 0], GRID, method="METHOD_CONFORMAL"
        ),
        fb.prediction_band(complete_curves(), GRID, method="conformal"),
    )


NOISE = fb.simulate.sample(60, grid=GRID, rng=0)


def test_regions_on_both_sides_of_a_bent_band_are_pythons(library):
    x = np.exp(NOISE) + 4 * np.sin(2 * GRID) - 1.6
    got = library.band("mean_band", [x], GRID, skew="SKEW_BEND")
    assert {region["sign"] for region in got["regions"]} == {-1, 1}
    assert (got["critical_upper"] > got["critical_lower"]).all()
    assert_same(got, fb.mean_band(x, GRID, skew=True))


def with_dropout(x):
    """The curves that are high at one point end there."""
    x = x.copy()
    x[x[:, 45] > np.quantile(x[:, 45], 0.7), 46:] = np.nan
    return x


@pytest.mark.parametrize(
    ("x", "doubt", "warning"),
    [
        (np.exp(NOISE), "SKEWED", "skewed"),
        (NOISE * (np.arange(60) > 0)[:, None], "ZERO_CURVE", "all zeros"),
        (10 * NOISE % 360, "WRAPS", "wrap around"),
        (with_dropout(NOISE), "DROPOUT", "the first one ends"),
    ],
    ids=["skewed", "zeros", "wraps", "dropout"],
)
def test_doubts_are_pythons_warnings(library, x, doubt, warning):
    with pytest.warns(fb.BandWarning, match=warning):
        fb.mean_band(x, GRID)
    assert library.band("mean_band", [x], GRID)["doubts"] == library.constants[f"DOUBT_{doubt}"]
    assert library.band("mean_band", [NOISE], GRID)["doubts"] == 0


def test_an_effect_with_adjusted_sphericity_is_pythons(library):
    subject, stage = np.divmod(np.arange(60, dtype=np.int64), 4)
    table, roles = {"id": subject, "stage": stage}, {"within": [stage], "subject": [subject]}
    study = fb.anova(NOISE, table, GRID, within="stage", subject="id", sphericity="adjust")
    flag = library.constants["ASSUME_ADJUSTED_SPHERICITY"]
    got = library.effect([NOISE], roles, 1, flag, GRID)
    for field in ("statistic", "critical", "pvalues", "local_df"):
        np.testing.assert_allclose(got[field], getattr(study["stage"], field), 1e-6, err_msg=field)


@pytest.mark.filterwarnings("ignore::fairband.BandWarning")
@pytest.mark.parametrize(
    ("python", "flag"),
    [({}, None), ({"equal_var": True}, "EQUAL_VARIANCES"), ({"sphericity": True}, "SPHERICITY")],
)
def test_each_effect_is_pythons(library, python, flag):
    subject, side = np.divmod(np.arange(1, 60, dtype=np.int64), 2)  # The first lacks a side.
    table = {
        "group": (subject < 5).astype(np.int64),
        "side": side,
        "age": np.cos(subject),
        "id": subject,
    }
    y = np.dstack([NOISE[1:] + 30 * np.outer(side, GRID > 5), NOISE[:0:-1, ::-1]])
    y[20:30, 7], y[4:, 9] = np.nan, np.nan
    roles = {"between": "group", "within": "side", "covariates": "age", "subject": "id"}
    study = fb.anova(y, table, GRID, **roles, **python, intervals=3)
    assert study["side"].regions
    components = np.moveaxis(y, 2, 0).copy()
    columns = {role: [table[name]] for role, name in roles.items()}
    assumptions = library.constants[f"ASSUME_{flag}"] if flag else 0
    terms = {"intercept": 0, "group": 1, "side": 2, "group:side": 3, "age": 4, "side:age": 6}
    for name, term in terms.items():
        got = library.effect(components, columns, term, assumptions, GRID, intervals=3)
        effect = study[name]
        for field in ("statistic", "critical", "pvalues", "local_df", "eta_squared", "pvalue"):
            np.testing.assert_allclose(got[field], getattr(effect, field), 1e-6, err_msg=field)
        assert (got["numerator_df"], got["denominator_df"]) == pytest.approx(effect.df)
        assert (got["subjects"], got["left_out"]) == (effect.n_subjects, 1)
        assert_same_regions(got["regions"], effect.regions)
        separate = not flag or (flag == "SPHERICITY" and "side" not in name)
        assert got["doubts"] == separate * library.constants["DOUBT_SMALL_GROUP"]
