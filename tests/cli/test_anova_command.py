"""`fairband anova` gives the library's study, whatever shape the file has."""

import html
import io
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from tables import assert_study

import fairband as fb
from fairband._cli import main

GRID = np.linspace(0, 100, 11)
TABLE = pd.DataFrame(
    [
        (subject, "=sick$" if subject < 6 else "well", speed, 20 + subject**2 % 17)
        for subject in range(14)
        for speed in (2, 9, 10)
    ],
    columns=["horse", "group", "speed", "age"],
)
Y, Z = fb.simulate.sample(2 * len(TABLE), grid=GRID, rng=0).reshape(2, len(TABLE), -1)
MIXED = "--between group --within speed --subject horse"


def wide(curves, table=TABLE):
    return pd.concat([table, pd.DataFrame(curves, columns=GRID)], axis=1)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(frame, flags, status=0, command="anova"):
        if isinstance(frame, pd.DataFrame):
            frame.to_csv("gait.csv", index=False)
            frame = "gait.csv"
        code = main([command, str(frame), *flags.split()])
        output = capsys.readouterr()
        assert code == status, output.err
        return output

    return call


def expected(y=Y, table=TABLE, **more):
    return fb.anova(y, table, GRID, between="group", within="speed", subject="horse", **more)


def test_wide_and_long_files_give_the_librarys_study(run):
    long = wide(Y).melt([*TABLE], var_name="time").sample(frac=1, random_state=0)
    for frame in (wide(Y), long):
        assert_study(
            run(frame, f"{MIXED} --covariate age --format json"), expected(covariates="age")
        )
    flags = "--between GROUP --within 3 --subject 1 --equal-var --sphericity --format json"
    assert_study(run(wide(Y), flags), expected(equal_var=True, sphericity=True))


@pytest.mark.parametrize(
    ("words", "sphericity"),
    [
        ("gait.csv --sphericity adjust", "adjust"),
        ("--sphericity adjust gait.csv", "adjust"),
        ("--sphericity=adjust gait.csv", "adjust"),
        ("--sphericity gait.csv", True),
        ("gait.csv --sphericity", True),
        ("--sphericity adjust", True),  # That is the only file.
        ("--sphericity adjust adjust", "adjust"),
        ("gait.csv", False),
    ],
)
def test_sphericity_takes_adjust_and_never_the_name_of_the_file(fairband, words, sphericity):
    for name in ("gait.csv", "adjust"):
        wide(Y).to_csv(name, index=False)
    output = fairband(f"anova {MIXED} {words} --format json")
    assert_study(output, expected(sphericity=sphericity))


def test_sphericity_has_no_other_value(run):
    for flag in ("--sphericity=no", "--sphericity="):
        assert "write --sphericity adjust" in run(wide(Y), f"{MIXED} {flag}", 2).err


def test_a_tight_study(run):
    assert_study(run(wide(Y), f"{MIXED} --tight --format json"), expected(tight=True))


def test_permutation_reaches_the_effects_and_the_comparisons(run):
    flags = f"{MIXED} --method permutation --n-resamples 999 --pairwise speed --against 10"
    study = expected(method="permutation", n_resamples=999)
    tests = study.pairwise("speed", against=10)
    assert_study(run(wide(Y), f"{flags} --format json --workers 2"), study)
    assert str(tests) in run(wide(Y), flags).out
    output = run(wide(Y), f"{flags} --format csv --report a.html")
    assert str(tests) in output.err
    assert_allclose(pd.read_csv(io.StringIO(output.out))["2 - 10 pvalue"], tests[2, 10].pvalues)
    assert tests.describe() in html.unescape(Path("a.html").read_text("utf-8"))


