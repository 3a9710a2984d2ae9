"""Every command asks the same questions of a design, and its advice gives the right result."""

import html
import itertools
import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from tables import assert_study

import fairband as fb

GRID = np.linspace(0, 100, 11)
PEOPLE = [f"s{number}" for number in range(10)]
QUICK = "--effect 1 --n 8 --n-samples 100"
EVERY_COMMAND = [
    "mean",
    "predict",
    "compare --group shoe --paired",
    "anova --within shoe",
    f"power {QUICK}",
]

pytestmark = pytest.mark.filterwarnings("ignore::fairband.BandWarning")


def study(name="study.csv", **factors):
    """Saves a curve for each combination of the labels, and gives the labels and the curves."""
    table = pd.DataFrame(itertools.product(*factors.values()), columns=[*factors])
    return save(table, name)


def save(table, name="study.csv"):
    curves = fb.simulate.sample(len(table), grid=GRID, rng=len(table)) + 5
    table = table.reset_index(drop=True)
    pd.concat([table, pd.DataFrame(curves, columns=GRID)], axis=1).to_csv(name, index=False)
    return table, curves


def doubts(output):
    """The warnings about the design, and not those about the curves."""
    found = re.findall(r"^fairband: warning: (.*)", output.err, re.MULTILINE)
    return [it for it in found if re.search("independent|average|pooled|apart", it)]


@pytest.mark.parametrize("command", EVERY_COMMAND)
@pytest.mark.parametrize("column", ["joint", "muscle", "axis"])
def test_no_command_averages_over_quantities(fairband, command, column):
    study(id=PEOPLE, shoe=["hard", "soft"], **{column: ["one", "two"]})
    said = fairband(f"{command} study.csv --subject id", 1).err
    assert f"would average over '{column}' (one, two)" in said
    assert f"--where {column}=one" in said


def test_joints_are_tested_as_components(fairband):
    table, y = study(id=PEOPLE, shoe=["hard", "soft"], joint=["hip", "knee"])
    line = "anova study.csv --within shoe --subject id --format json"
    assert "--component joint" in fairband(line, 1).err
    vectors = np.dstack([y[::2], y[1::2]])
    expected = fb.anova(vectors, table[::2], GRID, within="shoe", subject="id")
    assert_study(fairband(f"{line} --component joint"), expected)


@pytest.mark.parametrize("command", EVERY_COMMAND)
@pytest.mark.parametrize(
    ("column", "levels"),
    [("leg", ["L", "R"]), ("load", [0, 10, 20]), ("session", ["pre", "post"])],
)
def test_every_command_warns_of_averaging_over_a_condition(fairband, command, column, levels):
    study(id=PEOPLE, shoe=["hard", "soft"], **{column: levels})
    said = doubts(fairband(f"{command} study.csv --subject id"))
    assert sum(f"averages over '{column}'" in it for it in said) == 1


@pytest.mark.parametrize("command", EVERY_COMMAND)
def test_trials_and_their_measurements_are_averaged_in_silence(fairband, command):
    table, _ = study(id=PEOPLE, shoe=["hard", "soft"], stride=[1, 2, 3])
    rng = np.random.default_rng(0)
    table["pace"] = rng.normal(1.3, 0.1, len(table)).round(2)
    table["joint_load"] = rng.normal(3, 1, len(table)).round(1)
    save(table.assign(filename=[f"f{row}.c3d" for row in table.index]))
    where = "" if "shoe" in command else "--where shoe=soft"
    assert doubts(fairband(f"{command} study.csv --subject id {where}")) == []


def test_a_covariate_stands_for_the_condition_that_it_measures(fairband):
    table, _ = study(id=PEOPLE, pace=["slow", "fast"], leg=["L", "R"], trial=[1, 2])
    noise = np.random.default_rng(0).normal(0, 0.05, len(table))
    save(table.assign(speed=1 + (table.pace == "fast") + noise))
    (warning,) = doubts(fairband("anova study.csv --covariate speed --subject id"))
    assert "averages over 'leg'" in warning


def test_ids_that_start_again_are_told_apart_by_two_columns(fairband):
    table, y = study(diet=["fat", "lean"], id=range(1, 7), day=["early", "late"])
    line = "anova study.csv --within day --format json"
    assert "give --subject diet,id" in doubts(fairband(f"{line} --subject id"))[0]
    assert "give --subject diet,id" in fairband(f"{line} --between diet --subject id", 1).err
    table["mouse"] = table.index // 2
    expected = fb.anova(y, table, GRID, between="diet", within="day", subject="mouse")
    output = fairband(f"{line} --between diet --subject diet,id")
    assert_study(output, expected)
    assert doubts(output) == []


