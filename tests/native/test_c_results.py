"""The C library's results have Python's fields, warnings, summaries and paragraphs."""

import ctypes
import functools
import warnings

import numpy as np
import pandas as pd
import pytest

import fairband as fb
from fairband import _spelling
from fairband._inputs.options import seed_from
from native.c_results import Arguments, Result
from native.tools import on_unix

pytestmark = [
    pytest.mark.native,
    pytest.mark.xdist_group("library"),
    on_unix,
]

GRID = np.linspace(1, 3, 31) ** 2
NOISE = np.ascontiguousarray(fb.simulate.sample(60, grid=GRID, rng=0))
X, Y = NOISE[:14] + np.sin(GRID), 2 * NOISE[14:28]
DESIGN, AT = np.vander(np.arange(14.0), 2), np.array([2.0, 1.0])

# How C writes the settings that the notes in these tests recommend.
SETTINGS = {
    ("skew", True): "options.skew = FAIRBAND_SKEW_BEND",
    ("skew", False): "options.skew = FAIRBAND_SKEW_IGNORE",
    ("shape", "step"): "options.shape = FAIRBAND_SHAPE_STEP",
    ("method", "fair"): "options.method = FAIRBAND_METHOD_FAIR",
    ("method", "conformal"): "options.method = FAIRBAND_METHOD_CONFORMAL",
    ("method", "bonferroni"): "options.method = FAIRBAND_METHOD_BONFERRONI",
    ("residuals", "gaussian"): "scenario.residuals = FAIRBAND_RESIDUALS_GAUSSIAN",
    ("equal_var", True): "FAIRBAND_ASSUME_EQUAL_VARIANCES",
    ("tight", True): "options.tight = FAIRBAND_TIGHT_ON",
    ("sphericity", "adjust"): "FAIRBAND_ASSUME_ADJUSTED_SPHERICITY",
    ("method", "permutation"): "options.method = FAIRBAND_METHOD_PERMUTATION",
    ("slopes", "separate"): "variables.slopes = FAIRBAND_SLOPES_SEPARATE",
    ("df", 13): "df = 13",
}


class AsInC(_spelling.Spelling):
    def option(self, name):
        return f"options.{name}"

    def setting(self, name, value):
        return SETTINGS[name, value]

    def function(self, name):
        in_c = {"permutation_test": "permutation_test_of_*", "unwrap": "unwrapped"}
        return f"fairband_make_{in_c.get(name, name)}"


@pytest.fixture(autouse=True)
def python_speaks_c():
    with _spelling.using(AsInC()):
        yield


@pytest.fixture
def c(library):
    return Arguments(library)


@pytest.fixture
def make(library):
    """As `Result`, for the functions that start with a workspace."""

    def with_workspace(name, *arguments, grid=GRID, **settings):
        workspace = library.workspace(grid, **settings)
        result = Result(library, name, workspace, *arguments)
        library.loaded.fairband_workspace_destroy(workspace)
        return result

    return with_workspace


