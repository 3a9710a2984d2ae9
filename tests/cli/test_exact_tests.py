"""--method permutation and --normality give the library's tests, in every form of output."""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import fairband as fb

GRID = np.linspace(0, 100, 11)
X, Y = fb.simulate.sample(32, grid=GRID, rng=0).reshape(2, 16, -1)
X = X + GRID / 50
GROUPS = ["x"] * 16 + ["y"] * 16
PERMUTE = "--method permutation"

pytestmark = pytest.mark.filterwarnings("ignore::fairband.BandWarning")


def save(name, curves, **labels):
    table = pd.concat([pd.DataFrame(labels), pd.DataFrame(curves, columns=GRID)], axis=1)
    table.to_csv(name, index=False)


@pytest.fixture(autouse=True)
def files(fairband):
    ids = [f"s{number}" for number in range(16)]
    save("x.csv", X, id=ids)
    save("y.csv", Y[::-1], id=ids[::-1])  # Pairs must be found by their ids.
    save("xy.csv", np.vstack([X, Y]), id=[f"s{number}" for number in range(32)], group=GROUPS)
    pd.DataFrame({"time": GRID, "value": GRID / 40}).to_csv("null.csv", index=False)


def assert_same_test(found, expected):
    assert (found.design, found.tight) == (expected.design, expected.tight)
    for name in ("statistic", "critical", "pvalues"):
        assert_allclose(getattr(found, name), getattr(expected, name), rtol=1e-8)


@pytest.mark.parametrize(
    ("line", "y", "options"),
    [
        ("mean x.csv", None, {}),
        ("mean x.csv --null null.csv --no-tight", None, {"null": GRID / 40, "tight": False}),
        ("compare xy.csv --group group --workers -1", Y, {}),
        ("compare xy.csv --group group --equal-var --null 1", Y, {"equal_var": True, "null": 1}),
        ("compare xy.csv --group group --rng 7 --intervals 2", Y, {"rng": 7, "intervals": 2}),
        (
            "compare x.csv y.csv --paired --alternative less",
            Y,
            {"paired": True, "alternative": "less"},
        ),
    ],
)
def test_it_is_the_librarys_permutation_test(fairband, line, y, options):
    found = fb.ExactTest.from_json(fairband(f"{line} {PERMUTE} --format json").out)
    assert_same_test(found, fb.permutation_test(X, y, GRID, **options))


def test_the_summary_and_the_table_of_a_permutation_test(fairband):
    line = f"compare xy.csv --group group {PERMUTE}"
    test = fb.permutation_test(X, Y, GRID)
    assert fairband(line).out == f"group=x (16 curves) minus group=y (16 curves)\n\n{test}\n"
    output = fairband(f"{line} --format csv")
    pd.testing.assert_frame_equal(pd.read_csv(io.StringIO(output.out)), test.to_frame())
    assert str(test) in output.err


@pytest.mark.parametrize(
    "line",
    [
        f"mean x.csv {PERMUTE} --normality",
        f"anova xy.csv --between group --pairwise group {PERMUTE} --normality",
        f"power x.csv --effect 1 --n 6,9 --n-samples 100 {PERMUTE}",
    ],
)
def test_the_same_command_gives_the_same_answer_with_any_workers(fairband, line):
    first = fairband(f"{line} --format csv")
    assert fairband(f"{line} --format csv") == first
    assert fairband(f"{line} --format csv --workers 2") == first
    assert fairband(f"{line} --format csv --rng 5").out != first.out


def test_the_normality_test_keeps_its_seed_beside_a_band_that_draws_a_fresh_one(fairband):
    line = "mean x.csv --method multiplier --n-resamples 500 --normality --format json"
    first, second = (json.loads(fairband(line).out) for _ in range(2))
    assert first.pop("normality") == second.pop("normality")
    assert first != second