def test_two_columns_name_the_subjects_of_long_form_too(fairband):
    table, y = study(diet=["fat", "lean"], id=range(1, 7))
    long = pd.read_csv("study.csv").melt([*table], var_name="time")
    long.to_csv("study.csv", index=False)
    output = fairband("mean study.csv --subject diet,id --format json")
    assert_allclose(fb.Band.from_json(output.out).upper, fb.mean_band(y, GRID).upper)


def test_two_legs_are_not_two_subjects(fairband):
    table, _ = study(id=PEOPLE, leg=["L", "R"])
    table, y = save(table.assign(group=np.repeat(["a", "b"], 10)))
    (warning,) = doubts(fairband("anova study.csv --between group,leg"))
    assert warning.endswith("take leg out of --between and give --within leg --subject id")
    output = fairband("anova study.csv --between group --within leg --subject id --format json")
    assert_study(output, fb.anova(y, table, GRID, between="group", within="leg", subject="id"))


def test_animals_that_are_numbered_in_each_group_get_no_advice(fairband):
    table, y = study(Strain=["A", "B", "C"], Id=range(1, 6))
    output = fairband("anova study.csv --between Strain --format json")
    assert "15 different subjects" in output.err
    assert "--subject" not in output.err
    assert_study(output, fb.anova(y, table, GRID, between="Strain"))


@pytest.mark.parametrize("people", [["ann"], ["ann", "bob"]])
@pytest.mark.parametrize("command", ["mean", "compare --group side", "anova --between side"])
def test_too_few_subjects_are_not_told_to_average(fairband, command, people):
    study(id=people, side=["L", "R"], trial=range(8))
    output = fairband(f"{command} study.csv")
    assert "--subject" not in output.err
    assert "alone" in output.err
    assert len(doubts(output)) == len(people) - 1


def test_one_named_subject_is_told_what_to_drop(fairband):
    study(id=["ann"], side=["L", "R"], trial=range(8))
    said = fairband("anova study.csv --within side --subject id", 1).err
    assert "leave --subject out, and move the factors to --between" in said


@pytest.mark.parametrize(
    "command",
    ["mean", "predict", "compare --group arm", "anova --between arm", f"power --group arm {QUICK}"],
)
@pytest.mark.parametrize("column", ["id", "Horse", "who"])
def test_repeated_ids_are_a_warning_wherever_warnings_show(fairband, command, column):
    table, _ = study(**{column: PEOPLE}, visit=[1, 2])
    save(table.assign(arm=np.repeat(["a", "b"], 10)))
    output = fairband(f"{command} study.csv --format json")
    (warning,) = doubts(output)
    assert warning.endswith(
        f"20 curves of 10 subjects count as independent; --subject {column} averages them"
    )
    assert warning in json.loads(output.out)["warnings"]
    assert doubts(fairband(f"{command} study.csv --subject {column}")) == []


def test_the_report_has_that_warning(fairband):
    (warning,) = doubts(fairband("anova speeds.csv --between speed --report page.html"))
    page = html.unescape(Path("page.html").read_text("utf-8"))
    assert f"<li>{warning}</li>" in page
    assert "There were none" not in page


def test_a_plan_asks_of_shared_ids_as_a_comparison_does(fairband):
    asked = doubts(fairband("compare therapy.csv --group when"))
    assert asked[0].endswith("give --paired")
    assert doubts(fairband(f"power therapy.csv --group when {QUICK}")) == asked


def test_a_subject_in_both_groups_can_be_left_out(fairband):
    save(pd.DataFrame({"id": [*PEOPLE, "s0"], "arm": [*"aaaaabbbbbb"]}))
    for command in ("compare --group arm", "anova --between arm"):
        (warning,) = doubts(fairband(f"{command} study.csv"))
        assert warning.endswith("--exclude id=s0")
        assert doubts(fairband(f"{command} study.csv --exclude id=s0")) == []


def test_two_files_are_checked_together(fairband):
    study("pre.csv", ID=PEOPLE, trial=[1, 2])
    study("post.csv", id=PEOPLE, trial=[1, 2, 3])
    (warning,) = doubts(fairband("compare pre.csv post.csv"))
    assert warning.endswith("give --subject ID --paired")
    assert doubts(fairband("compare pre.csv post.csv --subject ID --paired")) == []