def with_warnings(function, *arguments, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = function(*arguments, **options)
    return result, [(it.message.code, str(it.message)) for it in caught]


def assert_same_value(got, want, name):
    if isinstance(got, dict):
        assert_same_fields(got, want)
    elif isinstance(got, list):
        for own, wanted in zip(got, want, strict=True):
            assert_same_value(own, wanted, name)
    elif got is None or isinstance(got, str | bool):
        assert got == want, name
    elif want is None:  # Python's word for a number or an array that the result does not have.
        assert np.size(got) == 0 or np.isnan(got) or got == 0, name
    elif np.size(got) == 0 and name == "skewness":  # Python has NaN where it was not sought.
        assert np.isnan(want).all()
    else:
        np.testing.assert_allclose(np.squeeze(got), np.squeeze(want), rtol=1e-6, err_msg=name)


def assert_same_fields(fields, python):
    """Python does not show the internal fields, which are fewer than half of all."""
    shared = [name for name in fields if hasattr(python, name)]
    assert 2 * len(shared) > len(fields)
    for name in shared:
        assert_same_value(fields[name], getattr(python, name), name)


def assert_same_words(result, python):
    assert result.summary("TEXT") == repr(python)
    assert result.summary("HTML") == python._repr_html_()
    assert result.paragraph() == python.describe()


def assert_same(result, python, notes=()):
    assert_same_fields(result.fields(), python)
    assert_same_words(result, python)
    assert result.notes("warnings") == list(notes)


def with_missing(x, rows, points):
    x = x.copy()
    x[rows, points] = np.nan
    return x


def test_the_spellings_above_are_declared(library):
    for text in SETTINGS.values():
        if "FAIRBAND_" in text:
            assert text.split("FAIRBAND_")[1] in library.constants


@pytest.mark.parametrize(
    ("x", "codes"),
    [
        (X, []),
        (np.exp(NOISE), ["skewed"]),
        (NOISE * (np.arange(60) > 0)[:, None], ["zero_curves"]),
        (10 * NOISE % 360, ["wrapping_values"]),
        (with_missing(X, 0, slice(None)), ["dropped_curves"]),
        (with_missing(X, slice(3, None), 7), ["unusable_points"]),
    ],
    ids=lambda value: "-".join(value) or "sound" if isinstance(value, list) else "",
)
def test_a_mean_and_its_warnings(make, x, codes):
    band, notes = with_warnings(fb.mean_band, x, GRID)
    assert [code for code, _ in notes] == codes
    assert_same(make("mean_band", x), band, notes)


def test_remarks_end_the_summary(make):
    band, _ = with_warnings(fb.mean_band, X[:3], GRID)
    result = make("mean_band", X[:3])
    codes, texts = zip(*result.notes("remarks"), strict=True)
    assert {"few_df", "narrower_bonferroni"} <= set(codes)
    assert " ".join(repr(band).split()).endswith(" ".join(texts))


def test_each_design_of_a_band(library, make):
    mean, error, covariance, m = X.mean(axis=0), X.std(axis=0), np.cov(X.T), GRID.size
    pooled, skewed = library.constants["VARIANCES_POOLED"], np.exp(NOISE)
    codes = set()
    for name, arguments, python in [
        ("paired_band", [X, Y], lambda: fb.paired_band(X, Y, GRID)),
        ("difference_band", [X, Y, 0], lambda: fb.difference_band(X, Y, GRID)),
        ("difference_band", [X, Y, pooled], lambda: fb.difference_band(X, Y, GRID, equal_var=True)),
        ("regression_band", [X, DESIGN, AT, 2], lambda: fb.regression_band(X, DESIGN, AT, GRID)),
        ("prediction_band", [skewed, None, None, 0], lambda: fb.prediction_band(skewed, GRID)),
        (
            "prediction_band",
            [X, DESIGN, AT, 2],
            lambda: fb.prediction_band(X, GRID, design=DESIGN, at=AT),
        ),
        (
            "band_from_covariance",
            [mean, m, covariance, 9],
            lambda: fb.estimate_band(mean, GRID, covariance=covariance, df=9),
        ),
        (
            "band_from_replicates",
            [mean, m, X, np.inf],
            lambda: fb.estimate_band(mean, GRID, replicates=X),
        ),
        ("effect_size_band", [X, None, 0], lambda: fb.effect_size_band(X, grid=GRID)),
        ("effect_size_band", [X, Y, 1], lambda: fb.effect_size_band(X, Y, GRID, paired=True)),
        ("effect_size_band", [NOISE, 3 * Y, 0], lambda: fb.effect_size_band(NOISE, 3 * Y, GRID)),
    ]:
        band, notes = with_warnings(python)
        assert_same(make(name, *arguments), band, notes)
        codes |= {code for code, _ in notes}
    assert codes >= {"skewed", "few_replicates", "unequal_spread"}
    assert_same(
        make("band_from_standard_error", mean, error, m, 7, known_roughness=GRID),
        fb.estimate_band(mean, GRID, stderr=error, roughness=GRID, df=7),
    )


def test_accumulated_bands(library, make):
    samples = ctypes.c_void_p(), ctypes.c_void_p()
    for sample, curves in zip(samples, (X, Y), strict=True):
        library.call("accumulator_create", GRID.size, ctypes.byref(sample))
        library.call("accumulator_update", sample, curves)
    assert_same(make("accumulated_mean_band", samples[0]), fb.mean_band(X, GRID))
    assert_same(make("accumulated_difference_band", *samples, 0), fb.difference_band(X, Y, GRID))
    for sample in samples:
        library.loaded.fairband_accumulator_destroy(sample)


@pytest.mark.parametrize(("count", "bandwidth"), [(1, None), (2, 0.3)])
def test_visits(library, make, c, count, bandwidth):
    rng = np.random.default_rng(1)
    ids, times = np.arange(300, dtype=np.int64) // 3, rng.uniform(0, 2, 300)
    values = np.sin(times) + rng.normal(size=100)[ids] + rng.normal(0, 0.3, 300)
    parts = zip(*(np.split(column, count) for column in (ids, times, values)), strict=True)
    groups = c.structs("visits", [(*part, 300 // count) for part in parts])
    grid, points = np.empty(101), ctypes.c_size_t()
    library.call("visits_grid", groups, count, grid, grid.size, ctypes.byref(points))
    result = make("visits_band", groups, count, bandwidth or 0, grid=grid[: points.value])

    labels = np.repeat(["a", "b"], 150) if count == 2 else None
    band, notes = with_warnings(
        fb.visits_band, ids, times, values, groups=labels, bandwidth=bandwidth
    )
    assert_same_fields(result.fields(), band)
    assert result.notes("warnings") == notes
    naming = c.sized("naming", first_group="a", second_group="b") if count == 2 else None
    assert result.summary("TEXT", naming) == repr(band)
    assert result.paragraph(naming) == band.describe()


def test_the_test_and_the_equivalence_of_a_band(make):
    result, band = make("mean_band", X), fb.mean_band(X, GRID)
    assert len(band.test().regions) > 1
    assert_same(result.then("test", None, 0), band.test())
    assert_same(result.then("test", GRID / 9, GRID.size), band.test(GRID / 9))
    assert_same(result.then("equivalence", np.array([1.5]), 1), band.equivalence(1.5))
    assert_same(result.then("equivalence", GRID, GRID.size), band.equivalence(GRID))


def test_the_test_of_a_band_warns_as_in_python(make):
    band, _ = with_warnings(fb.difference_band, X[:3], Y[:3], GRID)
    test, notes = with_warnings(band.test)
    assert [code for code, _ in notes] == ["no_power"]
    assert_same(make("difference_band", X[:3], Y[:3], 0).then("test", None, 0), test, notes)


def test_each_exact_test(make, c):
    skewed, holed = np.exp(NOISE), with_missing(NOISE, 0, 7)
    halves = np.arange(60, dtype=np.int64) % 2
    groups = c.structs("factor", [("groups", halves, halves.size)])
    permute, codes = functools.partial(fb.permutation_test, grid=GRID), set()
    for name, arguments, python in [
        ("permutation_test_of_sample", [skewed, None, 0], lambda: permute(skewed)),
        (
            "permutation_test_of_pairs",
            [X, Y, GRID, GRID.size],
            lambda: permute(X, Y, paired=True, null=GRID),
        ),
        ("permutation_test_of_groups", [NOISE, Y, 0, None, 0], lambda: permute(NOISE, Y)),
        (
            "normality_test_of_sample",
            [holed, groups, None],
            lambda: fb.normality_test(holed, GRID, groups=halves),
        ),
    ]:
        test, notes = with_warnings(python)
        assert_same(make(name, *arguments, method="METHOD_PERMUTATION"), test, notes)
        codes |= {code for code, _ in notes}
    assert codes >= {"skewed", "unequal_spread", "incomplete_curves"}


def test_a_study_by_permutation_and_its_tests(make, c):
    y, dose = NOISE[:36] * np.repeat([1, 1, 4], 12)[:, None], np.arange(36, dtype=np.int64) // 12
    variables = c.sized("variables", between=c.structs("factor", [("dose", dose, dose.size)]))
    result = make("study", c.matrices([y]), 1, variables, None, 0, method="METHOD_PERMUTATION")
    study, notes = with_warnings(
        fb.anova, y, {"dose": dose}, GRID, between="dose", method="permutation"
    )
    assert [code for code, _ in notes] == ["unequal_spread"]
    assert result.notes("warnings") == notes
    assert_same_words(result, study)
    assert_same(result.then("normality_test_of_study", None), study.normality_test())

    found = result.then("pairwise", b"dose", None, -1)
    tests, notes = with_warnings(study.pairwise, "dose")
    assert_same_family(found, tests, notes, "test")
    assert_same(found.then("family_test", 0), tests[0, 1])


def test_the_users_names(make, c):
    band = fb.mean_band(pd.DataFrame(X, columns=pd.Index(GRID, name="µs")))
    naming = c.sized("naming", grid="µs", subject="the knee's angle")
    result = make("mean_band", X)
    assert "µs" in repr(band)
    assert result.summary("TEXT", naming) == repr(band)
    assert result.paragraph(naming) == band.describe("the knee's angle")


def assert_same_family(result, family, notes, kind="band"):
    fields = result.fields()
    members = fields[f"{kind}s"]
    assert [member["label"] for member in members] == list(family.labelled)
    assert_same_value([member[kind] for member in members], family.values(), kind)
    assert_same_value(fields["pvalues"], list(family.pvalues.values()), "pvalues")
    assert_same_words(result, family)
    assert result.notes("warnings") == notes


@pytest.mark.parametrize("components", [1, 2])
def test_a_study_and_its_families(make, c, components):
    subject, side = np.divmod(np.arange(1, 60, dtype=np.int64), 2)  # The first lacks a side.
    group, age = np.digitize(subject, [5, 18]).astype(np.int64), np.cos(subject)
    y = [NOISE[1:] + 3 * np.outer(side, GRID > 5), NOISE[:0:-1, ::-1].copy()][:components]
    levels = {
        "group": ["a", "b", "c"],
        "side": ["left", "right"],
        "id": [f"s{i:02}" for i in range(30)],
    }
    codes = {"group": group, "side": side, "id": subject}
    factor = {name: c.structs("factor", [(name, own, own.size)]) for name, own in codes.items()}
    covariates = c.structs("covariate", [("age", age, age.size)])
    variables = c.sized(
        "variables",
        between=factor["group"],
        within=factor["side"],
        covariates=covariates,
        subject=factor["id"][0],
    )
    names = ["x", "y"] if components == 2 else []
    labels = c.sized("labels", levels=c.levels(levels), components=c.strings(names))
    result = make("study", c.matrices(y), components, variables, labels, 0, intervals=3)

    table = {name: np.array(levels[name])[own] for name, own in codes.items()} | {"age": age}
    roles = {"between": "group", "within": "side", "covariates": "age", "subject": "id"}
    curves = np.dstack(y) if names else y[0]
    study, notes = with_warnings(
        fb.anova, curves, table, GRID, **roles, components=names or None, intervals=3
    )
    assert {code for code, _ in notes} == {"left_out_subjects", "small_cell"}
    assert result.notes("warnings") == notes
    assert_same_words(result, study)
    assert [effect["name"] for effect in result.fields("effects")] == list(study)
    for name in ("side:group", "intercept"):
        effect = result.then("effect", name.encode())
        fields = effect.fields()
        assert [levels["id"][i] for i in fields.pop("left_out")] == list(study[name].left_out)
        assert_same_fields(fields, study[name])
        assert_same_words(effect, study[name])

    for name, arguments, python in [
        ("pairwise", [b"group", None, -1], lambda: study.pairwise("group")),
        ("pairwise", [b"group", b"side", 1], lambda: study.pairwise("group", "side", "b")),
        ("means", [None, 0], study.means),
        ("means", [c.strings(["side", "group"]), 2], lambda: study.means("side", "group")),
        ("slopes", [], study.slopes),
    ]:
        found, (family, notes) = result.then(name, *arguments), with_warnings(python)
        assert_same_family(found, family, notes)
        assert_same_words(found.then("family_band", len(family) - 1), list(family.values())[-1])


def planned(library, c, effect, python, **fields):
    """The scenario with the seed that Python takes from rng=1, and with its words for settings."""
    for name, value in fields.items():
        if name in ("design", "residuals", "assumptions"):
            fields[name] = library.constants[value]
    rows = c.matrices([np.atleast_2d(effect)])[0]
    common = {"settings": python.settings, "seed": seed_from(1), "n_samples": 200}
    return c.sized("scenario", effect=rows, **common, **fields)


def test_power(library, make, c):
    shift, cells = np.ones(GRID.size), np.outer([0, 0, 0, 1], GRID / 5)
    factors = {"between": c.levels({"group": ["0", "1"]}), "within": c.levels({"side": ["0", "1"]})}
    roles = {"design": "anova", "between": "group", "within": "side"}
    skewed, holed, span = np.exp(NOISE), with_missing(X, slice(3, None), 7), np.array([2.0, 5.0])
    covariance = np.cov(NOISE.T)
    codes = set()
    for effect, n, python, fields in [
        (shift, [9], {"like": skewed}, {"pilots": c.matrices([skewed])}),
        (
            shift,
            [9],
            {"like": X, "design": "paired", "residuals": "resampled", "stretch": span},
            {
                "pilots": c.matrices([X]),
                "design": "DESIGN_PAIRED",
                "residuals": "RESIDUALS_RESAMPLED",
                "stretch": span,
            },
        ),
        (
            shift,
            [8, 12],
            {"like": (holed, Y), "design": "difference", "equal_var": True, "detect_in": span},
            {
                "pilots": c.matrices([holed, Y]),
                "design": "DESIGN_DIFFERENCE",
                "assumptions": "ASSUME_EQUAL_VARIANCES",
                "detect_in": span,
            },
        ),
        (shift, [9], {"covariance": covariance}, {"covariances": c.matrices([covariance])}),
        (
            cells,
            [8],
            {"like": NOISE.reshape(30, 2, -1), "term": "side", **roles},
            {
                "pilots": c.matrices([NOISE.reshape(30, -1)]),
                "design": "DESIGN_ANOVA",
                "term": "side",
                **factors,
            },
        ),
        (
            cells,
            [8],
            {"like": NOISE, "correlation": 0.5, **roles},
            {
                "pilots": c.matrices([NOISE]),
                "design": "DESIGN_ANOVA",
                "correlation": np.array([0.5]),
                **factors,
            },
        ),
    ]:
        means = effect.reshape(2, 2, -1) if effect.ndim == 2 else effect
        power, notes = with_warnings(fb.power, means, n, grid=GRID, n_samples=200, rng=1, **python)
        scenario = planned(library, c, effect, power, **fields)
        assert_same(make("power", scenario, np.array(n, np.int64), len(n)), power, notes)
        codes |= {code for code, _ in notes}
    assert codes >= {"skewed", "few_to_resample", "unusable_points"}


def test_power_by_permutation(library, make, c):
    shift = np.ones(GRID.size)
    power, notes = with_warnings(
        fb.power, shift, 9, like=X, grid=GRID, method="permutation", n_samples=200, rng=1
    )
    scenario = planned(library, c, shift, power, pilots=c.matrices([X]))
    result = make("power", scenario, np.array([9], np.int64), 1, method="METHOD_PERMUTATION")
    assert_same(result, power, notes)


def test_sample_size(library, make, c):
    shift = np.ones(GRID.size)
    size = fb.sample_size(
        shift, 0.7, like=X, grid=GRID, design="difference", ratio=2, n_samples=200, rng=1
    )
    scenario = planned(library, c, shift, size, pilots=c.matrices([X]), design="DESIGN_DIFFERENCE")
    assert_same(make("sample_size", scenario, 0.7, 2), size)