def test_components_are_joined_by_their_trial_in_any_order(run):
    table = TABLE.assign(trial=TABLE.speed, speed=TABLE.speed // 10)
    parts = [wide(y, table.assign(axis=name)) for name, y in (("y", Z), ("x", Y))]
    frame = pd.concat(parts).sample(frac=1, random_state=0)
    output = run(frame, f"{MIXED} --component axis --format json")
    assert_study(output, expected(np.dstack([Y, Z]), table))
    assert "--component axis" in run(frame, MIXED, 1).err
    assert (
        "every curve needs all its components" in run(frame[1:], f"{MIXED} --component axis", 1).err
    )


def test_pairwise_bands_reach_the_summary_the_table_and_the_figure(run):
    flags = f"{MIXED} --pairwise speed --against 10 --by group"
    family = expected().pairwise("speed", by="group", against=10)
    assert str(family) in run(wide(Y), flags).out
    table = pd.read_csv(io.StringIO(run(wide(Y), f"{flags} --format csv --plot a.svg").out))
    assert_allclose(table["2 - 10 at group=well upper"], family[2, 10, "well"].upper)
    assert_allclose(table["group:speed critical"], expected()["group:speed"].critical)
    assert ElementTree.parse("a.svg").getroot().tag.endswith("svg")
    header = run(wide(Y), f"{MIXED} --pairwise group --format csv").out.splitlines()[0]
    assert ",'=sick$ - well lower," in header


def test_covariates_alone_are_a_regression(run):
    output = run(wide(Y), "--covariate age --where speed=2 --format csv")
    design = np.c_[np.ones(14), TABLE.age[::3]]
    band = fb.regression_band(Y[::3], design, [0, 1], GRID)
    assert_allclose(pd.read_csv(io.StringIO(output.out))["slope of age lower"], band.lower)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "say what to test with --between"),
        ("--within speed", "the within factor speed needs --subject,"),
        ("--between speed --subject horse", "out of --between and give --within speed"),
        ("--between grup", "'grup' is not a column that describes the curves; choose from"),
        ("--between group,GROUP", "'group' is named twice"),
        ("--covariate group", "labels belong in --between or --within"),
        ("--within speed --subject horse --where horse=1,2,3", "use --sphericity adjust"),
        (f"{MIXED} --against 2", "give --pairwise too"),
        (f"{MIXED} --pairwise speed --against 3", "no curve has '3' as its 'speed'; there are"),
        (f"{MIXED} --pairwise age", "not among the study's factors"),
    ],
)
def test_bad_designs_are_refused_in_flags(run, flags, message):
    assert message in run(wide(Y), flags, 1).err


def test_a_missing_label_is_placed(run):
    frame = wide(Y, TABLE.assign(group=TABLE.group.mask(TABLE.index == 4)))
    assert "line 6, column 2" in run(frame, MIXED, 1).err


def test_compare_points_here_from_three_groups(run):
    assert "fairband anova --between speed" in run(wide(Y), "--group speed", 1, "compare").err


@pytest.mark.parametrize(
    ("name", "flags", "effect", "critical", "peak"),
    [
        ("grf_three_speeds", "--within speed --subject subject", "speed", 17.05164, 72.76141),
        ("grf_trials", "--covariate speed --subject subject", "speed", 20.02907, 469.13199),
        ("knee_pain_by_sex", "--between group,sex", "group:sex", 10.89771, 14.20673),
        ("knee_pain_by_sex", "--between group,sex --equal-var", "group:sex", 8.29939, 12.03039),
        ("canada_temperature", "--between region --equal-var", "region", 7.19657, 38.53870),
        (
            "knee_3d_paired",
            "--within task --subject subject --component component",
            "task",
            33.86144,
            13.84083,
        ),
    ],
)
def test_worked_values(run, shared, name, flags, effect, critical, peak):
    output = run(shared / "data" / f"{name}.csv", f"{flags} --intervals 1 --format json")
    found = fb.Study.from_json(output.out)[effect]
    assert_allclose([found.critical[0], found.statistic.max()], [critical, peak], atol=1e-5)


def test_a_real_file_in_long_form(run, shared):
    path = shared / "data" / "pupil_long.csv"
    output = run(path, "--time seconds --value percent_change --between use_group --format json")
    curves = pd.read_csv(path).pivot(
        index=["id", "use_group"], columns="seconds", values="percent_change"
    )
    assert_study(output, fb.anova(curves, curves, between="use_group"))