def test_a_subject_that_is_only_part_of_a_person_is_pointed_out(fairband):
    table, _ = study(patient=PEOPLE, eye=["od", "os"])
    save(table.assign(eye_id=table.index))
    (warning,) = doubts(fairband("mean study.csv --subject eye_id"))
    assert warning.endswith("give --subject patient")


def test_doubts_of_the_reader_are_warnings(fairband):
    save(pd.DataFrame({"id": [*PEOPLE, "S0"]}))
    assert "'s0' and 'S0' were kept apart" in doubts(fairband("mean study.csv --subject id"))[0]
    np.savetxt("bare.csv", pd.read_csv("knee.csv").iloc[:, 2:], delimiter=",")
    said = fairband("mean bare.csv --curves columns --no-header --columns 1-").err
    assert "warning: bare.csv: the values run far more smoothly across" in said


def test_genotypes_and_groups_of_patients_are_no_doubts(fairband):
    study(genotype=["AA", "Aa", "aa"], patient=[0, 1], number=range(4))
    assert doubts(fairband("anova study.csv --between genotype")) == []


@pytest.mark.parametrize(
    ("flags", "name"),
    [
        ("anova --within shoe --subject id", "'s1' (shoe=soft, trial=1) of study.csv"),
        ("mean", "'s1' (shoe=soft, trial=1) of study.csv"),
        ("compare --group shoe", "'s1' (shoe=soft, trial=1) of study.csv"),
        ("compare --group shoe --paired --where trial=1", "'s1' (shoe=soft) of study.csv"),
    ],
)
def test_a_lost_trial_is_named_by_subject_and_condition(fairband, flags, name):
    study(id=PEOPLE, shoe=["hard", "soft"], trial=[1, 2])
    table = pd.read_csv("study.csv")
    table.iloc[:, 3:] += 30
    table.iloc[6, 3:] = 0
    table.sample(frac=1, random_state=0).to_csv("study.csv", index=False)
    assert f"curve {name} is all zeros" in fairband(f"{flags} study.csv").err


def test_the_library_reader_checks_its_own_averaging(fairband):
    study(id=PEOPLE, joint=["hip", "knee"], leg=["L", "R"])
    with pytest.raises(ValueError, match=r"would average over 'joint'.*where=\{'joint': 'hip'\}"):
        fb.read_curves("study.csv", subject="id")
    with pytest.warns(fb.BandWarning, match="averages over 'leg'"):
        fb.read_curves("study.csv", subject="id", where={"joint": "hip"})
    assert len(fb.read_curves("study.csv", subject="id", check_design=False).curves) == 10
    notes = fb.read_curves("study.csv", where={"joint": "hip"}).notes
    assert "subject='id' averages them" in notes[-1]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("compare dti_tract.csv --group case", "382 curves of 142 subjects"),
        ("anova grf_three_speeds.csv --between speed", "--within speed --subject subject"),
        ("compare dti_tract.csv --group case --subject id", ""),
        ("anova grf_trials.csv --covariate speed --subject subject", ""),
        ("anova knee_pain_by_sex.csv --between group,sex", ""),
    ],
)
def test_real_studies(fairband, shared, monkeypatch, line, words):
    monkeypatch.chdir(shared / "data")
    assert [words in it for it in doubts(fairband(line))] == [True] * bool(words)


def test_pairs_in_order_must_be_of_one_subject(fairband):
    table, _ = study(shoe=["hard", "soft"], horse=range(8))
    line = "compare study.csv --group shoe --paired"
    assert "order pairs" not in fairband(line).err
    save(table.assign(horse=[*range(8), *range(8)[::-1]]))
    assert "such as '0' with '7'; match them by id with --subject horse" in fairband(line).err
    assert "leave --in-order out" in fairband(f"{line} --subject horse --in-order").err
    save(table.assign(horse=range(16)))
    assert "order pairs" not in fairband(line).err


def test_joints_are_known_by_their_labels_too(fairband):
    study(id=PEOPLE, site=["hip", "knee"])
    assert "would average over 'site'" in fairband("mean study.csv --subject id", 1).err


def test_trials_that_are_numbered_anew_ask_for_their_subjects(fairband):
    study(rider=[*"abcdefgh"], trial=[1, 2, 3])
    (warning,) = doubts(fairband("mean study.csv"))
    assert warning.endswith("name the subjects' column with --subject")
    assert doubts(fairband("mean study.csv --subject rider")) == []


def test_a_number_that_subjects_share_is_no_id(fairband):
    study(sex=["F", "M"], weight=range(60, 70))
    assert doubts(fairband("compare study.csv --group sex")) == []
