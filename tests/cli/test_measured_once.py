"""Long form in which every row is another subject, as when animals are sacrificed in turn."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import fairband as fb

DAYS = [0, 2, 7, 14]
TABLE = pd.DataFrame(
    [(day, diet) for day in DAYS for diet in ("fat", "lean") for _ in range(6)],
    columns=["Day", "diet"],
)
TABLE["mass"] = (20 + TABLE.Day + np.random.default_rng(0).normal(size=len(TABLE))).round(2)


@pytest.mark.parametrize(
    ("more", "flags"),
    [
        ({}, ""),
        ({"animal": [f"m{row}" for row in TABLE.index]}, ""),
        ({"length": TABLE.index / 7}, "--value mass"),
    ],
)
def test_each_time_gets_welchs_interval_with_bonferronis_share(fairband, more, flags):
    TABLE.assign(**more).sample(frac=1, random_state=0).to_csv("mice.csv", index=False)
    band = fb.Band.from_json(fairband(f"compare mice.csv --group diet {flags} --format json").out)
    fat, lean = (rows.mass.to_numpy().reshape(4, 6) for _, rows in TABLE.groupby("diet"))
    welch = stats.ttest_ind(fat, lean, axis=1, equal_var=False)
    assert (band.method, band.grid.tolist()) == ("bonferroni", DAYS)
    assert_allclose(band.estimate / band.stderr, welch.statistic)
    assert_allclose(band.critical, stats.t.isf(0.025 / len(DAYS), welch.df))


def test_a_column_that_identifies_curves_is_still_asked_for(fairband):
    TABLE.assign(who=np.tile([*"abcdefghijkl"], 4)).to_csv("mice.csv", index=False)
    assert "long form needs --id" in fairband("compare mice.csv --group diet", 1).err
    data = fb.read_curves("mice.csv", id="who")
    assert data.curves.shape == (12, 4)