@pytest.mark.parametrize(
    ("flag", "options"), [(PERMUTE, {"method": "permutation"}), ("--tight", {"tight": True})]
)
def test_power_plans_for_the_chosen_test(fairband, flag, options):
    line = f"power xy.csv --group group --effect 1.5 --n 5 --n-samples 200 --rng 1 {flag}"
    (found,) = json.loads(fairband(f"{line} --format json").out)["curve"]
    scenario = {"like": (X, Y), "grid": GRID, "design": "difference", "n_samples": 200, "rng": 1}
    assert found["power"] == fb.power(1.5, 5, **scenario, **options).power
    assert found["power"] > fb.power(1.5, 5, **scenario).power


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        (f"mean x.csv {PERMUTE} --margin 0", 2, "--margin needs a band"),
        (f"mean x.csv {PERMUTE} --effect-size", 2, "--effect-size needs a band"),
        (f"compare x.csv y.csv {PERMUTE} --smooth", 2, "--smooth needs a band"),
        (f"mean x.csv {PERMUTE} --bandwidth 5", 2, "--bandwidth needs a band"),
        (f"mean x.csv {PERMUTE} --skew", 1, f"{PERMUTE} cannot honour --skew"),
        (f"predict x.csv {PERMUTE}", 1, f"fairband predict cannot honour {PERMUTE}"),
        (f"estimate x.csv {PERMUTE}", 1, f"fairband estimate cannot honour {PERMUTE}"),
        (f"mean x.csv {PERMUTE} --where id=s1,s2,s3,s4", 1, "too few curves"),
        (f"mean x.csv {PERMUTE} --workers 0", 2, "threads from 1 up"),
        ("mean x.csv --workers 2", 1, "--method fair cannot honour --workers"),
        ("mean x.csv --smooth --normality", 2, "--smooth cannot go with --normality"),
    ],
)
def test_refusals(fairband, line, status, message):
    output = fairband(f"{line} --out result.txt", status)
    assert message in output.err
    assert not output.out
    assert not Path("result.txt").exists()


def test_a_null_curve_with_a_gap_is_refused(fairband):
    gappy = np.where(GRID == 30, np.nan, 1.0)
    pd.DataFrame({"time": GRID, "value": gappy}).to_csv("null.csv", index=False)
    assert "null" in fairband(f"mean x.csv --null null.csv {PERMUTE}", 1).err.splitlines()[-1]


@pytest.mark.parametrize(
    ("line", "result", "expected"),
    [
        ("mean x.csv --alternative less", fb.Band, lambda: fb.normality_test(X, GRID)),
        ("compare x.csv y.csv --paired", fb.Band, lambda: fb.normality_test(X - Y, GRID)),
        (
            f"compare xy.csv --group group {PERMUTE} --intervals 2 --no-tight",
            fb.ExactTest,
            lambda: fb.normality_test(
                np.vstack([X, Y]), GRID, groups=GROUPS, intervals=2, tight=False
            ),
        ),
        (
            "anova xy.csv --between group --confidence-level 0.9",
            fb.Study,
            lambda: fb.anova(
                np.vstack([X, Y]), {"group": GROUPS}, GRID, between="group"
            ).normality_test(confidence_level=0.9),
        ),
    ],
)
def test_normality_is_added_to_a_result_that_stays_as_it_is(fairband, line, result, expected):
    test = expected()
    text = fairband(f"{line} --normality --format json").out
    record = json.loads(text)
    assert_same_test(fb.ExactTest.from_json(json.dumps(record.pop("normality"))), test)
    assert record == json.loads(fairband(f"{line} --format json").out)
    del record["warnings"]
    assert json.loads(result.from_json(text).to_json()) == record

    assert fairband(f"{line} --normality").out == f"{fairband(line).out}\n{test}\n"
    table = pd.read_csv(io.StringIO(fairband(f"{line} --normality --format csv").out))
    assert_allclose(table["normality pvalue"], test.pvalues)
    assert_allclose(table["normality kurtosis"], test.kurtosis)


def test_beside_a_band_without_draws_their_flags_are_for_normality(fairband):
    line = "mean x.csv --normality --n-resamples 300 --rng 3 --workers 2 --format json"
    found = fb.ExactTest.from_json(json.dumps(json.loads(fairband(line).out)["normality"]))
    assert_same_test(found, fb.normality_test(X, GRID, n_resamples=300, rng=3))


def test_normality_does_not_repeat_a_warning_about_the_curves(fairband):
    curves = np.vstack([X, Y]) + 50
    curves[20] = 0
    save("zero.csv", curves, id=[f"s{number}" for number in range(32)], group=GROUPS)
    for line in ("compare zero.csv --group group", "anova zero.csv --between group"):
        said = fairband(line).err
        assert "'s20'" in said
        assert fairband(f"{line} --normality").err == said


def test_three_curves_apart_from_seven_have_the_smallest_pvalue_when_pooled(fairband):
    save("few.csv", np.vstack([X[:3] + 50, Y[:7]]), group=[*"aaabbbbbbb"])
    line = "compare few.csv --group group --method permutation --equal-var --intervals 1"
    test = fb.ExactTest.from_json(fairband(f"{line} --format json").out)
    assert test.pvalue == pytest.approx(1 / 120)
