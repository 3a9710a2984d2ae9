"""Messages are written in the command line's words while it runs, and in Python's afterwards."""

from pathlib import Path

import pandas as pd
import pytest

import fairband as fb
from fairband import _spelling
from fairband._cli.flag_spelling import FlagSpelling

FLAGS = FlagSpelling()


def test_options_are_flags():
    assert FLAGS.option("min_count") == "--min-count"
    keywords = ["within", "covariates", "covariates_file", "components", "seed", "knots"]
    flags = ["--within", "--covariate", "--covariates", "--component", "--rng", "--intervals"]
    assert [FLAGS.keyword(name) for name in keywords] == flags


@pytest.mark.parametrize(
    ("name", "value", "typed"),
    [
        ("skew", True, "--skew"),
        ("skew", False, "--no-skew"),
        ("method", "fair", "--method fair"),
        ("min_count", 1, "--min-count 1"),
        ("grid", [0.0, 0.5], "--grid 0,0.5"),
        ("sheet", "*", "--sheet '*'"),
    ],
)
def test_a_setting_can_be_typed(name, value, typed):
    assert FLAGS.setting(name, value) == typed


def test_under_permutation_a_band_is_another_method_of_the_same_command():
    assert FLAGS.function("permutation_test") == "--method permutation"
    for band in ("mean_band", "paired_band", "difference_band"):
        assert FLAGS.function(band).startswith("fairband ")
        assert FlagSpelling(permutes=True).function(band) == "--method fair"


def test_functions_are_commands_and_positions_count_from_1():
    assert FLAGS.function("prediction_band") == "fairband predict"
    assert FLAGS.function("visits_band") == "--smooth"
    assert (FLAGS.index(0), FLAGS.subject(0)) == ("1", "subject 1")
    assert FLAGS.curve("x", 3) == "curve number 4 of x"


@pytest.mark.parametrize(
    ("line", "function", "sample", "name"),
    [
        ("mean knee.csv", "mean_band", "x", "curve 'p04' of knee.csv"),
        ("mean bare.csv", "mean_band", "x", "curve number 4 of bare.csv"),
        ("predict knee.csv", "prediction_band", "x", "curve 'p04' of knee.csv"),
        ("compare knee.csv --group group", "difference_band", "x", "curve 'c04' of group=controls"),
        ("compare knee.csv --group group", "difference_band", "y", "curve 'p04' of group=patients"),
        ("anova knee.csv --between group", "anova", "y", "curve 'p04' of knee.csv"),
        ("anova therapy.csv --within when --subject id", "anova", "y", "curve 'p02' (when=after)"),
    ],
)
def test_a_curve_goes_by_its_name_in_the_file(fairband, monkeypatch, line, function, sample, name):
    def complain(*_, **__):
        raise ValueError(_spelling.current().curve(sample, 3))

    pd.read_csv("knee.csv").iloc[:, 2:].to_csv("bare.csv", index=False)
    monkeypatch.setattr(fb, function, complain)
    assert f"error: {name}" in fairband(line, 1).err


def test_the_users_own_words_are_never_respelled(fairband):
    table = pd.read_csv("knee.csv").rename(columns={"group": "min_count"})
    table.to_csv("words.csv", index=False)
    said = fairband("anova words.csv --covariate min_count", 1).err
    assert "'min_count' must hold numbers; labels belong in --between or --within" in said


def test_python_spells_as_before_after_a_run(fairband):
    Path("days.csv").write_text("2024-01-01,2024-01-02\n1,2\n2,4\n4,3\n")
    assert "add them with --covariates" in fairband("compare days.csv --group sex", 1).err
    fairband("mean days.csv")
    assert _spelling.current() == _spelling.Spelling()
    with pytest.raises(ValueError, match="add them with covariates="):
        fb.read_curves("days.csv", group="sex")
