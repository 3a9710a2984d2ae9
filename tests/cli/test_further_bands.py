"""--smooth, --effect-size and `power` give the library's numbers."""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import fairband as fb

pytestmark = pytest.mark.filterwarnings("ignore:.*unusable")


def assert_band(output, expected):
    band = fb.Band.from_json(output.out)
    assert_allclose([band.grid, band.upper], [expected.grid, expected.upper], rtol=1e-9)
    assert band.n_curves == expected.n_curves


def groups(name="knee.csv", column="group"):
    table = pd.read_csv(name)
    return [part.iloc[:, 2:].to_numpy() for _, part in table.groupby(column)]


def test_smoothing_takes_the_visits_as_they_are(fairband):
    table = pd.read_csv("recovery.csv")
    visits = table.id, table.week, table.flexion
    both = fb.visits_band(*visits, groups=table.care)
    output = fairband("compare recovery.csv --group care --smooth --format json")
    assert_band(output, both)
    assert f"{len(table)} visits of 300 subjects" in output.err
    assert fb.Band.from_json(output.out).groups == ("exercise", "rest")
    assert "interpolated" not in output.err

    for care, part in table.groupby("care"):
        part.assign(id=pd.factorize(part.id)[0]).to_csv(f"{care}.csv", index=False)
    assert_band(fairband("compare exercise.csv rest.csv --smooth --format json"), both)
    assert_band(
        fairband("mean exercise.csv rest.csv --smooth --format json"), fb.visits_band(*visits)
    )

    rest = [it[table.care == "rest"] for it in visits]
    line = "mean recovery.csv --where care=rest --bandwidth 6 --grid 5:45:9 --format json"
    assert_band(fairband(line), fb.visits_band(*rest, np.linspace(5, 45, 9), bandwidth=6))

    table.pivot(index=["id", "care"], columns="week", values="flexion").to_csv("wide.csv")
    assert_band(fairband("compare wide.csv --group care --smooth --format json"), both)


def test_smoothing_pools_the_trials_of_a_subject(fairband):
    table = pd.read_csv("recovery.csv").drop(columns="care")
    table = table.assign(subject=pd.factorize(table.id)[0] // 2).rename(columns={"id": "trial"})
    table.to_csv("trials.csv", index=False)
    line = "mean trials.csv --id trial --subject subject --smooth --format json"
    assert_band(fairband(line), fb.visits_band(table.subject, table.week, table.flexion))


def test_smoothing_is_advised_across_long_gaps_only(fairband):
    assert "--smooth" in fairband("compare recovery.csv --group care").err
    rng = np.random.default_rng(0)
    dense = {"id": np.arange(800) // 100, "time": rng.random(800), "value": rng.normal(size=800)}
    pd.DataFrame(dense).to_csv("dense.csv", index=False)
    said = fairband("mean dense.csv").err
    assert "interpolated" in said
    assert "--smooth" not in said


def test_effect_sizes(fairband):
    (controls, patients), grid = groups(), np.arange(101.0)
    line = "--effect-size --format json"
    expected = fb.effect_size_band(controls, patients, grid)
    assert_band(fairband(f"compare knee.csv --group group {line}"), expected)
    expected = fb.effect_size_band(*groups("therapy.csv", "when"), grid, paired=True)
    assert_band(fairband(f"compare therapy.csv --group when --paired {line}"), expected)
    expected = fb.effect_size_band(patients, grid=grid)
    assert_band(fairband(f"mean knee.csv --where group=patients {line}"), expected)


def test_power_and_sample_size(fairband):
    flags = "--effect 4 --stretch 60,80 --n-samples 200 --rng 1 --intervals 2"
    asked = {"stretch": (60, 80), "n_samples": 200, "rng": 1, "intervals": 2, "grid": range(101)}
    found = fb.sample_size(4, 0.9, like=groups(), design="difference", ratio=2, **asked)
    line = f"power knee.csv --group group {flags} --power 0.9 --ratio 2"
    assert str(found) in fairband(line).out
    table = pd.read_csv(io.StringIO(fairband(f"{line} --format csv").out))
    assert_allclose(table, found.to_frame())
    assert json.loads(fairband(f"{line} --format json").out)["sample_size"]["sizes"] == [
        *found.sizes
    ]

    np.savetxt("effect.txt", found.effect / 4)
    line = f"power therapy.csv --group when --paired {flags} --effect effect.txt --n 9,6"
    table = pd.read_csv(io.StringIO(fairband(f"{line} --format csv").out))
    pilot = groups("therapy.csv", "when")
    expected = [fb.power(1, n, like=pilot, design="paired", **asked).power for n in (6, 9)]
    assert_array_equal(table.power, expected)


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("compare recovery.csv --group care --smooth --paired", 2, "cannot go with --paired"),
        ("mean recovery.csv --smooth --effect-size", 2, "cannot go with --effect-size"),
        ("mean recovery.csv --smooth --method ellipsoid", 1, "cannot honour --method"),
        ("mean recovery.csv --effect-size", 0, "understates their spread"),
        ("power knee.csv", 1, "--effect"),
        ("power knee.csv --effect 1 --n 5 --power 0.9", 1, "one of them"),
        ("power knee.csv --effect 1 --ratio 2", 1, "--design difference"),
        ("power knee.csv --effect 1 --group group --design mean", 1, "drop --design"),
        ("power knee.csv --effect 1 --stretch 200,300", 1, "runs from 0 to 100"),
        ("power knee.csv --effect 1 --stretch 60", 2, "START,STOP"),
        ("power knee.csv --effect knee.csv", 1, "--effect needs one curve"),
    ],
)
def test_refusals(fairband, line, status, message):
    assert message in fairband(line, status).err


def test_the_demo_overwrites_nobodys_file(fairband):
    fairband("demo --save .")
    Path("knee.csv").write_text("mine")
    assert "would overwrite" in fairband("demo --save .", 1).err
    assert Path("knee.csv").read_text() == "mine"
